// Puts a version menu where this script stands. Tables come as scripts, since `fetch` fails on file:// pages.

/**
 * @typedef {object} SiteTables
 * @property {[folder: string, label: string][]} xsdpackVersions
 * @property {(table: Record<string, Record<string, string | null>>) => void} xsdpackCounterparts
 *   It is given the pages that are not at the same path in another version.
 */

(() => {
  const script = /** @type {HTMLScriptElement} */ (document.currentScript);
  const { root = "", page = "", version = "" } = script.dataset;
  /** @type {Window & Partial<SiteTables>} */
  const tables = window;
  const versions = tables.xsdpackVersions ?? [];
  const REFERENCE = "doc/reference/index.html";

  /**
   * Opens this page's counterpart in another version, or else that version's reference.
   * @param {string} target
   */
  function open(target) {
    tables.xsdpackCounterparts = (table) => {
      const elsewhere = table[target]?.[page];
      const missing = new URLSearchParams({ missing: page });
      const path =
        elsewhere === null ? `${REFERENCE}?${missing}` : (elsewhere ?? page) + location.hash;
      location.href = `${root}${target}/${path}`;
    };
    document.head.append(
      Object.assign(document.createElement("script"), { src: `${root}${version}/pages.js` }),
    );
  }

  /** Tells a reader who was led to the reference that the page that they came from is not in this version. */
  function explainDetour() {
    const name = new URLSearchParams(location.search)
      .get("missing")
      ?.match(/([^/\s]{1,200})\.html$/)?.[1];
    if (!name) return;

    const label = versions.find(([folder]) => folder === version)?.[1];
    const notice = Object.assign(document.createElement("p"), {
      className: "notice",
      role: "status",
    });
    const code = Object.assign(document.createElement("code"), {
      textContent: decodeURIComponent(name),
    });
    notice.append(
      "There is no page for ",
      code,
      ` in ${label}. This is the start of its reference.`,
    );
    (document.querySelector("main") ?? document.body).prepend(notice);
  }

  const menu = Object.assign(document.createElement("select"), {
    className: "versions",
    ariaLabel: "Version",
  });
  menu.append(
    ...versions.map(
      ([folder, label]) => new Option(label, folder, folder === version, folder === version),
    ),
  );
  menu.append(new Option("All versions", ""));
  menu.addEventListener("change", () => {
    if (menu.value) open(menu.value);
    else location.href = `${root}index.html`;
  });
  // Going back restores the page with the menu as it was left.
  addEventListener("pageshow", () => (menu.value = version));
  addEventListener("DOMContentLoaded", explainDetour);
  script.after(menu);
})();
