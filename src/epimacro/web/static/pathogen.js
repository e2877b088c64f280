// The pathogen: one that ships, or the user's own. Each of its figures has one box on the page, never two.

import { button, element, fold, hint, menu, option, sentence } from "./dom.js";
import { control, controls } from "./fields.js";
import { isTable } from "./scenario.js";

const OWN = "(own)";
const FIRST_FATALITY = 0.01;

/** The assumptions that are entered with the pathogen, and so nowhere else. */
export const enteredWithPathogen = (scenario) => (isTable(scenario.table.pathogen) ? scenario.form.from_pathogen : []);

export function pathogen(scenario) {
  const { own_place: usual, fields } = scenario.form;
  const chosen = scenario.table.pathogen;
  const options = [
    option("", usual.pathogen ? `${sentence(usual.pathogen)} (the default)` : "As in the paper"),
    ...Object.keys(scenario.choices.pathogens).map((name) => option(name, name === "sars" ? "SARS" : sentence(name))),
    option(OWN, "Your own…"),
  ];
  const list = menu("pathogen", options, isTable(chosen) ? OWN : String(chosen ?? ""), (name) => choose(scenario, name));
  if (!isTable(chosen)) return [list];
  const shown = (field) => field.first || (field.name !== "name" && (chosen[field.name] != null || overruled(scenario, field)));
  const figures = fields.pathogen.filter(shown).map((field) => figure(scenario, field));
  const rest = controls(scenario, fields.pathogen.filter((field) => !shown(field)), ["pathogen"]);
  return [list, element("div", { class: "group" }, figures, fold("pathogen", "Its name, hospitals and children", rest))];
}

/** An R0 that was typed for the last pathogen must not overrule the next. One's own pathogen takes it over. */
function choose(scenario, name) {
  const { pathogens } = scenario.choices;
  const { r0, infection_days, latent_days } = pathogens[scenario.form.values.pathogen] ?? pathogens["covid-19"];
  const own = { r0, infection_days, latent_days, fatality: FIRST_FATALITY };
  for (const key of scenario.form.from_pathogen) {
    if (scenario.own(["parameters", key]) === undefined) continue;
    own[key] = scenario.own(["parameters", key]);
    scenario.drop(["parameters", key]);
  }
  scenario.set(["pathogen"], name === OWN ? own : name || undefined, true);
}

const overruled = (scenario, { name }) =>
  scenario.form.from_pathogen.includes(name) && scenario.own(["parameters", name]) !== undefined;

/** A file may give a figure twice. Then the user is asked which to keep. */
function figure(scenario, field) {
  const path = ["pathogen", field.name];
  if (!overruled(scenario, field)) return control(scenario, field, path);
  const [used, unused] = [scenario.own(["parameters", field.name]), scenario.value(path)];
  function keep(value) {
    scenario.drop(["parameters", field.name]);
    scenario.set(path, value, true);
  }
  const choices = [...new Set([used, unused ?? used])].map((value) => button(`Use ${value}`, () => keep(value)));
  return element(
    "div",
    { class: "field note", "data-path": JSON.stringify(path) },
    element("div", { class: "line" }, element("span", { class: "name" }, field.label), choices),
    hint(`The scenario's assumptions set this to ${used}${unused == null ? "" : `, which overrules the pathogen's ${unused}`}.`),
  );
}
