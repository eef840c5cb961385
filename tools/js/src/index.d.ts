/** `start` and `end` count UTF-16 units, so `text.slice(start, end)` is the token. */
export interface Token {
  text: string;
  tag: string | null;
  lemma?: string;
  /** Given with `parse`. The head is the index of a token, or null for the root. */
  upos?: string;
  head?: number | null;
  relation?: string;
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

export interface Entity {
  doc: string;
  sentence: number;
  text: string;
  label: string;
  start: number;
  end: number;
  confidence?: number;
}

export interface Relation {
  doc: string;
  sentence: number;
  subject: string;
  verb: string;
  object: string;
  subject_head: string;
  lemma: string;
  object_head: string;
  preposition: string;
  negated: boolean;
  /** Of the verb. */
  start: number;
  end: number;
}

export interface Match {
  doc: string;
  sentence: number;
  label: string;
  text: string;
  start: number;
  end: number;
  left: string;
  right: string;
  /** Each named part of a pattern. */
  [part: string]: string | number | null;
}

/** What `count` gives: a row for each distinct value of these fields. */
export type Counted<Row, Field extends keyof Row> = Pick<Row, Field> & { count: number; documents: number };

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
  entities?: boolean;
  parse?: boolean;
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

export interface EntityOptions extends ReadOptions {
  /** The labels to keep. */
  only?: string[];
  confidence?: boolean;
}

export interface FindOptions extends ReadOptions {
  /** Terms, each perhaps with a tab and a label. */
  list?: Iterable<string>;
  pattern?: string | Iterable<string>;
  /** Take the list's terms only as they are spelled. */
  exact?: boolean;
}

type Texts = string | Iterable<string>;
type Counting<Options> = Options & { count: true };

/**
 * A method for each type of record. Each text is a document, whose `doc` is its position, or `-` for a lone string.
 */
export interface Extractors {
  phrases(texts: Texts, options?: PhraseOptions): Phrase[];
  terms(texts: Texts, options?: TermOptions): Term[];
  keywords(texts: Texts, options?: KeywordOptions): Keyword[];
  acronyms(texts: Texts, options: Counting<ReadOptions>): Counted<Acronym, "short" | "long">[];
  acronyms(texts: Texts, options?: ReadOptions): Acronym[];
  entities(texts: Texts, options: Counting<EntityOptions>): Counted<Entity, "text" | "label">[];
  entities(texts: Texts, options?: EntityOptions): Entity[];
  relations(
    texts: Texts,
    options: Counting<ReadOptions>,
  ): Counted<Relation, "subject_head" | "lemma" | "object_head" | "preposition" | "negated">[];
  relations(texts: Texts, options?: ReadOptions): Relation[];
  find(texts: Texts, options: Counting<FindOptions>): Counted<Match, "label" | "text">[];
  find(texts: Texts, options: FindOptions): Match[];
}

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
  chunk(text: string, options?: ChunkOptions): Sentence[];
  /** The method `name` with these options, to call on many texts. A list for `find` is then built only once. */
  prepare<Name extends keyof Extractors>(
    name: Name,
    options?: Parameters<Extractors[Name]>[1],
  ): (texts: Texts) => ReturnType<Extractors[Name]>;
}

/**
 * The built-in English model, or the one whose `.cfst` file has these bytes. Where a bundler has moved the code,
 * `folder` is the path or the address of the package's `dist/`, or of a copy.
 */
export function load(bytes?: Uint8Array | ArrayBuffer, options?: { folder?: string | URL }): Promise<Model>;
