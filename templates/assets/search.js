// Search as you type, over names, paths, enumeration values and documentation. `search-index.js` starts it.
"use strict";

/**
 * @typedef {[name: string, kind: string, fragment: string, text: string, content: Unfolding | null]} Part
 * @typedef {[name: string, kind: string, uri: string, prefix: string | null, text: string, parts: Part[],
 *   content: Unfolding | null, explorer: string | null]} Page
 * @typedef {object} Found
 * @property {string} name
 * @property {string} kind
 * @property {string} href Within the reference.
 * @property {string} context The prefix of a global item, or the global item around a local one.
 * @property {string} text
 * @property {boolean} isLocal
 * @property {Unfolding | null} [content] What an element holds.
 * @property {string | null} [explorer] A root's, within the reference.
 * @property {string} lowerName
 * @property {string} lowerText With the context, so that a query can name both.
 */

/** @param {Page[]} pages */
xsdpack.indexed = (pages) => {
  const SHOWN = 50;
  const EXCERPT = 160;
  const KINDS = ["element", "attribute", "value", "complex type", "simple type"];
  const { make } = xsdpack;
  const box = /** @type {HTMLElement} */ (document.querySelector(".search"));
  const input = /** @type {HTMLInputElement} */ (box.querySelector("input"));
  const list = make("div", { id: "search-results", className: "results", role: "listbox", hidden: true });
  let selected = 0;

  /** Lower case without accents. @param {string} text */
  const fold = (text) => (/[^\0-\x7f]/.test(text) ? text.normalize("NFD").replace(/[\u0300-\u036f]/g, "") : text).toLowerCase();

  /** @type {Found[]} */
  const items = [];
  /** @param {Omit<Found, "lowerName" | "lowerText">} item */
  const add = (item) => items.push(Object.assign(item, { lowerName: fold(item.name), lowerText: fold(`${item.context} ${item.text}`) }));
  for (const [name, kind, uri, prefix, text, parts, content, explorer] of pages) {
    add({ name, kind, href: uri, context: prefix ?? "", text, isLocal: false, content, explorer });
    for (const [part, kind, fragment, text, content] of parts) {
      add({ name: part, kind, href: uri + fragment, context: name, text, isLocal: true, content, explorer: null });
    }
  }

  /**
   * Lower is better: the name itself, its start, a part of it, and then the documentation. -1 is no match.
   * @param {Found} item
   * @param {string[]} words
   * @param {string[]} spellings The words as one name.
   */
  const closeness = ({ lowerName, lowerText }, words, spellings) => {
    if (spellings.includes(lowerName)) return 0;
    if (spellings.some((name) => lowerName.startsWith(name))) return 1;
    const inName = words.filter((word) => lowerName.includes(word)).length;
    if (inName === words.length) return 2;
    if (!words.every((word) => lowerName.includes(word) || lowerText.includes(word))) return -1;
    return words.includes(lowerName) ? 3 : inName ? 4 : 5;
  };

  /** @param {string} query @param {string[]} words @returns {Found[]} */
  const find = (query, words) => {
    const spellings = [fold(query), ...["", "-", "_"].map((joint) => words.join(joint))];
    const found = [];
    for (const item of items) {
      const match = closeness(item, words, spellings);
      if (match < 0) continue;
      const kind = KINDS.indexOf(item.kind) + 1 || KINDS.length + 1;
      const nearness = match === 0 ? Number(item.name !== query) : Math.min(item.name.length, 99);
      found.push({ item, rank: match * 1e6 + nearness * 100 + kind * 200 + Number(item.isLocal) * 150 });
    }
    return found.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
  };

  /**
   * The places that a query such as `Invoice/TaxTotal` leads to. Its last step may be a part of a name.
   * Prefixes and predicates are passed over, so that an XPath can be pasted.
   * @param {string} query
   * @returns {Promise<Found[]>}
   */
  const findPaths = async (query) => {
    const STARTS = 8;
    const bare = (/** @type {string} */ step) => fold(step.trim()).replace(/^(@?).*:/, "$1");
    const [first, ...steps] = query.replace(/\[[^\]]*\]/g, "").replace(/^\/+/, "").split("/").map(bare);
    const last = steps.pop();
    if (last === undefined) return [];

    const nameOf = (/** @type {Place} */ place) => bare(place.label);
    const nearness = (/** @type {Place} */ place) => Number(nameOf(place) !== last) + Number(!nameOf(place).startsWith(last));

    /** @param {Found} start @returns {Promise<Found[]>} */
    const from = async (start) => {
      let places = [xsdpack.Place.root({ name: start.name, ...start.content })];
      const below = async () => (await Promise.all(places.slice(0, STARTS).map((place) => place.allowed()))).flat();
      for (const step of steps) places = (await below()).filter((place) => nameOf(place) === step);

      const ends = (await below()).filter((place) => nameOf(place).includes(last) && (start.explorer || place.item.href));
      return ends.sort((a, b) => nearness(a) - nearness(b)).map((place) => ({
        name: place.address.slice(1),
        kind: place.item.kind,
        href: start.explorer ? `${start.explorer}#${place.address}` : place.item.href,
        context: start.isLocal ? start.context : "",
        text: place.item.summary ?? "",
        isLocal: true,
        lowerName: fold(query),
        lowerText: "",
      }));
    };

    const starts = items.filter((item) => item.content && item.lowerName === first);
    starts.sort((a, b) => Number(!a.explorer) - Number(!b.explorer));
    return (await Promise.all(starts.slice(0, STARTS).map(from))).flat();
  };

  /** The part of the documentation that matched, or else its start. @param {Found} item @param {string[]} words */
  const excerpt = ({ text, lowerName }, words) => {
    const word = words.find((word) => !lowerName.includes(word));
    const at = word ? fold(text).indexOf(word) : 0;
    const start = at > EXCERPT / 3 ? text.lastIndexOf(" ", at - 20) + 1 : 0;
    return (start ? "…" : "") + text.slice(start, start + EXCERPT);
  };

  /** @param {Found} item @param {number} index @param {string[]} words */
  const row = (item, index, words) => {
    const href = new URL(`../reference/${item.href}`, xsdpack.assets).href;
    const name = make("b", { className: item.kind.endsWith(" type") ? "type" : item.kind.replace(" ", "-") }, item.name);
    const where = make("small", {}, item.context ? ` ${item.kind} in ${item.context}` : ` ${item.kind}`);
    return make("a", { href, id: `search-result-${index}`, role: "option", tabIndex: -1 }, name, where, make("span", {}, excerpt(item, words)));
  };

  /** @param {number} index */
  const select = (index) => {
    const rows = list.querySelectorAll("a");
    if (!rows.length) return input.removeAttribute("aria-activedescendant");
    selected = (index + rows.length) % rows.length;
    rows.forEach((row, at) => (row.ariaSelected = String(at === selected)));
    input.setAttribute("aria-activedescendant", rows[selected].id);
    rows[selected].scrollIntoView({ block: "nearest" });
  };

  /** @param {boolean} isOpen */
  const show = (isOpen) => {
    list.hidden = !isOpen;
    input.ariaExpanded = String(isOpen);
  };

  const update = async () => {
    const query = input.value.trim();
    const words = fold(query).split(/[\s<>@/:]+/).filter(Boolean);
    show(query !== "");
    if (!query) return;

    const paths = query.includes("/") ? await findPaths(query) : [];
    if (input.value.trim() !== query) return;
    const found = paths.length ? paths : find(query, words.length ? words : [query]);
    list.replaceChildren(...found.slice(0, SHOWN).map((item, index) => row(item, index, words)));
    const rest = found.length - SHOWN;
    if (!found.length || rest > 0) list.append(make("p", { role: "status" }, found.length ? `${rest} more; type on to narrow them down` : "Nothing found"));
    select(0);
  };

  /** @type {Record<string, () => void>} */
  const keys = {
    ArrowDown: () => select(selected + 1),
    ArrowUp: () => select(selected - 1),
    Enter: () => void (list.hidden || list.querySelectorAll("a")[selected]?.click()),
    Escape: () => input.blur(),
  };

  input.role = "combobox";
  input.setAttribute("aria-controls", list.id);
  input.addEventListener("input", update);
  input.addEventListener("focus", update);
  input.addEventListener("blur", () => show(false));
  input.addEventListener("keydown", (event) => {
    if (!(event.key in keys) || event.isComposing) return;
    event.preventDefault();
    keys[event.key]();
  });
  // Pressing on a result must not take the focus, which would close the list before the click lands.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", () => input.blur());
  box.append(list);
  if (document.activeElement === input) update();
};
