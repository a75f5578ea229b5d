// What the drawing tools make of the places that were clicked. Lengths follow the world's spacing.
import { tidy } from './shapes.js';

/**
 * @typedef {object} Preset
 * @property {boolean} [ring] It is always closed.
 * @property {(places: Place[], unit: number, closed: boolean) => Doc} make
 */

/** @param {Place[]} places @param {number} rise */
function nodes(places, rise) {
  return places.map(([x, y, z]) => ({ at: [x, y, z + rise].map(tidy) }));
}

/** @param {Place[]} places */
function outline(places) {
  return places.map(([x, y]) => [x, y].map(tidy));
}

/** @param {Place[]} places */
function heights(places) {
  return places.map(([, , z]) => z);
}

/** @param {Place[]} places At their mean height. @param {number} rise */
function levelNodes(places, rise) {
  const mean = heights(places).reduce((sum, z) => sum + z) / places.length;
  return nodes(places.map(([x, y]) => [x, y, mean]), rise);
}

/**
 * @param {number} steepest In degrees.
 * @param {...[string, number, number]} items
 * @returns {Preset}
 */
function planting(steepest, ...items) {
  return {
    ring: true,
    make: (places, unit) => ({
      kind: 'scatter', region: outline(places), slope: [0, steepest], spline_margin: unit,
      items: items.map(([name, low, high]) => (
        { name, radius: [low * unit, high * unit].map(tidy), size: [0.8, 1.2] })),
    }),
  };
}

/** @type {Record<string, Preset>} */
export const SPLINES = {
  road: {
    make: (places, unit, closed) => ({
      kind: 'spline', closed, width: 8 * unit, falloff: 16 * unit, priority: 1,
      nodes: nodes(places, 0),
    }),
  },
  river: {
    make: (places, unit, closed) => ({
      kind: 'spline', closed, effect: 'lower', width: 8 * unit, falloff: 20 * unit,
      nodes: nodes(places, -3 * unit),
    }),
  },
  ridge: {
    make: (places, unit, closed) => (
      { kind: 'spline', closed, mode: 'points', nodes: nodes(places, 20 * unit) }),
  },
  pad: {
    ring: true,
    make: (places, unit) => ({
      kind: 'spline', closed: true, fill: true, curve: 'poly', width: 2 * unit, falloff: 16 * unit,
      nodes: levelNodes(places, 0),
    }),
  },
  lake: {
    ring: true,
    make: (places, unit) => ({
      kind: 'spline', closed: true, fill: true, effect: 'lower', width: 2 * unit,
      falloff: 20 * unit, nodes: levelNodes(places, -4 * unit),
    }),
  },
};

/** @type {Record<string, Preset>} */
export const PLANTINGS = {
  pines: planting(38, ['pine', 2.5, 4]),
  wood: planting(32, ['oak', 3.5, 5.5], ['birch', 2.5, 3.5]),
  meadow: planting(40, ['grass', 0.6, 1]),
  rocks: planting(90, ['rock', 2, 5]),
};

/** @type {Record<string, Preset>} */
export const OBSTACLES = {
  building: {
    ring: true,
    make: (places, unit) => ({
      kind: 'obstacle', footprint: outline(places),
      bottom: tidy(Math.min(...heights(places)) - unit),
      top: tidy(Math.max(...heights(places)) + 6 * unit),
    }),
  },
  clearing: { ring: true, make: (places) => ({ kind: 'obstacle', footprint: outline(places) }) },
};
