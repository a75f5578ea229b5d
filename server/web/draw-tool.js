// Draws a spline or an outline, click by click. Nothing is written until it is finished.
import { courseOf } from './curve.js';
import { GRAB_PIXELS, apart, ringOf } from './handles.js';
import { INK } from './pen.js';

/** @import { Pen } from './pen.js' */
/** @import { Preset } from './presets.js' */

/** @implements {Tool} */
export class DrawTool {
  hint = 'Click along the way. Enter or a double click finishes.';
  /** @type {Place[]} */
  #places = [];
  #editor;
  #presets;
  #finished;

  /** @param {Editor} editor @param {Record<string, Preset>} presets @param {() => void} finished */
  constructor(editor, presets, finished) {
    this.#editor = editor;
    this.#presets = presets;
    this.#finished = finished;
    this.presets = Object.keys(presets);
    this.preset = this.presets[0];
  }

  /**
   * A click on the first place closes the curve.
   * @param {Pixel} pixel
   */
  click(pixel) {
    const place = this.#editor.rig.onGround(pixel);
    if (this.#places.length > 2 && this.#isAt(0, pixel)) this.#finish(true);
    else if (place && !this.#isAt(-1, pixel)) this.#places.push(place);
  }

  doubleClick() {
    this.#finish(false);
  }

  /** @param {string} key */
  key(key) {
    if (this.#places.length === 0) return false;
    if (key === 'Enter') this.#finish(false);
    else if (key === 'Backspace' || key === 'Delete' || key === 'Ctrl+Z') this.#places.pop();
    else if (key === 'Escape') this.leave();
    else return false;
    return true;
  }

  leave() {
    this.#places = [];
  }

  /** @param {Pen} pen @param {Pixel | undefined} pointer */
  draw(pen, pointer) {
    const { rig, world } = this.#editor;
    const next = pointer && rig.onGround(pointer);
    const places = next ? [...this.#places, next] : this.#places;
    if (places.length > 1) {
      const doc = this.#presets[this.preset].make(places, world.settings.spacing, false);
      const line = doc.nodes ? courseOf(doc).map(({ at }) => at)
        : ringOf(places).map(({ place }) => place);
      pen.line(line, { colour: INK.dark, width: 4 });
      pen.line(line, { colour: INK.chosen, width: 2, fill: doc.nodes ? '' : `${INK.chosen}28` });
    }
    for (const pixel of this.#places.map((place) => rig.project(place))) {
      if (pixel) pen.dot(pixel, 4.5, INK.hot);
    }
    return 'crosshair';
  }

  /** @param {number} index @param {Pixel} pixel */
  #isAt(index, pixel) {
    const place = this.#places.at(index);
    const seen = place && this.#editor.rig.project(place);
    return seen && apart(seen, pixel) < GRAB_PIXELS;
  }

  /**
   * A drawing that the daemon refuses stays, to be put right.
   * @param {boolean} closed
   */
  async #finish(closed) {
    const { world, edits, selection } = this.#editor;
    const { ring, make } = this.#presets[this.preset];
    const places = this.#places;
    if (places.length < (ring ? 3 : 2)) return;
    const id = world.freeId(this.preset);
    this.leave();
    if (await edits.apply(`Draw ${id}`, [[id, make(places, world.settings.spacing, closed)]])) {
      selection.set([id]);
      if (this.#places.length === 0) this.#finished();
    } else {
      this.#places = places;
    }
  }
}
