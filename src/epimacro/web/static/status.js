// What the page is doing, in the bar, and errors, each beside its field.

import { element, find, sentence } from "./dom.js";
import { switchTo } from "./tabs.js";

// By what failed, such as "run" or "search", so that one's success does not hide another's error.
const errors = new Map();

export function say(text, failed = false) {
  find("#status").textContent = text;
  find("#status").classList.toggle("failed", failed);
}

/** `edited` is the path last changed. It is blamed when the error names only something that holds it. */
export function showError(source, { message, field = [] }, edited = null) {
  const before = errors.get(source);
  const within = edited && field.every((key, index) => key === String(edited[index]));
  const path = before?.message === message ? before.path : within ? edited : field;
  errors.set(source, { message, path });
  drawErrors();
  reveal(find(`#error-${source}`));
}

export function clearError(source) {
  if (errors.delete(source)) drawErrors();
}

export function clearErrors() {
  errors.clear();
  drawErrors();
}

/** To be called again whenever the form is rebuilt. */
export function drawErrors() {
  for (const old of document.querySelectorAll(".error")) old.remove();
  for (const input of document.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-errormessage");
  }
  for (const [source, { message, path }] of errors) {
    const holder = holderOf(path);
    const note = element("p", { class: "error", role: "alert", id: `error-${source}` }, worded(message, holder));
    if (holder.matches(".policy, .group")) holder.firstElementChild.after(note);
    else holder.append(note);
    for (const input of holder.matches(".field") ? holder.querySelectorAll("input, select") : []) {
      input.setAttribute("aria-invalid", "true");
      input.setAttribute("aria-errormessage", note.id);
    }
  }
  find("#show-error").hidden = errors.size === 0;
}

export function goToError() {
  const note = find(".error");
  reveal(note);
  if (note.closest(".panel")) switchTo(note.closest(".panel").id);
  note.scrollIntoView({ block: "center" });
  note.parentElement.querySelector("input, select, summary, button:not(.quiet)")?.focus({ preventScroll: true });
}

/** The control for a path, or else for the nearest thing that holds it. */
function holderOf(path) {
  const holders = new Map();
  for (const each of document.querySelectorAll("[data-path]")) {
    holders.set(JSON.stringify(JSON.parse(each.dataset.path).map(String)), each);
  }
  const keys = path.map(String);
  while (!holders.has(JSON.stringify(keys))) keys.pop();
  return holders.get(JSON.stringify(keys));
}

/** Beside its own field, a message need not open with the field's full name. */
function worded(message, holder) {
  const path = JSON.parse(holder.dataset.path);
  if (message.startsWith(`${path.join(".")} = `)) return message.slice(`${path.join(".")} = `.length);
  for (let depth = path.length; depth > 0; depth--) {
    const name = `${path.slice(0, depth).join(".")}: `;
    if (message.startsWith(name)) return `${path[depth - 1]}: ${message.slice(name.length)}`;
  }
  return /^\w+[._]/.test(message) ? message : sentence(message);
}

function reveal(note) {
  for (let node = note; !node.matches("#controls, .panel"); node = node.parentElement) {
    node.hidden = false;
    if (node.tagName === "DETAILS") node.open = true;
  }
}
