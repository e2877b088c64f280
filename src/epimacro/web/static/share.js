// Taking the results in view away, as files or as text to paste.

import { linkTo } from "./address.js";
import * as api from "./api.js";
import { element, find, sentence } from "./dom.js";
import { say } from "./status.js";
import { inView } from "./tabs.js";

async function download(button, title) {
  const [name, { study, scenario }] = [button.dataset.download, inView()];
  if (button.ariaBusy === "true") return;
  button.ariaBusy = "true";
  say(name.startsWith("brief") ? "Writing the brief. It tries other assumptions first, which can take a minute…" : `Preparing ${name}…`);
  try {
    const href = URL.createObjectURL(await api.file(study, name, scenario, title));
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    say(`Downloaded ${name}.`);
  } catch (failure) {
    say(sentence(failure.message), true);
  }
  button.ariaBusy = "false";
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

/** A brief takes the title that `scenario` has now, which may have been typed after a search. */
export function connectSharing(scenario) {
  find("#share").addEventListener("click", ({ target }) => {
    if (target.dataset.download) download(target, scenario.table.title);
    if (target.dataset.copy) copy(target.dataset.copy);
  });
  find("#copied button").addEventListener("click", () => {
    find("#copied").hidden = true;
    find("[data-copy]").focus();
  });
}
