// The page posts what the user does, and shows what the server answers. One request is under way
// at a time, and the next takes all that has happened since. So no answer can overtake another.
import { load, store } from './store.js';
import { morph } from './morph.js';

const page = document.getElementById('page');
const trouble = document.getElementById('trouble');
const largestFile = 16 << 20;

let session = null;
let live = false; // a reload turns it off
let busy = true;
let typing = null; // the control whose text is newer than any answer
let focusNext = null;
let entry = 0; // counts the entries; the edits of one are undone together
let entered = ''; // what the focused control held before
let lastEdit = null;
let lastInput = 0;
const queue = []; // actions for the server, and functions that must wait their turn
const past = [];
const future = [];

function complain(text) {
  trouble.textContent = text;
  trouble.hidden = !text;
}

async function post(route, body) {
  const response = await fetch(route, { method: 'POST', body: JSON.stringify({ Session: session, ...body }) });
  if (response.status === 403) throw new Error('tapgen has been started anew. Open the address that it printed.');
  if (!response.ok) throw new Error(await response.text());
  return response;
}

async function send(actions) {
  const reply = await (await post('view', { Actions: actions, Live: live })).json();
  const edit = actions.at(-1)?.entry ?? null;
  if (reply.Edited) {
    if (edit === null || edit !== lastEdit) past.push(session);
    if (past.length > 200) past.shift();
    future.length = 0;
  }
  lastEdit = edit;
  session = reply.Session;
  live &&= reply.Live;
  await store(session).catch(() => complain('This browser keeps nothing, so a reload would lose your work.'));
  morph(page, reply.HTML, (control) => queue.some((a) => a.from === control.id) || control === typing && control === document.activeElement);
  document.getElementById('undo').disabled = past.length === 0;
  document.getElementById('redo').disabled = future.length === 0;
}

async function work() {
  if (busy) return;
  busy = true;
  page.ariaBusy = 'true';
  while (queue.length > 0) {
    const stop = queue.findIndex((item) => typeof item === 'function');
    const batch = queue.splice(0, stop < 0 ? queue.length : Math.max(stop, 1));
    try {
      complain('');
      await (stop === 0 ? batch[0]() : send(batch));
    } catch (error) {
      complain(error instanceof TypeError ? 'tapgen does not answer, so what you see may be out of date. Start it again, and open the address that it prints.' : error.message);
    }
  }
  busy = false;
  page.ariaBusy = 'false';
  reveal(document.getElementById(focusNext));
  focusNext = null;
}

function act(item) {
  queue.push(item);
  work();
}

function reveal(element) {
  if (!element) return;
  element.closest('details')?.setAttribute('open', '');
  (element.matches('tr') ? element.querySelector('.volts input') ?? element.querySelector('input') : element)?.focus();
  element.scrollIntoView({ block: 'nearest' });
}

function travel(from, to) {
  act(() => {
    if (from.length === 0) return;
    to.push(session);
    session = from.pop();
    typing = null;
    return send([]);
  });
}

async function download(name) {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await (await post('file', { File: name })).blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

async function addFiles(files) {
  const actions = [];
  for (const file of files) {
    if (file.size > largestFile) return complain(`${file.name}: larger than 16 MB, which is the limit.`);
    const url = await new Promise((resolve) => {
      const reader = new FileReader();
      reader.onloadend = () => resolve(reader.result);
      reader.readAsDataURL(file);
    });
    if (url === null) return complain(`${file.name} cannot be read.`);
    actions.push({ Do: 'file', Value: file.name, Data: url.split(',')[1] ?? '' });
  }
  typing = null;
  queue.push(...actions);
  act({ Do: 'view', Value: 'start' });
}

page.addEventListener('input', ({ target, timeStamp }) => {
  const { do: what, key } = target.dataset;
  if (target.type === 'file') {
    addFiles([...target.files]).then(() => (target.value = ''));
  } else if (what === 'live') {
    const on = target.checked;
    act(() => { live = on; return send([]); });
  } else if (what && !(what === 'nudge' && target.value === '')) {
    typing = target.matches('select, [type=checkbox]') ? null : target;
    if (timeStamp - lastInput > 2000) entry += 1;
    lastInput = timeStamp;
    if (queue.at(-1)?.from === target.id) queue.pop();
    act({ Do: what, Key: key, Value: target.type === 'checkbox' ? (target.checked ? 'true' : '') : target.value, from: target.id, entry });
  }
});

page.addEventListener('click', ({ target }) => {
  const button = target.closest('button');
  if (!button) return;
  const { do: what, key, value, focus } = button.dataset;
  typing = null;
  focusNext = focus;
  if (what === 'undo') travel(past, future);
  else if (what === 'redo') travel(future, past);
  else if (what === 'download') act(() => download(value));
  else if (what === 'copy') navigator.clipboard.writeText(value);
  else if (what === 'theme') setTheme(getComputedStyle(page).colorScheme === 'dark' ? 'light' : 'dark');
  else act({ Do: what, Key: key, Value: value });
});

// As in a spreadsheet, typing replaces a cell, Escape takes that back, and each entry is undone by itself.
page.addEventListener('focusin', ({ target }) => {
  entry += 1;
  entered = target.value;
  if (target.matches('td input:not([type=range])')) target.select();
});

document.addEventListener('paste', (event) => {
  const { target } = event;
  const text = event.clipboardData.getData('text/plain');
  const cells = /[\t\n]/.test(text.trim());
  const wholeBox = target.id === 'paste' && target.selectionEnd - target.selectionStart === target.value.length;
  if (target.dataset?.do === 'cell' && cells) act({ Do: 'cell', Key: target.dataset.key, Value: text });
  else if (text && (wholeBox || cells && !target.matches('input, textarea'))) act({ Do: 'paste', Value: text });
  else return;
  typing = null;
  event.preventDefault();
});

document.addEventListener('dragover', (event) => event.preventDefault());
document.addEventListener('drop', (event) => {
  if (event.dataTransfer.files.length === 0) return;
  event.preventDefault();
  addFiles([...event.dataTransfer.files]);
});

document.addEventListener('keydown', (event) => {
  const key = event.key.toLowerCase();
  const cell = event.target.closest('td');
  if ((event.ctrlKey || event.metaKey) && (key === 'z' || key === 'y')) {
    if (key === 'y' || event.shiftKey) travel(future, past);
    else travel(past, future);
  } else if (key === 'escape' && event.target.matches('input:not([type]), [type=number]') && event.target.value !== entered) {
    event.target.value = entered;
    event.target.dispatchEvent(new Event('input', { bubbles: true }));
  } else if (key === 'enter' && !cell && event.target.matches('input')) {
    entry += 1;
  } else if (cell && (key === 'enter' && event.target.matches('input') || event.target.dataset.do === 'cell' && (key === 'arrowdown' || key === 'arrowup'))) {
    const row = key === 'arrowup' || event.shiftKey ? cell.parentNode.previousElementSibling : cell.parentNode.nextElementSibling;
    const next = row?.cells[cell.cellIndex]?.querySelector('input');
    next?.focus();
    next?.select();
  } else {
    return;
  }
  event.preventDefault();
});

function setTheme(theme) {
  document.documentElement.dataset.theme = localStorage.theme = theme;
}

if (localStorage.theme) setTheme(localStorage.theme);

// Work that was kept comes back, unless the server has since been started on something else.
const kept = await load().catch(() => null);
busy = false;
act(async () => {
  if (kept?.here) {
    session = kept.session;
    return send([]);
  }
  await send([]);
  if (kept && !session.Files && !session.Options) {
    past.push(session);
    session = kept.session;
    await send([]).catch(() => { session = past.pop(); });
  }
});
