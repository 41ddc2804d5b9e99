// The way to the server.

// Unreachable means that the server did not get a request, which is worth sending again.
export class Unreachable extends Error {}

const gone = 'tapgen does not answer. Start it again, and open the address that it prints. Your work is kept.';

export async function post(route, body) {
  const response = await fetch(route, { method: 'POST', body: JSON.stringify(body) }).catch(() => {
    throw new Unreachable(gone);
  });
  if (response.status === 403) throw new Unreachable('tapgen has been started anew. Open the address that it printed.');
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export const openSocket = (route) => new WebSocket(`ws://${location.host}${location.pathname}${route}`);
