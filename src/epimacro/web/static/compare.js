// "Compare models": one lockdown put to several.

import { element, fold } from "./dom.js";
import { controls } from "./fields.js";
import { Study } from "./study.js";

export class Comparison extends Study {
  constructor(scenario) {
    super(scenario, "compare", "compare", "comparison");
  }

  basis(table) {
    const { policies, ...rest } = super.basis(table);
    return rest;
  }

  placed({ message, field }) {
    // The command's way to leave a model out is not the page's.
    const worded = message
      .replace(/ This model's own parameters are set as \S+/, "")
      .replace(/use --without .*/, "untick it under “The models to ask”.")
      .replace(/^without = .* leaves fewer than/, "tick at least");
    return super.placed({ message: worded, field });
  }
}

export function question(scenario) {
  const fields = element("div", { class: "columns" }, controls(scenario, scenario.form.fields.compare, ["compare"]));
  return [fold("compare", "The lockdown and the models", [fields], { open: true })];
}
