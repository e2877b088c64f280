// The server's routes. Every failure is thrown as a Failure.

export class Failure extends Error {
  constructor({ message, kind = "refused", field = [] }) {
    super(message);
    Object.assign(this, { kind, field });
  }
}

const LOST = { message: "the server does not answer. Check that `epimacro serve` is still running." };

async function call(route, options) {
  const response = await fetch(`page/${route}`, options).catch(() => Promise.reject(new Failure(LOST)));
  if (response.ok) return response;
  throw new Failure((await response.json().catch(() => null))?.error ?? LOST);
}

const post = (route, scenario, signal) =>
  call(route, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(scenario), signal });

export const choices = async () => (await call("choices")).json();

export const form = async (scenario) => (await post("form", scenario)).json();

const naming = (charts) => new URLSearchParams(charts.map((name) => ["chart", name]));

export const run = async (scenario, charts, signal) => (await post(`run?${naming(charts)}`, scenario, signal)).json();

export const charts = async (scenario, names) => (await post(`charts?${naming(names)}`, scenario)).json();

export const file = async (route, scenario) => (await post(route, scenario)).blob();

export const read = async (body) =>
  (await call("read", { method: "POST", headers: { "Content-Type": "application/toml" }, body })).json();

export async function optimize(scenario, signal, onProgress) {
  const reader = (await post("optimize", scenario, signal)).body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ; ) {
    const { value, done } = await reader.read().catch(() => ({ done: true }));
    if (done) throw new Failure(LOST);
    const lines = (rest + value).split("\n");
    rest = lines.pop();
    for (const message of lines.map((line) => JSON.parse(line))) {
      if (message.error) throw new Failure(message.error);
      if (message.result) return message.result;
      onProgress(message.progress);
    }
  }
}
