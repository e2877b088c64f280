// Values as people type them. Text that cannot be read is passed on as it is, for the server to explain.

import { isTable } from "./scenario.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const GROUPED = /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;

const separator = (field) => (field.entry.type === "list" ? ";" : ",");

export const rounded = (value, digits) => Number(value.toPrecision(digits));

export function written(field, value, grouped = true) {
  if (value == null) return "";
  if (typeof value === "number") {
    const digits = Math.abs(value) >= 1e6 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 6 };
    return value.toLocaleString("en-US", { ...digits, useGrouping: grouped && Math.abs(value) >= 1e4 });
  }
  if (field.type === "list" && Array.isArray(value)) {
    return value.map((each) => written(field.entry, each, false)).join(`${separator(field)} `);
  }
  if (field.type === "mapping" && isTable(value)) {
    return Object.entries(value).map(([key, each]) => `${key} = ${written(field.entry, each, false)}`).join(", ");
  }
  return typeof value === "string" ? value : JSON.stringify(value);
}

export function parsed(field, typed) {
  const text = typed.trim();
  if (!text) return undefined;
  if (field.type === "number" && field.most != null && field.most <= 1 && text.endsWith("%")) {
    const percent = parsed({ type: "number" }, text.slice(0, -1));
    return typeof percent === "number" ? rounded(percent / 100, 12) : text;
  }
  if (field.type === "number") {
    const amount = field.money ? text.replace(/^\$\s*/, "") : text;
    const bare = GROUPED.test(amount) ? amount.replaceAll(",", "") : amount.replace("−", "-");
    return NUMBER.test(bare) && Number.isFinite(Number(bare)) ? Number(bare) : text;
  }
  if (field.type === "list") {
    return text.split(separator(field)).map((each) => parsed(field.entry, each)).filter((each) => each !== undefined);
  }
  if (field.type === "mapping") {
    const pairs = text.split(",").filter((each) => each.trim()).map((each) => each.split("="));
    return Object.fromEntries(pairs.map(([key, ...value]) => [key.trim(), parsed(field.entry, value.join("=")) ?? ""]));
  }
  return text;
}

export function howToType(field) {
  if (field.type === "mapping") return "Type name = value, with commas between.";
  if (field.type !== "list") return "";
  return field.entry.type === "list" ? "Type commas within a set, and semicolons between." : "Type commas between.";
}
