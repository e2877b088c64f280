// Following a stream of changes with one request at a time, so that a late answer never replaces a newer one.

// A request this young is left to finish, so that the results keep moving while a slider is dragged.
// It is time enough for one policy, whose solve cannot be stopped midway.
const PATIENCE_MS = 800;

/** Returns a function to call with each new input. `onAnswer` is also told whether a newer input is waiting. */
export function latest(ask, onAnswer, onFailure) {
  let flying = null;
  let waiting = null;

  async function start() {
    const { input } = waiting;
    flying?.controller.abort();
    const flight = (flying = { controller: new AbortController(), overdue: false });
    waiting = null;
    setTimeout(() => {
      flight.overdue = true;
      if (flight === flying && waiting) start();
    }, PATIENCE_MS);

    const [outcome] = await Promise.allSettled([ask(input, flight.controller.signal)]);
    if (flight !== flying) return;
    flying = null;
    const superseded = waiting !== null;
    if (superseded) start();
    if (outcome.status === "fulfilled") onAnswer(outcome.value, input, superseded);
    else if (!superseded) onFailure(outcome.reason);
  }

  return (input) => {
    waiting = { input };
    if (!flying || flying.overdue) start();
  };
}
