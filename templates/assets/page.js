// What every page gains from scripts: the theme switch, the search box, copy buttons, the list of
// siblings, and the buttons that unfold a child, a list or a description. It loads the other scripts
// when they are first needed. Pages read without it. It runs before the body is drawn, so that a
// chosen theme never flashes.
"use strict";

/** What the scripts of a site share. Data files call its functions, since `file://` allows no fetch. */
var xsdpack = {
  /** The address of the folder that holds this script. */
  assets: new URL(".", /** @type {HTMLScriptElement} */ (document.currentScript).src),

  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {Tag} tag
   * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
   * @param {...(Node | string)} children
   * @returns {HTMLElementTagNameMap[Tag]}
   */
  make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  },

  /**
   * @param {ParentNode} within
   * @param {string} selector
   * @returns {HTMLElement[]}
   */
  all(within, selector) {
    return [.../** @type {NodeListOf<HTMLElement>} */ (within.querySelectorAll(selector))];
  },

  /**
   * `work`, done only once. After a failure it is done again.
   * @template T
   * @param {() => Promise<T>} work
   * @returns {() => Promise<T>}
   */
  once(work) {
    /** @type {Promise<T> | undefined} */
    let outcome;
    return () => {
      outcome ??= work().catch((error) => {
        outcome = undefined;
        throw error;
      });
      return outcome;
    };
  },

  /** @type {Map<string, Promise<unknown>>} */
  loading: new Map(),

  /**
   * Runs each script once, in the order given. One that failed is tried again the next time.
   * @param {...(string | URL)} names Within the assets.
   * @returns {Promise<unknown>}
   */
  load(...names) {
    const start = (/** @type {string} */ src) =>
      new Promise((onload, reject) => {
        const onerror = () => {
          xsdpack.loading.delete(src);
          reject(new Error(`${src.split("/").pop()} could not be loaded`));
        };
        const script = xsdpack.make("script", { src, async: false, onload, onerror });
        script.setAttribute("charset", "utf-8");
        document.head.append(script);
      });

    const sources = names.map((name) => new URL(name, xsdpack.assets).href);
    for (const src of sources) {
      if (!xsdpack.loading.has(src)) xsdpack.loading.set(src, start(src));
    }
    return Promise.all(sources.map((src) => xsdpack.loading.get(src)));
  },

  /**
   * The data that has been loaded, by name.
   * @type {Map<string, any[]>}
   */
  pieces: new Map(),

  /** @param {[string, any[]]} piece */
  piece([name, records]) {
    xsdpack.pieces.set(name, records);
  },

  /**
   * @param {string} name
   * @param {string} file Within the assets.
   * @returns {Promise<any[]>}
   */
  async loadPiece(name, file) {
    if (!xsdpack.pieces.has(name)) await xsdpack.load(file);

    const piece = xsdpack.pieces.get(name);
    if (piece) return piece;
    // A file that arrived in part counts as loaded.
    xsdpack.loading.delete(new URL(file, xsdpack.assets).href);
    throw new Error(`${file} is damaged`);
  },

  /**
   * @param {"tree" | "notes" | "rules" | "namespaces"} table
   * @param {number} key
   * @returns {Promise<any>}
   */
  async record(table, key) {
    const PIECE = 200;
    const name = `${table}-${Math.floor(key / PIECE)}`;
    return (await xsdpack.loadPiece(name, `data/${name}.js`))[key % PIECE];
  },

  /**
   * @param {string} path Within the reference.
   * @returns {string}
   */
  inReference(path) {
    return new URL(`../reference/${path}`, xsdpack.assets).href;
  },

  /**
   * An element that holds markup from a data file. There, a NUL stands for the `doc` folder.
   * @param {keyof HTMLElementTagNameMap} tag
   * @param {string} html Sanitised when the pages were built.
   * @param {string} className
   * @returns {HTMLElement}
   */
  markup(tag, html, className = "") {
    const innerHTML = html.replaceAll("\0", new URL("..", xsdpack.assets).href);
    const element = xsdpack.make(tag, className ? { className, innerHTML } : { innerHTML });
    xsdpack.offerMore(element);
    return element;
  },

  /**
   * Gives each shortened description and list a button that opens it where it stands.
   * @param {ParentNode} within
   */
  offerMore(within) {
    const button = (/** @type {string} */ label) =>
      xsdpack.make("button", { className: "more", type: "button", ariaExpanded: "false" }, label);

    for (const short of xsdpack.all(within, "[data-more]")) {
      const more = button("more");
      const load = xsdpack.once(async () => {
        const html = await xsdpack.record("notes", Number(short.dataset.more));
        return xsdpack.markup("div", html, "whole");
      });
      const toggle = async () => {
        const whole = await load();
        short.hidden = !short.hidden;
        if (short.hidden) short.after(whole);
        else whole.remove();
        more.ariaExpanded = String(short.hidden);
        more.textContent = short.hidden ? "less" : "more";
      };
      more.onclick = () => xsdpack.attempt(more, toggle);
      short.after(" ", more);
    }

    for (const rest of xsdpack.all(within, "[data-rest]")) {
      const label = `and ${rest.dataset.rest} more`;
      const more = button(label);
      more.onclick = () => {
        const isOpen = rest.classList.toggle("open");
        more.ariaExpanded = String(isOpen);
        more.textContent = isOpen ? "fewer" : label;
      };
      rest.after(" ", more);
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

  /** @type {WeakMap<Element, HTMLElement>} */
  complaints: new WeakMap(),

  /**
   * Does `work` for a reader who is looking at `spot`. A failure is told there, with a button to
   * try again.
   * @param {Element} spot
   * @param {() => Promise<unknown>} work
   * @returns {Promise<boolean>} Whether it was done.
   */
  async attempt(spot, work) {
    try {
      await work();
      xsdpack.complaints.get(spot)?.remove();
      return true;
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      const retry = xsdpack.make("button", { type: "button" }, "Try again");
      retry.onclick = () => xsdpack.attempt(spot, work);
      const words = `This cannot be shown: ${reason}. `;
      const complaint = xsdpack.make("p", { className: "error", role: "alert" }, words, retry);

      xsdpack.complaints.get(spot)?.remove();
      xsdpack.complaints.set(spot, complaint);
      spot.after(complaint);
      complaint.scrollIntoView({ block: "nearest" });
      return false;
    }
  },

  /**
   * @param {string} label
   * @param {string} text
   * @returns {HTMLButtonElement}
   */
  copyButton(label, text) {
    const button = xsdpack.make("button", { type: "button", ariaLive: "polite" }, label);

    // A page on plain HTTP has no clipboard API, and a frame may be denied it.
    const copyBySelection = () => {
      const field = xsdpack.make("textarea", { value: text, readOnly: true, className: "unseen" });
      button.after(field);
      field.select();
      const isCopied = document.execCommand("copy");
      field.remove();
      button.focus({ preventScroll: true });
      return isCopied;
    };

    button.onclick = async () => {
      try {
        await navigator.clipboard.writeText(text);
        button.textContent = "Copied";
      } catch {
        button.textContent = copyBySelection() ? "Copied" : "The browser refused";
      }
    };
    button.onblur = () => {
      button.textContent = label;
    };
    return button;
  },

  /** @param {[string, string[]]} siblings A heading, and the file stems of the pages in this folder. */
  siblings([heading, stems]) {
    const side = document.querySelector(".side");
    if (!side) return;
    const here = decodeURIComponent(location.pathname.split("/").pop() ?? "");

    const list = xsdpack.make("ul", { className: "siblings" });
    for (const stem of stems) {
      const href = `./${encodeURIComponent(stem)}.html`;
      const name = xsdpack.breakable(stem.split("~")[0]);
      const link = xsdpack.make("a", { href, title: stem }, ...name);
      if (stem === here.replace(/\.html$/, "")) link.setAttribute("aria-current", "page");
      list.append(xsdpack.make("li", {}, link));
    }
    side.append(xsdpack.make("h2", {}, heading), list);

    const [current] = xsdpack.all(list, "[aria-current]");
    if (current) list.scrollTop = current.offsetTop - list.clientHeight / 2;
  },
};

{
  const { all, attempt, make } = xsdpack;
  const root = document.documentElement;
  const THEME = "xsdpack-theme";

  /**
   * Storage is refused in some private windows, where a choice lasts only for the page.
   * @template T
   * @param {(storage: Storage) => T} use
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
  root.classList.add("scripted");

  const themeButton = () => {
    const title = "Switch between light and dark";
    const onclick = () => {
      const usual = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
      const theme = (root.dataset.theme ?? usual) === "dark" ? "light" : "dark";
      root.dataset.theme = theme;
      withStorage((storage) => storage.setItem(THEME, theme));
    };
    return make("button", { className: "theme", type: "button", title, ariaLabel: title, onclick });
  };

  /** The index is loaded only once someone means to search. */
  const searchBox = () => {
    const input = make("input", { type: "search", placeholder: "Search", ariaLabel: "Search" });
    Object.assign(input, { autocomplete: "off", spellcheck: false });
    const hint = make("kbd", { ariaHidden: "true" }, "/");

    const start = xsdpack.once(async () => {
      const scripts = xsdpack.load("paths.js", "matching.js", "search.js");
      const [index] = await Promise.all([xsdpack.loadPiece("search", "search-index.js"), scripts]);
      xsdpackSearch(input, /** @type {SearchIndex} */ (index));
    });
    input.addEventListener("focus", () => attempt(hint, start));

    addEventListener("keydown", (event) => {
      const { target } = event;
      const isTyping = target instanceof Element && target.matches("input, select, textarea");
      if (event.key !== "/" || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      input.focus();
    });
    return make("div", { className: "search", role: "search" }, input, hint);
  };

  const markTab = () => {
    const tabs = /** @type {HTMLAnchorElement[]} */ (all(document, ".top nav a"));
    const holds = (/** @type {HTMLAnchorElement} */ tab) =>
      location.pathname.startsWith(tab.pathname.replace(/index\.html$/, ""));

    // A site's pages of changes lie beside the introduction, but are no part of it.
    if (/\/changes-since-[^/]*$/.test(location.pathname)) return;
    tabs.findLast(holds)?.setAttribute("aria-current", "true");
  };

  /** The link would replace the address, which says where the reader is. @param {Event} event */
  const skipToContent = (event) => {
    const [selected] = all(document, ".explorer [aria-selected=true], :target");
    const target = selected ?? all(document, "main")[0];
    if (!target) return;

    event.preventDefault();
    if (!target.hasAttribute("tabindex")) target.tabIndex = -1;
    target.focus({ preventScroll: true });
    (target.firstElementChild ?? target).scrollIntoView({ block: "nearest" });
  };

  /** @param {HTMLElement} block */
  const addCopyButton = (block) => {
    const button = xsdpack.copyButton("Copy", block.textContent ?? "");
    button.className = "copy";
    block.before(make("div", { className: "tools" }, button));
  };

  /** On a narrow screen a row is a block, and each cell needs its heading. @param {HTMLElement} table */
  const labelCells = (table) => {
    const headings = all(table, ":scope > thead th").map((heading) => heading.textContent ?? "");
    if (headings.length < 3) return;

    table.classList.add("labelled");
    for (const row of all(table, ":scope > tbody > tr")) {
      for (const [index, cell] of all(row, ":scope > td").entries()) {
        cell.dataset.label = headings[index];
      }
    }
  };

  /** What scrolls sideways must be within reach of the keyboard. */
  const letKeysScroll = () => {
    for (const block of all(document, "main :is(pre, table, .diagram)")) {
      if (block.scrollWidth > block.clientWidth) block.tabIndex = 0;
    }
  };

  const loadTree = () => xsdpack.load("paths.js", "details.js", "tree.js");

  /** @param {HTMLElement} row One whose element has content that is written elsewhere. */
  const addUnfoldButton = (row) => {
    const head = /** @type {HTMLElement} */ (row.firstElementChild);
    const name = head.firstElementChild?.textContent ?? "";
    const button = make("button", { className: "twist", type: "button", ariaExpanded: "false" });
    button.ariaLabel = `Content of ${name}`;

    const load = xsdpack.once(() => loadTree().then(() => xsdpackTree.inRow(row, name)));
    const toggle = async () => {
      const content = await load();
      content.hidden = button.ariaExpanded === "true";
      button.ariaExpanded = String(!content.hidden);
    };
    // A failure is told once the button is pressed.
    button.onpointerenter = () => loadTree().catch(() => {});
    button.onclick = () => attempt(head, toggle);
    head.append(button);
  };

  /** Not every browser opens a fold by itself for a link into it. */
  const revealTarget = () => {
    const target = document.querySelector(":target");
    if (!target?.closest("details:not([open])")) return;

    for (let above = target.parentElement; above; above = above.parentElement) {
      if (above instanceof HTMLDetailsElement) above.open = true;
    }
    target.scrollIntoView();
  };

  const startUnfolding = () => {
    xsdpack.offerMore(document);
    all(document, "li[data-type]").forEach(addUnfoldButton);

    for (const picture of document.querySelectorAll(".diagram svg:has([data-type])")) {
      attempt(picture, async () => {
        await xsdpack.load("paths.js", "diagram.js");
        xsdpackDiagram(/** @type {SVGSVGElement} */ (picture));
      });
    }

    const [explorer] = all(document, ".explorer");
    if (!explorer) return;
    attempt(explorer, async () => {
      await Promise.all([loadTree(), xsdpack.load("explorer.js")]);
      await xsdpackExplorer(explorer);
    });
  };

  const listSiblings = () => {
    const last = document.querySelector(".side > :last-child");
    const isComponent = document.querySelector("section#source") !== null;
    if (!last || !isComponent || !matchMedia("(min-width: 60rem)").matches) return;
    attempt(last, () => xsdpack.load(new URL("siblings.js", location.href)));
  };

  addEventListener("load", revealTarget);
  addEventListener("load", letKeysScroll);
  addEventListener("hashchange", revealTarget);

  addEventListener("DOMContentLoaded", () => {
    document.querySelector(".top")?.append(searchBox(), themeButton());
    document.querySelector(".skip")?.addEventListener("click", skipToContent);
    markTab();
    startUnfolding();
    listSiblings();
    all(document, "pre[data-snippet], .sample pre, .prose pre.xml").forEach(addCopyButton);
    all(document, "table.listing").forEach(labelCells);
  });

  addEventListener("beforeprint", () => {
    const closed = all(document, "details:not([open])");
    const toggle = () => {
      for (const details of closed) details.toggleAttribute("open");
    };
    toggle();
    addEventListener("afterprint", toggle, { once: true });
  });
}
