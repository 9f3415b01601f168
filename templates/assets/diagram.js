// Unfolds the boxes of a component's diagram. Each leaf has a line of its own, so to unfold is to insert lines.
// The sizes are those of `src/docs/reference/diagram.rs`.
"use strict";

/**
 * @typedef {object} Line
 * @property {number} y Its middle, as it is drawn now.
 * @property {Set<Fold>} within The folds that must be open for it to show.
 * @typedef {{isOpen: boolean, isDrawn: boolean}} Fold
 * @typedef {{element: SVGElement, line: Line, y: number, end: number}} Box With the middle that it was drawn for.
 * @typedef {{x: number, from: Line, offset: number, to: Line}} Wire Down from one line, and across into another.
 */

var xsdpackDiagram = (() => {
  const LINE = 28;
  const GAP = 18;
  const PADDING = 8;
  const KNOB = 8;
  /** @type {Record<string, string>} */
  const CLASSES = { any: "aside", folder: "aside", all: "sequence" };

  /**
   * @param {string} tag
   * @param {Record<string, string | number>} attributes
   * @param {...(Node | string)} children
   */
  const svg = (tag, attributes, ...children) => {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes))
      element.setAttribute(name, String(value));
    element.append(...children);
    return element;
  };

  const textWidth = (/** @type {string} */ text) =>
    Math.ceil([...text].reduce((sum, c) => sum + (c >= "\u2e80" ? 13 : 7.9), 0));

  class Diagram {
    /**
     * Reads the boxes and wires of the picture as it was built.
     * @param {SVGSVGElement} picture
     */
    constructor(picture) {
      this.picture = picture;
      this.path = /** @type {SVGPathElement} */ (picture.querySelector("path"));
      const length = Number(picture.getAttribute("height")) / LINE;
      /** @type {Line[]} */
      this.lines = Array.from({ length }, (_, index) => ({
        y: index * LINE + LINE / 2,
        within: new Set(),
      }));
      const lineAt = (/** @type {number} */ y) => this.lines[Math.floor(y / LINE)];

      /** @type {Wire[]} */
      this.wires = [...(this.path.getAttribute("d") ?? "").matchAll(/M(\d+) (\d+)V(\d+)/g)].map(
        (match) => {
          const [x, from, to] = match.slice(1).map(Number);
          return { x, from: lineAt(from), offset: from - lineAt(from).y, to: lineAt(to) };
        },
      );

      /** @type {Box[]} */
      this.boxes = [];
      for (const rect of picture.querySelectorAll("rect")) {
        const [x, y, width] = ["x", "y", "width"].map((name) => Number(rect.getAttribute(name)));
        const element = /** @type {SVGElement} */ (rect.parentNode);
        const box = { element, line: lineAt(y), y: lineAt(y).y, end: x + width };
        this.boxes.push(box);

        const name = element.querySelector("text")?.firstChild?.textContent ?? "";
        if (element.dataset.type)
          this.#addKnob(box, x, xsdpackPaths.Place.fromDataset(element.dataset, name));
      }
      this.#layOut();
    }

    /**
     * The button after a box, which starts at `x`.
     * @param {Box} box
     * @param {number} x
     * @param {Place} place
     */
    #addKnob(box, x, place) {
      const centre = box.end + KNOB + 4;
      const about = {
        class: "knob",
        role: "button",
        tabindex: 0,
        "aria-label": `Content of ${place.label}`,
        "aria-expanded": "false",
      };
      const circle = svg("circle", { cx: centre, cy: box.y, r: KNOB });
      const signs = [
        svg("path", { d: `M${centre - 4} ${box.y}h8` }),
        svg("path", { class: "upright", d: `M${centre} ${box.y - 4}v8` }),
      ];
      const knob = svg("g", about, circle, ...signs);
      /** @type {Fold} */
      const fold = { isOpen: false, isDrawn: false };

      const flip = async () => {
        const children = await place.children();
        if (!fold.isDrawn) await this.#unfold(fold, box.line, x, children, knob);
        fold.isOpen = !fold.isOpen;
        knob.setAttribute("aria-expanded", String(fold.isOpen));
        this.#layOut();
      };
      const toggle = () => xsdpack.attempt(this.picture, flip);
      knob.addEventListener("click", toggle);
      knob.addEventListener("keydown", (event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        toggle();
      });

      box.element.after(knob);
      this.boxes.push({ ...box, element: knob, end: centre + KNOB });
    }

    /**
     * Inserts a line for each of `places` below `line`. A compositor's members follow at once.
     * @param {Fold} fold
     * @param {Line} line
     * @param {number} x Where the box of their parent starts.
     * @param {Place[]} places
     * @param {Element} knob What they follow, for the keyboard.
     */
    async #unfold(fold, line, x, places, knob) {
      fold.isDrawn = true;
      const within = new Set([...line.within, fold]);
      const group = svg("g", {});
      /** @type {Line[]} */
      const added = [];

      /** @type {(places: Place[], from: Line, x: number) => Promise<void>} */
      const add = async (places, from, x) => {
        let wireStart = { from, offset: 11 };
        for (const place of places) {
          const own = { y: 0, within };
          added.push(own);
          this.wires.push({ x: x + GAP, ...wireStart, to: own });
          wireStart = { from: own, offset: 0 };

          const start = x + GAP + GAP / 2;
          const box = this.#draw(place, own, start, group);
          if (place.item.members) await add(await place.children(), own, start);
          else if (place.unfolds) this.#addKnob(box, start, place);
        }
      };

      await add(places, line, x);
      knob.after(group);
      this.lines.splice(this.lines.indexOf(line) + 1, 0, ...added);
    }

    /**
     * @param {Place} place
     * @param {Line} line
     * @param {number} x
     * @param {Element} group
     * @returns {Box}
     */
    #draw(place, line, x, group) {
      const { item } = place;
      const text = item.members ? item.kind : place.label;
      const range =
        item.condition ?? (item.kind === "attribute" || place.range === "1" ? "" : place.range);
      const width = textWidth(text) + (range ? textWidth(range) + PADDING : 0) + 2 * PADDING;

      const kind = CLASSES[item.kind] ?? item.kind;
      const element = svg(
        item.href ? "a" : "g",
        { class: item.min === 0 ? `${kind} optional` : kind },
        svg("title", {}, item.summary ?? place.label),
        svg("rect", { x, y: -11, width, height: 22 }),
        svg("text", { x: x + PADDING, y: 4 }, text, svg("tspan", {}, range && ` ${range}`)),
      );
      if (item.href) element.setAttribute("href", xsdpack.inReference(item.href));

      const box = { element, line, y: 0, end: x + width };
      group.append(element);
      this.boxes.push(box);
      return box;
    }

    #layOut() {
      const shown = new Set(
        this.lines.filter((line) => [...line.within].every((fold) => fold.isOpen)),
      );
      for (const [index, line] of [...shown].entries()) line.y = index * LINE + LINE / 2;

      let width = 0;
      for (const { element, line, y, end } of this.boxes) {
        element.style.display = shown.has(line) ? "" : "none";
        element.setAttribute("transform", `translate(0 ${line.y - y})`);
        if (shown.has(line)) width = Math.max(width, end + 2);
      }

      const wires = this.wires.filter((wire) => shown.has(wire.to));
      this.path.setAttribute(
        "d",
        wires
          .map(({ x, from, offset, to }) => `M${x} ${from.y + offset}V${to.y}h${GAP / 2}`)
          .join(""),
      );

      const height = shown.size * LINE;
      const size = { width, height, viewBox: `0 0 ${width} ${height}` };
      for (const [name, value] of Object.entries(size))
        this.picture.setAttribute(name, String(value));
    }
  }

  return (/** @type {SVGSVGElement} */ picture) => new Diagram(picture);
})();
