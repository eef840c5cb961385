// The native command, which CHUNKFST names, and the package as a user would install it.

import { execFileSync } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const PACKAGE = fileURLToPath(new URL("..", import.meta.url));

export function chunkfst(words, input) {
  const program = process.env.CHUNKFST ?? join(PACKAGE, "../../target/release/chunkfst");
  return execFileSync(program, words, { input, encoding: "utf8", maxBuffer: 1 << 30 });
}

export function records(words, input) {
  return chunkfst([...words, "--to", "jsonl"], input).split("\n").filter(Boolean).map((line) => JSON.parse(line));
}

/** Packs what has been built, installs that outside the checkout, and imports it by its name. */
export async function installed() {
  const cwd = mkdtempSync(join(tmpdir(), "chunkfst-"));
  const npm = (...words) => execFileSync("npm", [...words, "--silent", "--ignore-scripts"], { cwd, encoding: "utf8" });
  writeFileSync(join(cwd, "package.json"), "{}");
  npm("install", "--offline", "--no-audit", npm("pack", PACKAGE).trim());
  writeFileSync(join(cwd, "user.mjs"), 'export * from "chunkfst";');
  return import(pathToFileURL(join(cwd, "user.mjs")));
}
