// The playground's page. A user's text only ever becomes text nodes.

/** @typedef {import("./chunkfst/index.js").Sentence} Sentence */
/** @typedef {import("./worker.js").Tasks} Tasks */

/** @param {string} id */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

const worker = new Worker("worker.js", { type: "module" });
/** @type {Map<number, (reply: { result?: any, error?: string }) => void>} */
const waiting = new Map();
let requests = 0;
/** @type {Set<string>} */
const hiddenLabels = new Set();
let modelName = "built-in model";

/** @param {MessageEvent} event */
worker.onmessage = ({ data }) => {
  waiting.get(data.id)?.(data);
  waiting.delete(data.id);
};
worker.onerror = () => say("The engine did not start. Serve this folder over HTTP.", true);

/**
 * @template {keyof Tasks} T
 * @param {T} task
 * @param {unknown} argument
 * @returns {Promise<Awaited<ReturnType<Tasks[T]>>>}
 */
function ask(task, argument) {
  return new Promise((resolve, reject) => {
    requests += 1;
    waiting.set(requests, ({ result, error }) => (error === undefined ? resolve(result) : reject(new Error(error))));
    worker.postMessage({ id: requests, task, argument });
  });
}

/** @param {string} message */
function say(message, isError = false) {
  byId("status").textContent = message;
  byId("status").classList.toggle("error", isError);
}

/** @param {Error} error */
const complain = (error) => say(error.message, true);

/**
 * @param {string} name
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function element(name, className, ...children) {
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
  const hue = new TextEncoder().encode(label).reduce((sum, byte) => (sum * 31 + byte * 47) % 360, 0);
  node.style.setProperty("--hue", String(hue));
  return node;
}

/**
 * @param {Sentence["tokens"]} tokens
 * @param {Sentence["chunks"]} chunks
 */
function drawn(tokens, chunks) {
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
function labelSwitch(label) {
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
 * Opens or closes the readings of a sentence, under its `line`.
 * @param {HTMLElement} line
 * @param {Sentence} sentence
 */
async function toggleReadings(line, { tokens }) {
  if (line.nextElementSibling?.className === "readings") return line.nextElementSibling.remove();
  const box = element("div", "readings");
  line.after(box);
  const words = tokens.map((token, index) => {
    const next = tokens[index + 1];
    return token.text.replace(/\s/g, "\u00a0") + (next?.start === token.end ? "" : " ");
  });
  for (const sentence of await ask("readings", { text: words.join(""), format: "text" })) {
    for (const { chunks, probability = 0 } of sentence.alternatives ?? []) {
      const reading = drawn(sentence.tokens, chunks);
      reading.prepend(element("b", "", `${(100 * probability).toFixed(1)}%`));
      box.append(reading);
    }
  }
}

/** @param {Sentence} sentence */
function clickable(sentence) {
  const line = Object.assign(drawn(sentence.tokens, sentence.chunks), { tabIndex: 0 });
  line.onclick = () => toggleReadings(line, sentence).catch(complain);
  line.onkeydown = (event) => (event.key === "Enter" ? line.click() : undefined);
  return line;
}

/** @param {Awaited<ReturnType<Tasks["analyse"]>>} found */
function show({ labels, count, sentences, phrases, terms, note }) {
  const used = new Set(sentences.flatMap((sentence) => sentence.chunks.map((chunk) => chunk.label)));
  byId("labels").replaceChildren(...labels.filter((label) => used.has(label)).map(labelSwitch));
  byId("chunks").replaceChildren(...sentences.map(clickable));
  byId("phrases").replaceChildren(...phrases.map((phrase) => element("li", "", phrase.text)));
  const rows = terms.map((term) => {
    const bar = element("span", "bar");
    bar.style.width = `${Math.max(0, (100 * term.score) / Math.max(terms[0].score, 0.001))}%`;
    return element("li", "", element("span", "", term.term), bar, element("small", "", `${term.count}×`));
  });
  byId("terms").replaceChildren(...rows);
  const shown = count > sentences.length ? `, the first ${sentences.length} shown` : "";
  say(note || `${count.toLocaleString()} sentence${count === 1 ? "" : "s"}${shown} · ${modelName}`, note !== "");
}

let isBusy = false;
let isStale = false;

/** Brings the results up to date. Changes that come while the worker is busy are taken together. */
async function refresh() {
  isStale = true;
  if (isBusy) return;
  isBusy = true;
  while (isStale) {
    isStale = false;
    const options = { format: byId("format").value, bare: byId("bare").checked, long: byId("long").checked };
    if (byId("text").value.length > 20_000) say("Working…");
    await ask("analyse", { text: byId("text").value, ...options }).then(show, complain);
  }
  isBusy = false;
}

/** @param {File} file */
async function open(file) {
  const name = file.name.toLowerCase();
  if (name.endsWith(".cfst")) {
    await ask("model", await file.arrayBuffer());
    modelName = file.name;
  } else {
    const text = await file.text();
    if (text.includes("\0") || text.startsWith("%PDF")) throw new Error(`${file.name} is not text in UTF-8`);
    byId("text").value = text;
    byId("format").value = /\.x?html?$/.test(name) ? "html" : /\.(md|markdown)$/.test(name) ? "markdown" : "text";
  }
  await refresh();
}

for (const id of ["text", "format", "bare", "long"]) byId(id).addEventListener("input", refresh);
byId("file").onchange = () => [...(byId("file").files ?? [])].forEach((file) => open(file).catch(complain));
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  for (const file of event.dataTransfer?.files ?? []) {
    event.preventDefault();
    open(file).catch(complain);
  }
});
refresh();
