// The verdict on a document, as part of the page and as text. A document's text never becomes markup.
"use strict";

/**
 * @typedef {{ name: string, verdict: Verdict, explorer?: string, select?: (mark: Mark) => void }} Result
 */

const validatorResults = (() => {
  const { make } = xsdpack;

  /**
   * A message, with what it has in backticks as code.
   * @param {string} text
   */
  function worded(text) {
    const parts = text.split(/`([^`]*)`/);
    return parts.map((part, index) => (index % 2 ? make("code", {}, part) : part));
  }

  /**
   * @param {Mark} mark
   * @param {Result} result
   */
  function quotation(mark, result) {
    const [before, marked, after] = mark.source;
    const isOwn = mark.file === result.name;
    const place = isOwn ? `Line ${mark.line}` : `${mark.file}, line ${mark.line}`;

    const { select } = result;
    const link =
      isOwn && select
        ? make("button", { type: "button", onclick: () => select(mark) }, place)
        : place;
    const label = mark.label ? [": ", ...worded(mark.label)] : [];
    return make(
      "div",
      { className: "quotation" },
      make("small", {}, link, ...label),
      make("samp", {}, before, make("u", {}, marked || " "), after),
    );
  }

  /**
   * @param {Finding} finding
   * @param {Result} result
   */
  function findingItem(finding, result) {
    const { severity, message, marks, notes, help, path } = finding;
    const item = make(
      "li",
      { className: `is-${severity}` },
      make("p", { className: "message" }, make("b", {}, `${severity}: `), ...worded(message)),
      ...marks.map((mark) => quotation(mark, result)),
    );

    const remarks = notes.map((note) => make("li", {}, ...worded(note)));
    if (help) remarks.push(make("li", {}, "help: ", ...worded(help)));
    if (path && result.explorer) {
      const href = `${result.explorer}#${encodeURI(path)}`;
      const link = make("a", { href, target: "_blank" }, path);
      remarks.push(make("li", {}, "in the explorer: ", link));
    }
    item.append(make("ul", {}, ...remarks));
    return item;
  }

  /** @param {Result} result */
  function element(result) {
    const { verdict, findings } = result.verdict;
    const className = verdict === "not checked" ? "undetermined" : verdict;
    const heading = make("h2", {}, result.name, " ", make("mark", { className }, verdict));

    const article = make("article", {}, heading);
    article.dataset.verdict = verdict;
    if (findings.length) {
      article.append(make("ol", {}, ...findings.map((finding) => findingItem(finding, result))));
    }
    return article;
  }

  /** @param {Finding} finding */
  function findingLines({ severity, code, message, marks, notes, help }) {
    const markLines = (/** @type {Mark} */ { file, line, column, label, source }) => [
      ` --> ${file}:${line}:${column} ${label}`.trimEnd(),
      `  | ${source.join("")}`,
    ];
    return [
      `${severity}${code && `[${code}]`}: ${message}`,
      ...marks.flatMap(markLines),
      ...notes.map((note) => `  = note: ${note}`),
      ...(help ? [`  = help: ${help}`] : []),
      "",
    ];
  }

  /** @param {Result[]} results */
  function text(results) {
    const lines = results.flatMap(({ name, verdict }) => [
      `${name}: ${verdict.verdict}`,
      "",
      ...verdict.findings.flatMap(findingLines),
    ]);
    return [document.title, "", ...lines].join("\n");
  }

  /**
   * "3 documents: 2 valid, 1 invalid".
   * @param {Result[]} results
   */
  function summary(results) {
    const verdicts = results.map((result) => result.verdict.verdict);
    if (results.length === 1) return `${results[0].name}: ${verdicts[0]}`;

    const shares = ["valid", "invalid", "not checked"].flatMap((word) => {
      const count = verdicts.filter((verdict) => verdict === word).length;
      return count ? [`${count} ${word}`] : [];
    });
    return `${results.length} documents: ${shares.join(", ")}`;
  }

  return { element, text, summary };
})();
