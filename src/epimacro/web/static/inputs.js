// The control for one value: its label, inputs, description and a button to reset it.

import { button, element, hint, option } from "./dom.js";
import { howToType, parsed, written } from "./text.js";

// Each maker returns the inputs that go beside the label and below it, and a function that shows a value in them.

function text(field, attributes, set) {
  const input = element("input", { ...attributes, type: "text", onchange: () => set(parsed(field, input.value)) });
  return { below: [input], show: (value) => (input.value = written(field, value)) };
}

function number(field, attributes, set, label) {
  const box = text(field, { ...attributes, autocomplete: "off", placeholder: "not set" }, set);
  if (!field.slider) return { beside: box.below, show: box.show };
  const { low, high, step } = field.slider;
  const slider = element("input", {
    type: "range",
    id: `slider:${attributes.id}`,
    "aria-label": label,
    "aria-describedby": attributes["aria-describedby"],
    min: low,
    max: high,
    step,
    oninput: () => set(slider.valueAsNumber),
  });
  function show(value) {
    box.show(value);
    const known = typeof value === "number";
    // A typed value may lie beyond the usual range.
    if (known && value > Number(slider.max) && value <= (field.most ?? Infinity)) slider.max = value;
    slider.value = known ? value : low;
    slider.classList.toggle("unset", !known);
    slider.setAttribute("aria-valuetext", written(field, value) || "not set");
  }
  return { beside: box.below, below: [slider], show };
}

function range(field, attributes, set, label) {
  function change() {
    const [low, high] = ends.map((end) => parsed(field.entry, end.value));
    set((low ?? high) === undefined ? undefined : [low ?? Math.min(field.entry.slider?.low ?? 0, high), high ?? low]);
  }
  const ends = ["lowest", "highest"].map((end, index) =>
    element("input", {
      ...attributes,
      id: index ? `highest:${attributes.id}` : attributes.id,
      type: "text",
      class: "end",
      "aria-label": `${label}, ${end}`,
      onchange: change,
    }),
  );
  const show = (value) =>
    ends.forEach((end, index) => (end.value = written(field.entry, Array.isArray(value) ? value[index] : value)));
  return { beside: [ends[0], "to", ends[1]], show };
}

function date(field, attributes, set) {
  // While a year is being typed, the browser reports years such as 0020.
  const onchange = () => input.value.startsWith("0") || set(input.value || undefined);
  const input = element("input", { ...attributes, type: "date", max: "9999-12-31", onchange });
  const show = (value) => input.value === (value ?? "") || (input.value = String(value ?? "").slice(0, 10));
  return { beside: [input], show };
}

function choice(field, attributes, set) {
  const options = field.choices.map((each) => option(each));
  const select = element("select", { ...attributes, onchange: () => set(select.value) }, options);
  return { below: [select], show: (value) => (select.value = value) };
}

function toggle(field, attributes, set) {
  const input = element("input", { ...attributes, type: "checkbox", onchange: () => set(input.checked) });
  return { beside: [input], show: (value) => (input.checked = value === true) };
}

const MAKERS = { number, range, date, choice, switch: toggle, text, list: text, mapping: text };

export function labelOf(field) {
  const amount = [field, field.entry].find((each) => each?.money);
  return field.label + (amount ? ` (${amount.currency ?? "$"})` : "");
}

export function valueControl(scenario, field, path) {
  const id = JSON.stringify(path).replaceAll(" ", "%20");
  const label = labelOf(field);
  const reset = button("Reset", clear, { class: "quiet", "aria-label": `Reset ${label}` });
  const attributes = { id, "aria-describedby": `hint:${id}` };
  const { beside = [], below = [], show } = MAKERS[field.type](field, attributes, set, label);

  function refresh() {
    show(scenario.value(path) ?? field.default);
    reset.hidden = !scenario.resettable(path);
    const usual = scenario.start(path);
    reset.textContent = typeof usual === "number" && written(field, usual).length < 7 ? `Reset to ${written(field, usual)}` : "Reset";
  }
  function set(value) {
    scenario.set(path, value);
    refresh();
  }
  function clear() {
    set(undefined);
    document.getElementById(id).focus();
  }
  refresh();
  return element(
    "div",
    { class: "field", "data-path": JSON.stringify(path) },
    element("div", { class: "line" }, element("label", { for: id, title: field.name }, label), reset, beside),
    below,
    hint(`${field.description} ${howToType(field)}`.trim(), `hint:${id}`),
  );
}
