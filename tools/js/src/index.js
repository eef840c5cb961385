// The package's entry. index.d.ts describes it.

import start, { Engine, Files, extractors } from "./engine.js";
import { fastestEngine, file, modelName } from "./files.js";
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
export async function load(bytes, { folder, language = "en" } = {}) {
  if (bytes !== undefined && !(bytes instanceof Uint8Array || bytes instanceof ArrayBuffer)) {
    throw new TypeError("expected the bytes of a model file");
  }
  const startHere = async () => start({ module_or_path: await file(fastestEngine(), folder) });
  // The engine starts once. If an earlier call fails, even one that is still under way, this one may know a better folder.
  started = started?.catch(startHere) ?? startHere();
  const [model] = await Promise.all([bytes ?? file(modelName(language), folder), started]);
  const engine = new Engine(model instanceof Uint8Array ? model : new Uint8Array(model));
  /** @type {(name: string, options?: object) => import("./engine.js").Prepared} */
  const prepare = (name, options) => engine.prepare(name, JSON.stringify(options ?? {}, asList));
  /** @param {string} name */
  const method = (name) => (/** @type {import("./index.js").Texts} */ texts, options = {}) =>
    using(prepare(name, options), (prepared) => rows(prepared, texts));
  return {
    .../** @type {import("./index.js").Extractors} */ (
      /** @type {unknown} */ (Object.fromEntries(extractors().map((name) => [name, method(name)])))
    ),
    labels: engine.labels(),
    entityLabels: engine.entity_labels(),
    hasParser: engine.has_parser(),
    read: (name, content, { textField } = {}) => JSON.parse(engine.read(checked(name), new Uint8Array(content), textField)),
    prepare(name, options) {
      const prepared = prepare(name, options);
      return (texts) => /** @type {never} */ (rows(prepared, texts));
    },
    csv: (name, files, options) => using(prepare(name, options), (prepared) => withFiles(files, (held) => prepared.csv(held))),
    chunk(text, options = {}) {
      return new RecordReader(engine.chunk(checked(text), JSON.stringify(options, asList)), text).sentences();
    },
  };
}

/**
 * What `work` makes of one of the engine's objects, which is then freed.
 * @template {{ free(): void }} Held
 * @template T
 * @param {Held} held
 * @param {(held: Held) => T} work
 */
function using(held, work) {
  try {
    return work(held);
  } finally {
    held.free();
  }
}

/**
 * @template T
 * @param {Iterable<import("./index.js").FileContent>} files
 * @param {(files: Files) => T} work
 */
function withFiles(files, work) {
  return using(new Files(), (held) => {
    for (const { name, bytes } of files) held.add(checked(name), new Uint8Array(bytes));
    return work(held);
  });
}

/**
 * @param {import("./engine.js").Prepared} prepared
 * @param {any} texts
 */
function rows(prepared, texts) {
  const isAlone = typeof texts === "string" || !texts?.[Symbol.iterator];
  const items = isAlone ? [texts] : [...texts];
  if (items[0]?.bytes) return withFiles(items, (files) => new RecordReader(prepared.extract_files(files)).rows([]));
  const all = items.map(checked);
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
