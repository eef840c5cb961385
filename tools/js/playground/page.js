// The playground's page: its controls, and what it asks of the worker.

import { drawn, element, labelSwitch, tree } from "./draw.js";
import { section } from "./lists.js";

/** @typedef {import("./worker.js").Tasks} Tasks */
/** @typedef {Awaited<ReturnType<Tasks["analyse"]>>} Found */

/** A box with more characters than this makes typing lag, so the rest of the text is held outside it. */
const EDITED = 40_000;

/** @param {string} id */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

const worker = new Worker("worker.js", { type: "module" });
/** @type {Map<number, (reply: { result?: any, error?: string }) => void>} */
const waiting = new Map();
let requests = 0;
let modelName = "built-in model";
let heldText = "";
/** @type {File[]} */
let openFiles = [];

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
 * Opens or closes the readings of a sentence, under its `line`.
 * @param {HTMLElement} line
 * @param {Found["sentences"][number]} sentence
 */
async function toggleReadings(line, { number, tokens: [{ start }], entities }) {
  if (line.nextElementSibling?.className === "readings") return line.nextElementSibling.remove();
  const box = element("div", "readings");
  line.after(box);
  const { tokens, readings } = await ask("readings", { number, start, entities: entities !== undefined });
  // In a long sentence every reading is unlikely, so each is shown as its share among these.
  const weights = readings.map(({ cost }) => Math.exp(readings[0].cost - cost));
  const total = weights.reduce((a, b) => a + b, 0);
  const isRelative = (readings[0]?.probability ?? 0) < 0.01;
  for (const [at, { chunks, probability = 0 }] of readings.entries()) {
    const reading = drawn(tokens, chunks);
    reading.prepend(element("b", "", `${(100 * (isRelative ? weights[at] / total : probability)).toFixed(1)}%`));
    box.append(reading);
  }
  if (isRelative) box.append(element("small", "hint", "These shares are among the readings shown."));
  box.scrollIntoView({ block: "nearest" });
}

/** @param {Found["sentences"][number]} sentence */
function clickable(sentence) {
  const isParsed = sentence.tokens[0].relation !== undefined;
  const line = isParsed ? tree(sentence.tokens) : drawn(sentence.tokens, sentence.entities ?? sentence.chunks);
  line.tabIndex = 0;
  line.onclick = () => toggleReadings(line, sentence).catch(complain);
  line.onkeydown = (event) => (event.key === "Enter" ? line.click() : undefined);
  return line;
}

/** @param {string} name */
async function save(name) {
  // The byte-order mark tells a spreadsheet that this is UTF-8.
  const href = URL.createObjectURL(new Blob(["\uFEFF", await ask("csv", name)], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {Found} found */
function show({ labels, sentences, isCut, lists }) {
  const used = new Set(sentences.flatMap((sentence) => (sentence.entities ?? sentence.chunks).map((chunk) => chunk.label)));
  byId("labels").replaceChildren(...labels.filter((label) => used.has(label)).map(labelSwitch));
  byId("chunks").replaceChildren(...sentences.map(clickable));
  byId("lists").replaceChildren(...lists.map((list) => section(list.name, list, (name) => save(name).catch(complain))));
  const count = `${sentences.length.toLocaleString()} sentence${sentences.length === 1 ? "" : "s"}`;
  const held = heldText && ` · ${heldText.length.toLocaleString()} more characters follow those in the box`;
  say(`${isCut ? `The start is drawn, ${count}; the lists are of the whole text` : count}${held} · ${modelName}`);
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
    const text = byId("text").value + heldText;
    const options = { format: byId("format").value, view: byId("view").value, bare: byId("bare").checked, long: byId("long").checked };
    if (text.length > 20_000) say("Working…");
    await ask("analyse", { text, ...options }).then((found) => isStale || show(found), complain);
  }
  isBusy = false;
}

/** @param {string} text */
function setText(text) {
  const cut = text.length > EDITED ? text.lastIndexOf(" ", EDITED) + 1 || EDITED : text.length;
  byId("text").value = text.slice(0, cut);
  heldText = text.slice(cut);
}

/** @param {File | undefined} file none for the built-in model */
async function useModel(file) {
  await ask("model", await file?.arrayBuffer()).catch((error) => Promise.reject(new Error(`${file?.name}: ${error.message}`)));
  modelName = file?.name ?? "built-in model";
  byId("built-in").hidden = file === undefined;
  await refresh();
}

/** @param {File[]} files */
async function open(files) {
  const isModel = (/** @type {File} */ file) => file.name.toLowerCase().endsWith(".cfst");
  for (const model of files.filter(isModel)) await useModel(model);
  if (files.every(isModel)) return;
  openFiles = files.filter((file) => !isModel(file));
  const isTable = (/** @type {File} */ file) => /\.(csv|tsv|jsonl?|ndjson)$/i.test(file.name);
  byId("table").hidden = !openFiles.some(isTable);
  const documents = [];
  const notes = [];
  for (const file of openFiles) {
    const textField = (isTable(file) && byId("field").value) || undefined;
    const failed = (/** @type {Error} */ error) => ({ documents: [], notes: [error.message.replace("`textField`", "“Text column”")] });
    const read = await ask("read", { name: file.name, bytes: await file.arrayBuffer(), textField }).catch(failed);
    documents.push(read.documents);
    notes.push(...read.notes);
  }
  const all = documents.flat();
  byId("notes").textContent = notes.join("\n");
  if (all.length === 0) return say("Nothing was read", true);
  setText(all.length === 1 ? all[0].text : all.map(({ name, text }) => `=== ${name} ===\n${text}\n\n`).join(""));
  byId("format").value = "text";
  await refresh();
}

byId("text").addEventListener("beforeinput", () => {
  // Text that replaces all in the box replaces what is held too.
  const { selectionStart, selectionEnd, value } = byId("text");
  if (selectionStart === 0 && selectionEnd === value.length) heldText = byId("notes").textContent = "";
});
byId("text").addEventListener("input", () => byId("text").value.length > 2 * EDITED && setText(byId("text").value + heldText));
for (const id of ["text", "format", "view", "bare", "long"]) byId(id).addEventListener("input", refresh);
byId("field").onchange = () => open(openFiles).catch(complain);
byId("built-in").onclick = () => useModel(undefined).catch(complain);
byId("file").onchange = () => {
  open([...(byId("file").files ?? [])]).catch(complain);
  // The same file may then be chosen again.
  byId("file").value = "";
};
document.addEventListener("keydown", ({ key }) => key === "Escape" && document.querySelectorAll(".readings").forEach((box) => box.remove()));
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  open([...event.dataTransfer.files]).catch(complain);
});
refresh();
