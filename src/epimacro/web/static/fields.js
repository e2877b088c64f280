// Controls for a form's fields, including those that hold other fields: tables, and lists of tables.

import { ages } from "./ages.js";
import { button, element, fold, hint } from "./dom.js";
import { valueControl } from "./inputs.js";
import { trigger } from "./trigger.js";

export function control(scenario, field, path) {
  return ({ table, rows, ages, trigger }[field.type] ?? valueControl)(scenario, field, path);
}

export const controls = (scenario, fields, path) =>
  fields.map((field) => control(scenario, field, [...path, field.name]));

export function group(field, path, action, children) {
  return element(
    "div",
    { class: "group", role: "group", "aria-label": field.label, "data-path": JSON.stringify(path) },
    element("div", { class: "line" }, element("span", { class: "name", title: field.name }, field.label), action),
    hint(field.description),
    children.flat(),
  );
}

/** A small button that changes which fields there are. */
export const action = (text, subject, path, onclick) =>
  button(text, onclick, { class: "quiet", id: `action:${JSON.stringify(path)}`, "aria-label": `${text} ${subject}` });

function table(scenario, field, path) {
  if (field.optional && scenario.value(path) == null) {
    const add = () => {
      for (const name of field.replaces ?? []) scenario.set([...path.slice(0, -1), name], undefined);
      scenario.set(path, field.new ?? {}, true);
    };
    return group(field, path, action("Add", field.label, path, add), []);
  }
  // A preset's policies become the user's own at the first change. Its parameters stay beneath the user's.
  const removable = field.optional && (path[0] === "policies" || scenario.own(path) != null);
  const remove = removable && action("Remove", field.label, path, () => scenario.set(path, undefined, true));
  return group(field, path, remove, controls(scenario, field.fields, path));
}

function rows(scenario, field, path) {
  const current = () => (Array.isArray(scenario.value(path)) ? scenario.value(path) : []);
  const columns = field.entry.fields.map((column) => ({ ...column, slider: null }));

  function add() {
    const entries = current();
    const row = entries.length ? nextRow(entries.at(-1), columns) : firstRow(scenario, field, path.slice(0, -1));
    scenario.set(path, [...entries, row], true);
  }
  function remove(index) {
    const kept = current().filter((_, other) => other !== index);
    scenario.set(path, kept.length || !field.optional ? kept : undefined, true);
  }
  const lines = current().map((_, index) =>
    element(
      "div",
      { class: "row", role: "group", "aria-label": `Entry ${index + 1}`, "data-path": JSON.stringify([...path, index]) },
      controls(scenario, columns, [...path, index]),
      action("Remove", `entry ${index + 1}`, [...path, index], () => remove(index)),
    ),
  );
  const key = JSON.stringify(path);
  const title = `${lines.length} ${lines.length === 1 ? "entry" : "entries"}`;
  const listed = lines.length > 0 && fold(key, title, lines, { open: lines.length <= 4 });
  return group(field, path, action("Add an entry", `to ${field.label}`, path, add), [listed]);
}

/** A schedule starts from the settings that it replaces. */
export function firstRow(scenario, field, parent) {
  const outbreak = scenario.value([...parent, "start"]) ?? scenario.value(["parameters", "start_date"]);
  const row = {};
  for (const column of field.entry.fields) {
    const replaced = field.replaces?.includes(column.name) ? scenario.value([...parent, column.name]) : undefined;
    const blank = column.type === "date" ? outbreak : column.type === "number" ? (column.slider?.low ?? 0) : "";
    if (replaced !== undefined || !column.optional) row[column.name] = replaced ?? column.default ?? blank;
  }
  for (const name of field.replaces ?? []) scenario.set([...parent, name], undefined);
  return row;
}

function nextRow(last, columns) {
  const row = { ...last };
  for (const { name, type } of columns) {
    const day = new Date(`${row[name]}T00:00Z`);
    if (type === "date" && day.setUTCMonth(day.getUTCMonth() + 1)) row[name] = day.toISOString().slice(0, 10);
  }
  return row;
}
