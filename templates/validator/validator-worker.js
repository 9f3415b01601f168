// Runs the validator's module in a worker, so that the page stays alive and a check can be cancelled.
"use strict";

/**
 * @typedef {{ file: string, line: number, column: number, label: string, source: string[] }} Mark
 * @typedef {{ severity: string, code: string, message: string, path: string | null,
 *   marks: Mark[], notes: string[], help: string }} Finding
 * @typedef {{ verdict: string, root: string | null, findings: Finding[] }} Verdict
 * @typedef {{ module: string, release: string } | { name: string, document: File | string }} Task
 */

/** The worker's whole program. From `file://` a worker can load no file, so it is sent as text. */
function validatorProgram() {
  /** @type {Record<string, any>} */
  let exported;
  /** @type {Uint8Array[]} */
  let inputs = [];
  let output = "";
  const encode = (/** @type {string} */ text) => new TextEncoder().encode(text);

  // The two functions through which the crate wasm-minimal-protocol passes bytes.
  const typst_env = {
    wasm_minimal_protocol_write_args_to_buffer(/** @type {number} */ address) {
      let next = address >>> 0;
      for (const input of inputs) {
        new Uint8Array(exported.memory.buffer).set(input, next);
        next += input.length;
      }
      inputs = [];
    },
    wasm_minimal_protocol_send_result_to_host(
      /** @type {number} */ address,
      /** @type {number} */ length,
    ) {
      const bytes = new Uint8Array(exported.memory.buffer, address >>> 0, length);
      output = new TextDecoder().decode(bytes);
    },
  };

  /**
   * @param {string} name
   * @param {...Uint8Array} values
   */
  function call(name, ...values) {
    inputs = values;
    const hasFailed = exported[name](...values.map((value) => value.length));
    if (hasFailed) throw new Error(output);
    return output;
  }

  /** @param {string} base64 */
  async function instantiate(base64) {
    const packed = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
    const bytes = await new Response(stream).arrayBuffer();
    exported = (await WebAssembly.instantiate(bytes, { typst_env })).instance.exports;
  }

  /** @param {Task} task */
  async function perform(task) {
    if ("module" in task) {
      await instantiate(task.module);
      return call("load", encode(task.release));
    }
    if (typeof task.document === "string") {
      return call("check_pasted", encode(task.name), encode(task.document));
    }
    return call("check", encode(task.name), new Uint8Array(await task.document.arrayBuffer()));
  }

  self.onmessage = ({ data }) =>
    perform(data).then(
      (answer) => self.postMessage({ answer }),
      (error) => self.postMessage({ failure: String(error?.message ?? error) }),
    );
}

/** One worker, which takes one task at a time. It is of no use after a failure. */
class ValidatorWorker {
  #worker;
  /** @type {(reason: Error) => void} */
  #reject = () => {};

  constructor() {
    const program = new Blob([`(${validatorProgram})()`], { type: "text/javascript" });
    this.#worker = new Worker(URL.createObjectURL(program));
    this.#worker.onerror = () => this.#reject(new Error("the browser does not let it run"));
  }

  /**
   * @param {Task} task
   * @returns {Promise<string>}
   */
  perform(task) {
    return new Promise((resolve, reject) => {
      this.#reject = reject;
      this.#worker.onmessage = ({ data }) => {
        if ("failure" in data) reject(new Error(data.failure));
        else resolve(data.answer);
      };
      this.#worker.postMessage(task);
    });
  }

  /** @param {string} reason Why the task that is under way fails. */
  stop(reason) {
    this.#worker.terminate();
    this.#reject(new Error(reason));
  }
}
