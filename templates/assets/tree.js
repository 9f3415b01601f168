// A tree that unfolds in place: an explorer's, or the one below a row of a component's page.
// It follows the tree view pattern of the WAI-ARIA Authoring Practices, keys included.
"use strict";

/**
 * @typedef {object} View What a reader has made of a tree. A line is named by its position, as `0.3.1`.
 * @property {string[]} open Parents come first.
 * @property {string[]} kept The lines that show although they are not required.
 * @property {string} [selected]
 */

var xsdpackTree = (() => {
  const { all, attempt, make, markup } = xsdpack;
  /** From this width on, an explorer's details stand beside its tree. */
  const isWide = matchMedia("(min-width: 60rem)");

  /** In milliseconds: long enough for new lines to be painted, and too short to read one. */
  const PAUSE = 150;

  /**
   * Loads the files that the next unfolding most likely needs. A failure shows once they are needed.
   * @param {Place[]} places
   */
  const loadAhead = (places) => {
    const MOST = 100;
    for (const { item, unfolds } of places.slice(0, MOST)) {
      const key = item.substitutes ?? item.type;
      if (unfolds && key !== undefined) xsdpack.record("tree", key).catch(() => {});
    }
  };

  /** @param {Place} place */
  const lineOf = (place) => {
    const { item } = place;
    const name = make(
      "span",
      { className: `name ${item.kind}` },
      ...xsdpack.breakable(place.label),
    );
    const line = make("div", { className: "line" }, make("span", { className: "twist" }), name);

    /** @type {(className: string, text?: string) => void} */
    const add = (className, text) => {
      if (text) line.append(" ", make("span", { className }, text));
    };
    /** @type {(className: string, word: string, title: string) => void} */
    const flag = (className, word, title) =>
      line.append(" ", make("mark", { className, title }, word));

    add("range", place.standsFor ? "" : place.range);
    add("kind", item.condition ?? item.valueType);
    if (item.badges) line.append(markup("span", item.badges, "badges"));
    if (item.needsType) flag("changed", "needs xsi:type", "Its own type is abstract");
    if (item.obstacle) flag("invalid", "cannot occur", item.obstacle);
    if (place.isRecursive) flag("", "recursive", "An element around it has the same type");
    add("summary", item.summary);
    return line;
  };

  class Tree {
    /** @type {WeakMap<Element, Place>} */
    #places = new WeakMap();
    /** @type {WeakMap<Place, {element: HTMLElement, position: string, draw: () => Promise<void>}>} */
    #lines = new WeakMap();
    /** @type {Map<string, Place>} */
    #byPosition = new Map();
    /** @type {Place | undefined} */
    selected;
    /** @type {(place: Place) => void} Called when the reader has chosen a line. */
    onChoose = () => {};
    /** @type {() => void} Called when the view has changed. */
    onChange = () => {};

    /**
     * @param {string} label
     * @param {HTMLElement} [pane] For an explorer's details. Without one they stand below their line.
     */
    constructor(label, pane) {
      this.pane = pane;
      this.details = make("div", { className: "details" });
      this.element = make("ul", { className: "tree", role: "tree", ariaLabel: label });

      this.element.addEventListener("click", (event) => this.#click(event));
      this.element.addEventListener("keydown", (event) => this.#press(event));
      this.element.addEventListener("pointerover", (event) => this.#prepare(this.#placeAt(event)));
      isWide.addEventListener("change", () => this.#placeDetails());
    }

    /** @param {Place[]} places The lines at the top. */
    async fill(places) {
      await this.#draw(places, this.element, "");
      this.element.querySelector("li")?.setAttribute("tabindex", "0");
    }

    /**
     * Compositors are drawn open, since they only group their lines.
     * @param {Place[]} places
     * @param {HTMLElement} list
     * @param {string} above The position of their parent, with a final dot.
     */
    async #draw(places, list, above) {
      const items = document.createDocumentFragment();
      for (const [index, place] of places.entries()) items.append(this.#item(place, above + index));

      const compositors = places.filter((place) => place.item.members);
      await Promise.all(compositors.map((place) => this.open(place)));
      list.append(items);
    }

    /**
     * @param {Place} place
     * @param {string} position
     */
    #item(place, position) {
      const { kind, isAbstract } = place.item;
      const element = make("li", { role: "treeitem", tabIndex: -1, ariaSelected: "false" });
      element.append(lineOf(place));
      element.classList.toggle("optional", place.isOptional);
      element.classList.toggle("spare", place.isSpare);
      element.classList.toggle("alternatives", kind === "choice" || Boolean(isAbstract));
      if (place.unfolds) element.ariaExpanded = "false";

      const draw = xsdpack.once(async () => {
        const group = make("ul", { role: "group" });
        const children = await place.children();
        await this.#draw(children, group, `${position}.`);
        element.append(group);
        setTimeout(() => loadAhead(children), PAUSE);
      });

      this.#places.set(element, place);
      this.#lines.set(place, { element, position, draw });
      this.#byPosition.set(position, place);
      return element;
    }

    /** @param {Place} place */
    #drawn(place) {
      const line = this.#lines.get(place);
      if (!line) throw new Error(`${place.label} is not in the tree`);
      return line;
    }

    /** @param {Place} place */
    #itemOf(place) {
      return this.#drawn(place).element;
    }

    /** @param {Place} place */
    #headOf(place) {
      return /** @type {Element} */ (this.#itemOf(place).firstElementChild);
    }

    /** @param {string} selector */
    #placesBy(selector) {
      return all(this.element, selector).flatMap((item) => this.#places.get(item) ?? []);
    }

    /**
     * The line on which `event` happened; none for an event in the details or in a complaint.
     * @param {Event} event
     */
    #placeAt(event) {
      const nearest = /** @type {Element} */ (event.target).closest(".details, .error, li[role]");
      return nearest ? this.#places.get(nearest) : undefined;
    }

    /**
     * Loads what a line holds before it is asked for. A failure shows once it is.
     * @param {Place} [place]
     */
    #prepare(place) {
      if (place?.unfolds) place.children().catch(() => {});
    }

    /**
     * A failure is told below the line.
     * @param {Place} place
     */
    open(place) {
      return attempt(this.#headOf(place), () => this.#unfold(place));
    }

    /** @param {Place} place */
    async #unfold(place) {
      if (!place.unfolds) return;
      const { element, draw } = this.#drawn(place);

      element.ariaExpanded = "true";
      try {
        await draw();
      } catch (error) {
        element.ariaExpanded = "false";
        throw error;
      }
      this.onChange();
    }

    /** @param {Place} place */
    close(place) {
      if (place.unfolds) this.#itemOf(place).ariaExpanded = "false";
      this.onChange();
    }

    /** Folds every element below the top. */
    collapse() {
      for (const place of this.#placesBy("li li[aria-expanded=true]")) {
        if (!place.item.members) this.#itemOf(place).ariaExpanded = "false";
      }
      this.onChange();
    }

    /**
     * Unfolds the way to `place`, and selects it.
     * @param {Place} place
     */
    async reveal(place) {
      for (const step of place.way.slice(0, -1)) await this.#unfold(step);
      await this.open(place);
      this.keep(place);
      await this.select(place);
    }

    /**
     * Lets `place` and the way to it show, even where only what is required does.
     * @param {Place} place
     */
    keep(place) {
      for (const step of place.way) this.#lines.get(step)?.element.classList.add("kept");
    }

    keepNothing() {
      for (const item of all(this.element, ".kept")) item.classList.remove("kept");
    }

    /** @returns {View} */
    get view() {
      const positions = (/** @type {string} */ selector) =>
        this.#placesBy(selector).map((place) => this.#drawn(place).position);
      return {
        open: positions("li[aria-expanded=true]"),
        kept: positions(".kept"),
        selected: this.selected && this.#drawn(this.selected).position,
      };
    }

    /** @param {View} view */
    async restore({ open, kept, selected }) {
      const wanted = new Set(open);
      for (const place of this.#placesBy("li[aria-expanded=true]")) {
        if (!wanted.has(this.#drawn(place).position)) this.close(place);
      }
      for (const position of open) {
        const place = this.#byPosition.get(position);
        if (place) await this.#unfold(place);
      }

      this.keepNothing();
      for (const position of kept) {
        const place = this.#byPosition.get(position);
        if (place) this.keep(place);
      }
      const place = this.#byPosition.get(selected ?? "");
      if (place) await this.select(place);
      return place;
    }

    /** The selected line, or else the nearest above it that is not hidden. */
    get shownSelection() {
      return this.selected?.way.findLast((place) => this.#isShown(place));
    }

    /** @param {Place} place */
    #isShown(place) {
      return Boolean(this.#lines.get(place)?.element.offsetParent);
    }

    /**
     * Brings a line that is out of view, or at its edge, to the middle.
     * @param {Place} place
     */
    bringIntoView(place) {
      const { top } = this.#headOf(place).getBoundingClientRect();
      const isInView = top > innerHeight * 0.15 && top < innerHeight * 0.85;
      const block = isInView ? "nearest" : "center";
      this.#headOf(place).scrollIntoView({ block, inline: "nearest" });
    }

    /** @param {Place} place */
    focus(place) {
      this.#itemOf(place).focus({ preventScroll: true });
    }

    /** @param {Place} place */
    async select(place) {
      for (const other of all(this.element, "li[tabindex='0']")) {
        Object.assign(other, { tabIndex: -1, ariaSelected: "false" });
      }
      Object.assign(this.#itemOf(place), { tabIndex: 0, ariaSelected: "true" });
      this.selected = place;
      this.#prepare(place);
      this.onChange();

      const spot = make("div", {});
      const describe = async () => {
        const parts = await xsdpackDetails(place, Boolean(this.pane)).catch((error) => {
          if (this.selected === place) this.#showDetails([spot]);
          throw error;
        });
        if (this.selected === place) this.#showDetails(parts);
      };
      await attempt(spot, describe);
    }

    /** @param {Node[]} parts */
    #showDetails(parts) {
      this.details.replaceChildren(...parts);
      this.#placeDetails();
    }

    #placeDetails() {
      const place = this.selected;
      if (!place) return;

      if (this.pane && isWide.matches) {
        this.pane.append(this.details);
        this.pane.scrollTop = 0;
      } else if (place.isNamed ? place.parent : place.item.kind === "any") {
        const indent = this.#itemOf(place).offsetLeft - this.element.offsetLeft;
        this.#headOf(place).after(this.details);
        this.details.style.setProperty("--indent", `${indent}px`);
      } else {
        this.details.remove();
      }
    }

    /**
     * Details that stand below a line move the others, so the chosen line is brought back into view.
     * @param {Place} place
     */
    async #choose(place) {
      const show = () =>
        this.#headOf(place).scrollIntoView({ block: "nearest", inline: "nearest" });
      this.focus(place);
      show();

      this.onChoose(place);
      await this.select(place);
      if (document.activeElement === this.#itemOf(place)) show();
    }

    /**
     * The arrow only folds and unfolds. A line opens when it is chosen, and folds when it is chosen again.
     * @param {MouseEvent} event
     */
    #click(event) {
      const place = this.#placeAt(event);
      const target = /** @type {Element} */ (event.target);
      if (!place || !target.closest(".line")) return;

      const isOpen = this.#itemOf(place).ariaExpanded === "true";
      const isArrow = place.unfolds && target.matches(".twist");
      if (!isOpen) this.open(place);
      else if (isArrow || place === this.selected) this.close(place);

      const hidesSelection = this.selected !== this.shownSelection;
      if (!isArrow || hidesSelection || (this.pane && isWide.matches)) this.#choose(place);
    }

    /** @param {KeyboardEvent} event */
    #press(event) {
      const place = this.#placeAt(event);
      if (!place || event.ctrlKey || event.metaKey || event.altKey) return;

      const shown = this.#placesBy("[role=treeitem]").filter((one) => this.#isShown(one));
      const at = shown.indexOf(place);
      const isOpen = this.#itemOf(place).ariaExpanded === "true";
      const firstChild = shown[at + 1]?.parent === place ? shown[at + 1] : null;

      const go = (/** @type {Place | null | undefined} */ to) => {
        if (to && this.#lines.has(to)) this.#choose(to);
      };
      const toggle = () => {
        if (isOpen) this.close(place);
        else this.open(place);
        go(place);
      };

      /** @type {Record<string, () => unknown>} */
      const keys = {
        ArrowDown: () => go(shown[at + 1]),
        ArrowUp: () => go(shown[at - 1]),
        ArrowRight: () => (isOpen ? go(firstChild) : this.open(place)),
        ArrowLeft: () => (isOpen ? this.close(place) : go(place.parent)),
        Home: () => go(shown[0]),
        End: () => go(shown.at(-1)),
        Enter: toggle,
        " ": toggle,
      };

      if (event.key in keys) {
        keys[event.key]();
      } else if (/^[\p{L}@]$/u.test(event.key)) {
        const following = [...shown.slice(at + 1), ...shown.slice(0, at)];
        go(following.find((one) => one.label.toLowerCase().startsWith(event.key.toLowerCase())));
      } else {
        return;
      }
      event.preventDefault();
    }
  }

  /**
   * Adds the content of an element to its row.
   * @param {HTMLElement} row
   * @param {string} name
   */
  const inRow = async (row, name) => {
    const tree = new Tree(`Content of ${name}`);
    await tree.fill(await xsdpackPaths.Place.fromDataset(row.dataset, name).children());
    return row.appendChild(tree.element);
  };

  return { Tree, inRow };
})();
