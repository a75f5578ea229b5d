// Sculpts: a press puts a control point on the surface, and the drag that follows lifts it.
import { Moving } from './moving.js';
import { INK } from './pen.js';
import { drawHot, verbFor } from './select-tool.js';
import { toLocal } from './shapes.js';

/** @import { Pen } from './pen.js' */

const RING_STEPS = 64;

/**
 * A drag of a point that the daemon has yet to place.
 * @implements {Drag}
 */
class Planting {
  /** @type {Moving | undefined} */
  #moving;
  /** @type {Parameters<Moving['move']> | undefined} */
  #latest;
  #gesture;
  #placed;

  /** @param {Editor} editor @param {Pixel} pixel @param {Place} place */
  constructor(editor, pixel, [x, y]) {
    const { world, selection, edits } = editor;
    const { id, doc } = selection.only?.doc.points ? selection.only
      : { id: world.freeId('hill'), doc: {} };
    this.#gesture = edits.begin(`Add a point to ${id}`);
    this.#placed = this.#gesture.addPoint(id, toLocal(doc, [x, y])).then((index) => {
      if (index === undefined) return;
      selection.set([id], [index]);
      this.#moving = new Moving(editor, 'Lift', pixel, this.#gesture);
      if (this.#latest) this.#moving.move(...this.#latest);
    });
    selection.set([id]);
  }

  get readout() {
    return this.#moving?.readout;
  }

  /** @param {Pixel} pixel @param {PointerEvent} event */
  move(pixel, event) {
    this.#latest = [pixel, event];
    this.#moving?.move(pixel, event);
  }

  end() {
    this.#placed.then(() => this.#gesture.end());
  }

  cancel() {
    this.#placed.then(() => this.#gesture.cancel());
  }
}

/** @implements {Tool} */
export class PointTool {
  hint = 'Press on the ground and drag up or down. Esc starts another hill.';
  #editor;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
  }

  /** @param {Pixel} pixel @param {PointerEvent} event */
  press(pixel, event) {
    const editor = this.#editor;
    const handle = this.#pointAt(pixel);
    if (handle) {
      editor.selection.set([handle.id], [handle.index]);
      return new Moving(editor, verbFor(editor, handle, event), pixel);
    }
    const place = editor.rig.onGround(pixel);
    return place && new Planting(editor, pixel, place);
  }

  /**
   * The ring is as wide as a lone point's hill.
   * @param {Pen} pen
   * @param {Pixel | undefined} pointer
   * @param {Drag | undefined} drag
   */
  draw(pen, pointer, drag) {
    if (!pointer || drag) return 'crosshair';
    const handle = this.#pointAt(pointer);
    if (handle) {
      drawHot(pen, handle);
      return 'pointer';
    }
    const place = this.#editor.rig.onGround(pointer);
    const { range } = this.#editor.world.settings;
    if (place) {
      pen.line(Array.from({ length: RING_STEPS + 1 }, (_, step) => 2 * Math.PI * step / RING_STEPS)
        .map((angle) => [place[0] + range * Math.cos(angle), place[1] + range * Math.sin(angle)]),
      { colour: `${INK.hot}90`, width: 1, dashed: true });
    }
    return 'crosshair';
  }

  /** @param {Pixel} pixel */
  #pointAt(pixel) {
    const handle = this.#editor.handles.at(pixel);
    return handle?.kind === 'points' ? handle : undefined;
  }
}
