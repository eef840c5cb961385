// The package's entry. index.d.ts describes it.

import start, { Engine, extractors } from "./engine.js";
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
  /** @param {string} name */
  const method = (name) => (/** @type {string | Iterable<string>} */ texts, options = {}) => {
    const isAlone = typeof texts === "string" || !texts?.[Symbol.iterator];
    const all = isAlone ? [checked(texts)] : [...texts].map(checked);
    const records = engine.extract(name, all, isAlone, JSON.stringify(options, asList));
    return isAlone ? new RecordReader(records, all[0]).rows([]) : new RecordReader(records).rows(all);
  };
  return {
    .../** @type {import("./index.js").Extractors} */ (
      /** @type {unknown} */ (Object.fromEntries(extractors().map((name) => [name, method(name)])))
    ),
    labels: engine.labels(),
    chunk(text, options = {}) {
      return new RecordReader(engine.chunk(checked(text), JSON.stringify(options, asList)), text).sentences();
    },
  };
}

/**
 * Writes a set, or any other collection, as JSON writes an array.
 * @param {string} _name
 * @param {unknown} value
 */
function asList(_name, value) {
  return value instanceof Object && Symbol.iterator in value ? [.../** @type {Iterable<unknown>} */ (value)] : value;
}
