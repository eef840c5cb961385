/** `start` and `end` count UTF-16 units, so `text.slice(start, end)` is the token. */
export interface Token {
  text: string;
  tag: string | null;
  lemma?: string;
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
  doc: string;
  sentence: number;
}

export interface Phrase {
  doc: string;
  sentence: number;
  text: string;
  start: number;
  end: number;
  head: string;
  lemma: string;
}

export interface Term {
  term: string;
  lemma: string;
  count: number;
  documents: number;
  score: number;
  /** Given with `details`. */
  mentions?: number;
  variants?: string;
  acronym?: string | null;
  example?: string | null;
  example_doc?: string | null;
  /** Given with `details` and `against`. */
  other_count?: number;
}

export interface Keyword {
  doc: string;
  rank: number;
  keyword: string;
  lemma: string;
  count: number;
  /** Of its first use. */
  start: number;
  end: number;
  score: number;
}

export interface Acronym {
  doc: string;
  sentence: number;
  short: string;
  long: string;
  /** Of the long form. */
  start: number;
  end: number;
}

export interface CountedAcronym extends Pick<Acronym, "short" | "long"> {
  count: number;
  documents: number;
}

export interface ReadOptions {
  /** The default is `text`. */
  format?: "text" | "lines" | "markdown" | "html";
  /** How much of a web page is read. The default is `main` for terms and keywords, and else `all`. */
  content?: "main" | "all";
  abbreviations?: string[];
}

export interface ChunkOptions extends ReadOptions {
  /** How many of the cheapest chunkings to give as `alternatives`. */
  nBest?: number;
  confidence?: boolean;
  lemmas?: boolean;
  /** The labels to keep. */
  only?: string[];
}

export interface PhraseOptions extends ReadOptions {
  /** Drop leading determiners, numbers and possessive pronouns. */
  bare?: boolean;
  /** Keep a phrase together with its own prepositional phrase. */
  long?: boolean;
  pronouns?: boolean;
  /** The text of your own rules for phrases. */
  rules?: string;
}

export interface KeywordOptions extends ReadOptions {
  /** How many to keep. The default is 10 keywords or 50 terms, and 0 keeps all. */
  top?: number;
  /** Rank against these texts, and not the general use of the language. */
  against?: Iterable<string>;
  /** Terms to leave out. */
  stop?: Iterable<string>;
  minWords?: number;
  maxWords?: number;
}

export interface TermOptions extends KeywordOptions, Pick<PhraseOptions, "long" | "rules"> {
  details?: boolean;
  sort?: "score" | "count" | "documents";
  minCount?: number;
  minDocuments?: number;
}

/**
 * A method for each type of record. Each text is a document, whose `doc` is its position, or `-` for a lone string.
 */
export interface Extractors {
  phrases(texts: string | Iterable<string>, options?: PhraseOptions): Phrase[];
  terms(texts: string | Iterable<string>, options?: TermOptions): Term[];
  keywords(texts: string | Iterable<string>, options?: KeywordOptions): Keyword[];
  acronyms(texts: string | Iterable<string>, options: ReadOptions & { count: true }): CountedAcronym[];
  acronyms(texts: string | Iterable<string>, options?: ReadOptions): Acronym[];
}

/** Bad input throws an `Error`, and the model stays usable. */
export interface Model extends Extractors {
  /** The chunk labels that it can write. */
  readonly labels: string[];
  chunk(text: string, options?: ChunkOptions): Sentence[];
}

/** The built-in English model, or the one whose `.cfst` file has these bytes. */
export function load(bytes?: Uint8Array | ArrayBuffer): Promise<Model>;
