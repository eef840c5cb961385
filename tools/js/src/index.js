// The package's entry. index.d.ts describes it.

import start, { Engine } from "./engine.js";
import { bytesAt, fastestEngine } from "./files.js";
import { RecordReader } from "./records.js";

/** @type {Promise<unknown> | undefined} */
let started;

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
  started ??= fastestEngine().then((module) => start({ module_or_path: module }));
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
