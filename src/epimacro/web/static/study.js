// Work that takes long enough to be started by a button: its progress, its cancelling and its report.

import * as api from "./api.js";
import { button, element, find, shut } from "./dom.js";
import { Report } from "./report.js";
import { clearError, say, showError } from "./status.js";
import { keep, viewOf } from "./tabs.js";

export class Study {
  #running = null;

  /** `name` is its route's and its tab's, `section` its table in the scenario, and `noun` what the status calls it. */
  constructor(scenario, name, section, noun, onDrawn) {
    Object.assign(this, { scenario, name, section, noun });
    this.report = new Report(find(`#${name} .report`), onDrawn);
    this.starter = find(`#${name} .start`);
    this.canceller = button("Cancel", () => this.#cancel(), { hidden: true });
    this.step = element("p", { class: "hint", id: `${name}-step` });
    this.bar = element("progress", { "aria-labelledby": this.step.id });
    this.progress = element("div", { class: "running", hidden: true }, this.bar, this.step);
    const outdated = `The settings have changed since this ${noun}. Run it again to bring it up to date.`;
    this.outdated = element("p", { class: "note stale", hidden: true }, outdated);
    this.starter.after(this.canceller, this.progress);
    find(`#${name} .ask`).after(this.outdated);
    this.starter.addEventListener("click", () => this.start());
  }

  /** What its results depend on. */
  basis(table) {
    const { title, ...rest } = api.askedOf(this.name, table);
    return rest;
  }

  /** Take the server's answer, and say what came of it. */
  found() {
    return `The ${this.noun} is ready.`;
  }

  /** Where an error belongs, and in what words. */
  placed({ message, field = [] }) {
    return { message, field: field[0] === this.section ? field : [this.section] };
  }

  /** Results for another preset are dropped. Those for other settings are kept, and marked. */
  follow() {
    const { table } = this.scenario;
    if (this.#running && this.#running.preset !== table.preset) this.#running.abort();
    if (viewOf(this.name) && viewOf(this.name).scenario.preset !== table.preset) keep(this.name, null, null);
    const view = viewOf(this.name);
    const text = (each) => JSON.stringify(this.basis(each, view));
    this.outdated.hidden = !view || text(view.scenario) === text(table);
    clearError(this.section);
  }

  async start() {
    if (this.#running) return;
    const { table } = this.scenario;
    const { signal } = (this.#running = Object.assign(new AbortController(), { preset: table.preset }));
    clearError(this.section);
    this.#showRunning(true);
    say(`The ${this.noun} has started. You can go on editing.`);
    try {
      const answer = await api.study(this.name, table, signal, (progress) => this.#showProgress(progress));
      shut(this.section);
      keep(this.name, table, answer);
      this.follow();
      const outcome = this.found(answer);
      await this.report.show(answer);
      say(outcome);
    } catch (failure) {
      if (signal.aborted) return;
      showError(this.section, this.placed(failure));
      say(`The ${this.noun} failed.`, true);
    } finally {
      this.#running = null;
      this.#showRunning(false);
    }
  }

  #cancel() {
    this.#running?.abort();
    say(`The ${this.noun} was cancelled.`);
  }

  #showRunning(running) {
    const [going, coming] = running ? [this.starter, this.canceller] : [this.canceller, this.starter];
    const focused = document.activeElement === going;
    [going.hidden, coming.hidden, this.progress.hidden] = [true, false, !running];
    find(`[data-tab="${this.name}"]`).classList.toggle("busy", running);
    if (focused) coming.focus({ preventScroll: true });
    this.#showProgress({ step: "Starting" });
  }

  #showProgress({ step, done, total }) {
    if (total) Object.assign(this.bar, { max: total, value: done });
    else this.bar.removeAttribute("value");
    this.step.textContent = total ? `${step}: ${done} of ${total} so far` : `${step}…`;
  }
}
