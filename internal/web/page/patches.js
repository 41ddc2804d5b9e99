// The workbench's side of the patch window. They talk over a channel that is named after the tab, so the window
// outlasts a reload of the workbench.
import { tab } from './store.js';

const name = `patches-${tab}`;
const channel = new BroadcastChannel(name);
const answerMS = 5000;
let wanted = {}; // { code } for a grey patch, { pattern, code } for flicker, or neither
let shown = null; // is called when the window has drawn it

channel.onmessage = ({ data }) => {
  if (data.opened) channel.postMessage(wanted);
  else if (data.dismissed) wanted = {};
  else if (data.drawn === wanted.id) shown?.();
};

function show(what) {
  wanted = { ...what, id: crypto.randomUUID() };
  channel.postMessage(wanted);
}

export function openWindow() {
  const opened = open('', name, 'popup,width=640,height=480'); // the one that is open already stays as it is
  if (!opened) throw new Error('The browser blocked the patch window. Allow pop-ups for this page.');
  if (opened.location.hash !== `#${name}`) opened.location = new URL(`patch.html#${name}`, location);
}

// The window holds a lock of the channel's name for as long as it is open.
export async function windowIsOpen() {
  return (await navigator.locks.query()).held.some((lock) => lock.name === name);
}

// follow shows the patch that the page asks for. A flicker pattern lasts only as long as its controls are shown.
export function follow() {
  const code = document.getElementById('step')?.dataset.patch;
  if (code) show({ code: Number(code) });
  else if (!wanted.pattern || !document.getElementById('show-pattern')) show({});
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
