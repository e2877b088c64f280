// The parts of the form other than the policies: the preset and place, the parameters and the search.

import { element, find, fold, hint, menu, option } from "./dom.js";
import { control, controls } from "./fields.js";
import { enteredWithPathogen, pathogen } from "./pathogen.js";

const TITLE = { name: "title", label: "Title of the brief", type: "text", description: "" };

/** `open` replaces the whole scenario. */
export function place(scenario, open) {
  const { choices, form, table } = scenario;
  const { values, own_place: own, fields, complete } = form;

  const presets = (label, paper) => {
    const listed = Object.entries(choices.presets).filter(([, preset]) => preset.paper === paper);
    return element("optgroup", { label }, listed.map(([name, preset]) => option(name, preset.label)));
  };
  const kinds = [presets("For any country and disease", false), presets("As in a paper", true)];
  const countries = [
    option("", own.country ? `${choices.countries[own.country]} (the default)` : "As in the paper"),
    ...Object.entries(choices.countries).map(([code, name]) => option(code, name)),
  ];
  // One country's GDP and prices would pass for the next one's.
  function chooseCountry(chosen) {
    const { money, ...rest } = scenario.table;
    scenario.table = money?.amounts_in ? { ...rest, money: { amounts_in: money.amounts_in } } : rest;
    scenario.set(["country"], chosen || undefined);
  }
  // Parameters and policies belong to a preset. The place does not.
  function choosePreset(preset) {
    const kept = Object.entries(scenario.table).filter(([key]) => ["title", "country", "pathogen"].includes(key));
    open({ preset, ...Object.fromEntries(kept) });
  }
  const code = table.country == null ? "" : String(complete ? values.country : table.country);
  return [
    menu("preset", kinds, values.preset, choosePreset, choices.presets[values.preset].title),
    menu("country", countries, code, chooseCountry),
    pathogen(scenario),
    fold("title", "Your own title", [control(scenario, TITLE, ["title"])]),
    fold("money", "Newer GDP and prices", controls(scenario, fields.money, ["money"])),
  ];
}

let filter = "";

export function parameters(scenario) {
  const elsewhere = enteredWithPathogen(scenario);
  const fields = scenario.form.fields.parameters.filter((field) => !elsewhere.includes(field.name));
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
  find("#find").disabled = find("#optimize .start").disabled = !searchable;
  if (!searchable) return [hint("This model declares no policies to search.")];
  const ranges = element("div", { class: "columns" }, controls(scenario, fields.search, ["search"]));
  return [fold("search", "Ranges and constraints", [ranges])];
}
