// Runs the model, so that a long text does not freeze the page. Each request gets one reply.

import { load } from "./chunkfst/index.js";
import { csv } from "./csv.js";

/** The page shows no more rows of a list than this, nor tokens in all, nor tokens of one sentence. */
const ROWS = 500;
const TOKENS = 5000;
const SENTENCE_TOKENS = 300;
/** The sentences that are shown come from so many characters. */
const DRAWN = 60_000;
const READINGS = 5;
/** The line that starts a document, where the text holds several. */
const HEADING = /^=== (.*) ===$/m;

const builtIn = load();
let loading = builtIn;

/** @typedef {import("./chunkfst/index.js").PhraseOptions & { text: string, view: string }} Request */

/** What was last analysed: its options, the documents that are drawn, and every row of each list. */
let last = { format: /** @type {Request["format"]} */ ("text"), drawn: [""], lists: /** @type {Record<string, object[]>} */ ({}) };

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

const tasks = {
  /** @param {ArrayBuffer | undefined} bytes none for the built-in model */
  async model(bytes) {
    loading = bytes === undefined ? builtIn : Promise.resolve(await load(bytes));
  },

  /** @param {{ name: string, bytes: ArrayBuffer, textField?: string }} file */
  async read({ name, bytes, textField }) {
    return (await loading).read(name, bytes, { textField });
  },

  /** @param {Request} request */
  async analyse({ text, view, format, bare, long }) {
    const model = await loading;
    const documents = documentsOf(text);
    const texts = documents.map((document) => document.text);
    const hasNames = model.entityLabels.length > 0;
    /** @type {Record<string, false | (() => object[])>} */
    const finders = {
      phrases: () => model.phrases(texts, { format, bare, long }),
      terms: () => model.terms(texts, { format, long, top: 0 }),
      keywords: () => model.keywords(texts, { format }),
      entities: hasNames && (() => model.entities(texts, { format })),
      relations: model.hasParser && (() => model.relations(texts, { format })),
    };
    last = { format, drawn: texts, lists: {} };
    /** @param {any} row */
    const named = (row) => ("doc" in row ? { ...row, doc: row.doc.replace(/^\d+/, () => documents[parseInt(row.doc)].name) } : row);
    const lists = Object.entries(finders).map(([name, find]) => {
      try {
        const rows = (last.lists[name] = find ? find().map(named) : []);
        return { name, rows: rows.slice(0, ROWS), count: rows.length, fault: find ? undefined : `This model finds no ${name}.` };
      } catch (error) {
        // A model with other labels has chunks, but no phrases.
        if (!String(error).includes("rules")) throw error;
        return { name, rows: [], count: 0, fault: "This model has no rules for phrases." };
      }
    });
    const layers = { entities: view === "names" && hasNames, parse: view === "trees" && model.hasParser };
    return { labels: layers.entities ? model.entityLabels : model.labels, lists, ...firstSentences(model, texts, { format, ...layers }) };
  },

  /** @param {string} name */
  async csv(name) {
    return csv(last.lists[name]);
  },

  /**
   * The sentence that starts at `start` in text `number`, with its alternatives. It is read in its place, so that it is cut as before.
   * @param {{ number: number, start: number, entities: boolean }} request
   */
  async readings({ number, start, entities }) {
    const text = last.drawn[number].slice(0, Math.min(DRAWN, start + 3000));
    const sentences = (await loading).chunk(text, { format: last.format, nBest: READINGS, confidence: true, entities });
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
