// A spline's course, for drawing and picking. lib/spline/README.md defines the curves.
import { CubicBezierCurve3, Vector3 } from './three.module.js';
import { perDocument, toWorld, transformOf } from './shapes.js';

export const USUAL_WIDTH = 8;
const STEPS_A_SPAN = 12;

/**
 * The course at one place, which follows node `node`.
 * @typedef {{node: number, at: Place, left: Place, right: Place, width: number}} Station
 */

/** @param {Place} place */
function vector(place) {
  return new Vector3().fromArray(place);
}

/**
 * The Bézier control point beside a node, on its way ahead.
 * @param {Doc} doc
 * @param {number} index
 * @param {1 | -1} way
 */
function control(doc, index, way) {
  const nodes = doc.nodes ?? [];
  const [behind, node, ahead] = [index - way, index, index + way]
    .map((i) => nodes[doc.closed ? (i + nodes.length) % nodes.length : i]);
  const at = vector(node.at);
  const [own, other] = way > 0 ? [node.out, node.in] : [node.in, node.out];
  if (doc.curve === 'bezier' && own) return at.add(vector(own));
  if (doc.curve === 'bezier' && other) return at.sub(vector(other));
  const next = vector(ahead.at).sub(at);
  const last = at.clone().sub(behind && doc.curve !== 'poly' ? vector(behind.at) : at);
  if (last.length() === 0) return at.addScaledVector(next, 1 / 3);
  const ratio = next.length() / last.length();
  return at.addScaledVector(next.addScaledVector(last, ratio), 1 / (3 + 3 * Math.sqrt(ratio)));
}

/** In world coordinates. */
export const courseOf = perDocument((doc) => {
  const nodes = doc.nodes ?? [];
  const { scale } = transformOf(doc);
  /** @type {Station[]} */
  const stations = [];
  for (let node = 0; node < nodes.length - (doc.closed ? 0 : 1); node++) {
    const next = (node + 1) % nodes.length;
    const span = new CubicBezierCurve3(vector(nodes[node].at), control(doc, node, 1),
      control(doc, next, -1), vector(nodes[next].at));
    const [from, to] = [node, next].map((i) => nodes[i].width ?? doc.width ?? USUAL_WIDTH);
    for (let step = 0; step <= STEPS_A_SPAN; step++) {
      const t = step / STEPS_A_SPAN;
      const [middle, heading] = [span.getPoint(t), span.getTangent(t)];
      const width = from + (to - from) * t;
      const side = new Vector3(-heading.y, heading.x, 0).setLength(width / 2);
      const [at, left, right] = toWorld(doc,
        [middle, middle.clone().add(side), middle.clone().sub(side)].map((v) => v.toArray()));
      const growth = Math.sqrt(Math.abs(scale[0] * scale[1]));
      stations.push({ node, at, left, right, width: width * growth });
    }
  }
  return stations;
});
