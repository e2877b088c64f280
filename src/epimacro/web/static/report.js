// A report on the page. Each new one takes over the last one's charts and open tables, so that nothing jumps.
// The charts in view are drawn at once. The rest wait until they are scrolled to, or the user pauses.
// Those that are folded away wait until they are unfolded.

import { Chart } from "./charts.js";

const PAUSE_MS = 1000;

export class Report {
  #charts = new Map();
  #undrawn = new Set();
  #specs = async () => ({});
  #timer = null;

  constructor(holder, onDrawn) {
    Object.assign(this, { holder, onDrawn });
    for (const event of ["scroll", "resize"]) window.addEventListener(event, () => this.#draw(this.inView));
    holder.addEventListener("toggle", () => this.#draw(this.inView), { capture: true });
  }

  /** The names of the charts in view. */
  get inView() {
    return [...this.#charts].filter(([, chart]) => chart.inView).map(([name]) => name);
  }

  /**
   * `html` is the server's, which escapes all text. `charts` has some or all of its charts, and `fetchCharts(names)`
   * gets others. Resolves once those in view are drawn.
   */
  async show({ html, charts }, fetchCharts) {
    this.#place(html);
    this.#undrawn = new Set(this.#charts.keys());
    this.#specs = async (names) => {
      const missing = names.filter((name) => !(name in charts));
      return missing.length ? { ...charts, ...(await fetchCharts(missing)) } : charts;
    };
    this.resume();
    await this.#draw(this.inView);
  }

  /** Leave the charts that are out of view, since new results are on their way. */
  hold() {
    clearTimeout(this.#timer);
    this.#timer = null;
  }

  resume() {
    this.hold();
    const timer = (this.#timer = setTimeout(async () => {
      // One at a time, so that the page still answers.
      for (const name of [...this.#undrawn].filter((each) => this.#charts.get(each).shown)) {
        if (timer === this.#timer) await this.#draw([name]).then(() => new Promise((done) => setTimeout(done)));
      }
    }, PAUSE_MS));
  }

  async #draw(wanted) {
    const undrawn = this.#undrawn;
    const names = wanted.filter((name) => undrawn.delete(name));
    const specs = await this.#specs(names).catch(() => null);
    if (undrawn !== this.#undrawn) return;
    // If the server is busy or gone, the charts stay marked as out of date, and the next scroll tries again.
    if (!specs) return names.forEach((name) => undrawn.add(name));
    await Promise.all(names.map((name) => this.#charts.get(name).draw(specs[name])));
  }

  #place(html) {
    const template = document.createElement("template");
    template.innerHTML = html;
    const open = new Set([...this.holder.querySelectorAll("details[open]")].map((each) => each.dataset.name));
    // Two reports share the page, and ids must be unique.
    for (const each of template.content.querySelectorAll("[id]")) {
      each.dataset.name = each.id;
      each.removeAttribute("id");
      if (open.has(each.dataset.name)) each.open = true;
    }
    // On a phone the settings are below the results, and must stay under the finger as those grow or shrink.
    const settings = document.querySelector("#controls");
    const [scrolled, top] = [window.scrollY, settings.getBoundingClientRect().top];
    patch(this.holder, template.content);
    const earlier = this.#charts;
    this.#charts = new Map();
    for (const place of this.holder.querySelectorAll(".chart")) {
      const { name } = place.closest("figure").dataset;
      const chart = earlier.get(name) ?? new Chart(this.onDrawn);
      earlier.delete(name);
      this.#charts.set(name, chart);
      chart.outdate();
      if (place !== chart.holder) place.replaceWith(chart.holder);
    }
    for (const chart of earlier.values()) chart.discard();
    const editing = getComputedStyle(settings).position !== "fixed" && scrolled > 0 && top < innerHeight / 2;
    const moved = editing ? settings.getBoundingClientRect().top - top : scrolled - window.scrollY;
    if (moved) window.scrollBy(0, moved);
  }
}

/** Give `node` the content of `fresh`, touching only what differs: laying out every chart again is slow. */
function patch(node, fresh) {
  const [olds, news] = [[...node.childNodes], [...fresh.childNodes]];
  if (olds.length !== news.length) return node.replaceChildren(...news);
  olds.forEach((old, index) => {
    const next = news[index];
    if (old.isEqualNode(next) || [old, next].every((each) => each.classList?.contains("chart"))) return;
    if (old.nodeType === Node.ELEMENT_NODE && old.cloneNode().isEqualNode(next.cloneNode())) patch(old, next);
    else old.replaceWith(next);
  });
}
