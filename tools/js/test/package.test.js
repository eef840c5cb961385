import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { PACKAGE, installed, records } from "./command.js";

const { load } = await installed();
const model = await load();

/** 100,000 words in a seeded order, some with emoji and accents. */
function longText() {
  const sentences = readFileSync(join(PACKAGE, "../../samples/train.txt"), "utf8")
    .split("\n")
    .filter(Boolean)
    .map((line) => line.replace(/\[\w+ |\/[^/ ]+(?= |$)/g, "").split(" "));
  const odd = ["🎉", "Zoë’s", "café", "👩‍🔬", "naïve", "𝒳", "cafe\u0301"];
  const words = [];
  let seed = 1;
  const random = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  while (words.length < 100_000) {
    const sentence = sentences[random(sentences.length)];
    words.push(...sentence.toSpliced(random(sentence.length), 0, odd[random(odd.length)]));
  }
  return words.join(" ");
}

/** The command's records, with their code points turned into UTF-16 units. */
function expected(words, text) {
  const units = [0];
  for (const point of text) units.push(units.at(-1) + point.length);
  const lines = JSON.stringify(records([...words, "--from", "text"], text));
  return JSON.parse(lines, (key, value) => (/(^|_)(start|end)$/.test(key) && value !== null ? units[value] : value));
}

test("the records are the command's", () => {
  const text = longText();
  const sentences = model.chunk(text, { lemmas: true });
  assert.deepEqual(sentences, expected(["chunk", "--lemmas"], text));
  assert.ok(sentences.flatMap((sentence) => sentence.tokens).every((token) => text.slice(token.start, token.end) === token.text));
  assert.deepEqual(model.phrases(text, { long: true }), expected(["phrases", "--long"], text));
  assert.deepEqual(model.terms([text], { top: 0 }), expected(["terms", "--top", "0"], text));
});

test("the engine without relaxed vector instructions gives the same", () => {
  const text = longText().slice(0, 20_000);
  const program = `
    WebAssembly.validate = () => false;
    const { load } = await import("${pathToFileURL(join(PACKAGE, "dist/index.js"))}");
    console.log(JSON.stringify((await load()).chunk(process.argv[1])));`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "-e", program, "--", text], { maxBuffer: 1 << 26 });
  assert.deepEqual(JSON.parse(printed), model.chunk(text));
});

test("every layer and every record is the command's", () => {
  const text = "Zoë 🎉 says that Siemens did not test the heat pump (HP) in Paris. It cost $5 million.";
  const layers = model.chunk(text, { entities: true, parse: true, nBest: 2 });
  assert.deepEqual(layers, expected(["chunk", "--entities", "--parse", "--n-best", "2"], text));
  const others = ["chunk", "csv", "prepare", "read"];
  const names = Object.keys(model).filter((name) => typeof model[name] === "function" && !others.includes(name));
  assert.equal(names.length, 15);
  const rules = join(PACKAGE, "../../samples/spelling.rules");
  const needed = { find: [{ pattern: "<NN>" }, ["-e", "<NN>"]], rewrite: [{ rules: readFileSync(rules, "utf8") }, [rules]] };
  for (const name of names) {
    const [options, words] = needed[name] ?? [{}, []];
    assert.deepEqual(model[name](text, options), expected([name, ...words], text), name);
  }
  assert.deepEqual(model.entities(text, { only: ["GPE"], confidence: true }), expected(["entities", "--only", "GPE", "--confidence"], text));
  const search = model.prepare("find", { list: new Set(["heat pump"]), pattern: "(?<name><NNP>)" });
  assert.deepEqual(search(["No match.", text]).map((row) => row.name), ["Zoë", "Siemens", null, "HP", "Paris"]);
  assert.equal(model.terms([text], { against: new Set(["%PDF-1.4 is a format"]) }).length > 3, true);
});

test("the offsets of a line are into its whole text", () => {
  const text = "The 🎉 pump\r\n\nThe valve";
  const [phrase, token] = [model.phrases(["", text], { format: "lines" }).at(-1), model.chunk(text, { format: "lines" })[1].tokens[1]];
  assert.deepEqual([text.slice(phrase.start, phrase.end), text.slice(token.start, token.end)], ["The valve", "valve"]);
});

test("workers load side by side, and a failed load may be tried again with the right folder", () => {
  const entry = pathToFileURL(join(PACKAGE, "dist/index.js"));
  const work = `import("${entry}").then(async ({ load }) => {
    const refuse = () => load(undefined, { folder: "nowhere" }).catch((error) => error.message);
    const [ended, underWay] = [await refuse(), refuse()];
    const model = await load(undefined, { folder: ${JSON.stringify(join(PACKAGE, "dist"))} });
    console.log([ended, await underWay].every((refusal) => refusal.includes("nowhere")) && model.phrases("The cat sat.")[0].text);
  })`;
  const program = `for (const _ of "1234") new (require("node:worker_threads").Worker)(${JSON.stringify(work)}, { eval: true })`;
  assert.equal(execFileSync(process.execPath, ["-e", program], { encoding: "utf8" }), "The cat\n".repeat(4));
});

test("records with alternatives, constituents and contractions are the command's", async () => {
  const text = "Zoë’s 🎉 pumps failed at night.\n\nLe prix du café monte. It is.";
  for (const [kind, options, words] of [
    ["perceptron", {}, []],
    ["perceptron", { nBest: 3 }, ["--n-best", "3"]],
    ["perceptron", { nBest: 2, confidence: true, only: ["NP"] }, ["--n-best", "2", "--confidence", "--only", "NP"]],
    ["cascade", {}, []],
    ["language", { lemmas: true, format: "text" }, ["--lemmas"]],
  ]) {
    const path = join(PACKAGE, `../../tests/fixtures/format-2/${kind}.cfst`);
    const other = await load(readFileSync(path));
    assert.deepEqual(other.chunk(text, options), expected(["chunk", "-m", path, ...words], text), kind);
  }
  assert.deepEqual([model.chunk(""), model.phrases(" "), model.terms([])], [[], [], []]);
});

test("offsets slice a text that has a byte-order mark, a lone surrogate or markup", () => {
  for (const [text, format] of [["\uFEFF\uD800 I saw the cat."], ["<p>🎉 I saw <b>the cat</b>.", "html"]]) {
    const { start, end } = model.phrases(text, { format }).at(-1);
    assert.equal(text.slice(start, end), "the cat");
  }
});

test("a model file loads", async () => {
  const other = await load(readFileSync(join(PACKAGE, "../../tests/fixtures/format-1/phi2.cfst")));
  assert.deepEqual(other.labels, ["X"]);
});

test("bad input throws, and the model stays usable", async () => {
  await assert.rejects(load(new Uint8Array(100)), /expected/);
  await assert.rejects(load("model.cfst"), TypeError);
  assert.throws(() => model.chunk(7), /expected a string/);
  assert.throws(() => model.terms(["a", null]), /expected a string/);
  assert.throws(() => model.phrases("a", { lng: true }), /`lng`/);
  assert.throws(() => model.chunk("a", { format: "conll" }), /expected text, lines, markdown or html/);
  assert.throws(() => model.phrases("a", { rules: "NP: {<" }), Error);
  assert.throws(() => model.chunk("a", { nBest: 1e9 }), /alternatives/);
  assert.equal(model.phrases("The cat sat.")[0].text, "The cat");
});
