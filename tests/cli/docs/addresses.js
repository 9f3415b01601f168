// Walks an explorer's tree, each type once, and follows the address of each line from a fresh root.
// Some lines are also reached as a reader would: by the page's address.
"use strict";

(async () => {
  const VISITED = 25;
  const key = Number(/** @type {HTMLElement} */ (document.querySelector(".explorer")).dataset.root);
  const record = await xsdpack.record("tree", key);
  const [root, fresh] = [xsdpackPaths.Place.root(record), xsdpackPaths.Place.root(record)];

  /** @type {(place: Place) => Promise<string>} */
  const position = async (place) => {
    const indexes = place.way.map(async (one) => (await one.parent?.children())?.indexOf(one));
    return (await Promise.all(indexes)).join(".");
  };

  const lines = [root];
  const seen = new Set();
  for (const place of lines) {
    const { kind, type, substitutes, variants } = place.item;
    const content = `${type} ${substitutes} ${variants}`;
    if (!place.unfolds || (kind === "element" && seen.has(content))) continue;
    seen.add(content);
    lines.push(...(await place.children()));
  }

  const named = lines.filter((place) => place.isNamed);
  const astray = [];
  for (const place of named) {
    const found = (await fresh.follow(place.address)).place;
    if ((await position(found)) !== (await position(place))) astray.push(place.address);
  }

  const awkward = named.filter((place) => /[:~(]/.test(place.step));
  for (const some of [named, awkward]) {
    const stride = Math.ceil(some.length / VISITED);
    for (const { address } of some.filter((_, index) => index % stride === 0)) {
      location.hash = address;
      while (history.state?.hash !== location.hash) await new Promise((go) => setTimeout(go, 5));
      const shown = document.querySelector(".path code a:last-child")?.getAttribute("href");
      if (shown !== `#${address}`) astray.push(address);
    }
  }
  return { lines: named.length, astray };
})();
