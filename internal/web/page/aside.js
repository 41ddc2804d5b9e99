// Work that a new start of the server covers is set aside, and offered until the user takes it back or discards it.
import { loadNamed, storeNamed } from './store.js';

const bar = document.getElementById('aside');

export const isEmpty = ({ Files, Options, Rows }) => !Files && !Options && !Rows;
const isSameWork = (a, b) => Boolean(b) && JSON.stringify({ ...a, View: '' }) === JSON.stringify({ ...b, View: '' });
const listed = async () => await loadNamed('set aside') ?? [];

// noteStart keeps the session that the server began with, which is no work of the user's.
export const noteStart = (session) => storeNamed('start', session);

export async function setAside(session) {
  const list = await listed();
  const known = [await loadNamed('start'), ...list.map((entry) => entry.session)];
  if (isEmpty(session) || known.some((other) => isSameWork(session, other))) return;
  await storeNamed('set aside', [...list, { session, at: Date.now() }]);
}

async function remove(entry) {
  await storeNamed('set aside', (await listed()).filter(({ at }) => at !== entry.at));
}

function button(text, onclick) {
  return Object.assign(document.createElement('button'), { textContent: text, onclick });
}

// offer shows what is set aside. takeBack gets a session, and what to do once that is stored as the page's own.
export async function offer(takeBack) {
  const lines = (await listed()).map((entry) => {
    const line = document.createElement('p');
    const name = entry.session.Files?.[0]?.Name ?? 'a table';
    const close = async () => { await remove(entry); await offer(takeBack); };
    line.append(`Your earlier work on ${name} was set aside on ${new Date(entry.at).toLocaleString()}. `,
      button('Bring it back', () => takeBack(entry.session, close)), ' ', button('Discard it', close));
    return line;
  });
  bar.replaceChildren(...lines, button('Later', () => (bar.hidden = true)));
  bar.hidden = lines.length === 0;
}
