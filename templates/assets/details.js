// All that is known of one line of a tree: its path, cardinality, type, documentation and values.
"use strict";

var xsdpackDetails = (() => {
  const { copyButton, make, markup, record } = xsdpack;
  /** @type {(key: number) => Promise<Definition>} */
  const definition = (key) => record("tree", key);

  /** The most enumeration values that are shown unasked. */
  const UNFOLDED_VALUES = 30;
  /** @type {Record<string, string>} */
  const GROUPS = {
    sequence: "These stand in this order.",
    choice: "Exactly one of these stands here each time.",
    all: "These may stand in any order.",
  };

  /** @param {{min: number, max: number | null}} occurs */
  const inWords = ({ min, max }) => {
    if (max === 1) return min ? "Once" : "Optional";
    if (max === null)
      return ["Any number of times", "One or more times"][min] ?? `${min} or more times`;
    if (min === max) return `${min} times`;
    return min ? `${min} to ${max} times` : `Up to ${max} times`;
  };

  /**
   * Only what no choice or optional group surrounds is required.
   * @param {Place} place
   */
  const occurrence = (place) => {
    if (place.standsFor)
      return `In the place of ${place.standsFor.label}: ${inWords(place.standsFor.item).toLowerCase()}`;
    const words = inWords(place.item);
    if (place.item.min === 0) return words;

    for (let above = place.parent; above && above !== place.parentElement; above = above.parent) {
      if (above.item.kind === "choice") return `${words}, if it is chosen`;
      if (above.item.min === 0) return `${words}, if its group is present`;
    }
    return place.isOptional ? words : `${words}, required`;
  };

  /**
   * The path as links, and the buttons that copy it.
   * @param {Place} place
   */
  const trail = (place) => {
    const steps = place.path.flatMap((step) => [
      "/",
      make("wbr", {}),
      make("a", { href: `#${step.address}` }, step.label),
    ]);
    const link = new URL(`#${place.address}`, location.href).href;
    const buttons = [copyButton("Copy XPath", place.xpath), copyButton("Copy link", link)];
    return make(
      "div",
      { className: "path" },
      make("code", {}, ...steps),
      make("div", {}, ...buttons),
    );
  };

  /** @param {[label: string, value: string | Node | undefined][]} rows Those without a value are left out. */
  const facts = (rows) => {
    const cells = rows.flatMap(([label, value]) =>
      value ? [make("dt", {}, label), make("dd", {}, value)] : [],
    );
    return cells.length ? [make("dl", { className: "facts" }, ...cells)] : [];
  };

  /** @param {[value: string, summary: string][]} values */
  const enumeration = (values) => {
    const isPlain = values.every(([, summary]) => !summary);
    const items = values.map(
      ([value, summary]) => `<li><div>${value}</div>${summary && `<p>${summary}</p>`}</li>`,
    );
    const list = markup("ul", items.join(""), isPlain ? "chips" : "rows");

    const intro = values.length === 1 ? "Only this value" : `One of ${values.length} values`;
    if (values.length > UNFOLDED_VALUES)
      return [make("details", {}, make("summary", {}, intro), list)];
    return [make("p", {}, `${intro}:`), list];
  };

  /**
   * What text the simple type `type` allows.
   * @param {Definition} type
   * @returns {Promise<Node[]>}
   */
  const values = async (type) => {
    const listed =
      type.valuesOf === undefined ? type.values : (await definition(type.valuesOf)).values;
    /** @type {Node[]} */
    const shown = [markup("div", type.limits ?? "")];
    if (listed) return [...shown, ...enumeration(listed)];
    if (!type.parts) return shown;

    // Unions of unions can multiply, so a member's own members are worked out only when it is opened.
    const part = async (/** @type {number} */ key) => {
      const member = await definition(key);
      const name = markup("div", member.link ?? "");
      if (!member.parts) return make("li", {}, name, ...(await values(member)));

      const summary = make("summary", {}, "Its values");
      const fold = make("details", {}, summary);
      const fill = async () => fold.append(...(await values(member)));
      fold.addEventListener("toggle", () => xsdpack.attempt(summary, fill), { once: true });
      return make("li", {}, name, fold);
    };
    const intro = type.isList ? "A list, separated by spaces, of:" : "A value of any of these:";
    return [
      ...shown,
      make("p", {}, intro),
      make("ul", { className: "rows" }, ...(await Promise.all(type.parts.map(part)))),
    ];
  };

  /**
   * The notes, each once. The type's stands in for the others if there are none.
   * @param {number[]} keys
   * @param {Definition | undefined} type
   * @returns {Promise<{own: Node[], ofType: Node[]}>}
   */
  const documentation = async (keys, type) => {
    const note = (/** @type {number} */ key) => record("notes", key);
    const [notes, typeNote] = await Promise.all([
      Promise.all(keys.map(note)),
      type?.note === undefined ? "" : note(type.note),
    ]);

    const own = [...new Set(notes)].map((html) => markup("div", html));
    if (!typeNote || notes.includes(typeNote)) return { own, ofType: [] };
    if (!own.length) return { own: [markup("div", typeNote)], ofType: [] };
    return { own, ofType: [make("h3", {}, "About its type"), markup("div", typeNote)] };
  };

  /**
   * The Schematron rules that are about an element. Many are folded.
   * @param {number[]} keys
   * @returns {Promise<Node[]>}
   */
  const rules = async (keys) => {
    const UNFOLDED = 5;
    const rows = await Promise.all(keys.map((key) => record("rules", key)));
    const list = markup("ul", rows.join(""), "rows");

    const count = list.children.length;
    if (!count) return [];
    const folded = make("details", {}, make("summary", {}, `${count} rules`));
    if (count > UNFOLDED) folded.append(list);
    return [make("h3", {}, "Rules"), count > UNFOLDED ? folded : list];
  };

  /**
   * @param {Place} place
   * @param {Definition | undefined} type
   * @param {Record<string, string>} namespaces By prefix.
   */
  const factsOf = (place, type, namespaces) => {
    const { kind, prefix, condition, valueConstraint, needsType, obstacle } = place.item;
    const binding = prefix ? xsdpack.breakable(`${prefix} = ${namespaces[prefix] ?? ""}`) : null;
    const isCounted = kind !== "folder" && place.parent !== null;

    return facts([
      ["Occurs", obstacle ? `Never. ${obstacle}` : isCounted ? occurrence(place) : ""],
      ["Type", type?.link && markup("span", type.link)],
      ["xsi:type", needsType ? "Required, to name one of the types listed below it" : ""],
      ["Applies", condition && make("code", {}, condition)],
      ["Value", valueConstraint && markup("span", valueConstraint)],
      ["Text", type?.mixed ? "May stand between the child elements" : ""],
      ["Namespace", binding ? make("small", {}, ...binding) : ""],
    ]);
  };

  /**
   * @param {Place} place
   * @param {boolean} hasAddress Whether the tree is an explorer's, whose lines have addresses.
   * @returns {Promise<Node[]>}
   */
  const describe = async (place, hasAddress) => {
    const { item, label } = place;
    const type = item.type === undefined ? undefined : await definition(item.type);
    const textType = type?.text === undefined ? type : await definition(type.text);
    const [namespaces, said, allowed, ruled] = await Promise.all([
      record("namespaces", 0),
      documentation(item.notes ?? [], type),
      textType?.limits || textType?.parts ? values(textType) : [],
      rules(item.rules ?? []),
    ]);

    /** @type {Node[]} */
    const parts = [];
    if (hasAddress) {
      const className = place.isNamed ? item.kind : "";
      const name = make("span", { className }, ...xsdpack.breakable(label));
      parts.push(make("h2", {}, name, markup("span", item.badges ?? "")), trail(place));
    }

    const about = item.about ?? GROUPS[item.kind];
    if (about) parts.push(markup("p", about));
    parts.push(...said.own, ...factsOf(place, type, namespaces));
    if (allowed.length) parts.push(make("h3", {}, "Values"), ...allowed);
    parts.push(...ruled, ...said.ofType);

    if (item.href) {
      const link = make("a", { href: xsdpack.inReference(item.href) }, `${label} in the reference`);
      parts.push(make("p", { className: "remark" }, link));
    }
    return parts;
  };

  return describe;
})();
