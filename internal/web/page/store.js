// The session is kept in the browser, so that a reload loses nothing.
const done = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

let database;

async function shelf(mode) {
  if (!database) {
    const request = indexedDB.open('tapgen');
    request.onupgradeneeded = () => request.result.createObjectStore('work');
    database = done(request);
  }
  return (await database).transaction('work', mode, { durability: 'relaxed' }).objectStore('work');
}

// Each tab has its own work. A new tab takes that of the last.
export const tab = sessionStorage.tab ??= crypto.randomUUID();

// applied is the number of the last action that the session contains. Only new work becomes the last.
export async function store(session, applied, newest) {
  const work = await shelf('readwrite');
  const record = { session, applied, address: location.pathname };
  if (newest) work.put(record, 'last');
  await done(work.put(record, tab));
}

export async function load() {
  const work = await shelf('readwrite');
  const record = await done(work.get(tab)) ?? await done(work.get('last'));
  const here = record?.address === location.pathname;
  if (!here) work.delete(IDBKeyRange.upperBound(fontKey(''), true)); // all but the fonts and the named records
  return record && { session: record.session, applied: record.applied ?? 0, here };
}

// A named record outlasts the server's start, as a font does.
export async function storeNamed(name, value) {
  await done((await shelf('readwrite')).put(value, ['named', name]));
}

export async function loadNamed(name) {
  return done((await shelf('readonly')).get(['named', name]));
}

// A font is kept apart from the session, which only names it. Its key sorts after those of the tabs.
const fontKey = (name) => ['font', name];

export async function storeFont(name, data) {
  await done((await shelf('readwrite')).put(data, fontKey(name)));
}

export async function loadFont(name) {
  return done((await shelf('readonly')).get(fontKey(name)));
}

// The actions that wait for the server are written at once, which the database cannot promise.
export function storeWaiting(actions) {
  try {
    sessionStorage.waiting = JSON.stringify(actions);
  } catch { // a large file; it is still on the user's disk
    sessionStorage.removeItem('waiting');
  }
}

export function loadWaiting() {
  return JSON.parse(sessionStorage.waiting ?? '[]');
}
