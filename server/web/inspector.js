// The panel that shows the selection's properties, and edits them.
import { rename } from './arrange.js';
import { button, choice, fill, h, icon, nameInput, numberInput, row } from './dom.js';
import { sectionsOf } from './properties.js';
import { kindOf, listOf } from './shapes.js';

/** @import { Gesture } from './gesture.js' */
/** @import { Property, Section } from './properties.js' */
/** @typedef {HTMLInputElement | HTMLSelectElement} Control */

/** @param {Property} property @returns {Control[]} */
function controlsFor({ label, options, flag, text, slider, blank }) {
  if (options) return [choice(label, options)];
  if (flag || text) return [h('input', { name: label, type: flag ? 'checkbox' : 'text' })];
  const field = numberInput(label, undefined, { required: !blank, placeholder: blank ?? '' });
  if (!slider) return [field];
  const [min, max, step] = slider.map(String);
  return [h('input', { type: 'range', ariaLabel: label, min, max, step }), field];
}

/** @param {Control} control */
function read(control) {
  if (control instanceof HTMLSelectElement || control.type === 'text') return control.value;
  if (control.type === 'checkbox') return control.checked;
  return control.value === '' ? undefined : control.valueAsNumber;
}

export class Inspector {
  /** @type {Map<Control, Property>} */
  #controls = new Map();
  /** @type {{control: Control, gesture: Gesture} | undefined} From the first keystroke on. */
  #editing;
  /** What the controls were made for. */
  #layout = '';
  #element;
  #editor;

  /** @param {HTMLElement} element @param {Editor} editor */
  constructor(element, editor) {
    this.#element = element;
    this.#editor = editor;
    editor.selection.changed.listen(() => this.#update());
    editor.world.changed.listen(() => this.#update());
    this.#update();
  }

  #update() {
    const { ids, indices, only } = this.#editor.selection;
    const layout = JSON.stringify([ids, indices, only && kindOf(only.doc), only?.doc.items?.length,
      only && listOf(only.doc).length]);
    if (layout !== this.#layout) {
      this.#layout = layout;
      this.#finish();
      this.#controls.clear();
      fill(this.#element, ...this.#build());
    }
    for (const [control, { get }] of this.#controls) {
      if (!only || control === this.#editing?.control) continue;
      const value = get(only.doc);
      Object.assign(control, control.type === 'checkbox' ? { checked: value }
        : { value: String(value ?? '') });
    }
  }

  #build() {
    const { world, selection: { ids, indices, only, title } } = this.#editor;
    if (!only) return ids.length ? [h('p', { className: 'remark' }, title)] : [];
    const { id, doc } = only;
    const name = nameInput(id);
    name.onchange = () => name.reportValidity() && rename(this.#editor, id, name.value);
    const count = listOf(doc).length;
    return [
      indices.length ? h('p', { className: 'remark' }, title)
        : row(doc.points ? `${count.toLocaleString()} points` : kindOf(doc), name),
      ...sectionsOf(doc, indices, world.settings.spacing).flatMap((part) => this.#section(part)),
    ];
  }

  /** @param {Section} section */
  #section({ title, rows, actions = {} }) {
    const { edits, selection } = this.#editor;
    const buttons = Object.entries(actions).map(([name, change]) => button([icon(name)], () => {
      const [{ id, doc }] = selection.objects;
      edits.apply(`Change the items of ${id}`, [[id, change(doc)]]);
    }, { title: `${title}: ${name}` }));
    return [title !== '' && h('h3', {}, title, h('span', {}, ...buttons)), ...rows.map(
      (parts) => row(parts[0].label, ...parts.flatMap((property) => this.#bind(property))))];
  }

  /**
   * A slider writes while it moves, and a field once it is entered.
   * @param {Property} property
   */
  #bind(property) {
    const { edits, selection, world } = this.#editor;
    const { ids: [id], title } = selection;
    const note = `Set ${property.label.replace(/ \(.*/, '').toLowerCase()} of ${title}`;
    return controlsFor(property).map((control) => {
      const begin = () => {
        this.#editing ??= { control, gesture: edits.begin(note) };
        return this.#editing.gesture.hold(id).shown;
      };
      const write = () => {
        const doc = begin();
        if (doc && control.checkValidity()) {
          this.#editing?.gesture.set(id, property.set(doc, read(control)));
        }
      };
      control.oninput = control.type === 'range' ? write : begin;
      control.onchange = () => {
        if (world.entries.has(id) && control.type !== 'range') write();
        this.#finish();
        this.#update();
      };
      control.onblur = () => this.#finish();
      this.#controls.set(control, property);
      return control;
    });
  }

  #finish() {
    this.#editing?.gesture.end();
    this.#editing = undefined;
  }
}
