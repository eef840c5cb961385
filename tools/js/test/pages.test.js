// The pages in headless Chromium, or with IN_FIREFOX in that. SCREENSHOTS names a folder to save pictures of them in.

import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { after, test } from "node:test";
import { setTimeout } from "node:timers/promises";

import { chromium, firefox } from "playwright-core";

import { PACKAGE, chunkfst, records } from "./command.js";

const HOSTILE = "The secret word broke. <script>window.ran = 1</script> <img src=x onerror=window.ran=1> is a tag.";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

const made = new Map();
const server = createServer(async ({ url }, response) => {
  const body = made.get(url) ?? (await readFile(join(PACKAGE, "site", url)).catch(() => null));
  response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(url)] ?? "application/octet-stream" }).end(body);
}).listen(0, "127.0.0.1");
await once(server, "listening");
const origin = `http://127.0.0.1:${server.address().port}`;
const downloadsPath = mkdtempSync(join(tmpdir(), "chunkfst-"));
const browser = await (process.env.IN_FIREFOX
  ? firefox.launch({ downloadsPath, executablePath: process.env.FIREFOX ?? "/usr/bin/firefox-esr", channel: "moz-firefox" })
  : chromium.launch({ downloadsPath, executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args: ["--disable-quic"] }));
after(async () => {
  await browser.close();
  server.close();
  rmSync(downloadsPath, { recursive: true, force: true });
});

/** The text of the file that the browser is saving. Firefox does not announce one that a page has made. */
async function saved() {
  for (let tries = 0; tries < 600; tries++) {
    await setTimeout(100);
    const names = readdirSync(downloadsPath);
    const isWhole = names.length === 1 && !/\.(part|crdownload)$/.test(names[0]);
    const text = isWhole && readFileSync(join(downloadsPath, names[0]), "utf8");
    if (text) {
      rmSync(join(downloadsPath, names[0]));
      return text;
    }
  }
  throw new Error("expected a saved file");
}

async function open(path) {
  const context = await browser.newContext({ viewport: { width: 900, height: 760 } });
  const requests = [];
  context.on("request", (request) => requests.push(`${request.method()} ${request.url()}`));
  const page = await context.newPage();
  page.setDefaultTimeout(120_000);
  await page.goto(origin + path);
  return { page, requests };
}

/** Checks that the page fits a wide window and a phone: in light and, but in Firefox, in dark. */
async function look(page, name) {
  for (const [width, colorScheme] of [[375, "dark"], [900, "light"]]) {
    await page.setViewportSize({ width, height: 700 });
    await page.emulateMedia({ colorScheme });
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} at ${width}`);
    const folder = process.env.SCREENSHOTS;
    if (folder) await page.screenshot({ path: join(folder, `${name}-${width}.png`), fullPage: true });
  }
}

async function switchOffNouns(page) {
  const background = () => page.locator("mark[data-label=NP]").first().evaluate((mark) => getComputedStyle(mark).backgroundColor);
  assert.notEqual(await background(), "rgba(0, 0, 0, 0)");
  await page.getByLabel("NP", { exact: true }).click();
  assert.equal(await background(), "rgba(0, 0, 0, 0)");
}

async function drop(page, name, bytes) {
  const dataTransfer = await page.evaluateHandle(([name, bytes]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], name));
    return transfer;
  }, [name, [...bytes]]);
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

test("the page of chunks has switches, and keeps text as text", async () => {
  made.set("/chunks.html", chunkfst(["chunk", "--from", "text", "--to", "html"], HOSTILE));
  const { page, requests } = await open("/chunks.html");
  await look(page, "chunks");
  assert.equal(await page.locator(".sentence").first().evaluate((line) => getComputedStyle(line).contentVisibility), "auto");
  await switchOffNouns(page);
  assert.match(await page.innerText("body"), /<script>window\.ran = 1<\/script>/);
  assert.equal(await page.evaluate(() => window.ran), undefined);
  assert.deepEqual(requests, [`GET ${origin}/chunks.html`]);
});

test("pages of trees and of matches fit the window", async () => {
  for (const [name, ...words] of [["parsed", "chunk", "--entities", "--parse"], ["found", "find", "-e", "<NN>"], ["who", "relations"]]) {
    made.set(`/${name}.html`, chunkfst([...words, "--from", "text", "--to", "html"], `Angela Merkel's team tested the old pump in Paris. ${HOSTILE}`));
    const { page } = await open(`/${name}.html`);
    assert.equal(await page.locator("script, img").count(), 0);
    await look(page, name);
  }
});

test("a term opens on its sentences", async () => {
  made.set("/terms.html", chunkfst(["terms", "--from", "text", "--to", "html"], `${HOSTILE} Impellers turn. The impeller broke.`));
  const { page } = await open("/terms.html");
  const example = page.getByText("The impeller broke.");
  assert.equal(await example.isVisible(), false);
  await page.locator("summary").getByText("impeller", { exact: true }).click();
  assert.equal(await example.isVisible(), true);
  assert.equal(await page.locator("script, img").count(), 0);
  await look(page, "terms");
});

test("the playground follows typing, clicks and drops, and sends nothing", async () => {
  const { page, requests } = await open("/index.html");
  await page.locator("#chunks .sentence").nth(2).click();
  await page.locator(".readings .sentence").nth(4).waitFor();
  const shares = (await page.locator(".readings b").allInnerTexts()).map(parseFloat);
  assert.ok(shares[0] > 30 && shares[0] >= shares[1] && shares.reduce((a, b) => a + b) <= 100.3, String(shares));
  await look(page, "playground");
  const loaded = requests.length;

  await page.fill("#text", "");
  await page.locator("#text").pressSequentially(HOSTILE);
  await page.locator("#phrases").getByText("a tag", { exact: true }).waitFor();
  assert.equal(await page.locator("#phrases li").first().innerText(), "The secret word");
  assert.equal(await page.evaluate(() => window.ran), undefined);
  await switchOffNouns(page);

  await drop(page, "note.md", Buffer.from("# Pumps\n\nThe **gate valve** leaks."));
  await page.locator("#terms").getByText("gate valve").waitFor();
  await drop(page, "broken.cfst", Buffer.from("not a model"));
  await page.locator("#status.error").waitFor();
  await drop(page, "phi2.cfst", readFileSync(join(PACKAGE, "../../tests/fixtures/format-1/phi2.cfst")));
  await page.locator("mark[data-label=X]").first().waitFor();
  assert.deepEqual(requests.slice(loaded), []);
  assert.ok(requests.every((request) => request.startsWith(`GET ${origin}/`) && !request.includes("?")));
});

test("the engine with relaxed vector instructions gives the command's records", async () => {
  const text = readFileSync(join(PACKAGE, "../../LICENSE-APACHE"), "utf8");
  const { page, requests } = await open("/index.html");
  const found = await page.evaluate(async (text) => (await (await import("/chunkfst/index.js")).load()).chunk(text), text);
  assert.ok(requests.includes(`GET ${origin}/chunkfst/engine_relaxed.wasm`));
  assert.deepEqual(found, records(["chunk", "--from", "text"], text));
});

test("the playground reads tables and old encodings, shows every layer, and saves whole lists", async () => {
  const { page } = await open("/index.html");
  await page.locator("#entities").getByText("Siemens").waitFor();
  await page.selectOption("#view", "trees");
  await page.locator("#chunks .tree").getByText("nsubj").first().waitFor();
  await look(page, "trees");
  await page.selectOption("#view", "names");
  await page.locator("mark[data-label=DATE]").first().waitFor();

  const rows = Array.from({ length: 600 }, (_, id) => `${id},1,"The caf\xe9s, we fear, closed."\n`);
  const files = [
    { name: "reviews.csv", mimeType: "text/csv", buffer: Buffer.from(`id,stars,body\n${rows.join("")}`, "latin1") },
    { name: "note.html", mimeType: "text/html", buffer: Buffer.from("<p>A <b>valve</b> leaks.") },
    { name: "paper.pdf", mimeType: "application/pdf", buffer: Buffer.from("%PDF-1.4\n") },
  ];
  await page.setInputFiles("#file", files);
  await page.locator("#notes").getByText("paper.pdf").waitFor();
  assert.match(await page.innerText("#notes"), /reviews\.csv.*body[^]*paper\.pdf.*PDF/);
  // Naming the column draws the sentences again, which would close any readings.
  await page.locator("#chunks > .sentence", { hasText: "valve" }).evaluate((line) => (line.id = "drawn-before"));
  await page.locator("#field").pressSequentially("body");
  await page.press("#field", "Enter");
  await page.locator("#drawn-before").waitFor({ state: "detached" });
  await page.getByText("Phrases: 500 of 601").waitFor();
  await page.getByLabel("Save phrases as CSV").click();
  const lines = (await saved()).trim().split("\n");
  assert.deepEqual([lines.length, lines[600].split(",").slice(0, 3)], [602, ["reviews.csv:600", "0", "The cafés"]]);
  assert.match(lines[601], /^note\.html,0,A valve,/);

  await page.locator("#chunks > .sentence").last().click();
  await page.locator(".readings .sentence").first().waitFor();
  await page.keyboard.press("Escape");
  assert.equal(await page.locator(".readings").count(), 0);
  await drop(page, "broken.cfst", Buffer.from("not a model"));
  await page.locator("#status").getByText("broken.cfst").waitFor();
});

test("after a web page and another model, the playground reads text with the built-in one again", async () => {
  const { page } = await open("/index.html");
  await drop(page, "note.html", Buffer.from("<p>A <b>valve</b> leaks."));
  await page.locator("#phrases").getByText("A valve").waitFor();
  await drop(page, "phi2.cfst", readFileSync(join(PACKAGE, "../../tests/fixtures/format-1/phi2.cfst")));
  await page.getByText("This model has no rules for phrases.").first().waitFor();
  await page.getByText("Use the built-in model").click();
  await page.fill("#text", "If a<b then the gate opens when c>d.");
  await page.locator("#phrases").getByText("the gate").waitFor();
});

test("a long text with no stops makes a small page", async () => {
  const { page } = await open("/index.html");
  await page.fill("#text", Array.from({ length: 20_000 }, (_, number) => `pump${number} and`).join(" "));
  await page.locator("#status").getByText(/The start is drawn/).waitFor();
  assert.ok((await page.locator("*").count()) < 20_000);
});

test("every cell of a page of relations is in sight, on a phone, a wide screen and paper", async () => {
  made.set("/rows.html", chunkfst(["relations", "--to", "html"], "The council never approved the plan. Ann said that it collapsed on Monday."));
  const { page } = await open("/rows.html");
  for (const [width, media] of [[375, "screen"], [1280, "screen"], [700, process.env.IN_FIREFOX ? "screen" : "print"]]) {
    await page.setViewportSize({ width, height: 700 });
    if (media === "print") await page.emulateMedia({ media });
    const edges = await page.locator("td:not(:empty)").evaluateAll((cells) => cells.map((cell) => cell.getBoundingClientRect().right));
    assert.ok(edges.length > 10 && edges.every((edge) => edge > 0 && edge <= width), `${edges} at ${width}`);
    assert.ok(await page.getByText("never approved", { exact: true }).isVisible());
  }
});

test("names have colours that differ, and a switch for each label that occurs", async () => {
  made.set("/names.html", chunkfst(["chunk", "--entities", "--parse", "--to", "html"], "Ann Berg paid Siemens $5 in Paris on Monday."));
  const { page } = await open("/names.html");
  const colours = await page.locator("mark").evaluateAll((marks) => marks.map((mark) => getComputedStyle(mark).backgroundColor));
  assert.deepEqual([new Set(colours).size, await page.locator("nav label:visible").count()], [5, 5]);
  await page.setViewportSize({ width: 1400, height: 700 });
  assert.ok((await page.locator(".tree").boundingBox()).width > 1300);
});

test("the lists that are saved for a dropped file are the command's", async () => {
  const { page } = await open("/index.html");
  const guide = "<nav><a href=a>Shopping cart</a></nav><main><p>The caf\xe9's <b>gate valve</b> leaks. The gate valve is old.</p></main>";
  for (const [name, content] of [["guide.html", guide], ["reviews.csv", 'id,text\n1,"  The pump, we fear, failed."\n2,The seal leaks.\n']]) {
    const path = join(mkdtempSync(join(tmpdir(), "chunkfst-")), name);
    writeFileSync(path, content);
    await drop(page, name, Buffer.from(content));
    await page.locator("#keywords").getByText(name).first().waitFor();
    await page.getByLabel("Save keywords as CSV").click();
    assert.equal(await saved(), chunkfst(["keywords", path, "--to", "csv"]).replaceAll(path, name));
  }
  await drop(page, "letter.docx", Buffer.from("PK\x03\x04"));
  await page.locator("#notes").getByText("read only by the command").waitFor();
});

test("what was typed outlasts a dropped table, Back, cut, paste and undo", async () => {
  const { page } = await open("/index.html");
  const shows = (phrase) => page.locator("#phrases").getByText(phrase, { exact: true }).waitFor();
  const text = `The brass lid broke. ${"It rained. ".repeat(5000)}The copper pipe burst.`;
  await page.fill("#text", text);
  await drop(page, "t.csv", Buffer.from("text\nThe red valve leaks.\n"));
  await shows("The red valve");
  await page.getByText("Back to the text in the box").click();
  await shows("The copper pipe");
  assert.equal(await page.locator("#field").isVisible(), false);
  await page.focus("#text");
  for (const keys of ["Control+a", "Control+x"]) await page.keyboard.press(keys);
  await page.getByText("Phrases: 0").waitFor();
  for (const keys of ["Control+v", "Control+a", "Delete", "Control+z"]) await page.keyboard.press(keys);
  await shows("The copper pipe");
  assert.equal(await page.inputValue("#text"), text);
  made.set("/elsewhere.html", "<p>Elsewhere");
  await page.goto(`${origin}/elsewhere.html`);
  await page.evaluate(() => history.back());
  // Firefox does not announce a page that it restores, so a locator would wait for ever.
  const phrases = () => page.evaluate(() => document.getElementById("phrases")?.textContent ?? "").catch(() => "");
  for (let tries = 0; tries < 600 && !(await phrases()).includes("The copper pipe"); tries++) await setTimeout(100);
  assert.match(await phrases(), /The copper pipe/);
});

test("with a book in it, the playground works out only what is open, and can be cancelled", async () => {
  const { page } = await open("/index.html");
  await drop(page, "note.txt", Buffer.from("The lid broke."));
  await page.locator("#phrases").getByText("The lid").waitFor();
  await page.setInputFiles("#file", { name: "book.txt", mimeType: "text/plain", buffer: Buffer.from("The old pump failed again. ".repeat(50_000)) });
  await page.getByText("Phrases: 500 of 50,000").waitFor();
  assert.equal(await page.locator("#lists ul").count(), 1);
  await page.locator("#phrases").evaluate((list) => (list.dataset.old = "yes"));
  await page.selectOption("#view", "names");
  await page.locator("#chunks mark[data-label=NP]").first().waitFor({ state: "detached" });
  assert.equal(await page.getAttribute("#phrases", "data-old"), "yes");
  await page.getByText("Who did what").click();
  await page.getByText("Cancel", { exact: true }).click();
  await page.locator("#status").getByText("Cancelled").waitFor();
  await page.fill("#text", "The new seal holds.");
  await page.locator("#phrases").getByText("The new seal").waitFor();
  await page.locator("#chunks > .sentence").click();
  await page.getByText("Close", { exact: true }).click();
  assert.equal(await page.locator(".readings").count(), 0);
});

test("the playground tries rules as they are typed, and takes another language", async () => {
  const { page } = await open("/index.html");
  await page.getByText("Rules that rewrite").click();
  await page.locator("#rewrite").getByText("heat PUMP failed 2 times").waitFor();
  await page.fill("#rules", 'main = "March" -> "May');
  await page.getByText("expected").waitFor();
  await page.fill("#rules", 'main = "March" -> "May"');
  await page.locator("#rewrite").getByText("twice in May").waitFor();
  await page.selectOption("#language", "de");
  await page.fill("#text", "Die alte Pumpe ist kaputt.");
  await page.locator("#phrases").getByText("Die alte Pumpe", { exact: true }).waitFor();
});
