// Runs axe-core on the pages of a release: at desktop and phone width, in light and dark.
// Of the pages of one kind of component it takes the largest. `CHROMIUM` names another binary.

import { execFileSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import puppeteer from "puppeteer-core";

/** @typedef {import("puppeteer-core").Page} Page */

const VIEWS = [
  { width: 1300, scheme: "light" },
  { width: 1300, scheme: "dark" },
  { width: 375, scheme: "light" },
  { width: 375, scheme: "dark" },
];

/** @param {string} folder */
function pagesOf(folder) {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const pages = paths.filter((path) => path.endsWith(".html"));
  pages.sort((a, b) => statSync(join(folder, a)).size - statSync(join(folder, b)).size);

  const kindOf = (/** @type {string} */ path) =>
    /reference\/(?:(files)\/(?!index)|[^/]+\/([^/]+)\/)/.exec(path)?.slice(1).join() ?? path;
  return [...new Map(pages.map((path) => [kindOf(path), path])).values()].sort();
}

/**
 * The faults of the page as it is now, a line each.
 * @param {Page} page
 */
async function faultsOf(page) {
  await page.evaluate(axe.source);
  const run = "axe.run({ resultTypes: ['violations'] }).then((results) => results.violations)";
  const violations = /** @type {import("axe-core").Result[]} */ (await page.evaluate(run));
  return violations.map(({ id, help, nodes }) => `${id}: ${help}, at ${nodes[0].target}`);
}

/**
 * Brings the page into the state that a reader works in: a line chosen, or results listed.
 * @param {Page} page
 * @param {string} path
 */
async function use(page, path) {
  if (await page.$(".explorer")) {
    await (await page.waitForSelector(".tree [role=group] .name"))?.click();
    await page.waitForSelector(".details .path");
  } else if (await page.$(".validator")) {
    await page.type(".validator textarea", "<stranger/>");
    await page.waitForSelector("[data-verdict]");
  } else if (path.endsWith("deprecated.html")) {
    await page.type(".search input", "e");
    await page.waitForSelector(".results a");
  }
}

const [folder, only = ""] = process.argv.slice(2);
if (!folder) throw new Error("name the folder of a release");

const browser = await puppeteer.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim(),
  pipe: true,
  // A page that asks for something outside fails without the request being sent.
  args: ["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server"].concat(
    process.getuid?.() === 0 ? ["--no-sandbox"] : [],
  ),
});

try {
  const page = await browser.newPage();
  const paths = pagesOf(folder).filter((path) => path.includes(only));
  let count = 0;

  for (const path of paths) {
    for (const { width, scheme } of VIEWS) {
      await page.setViewport({ width, height: 900 });
      await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: scheme }]);
      await page.goto("about:blank");
      await page.goto(pathToFileURL(resolve(folder, path)).href);
      await use(page, path);

      for (const fault of await faultsOf(page)) {
        console.log(`${path} (${width} px, ${scheme}): ${fault}`);
        count++;
      }
    }
  }
  console.log(`${paths.length} pages in ${VIEWS.length} views: ${count} faults`);
  if (count || !paths.length) process.exitCode = 1;
} finally {
  await browser.close();
}
