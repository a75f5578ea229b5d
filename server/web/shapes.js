// Objects as geometry. A vertex is what an artist can grab: a point, a node or a corner.

/** The member that lists each kind's vertices, and how few it may have. */
const LISTS = /** @type {const} */ ({
  points: { member: 'points', least: 1 },
  spline: { member: 'nodes', least: 2 },
  scatter: { member: 'region', least: 3 },
  obstacle: { member: 'footprint', least: 3 },
});

export const DEGREE = Math.PI / 180;

/**
 * Scales and turns about a pivot, then moves.
 * @typedef {{pivot: Place, scale: number, rotate: number, translate: Place}} Motion
 */

/** @param {Doc} doc */
export function kindOf(doc) {
  return doc.kind ?? 'points';
}

/**
 * With every default filled in.
 * @param {Doc} doc
 */
export function transformOf(doc) {
  const { scale = 1, rotate = 0, translate = [] } = doc.transform ?? {};
  const [sx, sy, sz = 1] = Array.isArray(scale) ? scale : [scale, scale, scale];
  const [x = 0, y = 0, z = 0] = translate;
  return { scale: [sx, sy, sz], rotate, translate: [x, y, z] };
}

/**
 * To the millimetre, so that documents stay readable.
 * @param {number} value
 */
export function tidy(value) {
  return Math.round(value * 1000) / 1000;
}

/** @param {number} x @param {number} y @param {number} degrees */
function turned(x, y, degrees) {
  const [cos, sin] = [Math.cos(degrees * DEGREE), Math.sin(degrees * DEGREE)];
  return [x * cos - y * sin, x * sin + y * cos];
}

/**
 * A place without a height stays without.
 * @param {Doc} doc
 * @param {Place[]} places
 */
export function toWorld(doc, places) {
  const { scale: [sx, sy, sz], rotate, translate: [tx, ty, tz] } = transformOf(doc);
  const [[ex, ey], [nx, ny]] = [turned(sx, 0, rotate), turned(0, sy, rotate)];
  return places.map((place) => {
    const x = place[0] * ex + place[1] * nx + tx;
    const y = place[0] * ey + place[1] * ny + ty;
    return place.length > 2 ? [x, y, place[2] * sz + tz] : [x, y];
  });
}

/** @param {Doc} doc @param {Place} place */
export function toLocal(doc, place) {
  const { scale, rotate, translate } = transformOf(doc);
  const [x, y, ...z] = place.map((value, axis) => value - translate[axis]);
  return [...turned(x, y, -rotate), ...z].map((value, axis) => tidy(value / scale[axis]));
}

/** @param {Doc} doc @returns {(Place | SplineNode)[]} */
export function listOf(doc) {
  return doc[LISTS[kindOf(doc)].member] ?? [];
}

/**
 * The object with other vertices, or nothing if they are too few for its kind.
 * @param {Doc} doc
 * @param {(Place | SplineNode)[]} list
 * @returns {Doc | undefined}
 */
export function withList(doc, list) {
  const { member, least } = LISTS[kindOf(doc)];
  return list.length >= least ? { ...doc, [member]: list } : undefined;
}

/**
 * Remembers what a function makes of each document.
 * @template T
 * @param {(doc: Doc) => T} derive
 * @returns {(doc: Doc) => T}
 */
export function perDocument(derive) {
  const known = new WeakMap();
  return (doc) => known.get(doc) ?? known.set(doc, derive(doc)).get(doc);
}

/** In world coordinates. */
export const verticesOf = perDocument(
  (doc) => toWorld(doc, listOf(doc).map((item) => (Array.isArray(item) ? item : item.at))));

/** @param {Doc} doc @param {Map<number, Place>} places By index, in world coordinates. */
export function withVertices(doc, places) {
  const list = [...listOf(doc)];
  for (const [index, place] of places) {
    const item = list[index];
    const at = toLocal(doc, place);
    list[index] = Array.isArray(item) ? at : { ...item, at };
  }
  return withList(doc, list);
}

/** @param {Place} place @param {Motion} motion */
export function movedPlace([x, y, ...z], { pivot, scale, rotate, translate }) {
  const [dx, dy] = turned((x - pivot[0]) * scale, (y - pivot[1]) * scale, rotate);
  return [pivot[0] + dx, pivot[1] + dy, ...z].map((value, axis) => value + translate[axis]);
}

/**
 * Changes only the transform, so nothing is lost.
 * @param {Doc} doc
 * @param {Motion} motion
 */
export function movedObject(doc, motion) {
  const { scale, rotate, translate } = transformOf(doc);
  return {
    ...doc,
    transform: {
      scale: [scale[0] * motion.scale, scale[1] * motion.scale, scale[2]],
      rotate: (rotate + motion.rotate) % 360,
      translate: movedPlace(translate, motion).map(tidy),
    },
  };
}
