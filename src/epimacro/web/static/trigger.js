// A rule that switches an instrument on and off: what it watches, and its thresholds.

import { button, element, hint, option } from "./dom.js";
import { valueControl } from "./inputs.js";
import { rounded, written } from "./text.js";

// The first thresholds for a signal, as shares of its peak with no policy.
const ON = 0.4;
const OFF = 0.15;

export function trigger(scenario, field, path) {
  const id = `action:${JSON.stringify(path)}`;
  if (scenario.value(path) == null) {
    function add() {
      for (const name of field.replaces) scenario.set([...path.slice(0, -1), name], undefined);
      const { signal } = field.new;
      scenario.set(path, scenario.signals[signal]?.peak < field.new.on ? watching(scenario, signal) : field.new, true);
    }
    const adder = button("+ Trigger", add, { class: "quiet", id, "aria-label": "Add Trigger" });
    return element("div", { class: "line offer", "data-path": JSON.stringify(path) }, adder, hint("On and off with the epidemic"));
  }
  const peak = scenario.signals[scenario.value([...path, "signal"])]?.peak;
  const high = peak && rounded(1.1 * peak, 2);
  const step = high && 10 ** Math.floor(Math.log10(high / 40));
  const slider = (low) => (high ? { low, high, step } : null);
  const sliders = { on: { slider: slider(step) }, off: { slider: slider(0) }, min_weeks: {}, delay_days: { slider: null } };
  const remove = button("Remove", () => scenario.set(path, undefined, true), { class: "quiet", id, "aria-label": "Remove Trigger" });
  return element(
    "div",
    { class: "group", role: "group", "aria-label": field.label, "data-path": JSON.stringify(path) },
    element("div", { class: "line" }, element("span", { class: "name" }, field.label), remove),
    field.fields.map((each) =>
      each.type === "signal"
        ? signalMenu(scenario, each, path, peak)
        : valueControl(scenario, { ...each, ...sliders[each.name] }, [...path, each.name]),
    ),
  );
}

function watching(scenario, signal) {
  const peak = scenario.signals[signal]?.peak;
  return { signal, ...(peak && { on: rounded(ON * peak, 1), off: rounded(OFF * peak, 1) }) };
}

function signalMenu(scenario, field, path, peak) {
  const id = JSON.stringify([...path, field.name]).replaceAll(" ", "%20");
  const chosen = String(scenario.value([...path, field.name]) ?? "");
  const signals = { [chosen]: { label: chosen.replaceAll("_", " ") }, ...scenario.signals };
  // One signal's thresholds would mean nothing for another.
  const onchange = () => scenario.set(path, { ...scenario.value(path), ...watching(scenario, select.value) }, true);
  const select = element("select", { id, onchange }, Object.entries(signals).map(([name, { label }]) => option(name, label)));
  select.value = chosen;
  return element(
    "div",
    { class: "field", "data-path": JSON.stringify([...path, field.name]) },
    element("div", { class: "line" }, element("label", { for: id }, field.label)),
    select,
    element("p", { class: "hint", "data-signal": chosen }, peakInWords(peak)),
  );
}

const peakInWords = (peak) => (peak ? `With no policy it peaks at ${written({}, rounded(peak, 2))}.` : "");

/** After each solve, without rebuilding a slider that may be in use. */
export function refreshPeaks(scenario) {
  for (const each of document.querySelectorAll("[data-signal]")) {
    each.textContent = peakInWords(scenario.signals[each.dataset.signal]?.peak);
  }
}
