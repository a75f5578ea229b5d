// The artist's writes. A gesture is all that one action writes, such as the many revisions of a
// drag, and is undone as a whole.
import { isProblem, write } from './api.js';
import { writeFor } from './difference.js';
import { Signal } from './signal.js';
import { sleep } from './tasks.js';

/** @import { Write } from './difference.js' */
/** @import { Entry, World } from './world.js' */
/** @typedef {{note: string, revisions: number[]}} Deed */

/** The least time from one revision of a drag to the next. */
const PACE_MS = 80;

export class Edits {
  /** For the history, where no token names the author. */
  author = '';
  /** @type {Deed[]} */
  done = [];
  /** @type {Deed[]} */
  undone = [];
  /** Tasks that are queued or running. */
  pending = 0;
  changed = new Signal();
  /** @type {Promise<unknown>} */
  #queue = Promise.resolve();

  /** @param {World} world */
  constructor(world) {
    this.world = world;
  }

  /**
   * Tasks run one at a time, so each write knows the ETags that the one before has left.
   * @template T
   * @param {() => Promise<T> | T} task
   */
  enqueue(task) {
    this.pending++;
    this.changed.emit();
    const result = this.#queue.then(task).finally(() => {
      this.pending--;
      this.changed.emit();
    });
    this.#queue = result.catch(() => {});
    return result;
  }

  /** @param {string} note @param {Write} request */
  send(note, { method, path, ...options }) {
    const query = { ...options.query, note, author: this.author };
    return write(method, this.world.path + path, { ...options, query });
  }

  /** @param {string} note */
  begin(note) {
    return new Gesture(this, note);
  }

  /**
   * A gesture of one step.
   * @param {string} note
   * @param {[string, Doc | undefined][]} docs Without a document, the object is deleted.
   */
  apply(note, docs) {
    const gesture = this.begin(note);
    for (const [id, doc] of docs) gesture.set(id, doc);
    return gesture.end();
  }

  /**
   * A gesture of one request, whose effect only the daemon knows. Gives its answer.
   * @param {string} note
   * @param {Write} request
   */
  perform(note, request) {
    return this.enqueue(async () => {
      const answer = await this.send(note, request);
      this.record({ note, revisions: [answer.revision] });
      await this.#catchUp(answer);
      return answer;
    });
  }

  /** @param {Deed} deed */
  record(deed) {
    this.done.push(deed);
    this.undone = [];
  }

  undo() {
    return this.enqueue(() => this.#reverse('Undo', this.done, this.undone));
  }

  redo() {
    return this.enqueue(() => this.#reverse('Redo', this.undone, this.done));
  }

  /**
   * Undoes anyone's revisions, as a gesture of this artist's.
   * @param {Deed} deed
   */
  revert(deed) {
    return this.enqueue(() => this.#reverse('Revert', [deed], this.done));
  }

  /** @param {string} verb @param {Deed[]} from @param {Deed[]} to */
  async #reverse(verb, from, to) {
    const deed = from.pop();
    if (!deed) return;
    const request = { method: 'POST', path: '/revert', json: { revisions: deed.revisions } };
    const note = `${verb}: ${deed.note.slice(0, 200)}`;
    const answer = await this.send(note, request).catch((error) => {
      throw this.explain(error, `“${deed.note}” stays as it is.`);
    });
    to.push({ note: deed.note, revisions: [answer.revision] });
    await this.#catchUp(answer);
  }

  /** @param {{revision: number, etags: object}} answer */
  #catchUp({ revision, etags }) {
    this.world.revision = Math.max(this.world.revision, revision);
    return this.world.refresh(Object.keys(etags));
  }

  /**
   * Puts a conflict in an artist's words.
   * @param {unknown} error
   * @param {string} outcome
   */
  explain(error, outcome) {
    if (!isProblem(error, 409, 412) || !error.id) return error;
    return new Error(`Conflict: someone else has changed ${error.id}. ${outcome}`);
  }
}

export class Gesture {
  /** @type {Map<Entry, Doc | undefined>} With what each showed at first. */
  #held = new Map();
  /** @type {number[]} */
  #revisions = [];
  /** @type {unknown} After a refusal, nothing more is sent. */
  #failure;
  #queued = false;
  #open = true;
  #edits;
  #note;

  /** @param {Edits} edits @param {string} note */
  constructor(edits, note) {
    this.#edits = edits;
    this.#note = note;
  }

  /**
   * From now on, a colleague's change to this object is a conflict.
   * @param {string} id
   */
  hold(id) {
    const entry = this.#edits.world.entry(id);
    if (!this.#held.has(entry)) {
      entry.holds++;
      this.#held.set(entry, entry.shown);
    }
    return entry;
  }

  /**
   * Shows an object at once, and saves it soon. Of steps that come faster than the daemon answers,
   * only the last is sent.
   * @param {string} id
   * @param {Doc | undefined} doc
   */
  set(id, doc) {
    if (this.#failure) return;
    this.hold(id).show(doc);
    if (this.#queued) return;
    this.#queued = true;
    queueMicrotask(() => this.#edits.world.changed.emit());
    this.#attempt(async () => {
      const paced = sleep(PACE_MS);
      await this.#save();
      if (this.#open) await paced;
    });
  }

  /**
   * Appends a point that the daemon puts on the surface. Gives its index, unless that failed.
   * @param {string} id Of an object, or one to create.
   * @param {Place} place [x, y], in the object's coordinates.
   */
  addPoint(id, place) {
    const entry = this.hold(id);
    return this.#attempt(async () => {
      if (!entry.saved) {
        entry.show({ points: [] });
        await this.#save();
      }
      const headers = { 'If-Match': entry.etag ?? '' };
      const answer = await this.#send(
        { method: 'POST', path: `/objects/${id}/points`, json: place, headers });
      entry.saved = { ...entry.saved, points: [...entry.saved?.points ?? [], answer.point] };
      entry.show(entry.saved);
      this.#edits.world.changed.emit();
      return /** @type {number} */ (answer.index);
    });
  }

  /** Tells whether it was all saved. */
  end() {
    return this.#close(true);
  }

  /** Puts everything back, and leaves nothing to undo. */
  cancel() {
    for (const [{ id }, original] of this.#held) this.set(id, original);
    return this.#close(false);
  }

  /** @param {boolean} undoable */
  async #close(undoable) {
    this.#open = false;
    await this.#edits.enqueue(() => {
      const revisions = this.#revisions;
      if (undoable && revisions.length) this.#edits.record({ note: this.#note, revisions });
      return this.#release();
    });
    return !this.#failure;
  }

  #release() {
    const entries = [...this.#held.keys()];
    this.#held.clear();
    for (const entry of entries) entry.holds--;
    return this.#edits.world.refresh(entries.map(({ id }) => id));
  }

  /** @template T @param {() => Promise<T>} task */
  #attempt(task) {
    return this.#edits.enqueue(async () => {
      try {
        return this.#failure ? undefined : await task();
      } catch (error) {
        this.#failure = error;
        for (const entry of this.#held.keys()) entry.show(entry.saved);
        reportError(this.#edits.explain(error, 'Their version is kept.'));
        await this.#release();
        return undefined;
      }
    });
  }

  async #save() {
    this.#queued = false;
    const entries = [...this.#held.keys()].filter(({ saved, shown }) => saved !== shown);
    const docs = entries.map(({ shown }) => shown);
    if (entries.length === 0) return;
    await this.#send(writeFor(entries));
    entries.forEach((entry, i) => { entry.saved = docs[i]; });
  }

  /** @param {Write} request */
  async #send(request) {
    const { world } = this.#edits;
    const answer = await this.#edits.send(this.#note, request);
    this.#revisions.push(answer.revision);
    world.revision = Math.max(world.revision, answer.revision);
    for (const [id, etag] of Object.entries(answer.etags)) {
      Object.assign(world.entry(id), { etag: etag ?? undefined, revision: answer.revision });
    }
    return answer;
  }
}
