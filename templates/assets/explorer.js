// The explorer of a document: a tree that keeps in step with the page's address and its history.
"use strict";

/**
 * @typedef {object} Visit What an entry of the history remembers.
 * @property {string} hash
 * @property {View} view
 * @property {boolean} isFiltered
 * @property {number} scroll
 * @property {number} [top] Where the selected line is in the window.
 */

/**
 * Fills the frame of an explorer.
 * @param {HTMLElement} frame
 */
async function xsdpackExplorer(frame) {
  /** In milliseconds. Browsers refuse a page that rewrites its history all the time. */
  const PAUSE = 350;
  const SETTLING_FRAMES = 3;
  const { make } = xsdpack;

  const root = xsdpackPaths.Place.root(await xsdpack.record("tree", Number(frame.dataset.root)));
  const pane = make("section", { className: "pane", ariaLabel: "Details", tabIndex: 0 });
  const tree = new xsdpackTree.Tree(`Content of ${root.label}`, pane);
  const status = make("span", { role: "status" });
  const filter = make("input", { type: "checkbox" });
  const collapse = make("button", { type: "button" }, "Fold all");

  /** Whether the tree shows what the address says, and so is worth remembering. */
  let isSettled = false;
  let settledHash = "";
  let timer = 0;

  const topOfSelected = () =>
    tree.element.querySelector("[aria-selected=true]")?.getBoundingClientRect().top;

  const remember = () => {
    clearTimeout(timer);
    if (!isSettled || location.hash !== settledHash) return;
    /** @type {Visit} */
    const visit = {
      hash: settledHash,
      view: tree.view,
      isFiltered: filter.checked,
      scroll: scrollY,
      top: topOfSelected(),
    };
    history.replaceState(visit, "");
  };
  const rememberSoon = () => {
    clearTimeout(timer);
    timer = window.setTimeout(remember, PAUSE);
  };
  const applyFilter = () => tree.element.classList.toggle("required-only", filter.checked);

  /** The address in the page's URL. One that is not properly encoded leads to the root. */
  const wantedAddress = () => {
    try {
      return location.hash.startsWith("#/") ? decodeURIComponent(location.hash.slice(1)) : "";
    } catch {
      return "/";
    }
  };

  /** Whether the tree is as the reader left it. The pages may have been rebuilt since. */
  const returnToVisit = async () => {
    /** @type {Visit | null} */
    const visit = history.state;
    if (!visit?.view || visit.hash !== location.hash) return false;

    filter.checked = visit.isFiltered;
    applyFilter();
    const place = await tree.restore(visit.view);
    const wanted = (await root.follow(wantedAddress())).place;
    if (place?.address !== wanted.address) return false;

    if (wantedAddress()) tree.focus(place);
    scrollTo(0, visit.scroll);

    // The heights of lines that were never drawn are estimates, which change as they come into view.
    for (let frame = 0; frame < SETTLING_FRAMES && visit.top !== undefined; frame++) {
      scrollBy(0, (topOfSelected() ?? visit.top) - visit.top);
      await new Promise(requestAnimationFrame);
    }
    return true;
  };

  const goToAddress = async () => {
    const address = wantedAddress();
    const { place, isFound } = await root.follow(address);
    if (!isFound) status.textContent = `This document has no ${address}. The nearest is shown.`;

    await tree.reveal(place);
    if (!address) return;
    tree.focus(place);
    tree.bringIntoView(place);
  };

  const arrive = async () => {
    const hash = location.hash;
    isSettled = false;
    status.textContent = "";
    if (!(await returnToVisit())) await goToAddress();

    settledHash = hash;
    isSettled = true;
    remember();
  };

  tree.onChange = rememberSoon;
  tree.onChoose = (place) => {
    status.textContent = "";
    history.replaceState(null, "", `#${place.address}`);
    settledHash = location.hash;
    isSettled = true;
  };

  filter.onchange = () => {
    const place = tree.selected ?? root;
    tree.keepNothing();
    tree.keep(place);
    applyFilter();
    tree.bringIntoView(place);
    remember();
  };
  collapse.onclick = () => {
    tree.collapse();
    const place = tree.shownSelection ?? root;
    tree.onChoose(place);
    tree.select(place);
    tree.bringIntoView(place);
  };

  const label = make("label", {}, filter, " Only what is required");
  const tools = make("div", { className: "toolbar" }, label, collapse, status);
  await tree.fill([root]);
  frame.replaceChildren(make("div", { className: "outline" }, tools, tree.element), pane);

  // The browser would scroll before the tree is there.
  history.scrollRestoration = "manual";
  addEventListener("scroll", rememberSoon, { passive: true });
  addEventListener("beforeunload", remember);
  addEventListener("click", (event) => {
    if (event.target instanceof Element && event.target.closest("a")) remember();
  });
  addEventListener("hashchange", () => {
    if (location.hash === "" || location.hash.startsWith("#/")) xsdpack.attempt(status, arrive);
  });
  await xsdpack.attempt(status, arrive);
}
