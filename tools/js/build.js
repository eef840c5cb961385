// Builds the package in dist/ and, with --playground, the static site in site/.
// It needs Rust's wasm32-unknown-unknown target.

import { execFileSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
const TARGET = "wasm32-unknown-unknown";
const folder = process.env.CARGO_TARGET_DIR ?? "target";

/** @param {string[]} words */
function cargo(...words) {
  const env = { ...process.env, CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS: "-C target-feature=+simd128" };
  execFileSync("cargo", words, { env, stdio: ["ignore", process.stderr, process.stderr] });
}

rmSync("dist", { recursive: true, force: true });
cargo("build", "--locked", "--target", TARGET, "--release");
const built = `${folder}/${TARGET}/release/chunkfst_wasm.wasm`;
cargo("run", "--locked", "--package", "chunkfst-bindgen", "--", built, "dist");
cpSync("src", "dist", { recursive: true });
cpSync("../../grammars/english.cfst", "dist/english.cfst");
cpSync("../../docs/english.md", "dist/CREDITS.md");
for (const name of ["LICENSE", "LICENSE-MIT", "LICENSE-APACHE"]) {
  cpSync(`../../${name}`, `dist/${name}`);
}

if (process.argv.includes("--playground")) {
  rmSync("site", { recursive: true, force: true });
  cpSync("playground", "site", { recursive: true });
  cpSync("dist", "site/chunkfst", { recursive: true });
  cpSync("../../src/formats/page.css", "site/page.css");
}
