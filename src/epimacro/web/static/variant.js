// A variant: a policy with assumptions or a pathogen of its own, set beside the same baseline as the others.

import { element, hint, menu, option, picker, sentence } from "./dom.js";
import { action, control, firstRow } from "./fields.js";
import { isTable } from "./scenario.js";
import { rounded } from "./text.js";

const EXAMPLE = "vaccine_months";

/** A model's policy may have a field of the same name, which is then no change to the world. */
const offered = (scenario, key) => !scenario.form.fields.policy.some((field) => field.name === key);

/** The name and table of a variant to start from: a vaccine twice as soon, if the model has one. Null if it has none. */
export function firstVariant(scenario) {
  const own = (field) => scenario.value(["parameters", field.name]);
  const numbers = scenario.form.fields.parameters.filter((field) => typeof own(field) === "number");
  const field = numbers.find((each) => each.name === EXAMPLE) ?? numbers[0];
  if (!field || !offered(scenario, "parameters")) return null;
  return { parameters: { [field.name]: field.name === EXAMPLE ? Math.ceil(own(field) / 2) : own(field) } };
}

/** The controls for the changes of the policy at `path`, and a menu that adds another. */
export function variant(scenario, path) {
  const changes = ["parameters", "pathogen"].filter((key) => offered(scenario, key)).flatMap((key) => {
    const [value, where] = [scenario.value([...path, key]), [...path, key]];
    if (value == null) return [];
    if (!isTable(value)) return [removable(scenario, where, sentence(key), key === "pathogen" ? named(scenario, where) : asTyped(scenario, where))];
    return Object.keys(value).map((name) => change(scenario, key, name, [...where, name]));
  });
  const adder = menuOfChanges(scenario, path);
  if (!changes.length) return adder;
  const title = element("div", { class: "line" }, element("span", { class: "name" }, "What if"));
  const meaning = hint("These hold for this policy alone. It is still measured against no policy in your scenario.");
  return element("div", { class: "group", role: "group", "aria-label": "What if" }, title, meaning, changes, adder);
}

function usual(scenario, key, name) {
  if (key === "parameters") return scenario.value([key, name]);
  const pathogen = scenario.form.values.pathogen;
  return (isTable(pathogen) ? pathogen : scenario.choices.pathogens[pathogen])?.[name];
}

/** What a variant leaves out of a table is the scenario's, and not the model's default. */
const startingFrom = (field, value) => ({
  ...field,
  default: value,
  optional: false,
  fields: field.type === "table" ? field.fields.map((each) => startingFrom(each, value?.[each.name] ?? each.default)) : undefined,
});

function change(scenario, key, name, path) {
  const field = scenario.form.fields[key].find((each) => each.name === name);
  // A file can reach one entry of a list by its name, which no control does.
  const editable = field && !(field.type === "rows" && !Array.isArray(scenario.value(path)));
  const shown = editable ? control(scenario, startingFrom(field, usual(scenario, key, name)), path) : asTyped(scenario, path);
  return removable(scenario, path, field?.label ?? name, shown);
}

const asTyped = (scenario, path) =>
  element("div", { class: "field", "data-path": JSON.stringify(path) }, `${path.at(-1)} = ${JSON.stringify(scenario.value(path))}`);

function named(scenario, path) {
  const options = Object.keys(scenario.choices.pathogens).map((name) => option(name, sentence(name)));
  return menu(path, options, String(scenario.value(path)), (name) => scenario.set(path, name), "", "Its pathogen");
}

function removable(scenario, path, label, shown) {
  const parent = path.slice(0, -1);
  const last = () => path.length > 3 && Object.keys(scenario.value(parent)).length === 1;
  const remove = () => scenario.set(last() ? parent : path, undefined, true);
  return element("div", { class: "change" }, shown, action("Drop this change", `(${label})`, [...path, "(own)"], remove));
}

function firstValue(scenario, field, key) {
  const value = usual(scenario, key, field.name);
  if (value != null) return value;
  if (field.type === "rows") return [firstRow(scenario, field, [key])];
  const middle = field.slider ? rounded((field.slider.low + field.slider.high) / 2, 2) : 1;
  return { number: middle, ages: 0, date: scenario.value(["parameters", "start_date"]), table: {} }[field.type] ?? "";
}

function menuOfChanges(scenario, path) {
  const { fields, values, epidemic_parameters: epidemic, from_pathogen: shared } = scenario.form;
  const free = (key) => (offered(scenario, key) ? fields[key] : []).filter((field) => scenario.value([...path, key, field.name]) == null);
  const listed = (key, chosen) => chosen.map((field) => option(`${key}.${field.name}`, field.label));
  const renamed = typeof scenario.value([...path, "pathogen"]) === "string";
  const figures = values.pathogen && !renamed ? free("pathogen").filter((field) => field.type === "ages" && !shared.includes(field.name)) : [];
  const ofEpidemic = free("parameters").filter((field) => epidemic.includes(field.name));
  const groups = {
    "The disease and the vaccine": [
      ...(offered(scenario, "pathogen") && scenario.value([...path, "pathogen"]) == null ? [option("pathogen", "Another pathogen")] : []),
      ...listed("pathogen", figures),
      ...listed("parameters", ofEpidemic),
    ],
    "Other assumptions (these give no gain to compare)": listed("parameters", free("parameters").filter((field) => !ofEpidemic.includes(field))),
  };
  function add(chosen) {
    const [key, name] = chosen.split(".");
    if (!name) return scenario.set([...path, key], Object.keys(scenario.choices.pathogens).find((each) => each !== values.pathogen), true);
    scenario.set([...path, key, name], firstValue(scenario, fields[key].find((field) => field.name === name), key), true);
  }
  const options = Object.entries(groups).filter(([, each]) => each.length).map(([label, each]) => element("optgroup", { label }, each));
  return picker(`variant:${JSON.stringify(path)}`, "What if, for this policy alone", options, add);
}
