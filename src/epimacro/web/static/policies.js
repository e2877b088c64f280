// The policies: a card for each, with its instruments.

import { button, element, fold, unfold } from "./dom.js";
import { action, controls, group } from "./fields.js";
import { isTable } from "./scenario.js";
import { clearError, showError } from "./status.js";

const BASELINE = "none";
const NEW = "my-policy";
const WORLD = ["parameters", "pathogen"];

const all = (scenario) => (isTable(scenario.value(["policies"])) ? scenario.value(["policies"]) : {});

const foldOf = (name) => JSON.stringify(["policies", name]);

/** Add a policy under this name, or the like if it is taken, and go to it. Returns the name. */
export function addPolicy(scenario, wanted, policy) {
  let name = wanted;
  const same = () => JSON.stringify(all(scenario)[name]) === JSON.stringify(policy);
  for (let count = 2; Object.hasOwn(all(scenario), name) && !(same() && wanted !== NEW); count++) {
    name = `${wanted}-${count}`;
  }
  unfold(foldOf(name));
  scenario.set(["policies", name], policy, true);
  return name;
}

export const focusPolicy = (name) => document.getElementById(`fold:${foldOf(name)}`)?.focus();

export function policies(scenario) {
  const instruments = scenario.form.fields.policy.filter((field) => field.type === "table");
  const starting = Object.fromEntries(instruments.slice(0, 1).map((field) => [field.name, field.new]));
  const add = () => focusPolicy(addPolicy(scenario, NEW, starting));
  const restore = () => scenario.set(["policies"], undefined, true);
  return [
    Object.keys(all(scenario)).map((name, index) => card(scenario, name, instruments, index === 0)),
    element(
      "div",
      { class: "buttons", "data-path": '["policies"]' },
      button("Add a policy", add, { id: "add-policy" }),
      button("Restore the preset's", restore, { id: "restore-policies" }),
    ),
  ];
}

function card(scenario, name, instruments, open) {
  const path = ["policies", name];
  const used = (field) => scenario.value([...path, field.name]) != null;
  const adder = (field) =>
    button(`+ ${field.label}`, () => scenario.set([...path, field.name], field.new, true), {
      id: `action:${JSON.stringify([...path, field.name])}`,
      title: field.description,
      "aria-label": `Add ${field.label}`,
    });
  const isField = (key) => scenario.form.fields.policy.some((field) => field.name === key);
  const plain = scenario.form.fields.policy.filter((field) => field.type !== "table");
  // A model may have no instruments, only settings of the policy itself.
  const main = instruments.length ? [] : plain.filter((field) => field.name !== "note");
  const others = plain.filter((field) => !main.includes(field)).reverse();
  const contents = [
    ...WORLD.filter((key) => used({ name: key }) && !isField(key)).map((key) => variant(scenario, [...path, key])),
    ...controls(scenario, main, path),
    ...instruments.filter(used).map((field) => instrument(scenario, field, [...path, field.name])),
    element("div", { class: "buttons" }, instruments.filter((field) => !used(field)).map(adder)),
    fold(`more:${foldOf(name)}`, ["Name", ...others.map((field) => field.label.toLowerCase())].join(", "), [
      namer(scenario, name),
      ...controls(scenario, others, path),
    ]),
    element(
      "div",
      { class: "buttons" },
      action("Duplicate", name, [...path, "copy"], () => focusPolicy(addPolicy(scenario, NEW, scenario.value(path)))),
      action("Remove this policy", `(${name})`, path, () => scenario.set(path, undefined, true)),
    ),
  ];
  return fold(foldOf(name), name, contents, { open, class: "policy", "data-path": JSON.stringify(path) });
}

/** A variant's changes to the world. They come from a scenario file, and here can only be read or removed. */
function variant(scenario, path) {
  const [value, key] = [scenario.value(path), path.at(-1)];
  const changes = Object.entries(isTable(value) ? value : { [key]: value });
  const text = changes.map(([name, each]) => `${name} = ${JSON.stringify(each)}`).join(", ");
  const remove = action("Remove", `its own ${key}`, path, () => scenario.set(path, undefined, true));
  const line = element("div", { class: "line" }, element("span", {}, `Its own ${key}: ${text}`), remove);
  return element("div", { class: "field", "data-path": JSON.stringify(path) }, line);
}

function instrument(scenario, field, path) {
  const isSet = (each) => scenario.value([...path, each.name]) != null;
  // On a schedule, or in some other form, the usual fields do not apply.
  const usual = field.fields.every((each) => !(each.optional && each.name in field.new) || isSet(each));
  const prominent = (each) => isSet(each) || (usual && each.first);
  const remove = action("Remove", field.label, path, () => scenario.set(path, undefined, true));
  const rest = field.fields.filter((each) => !prominent(each));
  return group(field, path, remove, [
    controls(scenario, field.fields.filter(prominent), path),
    fold(`more:${JSON.stringify(path)}`, "More settings", controls(scenario, rest, path)),
  ]);
}

function namer(scenario, name) {
  const path = ["policies", name, "name"];
  function rename() {
    const wanted = input.value.trim();
    if (wanted === name) return clearError("name");
    if (!wanted || wanted === BASELINE || Object.hasOwn(all(scenario), wanted)) {
      return showError("name", { message: "a policy needs a name of its own, other than “none”.", field: path });
    }
    clearError("name");
    const renamed = Object.entries(all(scenario)).map(([key, policy]) => [key === name ? wanted : key, policy]);
    unfold(foldOf(wanted));
    // The field is about to be replaced, and must not report its change again as it loses the focus.
    input.removeEventListener("change", rename);
    scenario.set(["policies"], Object.fromEntries(renamed), true);
    focusPolicy(wanted);
  }
  const id = `name:${foldOf(name)}`;
  const input = element("input", { type: "text", id, value: name, maxlength: 60, onchange: rename });
  const label = element("div", { class: "line" }, element("label", { for: id }, "Name"));
  return element("div", { class: "field", "data-path": JSON.stringify(path) }, label, input);
}
