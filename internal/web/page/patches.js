// The workbench's side of the patch window. They talk over a channel that is named after the tab, so the window
// outlasts a reload of the workbench.
import { keepAwake } from './awake.js';
import { tab } from './store.js';

const name = `patches-${tab}`;
const channel = new BroadcastChannel(name);
const root = document.documentElement;
const answerMS = 5000;
let wanted = {}; // { code } for a grey patch, { pattern, code } for flicker, or neither
let shown = null; // is called when the window has drawn it

channel.onmessage = ({ data }) => {
  if (data.opened) {
    channel.postMessage(wanted);
    watchWindow();
  } else if (data.dismissed) wanted = {};
  else if (data.drawn === wanted.id) shown?.();
};

function show(what) {
  wanted = { ...what, id: crypto.randomUUID() };
  channel.postMessage(wanted);
}

// A window that is connected is left alone: Chromium ends its full screen on any call of open.
export function connectWindow() {
  if (root.hasAttribute('data-connected')) return;
  const opened = open('', name, 'popup,width=640,height=480'); // the one that is open already stays as it is
  if (!opened) throw new Error('The browser blocked the patch window. Allow pop-ups for this page.');
  if (opened.location.hash !== `#${name}`) opened.location = new URL(`patch.html#${name}`, location);
}

// The window holds a lock of the channel's name for as long as it is open.
export async function windowIsOpen() {
  return (await navigator.locks.query()).held.some((lock) => lock.name === name && lock.mode === 'shared');
}

// watchWindow tells the style sheet whether one is open. The lock is granted here when the last has closed.
async function watchWindow() {
  const isOpen = await windowIsOpen();
  root.toggleAttribute('data-connected', isOpen);
  if (isOpen) navigator.locks.request(name, () => {}).then(watchWindow);
}

watchWindow();

// follow shows the patch that the page asks for. A flicker pattern lasts only as long as its controls can be used.
export function follow() {
  const { step, patch: code } = document.getElementById('step')?.dataset ?? {};
  keepAwake(step === 'measure');
  if (code) show({ code: Number(code) });
  else if (!wanted.pattern || !document.querySelector('#show-pattern:not([inert] *)')) show({});
}

// drawn waits until the window has drawn the patch.
export function drawn() {
  return new Promise((resolve, reject) => {
    shown = resolve;
    const why = 'the patch window was closed or hidden, so the meter would not see the patch';
    setTimeout(reject, answerMS, new Error(why));
  });
}

export function showPattern(pattern, level) {
  if (!/^\d{1,3}$/.test(level.trim()) || Number(level) > 255) {
    throw new Error(`The pattern's grey level is "${level}"; allowed: a whole number from 0 to 255.`);
  }
  show({ pattern, code: Number(level) });
}

export const hidePattern = () => show({});
