// Runs the model, so that a long text does not freeze the page. Each request gets one reply.

import { load } from "./chunkfst/index.js";

/** The page shows no more sentences or phrases than this. Terms count the whole text. */
const SHOWN = 500;
const READINGS = 5;

let loading = load();

/** @typedef {import("./chunkfst/index.js").PhraseOptions} Options */

const tasks = {
  /** @param {ArrayBuffer} bytes */
  async model(bytes) {
    loading = Promise.resolve(await load(bytes));
  },

  /** @param {{ text: string } & Options} request */
  async analyse({ text, format, bare, long }) {
    const model = await loading;
    const sentences = model.chunk(text, { format });
    const result = { labels: model.labels, count: sentences.length, sentences: sentences.slice(0, SHOWN) };
    try {
      const phrases = model.phrases(text, { format, bare, long }).slice(0, SHOWN);
      return { ...result, phrases, terms: model.terms([text], { format, long }), note: "" };
    } catch (error) {
      // A model with other labels has chunks, but no phrases.
      return { ...result, phrases: [], terms: [], note: String(error) };
    }
  },

  /** @param {{ text: string } & Options} request */
  async readings({ text, format }) {
    return (await loading).chunk(text, { format, nBest: READINGS, confidence: true });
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
