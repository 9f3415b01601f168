// Search as you type: the list of results below the box. `matching.js` finds them.
"use strict";

/**
 * @param {HTMLInputElement} input
 * @param {SearchIndex} index
 */
function xsdpackSearch(input, index) {
  /** How many results are drawn at a time. */
  const BATCH = 50;
  const EXCERPT = 160;
  const { all, make } = xsdpack;

  const match = xsdpackMatcher(index);
  const status = make("p", { role: "status" });
  const list = make("div", { id: "search-results", role: "listbox", ariaLabel: "Results" });
  const popup = make("div", { className: "results", hidden: true }, status, list);

  /** @type {Findings} */
  let findings = { found: [], words: [] };
  let drawn = 0;
  let selected = 0;

  /**
   * The part of the documentation that matched, or else its start.
   * @param {Found} item
   */
  const excerpt = ({ name, text }) => {
    const word = findings.words.find((word) => !name.toLowerCase().includes(word));
    const at = word ? text.toLowerCase().indexOf(word) : 0;
    const start = at > EXCERPT / 3 ? text.lastIndexOf(" ", at - 20) + 1 : 0;
    return (start ? "…" : "") + text.slice(start, start + EXCERPT);
  };

  /** @param {Found} item */
  const row = (item) => {
    const { kind, context, route } = item;
    const className = kind.endsWith(" type") ? "type" : kind.replace(" ", "-");
    const where = context ? ` ${kind} ${kind === "rule" ? "on" : "in"} ${context}` : ` ${kind}`;

    const link = make("a", { href: xsdpack.inReference(item.href) });
    link.append(make("b", { className }, item.name), make("small", {}, where));
    if (route) link.append(make("code", {}, ...xsdpack.breakable(route)));
    link.append(make("span", {}, excerpt(item)));
    return link;
  };

  const drawMore = () => {
    list.querySelector(".rest")?.remove();
    const rows = findings.found.slice(drawn, drawn + BATCH).map(row);
    const rest = findings.found.length - drawn - rows.length;
    const more = rest ? [make("div", { className: "rest" }, `Show more (${rest} left)`)] : [];

    for (const [at, option] of [...rows, ...more].entries()) {
      Object.assign(option, { id: `search-result-${drawn + at}`, role: "option", tabIndex: -1 });
      list.append(option);
    }
    drawn += rows.length;
  };

  /** @param {number} position */
  const select = (position) => {
    const options = all(list, "[role=option]");
    if (!options.length) return input.removeAttribute("aria-activedescendant");

    selected = (position + options.length) % options.length;
    for (const [at, option] of options.entries()) option.ariaSelected = String(at === selected);
    input.setAttribute("aria-activedescendant", options[selected].id);
    options[selected].scrollIntoView({ block: "nearest" });
  };

  /** @param {boolean} isOpen */
  const show = (isOpen) => {
    popup.hidden = !isOpen;
    input.ariaExpanded = String(isOpen);
  };

  /** @param {Findings} shown */
  const draw = (shown) => {
    findings = shown;
    drawn = 0;
    list.replaceChildren();
    drawMore();
    list.hidden = !drawn;
    select(0);
  };

  const search = async () => {
    const query = input.value.trim();
    const outcome = await match(query).catch((error) => {
      status.textContent = "";
      draw({ found: [], words: [] });
      throw error;
    });
    if (input.value.trim() !== query) return;

    const correction = outcome.isCorrected ? `Results for “${outcome.words.join(" ")}”` : "";
    status.textContent = outcome.found.length ? correction : "Nothing found";
    draw(outcome);
  };

  const update = () => {
    show(input.value.trim() !== "");
    if (!popup.hidden) xsdpack.attempt(status, search);
  };

  /** @type {Record<string, () => void>} */
  const keys = {
    ArrowDown: () => select(selected + 1),
    ArrowUp: () => select(selected - 1),
    Enter: () => {
      if (!popup.hidden) all(popup, ".error button, [aria-selected=true]")[0]?.click();
    },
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
  popup.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", ({ target }) => {
    if (!(target instanceof Element && target.matches(".rest"))) return input.blur();
    const next = drawn;
    drawMore();
    select(next);
  });

  input.parentElement?.append(popup);
  show(false);

  // The button that retried a failed load is gone, and the focus with it.
  if (input.value && document.activeElement === document.body) input.focus();
  if (document.activeElement === input) update();
}
