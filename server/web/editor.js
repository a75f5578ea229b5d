// The parts of an open world, and what each must hear from the others.
import { request } from './api.js';
import { centre, extent, grown } from './boxes.js';
import { Edits } from './edits.js';
import { Ground } from './ground.js';
import { Handles } from './handles.js';
import { Look } from './look.js';
import { Plants } from './plants.js';
import { Preview } from './preview.js';
import { Rig } from './rig.js';
import { Selection } from './selection.js';
import { Solids } from './solids.js';
import { Stage, isSoftware } from './stage.js';
import { Terrain } from './terrain.js';

/** @import { World } from './world.js' */

/** How long nothing must move before objects and plants near the camera are fetched. */
const REST_MS = 200;

export class Editor {
  /** @type {number | undefined} */
  #restTimer;

  /**
   * @param {World} world
   * @param {boolean} mayWrite
   * @param {HTMLCanvasElement} picture
   * @param {HTMLElement} surface It lies over the picture, and takes the mouse.
   */
  constructor(world, mayWrite, picture, surface) {
    const slow = isSoftware();
    this.world = world;
    this.mayWrite = mayWrite;
    this.edits = new Edits(world);
    this.selection = new Selection(world);
    this.look = new Look(world, slow);
    /** @type {Ground} */
    this.ground = new Ground(this);
    /** @type {Terrain} */
    this.terrain = new Terrain(this, this.ground.material);
    /** @type {Rig} */
    this.rig = new Rig(surface, this);
    /** @type {Stage} */
    this.stage = new Stage(picture, this, slow);
    /** @type {Handles} */
    this.handles = new Handles(this);
    /** @type {Plants} */
    this.plants = new Plants(this);
    /** @type {Preview} */
    this.preview = new Preview(this);
    this.#connect();
    this.rig.setTop(this.look.values.top);
    this.rig.frame(this.#subject, world.settings.base);
  }

  /** Whether everything is saved, fetched and drawn. */
  get isSettled() {
    return !(this.edits.pending || this.stage.due || this.#restTimer || this.terrain.isBusy ||
      this.plants.isBusy);
  }

  /** Brings the selection into view, or else the whole world. */
  async frame() {
    const { world } = this;
    const box = this.#subject;
    const { body } = await request('POST', `${world.path}/heights`,
      { json: { points: [centre(box)] } }, (response) => response.json());
    // The middle is often a summit, and the view is better centred somewhat below that.
    const [middle] = body.heights;
    const rise = Math.max(0, middle - world.settings.base);
    this.rig.frame(box, middle - Math.min(0.75 * rise, extent(box) / 8));
  }

  /** What `frame` shows: at least the width of a lone point's hill. */
  get #subject() {
    const { range } = this.world.settings;
    const box = this.selection.bounds ?? this.world.bounds ?? grown([0, 0, 0, 0], 2 * range);
    return grown(box, Math.max(0, range - extent(box) / 2));
  }

  #connect() {
    const { world, look, rig, stage, terrain, plants, preview } = this;
    const solids = new Solids();
    stage.scene.add(terrain.group, plants.group, solids.group, preview.group);
    stage.preparing.listen(() => {
      terrain.update();
      this.ground.update();
      solids.update(world.loaded.map(({ doc }) => doc));
      this.handles.forget();
      preview.update();
      this.#awaitRest();
    });
    look.changed.listen(() => rig.setTop(look.values.top));
    this.selection.changed.listen(preview.update);
    for (const signal of [world.changed, world.revised, look.changed, rig.moved, terrain.changed,
      plants.changed, preview.changed]) signal.listen(stage.invalidate);
  }

  #awaitRest() {
    clearTimeout(this.#restTimer);
    const timer = setTimeout(async () => {
      await this.world.loadAround(this.rig.target.toArray());
      await this.plants.update();
      if (this.#restTimer === timer) this.#restTimer = undefined;
    }, REST_MS);
    this.#restTimer = timer;
  }
}
