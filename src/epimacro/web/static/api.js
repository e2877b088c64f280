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

const SECTIONS = { optimize: "search", sweep: "sweep", compare: "compare" };

/** The scenario, less the tables that only other studies read. */
export const askedOf = (study, scenario) =>
  Object.fromEntries(Object.entries(scenario).filter(([key]) => key === SECTIONS[study] || !Object.values(SECTIONS).includes(key)));

const post = (route, scenario, signal) =>
  call(route, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(scenario), signal });

export const choices = async () => (await call("choices")).json();

export const form = async (scenario) => (await post("form", scenario)).json();

const naming = (charts) => new URLSearchParams(charts.map((name) => ["chart", name]));

export const run = async (scenario, charts, withDetail, signal) =>
  (await post(`run?${naming(charts)}${withDetail ? "&detail=1" : ""}`, askedOf("run", scenario), signal)).json();

export const charts = async (scenario, names) => (await post(`charts?${naming(names)}`, askedOf("run", scenario))).json();

export async function file(study, name, scenario, title) {
  // A scenario file keeps the ranges of a search and of a sweep.
  const { compare, ...whole } = scenario;
  const body = name === "scenario.toml" && study !== "compare" ? whole : askedOf(study, scenario);
  return (await post(`${study}/${name}?${new URLSearchParams(title ? { title } : {})}`, body)).blob();
}

export const read = async (body) =>
  (await call("read", { method: "POST", headers: { "Content-Type": "application/toml" }, body })).json();

export async function study(name, scenario, signal, onProgress) {
  const reader = (await post(name, askedOf(name, scenario), signal)).body.pipeThrough(new TextDecoderStream()).getReader();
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
