// The lists of records under the text. Each shows its first rows, and saves them all.

import { element } from "./draw.js";

/** @typedef {Record<string, any>} Row */

/**
 * For each type of record, its heading and the cells of one row.
 * @type {Record<string, [string, (row: Row, best: Row) => (string | Node)[]]>}
 */
const KINDS = {
  phrases: ["Phrases", (row) => [row.text]],
  terms: ["Terms", (row, best) => [element("span", "", row.term), bar(row.score / best.score), element("small", "", `${row.count}×`)]],
  keywords: ["Keywords", (row) => noted(row.keyword, row.doc)],
  entities: ["Names", (row) => noted(row.name === row.text ? row.text : `${row.text} → ${row.name}`, row.label)],
  relations: [
    "Who did what",
    (row) => [
      element("span", "", row.subject, " ", element("b", "", row.predicate), ` ${row.preposition} ${row.object || row.clause}`),
      element("small", "", [row.negated ? "negated" : "", row.stance === "fact" ? "" : row.stance].filter(Boolean).join(", ")),
    ],
  ],
  quotes: ["Who said what", (row) => noted(row.quote, row.speaker_name ?? row.speaker)],
  values: ["Dates and amounts", (row) => noted(row.text, [row.value ?? row.label, row.unit].filter(Boolean).join(" "))],
  links: ["Named together", (row) => noted(`${row.source} – ${row.target}`, `${row.count}×`)],
  collocations: ["Collocations", (row) => noted(row.text, `${row.count}×`)],
  acronyms: ["Acronyms", (row) => noted(row.long, row.short)],
  passages: ["Passages", (row) => noted(row.text, row.heading ?? "")],
  redact: ["Masked text", (row) => [row.text]],
  rewrite: ["Rules that rewrite", (row) => [row.text]],
};
/** So many lists are open at the start. */
const OPEN = 5;

/**
 * @param {string} text
 * @param {string} note
 */
function noted(text, note) {
  return [element("span", "", text), element("small", "", note)];
}

/** @param {number} share */
function bar(share) {
  const made = element("span", "bar");
  made.style.width = `${100 * Math.min(1, Math.max(0, share || 0))}%`;
  return made;
}

/** One list, which is worked out only while it is open. */
export class List {
  box = document.createElement("details");
  /** What its rows were worked out from. */
  key = "";
  #summary = element("summary", "");
  #body = element("div", "");
  #save = document.createElement("button");

  /**
   * @param {string} name
   * @param {(name: string) => void} save
   */
  constructor(name, save) {
    this.name = name;
    this.#summary.append(KINDS[name][0]);
    Object.assign(this.#save, { textContent: "Save as CSV", ariaLabel: `Save ${name} as CSV`, onclick: () => save(name) });
    this.box.append(this.#summary, this.#body);
    this.box.open = Object.keys(KINDS).indexOf(name) < OPEN;
  }

  /** @param {(name: string) => void} save */
  static all(save) {
    return Object.keys(KINDS).map((name) => new List(name, save));
  }

  /** Removes rows that are out of date. */
  clear() {
    this.key = "";
    this.#summary.replaceChildren(KINDS[this.name][0]);
    this.#body.replaceChildren();
  }

  /** @param {{ rows: Row[], count: number, fault?: string }} found */
  show({ rows, count, fault }) {
    const [title, cells] = KINDS[this.name];
    const size = rows.length < count ? `${rows.length.toLocaleString()} of ${count.toLocaleString()}` : count.toLocaleString();
    this.#summary.replaceChildren(fault ? title : `${title}: ${size} `, count > 0 ? this.#save : "");
    const items = Object.assign(element("ul", "", ...rows.map((row) => element("li", "", ...cells(row, rows[0])))), { id: this.name });
    this.#body.replaceChildren(fault ? element("p", "hint", fault) : items);
  }
}
