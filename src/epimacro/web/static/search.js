// "Find the best policy": its progress, its report, and loading any policy that it tried.

import { button, element, find, option } from "./dom.js";
import { addPolicy, focusPolicy } from "./policies.js";
import { Study } from "./study.js";
import { switchTo, viewOf } from "./tabs.js";

export class Search extends Study {
  constructor(scenario) {
    super(scenario, "optimize", "search", "search", (...drawn) => this.#makePickable(...drawn));
    find("#find").addEventListener("click", () => {
      switchTo("optimize");
      find("#results").scrollIntoView();
      this.starter.focus({ preventScroll: true });
      this.start();
    });
  }

  /** `parameters` are those that the search sets for itself. */
  basis(table, { parameters }) {
    const { policies, parameters: own, ...rest } = super.basis(table);
    // A search of a trigger's thresholds, or from a later date, starts from one of the policies.
    const used = rest.search?.trigger || rest.search?.start ? policies : undefined;
    return { ...rest, policies: used, parameters: { ...parameters, ...own, ...parameters } };
  }

  found(answer) {
    find("#picker").replaceChildren(...this.#picker(answer));
    return `The search tried ${answer.summary.evaluated.length.toLocaleString("en-US")} policies.`;
  }

  #load(name, policy) {
    focusPolicy(addPolicy(this.scenario, name, policy));
    switchTo("run");
    find("#results").focus({ preventScroll: true });
    find("#results").scrollIntoView();
  }

  #loadNumber(number) {
    this.#load(`policy-${number}`, viewOf("optimize").summary.evaluated[number - 1].policy);
  }

  #makePickable(view, spec, holder) {
    const columns = (spec.layer ?? []).flatMap((layer) => layer.encoding?.tooltip ?? []);
    const key = columns.find((column) => column.title === viewOf("optimize")?.number_column)?.field;
    if (!key) return;
    holder.classList.add("pickable");
    view.addEventListener("click", (_, item) => item?.datum?.[key] && this.#loadNumber(Number(item.datum[key])));
  }

  /** Every point can also be reached without a pointer. */
  #picker({ summary, objectives, parameters }) {
    const best = Object.entries(summary.best).filter(([, entry]) => entry);
    const [, ...peaks] = Object.values(summary.peaks)[0];
    const tried = summary.evaluated
      .map((entry, index) => ({ ...entry, number: index + 1 }))
      .filter((entry) => !entry.error)
      .sort((first, second) => second.feasible - first.feasible || first.deaths_pct - second.deaths_pct);
    const menu = element("select", { id: "tried" }, tried.map((entry) => option(entry.number, described(entry))));
    return [
      element("p", {}, "To add a policy to your own, choose it here or click its dot on the frontier, in “All the detail” below."),
      element(
        "div",
        { class: "buttons" },
        best.map(([name, entry]) => button(objectives[name], () => this.#load(`best-${name}`, entry.policy))),
        peaks.map((entry, index) => button(`Peak ${index + 2}`, () => this.#load(`peak-${index + 2}`, entry.policy))),
      ),
      element(
        "div",
        { class: "buttons" },
        element("label", { for: "tried" }, "Any policy tried"),
        menu,
        button("Add it", () => this.#loadNumber(Number(menu.value))),
      ),
      ...(Object.keys(parameters).length ? [this.#differences(parameters)] : []),
    ];
  }

  /** A model may search under other assumptions than the user's, and a policy's figures then differ once added. */
  #differences(parameters) {
    const listed = Object.entries(parameters).map(([name, value]) => `${name.replaceAll("_", " ")} = ${value}`);
    const adopt = () => {
      this.scenario.set(["parameters"], { ...this.scenario.own(["parameters"]), ...parameters }, true);
      switchTo("run");
    };
    const text = `To compare policies fairly the search set ${listed.join(", ")}. Your figures may differ until you do too. `;
    return element("p", {}, text, button("Use these assumptions", adopt));
  }
}

function described({ number, deaths_pct, settings, feasible }) {
  const values = Object.entries(settings).map(([name, value]) => `${name.replaceAll("_", " ")} ${value}`);
  return `Deaths ${deaths_pct.toPrecision(3)}%: ${values.join(", ")} (no. ${number}${feasible ? "" : ", breaks a constraint"})`;
}
