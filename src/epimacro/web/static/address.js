// The scenario in the page's address. It follows the #, so it is never sent anywhere.

import { Failure } from "./api.js";
import { isTable } from "./scenario.js";

// Browsers limit how often an address may change.
const SETTLE_MS = 350;
let timer = null;

export const linkTo = (table) => `${location.href.split("#")[0]}#${encodeURIComponent(JSON.stringify(table))}`;

export function read() {
  clearTimeout(timer);
  if (location.hash.length < 2) return null;
  try {
    const table = JSON.parse(decodeURIComponent(location.hash.slice(1)));
    if (isTable(table)) return table;
  } catch {
    // Reported below.
  }
  throw new Failure({ message: "the link does not hold a scenario. It may have been cut short." });
}

export function update(table) {
  clearTimeout(timer);
  timer = setTimeout(() => history.replaceState(null, "", linkTo(table)), SETTLE_MS);
}

/** For a change that discards the user's work, which the Back button then restores. */
export function advance(from, to) {
  clearTimeout(timer);
  history.replaceState(null, "", linkTo(from));
  history.pushState(null, "", linkTo(to));
}
