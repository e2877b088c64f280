// The parts of the form other than the policies: the preset and place, the parameters and the search.

import { element, find, fold, hint, option, sentence } from "./dom.js";
import { controls } from "./fields.js";
import { isTable } from "./scenario.js";

const OWN_PATHOGEN = "(own)";

function menu(name, options, value, onchange, description) {
  const select = element("select", { id: name, onchange: () => onchange(select.value) }, options);
  // A file may name something that is not on the list.
  if (![...select.options].some((each) => each.value === value)) select.append(option(value));
  select.value = value;
  const label = element("div", { class: "line" }, element("label", { for: name }, sentence(name)));
  return element("div", { class: "field", "data-path": JSON.stringify([name]) }, label, select, hint(description));
}

/** `open` replaces the whole scenario. */
export function place(scenario, choices, open) {
  const { values, own_place: own, fields, complete } = scenario.form;
  const { country, pathogen } = scenario.table;

  const models = new Map();
  for (const [name, { model }] of Object.entries(choices.presets)) {
    if (!models.has(model)) models.set(model, element("optgroup", { label: sentence(model) }));
    models.get(model).append(option(name));
  }
  const countries = [
    option("", own.country ? `The preset's (${choices.countries[own.country]})` : "As in the paper"),
    ...Object.entries(choices.countries).map(([code, name]) => option(code, name)),
  ];
  const pathogens = [
    option("", own.pathogen ? `The preset's (${own.pathogen})` : "As in the paper"),
    ...Object.keys(choices.pathogens).map((name) => option(name)),
    option(OWN_PATHOGEN, "Your own…"),
  ];
  function choosePathogen(name) {
    const like = choices.pathogens[values.pathogen] ?? choices.pathogens["covid-19"];
    scenario.set(["pathogen"], name === OWN_PATHOGEN ? { ...like, name: "your own pathogen" } : name || undefined, true);
  }
  // One country's GDP and prices would pass for the next one's.
  function chooseCountry(chosen) {
    const { money, ...rest } = scenario.table;
    scenario.table = money?.amounts_in ? { ...rest, money: { amounts_in: money.amounts_in } } : rest;
    scenario.set(["country"], chosen || undefined);
  }
  // Parameters and policies belong to a preset. The place does not.
  const choosePreset = (preset) => open({ preset, ...(country && { country }), ...(pathogen && { pathogen }) });
  const code = country == null ? "" : String(complete ? values.country : country);
  return [
    menu("preset", [...models.values()], values.preset, choosePreset, choices.presets[values.preset].title),
    menu("country", countries, code, chooseCountry),
    menu("pathogen", pathogens, isTable(pathogen) ? OWN_PATHOGEN : String(pathogen ?? ""), choosePathogen),
    isTable(pathogen) && element("div", { class: "group" }, controls(scenario, fields.pathogen, ["pathogen"])),
    fold("money", "Newer GDP and prices", controls(scenario, fields.money, ["money"])),
  ];
}

let filter = "";

export function parameters(scenario) {
  const fields = scenario.form.fields.parameters;
  const others = fields.filter((field) => !field.first);
  const rest = controls(scenario, others, ["parameters"]);
  function narrow() {
    const words = filter.toLowerCase().split(/\s+/);
    others.forEach(({ name, label, description }, index) => {
      const text = `${name} ${label} ${description}`.toLowerCase();
      rest[index].hidden = !words.every((word) => text.includes(word));
    });
  }
  const finder = element("input", {
    type: "search",
    id: "filter",
    value: filter,
    placeholder: "Find an assumption",
    "aria-label": "Find an assumption",
    oninput: () => narrow((filter = finder.value)),
  });
  narrow();
  return [
    element("div", { "data-path": '["parameters"]' }),
    controls(scenario, fields.filter((field) => field.first), ["parameters"]),
    others.length > 0 && fold("parameters", `${others.length} more assumptions`, [finder, ...rest]),
  ];
}

export function search(scenario) {
  const { searchable, fields } = scenario.form;
  find("#find").disabled = !searchable;
  if (!searchable) return [hint("This model declares no policies to search.")];
  return [fold("search", "Ranges and constraints", controls(scenario, fields.search, ["search"]))];
}
