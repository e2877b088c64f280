// Drawing the report's charts. Only those in view are drawn, and one whose data alone changed is updated in place.

const withoutData = (spec) => JSON.stringify({ ...spec, datasets: null });

const charts = new WeakMap();

const watcher = new IntersectionObserver(
  (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => charts.get(entry.target).draw()),
  { rootMargin: "150px 0px" },
);

export class Chart {
  #wanted = null;
  #drawn = null;
  #shape = null;
  #embedded = null;
  #drawing = Promise.resolve();

  /** `onDrawn(view, spec, holder)` is called with each new Vega view. */
  constructor(onDrawn) {
    this.holder = document.createElement("div");
    this.holder.className = "chart";
    this.onDrawn = onDrawn;
    charts.set(this.holder, this);
    watcher.observe(this.holder);
  }

  /** `text` is a Vega-Lite specification, which is not even parsed until it is needed. */
  want(text) {
    this.#wanted = text;
  }

  get inView() {
    const { top, bottom, width } = this.holder.getBoundingClientRect();
    return width > 0 && bottom > -150 && top < innerHeight + 150;
  }

  draw() {
    return (this.#drawing = this.#drawing.then(() => this.#catchUp()).catch(reportError));
  }

  discard() {
    watcher.unobserve(this.holder);
    this.#wanted = this.#drawn;
    this.#drawing.then(() => this.#embedded?.finalize());
  }

  async #catchUp() {
    if (this.#wanted === this.#drawn) return;
    const spec = JSON.parse((this.#drawn = this.#wanted));
    const shape = withoutData(spec);
    if (shape === this.#shape) {
      const { view } = this.#embedded;
      for (const [name, rows] of Object.entries(spec.datasets)) view.data(name, rows);
      await view.resize().runAsync();
      return;
    }
    this.#embedded?.finalize();
    this.holder.style.minHeight = `${this.holder.offsetHeight}px`;
    this.#embedded = await vegaEmbed(this.holder, spec, { renderer: "svg", actions: false });
    this.holder.style.minHeight = "";
    this.#shape = shape;
    this.onDrawn?.(this.#embedded.view, spec, this.holder);
  }
}
