// Tells the artist what has gone wrong. Every error that nothing else handles ends here.
import { link } from './api.js';
import { button, byId, h, icon, messageOf } from './dom.js';

const MOST_NOTICES = 3;
const NEWS_MS = 8000;

/**
 * An error stays until it is dismissed.
 * @param {string} text
 * @param {'error' | 'news'} kind
 */
export function notify(text, kind) {
  const list = byId('notices');
  const others = [...list.children].filter((other) => other.textContent !== text);
  const notice = h('div', { className: `notice ${kind}`, role: 'alert' }, h('span', {}, text));
  notice.append(button([icon('close')], () => notice.remove(), { ariaLabel: 'Dismiss' }));
  list.replaceChildren(...others.slice(1 - MOST_NOTICES), notice);
  if (kind === 'news') setTimeout(() => notice.remove(), NEWS_MS);
}

export function watchForTrouble() {
  addEventListener('error', (event) => notify(messageOf(event.error ?? event.message), 'error'));
  addEventListener('unhandledrejection', (event) => notify(messageOf(event.reason), 'error'));
  link.changed.listen(() => { byId('offline').hidden = link.stalled === 0; });
}
