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
  keywords: ["Keywords", (row) => [element("span", "", row.keyword), element("small", "", row.doc)]],
  entities: ["Names", (row) => [element("span", "", row.text), element("small", "", row.label)]],
  relations: [
    "Who did what",
    (row) => [
      element("span", "", row.subject, " ", element("b", "", row.predicate), ` ${row.preposition} ${row.object || row.clause}`),
      element("small", "", [row.negated ? "negated" : "", row.stance === "fact" ? "" : row.stance].filter(Boolean).join(", ")),
    ],
  ],
};

/** @param {number} share */
function bar(share) {
  const made = element("span", "bar");
  made.style.width = `${100 * Math.min(1, Math.max(0, share || 0))}%`;
  return made;
}

/**
 * @param {string} name
 * @param {{ rows: Row[], count: number, fault?: string }} list
 * @param {(name: string) => void} save
 */
export function section(name, { rows, count, fault }, save) {
  const [title, cells] = KINDS[name];
  const size = rows.length < count ? `${rows.length.toLocaleString()} of ${count.toLocaleString()}` : count.toLocaleString();
  const button = Object.assign(document.createElement("button"), { onclick: () => save(name), disabled: count === 0 });
  button.append("Save as CSV");
  button.ariaLabel = `Save ${name} as CSV`;
  const items = Object.assign(element("ul", "", ...rows.map((row) => element("li", "", ...cells(row, rows[0])))), { id: name });
  return element("section", "", element("h2", "", `${title}: ${size} `, button), fault ? element("p", "hint", fault) : items);
}
