// The scenario being edited. It holds only what the user set, as a scenario file would; the form supplies the rest.

export const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

const at = (value, path) =>
  path.reduce((holder, key) => (holder != null && Object.hasOwn(holder, key) ? holder[key] : undefined), value);

/** A copy with one value changed, or removed if it is undefined. */
function changed(holder, [key, ...rest], value) {
  const inner = rest.length ? changed(at(holder, [key]), rest, value) : value;
  if (Array.isArray(holder)) return holder.map((each, index) => (index === key ? inner : each));
  const table = { ...(isTable(holder) ? holder : {}), [key]: inner };
  if (inner === undefined) delete table[key];
  return table;
}

/** `own`, with `after`'s value wherever it has the number that `before` has. */
function followed(own, before, after) {
  if (typeof own !== "object" || own === null) return own === before && typeof after === "number" ? after : own;
  const entries = Object.entries(own).map(([key, each]) => [key, followed(each, at(before, [key]), at(after, [key]))]);
  return Array.isArray(own) ? entries.map(([, each]) => each) : Object.fromEntries(entries);
}

export class Scenario {
  /** `onChange(path, reshaped)` hears of every edit. `reshaped` means that the form needs other fields. */
  constructor(onChange) {
    this.table = {};
    this.form = null;
    this.choices = null;
    // These two come with each solve: what a trigger can watch, and the ranges for uncertainty bands.
    this.signals = {};
    this.ranges = {};
    this.onChange = onChange;
  }

  own(path) {
    return at(this.table, path);
  }

  start(path) {
    return path[0] === "sweep" ? at(this.ranges, path.slice(1)) : at(this.form.values, path);
  }

  value(path) {
    const whole = this.#replacedWhole(path);
    return this.own(path) ?? (whole && this.#owns(whole) ? undefined : this.start(path));
  }

  /** Whether removing the value would bring back the preset's. */
  resettable(path) {
    return this.own(path) !== undefined && !this.#replacedWhole(path);
  }

  set(path, value, reshaped = false) {
    this.#write(path, value);
    this.onChange(path, reshaped);
  }

  /** Remove a value, as part of a change that `set` then completes. */
  drop(path) {
    this.#write(path, undefined);
  }

  #write(path, value) {
    const whole = this.#replacedWhole(path);
    if (whole && !this.#owns(whole) && path.join() !== "sweep,samples") {
      const own = this.own(whole);
      this.table = changed(this.table, whole, own ? { ...this.start(whole), ...own } : this.start(whole));
    }
    this.table = changed(this.table, path, value);
    if (value === undefined && !whole) this.#prune(path.slice(0, -1));
  }

  /**
   * Take the form of another place. Editing one policy made them all the user's own, but the amounts that are still
   * the preset's should follow the country. Returns whether any did.
   */
  move(form) {
    const own = this.own(["policies"]);
    const policies = followed(own, this.form.values.policies, form.values.policies);
    this.form = form;
    if (JSON.stringify(policies) === JSON.stringify(own)) return false;
    this.table = { ...this.table, policies };
    return true;
  }

  /** The server merges tables with the preset's, but takes a list, the policies, a pathogen or a sweep as a whole. */
  #replacedWhole(path) {
    if (["policies", "pathogen", "sweep"].includes(path[0])) return path.length > 1 ? path.slice(0, 1) : null;
    const row = path.findIndex(Number.isInteger);
    return row < 0 ? null : path.slice(0, row);
  }

  /** The usual ranges go on following the scenario while only the number of draws is the user's. */
  #owns(whole) {
    const own = this.own(whole);
    return own != null && (whole[0] !== "sweep" || Object.keys(own).some((key) => key !== "samples"));
  }

  #prune(path) {
    if (path.length && isTable(this.start(path)) && Object.keys(this.own(path)).length === 0) {
      this.table = changed(this.table, path, undefined);
      this.#prune(path.slice(0, -1));
    }
  }
}
