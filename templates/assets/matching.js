// Which items of the search index a query means. The index is that of `src/docs/reference/search.rs`.
"use strict";

/**
 * @typedef {[name: string, kind: string, fragment: string, text: string,
 *   content: Unfolding | null, route: number | null]} IndexedPart
 * @typedef {[name: string, kind: string, uri: string, prefix: string | null, text: string,
 *   parts: IndexedPart[], content: Unfolding | null, explorer: string | null]} IndexedPage
 * @typedef {[name: string, kind: string, href: string, context: string, text: string]} IndexedOther
 * @typedef {[before: number | null, name: string]} RouteStep
 * @typedef {[IndexedPage[], IndexedOther[], RouteStep[]]} SearchIndex
 */

/**
 * @typedef {object} Found
 * @property {string} name
 * @property {string} kind
 * @property {string} href From the reference.
 * @property {string} context The prefix of a global item, or what a local one lies in.
 * @property {string} text
 * @property {string} [route] The path from a root to a local item.
 * @property {boolean} [isLocal]
 * @property {Unfolding | null} [content] What an element holds.
 * @property {string | null} [explorer] A root's, within the reference.
 */

/**
 * @typedef {object} Findings
 * @property {Found[]} found The best first.
 * @property {string[]} words What was looked for.
 * @property {boolean} [isCorrected] Whether those are not the words of the query.
 */

/**
 * @param {SearchIndex} index
 * @returns {(query: string) => Promise<Findings>}
 */
function xsdpackMatcher([pages, others, routeSteps]) {
  const KINDS = ["element", "attribute", "value", "complex type", "simple type"];
  /** How many elements a path is followed from, and how many types a `//` looks into. */
  const STARTS = 8;
  const TYPES = 500;
  /** Down to this level `//` finds every path. Below it, it enters each type once. */
  const FULL_LEVELS = 3;
  /** How many places go on to the next step of a path. */
  const BRANCHES = 100;

  /** @type {(text: string) => string} Lower case without accents. */
  const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  /** @type {(name: string) => string} So that `tax-total` and `tax total` are `TaxTotal`. */
  const squeeze = (name) => fold(name).replace(/[\s_.-]+/g, "") || name;

  /** @type {string[]} */
  const routes = [];
  for (const [before, name] of routeSteps) {
    routes.push(`${before === null ? "" : routes[before]}/${name}`);
  }

  /** @type {{item: Found, name: string, text: string}[]} */
  const entries = [];
  const add = (/** @type {Found} */ item) => {
    // With what it lies in, so that a query can name both.
    const text = fold(`${item.context} ${item.route ?? ""} ${item.text}`);
    entries.push({ item, name: squeeze(item.name), text });
  };
  for (const [context, kind, uri, prefix, text, parts, content, explorer] of pages) {
    add({ name: context, kind, href: uri, context: prefix ?? "", text, content, explorer });
    for (const [name, kind, fragment, text, content, step] of parts) {
      const route = step === null ? undefined : routes[step];
      add({ name, kind, href: uri + fragment, context, text, content, route, isLocal: true });
    }
  }
  for (const [name, kind, href, context, text] of others) add({ name, kind, href, context, text });

  /**
   * Lower is better: the name itself, its start, a part of it, and then the documentation.
   * @param {{item: Found, name: string, text: string}} entry
   * @param {string} exact The query as a name.
   * @param {string[]} words
   * @returns {number} -1 is no match.
   */
  const closeness = ({ item, name, text }, exact, words) => {
    const whole = words.join("");
    if (item.name === exact) return 0;
    if (name === whole) return 1;
    if (name.startsWith(whole)) return 2;

    const inName = words.filter((word) => name.includes(word)).length;
    if (inName === words.length) return 3;
    if (!words.every((word) => name.includes(word) || text.includes(word))) return -1;
    if (words.includes(name)) return 4;
    return inName ? 5 : 6;
  };

  /**
   * @param {string} exact
   * @param {string[]} words
   */
  const byWords = (exact, words) => {
    const ranked = [];
    for (const entry of entries) {
      const match = closeness(entry, exact, words);
      if (match < 0) continue;

      const { name, kind, isLocal, context } = entry.item;
      const order = KINDS.indexOf(kind) + 1 || KINDS.length + 1;
      const inContext = isLocal ? words.filter((word) => fold(context).includes(word)).length : 0;
      const minor = Math.min(name.length, 99) * 100 + order * 200 + (isLocal ? 150 : 0);
      ranked.push({ item: entry.item, rank: match * 1e6 + minor - inContext });
    }
    return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
  };

  /**
   * Whether one letter more, less, changed or swapped with the next makes `a` of `b`.
   * @param {string} a
   * @param {string} b
   */
  const isSlip = (a, b) => {
    if (Math.abs(a.length - b.length) > 1) return false;
    let at = 0;
    while (at < a.length && a[at] === b[at]) at++;

    const agree = (/** @type {number} */ inA, /** @type {number} */ inB) =>
      a.slice(at + inA) === b.slice(at + inB);
    const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && agree(2, 2);
    return isSwap || agree(1, 1) || agree(1, 0) || agree(0, 1);
  };

  /** @type {Set<string> | undefined} Names, their words, and then the words of the texts. */
  let vocabulary;

  /**
   * `word` if anything has it, or else the known word that it is a slip for.
   * @param {string} word
   */
  const corrected = (word) => {
    const SHORTEST = 4;
    const isKnown = entries.some(({ name, text }) => name.includes(word) || text.includes(word));
    if (isKnown || word.length < SHORTEST) return word;

    vocabulary ??= new Set([
      ...entries.map(({ name }) => name),
      ...entries.flatMap(({ item }) => item.name.split(/(?=\p{Lu})|[_.-]/u).map(fold)),
      ...entries.flatMap(({ text }) => text.split(/\P{L}+/u)),
    ]);
    for (const known of vocabulary) {
      if (isSlip(word, known)) return known;
    }
    return word;
  };

  /** @type {(step: string) => string} Without its prefix. */
  const bare = (step) => squeeze(step.trim().replace(/^(@?).*:/, "$1"));

  /**
   * The children and attributes of `places`.
   * @param {Place[]} places
   */
  const below = async (places) => {
    const concrete = places.map((place) => (place.item.isAbstract ? place.standIns() : [place]));
    const parents = (await Promise.all(concrete)).flat();
    return (await Promise.all(parents.map((place) => place.allowed()))).flat();
  };

  /**
   * All that lies below `places`, the nearest first.
   * @param {Place[]} places
   */
  const descendants = async (places) => {
    const found = [];
    const seen = new Set();

    for (let level = places; level.length && seen.size < TYPES; ) {
      const fresh = [];
      const mayRepeat = found.length < FULL_LEVELS;
      for (const place of level) {
        // What stands in for an abstract child is on this level already.
        const isReplaced = place.item.isAbstract && !place.standsFor;
        if (!place.unfolds || isReplaced) continue;
        if (seen.has(place.item.type) && !(mayRepeat && fresh.length < TYPES)) continue;
        seen.add(place.item.type);
        fresh.push(place);
      }
      level = await below(fresh);
      found.push(level);
    }
    return found.flat();
  };

  /**
   * @param {Found} start
   * @param {string[]} steps An empty one stands for `//`. The last may be a part of a name.
   * @returns {Promise<Found[]>}
   */
  const fromStart = async (start, steps) => {
    const last = steps[steps.length - 1];
    let places = [xsdpackPaths.Place.root({ name: start.name, ...start.content })];

    for (const [index, step] of steps.entries()) {
      const isLast = index === steps.length - 1;
      if (!step && !isLast) continue;

      const reach = steps[index - 1] === "" ? descendants : below;
      places = (await reach(places.slice(0, BRANCHES))).filter((place) =>
        isLast ? bare(place.label).includes(step) : bare(place.label) === step,
      );
    }

    const distance = (/** @type {Place} */ { label }) =>
      Number(bare(label) !== last) + Number(!bare(label).startsWith(last));
    places.sort((a, b) => distance(a) - distance(b));

    const context = start.isLocal ? start.context : "";
    return places.flatMap(({ address, item }) => {
      const href = start.explorer ? `${start.explorer}#${address}` : item.href;
      if (!href) return [];
      return { name: address.slice(1), kind: item.kind, href, context, text: item.summary ?? "" };
    });
  };

  /**
   * The places that a query such as `Invoice/TaxTotal` or `Invoice//Percent` leads to.
   * @param {string} path
   */
  const byPath = async (path) => {
    const [first, ...steps] = path.split("/").map(bare);
    if (!steps.length) return [];

    const starts = entries.filter(({ item, name }) => item.content && name === first);
    starts.sort((a, b) => Number(!a.item.explorer) - Number(!b.item.explorer));
    const found = starts.slice(0, STARTS).map(({ item }) => fromStart(item, steps));
    return (await Promise.all(found)).flat();
  };

  return async (query) => {
    // Predicates are passed over, so that an XPath can be pasted.
    const isPath = query.includes("/");
    const plain = isPath ? query.replace(/\[[^\]]*\]/g, "").replace(/^\.?\/+/, "") : query;
    const unprefixed = isPath ? plain.replace(/[^/@:]*:/g, "") : plain;
    const written = fold(unprefixed).split(/[\s<>@/:_.-]+/);
    const words = written.some(Boolean) ? written.filter(Boolean) : [query];

    const onPath = await byPath(plain);
    if (onPath.length) return { found: onPath, words };

    const found = byWords(unprefixed.replace(/^[<@]|\/?>$/g, ""), words);
    if (found.length) return { found, words };

    const meant = words.map(corrected);
    return { found: byWords("", meant), words: meant, isCorrected: true };
  };
}
