// Reading the package's own files, and choosing between its two engines. Both give the same results.

const PLAIN = new URL("./engine_bg.wasm", import.meta.url);
const RELAXED = new URL("./engine_relaxed.wasm", import.meta.url);

/**
 * @param {URL} url
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
export async function bytesAt(url) {
  if (url.protocol === "file:") {
    const { readFile } = await import(/* webpackIgnore: true */ "node:fs/promises");
    return readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`expected ${url}, found status ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

function hasRelaxedVectors() {
  // A module whose one function takes the relaxed dot product of two vectors of zeros.
  const header = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0];
  const code = [10, 15, 1, 13, 0, 65, 0, 253, 15, 65, 0, 253, 15, 253, 146, 2, 11];
  return WebAssembly.validate(new Uint8Array([...header, ...code]));
}

/**
 * Node 20 keeps relaxed vectors behind a flag, which a module reads only when it is compiled. So the flag is set
 * for that one call, and no other code of this thread sees it. This is tested on x64 alone.
 */
async function relaxedInNode20() {
  const node = globalThis.process;
  if (!node?.versions?.v8?.startsWith("11.3.") || node.arch !== "x64") return undefined;
  const [v8, bytes] = await Promise.all([import(/* webpackIgnore: true */ "node:v8"), bytesAt(RELAXED)]);
  v8.setFlagsFromString("--experimental-wasm-relaxed-simd");
  try {
    return hasRelaxedVectors() ? new WebAssembly.Module(bytes) : undefined;
  } finally {
    v8.setFlagsFromString("--no-experimental-wasm-relaxed-simd");
  }
}

/** The engine to run, compiled or as bytes. Relaxed vectors do twice as many multiplications at a time. */
export async function fastestEngine() {
  if (hasRelaxedVectors()) return bytesAt(RELAXED);
  return (await relaxedInNode20().catch(() => undefined)) ?? bytesAt(PLAIN);
}
