// Which results are in view, a run's or a longer study's, and the scenario that each came from.

import { find } from "./dom.js";

const views = new Map();
let current = "run";

/** The results in view: the server's answer, with its `study` and `scenario`. */
export const inView = () => views.get(current);

export const viewOf = (study) => views.get(study);

export function keep(study, scenario, answer) {
  if (answer) views.set(study, { ...answer, study, scenario });
  else views.delete(study);
  find(`#${study}`).classList.toggle("answered", Boolean(answer));
  if (study === current) offerFiles();
}

export function switchTo(study) {
  current = study;
  for (const tab of document.querySelectorAll("[data-tab]")) {
    tab.setAttribute("aria-pressed", tab.dataset.tab === study);
    find(`#${tab.dataset.tab}`).hidden = tab.dataset.tab !== study;
  }
  offerFiles();
  // Charts wait to be drawn until they are in view.
  window.dispatchEvent(new Event("resize"));
}

function offerFiles() {
  find("#share").disabled = !inView();
  find("#share").hidden = !inView() && current !== "run";
  find("#copied").hidden = true;
  for (const each of document.querySelectorAll("[data-download]")) {
    each.hidden = Boolean(inView()) && !inView().files.includes(each.dataset.download);
  }
}

for (const tab of document.querySelectorAll("[data-tab]")) tab.addEventListener("click", () => switchTo(tab.dataset.tab));
