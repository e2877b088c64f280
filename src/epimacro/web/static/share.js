// Taking the results in view away, as files or as text to paste.

import { linkTo } from "./address.js";
import * as api from "./api.js";
import { element, find, sentence } from "./dom.js";
import { say } from "./status.js";
import { inView } from "./tabs.js";

async function download(name) {
  const { study, scenario } = inView();
  say(`Preparing ${name}…`);
  try {
    const href = URL.createObjectURL(await api.file(name === "scenario.toml" ? name : `${study}/${name}`, scenario));
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    say(`Downloaded ${name}.`);
  } catch (failure) {
    say(sentence(failure.message), true);
  }
}

async function copy(what) {
  const shown = find("#copied pre");
  shown.textContent = what === "link" ? linkTo(inView().scenario) : inView()[what];
  find("#copied").hidden = false;
  try {
    await navigator.clipboard.writeText(shown.textContent);
    say("Copied.");
  } catch {
    getSelection().selectAllChildren(shown);
    say("The browser does not allow copying. The text is selected: press Ctrl+C.");
  }
}

export function connectSharing() {
  find("#share").addEventListener("click", ({ target }) => {
    if (target.dataset.download) download(target.dataset.download);
    if (target.dataset.copy) copy(target.dataset.copy);
  });
  find("#copied button").addEventListener("click", () => {
    find("#copied").hidden = true;
    find("[data-copy]").focus();
  });
}
