// Times the installed package beside the command and wink-nlp: npm run bench -- FILE

import { readFileSync } from "node:fs";

import english from "wink-eng-lite-web-model";
import winkNLP from "wink-nlp";

import { chunkfst, installed } from "./test/command.js";

const ROUNDS = 7;
const text = readFileSync(process.argv[2], "utf8");
const model = await (await installed()).load();
const wink = winkNLP(english, ["sbd", "pos"]);
const tokens = model.chunk(text).reduce((sum, sentence) => sum + sentence.tokens.length, 0);
const command = (name) => () => chunkfst([name, process.argv[2], "--threads", "1", "--to", "jsonl", "-o", "/dev/null"]);

const systems = {
  "`chunkfst chunk`, one thread": command("chunk"),
  "`model.chunk`": () => model.chunk(text),
  "`chunkfst phrases`, one thread": command("phrases"),
  "`model.phrases`": () => model.phrases(text),
  "wink-nlp: sentences and tags, no chunks": () => wink.readDoc(text).tokens().out(wink.its.pos),
};
const seconds = Object.fromEntries(Object.keys(systems).map((name) => [name, []]));
for (let round = 0; round < ROUNDS; round += 1) {
  for (const [name, run] of Object.entries(systems)) {
    const start = performance.now();
    run();
    seconds[name].push((performance.now() - start) / 1000);
  }
}
console.log("| System | Tokens/s |\n|---|---|");
for (const [name, times] of Object.entries(seconds)) {
  const median = times.sort((a, b) => a - b)[(ROUNDS - 1) / 2];
  console.log(`| ${name} | ${(Math.round(tokens / median / 1000) * 1000).toLocaleString("en")} |`);
}
