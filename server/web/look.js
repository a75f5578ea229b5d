// How this artist likes to see a world. It is kept in the browser, and colleagues never see it.
import { Signal } from './signal.js';

/** @import { World } from './world.js' */
/** @typedef {'top'|'contours'|'grid'|'water'|'plants'|'handles'|'preview'|'fine'} Switch */

export class Look {
  /** @type {Record<Switch, boolean> & {level: number}} `level` is the water's. */
  values;
  changed = new Signal();
  #key;

  /** @param {World} world @param {boolean} slow There is no graphics card. */
  constructor(world, slow) {
    const sunken = world.settings.base < 0;
    this.#key = `drumlin.look.${world.name}`;
    this.values = {
      top: false, contours: false, grid: !world.bounds, water: sunken, level: 0, plants: true,
      handles: true, preview: false, fine: !slow,
      ...JSON.parse(localStorage.getItem(this.#key) ?? '{}'),
    };
  }

  /** @param {Partial<Look['values']>} values */
  set(values) {
    Object.assign(this.values, values);
    localStorage.setItem(this.#key, JSON.stringify(this.values));
    this.changed.emit();
  }
}
