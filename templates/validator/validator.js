// The page that validates documents. It loads the module and the schemas when they are first needed.
"use strict";

(() => {
  /** @typedef {{ name: string, document: File | string }} Input */

  /** How long typing must rest before the text is checked, in milliseconds. */
  const PAUSE = 300;
  const CANCELLED = "the check was cancelled";

  const find = (/** @type {string} */ selector) =>
    /** @type {HTMLElement} */ (document.querySelector(`.validator ${selector}`));
  const chooser = /** @type {HTMLInputElement} */ (find("input"));
  const editor = /** @type {HTMLTextAreaElement} */ (find("textarea"));
  const progress = /** @type {HTMLProgressElement} */ (find("progress"));
  const examples = /** @type {HTMLSelectElement | null} */ (find("select"));
  const [drop, status, verdicts] = [".drop", "[role=status]", ".verdicts"].map(find);
  const [cancel, save] = [".cancel", ".save"].map(find);
  const megabytes = Number(find("").dataset.megabytes);

  /** @type {ValidatorWorker | undefined} */
  let worker;
  /** @type {Record<string, string>} */
  let explorers = {};
  /** @type {Result[]} */
  let results = [];
  /**
   * The newest run. It starts when the one before has ended, which then shows nothing more.
   * @type {{ isCancelled: boolean, ended?: Promise<void> }}
   */
  let current = { isCancelled: false };
  let pastedName = "pasted.xml";
  let timer = 0;

  const piece = (/** @type {string} */ name) => xsdpack.loadPiece(name, `validator/${name}.js`);

  /** @param {typeof current} run */
  async function startedWorker(run) {
    if (worker) return worker;

    status.textContent = "Loading the validator…";
    const [[module], [release, addresses]] = await Promise.all(["module", "release"].map(piece));
    if (run.isCancelled) throw new Error(CANCELLED);
    explorers = addresses;

    const started = new ValidatorWorker();
    worker = started;
    await started.perform({ module, release: JSON.stringify(release) });
    return started;
  }

  function stopWorker() {
    worker?.stop(CANCELLED);
    worker = undefined;
  }

  /**
   * @param {string} message
   * @param {string} help
   * @returns {Verdict}
   */
  function notChecked(message, help) {
    const finding = {
      severity: "error",
      code: "",
      message,
      path: null,
      marks: [],
      notes: [],
      help,
    };
    return { verdict: "not checked", root: null, findings: [finding] };
  }

  /**
   * @param {Input} input
   * @param {typeof current} run
   * @returns {Promise<Verdict>}
   */
  async function judge(input, run) {
    const size = typeof input.document === "string" ? input.document.length : input.document.size;
    if (run.isCancelled) return notChecked(CANCELLED, "");
    if (size > megabytes * 1e6) {
      const help = "run `xsdpack validate`, which takes a document of any size";
      return notChecked(`the document has more than ${megabytes} MB`, help);
    }

    try {
      const started = await startedWorker(run);
      status.textContent = `Checking ${input.name}…`;
      return JSON.parse(await started.perform(input));
    } catch (error) {
      stopWorker();
      if (run.isCancelled) return notChecked(CANCELLED, "");
      const help = "try again; if it still fails, run `xsdpack validate`";
      return notChecked(`the validator failed: ${/** @type {Error} */ (error).message}`, help);
    }
  }

  /** @param {Mark} mark */
  function selectInEditor({ line, column, source }) {
    const lines = editor.value.split("\n", line);
    const before = [...(lines.pop() ?? "")].slice(0, column - 1).join("");
    const start = [...lines, before].join("\n").length;

    editor.focus();
    editor.setSelectionRange(start, start + source[1].length);
    const lineHeight = Number.parseFloat(getComputedStyle(editor).lineHeight);
    editor.scrollTop = (line - 1) * lineHeight - editor.clientHeight / 2;
  }

  /** @param {boolean} isBusy */
  function showBusy(isBusy) {
    progress.hidden = !isBusy;
    cancel.hidden = !isBusy;
    save.hidden = isBusy || !results.length;
    verdicts.ariaBusy = String(isBusy);
  }

  /**
   * @param {Input[]} inputs
   * @param {typeof current} run
   */
  async function checkAll(inputs, run) {
    results = [];
    showBusy(true);
    progress.removeAttribute("value");

    for (const input of inputs) {
      const verdict = await judge(input, run);
      if (run !== current) return;

      const select = typeof input.document === "string" ? selectInEditor : undefined;
      const result = { name: input.name, verdict, explorer: explorers[verdict.root ?? ""], select };
      if (!results.length) verdicts.replaceChildren();
      results.push(result);
      verdicts.append(validatorResults.element(result));
      progress.value = results.length / inputs.length;
    }

    if (!results.length) verdicts.replaceChildren();
    status.textContent = results.length ? validatorResults.summary(results) : "";
    showBusy(false);
  }

  /** @param {Input[]} inputs */
  function start(inputs) {
    clearTimeout(timer);
    const previous = current.ended ?? Promise.resolve();
    /** @type {typeof current} */
    const run = { isCancelled: false };
    current = run;
    run.ended = previous.then(() => (run === current ? checkAll(inputs, run) : undefined));
  }

  /** @param {FileList | null | undefined} files */
  function checkFiles(files) {
    if (!files?.length) return;
    // The verdicts on other documents must not pass for these ones'.
    verdicts.replaceChildren();
    start([...files].map((file) => ({ name: file.name, document: file })));
    status.scrollIntoView({ block: "nearest" });
  }

  function checkEditor() {
    if (!editor.value.trim()) pastedName = "pasted.xml";
    start(editor.value.trim() ? [{ name: pastedName, document: editor.value }] : []);
  }

  /** @param {HTMLSelectElement} menu */
  async function openExample(menu) {
    if (!menu.value) return;
    try {
      editor.value = (await piece("examples"))[menu.selectedIndex - 1];
      pastedName = menu.value;
      checkEditor();
    } catch (error) {
      status.textContent = `${/** @type {Error} */ (error).message}. Choose it again to retry.`;
      menu.value = "";
    }
  }

  function saveReport() {
    const report = new Blob([validatorResults.text(results)], { type: "text/plain" });
    const href = URL.createObjectURL(report);
    xsdpack.make("a", { href, download: "validation-report.txt" }).click();
  }

  chooser.onchange = () => {
    checkFiles(chooser.files);
    // So that the same file can be chosen again once it is corrected.
    chooser.value = "";
  };
  editor.oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(checkEditor, PAUSE);
  };
  examples?.addEventListener("change", () => openExample(examples));
  save.onclick = saveReport;
  cancel.onclick = () => {
    current.isCancelled = true;
    stopWorker();
  };

  // A file that misses the target would otherwise replace the page.
  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    drop.classList.add("over");
  };
  document.ondragleave = () => drop.classList.remove("over");
  document.ondrop = (event) => {
    drop.classList.remove("over");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    checkFiles(event.dataTransfer.files);
  };
})();
