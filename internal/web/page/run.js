// A run is the server reading the meter. The page shows each reply and its patch, and then says so.
import { drawn, windowIsOpen } from './patches.js';
import { openSocket, Unreachable } from './wire.js';

let socket = null;

export function stopRun(fault) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify({ Stop: true, Fault: fault }));
}

// run ends when the server has. Without a patch window, the meter's program must show the patches.
export async function run(body, show) {
  const inWindow = await windowIsOpen();
  const own = socket = openSocket('run');
  await new Promise((resolve, reject) => {
    own.onopen = () => own.send(JSON.stringify(body));
    own.onclose = () => reject(new Unreachable('tapgen ended during the run. The readings so far are kept.'));
    own.onmessage = ({ data }) => {
      const reply = JSON.parse(data);
      if (reply.Refusal) return reject(new Error(reply.Refusal));
      show(reply);
      if (reply.Ended) return resolve();
      Promise.resolve(inWindow && drawn())
        .then(() => own.send('{}'), (error) => own === socket && stopRun(error.message));
    };
  }).finally(() => {
    own.close();
    socket = null;
  });
}
