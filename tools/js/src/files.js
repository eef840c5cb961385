// Reading the package's own files, and choosing between its two engines. Both give the same results.

/**
 * Where a file of the package is. Each address is written out, so that a bundler can follow it.
 * @type {Record<string, () => URL>}
 */
const BESIDE = {
  "engine_bg.wasm": () => new URL("./engine_bg.wasm", import.meta.url),
  "engine_relaxed.wasm": () => new URL("./engine_relaxed.wasm", import.meta.url),
  "english.cfst": () => new URL("./english.cfst", import.meta.url),
  "de.cfst": () => new URL("./de.cfst", import.meta.url),
  "es.cfst": () => new URL("./es.cfst", import.meta.url),
  "fr.cfst": () => new URL("./fr.cfst", import.meta.url),
  "it.cfst": () => new URL("./it.cfst", import.meta.url),
  "nl.cfst": () => new URL("./nl.cfst", import.meta.url),
  "pt.cfst": () => new URL("./pt.cfst", import.meta.url),
  "zh.cfst": () => new URL("./zh.cfst", import.meta.url),
  "ja.cfst": () => new URL("./ja.cfst", import.meta.url),
};

/**
 * @param {string} name
 * @param {string | URL | undefined} folder
 */
async function bytesOf(name, folder) {
  const place = folder === undefined ? BESIDE[name]().href : `${String(folder).replace(/\/$/, "")}/${name}`;
  if (place.startsWith("file:") || (globalThis.process?.versions?.node && !/^https?:/.test(place))) {
    const { readFile } = await import(/* webpackIgnore: true */ /* @vite-ignore */ "node:fs/promises");
    return readFile(place.startsWith("file:") ? new URL(place) : place);
  }
  const response = await fetch(place);
  if (!response.ok) throw new Error(`status ${response.status} at ${place}`);
  // A development server answers with its page for any address that it does not know.
  if (response.headers.get("content-type")?.startsWith("text/html")) throw new Error(`a web page at ${place}`);
  return new Uint8Array(await response.arrayBuffer());
}

/**
 * @param {string} name
 * @param {string | URL | undefined} folder
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
export async function file(name, folder) {
  try {
    return await bytesOf(name, folder);
  } catch (cause) {
    const found = cause instanceof Error ? cause.message : cause;
    throw new Error(`expected ${name}, found ${found}: give \`load\` the \`folder\` that has the package's dist/`, { cause });
  }
}

/** @param {string} language */
export function modelName(language) {
  const name = `${language === "en" ? "english" : language}.cfst`;
  if (language.length !== 2 || !Object.hasOwn(BESIDE, name)) {
    throw new Error(`expected en, de, es, fr, it, nl, pt, zh or ja for \`language\`, found ${language}`);
  }
  return name;
}

/** The name of the engine to run. Relaxed vectors do twice as many multiplications at a time. */
export function fastestEngine() {
  // A module whose one function takes the relaxed dot product of two vectors of zeros.
  const header = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0];
  const code = [10, 15, 1, 13, 0, 65, 0, 253, 15, 65, 0, 253, 15, 253, 146, 2, 11];
  return WebAssembly.validate(new Uint8Array([...header, ...code])) ? "engine_relaxed.wasm" : "engine_bg.wasm";
}
