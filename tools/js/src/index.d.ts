import type { Extractors } from "./commands.js";

export type * from "./commands.js";

/** `start` and `end` count UTF-16 units, so `text.slice(start, end)` is the token. */
export interface Token {
  text: string;
  tag: string | null;
  lemma?: string;
  /** Given with `parse`. The head is the index of a token, or null for the root. */
  upos?: string;
  head?: number | null;
  relation?: string;
  /** Given with `features` or `parse`, as in `Number=Plur|Person=3`. */
  features?: string | null;
  start: number;
  end: number;
}

export interface Chunk {
  label: string;
  /** A half-open range of the sentence's tokens. */
  tokens: [number, number];
  /** The index of its head token. */
  head: number;
  text: string;
  start: number;
  end: number;
  confidence?: number;
}

export interface Alternative {
  chunks: Chunk[];
  /** In nats. */
  cost: number;
  /** Given with `confidence`. */
  probability?: number;
}

export interface Sentence {
  tokens: Token[];
  chunks: Chunk[];
  /** The chunks of every level, outer ones first, if the model nests. */
  constituents?: Chunk[];
  cost: number;
  alternatives?: Alternative[];
  entities?: Chunk[];
  entity_alternatives?: Alternative[];
  doc: string;
  sentence: number;
}

/** What `count` gives: a row for each distinct value of these fields. */
export type Counted<Row, Field extends keyof Row> = Pick<Row, Field> & { count: number; documents: number };

export interface ReadOptions {
  /** The default is `text`, and for a file a guess. */
  format?: "text" | "lines" | "markdown" | "html";
  /** How much of a web page is read. The default is `main` for terms and keywords, and else `all`. */
  content?: "main" | "all";
  abbreviations?: string[];
  /** The kinds of block to read, or `all`. */
  blocks?: Iterable<string>;
  /** Add the text of its sentence to each record. */
  context?: boolean;
  /** For a file that is a table: the field that holds the text, and those to copy into each record. */
  textField?: string;
  keep?: Iterable<string>;
}

export interface ChunkOptions extends ReadOptions {
  /** How many of the cheapest chunkings to give as `alternatives`. */
  nBest?: number;
  confidence?: boolean;
  lemmas?: boolean;
  entities?: boolean;
  parse?: boolean;
  features?: boolean;
  /** The labels to keep. */
  only?: string[];
}

/** A file of text, Markdown, HTML, CSV, TSV or JSON. Its records are the command's, so their offsets count code points. */
export interface FileContent {
  name: string;
  bytes: Uint8Array | ArrayBuffer;
}

export type Texts = string | Iterable<string> | FileContent | Iterable<FileContent>;

/** Bad input throws an `Error`, and the model stays usable. */
export interface Model extends Extractors {
  /** The chunk labels that it can write. */
  readonly labels: string[];
  readonly entityLabels: string[];
  readonly hasParser: boolean;
  /** The documents of a file of text, Markdown, HTML, CSV, TSV or JSON, in any encoding that the command reads. */
  read(
    name: string,
    bytes: Uint8Array | ArrayBuffer,
    options?: { textField?: string },
  ): { documents: { name: string; text: string }[]; notes: string[] };
  /** The records of `files`, as the command writes them with `--to csv`. */
  csv<Name extends keyof Extractors>(name: Name, files: Iterable<FileContent>, options?: Parameters<Extractors[Name]>[1]): string;
  chunk(text: string, options?: ChunkOptions): Sentence[];
  /** The method `name` with these options, to call on many texts. A list for `find` is then built only once. */
  prepare<Name extends keyof Extractors>(
    name: Name,
    options?: Parameters<Extractors[Name]>[1],
  ): (texts: Texts) => ReturnType<Extractors[Name]>;
}

export type Language = "en" | "de" | "es" | "fr" | "it" | "nl" | "pt" | "zh" | "ja";

/**
 * The built-in model of a `language`, by default English, or the one whose `.cfst` file has these bytes. Where a bundler has moved the code,
 * `folder` is the path or the address of the package's `dist/`, or of a copy.
 */
export function load(bytes?: Uint8Array | ArrayBuffer, options?: { folder?: string | URL; language?: Language }): Promise<Model>;
