// The policies: a card for each, with its instruments.

import { button, element, fold, unfold } from "./dom.js";
import { action, controls, group } from "./fields.js";
import { isTable } from "./scenario.js";
import { clearError, showError } from "./status.js";
import { firstVariant, variant } from "./variant.js";

const BASELINE = "none";
const NEW = "my-policy";
const NEW_VARIANT = "my-variant";
const TRIGGERED_MONTHS = { description: "Months for which the trigger applies. Clear it for no end." };

const all = (scenario) => (isTable(scenario.value(["policies"])) ? scenario.value(["policies"]) : {});

const foldOf = (name) => JSON.stringify(["policies", name]);

/** Add a policy under this name, or the like if it is taken, and go to it. Returns the name. */
export function addPolicy(scenario, wanted, policy) {
  let name = wanted;
  const same = () => JSON.stringify(all(scenario)[name]) === JSON.stringify(policy);
  for (let count = 2; Object.hasOwn(all(scenario), name) && !(same() && ![NEW, NEW_VARIANT].includes(wanted)); count++) {
    name = `${wanted}-${count}`;
  }
  unfold(foldOf(name));
  scenario.set(["policies", name], policy, true);
  return name;
}

export function focusPolicy(name) {
  const title = document.getElementById(`fold:${foldOf(name)}`);
  title?.focus({ preventScroll: true });
  title?.parentElement.scrollIntoView({ block: "nearest" });
}

export function policies(scenario) {
  const instruments = scenario.form.fields.policy.filter((field) => field.type === "table");
  const starting = Object.fromEntries(instruments.slice(0, 1).map((field) => [field.name, field.new]));
  const add = () => focusPolicy(addPolicy(scenario, NEW, starting));
  const vary = () => focusPolicy(addPolicy(scenario, NEW_VARIANT, firstVariant(scenario)));
  const restore = () => scenario.set(["policies"], undefined, true);
  return [
    element(
      "div",
      { class: "buttons", "data-path": '["policies"]' },
      button("Add a policy", add, { id: "add-policy" }),
      firstVariant(scenario) &&
        button("Add a variant", vary, { id: "add-variant", title: "What if the vaccine came sooner, or the disease were worse?" }),
    ),
    Object.keys(all(scenario)).map((name, index) => card(scenario, name, instruments, index === 0)),
    button("Restore the preset's policies", restore, { id: "restore-policies", class: "quiet" }),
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
  const plain = scenario.form.fields.policy.filter((field) => field.type !== "table");
  // A model may have no instruments, only settings of the policy itself.
  const main = instruments.length ? [] : plain.filter((field) => field.name !== "note");
  const others = plain.filter((field) => !main.includes(field)).reverse();
  const varies = used({ name: "parameters" }) || used({ name: "pathogen" });
  const contents = [
    varies && variant(scenario, path),
    ...controls(scenario, main, path),
    ...instruments.filter(used).map((field) => instrument(scenario, field, [...path, field.name])),
    element("div", { class: "buttons" }, instruments.filter((field) => !used(field)).map(adder)),
    !varies && variant(scenario, path),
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
  const { labels } = scenario.form;
  return fold(foldOf(name), Object.hasOwn(labels, name) && name !== BASELINE ? labels[name] : name, contents, { open, class: "policy", "data-path": JSON.stringify(path) });
}

function instrument(scenario, field, path) {
  const isSet = (each) => scenario.value([...path, each.name]) != null;
  // On a schedule, or in some other form, the usual fields do not apply.
  const usual = field.fields.every((each) => !(each.optional && each.name in field.new) || isSet(each));
  const prominent = (each) => isSet(each) || (usual && (each.first || each.type === "trigger"));
  const triggered = scenario.value([...path, "trigger"]) != null;
  const worded = (each) => (triggered && each.name === "months" ? { ...each, ...TRIGGERED_MONTHS } : each);
  const remove = action("Remove", field.label, path, () => scenario.set(path, undefined, true));
  const rest = field.fields.filter((each) => !prominent(each));
  return group(field, path, remove, [
    controls(scenario, field.fields.filter(prominent).map(worded), path),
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
