// "Find the best policy": its progress, its report, and loading any policy that it tried.

import * as api from "./api.js";
import { button, element, find, option } from "./dom.js";
import { addPolicy, focusPolicy } from "./policies.js";
import { Report } from "./report.js";
import { clearError, say, showError } from "./status.js";
import { keep, switchTo, viewOf } from "./tabs.js";

/** What a search's result depends on. `parameters` are those that it sets for itself. */
const basis = ({ policies, parameters: own, ...rest }, parameters) =>
  JSON.stringify({ ...rest, parameters: { ...parameters, ...own, ...parameters } });

export class Search {
  #running = null;

  constructor(scenario) {
    this.scenario = scenario;
    this.report = new Report(find("#optimize .report"), (...drawn) => this.#makePickable(...drawn));
    find("#find").addEventListener("click", () => this.#start());
    find("#cancel").addEventListener("click", () => {
      this.#running?.abort();
      say("The search was cancelled.");
    });
  }

  /** Results for another preset are dropped. Those for other settings are kept, and marked. */
  follow() {
    const found = viewOf("optimize");
    const { table } = this.scenario;
    if (this.#running && this.#running.preset !== table.preset) this.#running.abort();
    if (found && found.scenario.preset !== table.preset) keep("optimize", null, null);
    else if (found) find("#outdated").hidden = basis(found.scenario, found.parameters) === basis(table, found.parameters);
  }

  async #start() {
    const { table } = this.scenario;
    const { signal } = (this.#running = Object.assign(new AbortController(), { preset: table.preset }));
    clearError("search");
    showRunning(true);
    say("Searching…");
    try {
      const answer = await api.optimize(table, signal, showProgress);
      keep("optimize", table, answer);
      this.follow();
      find("#picker").replaceChildren(...this.#picker(answer));
      switchTo("optimize");
      find("#results").scrollIntoView();
      await this.report.show(answer);
      say(`The search tried ${answer.summary.evaluated.length.toLocaleString("en-US")} policies.`);
    } catch (failure) {
      if (signal.aborted) return;
      showError("search", { message: failure.message, field: failure.field?.length ? failure.field : ["search"] });
      say("The search failed.", true);
    } finally {
      this.#running = null;
      showRunning(false);
    }
  }

  #load(name, policy) {
    focusPolicy(addPolicy(this.scenario, name, policy));
    switchTo("run");
    find("#results").focus({ preventScroll: true });
    find("#results").scrollIntoView();
  }

  #loadNumber(number) {
    this.#load(`policy-${number}`, viewOf("optimize").summary.evaluated[number - 1].policy);
  }

  #makePickable(view, spec, holder) {
    const columns = (spec.layer ?? []).flatMap((layer) => layer.encoding?.tooltip ?? []);
    const key = columns.find((column) => column.title === viewOf("optimize")?.number_column)?.field;
    if (!key) return;
    holder.classList.add("pickable");
    view.addEventListener("click", (_, item) => item?.datum?.[key] && this.#loadNumber(Number(item.datum[key])));
  }

  /** Every point can also be reached without a pointer. */
  #picker({ summary, objectives, parameters }) {
    const best = Object.entries(summary.best).filter(([, entry]) => entry);
    const [, ...peaks] = Object.values(summary.peaks)[0];
    const tried = summary.evaluated
      .map((entry, index) => ({ ...entry, number: index + 1 }))
      .filter((entry) => !entry.error)
      .sort((first, second) => second.feasible - first.feasible || first.deaths_pct - second.deaths_pct);
    const menu = element("select", { id: "tried" }, tried.map((entry) => option(entry.number, described(entry))));
    return [
      element("p", {}, "To add a policy to your own, choose it here or click its dot on the frontier below."),
      element(
        "div",
        { class: "buttons" },
        best.map(([name, entry]) => button(objectives[name], () => this.#load(`best-${name}`, entry.policy))),
        peaks.map((entry, index) => button(`Peak ${index + 2}`, () => this.#load(`peak-${index + 2}`, entry.policy))),
      ),
      element(
        "div",
        { class: "buttons" },
        element("label", { for: "tried" }, "Any policy tried"),
        menu,
        button("Add it", () => this.#loadNumber(Number(menu.value))),
      ),
      ...(Object.keys(parameters).length ? [this.#differences(parameters)] : []),
    ];
  }

  /** A model may search under other assumptions than the user's, and a policy's figures then differ once added. */
  #differences(parameters) {
    const listed = Object.entries(parameters).map(([name, value]) => `${name.replaceAll("_", " ")} = ${value}`);
    const adopt = () => {
      this.scenario.set(["parameters"], { ...this.scenario.own(["parameters"]), ...parameters }, true);
      switchTo("run");
    };
    const text = `To compare policies fairly the search set ${listed.join(", ")}. Your figures may differ until you do too. `;
    return element("p", {}, text, button("Use these assumptions", adopt));
  }
}

function described({ number, deaths_pct, settings, feasible }) {
  const values = Object.entries(settings).map(([name, value]) => `${name.replaceAll("_", " ")} ${value}`);
  return `Deaths ${deaths_pct.toPrecision(3)}%: ${values.join(", ")} (no. ${number}${feasible ? "" : ", breaks a constraint"})`;
}

function showRunning(running) {
  const [going, coming] = running ? [find("#find"), find("#cancel")] : [find("#cancel"), find("#find")];
  const focused = document.activeElement === going;
  [going.hidden, coming.hidden, find("#searching").hidden] = [true, false, !running];
  if (focused) coming.focus({ preventScroll: true });
  showProgress({ step: "Starting" });
}

function showProgress({ step, done, total }) {
  const bar = find("#searching progress");
  if (total) Object.assign(bar, { max: total, value: done });
  else bar.removeAttribute("value");
  find("#search-step").textContent = total ? `${step}: ${done} of ${total} so far` : `${step}…`;
}
