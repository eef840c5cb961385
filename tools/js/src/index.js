// The package's entry. index.d.ts describes it.

import start, { Engine } from "./engine.js";
import { RecordReader } from "./records.js";

/** @type {Promise<unknown> | undefined} */
let started;

/**
 * @param {URL} url
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
async function bytesAt(url) {
  if (url.protocol === "file:") {
    const { readFile } = await import(/* webpackIgnore: true */ "node:fs/promises");
    return readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`expected ${url}, found status ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

/** The faster engine needs relaxed vector instructions, as in Node 22 and later. Both give the same results. */
function engineUrl() {
  // A module whose one function takes the relaxed dot product of two vectors of zeros.
  const header = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0];
  const code = [10, 15, 1, 13, 0, 65, 0, 253, 15, 65, 0, 253, 15, 253, 146, 2, 11];
  return WebAssembly.validate(new Uint8Array([...header, ...code]))
    ? new URL("./engine_relaxed.wasm", import.meta.url)
    : new URL("./engine_bg.wasm", import.meta.url);
}

/**
 * @param {unknown} text
 * @returns {string}
 */
function checked(text) {
  if (typeof text !== "string") throw new TypeError(`expected a string, found ${text === null ? "null" : typeof text}`);
  return text;
}

/** @type {typeof import("./index.js").load} */
export async function load(bytes) {
  if (bytes !== undefined && !(bytes instanceof Uint8Array || bytes instanceof ArrayBuffer)) {
    throw new TypeError("expected the bytes of a model file");
  }
  started ??= bytesAt(engineUrl()).then((module) => start({ module_or_path: module }));
  const [file] = await Promise.all([bytes ?? bytesAt(new URL("./english.cfst", import.meta.url)), started]);
  const engine = new Engine(file instanceof Uint8Array ? file : new Uint8Array(file));
  return {
    labels: engine.labels(),
    chunk(text, options = {}) {
      return new RecordReader(engine.chunk(checked(text), JSON.stringify(options)), text).sentences();
    },
    phrases(text, options = {}) {
      return new RecordReader(engine.phrases(checked(text), JSON.stringify(options)), text).phrases();
    },
    terms(texts, options = {}) {
      const all = typeof texts === "string" ? [texts] : [...texts];
      return new RecordReader(engine.terms(all.map(checked), JSON.stringify(options))).terms();
    },
  };
}
