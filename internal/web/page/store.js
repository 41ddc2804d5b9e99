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
const tab = sessionStorage.tab ??= crypto.randomUUID();

export async function store(session) {
  const work = await shelf('readwrite');
  const record = { session, address: location.pathname };
  work.put(record, tab);
  await done(work.put(record, 'last'));
}

export async function load() {
  const work = await shelf('readwrite');
  const record = await done(work.get(tab)) ?? await done(work.get('last'));
  const here = record?.address === location.pathname;
  if (!here) work.clear();
  return record && { session: record.session, here };
}
