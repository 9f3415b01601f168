// What every page gains from scripts: the theme switch, the search box, copy buttons, the list of siblings,
// and the buttons that unfold a child or a description. It loads the other scripts when they are first needed.
// Pages read without it. It runs before the body is drawn, so that a chosen theme never flashes.
"use strict";

/** What the scripts of a site share. Data files call its functions, since `file://` allows no fetch. */
var xsdpack = {
  /** The address of the folder that holds this script. */
  assets: new URL(".", /** @type {HTMLScriptElement} */ (document.currentScript).src),

  /**
   * @param {string} tag
   * @param {object} properties
   * @param {...(Node | string)} children
   * @returns {HTMLElement}
   */
  make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  },

  /** @type {Map<string, Promise<unknown>>} */
  loading: new Map(),

  /**
   * Runs each script once, in the order given. One that failed is tried again the next time.
   * @param {...(string | URL)} names Within the assets.
   */
  load(...names) {
    const start = (/** @type {string} */ src) =>
      new Promise((onload, reject) => {
        const onerror = () => {
          xsdpack.loading.delete(src);
          reject(new Error(`cannot load ${src}`));
        };
        document.head.append(xsdpack.make("script", { src, async: false, charset: "utf-8", onload, onerror }));
      });

    const sources = names.map((name) => new URL(name, xsdpack.assets).href);
    for (const src of sources) {
      if (!xsdpack.loading.has(src)) xsdpack.loading.set(src, start(src));
    }
    return Promise.all(sources.map((src) => xsdpack.loading.get(src)));
  },

  /** The pieces of the tables that have been loaded, by name. @type {Map<string, any[]>} */
  pieces: new Map(),

  /** @param {[string, any[]]} piece */
  piece([name, records]) {
    xsdpack.pieces.set(name, records);
  },

  /**
   * @param {"tree" | "notes" | "namespaces"} table
   * @param {number} key
   * @returns {Promise<any>}
   */
  async record(table, key) {
    const PIECE = 200;
    const name = `${table}-${Math.floor(key / PIECE)}`;
    if (!xsdpack.pieces.has(name)) await xsdpack.load(`data/${name}.js`);
    return xsdpack.pieces.get(name)?.[key % PIECE];
  },

  /**
   * An element that holds markup from a data file. There, a NUL stands for the `doc` folder.
   * @param {string} tag
   * @param {string} html Sanitised when the pages were built.
   * @param {string} className
   */
  markup(tag, html, className = "") {
    const innerHTML = html.replaceAll("\0", new URL("..", xsdpack.assets).href);
    const element = xsdpack.make(tag, className ? { className, innerHTML } : { innerHTML });
    xsdpack.offerMore(element);
    return element;
  },

  /** Gives each shortened description a button that opens it where it stands. @param {ParentNode} within */
  offerMore(within) {
    for (const short of /** @type {NodeListOf<HTMLElement>} */ (within.querySelectorAll("[data-more]"))) {
      const button = xsdpack.make("button", { className: "more", type: "button", ariaExpanded: "false" }, "more");
      /** @type {HTMLElement | undefined} */
      let whole;

      button.onclick = async () => {
        const html = await xsdpack.record("notes", Number(short.dataset.more));
        whole ??= xsdpack.markup("div", html, "whole");
        short.hidden = !short.hidden;
        if (short.hidden) short.after(whole);
        else whole.remove();
        Object.assign(button, { ariaExpanded: String(short.hidden), textContent: short.hidden ? "less" : "more" });
      };
      short.after(" ", button);
    }
  },

  /**
   * `name` with the places marked where a line may break: before a capital, and after a separator.
   * @param {string} name
   * @returns {(string | Node)[]}
   */
  breakable(name) {
    const words = name.split(/(?<=[a-z])(?=[A-Z])|(?<=[_.:/])/);
    return words.flatMap((word, index) => (index ? [xsdpack.make("wbr", {}), word] : [word]));
  },

  /** Tells the reader that data is missing. @param {Element} after @param {unknown} error */
  complain(after, error) {
    after.parentElement?.querySelector(":scope > .error")?.remove();
    const reason = error instanceof Error ? error.message : String(error);
    after.after(xsdpack.make("p", { className: "error", role: "alert" }, `This cannot be shown: ${reason}`));
  },

  /** @param {[string, string[]]} siblings A heading, and the file stems of the pages in this folder. */
  siblings([heading, stems]) {
    const side = document.querySelector(".side");
    if (!side) return;
    const list = xsdpack.make("ul", { className: "siblings" });
    const here = decodeURIComponent(location.pathname.split("/").pop() ?? "").replace(/\.html$/, "");
    for (const stem of stems) {
      const name = xsdpack.breakable(stem.split("~")[0]);
      const link = xsdpack.make("a", { href: `./${encodeURIComponent(stem)}.html`, title: stem }, ...name);
      if (stem === here) link.setAttribute("aria-current", "page");
      list.append(xsdpack.make("li", {}, link));
    }
    side.append(xsdpack.make("h2", {}, heading), list);
    const current = /** @type {HTMLElement | null} */ (list.querySelector("[aria-current]"));
    if (current) list.scrollTop = current.offsetTop - list.clientHeight / 2;
  },
};

{
  const { make } = xsdpack;
  const root = document.documentElement;
  const THEME = "xsdpack-theme";

  /**
   * Storage is refused in some private windows, where a choice lasts only for the page.
   * @param {(storage: Storage) => string | null | void} use
   */
  const withStorage = (use) => {
    try {
      return use(localStorage);
    } catch {
      return null;
    }
  };

  const chosen = withStorage((storage) => storage.getItem(THEME));
  if (chosen) root.dataset.theme = chosen;

  const themeButton = () => {
    const title = "Switch between light and dark";
    const onclick = () => {
      const isDark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
      const theme = (root.dataset.theme = isDark ? "light" : "dark");
      withStorage((storage) => storage.setItem(THEME, theme));
    };
    return make("button", { className: "theme", type: "button", title, ariaLabel: title, onclick });
  };

  /** The index is loaded only once someone means to search. */
  const searchBox = () => {
    const input = make("input", { type: "search", placeholder: "Search", ariaLabel: "Search", autocomplete: "off", spellcheck: false });
    const loadIndex = () => xsdpack.load("paths.js", "search.js", "search-index.js");
    input.addEventListener("focus", loadIndex, { once: true });
    addEventListener("keydown", (event) => {
      const isTyping = event.target instanceof Element && event.target.matches("input, select, textarea");
      if (event.key !== "/" || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      input.focus();
    });
    return make("div", { className: "search", role: "search" }, input, make("kbd", { ariaHidden: "true" }, "/"));
  };

  const markTab = () => {
    const tabs = [.../** @type {NodeListOf<HTMLAnchorElement>} */ (document.querySelectorAll(".top nav a"))];
    const holds = (/** @type {HTMLAnchorElement} */ tab) => location.pathname.startsWith(tab.pathname.replace(/index\.html$/, ""));
    // A site's pages of changes lie beside the introduction, but are no part of it.
    if (!/\/changes-since-[^/]*$/.test(location.pathname)) tabs.findLast(holds)?.setAttribute("aria-current", "true");
  };

  /** @param {HTMLElement} block */
  const addCopyButton = (block) => {
    const text = block.textContent ?? "";
    const button = make("button", { className: "copy", type: "button" }, "Copy");
    button.onclick = () => navigator.clipboard.writeText(text).then(() => (button.textContent = "Copied"));
    button.onblur = () => (button.textContent = "Copy");
    block.before(make("div", { className: "tools" }, button));
  };

  const loadTree = () => xsdpack.load("paths.js", "details.js", "tree.js");

  /** @param {HTMLElement} row One whose element has content that is written elsewhere. */
  const addUnfoldButton = (row) => {
    const head = /** @type {HTMLElement} */ (row.firstElementChild);
    const name = head.firstElementChild?.textContent ?? "";
    const button = make("button", { className: "twist", type: "button", ariaLabel: `Content of ${name}`, ariaExpanded: "false" });
    /** @type {Promise<HTMLElement> | undefined} */
    let content;

    button.onpointerenter = loadTree;
    button.onclick = async () => {
      const isOpen = button.ariaExpanded !== "true";
      button.ariaExpanded = String(isOpen);
      try {
        content ??= loadTree().then(() => xsdpack.tree.inRow(row, name));
        (await content).hidden = !isOpen;
      } catch (error) {
        content = undefined;
        xsdpack.complain(head, error);
      }
    };
    head.append(button);
  };

  /** Not every browser opens a fold by itself for a link into it. */
  const revealTarget = () => {
    const target = document.querySelector(":target");
    if (!target?.closest("details:not([open])")) return;
    for (let fold = target.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null) fold.open = true;
    target.scrollIntoView();
  };

  const startUnfolding = () => {
    xsdpack.offerMore(document);
    /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("li[data-type]")).forEach(addUnfoldButton);
    if (document.querySelector("svg [data-type]")) xsdpack.load("paths.js", "diagram.js");

    const explorer = /** @type {HTMLElement | null} */ (document.querySelector(".explorer"));
    if (!explorer) return;
    loadTree()
      .then(() => xsdpack.tree.explore(explorer))
      .catch((error) => xsdpack.complain(explorer, error));
  };

  addEventListener("load", revealTarget);
  addEventListener("hashchange", revealTarget);

  addEventListener("DOMContentLoaded", () => {
    document.querySelector(".top")?.append(searchBox(), themeButton());
    markTab();
    startUnfolding();
    if (navigator.clipboard) document.querySelectorAll("pre[data-snippet], .sample pre").forEach(addCopyButton);
    const isComponent = document.querySelector("section#source") !== null;
    if (isComponent && matchMedia("(min-width: 60rem)").matches) xsdpack.load(new URL("siblings.js", location.href));
  });

  addEventListener("beforeprint", () => {
    const closed = [...document.querySelectorAll("details:not([open])")];
    closed.forEach((details) => details.setAttribute("open", ""));
    addEventListener("afterprint", () => closed.forEach((details) => details.removeAttribute("open")), { once: true });
  });
}
