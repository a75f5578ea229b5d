// The grips around the selection: a pad to move it, an arrow to lift, a ring to turn, a square to
// scale.
import { GRAB_PIXELS, apart } from './handles.js';
import { pivotOf } from './moving.js';
import { INK } from './pen.js';

/** @import { Verb } from './moving.js' */
/** @import { Pen } from './pen.js' */

const RADIUS = 62;
const RING_STEPS = 72;
const COLOURS = { Move: INK.chosen, Lift: '#7fd0ff', Turn: '#a8ef86', Scale: '#ff9d8a' };

/** Outlines of the marks, in pixels around their grips. */
const MARKS = {
  Move: [[0, -11], [11, 0], [0, 11], [-11, 0], [0, -11]],
  Lift: [[0, -10], [8, 7], [-8, 7], [0, -10]],
  Scale: [[-6, -6], [6, -6], [6, 6], [-6, 6], [-6, -6]],
};

/**
 * Where each grip is. One vertex has nothing to turn or scale.
 * @param {Editor} editor
 */
export function gripsOf(editor) {
  const { rig, selection, mayWrite } = editor;
  const pivot = mayWrite ? pivotOf(editor) : undefined;
  const middle = pivot && rig.project(pivot);
  /** @type {Map<Verb, Pixel[]>} */
  const grips = new Map();
  if (!pivot || !middle) return grips;
  const lone = selection.indices.length === 1;
  const flat = selection.objects.every(({ doc }) => doc.region || (doc.footprint && lone));
  grips.set('Move', [{ x: middle.x + (lone ? RADIUS / 2 : 0), y: middle.y }]);
  if (!flat) grips.set('Lift', [{ x: middle.x, y: middle.y - (lone ? 0.6 : 1.35) * RADIUS }]);
  if (lone) return grips;
  const radius = RADIUS * rig.pixelSizeAt(pivot);
  grips.set('Scale', [{ x: middle.x + 1.4 * RADIUS, y: middle.y }]);
  grips.set('Turn', Array.from({ length: RING_STEPS + 1 }, (_, step) => {
    const angle = 2 * Math.PI * step / RING_STEPS;
    const [x, y, z] = pivot;
    return rig.project([x + radius * Math.cos(angle), y + radius * Math.sin(angle), z]) ?? middle;
  }));
  return grips;
}

/** @param {Editor} editor @param {Pixel} pixel */
export function gripAt(editor, pixel) {
  return [...gripsOf(editor)].find(([verb, pixels]) => pixels.some(
    (grip) => apart(grip, pixel) < (verb === 'Turn' ? 0.7 : 1.3) * GRAB_PIXELS))?.[0];
}

/** @param {Editor} editor @param {Pen} pen @param {Verb | undefined} hot */
export function drawGizmo(editor, pen, hot) {
  const pivot = pivotOf(editor);
  const middle = pivot && editor.rig.project(pivot);
  for (const [verb, pixels] of [...gripsOf(editor)].reverse()) {
    const colour = verb === hot ? INK.hot : COLOURS[verb];
    const line = verb === 'Turn' ? pixels : [middle, ...pixels];
    pen.path(line, { colour: INK.dark, width: 4.5 });
    pen.path(line, { colour, width: 2.5 });
    if (verb === 'Turn') continue;
    const [{ x, y }] = pixels;
    pen.path(MARKS[verb].map(([dx, dy]) => ({ x: x + dx, y: y + dy })),
      { colour: INK.dark, fill: colour });
  }
}
