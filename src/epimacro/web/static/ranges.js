// The ranges that uncertainty bands are drawn from: the scenario's [sweep].

import { button, element, fold, hint, option, picker } from "./dom.js";
import { action, control } from "./fields.js";
import { labelOf } from "./inputs.js";
import { isTable } from "./scenario.js";
import { parsed, rounded, written } from "./text.js";

const NUMBERS = {
  triangular: ["lowest", "likeliest", "highest"],
  uniform: ["lowest", "highest"],
  log_uniform: ["lowest", "highest"],
  normal: ["mean", "standard deviation"],
  log_normal: ["median", "standard deviation of the log"],
};
const DOUBT = 0.2;
const FILE_DRAWS = 128;
const DRAWS = {
  name: "samples",
  label: "Number of draws",
  type: "number",
  description: "Each takes as long as your policies do. More give steadier bands: use 128 or more for any that you quote.",
};

/** The path of each setting that is varied. */
function varied(value, path) {
  const whole = !isTable(value) || Object.keys(value).some((key) => key in NUMBERS || key === "points");
  return whole ? [path] : Object.entries(value).flatMap(([key, each]) => varied(each, [...path, key]));
}

export function ranges(scenario) {
  const paths = ["pathogen", "parameters", "policies"].flatMap((root) =>
    varied(scenario.value(["sweep", root]) ?? {}, ["sweep", root]),
  );
  const rows = scenario.value(["sweep", "rows"]);
  const restore = () => scenario.set(["sweep"], undefined, true);
  const contents = [
    ...paths.map((path) => row(scenario, path)),
    hint(Array.isArray(rows) && `The scenario also has ${rows.length} joint draws, such as a fit gives.`),
    hint(
      "The usual ranges are those that the model states, with R0 give or take 20%. Fatality is varied, by 50%, only " +
        "for a pathogen of your own with one figure for all ages. Change them to what you know.",
    ),
    element("div", { class: "buttons" }, adder(scenario), button("Restore the usual ranges", restore, { id: "usual-ranges" })),
    control(scenario, { ...DRAWS, default: rows?.length ?? FILE_DRAWS }, ["sweep", "samples"]),
  ];
  return [fold("sweep", "What is in doubt", contents, { open: true })];
}

function row(scenario, path) {
  const [, root, ...keys] = path;
  const known = keys.length === 1 && scenario.form.fields[root]?.find((each) => each.name === keys[0]);
  const label = known ? labelOf(known) : keys.join(", ").replaceAll("_", " ");
  const field = (known && (known.entry ?? known)) || { type: "number" };
  const value = scenario.value(path);
  const shape = Object.keys(NUMBERS).find((key) => Array.isArray(value?.[key]));
  const own = scenario.value([root, ...keys]);
  const moved = typeof own === "number" && shape === "triangular" && value[shape][1] !== own;
  function box(name, index) {
    const input = element("input", {
      type: "text",
      id: JSON.stringify([...path, index]),
      "aria-label": `${label}, ${name}`,
      value: written(field, value[shape][index]),
      onchange: () => scenario.set([...path, shape, index], parsed(field, input.value) ?? ""),
    });
    return element("label", {}, element("span", { class: "hint" }, name), input);
  }
  function remove() {
    // A table that held only this setting goes with it.
    let gone = path;
    while (gone.length > 2 && Object.keys(scenario.value(gone.slice(0, -1))).length === 1) gone = gone.slice(0, -1);
    scenario.set(gone, undefined, true);
  }
  return element(
    "div",
    { class: "range", "data-path": JSON.stringify(path) },
    element("div", { class: "name" }, label, hint(known?.description)),
    shape ? NUMBERS[shape].map(box) : element("span", {}, gridInWords(value)),
    action("Remove", `the range of ${label}`, path, remove),
    moved && element("p", { class: "note" }, `Your scenario has ${written(field, own)}. The bands use this range instead.`),
  );
}

/** A grid comes from a file, and here can only be read or removed. */
function gridInWords(grid) {
  if (grid?.points) return `${grid.points} values from ${grid.low} to ${grid.high}`;
  return `Each of ${[grid].flat().map((each) => written({}, each)).join(", ")}`;
}

function adder(scenario) {
  const own = (field) => scenario.value(["parameters", field.name]);
  const free = scenario.form.fields.parameters.filter(
    (field) => typeof own(field) === "number" && scenario.value(["sweep", "parameters", field.name]) == null,
  );
  function add(name) {
    const field = free.find((each) => each.name === name);
    const likeliest = own(field);
    const ends = likeliest ? [1 - DOUBT, 1 + DOUBT].map((each) => rounded(each * likeliest, 3)) : [0, field.slider?.high ?? 1];
    const triangular = [Math.min(...ends), likeliest, Math.min(Math.max(...ends), field.most ?? Infinity)];
    scenario.set(["sweep", "parameters", name], { triangular }, true);
  }
  return picker("add-range", "Add a doubtful assumption", free.map((field) => option(field.name, field.label)), add);
}
