// The pages in headless Chromium. SCREENSHOTS names a folder to save pictures of them in.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after, test } from "node:test";

import { chromium } from "playwright-core";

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
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args: ["--disable-quic"] });
after(() => browser.close().then(() => server.close()));

async function open(path) {
  const context = await browser.newContext({ viewport: { width: 900, height: 760 } });
  const requests = [];
  context.on("request", (request) => requests.push(`${request.method()} ${request.url()}`));
  const page = await context.newPage();
  await page.goto(origin + path);
  return { page, requests };
}

/** Checks that the page fits a wide window and a phone, in light and in dark. */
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
  await switchOffNouns(page);
  assert.match(await page.innerText("body"), /<script>window\.ran = 1<\/script>/);
  assert.equal(await page.evaluate(() => window.ran), undefined);
  assert.deepEqual(requests, [`GET ${origin}/chunks.html`]);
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
