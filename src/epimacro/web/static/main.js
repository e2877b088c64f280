// Joins the parts: an edit changes the scenario, and the address, the form and the results follow it.

import * as address from "./address.js";
import * as api from "./api.js";
import { find, rebuild, sentence } from "./dom.js";
import { latest } from "./latest.js";
import { policies } from "./policies.js";
import { Report } from "./report.js";
import { Scenario } from "./scenario.js";
import { Search } from "./search.js";
import * as settings from "./settings.js";
import { connectSharing } from "./share.js";
import { clearError, clearErrors, drawErrors, goToError, say, showError } from "./status.js";
import { keep, viewOf } from "./tabs.js";

const SLOW_MS = 4000;

const scenario = new Scenario(onEdit);
const report = new Report(find("#run .report"));
const search = new Search(scenario);
const askForRun = latest((table, signal) => api.run(table, report.inView, signal), onSolved, onUnsolved);
const askForForm = latest(api.form, onForm, (failure) => showError("form", failure));
let choices = null;
let lastEdited = null;
let slowTimer = null;
let openings = 0;

const PARTS = {
  place: () => settings.place(scenario, choices, replace),
  policies: () => policies(scenario),
  parameters: () => settings.parameters(scenario),
  search: () => settings.search(scenario),
};

function drawForm(parts = Object.keys(PARTS)) {
  for (const part of parts) rebuild(find(`#${part}`), PARTS[part]);
  drawErrors();
}

function onEdit(path, reshaped) {
  const part = path[0] in PARTS ? path[0] : "place";
  if (reshaped) drawForm([part]);
  // A country or a pathogen changes the values that every other field starts from.
  if (part === "place") askForForm(scenario.table);
  address.update(scenario.table);
  search.follow();
  clearError("search");
  clearError("file");
  lastEdited = path;
  solve();
}

function onForm(form, table, superseded) {
  if (superseded || table.preset !== scenario.table.preset) return;
  if (scenario.move(form)) {
    address.update(scenario.table);
    solve();
  }
  clearError("form");
  // The pathogen's and the money's own fields may be in use, and do not depend on the answer.
  drawForm(["pathogen", "money"].includes(lastEdited?.[0]) && lastEdited.length > 1 ? ["policies", "parameters", "search"] : undefined);
}

function solve() {
  find("#run").setAttribute("aria-busy", "true");
  report.hold();
  say("Solving…");
  clearTimeout(slowTimer);
  slowTimer = setTimeout(() => say("Still solving. A model's first use compiles it, which can take a minute."), SLOW_MS);
  askForRun(scenario.table);
}

function settle(text, failed) {
  clearTimeout(slowTimer);
  find("#run").setAttribute("aria-busy", "false");
  say(text, failed);
}

async function onSolved(answer, table, superseded) {
  keep("run", table, answer);
  if (!superseded) clearError("run");
  if (!superseded && !scenario.form.complete) askForForm(table);
  await report.show(answer, (names) => api.charts(table, names));
  if (!superseded && table === scenario.table) settle("Up to date.");
}

function onUnsolved(failure) {
  report.resume();
  showError("run", failure, failure.kind === "refused" ? null : lastEdited);
  const problem = { input: "A setting needs attention.", solve: "No solution." }[failure.kind] ?? sentence(failure.message);
  settle(viewOf("run") ? `${problem} The results are the last good ones.` : problem, true);
}

/** Switch to a whole new scenario. Throws, and changes nothing, if it has no form. */
async function open(table, remember) {
  const ticket = ++openings;
  const form = await api.form(table);
  if (ticket !== openings) return;
  const next = { preset: form.values.preset, ...table };
  if (remember) address.advance(scenario.table, next);
  else address.update(next);
  Object.assign(scenario, { table: next, form });
  lastEdited = null;
  clearErrors();
  drawForm();
  search.follow();
  solve();
}

const replace = (table) => open(table, true).catch((failure) => showError("form", failure));

async function openAddress() {
  try {
    await open(address.read() ?? choices.start, false);
  } catch (failure) {
    if (!scenario.form) await open(choices.start, false);
    showError("file", { message: failure.message });
  }
}

async function openFile({ target }) {
  try {
    if (target.files.length) await open(await api.read(target.files[0]), true);
  } catch (failure) {
    showError("file", { message: failure.message, field: ["file"] });
  }
  target.value = "";
}

find("#load").addEventListener("click", () => find("#file").click());
find("#file").addEventListener("change", openFile);
find("#start-over").addEventListener("click", () => replace({ preset: scenario.table.preset }));
find("#show-error").addEventListener("click", goToError);
for (const jump of document.querySelectorAll("[data-jump]")) {
  const target = find(`#${jump.dataset.jump}`);
  jump.addEventListener("click", () => {
    target.focus({ preventScroll: true });
    target.scrollIntoView();
  });
}
connectSharing();

try {
  choices = await api.choices();
  window.addEventListener("hashchange", openAddress);
  await openAddress();
} catch (failure) {
  say(sentence(failure.message), true);
}
