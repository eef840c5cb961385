// Runs the model, so that a long text does not freeze the page. Each request says all that it needs, and gets one reply.

import { load } from "./chunkfst/index.js";

/** The page shows no more rows of a list than this, nor tokens in all, nor tokens of one sentence. */
const ROWS = 500;
const TOKENS = 5000;
const SENTENCE_TOKENS = 300;
/** The sentences that are shown come from so many characters. */
const DRAWN = 60_000;
const READINGS = 5;
/** The line that starts a document, where the text holds several. */
const HEADING = /^=== (.*) ===$/m;

/**
 * @typedef {object} Request
 * @property {import("./chunkfst/index.js").Language} language
 * @property {File} [modelFile] a model of the user's own
 * @property {File[]} files what is read, if there are any
 * @property {string} text what is read otherwise
 * @property {"text" | "lines" | "markdown" | "html"} format that of the text
 * @property {string} [textField] that of the files
 */
/** @typedef {Request & { name: string, options: object }} ListRequest */

/** @type {Map<string, Promise<import("./chunkfst/index.js").Model>>} */
const models = new Map();
/** The texts that are drawn, and their format. */
let drawn = { texts: [""], format: /** @type {Request["format"]} */ ("text") };

/** @param {Pick<Request, "language" | "modelFile">} request */
function modelOf({ language, modelFile }) {
  const key = modelFile ? `${modelFile.name} ${modelFile.size} ${modelFile.lastModified}` : language;
  const model = models.get(key) ?? (async () => load(await modelFile?.arrayBuffer(), { language }))();
  models.set(key, model);
  model.catch(() => models.delete(key));
  return model;
}

/** @param {string} text */
function documentsOf(text) {
  const pieces = ["text", ...text.split(HEADING)];
  const all = Array.from({ length: pieces.length / 2 }, (_, at) => ({ name: pieces[2 * at], text: pieces[2 * at + 1] }));
  return all.filter((document) => document.text.trim() !== "");
}

/**
 * The first sentences of `texts`, each with the number of its text, and whether any tokens are left out.
 * @param {import("./chunkfst/index.js").Model} model
 * @param {string[]} texts
 * @param {import("./chunkfst/index.js").ChunkOptions} options
 */
function firstSentences(model, texts, options) {
  const sentences = [];
  let tokens = 0;
  let isCut = false;
  for (const [number, text] of texts.entries()) {
    isCut ||= text.length > DRAWN;
    for (const sentence of model.chunk(text.slice(0, DRAWN), options)) {
      if (tokens > TOKENS) return { sentences, isCut: true };
      isCut ||= sentence.tokens.length > SENTENCE_TOKENS;
      sentences.push({ ...sentence, number, tokens: sentence.tokens.slice(0, SENTENCE_TOKENS) });
      tokens += Math.min(sentence.tokens.length, SENTENCE_TOKENS);
    }
  }
  return { sentences, isCut };
}

/**
 * The files that `request` is about, and the options that read them.
 * @param {Request} request
 */
async function sourceOf({ files, text, format, textField }) {
  if (files.length > 0) {
    const read = files.map(async (file) => ({ name: file.name, bytes: await file.arrayBuffer() }));
    return { files: await Promise.all(read), reading: { textField } };
  }
  return { files: documentsOf(text).map(({ name, text }) => ({ name, bytes: new TextEncoder().encode(text) })), reading: { format } };
}

const tasks = {
  /** @param {Pick<Request, "language" | "modelFile">} request */
  async model(request) {
    await modelOf(request);
  },

  /**
   * The notes on reading one file. It throws if that cannot be read.
   * @param {Request} request
   */
  async check(request) {
    const [file] = request.files;
    return (await modelOf(request)).read(file.name, await file.arrayBuffer(), { textField: request.textField }).notes;
  },

  /** @param {Request & { view: string }} request */
  async draw(request) {
    const model = await modelOf(request);
    const { files, reading } = await sourceOf(request.files.length > 0 ? request : { ...request, text: "" });
    const read = files.flatMap(({ name, bytes }) => model.read(name, bytes, reading).documents);
    const texts = (files.length > 0 ? read : documentsOf(request.text)).map((document) => document.text);
    drawn = { texts, format: files.length > 0 ? "text" : request.format };
    const entities = request.view === "names" && model.entityLabels.length > 0;
    const options = { format: drawn.format, entities, parse: request.view === "trees" && model.hasParser };
    return { labels: entities ? model.entityLabels : model.labels, ...firstSentences(model, texts, options) };
  },

  /** @param {ListRequest} request */
  async list(request) {
    const model = /** @type {any} */ (await modelOf(request));
    const { files, reading } = await sourceOf(request);
    try {
      /** @type {object[]} */
      const rows = model[request.name](files, { ...reading, ...request.options });
      return { rows: rows.slice(0, ROWS), count: rows.length };
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      // A model with other labels has chunks, but no phrases.
      const lacksPhrases = request.name !== "rewrite" && message.includes("rules of your own");
      return { rows: [], count: 0, fault: lacksPhrases ? "This model has no rules for phrases." : message };
    }
  },

  /** @param {ListRequest} request */
  async csv(request) {
    const { files, reading } = await sourceOf(request);
    return (await modelOf(request)).csv(/** @type {never} */ (request.name), files, /** @type {never} */ ({ ...reading, ...request.options }));
  },

  /**
   * The sentence that starts at `start` in text `number`, with its alternatives. It is read in its place, so that it is cut as before.
   * @param {Pick<Request, "language" | "modelFile"> & { number: number, start: number, entities: boolean }} request
   */
  async readings({ number, start, entities, ...request }) {
    const text = drawn.texts[number].slice(0, Math.min(DRAWN, start + 3000));
    const sentences = (await modelOf(request)).chunk(text, { format: drawn.format, nBest: READINGS, confidence: true, entities });
    const sentence = sentences.findLast((sentence) => sentence.tokens[0].start <= start);
    return { tokens: sentence?.tokens.slice(0, SENTENCE_TOKENS) ?? [], readings: sentence?.entity_alternatives ?? sentence?.alternatives ?? [] };
  },
};

/** @typedef {typeof tasks} Tasks */

/** @param {MessageEvent<{ id: number, task: keyof Tasks, argument: any }>} event */
self.onmessage = async ({ data: { id, task, argument } }) => {
  try {
    self.postMessage({ id, result: await tasks[task](argument) });
  } catch (error) {
    self.postMessage({ id, error: error instanceof Error ? error.message : String(error) });
  }
};
