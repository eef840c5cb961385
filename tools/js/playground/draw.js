// Drawing sentences. A user's text only ever becomes text nodes.

/** @typedef {import("./chunkfst/index.js").Sentence} Sentence */

const COLOURED = `NP VP PP ADJP ADVP SBAR PRT INTJ CONJP LST PERSON ORG GPE DATE MONEY LOC NORP CARDINAL
  TIME PERCENT PRODUCT EVENT FAC WORK_OF_ART LAW LANGUAGE QUANTITY ORDINAL`.split(/\s+/);

/** @type {Set<string>} */
const hiddenLabels = new Set();

/**
 * @param {string} name
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function element(name, className, ...children) {
  const made = Object.assign(document.createElement(name), { className });
  for (const child of children) made.append(child);
  return made;
}

/**
 * Gives `node` the colour that `--to html` gives `label`.
 * @param {HTMLElement} node
 * @param {string} label
 */
function coloured(node, label) {
  const place = COLOURED.indexOf(label);
  const hue = place >= 0 ? (210 + 137 * place) % 360 : new TextEncoder().encode(label).reduce((sum, byte) => (sum * 31 + byte * 47) % 360, 0);
  node.style.setProperty("--hue", String(hue));
  return node;
}

/**
 * @param {Sentence["tokens"]} tokens
 * @param {Sentence["chunks"]} chunks
 */
export function drawn(tokens, chunks) {
  const line = element("p", "sentence");
  let holder = line;
  let next = 0;
  for (const [index, token] of tokens.entries()) {
    const chunk = chunks[next];
    if (chunk?.tokens[0] === index) {
      holder = line.appendChild(coloured(element("mark", hiddenLabels.has(chunk.label) ? "off" : ""), chunk.label));
      holder.dataset.label = chunk.label;
    }
    holder.appendChild(element("span", "", token.text)).dataset.tag = token.tag ?? "";
    if (chunk?.tokens[1] === index + 1) {
      holder = line;
      next += 1;
    }
    if (tokens[index + 1]?.start !== token.end) holder.append(" ");
  }
  return line;
}

/** @param {string} label */
export function labelSwitch(label) {
  const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: !hiddenLabels.has(label) });
  box.onchange = () => {
    if (!hiddenLabels.delete(label)) hiddenLabels.add(label);
    for (const mark of document.querySelectorAll("mark")) {
      mark.classList.toggle("off", hiddenLabels.has(mark.dataset.label ?? ""));
    }
  };
  return coloured(element("label", "", box, ` ${label}`), label);
}

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 */
function shape(name, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  made.append(text);
  return made;
}

/**
 * The arcs of a parsed sentence over its words, as `--to html` draws them.
 * @param {Sentence["tokens"]} tokens
 */
export function tree(tokens) {
  const RISE = 20;
  let width = 0;
  const middles = tokens.map(({ text }) => {
    const own = Math.max(58, 9 * (text.length + 2));
    return (width += own) - own / 2;
  });
  const arcs = tokens.flatMap(({ head }, word) => (typeof head === "number" && head < tokens.length ? [{ word, head, level: 0 }] : []));
  // For the gap after each word, the level of the highest arc so far.
  const levels = tokens.map(() => 0);
  for (const arc of arcs.sort((a, b) => Math.abs(a.word - a.head) - Math.abs(b.word - b.head))) {
    const [first, last] = [Math.min(arc.word, arc.head), Math.max(arc.word, arc.head)];
    arc.level = 1 + Math.max(...levels.slice(first, last));
    levels.fill(arc.level, first, last);
  }
  const floor = RISE * Math.max(...levels) + 14;
  const drawing = shape("svg", { width, height: floor + 40 });
  for (const { word, head, level } of arcs) {
    const [from, to, top] = [middles[head] + (head < word ? 7 : -7), middles[word], floor - RISE * level];
    drawing.append(shape("path", { d: `M${from} ${floor}V${top}H${to}V${floor}m-3 -6l3 6l3 -6` }));
    drawing.append(shape("text", { class: "relation", x: (from + to) / 2, y: top - 4 }, tokens[word].relation));
  }
  for (const [index, { text, upos }] of tokens.entries()) {
    drawing.append(shape("text", { x: middles[index], y: floor + 17 }, text));
    drawing.append(shape("text", { class: "tag", x: middles[index], y: floor + 33 }, upos));
  }
  return element("div", "tree", drawing);
}
