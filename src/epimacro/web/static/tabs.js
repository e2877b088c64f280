// Which results are in view, a run's or a search's, and the scenario that each came from.

import { find } from "./dom.js";

const views = new Map();
let current = "run";

/** The results in view: the server's answer, with its `study` and `scenario`. */
export const inView = () => views.get(current);

export const viewOf = (study) => views.get(study);

export function keep(study, scenario, answer) {
  if (answer) views.set(study, { ...answer, study, scenario });
  else views.delete(study);
  find(".tabs").hidden = !views.has("optimize");
  if (study === current) switchTo(views.has(study) ? study : "run");
}

export function switchTo(study) {
  current = study;
  for (const tab of document.querySelectorAll("[data-tab]")) {
    tab.setAttribute("aria-pressed", tab.dataset.tab === study);
    find(`#${tab.dataset.tab}`).hidden = tab.dataset.tab !== study;
  }
  find("#share").disabled = !views.has(study);
  find("#copied").hidden = true;
}

for (const tab of document.querySelectorAll("[data-tab]")) tab.addEventListener("click", () => switchTo(tab.dataset.tab));
