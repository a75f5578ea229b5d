// Opens the world that the address names, and puts the page together around it.
import { credentials, getJson } from './api.js';
import { button, byId, fill, h, icon, messageOf } from './dom.js';
import { Editor } from './editor.js';
import { showHistory } from './history.js';
import { acceptDrops } from './import-dialog.js';
import { Inspector } from './inspector.js';
import { notify, watchForTrouble } from './notices.js';
import { showOutliner } from './outliner.js';
import { Pointer } from './pointer.js';
import { showToolbars } from './toolbar.js';
import { askForToken, chooseWorld, listWorlds } from './welcome.js';
import { World } from './world.js';

const AUTHOR = 'drumlin.author';

/** @param {Editor} editor @param {string | null} tokenName */
function showAuthor({ edits }, tokenName) {
  const signOut = () => {
    credentials.forget();
    location.reload();
  };
  const field = h('input', { name: 'author', placeholder: 'Your name', maxLength: 20,
    title: 'Your name in the history', value: localStorage.getItem(AUTHOR) ?? '' });
  field.oninput = () => localStorage.setItem(AUTHOR, edits.author = field.value.trim());
  edits.author = tokenName ? '' : field.value;
  fill(byId('author'), tokenName ? button([tokenName], signOut, { title: 'Sign out' }) : field);
}

/** @param {World} world @param {{name: string | null, rights: string}} caller */
function showWorld(world, caller) {
  const [picture, surface] = /** @type {HTMLCanvasElement[]} */ (['picture', 'surface'].map(byId));
  document.title = `${world.name} · Drumlin`;
  document.body.classList.add('open');
  const editor = new Editor(world, caller.rights !== 'read', picture, surface);
  showToolbars(editor, new Pointer(surface, editor));
  showAuthor(editor, caller.name);
  credentials.changed.listen(async () => showAuthor(editor, (await getJson('caller')).body.name));
  showOutliner(byId('objects'), /** @type {HTMLInputElement} */ (byId('filter')), editor);
  showHistory(byId('history'), editor);
  new Inspector(byId('inspector'), editor);
  byId('inspector').toggleAttribute('disabled', !editor.mayWrite);
  fill(byId('world'), button([world.name, icon('more')], () => chooseWorld(false),
    { name: 'worlds', title: 'Open or make another world' }));
  if (editor.mayWrite) acceptDrops(editor);
  addEventListener('beforeunload', (event) => editor.edits.pending && event.preventDefault());
  world.follow().catch((error) => {
    fill(byId('ended'), `This page no longer follows the world: ${messageOf(error)}`,
      button(['Reload'], () => location.reload()));
  });
  return editor;
}

async function start() {
  const { body: caller } = await getJson('caller');
  const worlds = await listWorlds();
  const name = location.hash.slice(1) || (worlds.length === 1 ? worlds[0].name : '');
  if (!worlds.some((world) => world.name === name)) {
    if (name) notify(`There is no world named ${name}.`, 'error');
    await chooseWorld(true);
    return undefined;
  }
  history.replaceState(null, '', `#${name}`);
  const editor = showWorld(await World.open(name), caller);
  await editor.frame();
  return editor;
}

watchForTrouble();
credentials.ask = askForToken;
addEventListener('hashchange', () => location.reload());

/** The editor, for the browser's console and for tests. */
export const opened = start();
