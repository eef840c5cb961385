// Builds objects from the flat lists of engine/records.rs. The two files must take the fields in the same order.

/** @typedef {import("./index.js").Token} Token */
/** @typedef {import("./index.js").Chunk} Chunk */

/**
 * The engine counts code points, from after any byte-order mark. This gives each its UTF-16 unit, if any differs.
 * @param {string} text
 */
function unitsOf(text) {
  if (!/^\uFEFF|[\uD800-\uDBFF]/.test(text)) return undefined;
  const units = new Int32Array(text.length + 1);
  units[0] = text.startsWith("\uFEFF") ? 1 : 0;
  for (let point = 0; units[point] < text.length; point += 1) {
    units[point + 1] = units[point] + ((text.codePointAt(units[point]) ?? 0) > 0xffff ? 2 : 1);
  }
  return units;
}

/**
 * @template T
 * @param {number} count
 * @param {() => T} next
 * @returns {T[]}
 */
function list(count, next) {
  const items = new Array(count);
  for (let at = 0; at < count; at += 1) items[at] = next();
  return items;
}

export class RecordReader {
  #count;
  #integers;
  #decimals;
  #strings;
  #units;
  #nextInteger = 0;
  #nextDecimal = 0;
  #nextString = 0;
  /** @type {string[]} */
  #names = [];

  /**
   * @param {import("./engine.js").Records} records which this frees
   * @param {string} text what their offsets are into
   */
  constructor(records, text = "") {
    this.#count = records.count;
    this.#integers = records.integers;
    this.#decimals = records.decimals;
    this.#strings = records.strings;
    this.#units = unitsOf(text);
    records.free();
  }

  #integer() {
    return this.#integers[this.#nextInteger++];
  }

  #offset() {
    return this.#units ? this.#units[this.#integer()] : this.#integer();
  }

  #decimal() {
    return this.#decimals[this.#nextDecimal++];
  }

  #string() {
    const start = this.#nextString;
    this.#nextString += this.#integer();
    return this.#strings.slice(start, this.#nextString);
  }

  #name() {
    return (this.#names[this.#integer()] ??= this.#string());
  }

  /**
   * @param {boolean} hasLemma
   * @returns {Token}
   */
  #token(hasLemma) {
    const text = this.#string();
    const tag = this.#name() || null;
    const start = this.#offset();
    const end = this.#offset();
    return hasLemma ? { text, tag, lemma: this.#string(), start, end } : { text, tag, start, end };
  }

  /** @param {Token[]} tokens those of their sentence */
  #chunks(tokens) {
    return list(this.#integer(), () => {
      const label = this.#name();
      const first = this.#integer();
      const after = this.#integer();
      /** @type {Chunk} */
      const chunk = {
        label,
        tokens: [first, after],
        head: this.#integer(),
        text: this.#string(),
        start: tokens[first].start,
        end: tokens[after - 1].end,
      };
      const confidence = this.#decimal();
      if (!Number.isNaN(confidence)) chunk.confidence = confidence;
      return chunk;
    });
  }

  /**
   * @param {Token[]} tokens
   * @returns {import("./index.js").Alternative}
   */
  #alternative(tokens) {
    const alternative = { chunks: this.#chunks(tokens), cost: this.#decimal() };
    const probability = this.#decimal();
    return Number.isNaN(probability) ? alternative : { ...alternative, probability };
  }

  sentences() {
    return list(this.#count, () => {
      const length = this.#integer();
      const hasLemmas = this.#integer() === 1;
      const tokens = list(length, () => this.#token(hasLemmas));
      /** @type {import("./index.js").Sentence} */
      const sentence = {
        tokens,
        chunks: this.#chunks(tokens),
        cost: this.#decimal(),
        doc: this.#name(),
        sentence: this.#integer(),
      };
      if (this.#integer() === 1) sentence.constituents = this.#chunks(tokens);
      const alternatives = this.#integer();
      if (alternatives > 0) sentence.alternatives = list(alternatives, () => this.#alternative(tokens));
      if (this.#integer() === 1) sentence.entities = this.#chunks(tokens);
      const others = this.#integer();
      if (others > 0) sentence.entity_alternatives = list(others, () => this.#alternative(tokens));
      for (const token of this.#integer() === 1 ? tokens : []) {
        const [upos, head, relation] = [this.#name(), this.#integer(), this.#name()];
        Object.assign(token, { upos, head: head === 0 ? null : head - 1, relation });
      }
      for (const token of this.#integer() === 1 ? tokens : []) token.features = this.#name() || null;
      return sentence;
    });
  }

  #value() {
    switch (this.#integer()) {
      case 1: return this.#string();
      case 2: return this.#offset();
      case 3: return this.#integer();
      case 4: return this.#decimal();
      case 5: return this.#integer() === 1;
      default: return null;
    }
  }

  /** @param {string[]} texts those that the records name by their positions, if there are several */
  rows(texts) {
    const names = list(this.#integer(), () => this.#string());
    let position = -1;
    return list(this.#count, () => {
      /** @type {Record<string, string | number | boolean | null>} */
      const row = {};
      for (const name of names) {
        row[name] = this.#value();
        if (name === "doc" && texts.length > 0 && parseInt(String(row.doc)) !== position) {
          position = parseInt(String(row.doc));
          this.#units = unitsOf(texts[position]);
        }
      }
      return row;
    });
  }
}
