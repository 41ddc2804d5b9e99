// A new tab starts from a copy of the last one's work. A ramp that is under way must not fork with it, so each tab
// that has that ramp follows the one in which it goes on.
const channel = new BroadcastChannel(`ramp ${location.pathname}`);

const rampOf = (session) => JSON.stringify(session?.Taken ?? null);

// shareRamp tells the other tabs if a step has changed the ramp.
export function shareRamp(before, after) {
  if (before?.Taken && rampOf(before) !== rampOf(after)) channel.postMessage({ was: rampOf(before), after });
}

// followRamp gives take a function to call in its turn. That returns the other tab's session, if the ramp is this one's.
export function followRamp(current, take) {
  channel.onmessage = ({ data }) => take(() => (rampOf(current()) === data.was ? data.after : null));
}
