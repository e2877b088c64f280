// A report on the page. Each new one takes over the last one's charts and open tables, so that nothing jumps.

import { Chart } from "./charts.js";

export class Report {
  #charts = new Map();

  constructor(holder, onDrawn) {
    Object.assign(this, { holder, onDrawn });
  }

  /** `html` is the server's, which escapes all text. Resolves once the charts in view are drawn. */
  async show(html) {
    const template = document.createElement("template");
    template.innerHTML = html;
    const open = new Set([...this.holder.querySelectorAll("details[open]")].map((each) => each.dataset.name));
    // Two reports share the page, and ids must be unique.
    for (const each of template.content.querySelectorAll("[id]")) {
      each.dataset.name = each.id;
      each.removeAttribute("id");
      if (open.has(each.dataset.name)) each.open = true;
    }
    const scrolled = window.scrollY;
    const earlier = this.#charts;
    this.#charts = new Map();
    for (const place of template.content.querySelectorAll(".chart")) {
      const { name } = place.closest("figure").dataset;
      const chart = earlier.get(name) ?? new Chart(this.onDrawn);
      earlier.delete(name);
      this.#charts.set(name, chart);
      chart.want(place.textContent);
      place.replaceWith(chart.holder);
    }
    for (const chart of earlier.values()) chart.discard();
    this.holder.replaceChildren(template.content);
    if (window.scrollY !== scrolled) window.scrollTo(window.scrollX, scrolled);
    await Promise.all([...this.#charts.values()].filter((chart) => chart.inView).map((chart) => chart.draw()));
  }
}
