// A tree that unfolds in place: an explorer's, or the one below a row of a component's page.
// It follows the tree view pattern of the WAI-ARIA Authoring Practices, keys included.
"use strict";

{
  const { make, markup } = xsdpack;
  /** From this width on, an explorer's details stand beside its tree. */
  const isWide = matchMedia("(min-width: 60rem)");

  /** In milliseconds: long enough for new lines to be painted, and shorter than it takes to read one. */
  const PAUSE = 150;

  /** Loads the files that the next unfolding most likely needs. A failure shows once they are needed. @param {Place[]} places */
  const loadAhead = (places) => {
    const MOST = 100;
    for (const { item, unfolds } of places.slice(0, MOST)) {
      if (unfolds && item.type !== undefined) xsdpack.record("tree", item.substitutes ?? item.type).catch(() => {});
    }
  };

  class Tree {
    /** @type {WeakMap<Element, Place>} */
    #places = new WeakMap();
    /** @type {WeakMap<Place, HTMLElement>} */
    #items = new WeakMap();
    /** @type {WeakMap<Place, Promise<void>>} */
    #drawn = new WeakMap();
    /** @type {Place | undefined} */
    #selected;

    /**
     * @param {string} label
     * @param {HTMLElement} [pane] An explorer's place for the details. Without one they stand below their line.
     */
    constructor(label, pane) {
      this.pane = pane;
      this.details = make("div", { className: "details" });
      this.element = make("ul", { className: "tree", role: "tree", ariaLabel: label });
      /** Called when the reader has chosen a line. @type {(place: Place) => void} */
      this.onChoose = () => {};

      this.element.addEventListener("click", (event) => this.#click(event));
      this.element.addEventListener("keydown", (event) => this.#press(event));
      this.element.addEventListener("pointerover", (event) => this.#prepare(this.#placeAt(event)));
      isWide.addEventListener("change", () => this.#placeDetails());
    }

    /** @param {Place[]} places The lines at the top. */
    async fill(places) {
      await this.#draw(places, this.element);
      this.element.querySelector("li")?.setAttribute("tabindex", "0");
    }

    /** Compositors are drawn open, since they only group their lines. @param {Place[]} places @param {HTMLElement} list */
    async #draw(places, list) {
      const items = document.createDocumentFragment();
      for (const place of places) items.append(this.#item(place));
      await Promise.all(places.filter((place) => place.item.members).map((place) => this.open(place)));
      list.append(items);
    }

    /** @param {Place} place */
    #item(place) {
      const { item } = place;
      const line = make("div", { className: "line" });
      const add = (/** @type {string} */ className, /** @type {string | undefined} */ text) => {
        if (text) line.append(" ", make("span", { className }, text));
      };

      line.append(make("span", { className: "twist" }), make("span", { className: `name ${item.kind}` }, ...xsdpack.breakable(place.label)));
      add("range", place.standsFor ? "" : place.range);
      add("kind", item.condition ?? item.valueType);
      if (item.badges) line.append(markup("span", item.badges, "badges"));
      if (place.isRecursive) line.append(" ", make("mark", { title: "An element around it has the same type" }, "recursive"));
      add("summary", item.summary);

      const element = make("li", { role: "treeitem", tabIndex: -1, ariaSelected: "false" }, line);
      element.classList.toggle("optional", place.isOptional);
      element.classList.toggle("alternatives", item.kind === "choice" || Boolean(item.isAbstract));
      if (place.unfolds) element.ariaExpanded = "false";

      this.#places.set(element, place);
      this.#items.set(place, element);
      return element;
    }

    /** @param {Place} place */
    #itemOf(place) {
      return /** @type {HTMLElement} */ (this.#items.get(place));
    }

    /** The line on which `event` happened; none for an event in the details. @param {Event} event */
    #placeAt(event) {
      const target = /** @type {Element} */ (event.target);
      const item = target.closest("[role=treeitem]");
      return item && !this.details.contains(target) ? this.#places.get(item) : undefined;
    }

    /** Loads what a line holds before it is asked for. A failure shows once it is. @param {Place} [place] */
    #prepare(place) {
      if (place?.unfolds) place.children().catch(() => {});
    }

    /** @param {Place} place */
    async open(place) {
      if (!place.unfolds) return;
      const item = this.#itemOf(place);
      const drawChildren = async () => {
        const group = make("ul", { role: "group" });
        const children = await place.children();
        await this.#draw(children, group);
        item.append(group);
        setTimeout(() => loadAhead(children), PAUSE);
      };

      item.ariaExpanded = "true";
      try {
        if (!this.#drawn.has(place)) this.#drawn.set(place, drawChildren());
        await this.#drawn.get(place);
      } catch (error) {
        this.#drawn.delete(place);
        item.ariaExpanded = "false";
        xsdpack.complain(this.element, error);
      }
    }

    /** @param {Place} place */
    close(place) {
      if (place.unfolds) this.#itemOf(place).ariaExpanded = "false";
    }

    /** Folds every element below `root`. @param {Place} root */
    collapse(root) {
      for (const item of this.#itemOf(root).querySelectorAll("li[aria-expanded=true]")) {
        const place = this.#places.get(item);
        if (place && !place.item.members) this.close(place);
      }
    }

    /** Unfolds the way to `place`, and selects it. @param {Place} place */
    async reveal(place) {
      const way = [];
      for (let step = /** @type {Place | null} */ (place); step; step = step.parent) way.unshift(step);
      for (const step of way) await this.open(step);
      await this.select(place);
    }

    /** The selected line, or else the nearest above it that is not hidden. */
    get shownSelection() {
      let place = this.#selected;
      while (place?.parent && !this.isShown(place)) place = place.parent;
      return place;
    }

    /** @param {Place} place */
    isShown(place) {
      return this.#itemOf(place).offsetParent !== null;
    }

    /** @param {Place} place */
    isInView(place) {
      const { top } = this.#itemOf(place).getBoundingClientRect();
      return top > innerHeight * 0.15 && top < innerHeight * 0.85;
    }

    /** @param {Place} place @param {ScrollLogicalPosition} block */
    focus(place, block = "nearest") {
      const item = this.#itemOf(place);
      item.focus({ preventScroll: true });
      item.firstElementChild?.scrollIntoView({ block, inline: "nearest" });
    }

    /** @param {Place} place */
    async select(place) {
      for (const other of /** @type {NodeListOf<HTMLElement>} */ (this.element.querySelectorAll("li[tabindex='0']"))) {
        Object.assign(other, { tabIndex: -1, ariaSelected: "false" });
      }
      Object.assign(this.#itemOf(place), { tabIndex: 0, ariaSelected: "true" });
      this.#selected = place;
      this.#prepare(place);

      try {
        const parts = await xsdpack.details(place, Boolean(this.pane));
        if (this.#selected !== place) return;
        this.details.replaceChildren(...parts);
        this.#placeDetails();
      } catch (error) {
        xsdpack.complain(this.element, error);
      }
    }

    #placeDetails() {
      if (!this.#selected) return;
      if (this.pane && isWide.matches) {
        this.pane.append(this.details);
        this.pane.scrollTop = 0;
      } else if (this.#selected.isNamed ? this.#selected.parent : this.#selected.item.kind === "any") {
        const item = this.#itemOf(this.#selected);
        item.firstElementChild?.after(this.details);
        this.details.style.setProperty("--indent", `${item.offsetLeft - this.element.offsetLeft}px`);
      } else {
        this.details.remove();
      }
    }

    /** Details that stand below a line move the others, so the chosen line is brought back into view. @param {Place} place */
    async #choose(place) {
      this.focus(place);
      this.onChoose(place);
      await this.select(place);
      if (document.activeElement === this.#itemOf(place)) this.focus(place);
    }

    /** The arrow only folds and unfolds. A line opens when it is chosen, and folds when it is chosen again. @param {MouseEvent} event */
    #click(event) {
      const place = this.#placeAt(event);
      const target = /** @type {Element} */ (event.target);
      if (!place || !target.closest(".line")) return;

      const isOpen = this.#itemOf(place).ariaExpanded === "true";
      const isArrow = place.unfolds && target.matches(".twist");
      if (!isOpen) this.open(place);
      else if (isArrow || place === this.#selected) this.close(place);

      const hidesSelection = this.#selected !== this.shownSelection;
      if (!isArrow || hidesSelection || (this.pane && isWide.matches)) this.#choose(place);
    }

    /** @param {KeyboardEvent} event */
    #press(event) {
      const place = this.#placeAt(event);
      if (!place || event.ctrlKey || event.metaKey || event.altKey) return;

      const items = [.../** @type {NodeListOf<HTMLElement>} */ (this.element.querySelectorAll("[role=treeitem]"))];
      const shown = items.filter((item) => item.offsetParent).map((item) => /** @type {Place} */ (this.#places.get(item)));
      const at = shown.indexOf(place);
      const isOpen = this.#itemOf(place).ariaExpanded === "true";
      const go = (/** @type {Place | null | undefined} */ to) => to && this.#items.has(to) && this.#choose(to);
      const toggle = () => {
        if (isOpen) this.close(place);
        else this.open(place);
        go(place);
      };

      /** @type {Record<string, () => unknown>} */
      const keys = {
        ArrowDown: () => go(shown[at + 1]),
        ArrowUp: () => go(shown[at - 1]),
        ArrowRight: () => (isOpen ? shown[at + 1]?.parent === place && go(shown[at + 1]) : this.open(place)),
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

  /** The address in the page's URL. One that is not properly encoded leads to the root. */
  const wantedAddress = () => {
    try {
      return decodeURIComponent(location.hash.slice(1));
    } catch {
      return "/";
    }
  };

  xsdpack.tree = {
    /** Adds the content of an element to its row. @param {HTMLElement} row @param {string} name */
    async inRow(row, name) {
      const tree = new Tree(`Content of ${name}`);
      await tree.fill(await xsdpack.Place.fromDataset(row.dataset, name).children());
      return row.appendChild(tree.element);
    },

    /** Fills the frame of an explorer, and keeps it in step with the page's address. @param {HTMLElement} frame */
    async explore(frame) {
      const root = xsdpack.Place.root(await xsdpack.record("tree", Number(frame.dataset.root)));
      const pane = make("section", { className: "pane", ariaLabel: "Details", tabIndex: 0 });
      const tree = new Tree(`Content of ${root.label}`, pane);
      const status = make("span", { role: "status" });
      const filter = /** @type {HTMLInputElement} */ (make("input", { type: "checkbox" }));

      tree.onChoose = (place) => {
        status.textContent = "";
        history.replaceState(null, "", `#${place.address}`);
      };
      const keepSelectionShown = () => {
        const place = tree.shownSelection ?? root;
        tree.onChoose(place);
        tree.select(place);
      };
      const applyFilter = () => tree.element.classList.toggle("required-only", filter.checked);
      filter.onchange = () => {
        applyFilter();
        keepSelectionShown();
      };
      const collapse = make("button", { type: "button" }, "Fold all");
      collapse.onclick = () => {
        tree.collapse(root);
        keepSelectionShown();
      };

      const followAddress = async () => {
        const address = wantedAddress();
        const isPath = address.startsWith("/");
        const place = isPath ? await root.follow(address) : root;
        const isExact = !isPath || address.replace(/\/+$/, "") === place.address || address === "/";
        status.textContent = isExact ? "" : `This document has no ${address}. The nearest is shown.`;

        await tree.reveal(place);
        if (!tree.isShown(place)) {
          filter.checked = false;
          applyFilter();
        }
        if (isPath) tree.focus(place, tree.isInView(place) ? "nearest" : "center");
      };

      const tools = make("div", { className: "toolbar" }, make("label", {}, filter, " Only what is required"), collapse, status);
      await tree.fill([root]);
      frame.replaceChildren(make("div", { className: "outline" }, tools, tree.element), pane);
      addEventListener("hashchange", () => location.hash.startsWith("#/") && followAddress());
      await followAddress();
    },
  };
}
