// A document's tree, worked out from the records of its schema as far as a reader goes. It draws
// nothing. The records are those of `src/docs/reference/tree/records.rs`.
"use strict";

/**
 * @typedef {object} Unfolding The records from which an element is unfolded.
 * @property {number} type
 * @property {number} [substitutes]
 * @property {number} [variants]
 * @property {boolean} [isAbstract] Only a substitute or a variant can occur.
 */

/**
 * @typedef {object} Particle
 * @property {"element" | "attribute" | "any" | "sequence" | "choice" | "all" | "folder"} kind
 * @property {number} min
 * @property {number | null} max Null is unbounded.
 * @property {Item[]} [members] Of a compositor.
 * @property {string} [name]
 * @property {string} [prefix]
 * @property {string} [href] Within the reference.
 * @property {string} [valueType]
 * @property {string} [typeName] Of a variant.
 * @property {string} [xsiType] What `xsi:type` says for a variant.
 * @property {string} [condition] When a variant applies.
 * @property {string} [summary]
 * @property {string} [obstacle] Why it cannot occur.
 * @property {boolean} [needsType] Whether it needs `xsi:type`.
 * @property {boolean} [isLeaf]
 * @property {number[]} [notes]
 * @property {number[]} [rules]
 * @property {string} [about] Markup, as are `valueConstraint` and `badges`.
 * @property {string} [valueConstraint]
 * @property {string} [badges]
 */

/** @typedef {Particle & Partial<Unfolding>} Item */

/**
 * An outline as it is stored: an element by its place in a definition, a group by its key, or else
 * a wildcard or a compositor.
 * @typedef {[min: number, max: number | null, definition: number, place: number]
 *   | {kind: "group", min: number, max: number | null, key: number}
 *   | Omit<Particle, "members"> & {members?: StoredNode[]}} StoredNode
 */

/**
 * @typedef {object} Definition A type, a group or an attribute group.
 * @property {string} [link]
 * @property {number} [note]
 * @property {number} [inherits]
 * @property {StoredNode} [content]
 * @property {Item[]} [elements]
 * @property {boolean} [mixed]
 * @property {(Item | {kind: "group", key: number})[]} [attributes]
 * @property {string[]} [prohibited]
 * @property {string} [anyAttribute]
 * @property {string} [openContent]
 * @property {number} [text]
 * @property {string} [limits]
 * @property {[value: string, summary: string][]} [values]
 * @property {number} [valuesOf]
 * @property {number[]} [parts]
 * @property {boolean} [isList]
 */

/** @typedef {InstanceType<typeof xsdpackPaths.Place>} Place */

var xsdpackPaths = (() => {
  /** More optional attributes than these get a folder, so that the children stay in sight. */
  const FEW_ATTRIBUTES = 5;
  /** @type {Record<string, string>} */
  const LABELS = { sequence: "In this order", choice: "One of these", all: "In any order" };

  /** @type {(key: number) => Promise<Definition>} */
  const definition = (key) => xsdpack.record("tree", key);
  /** @type {(item: Item) => string} */
  const qualified = ({ prefix, name = "" }) => (prefix ? `${prefix}:${name}` : name);

  /** @type {(item: Item) => boolean} Whether no content at all satisfies it. */
  const isEmptiable = ({ kind, min, members }) => {
    if (min === 0) return true;
    if (!members) return false;
    return kind === "choice" ? members.some(isEmptiable) : members.every(isEmptiable);
  };

  /** @type {(item: Item) => boolean} The same, but a choice that must be made is never spare. */
  const isSpare = ({ kind, min, members }) =>
    min === 0 || (kind !== "choice" && (members?.every(isSpare) ?? false));

  /**
   * `node` with all that it names loaded.
   * @param {StoredNode} node
   * @returns {Promise<Item>}
   */
  const loadNode = async (node) => {
    if (Array.isArray(node)) {
      const [min, max, key, place] = node;
      return { ...(await definition(key)).elements?.[place], kind: "element", min, max };
    }
    if (node.kind === "group") {
      const { content } = await definition(node.key);
      const members = content ? [await loadNode(content)] : [];
      return { kind: "sequence", min: node.min, max: node.max, members };
    }
    return { ...node, members: node.members && (await Promise.all(node.members.map(loadNode))) };
  };

  /**
   * The attributes that a definition writes, with those of its attribute groups.
   * @param {Definition} definition
   * @param {Set<number>} seen A group may be reached in many ways.
   * @returns {Promise<Item[]>}
   */
  const ownAttributes = async ({ attributes = [] }, seen) => {
    const expanded = attributes.map(async (one) => {
      if (one.kind !== "group") return [one];
      if (seen.has(one.key)) return [];
      seen.add(one.key);
      return ownAttributes(await definition(one.key), seen);
    });
    return (await Promise.all(expanded)).flat();
  };

  /**
   * The attributes in effect, by qualified name.
   * @param {number} [key]
   * @returns {Promise<Map<string, Item>>}
   */
  const attributesOf = async (key) => {
    if (key === undefined) return new Map();
    const type = await definition(key);
    const [attributes, own] = await Promise.all([
      attributesOf(type.inherits),
      ownAttributes(type, new Set()),
    ]);

    for (const name of type.prohibited ?? []) attributes.delete(name);
    for (const attribute of own) attributes.set(qualified(attribute), attribute);
    return attributes;
  };

  /**
   * `wanted` if no other line has it, and else with the first free number, as in `line~2`.
   * @param {string} wanted
   * @param {Set<string>} taken
   */
  const claim = (wanted, taken) => {
    let step = wanted;
    for (let number = 2; taken.has(step); number++) step = `${wanted}~${number}`;
    taken.add(step);
    return step;
  };

  /** One line of a tree: an element, an attribute, a wildcard, a compositor, or a folder of lines. */
  class Place {
    /** @type {Place[]} The lines of a compositor, or of a folder of attributes. */
    #members = [];
    /** @type {Place | undefined} The folder of what may stand in its place. */
    #standInFolder;
    /** @type {Place | undefined} For that folder, its element. */
    #head;
    /** @type {Place | undefined} The element in whose place it stands. */
    standsFor;

    /** @type {() => Promise<Place[]>} The lines directly below it. */
    children = xsdpack.once(() => this.#findChildren());
    /** @type {() => Promise<Place[]>} The lines for an element's own attributes and children. */
    #content = xsdpack.once(() => this.#findContent());
    /** @type {() => Promise<Place[]>} An element with another type, and its substitutes. */
    standIns = xsdpack.once(() => this.#findStandIns());

    /**
     * @param {Item} item
     * @param {Place | null} parent The line above it in the tree.
     * @param {Place | null} parentElement The element that holds it in a document.
     */
    constructor(item, parent, parentElement) {
      this.item = item;
      this.parent = parent;
      this.parentElement = parentElement;
      /** What names it in an address. No other line of its parent element has the same. */
      this.step = item.kind === "attribute" ? `@${item.name}` : (item.name ?? "");
    }

    /**
     * The element whose row or box on a page has these `data-` attributes.
     * @param {DOMStringMap} data
     * @param {string} name
     */
    static fromDataset(data, name) {
      const keys = [data.type, data.substitutes, data.variants];
      const [type, substitutes, variants] = keys.map((key) => (key ? Number(key) : undefined));
      const isAbstract = "abstract" in data;
      return Place.root({ name: name.split(":").pop(), type, substitutes, variants, isAbstract });
    }

    /** @param {Partial<Item>} element */
    static root(element) {
      return new Place({ ...element, kind: "element", min: 1, max: 1 }, null, null);
    }

    /** Whether it is an element or an attribute, and so has a path of its own. */
    get isNamed() {
      return this.item.kind === "element" || this.item.kind === "attribute";
    }

    get unfolds() {
      return this.item.kind !== "any" && !this.item.isLeaf;
    }

    get isOptional() {
      return isEmptiable(this.item);
    }

    /** Whether a view of what is required leaves it out. */
    get isSpare() {
      return isSpare(this.item);
    }

    /**
     * The elements from the root down to this line, and the line itself if it is named.
     * @returns {Place[]}
     */
    get path() {
      return [...(this.parentElement?.path ?? []), ...(this.isNamed ? [this] : [])];
    }

    /**
     * The lines from the top of the tree down to this one.
     * @returns {Place[]}
     */
    get way() {
      return [...(this.parent?.way ?? []), this];
    }

    /**
     * Whether an element around it has the same type.
     * @returns {boolean}
     */
    get isRecursive() {
      const { kind, isAbstract, type } = this.item;
      if (kind !== "element" || !this.unfolds || isAbstract) return false;
      return this.parentElement?.path.some((above) => above.item.type === type) ?? false;
    }

    /** @returns {string} */
    get address() {
      return this.path.map((place) => `/${place.step}`).join("");
    }

    /** @returns {string} */
    get xpath() {
      const axis = (/** @type {Item} */ item) => (item.kind === "attribute" ? "/@" : "/");
      return this.path.map(({ item }) => axis(item) + qualified(item)).join("");
    }

    /** What its line is called. An element has its prefix only if that tells it from another. */
    get label() {
      const { item } = this;
      if (item.kind === "attribute") return `@${qualified(item)}`;
      if (item.kind === "element" && /^[^(]*:/.test(this.step)) return qualified(item);
      return item.name ?? LABELS[item.kind] ?? "Any element";
    }

    /** How often it occurs, such as `0..∞`. */
    get range() {
      const { kind, min, max } = this.item;
      if (kind === "folder" || (!this.isNamed && min === 1 && max === 1)) return "";
      return min === max ? String(min) : `${min}..${max ?? "∞"}`;
    }

    get #hasStandIns() {
      return this.item.substitutes !== undefined || this.item.variants !== undefined;
    }

    /** @returns {Promise<Place[]>} */
    async #findChildren() {
      if (this.item.kind !== "element") return this.#head?.standIns() ?? this.#members;
      if (!this.#hasStandIns) return this.#content();
      if (this.item.isAbstract) return this.standIns();
      return [...(await this.#content()), this.#folderOfStandIns()];
    }

    /** @returns {Place} */
    #folderOfStandIns() {
      const name = this.item.variants === undefined ? "Or a substitute" : "Or with another type";
      this.#standInFolder ??= new Place(
        { kind: "folder", name, min: 0, max: 1 },
        this,
        this.parentElement,
      );
      this.#standInFolder.#head = this;
      return this.#standInFolder;
    }

    /** @returns {Promise<Place[]>} */
    async #findContent() {
      const key = /** @type {number} */ (this.item.type);
      const type = await definition(key);
      const [content, attributes] = await Promise.all([
        type.content && loadNode(type.content),
        attributesOf(key),
      ]);

      const isPlain = content?.kind === "sequence" && content.min === 1 && content.max === 1;
      const items = isPlain ? [...(content.members ?? [])] : content ? [content] : [];
      if (type.openContent) items.push({ kind: "any", about: type.openContent, min: 0, max: null });

      const required = [...attributes.values()].filter((one) => one.min > 0);
      const optional = [...attributes.values()].filter((one) => one.min === 0);
      if (type.anyAttribute) {
        const about = type.anyAttribute;
        optional.push({ kind: "any", name: "Any attribute", about, min: 0, max: null });
      }

      /** @type {Set<string>} */
      const taken = new Set();
      const lines = (/** @type {Item[]} */ listed, /** @type {Place} */ parent = this) =>
        listed.map((item) => this.#line(item, parent, taken));

      const first = lines(required);
      if (optional.length <= FEW_ATTRIBUTES || !items.length) {
        return [...first, ...lines(optional), ...lines(items)];
      }
      const name = `${optional.length} optional attributes`;
      const folder = new Place({ kind: "folder", name, min: 0, max: 1 }, this, this);
      folder.#members = lines(optional, folder);
      return [...first, folder, ...lines(items)];
    }

    /**
     * The line for a part of this element's content.
     * @param {Item} item
     * @param {Place} parent
     * @param {Set<string>} taken
     * @returns {Place}
     */
    #line(item, parent, taken) {
      const place = new Place(item, parent, this);
      if (place.isNamed) place.step = claim(place.step, taken);
      place.#members = (item.members ?? []).map((member) => this.#line(member, place, taken));
      return place;
    }

    /** @returns {Promise<Place[]>} */
    async #findStandIns() {
      if (!this.#hasStandIns) return [];
      return (await Promise.all([this.#variants(), this.#substitutes()])).flat();
    }

    /** @returns {Promise<Place[]>} */
    async #variants() {
      if (this.item.variants === undefined) return [];
      /** @type {Partial<Item>[]} */
      const variants = await xsdpack.record("tree", this.item.variants);
      const names = variants.map((variant) => variant.typeName);

      const settled = { variants: undefined, isAbstract: false, needsType: false, badges: "" };
      return variants.map((variant, index) => {
        const { typeName, xsiType } = variant;
        const isShared = names.indexOf(typeName) !== names.lastIndexOf(typeName);
        const name = xsiType ? (isShared ? xsiType : typeName) : index + 1;
        return this.#standIn({ ...this.item, ...variant, ...settled }, `${this.step}(${name})`);
      });
    }

    /** @returns {Promise<Place[]>} */
    async #substitutes() {
      if (this.item.substitutes === undefined) return [];
      /** @type {number[]} */
      const keys = await xsdpack.record("tree", this.item.substitutes);
      /** @type {Item[]} */
      const items = await Promise.all(keys.map((key) => xsdpack.record("tree", key)));

      // The children of its parent element have their steps first, and then the substitutes in their order.
      const siblings = (await this.parentElement?.named()) ?? [this];
      const earlier = siblings.slice(0, siblings.indexOf(this)).map((one) => one.standIns());
      const others = [...siblings, ...(await Promise.all(earlier)).flat()];
      const taken = new Set(others.map((one) => one.step));

      /** @type {Map<string | undefined, Set<string>>} */
      const spellings = new Map();
      const elements = others.map((one) => one.item).filter((one) => one.kind === "element");
      for (const one of [...elements, ...items]) {
        spellings.set(one.name, (spellings.get(one.name) ?? new Set()).add(qualified(one)));
      }

      return items.map((item) => {
        const isAlone = spellings.get(item.name)?.size === 1;
        return this.#standIn(item, claim(isAlone ? (item.name ?? "") : qualified(item), taken));
      });
    }

    /**
     * @param {Item} item
     * @param {string} step
     * @returns {Place}
     */
    #standIn(item, step) {
      const parent = this.item.isAbstract ? this : this.#folderOfStandIns();
      // The list of substitutes is complete, so no member offers its own again.
      /** @type {Item} */
      const alone = { ...item, kind: "element", min: 1, max: 1, substitutes: undefined };
      return Object.assign(new Place(alone, parent, this.parentElement), { step, standsFor: this });
    }

    /**
     * The attributes and children that an element declares, however compositors group them.
     * @returns {Promise<Place[]>}
     */
    async named() {
      if (this.item.kind !== "element" || !this.unfolds || this.item.isAbstract) return [];

      /** @type {(place: Place) => Place[]} */
      const leaves = (place) => (place.isNamed ? [place] : place.#members.flatMap(leaves));
      return (await this.#content()).flatMap(leaves);
    }

    /**
     * As `named`, and then whatever may stand in for them.
     * @returns {Promise<Place[]>}
     */
    async allowed() {
      const named = await this.named();
      return [...named, ...(await Promise.all(named.map((one) => one.standIns()))).flat()];
    }

    /**
     * The line at `address` below this root, or else the last that it leads to.
     * @param {string} address
     * @returns {Promise<{place: Place, isFound: boolean}>}
     */
    async follow(address) {
      const [first = this.step, ...steps] = address.split("/").filter(Boolean);
      const all = async () => [this, ...(await this.standIns())];
      const start = await Place.#choose(first, [this], all);

      let place = start ?? this;
      for (const step of steps) {
        const next = await place.#child(step);
        if (!next) return { place, isFound: false };
        place = next;
      }
      return { place, isFound: start !== undefined };
    }

    /**
     * The child at `step`: its own, or else that of the first stand-in that has one.
     * @param {string} step
     * @returns {Promise<Place | undefined>}
     */
    async #child(step) {
      const own = await Place.#choose(step, await this.named(), () => this.allowed());
      if (own || (!this.item.isAbstract && this.item.variants === undefined)) return own;

      for (const standIn of await this.standIns()) {
        const found = await standIn.#child(step);
        if (found) return found;
      }
      return undefined;
    }

    /**
     * The line that `step` means. A person may write a prefix that it does not need, or leave one out.
     * @param {string} step
     * @param {Place[]} likely
     * @param {() => Promise<Place[]>} loadAll Only if none of the `likely` is meant.
     * @returns {Promise<Place | undefined>}
     */
    static async #choose(step, likely, loadAll) {
      const [name, variant] = step.split(/[()]/);
      const isMeant = (/** @type {Place} */ one) => one.step === name;
      const mark = (/** @type {Place} */ one) => (one.item.kind === "attribute" ? "@" : "");

      let found = likely.find(isMeant);
      if (!found) {
        const all = await loadAll();
        found =
          all.find(isMeant) ??
          all.find((one) => mark(one) + qualified(one.item) === name) ??
          all.find((one) => mark(one) + one.item.name === name);
      }
      if (!found || variant === undefined) return found;

      const wanted = `${found.step}(${variant})`;
      const standIns = await found.standIns();
      return (
        standIns.find((one) => one.step === wanted) ??
        standIns.find(({ item }) => item.xsiType === variant || item.typeName === variant)
      );
    }
  }

  return { Place };
})();
