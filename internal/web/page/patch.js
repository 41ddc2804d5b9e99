// The patch window: one grey, or a flicker pattern, on a canvas that has one pixel for each of the screen's.
import { keepAwake } from './awake.js';

const name = location.hash.slice(1);
const channel = new BroadcastChannel(name);
const canvas = document.querySelector('canvas');

// Each pattern says whether a subpixel is lit. x counts subpixels, three to a pixel, and y rows. It lights
// one polarity on a panel with that inversion. All repeat within the tile.
const even = (n) => Math.floor(n) % 2 === 0;
const patterns = {
  'dot': (x, y) => even(x + y),
  'two-dot': (x, y) => even(x + Math.floor(y / 2)),
  'one-two-dot': (x, y) => even(x + Math.floor((y + 1) / 2)),
  'two-across': (x, y) => even(Math.floor(x / 2) + y),
  'pixel': (x, y) => even(Math.floor(x / 3) + y),
  'column': (x) => even(x),
  'two-column': (x) => even(x / 2),
  'row': (x, y) => even(y),
  'two-row': (x, y) => even(y / 2),
  'frame': () => true,
};
const tileSize = 4;

let wanted = {};

function tile(lit, code) {
  const image = new ImageData(tileSize, tileSize);
  for (let y = 0; y < tileSize; y++) {
    for (let x = 0; x < tileSize; x++) {
      const colours = [0, 1, 2].map((colour) => (lit(3 * x + colour, y) ? code : 0));
      image.data.set([...colours, 255], 4 * (y * tileSize + x));
    }
  }
  const small = new OffscreenCanvas(tileSize, tileSize);
  small.getContext('2d').putImageData(image, 0, 0);
  return small;
}

function draw() {
  const { pattern, code = 0 } = wanted;
  const pen = canvas.getContext('2d', { alpha: false });
  pen.imageSmoothingEnabled = false;
  pen.fillStyle = pattern ? pen.createPattern(tile(patterns[pattern], code), 'repeat') : `rgb(${code} ${code} ${code})`;
  pen.fillRect(0, 0, canvas.width, canvas.height);
  const what = pattern ? `${pattern} pattern at level` : 'level';
  document.title = 'code' in wanted ? `tapgen: ${what} ${code}` : 'tapgen patches';
}

// One frame draws it, and by the next it is on its way to the screen.
channel.onmessage = ({ data }) => {
  if (!data.id) return; // another patch window spoke
  wanted = data;
  fit();
  requestAnimationFrame(() => requestAnimationFrame(() => channel.postMessage({ drawn: data.id })));
};

// The browser's own count of the screen's pixels settles the rounding. Some have none, or one that ignores the zoom.
let counted = null;

function fit() {
  const { width, height } = canvas.getBoundingClientRect();
  const pixels = (about, count) => (Math.abs(count - about) <= 1 ? count : Math.round(about));
  canvas.width = pixels(width * devicePixelRatio, counted?.inlineSize);
  canvas.height = pixels(height * devicePixelRatio, counted?.blockSize);
  draw();
}

const canCount = 'devicePixelContentBoxSize' in ResizeObserverEntry.prototype;
new ResizeObserver(([entry]) => {
  counted = entry.devicePixelContentBoxSize?.[0];
  fit();
}).observe(canvas, { box: canCount ? 'device-pixel-content-box' : 'content-box' });

// Another screen may have another density, with no change in size.
function watchDensity() {
  matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener('change', watchDensity, { once: true });
  fit();
}

watchDensity();

function dismissPattern() {
  if (!wanted.pattern) return;
  wanted = {};
  draw();
  channel.postMessage({ dismissed: true });
}

addEventListener('click', () => document.documentElement.requestFullscreen());
addEventListener('keydown', ({ key }) => key === 'Escape' && dismissPattern());
// In full screen the browser keeps Escape for itself.
document.addEventListener('fullscreenchange', () => document.fullscreenElement || dismissPattern());

keepAwake(true);

navigator.locks.request(name, { mode: 'shared' }, () => {
  channel.postMessage({ opened: true });
  return new Promise(() => {});
});
