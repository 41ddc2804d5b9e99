// A screen that dims or sleeps spoils a ramp. The style sheets warn of it where the browser will not prevent it.
let wanted = false;
let lock = null; // a promise of one, or of null if it was refused

async function request() {
  const granted = await navigator.wakeLock?.request('screen').catch(() => null);
  document.documentElement.toggleAttribute('data-may-sleep', !granted);
  return granted;
}

function renew() {
  lock?.then((held) => held?.release());
  lock = wanted && !document.hidden ? request() : null;
}

export function keepAwake(on) {
  if (on === wanted) return;
  wanted = on;
  renew();
}

// A page loses its lock whenever it is hidden.
document.addEventListener('visibilitychange', renew);
// WebKit grants none before the user has acted.
document.addEventListener('click', () => document.documentElement.hasAttribute('data-may-sleep') && renew());
