// What the inspector offers for each kind of object, and for picked vertices.
import { USUAL_WIDTH } from './curve.js';
import { kindOf, tidy, transformOf, verticesOf, withVertices } from './shapes.js';

/**
 * A number, unless it has `options` or is a `flag` or `text`. An emptied field sets `undefined`.
 * @typedef {object} Property
 * @property {string} label
 * @property {(doc: Doc) => any} get
 * @property {(doc: Doc, value: any) => Doc | undefined} set
 * @property {number[]} [slider] Its least, its most and its step.
 * @property {string[]} [options]
 * @property {boolean} [flag]
 * @property {boolean} [text]
 * @property {string} [blank] What an empty field means. Without this it must have a value.
 */

/**
 * @typedef {object} Section
 * @property {string} title
 * @property {Property[][]} rows
 * @property {Record<string, (doc: Doc) => Doc>} [actions] By their names, which are also icons'.
 */

const TILT = [-45, 45, 0.5];

/**
 * Short enough for a third of a row.
 * @param {number} value
 */
function brief(value) {
  return Number(value.toFixed(Math.abs(value) < 1 ? 3 : Math.abs(value) < 100 ? 2 : 1));
}

/**
 * @param {string} label
 * @param {string} name
 * @param {unknown} usual
 * @param {Partial<Property>} [more]
 * @returns {Property}
 */
function member(label, name, usual, more) {
  return {
    label,
    get: (doc) => doc[name] ?? usual,
    set: (doc, value) => ({ ...doc, [name]: value }),
    ...more,
  };
}

/**
 * The two ends of an interval, which may be written as one number.
 * @param {Property} whole
 * @param {number[]} [open] The ends that mean no limit.
 * @returns {Property[]}
 */
function ends(whole, open) {
  const pair = (/** @type {Doc} */ doc) => {
    const value = whole.get(doc) ?? open;
    return Array.isArray(value) ? value : [value, value];
  };
  return [0, 1].map((end) => ({
    label: whole.label,
    blank: open && 'any',
    get: (doc) => (pair(doc)[end] === open?.[end] ? undefined : pair(doc)[end]),
    set: (doc, value) => whole.set(doc, pair(doc).with(end, value ?? open?.[end])),
  }));
}

/** @param {string} label @param {'translate' | 'scale'} name @returns {Property[]} */
function axes(label, name) {
  return [0, 1, 2].map((axis) => ({
    label,
    get: (doc) => brief(transformOf(doc)[name][axis]),
    set(doc, value) {
      const transform = transformOf(doc);
      return { ...doc, transform: { ...transform, [name]: transform[name].with(axis, value) } };
    },
  }));
}

/** @type {Section} */
const PLACEMENT = {
  title: 'Transform',
  rows: [axes('Move', 'translate'), [{
    label: 'Turn (°)',
    get: (doc) => brief(transformOf(doc).rotate),
    set: (doc, rotate) => ({ ...doc, transform: { ...doc.transform, rotate } }),
  }], axes('Scale', 'scale')],
};

/**
 * Of some nodes, or of all if none is listed.
 * @param {number[]} indices
 * @param {'tilt' | 'width'} name
 * @param {Partial<Property> & {label: string}} more
 * @returns {Property}
 */
function ofNodes(indices, name, more) {
  const picked = (/** @type {number} */ index) => indices.length === 0 || indices.includes(index);
  return {
    get(doc) {
      const usual = name === 'tilt' ? 0 : doc.width ?? USUAL_WIDTH;
      const values = new Set(doc.nodes?.filter((_, i) => picked(i)).map((n) => n[name] ?? usual));
      return values.size === 1 ? [...values][0] : undefined;
    },
    set: (doc, value) => ({
      ...doc, nodes: doc.nodes?.map((node, i) => (picked(i) ? { ...node, [name]: value } : node)),
    }),
    blank: 'varies',
    ...more,
  };
}

/** @param {number[]} indices @param {number} unit @returns {Section[]} */
function splineSections(indices, unit) {
  const slider = [unit / 2, 64 * unit, unit / 2];
  const tilt = [ofNodes(indices, 'tilt', { label: 'Tilt (°)', slider: TILT })];
  if (indices.length) {
    return [{ title: '', rows: [[ofNodes(indices, 'width', { label: 'Width', slider })], tilt] }];
  }
  return [{
    title: '',
    rows: [
      [member('Width', 'width', USUAL_WIDTH, { slider })],
      [member('Falloff', 'falloff', 16, { slider })],
      tilt,
      [member('Curve', 'curve', 'catmull-rom', { options: ['catmull-rom', 'poly', 'bezier'] })],
      [member('Mode', 'mode', 'field', { options: ['field', 'points'] })],
      [member('Effect', 'effect', 'both', { options: ['both', 'raise', 'lower'] })],
      [member('Priority', 'priority', 0)],
      [member('Closed', 'closed', false, { flag: true })],
      [member('Filled', 'fill', false, { flag: true })],
    ],
  }];
}

/** @param {number} index @param {boolean} alone @returns {Section} */
function itemSection(index, alone) {
  /** @type {(label: string, name: keyof ScatterItem, usual?: number) => Property} */
  const ofItem = (label, name, usual) => ({
    label,
    get: (doc) => doc.items?.[index][name] ?? usual,
    set: (doc, value) => (
      { ...doc, items: doc.items?.with(index, { ...doc.items[index], [name]: value }) }),
  });
  return {
    title: `Item ${index + 1}`,
    rows: [[{ ...ofItem('Name', 'name'), text: true }], ends(ofItem('Radius', 'radius')),
      ends(ofItem('Size', 'size', 1)), [ofItem('Weight', 'weight', 1)]],
    actions: {
      duplicate: (doc) => ({
        ...doc,
        items: doc.items?.toSpliced(index + 1, 0,
          { ...doc.items[index], name: `${doc.items[index].name} ${doc.items.length + 1}` }),
      }),
      ...(!alone && { delete: (doc) => ({ ...doc, items: doc.items?.toSpliced(index, 1) }) }),
    },
  };
}

/** @param {Doc} doc @returns {Section[]} */
function scatterSections({ items = [] }) {
  const rows = [
    [member('Seed', 'seed', 1)],
    ends(member('Slope (°)', 'slope', undefined), [0, 90]),
    ends(member('Height', 'height', undefined), [-1e5, 1e5]),
    [member('Off splines', 'spline_margin', undefined, { blank: 'grows on them' })],
  ];
  return [{ title: '', rows }, ...items.map((_, index) => itemSection(index, items.length === 1))];
}

/**
 * In world coordinates.
 * @param {Doc} of
 * @param {number} index
 * @returns {Section}
 */
function vertexSection(of, index) {
  const place = (/** @type {Doc} */ doc) => verticesOf(doc)[index];
  return {
    title: '',
    rows: place(of).map((_, axis) => [{
      label: ['East', 'North', 'Height'][axis],
      get: (doc) => tidy(place(doc)[axis]),
      set: (doc, value) => withVertices(doc, new Map([[index, place(doc).with(axis, value)]])),
    }]),
  };
}

/**
 * @param {Doc} doc
 * @param {number[]} indices The picked vertices.
 * @param {number} unit The world's spacing.
 */
export function sectionsOf(doc, indices, unit) {
  const own = doc.nodes ? splineSections(indices, unit) : [];
  if (indices.length) return indices.length === 1 ? [vertexSection(doc, indices[0]), ...own] : own;
  if (kindOf(doc) === 'scatter') own.push(...scatterSections(doc));
  if (doc.footprint) {
    own.push({ title: '', rows: [[member('Bottom', 'bottom', undefined, { blank: 'none' })],
      [member('Top', 'top', undefined, { blank: 'none' })]] });
  }
  return [...own, PLACEMENT];
}
