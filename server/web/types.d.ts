// The documents of api.md, as far as the editor looks into them, and what all its parts share.

/** [x, y] or [x, y, z], in metres. */
type Place = number[];
/** [x0, y0, x1, y1], in metres or in blocks. */
type Box = number[];
/** On the screen, in CSS pixels from the stage's top left corner. */
type Pixel = { x: number; y: number };

type Kind = 'points' | 'spline' | 'scatter' | 'obstacle';

interface SplineNode {
  at: Place;
  tilt?: number;
  width?: number;
  in?: Place;
  out?: Place;
}

interface ScatterItem {
  name: string;
  radius: number | number[];
  weight?: number;
  size?: number | number[];
}

/** An object as authored. It is never changed in place, so identity tells what an edit touched. */
interface Doc {
  kind?: Kind;
  transform?: { scale?: number | number[]; rotate?: number; translate?: number[] };
  points?: Place[];
  nodes?: SplineNode[];
  curve?: string;
  closed?: boolean;
  mode?: string;
  width?: number;
  effect?: string;
  fill?: boolean;
  priority?: number;
  region?: Place[];
  items?: ScatterItem[];
  footprint?: Place[];
  bottom?: number;
  top?: number;
  vertices?: Place[];
  triangles?: number[][];
  [member: string]: unknown;
}

interface Settings {
  spacing: number;
  base: number;
  range: number;
  r0: number;
  r1: number;
  smoothness: number;
  height_range: number[];
  field: { blend: string };
}

interface Change {
  revision: number;
  author: string;
  time: string;
  note: string;
  objects: string[];
  settings: boolean;
  dirty: Box[];
  ground: Box[];
}

/** What follows the pointer between a press and its release. */
interface Drag {
  /** Shown beside the pointer. */
  readout?: string;
  move(pixel: Pixel, event: PointerEvent): void;
  end(): void;
  cancel(): void;
}

/** What the left button does. The camera gets every press that the tool leaves. */
interface Tool {
  hint: string;
  presets?: string[];
  preset?: string;
  press?(pixel: Pixel, event: PointerEvent): Drag | undefined;
  click?(pixel: Pixel, event: PointerEvent): void;
  doubleClick?(pixel: Pixel): void;
  /** True if the tool has used the key. */
  key?(key: string): boolean;
  /** Returns the name of the cursor to show. */
  draw(pen: import('./pen.js').Pen, pointer: Pixel | undefined, drag: Drag | undefined): string;
  leave?(): void;
}

type Editor = import('./editor.js').Editor;
