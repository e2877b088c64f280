// Joins the parts: an edit changes the scenario, and the address, the form and the results follow it.

import * as address from "./address.js";
import * as api from "./api.js";
import { Comparison, question } from "./compare.js";
import { find, rebuild, sentence } from "./dom.js";
import { latest } from "./latest.js";
import { policies } from "./policies.js";
import { ranges } from "./ranges.js";
import { Report } from "./report.js";
import { Scenario } from "./scenario.js";
import { Search } from "./search.js";
import * as settings from "./settings.js";
import { connectSharing } from "./share.js";
import { clearError, clearErrors, drawErrors, goToError, say, showError } from "./status.js";
import { Study } from "./study.js";
import { keep, viewOf } from "./tabs.js";
import { refreshPeaks } from "./trigger.js";

const SLOW_MS = 4000;

const scenario = new Scenario(onEdit);
const report = new Report(find("#run .report"));
const studies = [new Search(scenario), new Study(scenario, "sweep", "sweep", "uncertainty analysis"), new Comparison(scenario)];
const askForRun = latest((table, signal) => api.run(table, report.inView, detailIsOpen(), signal), onSolved, onUnsolved);
const askForForm = latest(api.form, onForm, (failure) => showError("form", failure));
let lastEdited = null;
let slowTimer = null;
let openings = 0;

const PARTS = {
  place: () => settings.place(scenario, replace),
  policies: () => policies(scenario),
  parameters: () => settings.parameters(scenario),
  search: () => settings.search(scenario),
  sweep: () => ranges(scenario),
  compare: () => question(scenario),
};
const isStudy = (part) => studies.some((each) => each.section === part);

function drawForm(parts = Object.keys(PARTS)) {
  for (const part of parts) rebuild(find(isStudy(part) ? `#${part}-form` : `#${part}`), PARTS[part]);
  drawErrors();
}

function onEdit(path, reshaped) {
  const part = Object.hasOwn(PARTS, path[0]) ? path[0] : "place";
  if (reshaped) drawForm(part === "place" ? [part, "parameters"] : [part]);
  // A country or a pathogen changes the values that every other field starts from.
  if (part === "place" && path[0] !== "title") askForForm(scenario.table);
  address.update(scenario.table);
  for (const study of studies) study.follow();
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
  const inUse = ["pathogen", "money"].includes(lastEdited?.[0]);
  drawForm(Object.keys(PARTS).filter((part) => !(inUse && part === "place")));
}

function solve() {
  find("#run").setAttribute("aria-busy", "true");
  report.hold();
  say("Solving…");
  clearTimeout(slowTimer);
  const why = find("[data-signal]") ? "A trigger takes many solves." : "A model's first use can take a minute.";
  slowTimer = setTimeout(() => say(`Still solving. ${why}`), SLOW_MS);
  askForRun(scenario.table);
}

function detailIsOpen() {
  return Boolean(find("#run .all-detail[open]"));
}

/** Of the results in view, which are not the scenario's own if that has an error. */
async function fetchDetail() {
  const view = viewOf("run");
  const answer = await api.run(view.scenario, [], true).catch((failure) => say(sentence(failure.message), true));
  if (answer && view === viewOf("run")) await report.show(answer, (names) => api.charts(view.scenario, names));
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
  if (!superseded) learn(answer);
  await report.show(answer, (names) => api.charts(table, names));
  if (!superseded && find("#run [open] .unfetched")) await fetchDetail();
  if (!superseded && table === scenario.table) settle("Up to date.");
}

/** Take what only a solve can tell the form. Fields are rebuilt only if they must be: one may be in use. */
function learn({ signals, ranges: usual }) {
  const differ = (one, other) => JSON.stringify(one) !== JSON.stringify(other);
  const parts = [];
  if (find("[data-signal]") && differ(Object.keys(signals), Object.keys(scenario.signals))) parts.push("policies");
  if (differ(usual, scenario.ranges)) parts.push("sweep");
  Object.assign(scenario, { signals, ranges: usual });
  if (parts.length) drawForm(parts);
  refreshPeaks(scenario);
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
  Object.assign(scenario, { table: next, form, signals: {}, ranges: {} });
  lastEdited = null;
  clearErrors();
  drawForm();
  for (const study of studies) study.follow();
  solve();
}

const replace = (table) => open(table, true).catch((failure) => showError("form", failure));

async function openAddress() {
  try {
    await open(address.read() ?? scenario.choices.start, false);
  } catch (failure) {
    if (!scenario.form) await open(scenario.choices.start, false);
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
// The detail is fetched when it is first unfolded, and then with each answer until it is folded away.
find("#run").addEventListener("toggle", () => find("#run [open] .unfetched") && fetchDetail(), { capture: true });
connectSharing(scenario);

// On a phone the answer comes first, for the keyboard and a screen reader as for the eye.
const oneColumn = matchMedia("(max-width: 899px)");
const arrange = () => find("#results")[oneColumn.matches ? "after" : "before"](find("#controls"));
oneColumn.addEventListener("change", arrange);
arrange();

try {
  scenario.choices = await api.choices();
  window.addEventListener("hashchange", openAddress);
  await openAddress();
} catch (failure) {
  say(sentence(failure.message), true);
}
