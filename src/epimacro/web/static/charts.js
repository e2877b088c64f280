// Drawing one of the report's charts. One whose data alone changed is updated in place, which is much quicker.

const MARGIN = 100;

// The width below which the report's stylesheet has one column.
const narrow = matchMedia("(max-width: 700px)");

// Vega warns that a layer is empty, as the one that waits for the pointer is meant to be.
const OPTIONS = { renderer: "svg", actions: false, logLevel: 1 };

const withoutData = (spec) => JSON.stringify({ ...spec, datasets: null });

/** The same picture for less work: a line's tooltips, a hidden dot for each day, wait until the pointer arrives. */
function lightened(spec) {
  const layers = (spec.spec ?? spec).layer ?? [];
  const hover = layers.find((layer) => layer.params?.some((each) => each.select?.nearest));
  if (!hover) return spec;
  for (const layer of layers.filter((each) => each.mark.type === "line")) {
    delete layer.encoding.tooltip;
    layer.mark.aria = false;
  }
  hover.transform = [...(hover.transform ?? []), { filter: "pointed" }];
  return { ...spec, params: [...(spec.params ?? []), { name: "pointed", value: false }] };
}

export class Chart {
  #shape = null;
  #embedded = null;
  #lightened = false;
  #wanted = null;
  #drawing = Promise.resolve();

  /** `onDrawn(view, spec, holder)` is called with each new Vega view. */
  constructor(onDrawn) {
    this.holder = document.createElement("div");
    this.holder.className = "chart";
    this.onDrawn = onDrawn;
    this.holder.addEventListener("pointerenter", () => this.#then(() => this.#point(true)?.runAsync()));
  }

  /** Neither folded away nor in another tab. */
  get shown() {
    return !this.holder.closest("details:not([open]), [hidden]");
  }

  get inView() {
    if (!this.shown) return false;
    const { top, bottom } = this.holder.getBoundingClientRect();
    return bottom > -MARGIN && top < innerHeight + MARGIN;
  }

  /** The picture is of earlier results, until the next one is drawn. */
  outdate() {
    this.#wanted = null;
    this.holder.classList.add("outdated");
  }

  draw(spec) {
    this.#wanted = spec;
    return this.#then(async () => {
      if (spec === this.#wanted) await this.#render(spec);
      if (spec === this.#wanted) this.holder.classList.remove("outdated");
    });
  }

  discard() {
    this.outdate();
    this.#then(() => this.#embedded?.finalize());
  }

  #then(step) {
    return (this.#drawing = this.#drawing.then(step).catch(reportError));
  }

  #point(pointed) {
    return this.#lightened ? this.#embedded.view.signal("pointed", pointed) : null;
  }

  async #render(whole) {
    const stacked = narrow.matches && "facet" in whole;
    const spec = stacked ? { ...whole, columns: 1 } : whole;
    this.holder.classList.toggle("stacked", stacked);
    const shape = withoutData(spec);
    if (shape === this.#shape) {
      const { view } = this.#embedded;
      this.#point(this.holder.matches(":hover"));
      for (const [name, rows] of Object.entries(spec.datasets)) view.data(name, rows);
      await view.resize().runAsync();
      return;
    }
    this.#embedded?.finalize();
    this.holder.style.minHeight = `${this.holder.offsetHeight}px`;
    const light = lightened(spec);
    this.#embedded = await vegaEmbed(this.holder, light, OPTIONS);
    this.holder.style.minHeight = "";
    [this.#shape, this.#lightened] = [shape, light !== spec];
    if (this.holder.matches(":hover")) await this.#point(true)?.runAsync();
    this.onDrawn?.(this.#embedded.view, spec, this.holder);
  }
}
