// Objects as the artist sees and picks them: a dot for each vertex, and a line for each outline.
import * as THREE from './three.module.js';
import { corners, distanceTo } from './boxes.js';
import { courseOf } from './curve.js';
import { INK } from './pen.js';
import { kindOf, verticesOf } from './shapes.js';

/** @import { Pen } from './pen.js' */
/** @typedef {{id: string, index: number, place: Place, pixel: Pixel, kind: Kind}} Handle */
/** @typedef {{after: number, place: Place}} Waypoint It follows the vertex `after`. */

export const GRAB_PIXELS = 9;
/** An object with more vertices nearby shows only a sample of them. */
const MOST_DOTS = 2000;
const MOST_OUTLINES = 500;
const STEPS_AN_EDGE = 12;

/** @param {Pixel} a @param {Pixel} b */
export function apart(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/** @template T @param {T[]} items @param {(item: T) => number} measure @param {number} limit */
function least(items, measure, limit) {
  let best;
  for (const item of items) {
    const value = measure(item);
    if (value < limit) [best, limit] = [item, value];
  }
  return best;
}

/**
 * A closed outline, in steps short enough to follow the ground.
 * @param {Place[]} places
 */
export function ringOf(places) {
  return places.flatMap(([x0, y0], after) => {
    const [x1, y1] = places[(after + 1) % places.length];
    return Array.from({ length: STEPS_AN_EDGE + 1 }, (_, step) => {
      const t = step / STEPS_AN_EDGE;
      return { after, place: [x0 + (x1 - x0) * t, y0 + (y1 - y0) * t] };
    });
  });
}

/** @param {Doc} doc @returns {Waypoint[]} */
function outlineOf(doc) {
  if (doc.nodes) return courseOf(doc).map(({ node, at }) => ({ after: node, place: at }));
  return doc.points ? [] : ringOf(verticesOf(doc));
}

/**
 * By the even-odd rule.
 * @param {Place[]} ring
 * @param {Place} place
 */
function encloses(ring, [x, y]) {
  return ring.filter(([x0, y0], i) => {
    const [x1, y1] = ring[(i + 1) % ring.length];
    return (y0 > y) !== (y1 > y) && x < x0 + (y - y0) / (y1 - y0) * (x1 - x0);
  }).length % 2 === 1;
}

export class Handles {
  /** @type {Handle[] | undefined} */
  #visible;
  #editor;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    editor.selection.changed.listen(() => this.forget());
  }

  forget() {
    this.#visible = undefined;
  }

  /** The ground hides the vertices of an object unless it is selected. */
  get visible() {
    const { world, selection, look } = this.#editor;
    return this.#visible ??= world.loaded.flatMap(({ id, doc }) => {
      const chosen = selection.ids.includes(id);
      if (!chosen && !(look.values.handles && (doc.points || doc.nodes))) return [];
      return this.inView(id, doc, this.#sample(doc, chosen ? selection.indices : []))
        .filter(({ place }) => chosen || !this.#isHidden(place));
    });
  }

  /** @param {Doc} doc @param {number[]} picked @returns {number[]} */
  #sample(doc, picked) {
    const vertices = verticesOf(doc);
    if (vertices.length <= MOST_DOTS) return [...vertices.keys()];
    const { target: { x, y }, span } = this.#editor.rig;
    const near = [...vertices.keys()].filter(
      (i) => Math.abs(vertices[i][0] - x) < 2 * span && Math.abs(vertices[i][1] - y) < 2 * span);
    const stride = Math.ceil(near.length / MOST_DOTS);
    const sample = near.filter((_, i) => i % stride === 0);
    return [...new Set([...sample, ...picked.slice(0, MOST_DOTS)])];
  }

  /** @param {string} id @param {Doc} doc @param {number[]} [indices] @returns {Handle[]} */
  inView(id, doc, indices = [...verticesOf(doc).keys()]) {
    const { rig, terrain } = this.#editor;
    const screen = [0, 0, rig.width, rig.height];
    return indices.flatMap((index) => {
      const place = terrain.drape(verticesOf(doc)[index]);
      const pixel = rig.project(place);
      return pixel && distanceTo(screen, [pixel.x, pixel.y]) === 0
        ? [{ id, index, place, pixel, kind: kindOf(doc) }] : [];
    });
  }

  /**
   * A selected object's handles come first. The others are smaller, to leave room for panning.
   * @param {Pixel} pixel
   */
  at(pixel) {
    const { ids } = this.#editor.selection;
    const gap = (/** @type {Handle} */ handle) => apart(handle.pixel, pixel);
    return least(this.visible.filter(({ id }) => ids.includes(id)), gap, GRAB_PIXELS) ??
      least(this.visible, gap, GRAB_PIXELS / 2);
  }

  /**
   * The place on an object's outline near a pixel.
   * @param {Doc} doc
   * @param {Pixel} pixel
   */
  waypointAt(doc, pixel) {
    const { rig, terrain } = this.#editor;
    const ray = rig.ray(pixel);
    const vector = (/** @type {Place} */ place) => new THREE.Vector3(...terrain.drape(place));
    const outline = outlineOf(doc);
    const nearest = outline.slice(1).map(({ after, place }, i) => {
      const point = new THREE.Vector3();
      const gap = Math.sqrt(ray.distanceSqToSegment(vector(outline[i].place), vector(place),
        undefined, point));
      return { after, place: point.toArray().slice(0, place.length),
        pixels: gap / rig.pixelSizeAt(point.toArray()) };
    });
    return least(nearest, ({ pixels }) => pixels || 0, GRAB_PIXELS);
  }

  /**
   * The ids of the objects under a pixel, the most particular first.
   * @param {Pixel} pixel
   */
  objectsAt(pixel) {
    const { world, rig } = this.#editor;
    const place = rig.onGround(pixel);
    if (!place) return [];
    const slack = GRAB_PIXELS * rig.pixelSizeAt(place);
    const gap = (/** @type {Place} */ [x, y]) => Math.hypot(x - place[0], y - place[1]);
    const covers = (/** @type {Doc} */ doc) => ((doc.fill || !doc.nodes) &&
      encloses(outlineOf(doc).map((waypoint) => waypoint.place), place)) ||
      courseOf(doc).some(({ at, width }) => gap(at) < width / 2 + slack);
    const covering = ['obstacle', 'spline', 'scatter'].flatMap(
      (kind) => world.loaded.filter(({ doc }) => kindOf(doc) === kind && covers(doc)));
    const hill = least(world.loaded.filter(({ doc }) => doc.points), ({ doc }) => verticesOf(doc)
      .reduce((nearest, vertex) => Math.min(nearest, gap(vertex)), Infinity),
    world.settings.range / 2);
    return [...covering, ...(hill ? [hill] : [])].map(({ id }) => id);
  }

  /** @param {Pen} pen */
  draw(pen) {
    const { world, selection, look } = this.#editor;
    const ids = new Set(selection.ids);
    // Of those that are not here, only the large: there may be thousands of small ones.
    const worthy = world.objects.filter(({ id, shown, count }) => ids.has(id) ||
      (look.values.handles && (shown || count > MOST_DOTS)));
    for (const { id, kind, shown, bounds } of worthy.slice(0, MOST_OUTLINES)) {
      const chosen = ids.has(id);
      const colour = chosen ? INK.chosen : `${INK[kind]}80`;
      const stroke = { colour, width: chosen ? 2 : 1, dashed: kind !== 'spline' || !shown };
      const outline = shown && !shown.vertices ? outlineOf(shown)
        : ringOf(bounds ? corners(bounds) : []);
      const places = outline.map(({ place }) => this.#editor.terrain.drape(place));
      pen.path(places.map((place) => (chosen || !this.#isHidden(place)
        ? this.#editor.rig.project(place) : undefined)), stroke);
      for (const side of chosen && shown?.nodes ? /** @type {const} */ (['left', 'right']) : []) {
        pen.line(courseOf(shown ?? {}).map((station) => station[side].slice(0, 2)),
          { colour, width: 1 });
      }
    }
    const picked = new Set(selection.indices);
    for (const { id, index, pixel, kind } of this.visible) {
      if (!ids.has(id)) pen.dot(pixel, 1.6, `${INK[kind]}b0`);
      else if (picked.has(index)) pen.dot(pixel, 6, INK.hot);
      else pen.dot(pixel, 3.5, INK.chosen);
    }
  }

  /**
   * Whether other ground stands between the camera and the ground here.
   * @param {Place} place
   */
  #isHidden([x, y, z]) {
    const { rig, terrain } = this.#editor;
    const eye = rig.camera.position;
    const slack = 3 * rig.pixelSizeAt([x, y, z]);
    const from = Math.max(z, terrain.heightAt(x, y)) + slack;
    const { lerp } = THREE.Math;
    for (let t = 0.004; t < 0.7; t *= 1.5) {
      const sight = lerp(from, eye.z, t);
      if (terrain.heightAt(lerp(x, eye.x, t), lerp(y, eye.y, t)) > sight) return true;
    }
    return false;
  }
}
