// Building elements.

export const find = (selector) => document.querySelector(selector);

/** Attributes that start with "on" are listeners. Attributes and children that are false or missing are left out. */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.flat(2).filter(Boolean));
  return node;
}

export const button = (text, onclick, attributes = {}) =>
  element("button", { type: "button", onclick, ...attributes }, text);

export const option = (value, text = value) => element("option", { value }, text);

export const hint = (text, id) => text && element("p", { class: "hint", id }, text);

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** A labelled menu for the setting at `path`, or of that name. */
export function menu(path, options, value, onchange, description, label = sentence(path)) {
  const id = Array.isArray(path) ? JSON.stringify(path).replaceAll(" ", "%20") : path;
  const select = element("select", { id, onchange: () => onchange(select.value) }, options);
  // A file may name something that is not on the list.
  if (![...select.options].some((each) => each.value === value)) select.append(option(value));
  select.value = value;
  const line = element("div", { class: "line" }, element("label", { for: id }, label), select);
  return element("div", { class: "field menu", "data-path": JSON.stringify([path].flat()) }, line, hint(description));
}

/** A menu of things to add or do. The arrow keys only look through it, until Enter chooses. */
export function picker(id, invitation, options, onchoose) {
  let browsing = false;
  const choose = () => select.value && onchoose(select.value);
  const listeners = {
    onkeydown: ({ key }) => (key === "Enter" ? ((browsing = false), choose()) : (browsing = true)),
    onkeyup: () => (browsing = false),
    onpointerdown: () => (browsing = false),
    onchange: () => browsing || choose(),
  };
  const attributes = { id, class: "picker", "aria-label": invitation, ...listeners };
  const select = element("select", attributes, option("", `${invitation}…`), options);
  return options.length > 0 && select;
}

const unfolded = new Map();

/** A `details` element that stays open or shut when the form is rebuilt. */
export function fold(key, title, children, { open = false, ...attributes } = {}) {
  return element(
    "details",
    { class: "more", open: unfolded.get(key) ?? open, "data-fold": key, ...attributes },
    element("summary", { id: `fold:${key}` }, title),
    children,
  );
}

export const unfold = (key) => unfolded.set(key, true);

export function shut(key) {
  const details = find(`[data-fold="${key}"]`);
  if (details) details.open = false;
}

/** Replace a holder's content, keeping the keyboard's place and whatever was unfolded. */
export function rebuild(holder, build) {
  const focused = holder.contains(document.activeElement) ? document.activeElement : null;
  const around = [];
  for (let node = focused; node && node !== holder; node = node.parentElement) around.push(node.dataset.path);
  for (const each of holder.querySelectorAll("[data-fold]")) unfolded.set(each.dataset.fold, each.open);
  holder.replaceChildren(...build().flat().filter(Boolean));
  if (!focused) return;
  // If the control is gone, the nearest thing that held it takes the focus.
  const holders = around.filter(Boolean).map((path) => holder.querySelector(`[data-path="${CSS.escape(path)}"]`));
  const nearest = holders.find(Boolean) ?? holder;
  (document.getElementById(focused.id) ?? nearest.querySelector("summary, button:not([hidden]), input"))?.focus();
}
