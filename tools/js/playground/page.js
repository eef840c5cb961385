// The playground's page: its controls, and what it asks of the worker. Nothing but the user changes the text in the box.

import { drawn, element, labelSwitch, tree } from "./draw.js";
import { Cancelled, ask, cancel } from "./engine.js";
import { List } from "./lists.js";

/** @typedef {Awaited<ReturnType<import("./worker.js").Tasks["draw"]>>} Drawing */
/** @typedef {import("./worker.js").Request} Request */

/** A text of more characters or bytes is long: its lists start closed, and work on it waits for a pause in typing. */
const LONG = 200_000;
const PAUSE = 400;

/** @param {string} id */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

const lists = List.all((name) => save(name).catch(complain));
/** @type {File | undefined} */
let modelFile;
/** The files that were opened, and those of them that can be read. With none, the text in the box is. */
let opened = /** @type {File[]} */ ([]);
let files = opened;
/** How often the text, the files or the model have changed. */
let version = 0;
/** What the drawing was made from, and what there is to say of it. */
let drawing = { key: "", summary: "" };
let wasLong = false;
let isBusy = false;
let timer = 0;

const model = () => ({ language: /** @type {Request["language"]} */ (byId("language").value), modelFile });
const isLong = () => (files.length > 0 ? files.reduce((sum, file) => sum + file.size, 0) : byId("text").value.length) > LONG;

/** @returns {Request} */
function request() {
  const format = /** @type {Request["format"]} */ (byId("format").value);
  const textField = (!byId("table").hidden && byId("field").value) || undefined;
  return { ...model(), files, text: files.length > 0 ? "" : byId("text").value, format, textField };
}

/** @param {string} name */
function optionsOf(name) {
  const [bare, long] = [byId("bare").checked, byId("long").checked];
  return { phrases: { bare, long }, terms: { long, top: 0 }, rewrite: { rules: byId("rules").value, format: "lines" } }[name] ?? {};
}

/** @param {string} message */
function say(message, isError = false) {
  byId("status").textContent = message;
  byId("status").classList.toggle("error", isError);
}

/** @param {Error} error */
const complain = (error) => say(error.message, !(error instanceof Cancelled));

/**
 * Opens or closes the readings of a sentence, under its `line`.
 * @param {HTMLElement} line
 * @param {Drawing["sentences"][number]} sentence
 */
async function toggleReadings(line, { number, tokens: [{ start }], entities }) {
  if (line.nextElementSibling?.className === "readings") return line.nextElementSibling.remove();
  const close = Object.assign(element("button", "", "Close"), { onclick: () => box.remove() });
  const box = element("div", "readings", close);
  line.after(box);
  const { tokens, readings } = await ask("readings", { ...model(), number, start, entities: entities !== undefined });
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

/** @param {Drawing["sentences"][number]} sentence */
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
  const href = URL.createObjectURL(new Blob([await ask("csv", { ...request(), name, options: optionsOf(name) })], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {Drawing} found */
function draw({ labels, sentences, isCut }) {
  const used = new Set(sentences.flatMap((sentence) => (sentence.entities ?? sentence.chunks).map((chunk) => chunk.label)));
  byId("labels").replaceChildren(...labels.filter((label) => used.has(label)).map(labelSwitch));
  byId("chunks").replaceChildren(...sentences.map(clickable));
  const count = `${sentences.length.toLocaleString()} sentence${sentences.length === 1 ? "" : "s"}`;
  return `${isCut ? `The start is drawn, ${count}; the lists are of the whole text` : count} · ${modelFile?.name ?? "built-in model"}`;
}

/** Brings one thing that is on show up to date, and returns whether there was any. */
async function step() {
  const view = byId("view").value;
  const key = `${version} ${view}`;
  if (drawing.key !== key) {
    drawing = { key, summary: draw(await ask("draw", { ...request(), view })) };
    return true;
  }
  const keyOf = (/** @type {List} */ list) => `${version} ${JSON.stringify(optionsOf(list.name))}`;
  const stale = lists.filter((list) => list.key !== keyOf(list));
  stale.filter((list) => !list.box.open).forEach((list) => list.clear());
  const list = stale.find((list) => list.box.open);
  if (!list) return false;
  const own = keyOf(list);
  list.show(await ask("list", { ...request(), name: list.name, options: optionsOf(list.name) }));
  list.key = own;
  return true;
}

/** Brings all that is on show up to date. Changes that come while the worker is busy are taken together. */
async function refresh() {
  if (isBusy) return;
  isBusy = true;
  const slow = setTimeout(() => {
    byId("cancel").hidden = false;
    say("Working…");
  }, 200);
  try {
    while (await step());
    say(drawing.summary);
  } catch (error) {
    complain(/** @type {Error} */ (error));
  }
  clearTimeout(slow);
  byId("cancel").hidden = true;
  isBusy = false;
}

/** Takes note that every result is out of date. */
function changed() {
  version += 1;
  if (isLong() && !wasLong) lists.slice(1).forEach((list) => (list.box.open = false));
  if (isLong() || wasLong) {
    cancel();
    lists.forEach((list) => list.clear());
  }
  wasLong = isLong();
  clearTimeout(timer);
  timer = window.setTimeout(refresh, wasLong ? PAUSE : 0);
}

/** @param {File | undefined} file none for the built-in model */
async function useModel(file) {
  await ask("model", { ...model(), modelFile: file }).catch((error) => Promise.reject(new Error(`${file?.name}: ${error.message}`)));
  modelFile = file;
  byId("built-in").hidden = file === undefined;
  changed();
}

/** @param {File[]} documents none for the text in the box */
async function useFiles(documents) {
  opened = documents;
  byId("table").hidden = !opened.some((file) => /\.(csv|tsv|jsonl?|ndjson)$/i.test(file.name));
  const [readable, notes] = [/** @type {File[]} */ ([]), /** @type {string[]} */ ([])];
  for (const file of documents) {
    try {
      notes.push(...(await ask("check", { ...request(), files: [file] })));
      readable.push(file);
    } catch (error) {
      notes.push(/** @type {Error} */ (error).message);
    }
  }
  if (opened !== documents) return;
  files = readable;
  byId("notes").textContent = notes.join("\n").replaceAll("`textField`", "“Text column”");
  byId("names").textContent = files.map((file) => file.name).join(", ");
  byId("files").hidden = files.length === 0;
  changed();
}

/** @param {File[]} dropped */
async function open(dropped) {
  const isModel = (/** @type {File} */ file) => file.name.toLowerCase().endsWith(".cfst");
  for (const file of dropped.filter(isModel)) await useModel(file);
  if (dropped.every(isModel)) return;
  byId("field").value = "";
  await useFiles(dropped.filter((file) => !isModel(file)));
}

byId("lists").append(...lists.map((list) => list.box));
lists.forEach((list) => list.box.addEventListener("toggle", refresh));
lists.at(-1)?.box.firstChild?.after(Object.assign(byId("rules"), { hidden: false }));
for (const id of ["view", "bare", "long", "rules"]) byId(id).addEventListener("input", refresh);
byId("text").oninput = byId("close").onclick = () => useFiles([]);
byId("format").oninput = changed;
byId("language").oninput = byId("built-in").onclick = () => useModel(undefined).catch(complain);
byId("field").onchange = () => useFiles([...opened]);
byId("cancel").onclick = cancel;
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
// After Back, a browser restores the controls only just before this.
addEventListener("pageshow", () => setTimeout(changed));
