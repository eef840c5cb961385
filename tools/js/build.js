// Builds the package in dist/ and, with --playground, the static site in site/.
// It needs Rust's wasm32-unknown-unknown target.

import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, readdirSync, renameSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
const TARGET = "wasm32-unknown-unknown";
const folder = process.env.CARGO_TARGET_DIR ?? "../../target";

/**
 * Builds the engine for these vector instructions, with the JavaScript that calls it.
 * @param {string} features
 * @param {string} output
 */
function engine(features, output) {
  const env = { ...process.env, CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS: `-C target-feature=${features}` };
  /** @param {string[]} words */
  const cargo = (...words) => execFileSync("cargo", words, { env, stdio: ["ignore", process.stderr, process.stderr] });
  cargo("build", "--locked", "--target", TARGET, "--profile", "wasm");
  cargo("run", "--locked", "--package", "chunkfst-bindgen", "--", `${folder}/${TARGET}/wasm/chunkfst_wasm.wasm`, output);
  return readFileSync(`${output}/engine.js`, "utf8");
}

rmSync("dist", { recursive: true, force: true });
if (engine("+simd128", "dist") !== engine("+simd128,+relaxed-simd", "dist/relaxed")) {
  throw new Error("expected the two engines to be called alike");
}
renameSync("dist/relaxed/engine_bg.wasm", "dist/engine_relaxed.wasm");
rmSync("dist/relaxed", { recursive: true });
cpSync("src", "dist", { recursive: true });
cpSync("../../grammars/english.cfst", "dist/english.cfst");
for (const name of readdirSync("../../grammars/languages").filter((name) => name.endsWith(".cfst"))) {
  cpSync(`../../grammars/languages/${name}`, `dist/${name}`);
}
cpSync("../../docs/credits.md", "dist/CREDITS.md");
cpSync("../release/LICENSE-THIRD-PARTY", "dist/LICENSE-THIRD-PARTY");
for (const name of ["LICENSE", "LICENSE-MIT", "LICENSE-APACHE"]) {
  cpSync(`../../${name}`, `dist/${name}`);
}

if (process.argv.includes("--playground")) {
  rmSync("site", { recursive: true, force: true });
  cpSync("playground", "site", { recursive: true });
  cpSync("dist", "site/chunkfst", { recursive: true });
  cpSync("../../src/formats/page.css", "site/page.css");
}
