// A document's tree, worked out from the records of its schema as far as a reader goes. It draws nothing.
// The records are those of `src/docs/reference/tree/records.rs`.
"use strict";

/**
 * @typedef {object} Unfolding The records from which an element is unfolded.
 * @property {number} type
 * @property {number} [substitutes]
 * @property {number} [variants]
 * @property {boolean} [isAbstract] Only a substitute or a variant can occur.
 *
 * @typedef {object} Particle
 * @property {"element" | "attribute" | "any" | "group" | "sequence" | "choice" | "all" | "folder"} kind
 * @property {number} min
 * @property {number | null} max Null is unbounded.
 * @property {Particle[]} [members] Of a compositor.
 * @property {number} [key] Of a group.
 * @property {string} [name]
 * @property {string} [prefix]
 * @property {string} [href] Within the reference.
 * @property {string} [valueType]
 * @property {string} [typeName] Of a variant.
 * @property {string} [summary]
 * @property {string} [condition] When a variant applies.
 * @property {boolean} [isLeaf]
 * @property {number[]} [notes]
 * @property {string} [about] Markup, as are `preset` and `badges`.
 * @property {string} [preset]
 * @property {string} [badges]
 *
 * @typedef {Particle & Partial<Unfolding>} Item
 */

{
  /** More optional attributes than these get a folder, so that the children are not pushed out of sight. */
  const FEW_ATTRIBUTES = 5;
  const LABELS = { sequence: "In this order", choice: "One of these", all: "In any order" };

  const record = (/** @type {number} */ key) => xsdpack.record("tree", key);
  const isOnce = (/** @type {Particle} */ { min, max }) => min === 1 && max === 1;
  const qualified = (/** @type {Particle} */ { prefix, name }) => (prefix ? `${prefix}:${name}` : (name ?? ""));

  /** Whether no content at all satisfies `item`. @param {Item} item @returns {boolean} */
  const isEmptiable = (item) => {
    if (item.min === 0) return true;
    if (!item.members) return false;
    return item.kind === "choice" ? item.members.some(isEmptiable) : item.members.every(isEmptiable);
  };

  /**
   * A compositor, with the nesting that changes nothing taken out, as the pages of components show it.
   * @param {Particle} compositor
   * @param {Particle[]} parts
   * @returns {Particle}
   */
  const compose = (compositor, parts) => {
    const dissolves = (/** @type {Particle} */ part) => part.kind === compositor.kind && isOnce(part);
    const members = parts.flatMap((part) => (dissolves(part) ? (part.members ?? []) : [part]));

    // To leave out a sequence of optional parts is no different from leaving out each.
    const isIdle = compositor.kind === "sequence" && compositor.max === 1 && members.every((one) => one.min === 0);
    const whole = { ...compositor, members, min: isIdle ? 1 : compositor.min };

    if (members.length === 1 && isOnce(whole)) return members[0];
    if (members.length === 1 && isOnce(members[0])) return { ...members[0], min: whole.min, max: whole.max };
    return whole;
  };

  /** `particle` with each group replaced by its content. @param {Particle} particle @returns {Promise<Particle>} */
  const resolve = async (particle) => {
    if (particle.key !== undefined) {
      const content = await resolve((await record(particle.key)).particle);
      return compose({ kind: "sequence", min: particle.min, max: particle.max }, [content]);
    }
    if (!particle.members) return particle;
    return compose(particle, await Promise.all(particle.members.map(resolve)));
  };

  /** The particles of a type and of the bases that it extends, the base's first. @param {number} [key] @returns {Promise<Particle[]>} */
  const inheritedParticles = async (key) => {
    if (key === undefined) return [];
    const type = await record(key);
    const [base, own] = await Promise.all([inheritedParticles(type.extends), type.particle && resolve(type.particle)]);
    return own ? [...base, own] : base;
  };

  /** @param {number} key @returns {Promise<Particle>} */
  const contentOf = async (key) => {
    const parts = await inheritedParticles(key);
    // XSD 1.1 makes one `all` of a base's and its extension's.
    const all = parts.findLast((part) => part.kind === "all");
    if (all && parts.length > 1) return { ...all, members: parts.flatMap((part) => part.members ?? [part]) };
    return compose({ kind: "sequence", min: 1, max: 1 }, parts);
  };

  /**
   * The attributes that a definition writes, with those of its attribute groups.
   * @param {any} definition
   * @param {Set<number>} seen A group may be reached in many ways.
   * @returns {Promise<Particle[]>}
   */
  const ownAttributes = async (definition, seen) => {
    const expand = async (/** @type {Particle} */ one) => {
      if (one.key === undefined) return [one];
      if (seen.has(one.key)) return [];
      seen.add(one.key);
      return ownAttributes(await record(one.key), seen);
    };
    return (await Promise.all((definition.attributes ?? []).map(expand))).flat();
  };

  /** The attributes in effect, by qualified name. @param {number} [key] @returns {Promise<Map<string, Particle>>} */
  const attributesOf = async (key) => {
    if (key === undefined) return new Map();
    const type = await record(key);
    const [attributes, own] = await Promise.all([attributesOf(type.inherits), ownAttributes(type, new Set())]);

    for (const name of type.prohibited ?? []) attributes.delete(name);
    for (const attribute of own) attributes.set(qualified(attribute), attribute);
    return attributes;
  };

  /** One line of a tree: an element, an attribute, a wildcard, a compositor, or a folder of other lines. */
  class Place {
    /** @type {Promise<Place[]> | undefined} */
    #children;
    /** @type {Promise<Place[]> | undefined} */
    #content;
    /** @type {Promise<Place[]> | undefined} */
    #standIns;

    /**
     * @param {Item} item
     * @param {Place | null} parent The line above it in the tree.
     * @param {Place | null} holder The element that holds it in a document.
     */
    constructor(item, parent, holder) {
      this.item = item;
      this.parent = parent;
      this.holder = holder;
      /** What names it among the children of its holder, in an address. */
      this.step = item.kind === "attribute" ? `@${item.name}` : (item.name ?? "");
      /** The lines of a folder or a compositor. @type {() => Promise<Place[]>} */
      this.list = async () => [];
      /** The element in whose place it stands. @type {Place | undefined} */
      this.standsFor = undefined;
      /** The folder of what may stand in its own place. @type {Place | undefined} */
      this.standInFolder = undefined;
    }

    /** The element whose row or box on a page has these `data-` attributes. @param {DOMStringMap} data @param {string} name */
    static fromDataset(data, name) {
      const [type, substitutes, variants] = [data.type, data.substitutes, data.variants].map((key) => (key ? Number(key) : undefined));
      return Place.root({ name: name.split(":").pop(), type, substitutes, variants, isAbstract: "abstract" in data });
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

    /** The elements from the root down to this line, and the line itself if it is named. @returns {Place[]} */
    get path() {
      /** @type {Place[]} */
      const steps = this.isNamed ? [this] : [];
      for (let holder = this.holder; holder; holder = holder.holder) steps.unshift(holder);
      return steps;
    }

    /** Whether an element around it has the same type. */
    get isRecursive() {
      const isContainer = this.item.kind === "element" && this.unfolds && !this.item.isAbstract;
      return isContainer && this.path.slice(0, -1).some((above) => above.item.type === this.item.type);
    }

    get address() {
      return this.path.map((place) => `/${place.step}`).join("");
    }

    get xpath() {
      return this.path.map(({ item }) => (item.kind === "attribute" ? "/@" : "/") + qualified(item)).join("");
    }

    /** What its line is called. An element's prefix is left out. */
    get label() {
      const { item } = this;
      if (item.kind === "attribute") return `@${qualified(item)}`;
      if (item.kind === "element") return item.name ?? "";
      return item.name ?? LABELS[/** @type {keyof typeof LABELS} */ (item.kind)] ?? "Any element";
    }

    /** How often it occurs, such as `0..∞`. */
    get range() {
      const { kind, min, max } = this.item;
      if (kind === "folder" || (!this.isNamed && min === 1 && max === 1)) return "";
      return min === max ? String(min) : `${min}..${max ?? "∞"}`;
    }

    /** The lines directly below it. @returns {Promise<Place[]>} */
    children() {
      this.#children ??= this.#findChildren().catch((error) => {
        this.#children = this.#content = this.#standIns = undefined;
        throw error;
      });
      return this.#children;
    }

    async #findChildren() {
      if (this.item.kind !== "element") return this.list();
      if (this.item.isAbstract) {
        const standIns = await this.standIns();
        if (standIns.length) return standIns;
      }

      const content = await this.content();
      const { substitutes, variants, isAbstract } = this.item;
      if (isAbstract || (substitutes === undefined && variants === undefined)) return content;

      const name = variants === undefined ? "Or a substitute" : "Or with another type";
      this.standInFolder = this.#folder(name, this.holder, () => this.standIns());
      return [...content, this.standInFolder];
    }

    /** @param {string} name @param {Place | null} holder @param {(folder: Place) => Promise<Place[]>} list */
    #folder(name, holder, list) {
      const folder = new Place({ kind: "folder", name, min: 0, max: 1 }, this, holder);
      folder.list = () => list(folder);
      return folder;
    }

    /** The lines for an element's own attributes and children. @returns {Promise<Place[]>} */
    content() {
      this.#content ??= this.#findContent();
      return this.#content;
    }

    async #findContent() {
      const key = /** @type {number} */ (this.item.type);
      const [type, content, attributes] = await Promise.all([record(key), contentOf(key), attributesOf(key)]);
      const items = content.kind === "sequence" && isOnce(content) ? [...(content.members ?? [])] : [content];
      if (type.openContent) items.push({ kind: "any", about: type.openContent, min: 0, max: null });

      const required = [...attributes.values()].filter((one) => one.min > 0);
      const optional = [...attributes.values()].filter((one) => one.min === 0);
      if (type.anyAttribute) optional.push({ kind: "any", name: "Any attribute", about: type.anyAttribute, min: 0, max: null });

      /** @type {Map<string, number>} */
      const counts = new Map();
      /** @type {(item: Item, parent: Place) => Place} */
      const place = (item, parent) => {
        const made = new Place(item, parent, this);
        if (made.isNamed) {
          const count = (counts.get(made.step) ?? 0) + 1;
          counts.set(made.step, count);
          if (count > 1) made.step += `~${count}`;
        }
        const members = (item.members ?? []).map((member) => place(member, made));
        made.list = async () => members;
        return made;
      };

      const lines = required.map((one) => place(one, this));
      if (optional.length > FEW_ATTRIBUTES && items.length) {
        const list = async (/** @type {Place} */ folder) => optional.map((one) => place(one, folder));
        lines.push(this.#folder(`${optional.length} optional attributes`, this, list));
      } else {
        lines.push(...optional.map((one) => place(one, this)));
      }
      return [...lines, ...items.map((one) => place(one, this))];
    }

    /** What may stand in an element's place: itself with another type, or a substitute. @returns {Promise<Place[]>} */
    standIns() {
      this.#standIns ??= this.#findStandIns();
      return this.#standIns;
    }

    async #findStandIns() {
      const { item } = this;
      if (item.variants === undefined && item.substitutes === undefined) return [];
      if (!item.isAbstract) await this.children();

      /** @type {[Partial<Item>[], number[]]} */
      const [variants, keys] = await Promise.all([item.variants, item.substitutes].map((key) => (key === undefined ? [] : record(key))));
      const substitutes = await Promise.all(keys.map(record));
      const place = (/** @type {Item} */ own, /** @type {string} */ step) => {
        // The list of substitutes is complete, so no member offers its own again.
        const alone = { ...own, kind: item.kind, min: 1, max: 1, substitutes: undefined };
        return Object.assign(new Place(alone, this.standInFolder ?? this, this.holder), { step, standsFor: this });
      };

      return [
        ...variants.map((variant, index) => {
          const typed = { ...item, ...variant, variants: undefined, isAbstract: false, badges: "" };
          return place(typed, `${this.step}(${variant.condition?.startsWith("xsi:") ? variant.typeName : index + 1})`);
        }),
        ...substitutes.map((one) => place(one, one.name === item.name ? qualified(one) : one.name)),
      ];
    }

    /** The attributes and children that an element declares, however compositors group them. @returns {Promise<Place[]>} */
    async named() {
      /** @type {(places: Place[]) => Promise<Place[]>} */
      const flatten = async (places) => {
        const found = places.map(async (one) => (one.isNamed ? [one] : flatten(await one.children())));
        return (await Promise.all(found)).flat();
      };
      return this.item.kind === "element" && this.unfolds ? flatten(await this.content()) : [];
    }

    /** As `named`, and then whatever may stand in for them. @returns {Promise<Place[]>} */
    async allowed() {
      const named = await this.named();
      return [...named, ...(await Promise.all(named.map((one) => one.standIns()))).flat()];
    }

    /**
     * The line at `address` below this root, or the last that it leads to.
     * @param {string} address
     * @returns {Promise<Place>}
     */
    async follow(address) {
      const [first, ...steps] = address.split("/").filter(Boolean);
      /** @type {Place} */
      let place = first === this.step ? this : ((await this.standIns()).find((one) => one.step === first) ?? this);

      for (const step of steps) {
        const isMeant = (/** @type {Place} */ one) => one.step === step;
        const next = (await place.named()).find(isMeant) ?? (await place.allowed()).find(isMeant);
        if (!next) break;
        place = next;
      }
      return place;
    }
  }

  xsdpack.Place = Place;
}
