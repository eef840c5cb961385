// The package's entry. index.d.ts describes it.

import start, { Engine, extractors } from "./engine.js";
import { fastestEngine, file } from "./files.js";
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
export async function load(bytes, { folder } = {}) {
  if (bytes !== undefined && !(bytes instanceof Uint8Array || bytes instanceof ArrayBuffer)) {
    throw new TypeError("expected the bytes of a model file");
  }
  const startHere = async () => start({ module_or_path: await file(fastestEngine(), folder) });
  // The engine starts once. If an earlier call fails, even one that is still under way, this one may know a better folder.
  started = started?.catch(startHere) ?? startHere();
  const [model] = await Promise.all([bytes ?? file("english.cfst", folder), started]);
  const engine = new Engine(model instanceof Uint8Array ? model : new Uint8Array(model));
  /** @param {string} name */
  const method = (name) => (/** @type {string | Iterable<string>} */ texts, options = {}) => {
    const prepared = engine.prepare(name, JSON.stringify(options, asList));
    try {
      return rows(prepared, texts);
    } finally {
      prepared.free();
    }
  };
  return {
    .../** @type {import("./index.js").Extractors} */ (
      /** @type {unknown} */ (Object.fromEntries(extractors().map((name) => [name, method(name)])))
    ),
    labels: engine.labels(),
    entityLabels: engine.entity_labels(),
    hasParser: engine.has_parser(),
    read: (name, content, { textField } = {}) => JSON.parse(engine.read(checked(name), new Uint8Array(content), textField)),
    prepare(name, options) {
      const prepared = engine.prepare(name, JSON.stringify(options ?? {}, asList));
      return (texts) => /** @type {never} */ (rows(prepared, texts));
    },
    chunk(text, options = {}) {
      return new RecordReader(engine.chunk(checked(text), JSON.stringify(options, asList)), text).sentences();
    },
  };
}

/**
 * @param {import("./engine.js").Prepared} prepared
 * @param {string | Iterable<string>} texts
 */
function rows(prepared, texts) {
  const isAlone = typeof texts === "string" || !texts?.[Symbol.iterator];
  const all = isAlone ? [checked(texts)] : [...texts].map(checked);
  const records = prepared.extract(all, isAlone);
  return isAlone ? new RecordReader(records, all[0]).rows([]) : new RecordReader(records).rows(all);
}

/**
 * Writes a set, or any other collection, as JSON writes an array.
 * @param {string} _name
 * @param {unknown} value
 */
function asList(_name, value) {
  return value instanceof Object && Symbol.iterator in value ? [.../** @type {Iterable<unknown>} */ (value)] : value;
}
