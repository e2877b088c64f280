// A pathogen's share, such as its fatality: one number for all ages, or a row for each band of ages.

import { button, element, hint, option, picker } from "./dom.js";
import { isTable } from "./scenario.js";
import { clearError, showError } from "./status.js";
import { parsed, rounded, written } from "./text.js";

const BANDS = [0, 20, 45, 65];
const NEXT_BAND_YEARS = 10;

export function ages(scenario, field, path) {
  const id = JSON.stringify(path).replaceAll(" ", "%20");
  const value = scenario.value(path);
  const reshape = (next) => scenario.set(path, next, true);
  const switcher = (text, onclick) => button(text, onclick, { class: "quiet", id: `ages:${id}`, "aria-label": `${field.label}: ${text}` });
  const holder = (...children) => element("div", { class: "field", "data-path": JSON.stringify(path) }, ...children);

  if (isTable(value) && Object.keys(value).join() !== "0") {
    const shares = () => Object.values(scenario.value(path)).filter((each) => typeof each === "number");
    const join = () => reshape(shares()[shares().length >> 1] ?? 0);
    const named = Object.entries(scenario.choices.pathogens);
    const copy = (name) => reshape(scenario.choices.pathogens[name][field.name]);
    return holder(
      element("div", { class: "line" }, element("span", { class: "name" }, field.label), switcher("One for all ages", join)),
      hint(`${field.description} Each holds until the next age.`),
      bands(scenario, field, path, id),
      picker(`copy:${id}`, "Copy from a known pathogen", named.map(([name]) => option(name)), copy),
    );
  }

  const own = () => (isTable(scenario.value(path)) ? scenario.value(path)[0] : scenario.value(path));
  const input = element("input", {
    type: "text",
    id,
    autocomplete: "off",
    placeholder: "not set",
    value: written(field.entry, own()),
    "aria-describedby": `hint:${id}`,
    onchange: () => {
      const byAge = input.value.includes("=");
      scenario.set(path, parsed(byAge ? { ...field, type: "mapping" } : field.entry, input.value.replace(/[{}]/g, "")), byAge);
      input.value = written(field.entry, own());
      explain();
    },
  });
  const meaning = hint(field.description, `hint:${id}`);
  function explain() {
    const share = typeof own() === "number" && own() >= 0 && own() <= 1;
    meaning.textContent = field.description + (share ? ` Now ${rounded(100 * own(), 6)}% at every age.` : "");
  }
  explain();
  const split = () => reshape(Object.fromEntries(BANDS.map((age) => [age, own() ?? 0])));
  return holder(element("div", { class: "line" }, element("label", { for: id }, field.label), switcher("By age", split), input), meaning);
}

function bands(scenario, field, path, id) {
  const rows = Object.entries(scenario.value(path));
  const save = (kept, reshaped) => scenario.set(path, Object.fromEntries(kept), reshaped);

  function band(row, index) {
    function move() {
      const wanted = age.value.trim().replace(/^0+(?=\d)/, "");
      if (rows.some((other) => other !== row && other[0] === wanted)) {
        age.value = row[0];
        return showError("ages", { message: `there is a row from age ${wanted} already.`, field: path });
      }
      row[0] = wanted;
      line.dataset.path = JSON.stringify([...path, wanted]);
      share.ariaLabel = `${field.label} from age ${wanted}`;
      change();
    }
    function change() {
      row[1] = parsed(field.entry, share.value) ?? "";
      clearError("ages");
      save(rows, false);
    }
    const first = row[0] === "0";
    const box = (kind, attributes) => element("input", { type: "text", id: `${kind}:${index}:${id}`, ...attributes });
    const age = box("age", { class: "end", value: row[0], disabled: first, "aria-label": `${field.label}, first age of row ${index + 1}`, onchange: move });
    const share = box("share", { value: written(field.entry, row[1]), "aria-label": `${field.label} from age ${row[0]}`, onchange: change });
    const drop = () => save(rows.filter((other) => other !== row), true);
    const remove = button("Remove", drop, { class: "quiet", disabled: first, "aria-label": `Remove row ${index + 1} of ${field.label}` });
    const line = element("div", { class: "line band", "data-path": JSON.stringify([...path, row[0]]) }, "From age", age, share, remove);
    return line;
  }
  function add() {
    const oldest = Math.max(0, ...rows.map(([age]) => Number(age) || 0));
    save([...rows, [oldest + NEXT_BAND_YEARS, rows.at(-1)?.[1] ?? 0]], true);
  }
  return [...rows.map(band), button("Add an age", add, { class: "quiet", id: `more:${id}`, "aria-label": `Add an age to ${field.label}` })];
}
