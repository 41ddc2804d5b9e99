// The page posts what the user does, and shows what the server answers. One request is under way
// at a time, and the next takes all that has happened since. So no answer can overtake another.
import { isEmpty, noteStart, offer, setAside } from './aside.js';
import { load, loadFont, loadWaiting, store, storeFont, storeWaiting } from './store.js';
import { morph } from './morph.js';
import { post, Unreachable } from './wire.js';
import { connectWindow, follow, hidePattern, showPattern } from './patches.js';
import { run, stopRun } from './run.js';
import { followRamp, shareRamp } from './tabs.js';
import './probe.js';

const page = document.getElementById('page');
const trouble = document.getElementById('trouble');
const largestFileMB = 16;
const largestFontMB = 32;
const afterPaintMS = 40;

let session = null;
let live = false; // a reload turns it off
let confirmed = false; // which part is on the bus; it lasts as long as the switch is on
let busy = true;
let slow = null; // the timer after which the page says that it is working
let typing = null; // the control whose text is newer than any answer
let focusNext = null;
let entry = 0; // counts the entries; the edits of one are undone together
let entered = ''; // what the focused control held before
let lastEdit = null;
let lastInput = 0;
const queue = []; // actions for the server, and functions that must wait their turn
let waiting = []; // the actions that the session does not contain yet
let unstored = []; // and those that the stored session does not
let lastAction = 0; // numbers them
let applied = 0; // the last that the session contains
const past = [];
const future = [];

function complain(text) {
  trouble.textContent = text;
  trouble.hidden = !text;
}

// No verdict stays up that may be about older work.
function withdrawVerdict(why) {
  const verdict = document.getElementById('verdict');
  if (!verdict) return;
  verdict.className = 'error';
  verdict.querySelector('strong').textContent = 'NO VERDICT';
  verdict.querySelectorAll('p').forEach((line, i) => (line.textContent = i === 0 ? why : ''));
  verdict.querySelector('dl').replaceChildren();
  document.getElementById('sent')?.remove();
  document.querySelectorAll('#findings, .cards .body, .charts').forEach((part) => part.setAttribute('data-stale', ''));
}

// Nothing waits for the browser's storage. An action stays written down until a stored session contains it.
async function keep(newest) {
  const upTo = applied;
  try {
    await store(session, upTo, newest);
    unstored = unstored.filter((action) => action.number > upTo);
    storeWaiting(unstored);
  } catch {
    complain('This browser keeps nothing, so a reload would lose your work.');
  }
}

// The server leaves a closed fold empty, so one that opens asks again.
function closedFolds() {
  const named = (selector) => [...page.querySelectorAll(selector)].map((fold) => fold.dataset.fold);
  const open = named('.fold[open]');
  return named('.fold').filter((name) => !open.includes(name));
}

page.addEventListener('toggle', ({ target }) => {
  if (target.matches('.fold[open]')) act(() => send([]));
}, true);

// send also takes the actions that did not get through before.
async function send(batch) {
  const upTo = batch.at(-1)?.number ?? Math.min(lastAction, (queue.find((item) => item.number)?.number ?? Infinity) - 1);
  const actions = waiting.filter((action) => action.number <= upTo);
  const settle = () => {
    applied = upTo;
    waiting = waiting.filter((action) => action.number > upTo);
  };
  const body = { Session: session, Actions: actions, Live: live, Confirmed: confirmed, Closed: closedFolds() };
  const reply = await post('view', body).then((response) => response.json()).catch((error) => {
    if (!(error instanceof Unreachable)) settle();
    withdrawVerdict('Your last change was not worked out.');
    throw error;
  });
  settle();
  const edit = actions.at(-1)?.entry ?? null;
  if (reply.Edited) {
    if (edit === null || edit !== lastEdit) past.push(session);
    if (past.length > 200) past.shift();
    future.length = 0;
  }
  lastEdit = edit;
  shareRamp(session, reply.Session);
  session = reply.Session;
  const font = actions.findLast((action) => action.Do === 'font' && action.Value === session.Font);
  if (font?.Data && !reply.NotTaken) await storeFont(font.Value, font.Data);
  live &&= reply.Live;
  confirmed &&= live;
  setTimeout(keep, afterPaintMS, reply.Edited || !kept?.here);
  show(reply.HTML);
}

// A control keeps its value while that is newer than the answer, or if it is the page's own.
function keepsValue(control) {
  if (control.hasAttribute('data-own')) return true;
  return queue.some((action) => action.from === control.id) || control === typing && control === document.activeElement;
}

function show(html) {
  const focused = document.activeElement;
  const sweep = document.getElementById('sweep');
  morph(page, html, keepsValue);
  if (!sweep) document.getElementById('sweep')?.scrollIntoView({ block: 'nearest' }); // a new one may be out of sight
  if (!focused.isConnected) document.getElementById(focused.id)?.focus(); // the control has moved
  document.getElementById('undo').disabled = past.length === 0;
  document.getElementById('redo').disabled = future.length === 0;
  follow();
}

// runMeter lets the server take a ramp, or the whole loop. One Undo takes all of it back, but not the chip's codes.
async function runMeter(kind) {
  const before = session;
  await run({ Session: session, Loop: kind !== 'ramp', Confirmed: kind === 'confirmed' || confirmed }, (reply) => {
    clearTimeout(slow);
    page.classList.remove('slow');
    if (session === before) past.push(session);
    future.length = 0;
    lastEdit = null;
    live = confirmed = false; // or the next step would replace the design that the run left on the chip
    shareRamp(session, reply.Session);
    session = reply.Session;
    keep(true);
    show(reply.HTML);
    document.getElementById('stop')?.focus({ preventScroll: true });
  });
}

async function work() {
  if (busy) return;
  busy = true;
  page.ariaBusy = 'true';
  slow = setTimeout(() => page.classList.add('slow'), 400);
  while (queue.length > 0) {
    const stop = queue.findIndex((item) => typeof item === 'function');
    const batch = queue.splice(0, stop < 0 ? queue.length : Math.max(stop, 1));
    try {
      complain('');
      await (stop === 0 ? batch[0]() : send(batch));
    } catch (error) {
      if (error instanceof Unreachable) withdrawVerdict('tapgen does not answer.');
      complain(error.message);
    }
  }
  clearTimeout(slow);
  page.classList.remove('slow');
  busy = false;
  page.ariaBusy = 'false';
  rememberView();
  reveal(document.getElementById(focusNext));
  focusNext = null;
}

// Each view is a step in the browser's history, so Back and Forward move between them.
function rememberView() {
  if (!session || session.View === history.state?.view) return;
  history[history.state?.view ? 'pushState' : 'replaceState']({ view: session.View }, '');
}

addEventListener('popstate', ({ state }) => {
  if (state?.view) act({ Do: 'view', Value: state.view });
});

// An action is written down before it is sent, so that a reload cannot lose it.
function act(...items) {
  for (const item of items) {
    queue.push(item);
    if (typeof item === 'function') continue;
    item.number = ++lastAction;
    waiting.push(item);
    unstored.push(item);
  }
  work();
  storeWaiting(unstored);
}

function reveal(element) {
  if (!element) return;
  element.closest('details')?.setAttribute('open', '');
  (element.matches('tr') ? element.querySelector('.volts input') ?? element.querySelector('input') : element)?.focus();
  element.scrollIntoView({ block: 'nearest' });
}

function travel(from, to) {
  act(async () => {
    if (from.length === 0) return;
    to.push(session);
    shareRamp(session, from.at(-1));
    session = from.pop();
    typing = null;
    await keep(true);
    return send([]);
  });
}

async function download(name) {
  const font = name.endsWith('.pdf') && session.Font ? await loadFont(session.Font) : null;
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await (await post('file', { Session: session, File: name, Font: font })).blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function refuse(why) {
  complain(why);
  withdrawVerdict('No file was taken. Your work is as it was before.');
}

async function addFiles(files) {
  const actions = [];
  for (const file of files) {
    const isFont = /\.(ttf|ttc|otf)$/i.test(file.name);
    const mostMB = isFont ? largestFontMB : largestFileMB;
    if (file.size > mostMB << 20) return refuse(`${file.name}: larger than ${mostMB} MB, which is the limit.`);
    const url = await new Promise((resolve) => {
      const reader = new FileReader();
      reader.onloadend = () => resolve(reader.result);
      reader.readAsDataURL(file);
    });
    if (url === null) return refuse(`${file.name} cannot be read.`);
    const Key = actions.some((action) => action.Do === 'file') ? 'later' : ''; // ramps that come together are a lot
    actions.push({ Do: isFont ? 'font' : 'file', Key, Value: file.name, Data: url.split(',')[1] ?? '' });
  }
  typing = null;
  const leadsToStart = actions.some((action) => action.Do === 'file') && session?.View !== 'bench';
  if (leadsToStart) actions.push({ Do: 'view', Value: 'start' });
  act(...actions);
}

page.addEventListener('input', ({ target, timeStamp }) => {
  const { do: what, key } = target.dataset;
  if (target.type === 'file') {
    addFiles([...target.files]).then(() => (target.value = ''));
  } else if (what === 'live') {
    const on = target.checked;
    act(() => { live = on; confirmed = false; return send([]); });
  } else if (target.id === 'reading') {
    typing = target;
  } else if (what) {
    typing = target.matches('select, [type=checkbox]') ? null : target;
    if (timeStamp - lastInput > 2000) entry += 1;
    lastInput = timeStamp;
    if (queue.at(-1)?.from === target.id) {
      const overtaken = queue.pop();
      waiting = waiting.filter((action) => action !== overtaken);
      unstored = unstored.filter((action) => action !== overtaken);
    }
    act({ Do: what, Key: key, Value: target.type === 'checkbox' ? (target.checked ? 'true' : '') : target.value, from: target.id, entry });
  }
});

// These buttons do not wait their turn, and the server's session knows nothing of them.
function ownButton(name) {
  const valueOf = (id) => document.getElementById(id).value;
  try {
    complain('');
    if (name === 'stop') stopRun();
    if (name === 'hide') hidePattern();
    if (name === 'pattern') showPattern(valueOf('pattern'), valueOf('pattern-level'));
    if (name === 'open' || name === 'pattern') connectWindow();
  } catch (error) {
    complain(error.message);
  }
}

// A reading names the patch that was shown as it was typed.
function enterReading(field) {
  if (field.value.trim() === '') return;
  act({ Do: 'bench', Key: `reading ${field.dataset.place}`, Value: field.value });
  field.value = '';
}

page.addEventListener('click', ({ target }) => {
  const button = target.closest('button');
  if (!button) return;
  const { do: what, key, value, focus, own } = button.dataset;
  if (own) return ownButton(own);
  typing = null;
  focusNext = focus;
  if (what === 'undo') travel(past, future);
  else if (what === 'redo') travel(future, past);
  else if (what === 'download') act(() => download(value));
  else if (what === 'confirm') act(() => { confirmed = true; return send([]); });
  else if (what === 'run') act(() => runMeter(value));
  else if (what === 'live-on') act(() => { live = true; return send([]); });
  else if (what === 'example' && button.closest('[data-own-work]')) act(keepAside, { Do: what, Value: value });
  else if (what === 'copy') navigator.clipboard.writeText(value);
  else if (what === 'theme') setTheme(getComputedStyle(page).colorScheme === 'dark' ? 'light' : 'dark');
  else act({ Do: what, Key: key, Value: value });
});

// As in a spreadsheet, typing replaces a cell, Escape takes that back, and each entry is undone by itself.
const typedCell = 'td input:not([type=range], [type=checkbox])';

page.addEventListener('focusin', ({ target }) => {
  entry += 1;
  entered = target.value;
  if (target.matches(typedCell)) target.select();
});

// WebKit sets the caret after it has given the focus, which would undo that selection. A second click sets the caret.
page.addEventListener('mousedown', (event) => {
  if (!event.target.matches(typedCell) || event.target === document.activeElement) return;
  event.preventDefault();
  event.target.focus();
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

function changesRow(control, key) {
  if (key === 'enter') return control.matches('input');
  return ['cell', 'skip'].includes(control.dataset.do) && ['arrowdown', 'arrowup'].includes(key);
}

document.addEventListener('keydown', (event) => {
  const key = event.key.toLowerCase();
  const cell = event.target.closest('td');
  if ((event.ctrlKey || event.metaKey) && (key === 'z' || key === 'y')) {
    if (key === 'y' || event.shiftKey) travel(future, past);
    else travel(past, future);
  } else if (key === 'escape' && document.getElementById('stop')) {
    stopRun();
  } else if (key === 'escape' && event.target.closest('#flicker')) {
    hidePattern();
  } else if (key === 'enter' && event.target.id === 'reading') {
    enterReading(event.target);
  } else if (key === 'f8') {
    document.getElementById('to-findings')?.click();
  } else if (key === 'escape' && event.target.matches('input:not([type]), [type=number]') && event.target.value !== entered) {
    event.target.value = entered;
    event.target.dispatchEvent(new Event('input', { bubbles: true }));
  } else if (key === 'enter' && !cell && event.target.matches('input')) {
    entry += 1;
  } else if (cell && changesRow(event.target, key)) {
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

// An idle page finds out by itself that the server is gone.
setInterval(async () => {
  if (busy || !trouble.hidden) return;
  const answer = await fetch('icon.svg', { method: 'HEAD' }).catch(() => null);
  if (!answer?.ok && !busy) act(() => send([]));
}, 2000);

// Work that was kept comes back, unless the server has since been started with files or conditions.
const kept = await load().catch(() => null);
const unsent = loadWaiting().filter((action) => action.number > kept?.applied);
lastAction = applied = kept?.applied ?? 0;

function resume() {
  session = kept.session;
  waiting = unsent;
  unstored = [...unsent];
  lastAction = unsent.at(-1)?.number ?? lastAction;
  storeWaiting(unstored);
  return send([]);
}

async function startAnew() {
  await send([]);
  const start = session;
  if (kept && !isEmpty(start)) await setAside(kept.session);
  await noteStart(start).catch(() => {}); // keep says so if the browser stores nothing
  if (!kept || !isEmpty(start)) return;
  past.push(start);
  await resume().catch(() => { session = past.pop(); });
}

// takeBack swaps the page's work with some that was set aside, so that neither is lost.
const takeBack = (earlier, whenStored) => act(async () => {
  await setAside(session);
  past.push(session);
  future.length = 0;
  session = earlier;
  typing = null;
  await keep(true);
  await whenStored();
  return send([]);
});

followRamp(() => session, (newer) => act(() => {
  const next = newer();
  if (!next) return undefined;
  if (lastEdit !== 'other tab') past.push(session);
  session = { ...next, View: session.View };
  live = false;
  return send([]).then(() => (lastEdit = 'other tab'));
}));

// An example replaces the work. A reload forgets the steps to undo, so the page then offers the work again.
function keepAside() {
  return setAside(session).catch(() => {});
}

busy = false;
queue.push(async () => {
  await (kept?.here ? resume() : startAnew());
  await offer(takeBack).catch(() => {});
});
work();
