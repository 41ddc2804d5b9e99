// The way to the server: a socket for the usual edit, since that is quickest, and HTTP for all else.
const longestMessage = 1 << 18; // in characters, which may have three bytes each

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

let socket = null;

// askView returns the server's reply. Only one may be awaited at a time.
export async function askView(body) {
  const message = JSON.stringify(body);
  if (socket?.readyState !== WebSocket.OPEN || message.length > longestMessage) {
    const reply = await (await post('view', body)).json();
    if (!socket || socket.readyState === WebSocket.CLOSED) socket = openSocket('socket');
    return reply;
  }
  const reply = await new Promise((resolve, reject) => {
    socket.onmessage = ({ data }) => resolve(JSON.parse(data));
    socket.onclose = () => reject(new Unreachable(gone));
    socket.send(message);
  });
  if (reply.Refusal) throw new Error(reply.Refusal);
  return reply;
}
