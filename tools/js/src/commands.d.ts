// The test `bindings` makes this file from the declarations of the commands.

import type { Counted, ReadOptions, Texts } from "./index.js";

export interface PhraseOptions extends ReadOptions {
  /** Drop leading determiners, numbers and possessive pronouns */
  bare?: boolean;
  /** Count pronouns as phrases */
  pronouns?: boolean;
  /** Keep a phrase together with its own prepositional phrase, as in "degrees of freedom" */
  long?: boolean;
  /** Rules for phrases [default: those that suit the model, such as grammars/penn.phrases] */
  rules?: Iterable<string>;
}

export interface Phrase {
  doc: string;
  sentence: number;
  text: string;
  start: number;
  end: number;
  head: string;
  lemma: string;
  context?: string;
}

export interface TermOptions extends ReadOptions {
  /** How many terms to keep; 0 keeps all */
  top?: number;
  /** Add each term's mentions, variants, acronym and an example, as for a glossary */
  details?: boolean;
  /** For each value of this field of a table, the terms that set its documents apart */
  by?: string;
  /** Rank against these documents [default: the general use of the language] */
  against?: Iterable<string>;
  /** What to rank by [default: score] */
  sort?: "score" | "count" | "documents";
  /** Leave out these terms, one a line, in any of their spellings */
  stop?: Iterable<string>;
  /** Keep only those that are used at least so often */
  minCount?: number;
  /** Keep only those that at least so many documents have */
  minDocuments?: number;
  /** Keep only those of at least so many words */
  minWords?: number;
  /** Keep only those of at most so many words */
  maxWords?: number;
  /** Keep a phrase together with its own prepositional phrase, as in "degrees of freedom" */
  long?: boolean;
  /** Rules for phrases [default: those that suit the model, such as grammars/penn.phrases] */
  rules?: Iterable<string>;
}

export interface Term {
  group: string;
  term: string;
  lemma: string;
  count: number;
  documents: number;
  score: number;
  mentions: number;
  variants: string;
  acronym?: string | null;
  example?: string | null;
  example_doc?: string | null;
  other_count: number;
  other_documents: number;
  context?: string;
}

export interface KeywordOptions extends ReadOptions {
  /** How many keywords to keep for each document; 0 keeps all */
  top?: number;
  /** Shun the phrases that many of these documents have */
  against?: Iterable<string>;
  /** Leave out these terms, one a line, in any of their spellings */
  stop?: Iterable<string>;
  /** Keep only those of at least so many words */
  minWords?: number;
  /** Keep only those of at most so many words */
  maxWords?: number;
}

export interface Keyword {
  doc: string;
  rank: number;
  keyword: string;
  lemma: string;
  count: number;
  start: number;
  end: number;
  score: number;
  context?: string;
}

export interface AcronymOptions extends ReadOptions {
}

export interface Acronym {
  doc: string;
  sentence: number;
  short: string;
  long: string;
  start: number;
  end: number;
  context?: string;
}

export interface EntityOptions extends ReadOptions {
  /** Keep only these labels, as in PERSON,ORG */
  only?: Iterable<string>;
  /** Add each entity's probability */
  confidence?: boolean;
  /** Add rows for he, she, it, they and phrases such as "the company", where it is sure whom they mean */
  pronouns?: boolean;
  /** Correct the model by a table of terms, their labels and perhaps their names; the label O is no name */
  list?: Iterable<string>;
}

export interface Entity {
  doc: string;
  sentence: number;
  text: string;
  label: string;
  start: number;
  end: number;
  confidence?: number | null;
  name: string;
  context?: string;
}

export interface LinkOptions extends ReadOptions {
  /** Link only names with these labels, as in PERSON,ORG [default: all but dates and amounts] */
  only?: Iterable<string>;
  /** Keep only the links that at least so many sentences make */
  minCount?: number;
  /** Count pronouns as mentions too */
  pronouns?: boolean;
  /** Correct the model by a table of terms, as for entities */
  list?: Iterable<string>;
}

export interface Link {
  source: string;
  target: string;
  count: number;
  documents: number;
  context?: string;
}

export interface RelationOptions extends ReadOptions {
  /** Keep only these: fact, reported, required, possible, conditional, asked */
  stance?: Iterable<string>;
  /** Keep only the rows with this name at either end, by any of its words */
  about?: string;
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
  start: number;
  end: number;
  predicate: string;
  stance: string;
  under: string;
  clause: string;
  subject_name?: string | null;
  object_name?: string | null;
  subject_start?: number | null;
  subject_end?: number | null;
  object_start?: number | null;
  object_end?: number | null;
  context?: string;
}

export interface QuoteOptions extends ReadOptions {
  /** Keep only what this speaker says, by any words of the name */
  about?: string;
}

export interface Quote {
  doc: string;
  sentence: number;
  speaker: string;
  speaker_name?: string | null;
  verb: string;
  quote: string;
  direct: boolean;
  start: number;
  end: number;
  speaker_start?: number | null;
  speaker_end?: number | null;
  context?: string;
}

export interface ValueOptions extends ReadOptions {
  /** Keep only these labels, as in DATE,MONEY */
  only?: Iterable<string>;
  /** Your own rules, as text or as a compiled model [default: grammars/english.values] */
  rules?: Iterable<string>;
  /** When the documents were written, as in 2025-03-04 [default: a message's header, or a dateline] */
  date?: string;
  /** The field of a table that says when each document was written */
  dateField?: string;
  /** How to read 03/04/2025 [default: as the document's other dates show] */
  dateOrder?: "day-first" | "month-first";
}

export interface ValueMention {
  doc: string;
  sentence: number;
  text: string;
  label: string;
  value?: string | null;
  number?: number | null;
  unit?: string | null;
  start: number;
  end: number;
  context?: string;
}

export interface CollocationOptions extends ReadOptions {
  /** Give the sketch of this lemma: the words that it goes with, by relation */
  word?: string;
  /** For each value of this field of a table, the pairs that set its documents apart */
  by?: string;
  /** How to score a pair [default: logdice] */
  measure?: "logdice" | "phi2";
  /** How many pairs to keep, in each group or each relation of a sketch; 0 keeps all [default: 50, or 10 in a sketch] */
  top?: number;
  /** Keep only those that are used at least so often [default: 1, and 1 more for each tenfold from 1,000 pairs up] */
  minCount?: number;
}

export interface Collocation {
  group: string;
  head: string;
  relation: string;
  dependent: string;
  negated: boolean;
  text: string;
  count: number;
  documents: number;
  score: number;
  example: string;
  context?: string;
}

export interface FindOptions extends ReadOptions {
  /** Find these terms: one a line, perhaps with a tab and a label, or a table with a column `term` */
  list?: Iterable<string>;
  /** Find this pattern, such as `(?<thing><NN.*>+)<{lemma=break}>` */
  pattern?: Iterable<string>;
  /** Take a list's terms only as they are spelled, and not by lemma or in any letter case */
  exact?: boolean;
  /** Give every match of the list under each of its labels, and not just the longest */
  overlap?: boolean;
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
  context?: string;
  [part: string]: string | number | null | undefined;
}

export interface PassageOptions extends ReadOptions {
  /** The most words in a passage, unless one sentence or one row of a table is longer */
  words?: number;
  /** Make each sentence a passage */
  sentences?: boolean;
}

export interface Passage {
  doc: string;
  passage: number;
  text: string;
  heading?: string | null;
  kind: string;
  start: number;
  end: number;
  page?: number | null;
  context?: string;
}

export interface DocumentOptions extends ReadOptions {
}

export interface DocumentSummary {
  doc: string;
  format?: string | null;
  title?: string | null;
  author?: string | null;
  date?: string | null;
  language?: string | null;
  pages?: number | null;
  words: number;
  status: string;
  reason?: string | null;
  context?: string;
}

export interface RedactOptions extends ReadOptions {
  /** Mask these labels of entities and values [default: PERSON,EMAIL,PHONE,IP,CARD,IBAN,ID,ADDRESS] */
  only?: Iterable<string>;
  /** A table of more terms to mask, with their labels; the label O spares a term */
  list?: Iterable<string>;
}

export interface Redaction {
  doc: number;
  text: string;
  context?: string;
}

export interface RewriteOptions extends ReadOptions {
  /** The rules, as text or as a compiled model */
  rules?: Iterable<string>;
  /** Give up to so many outputs for each line, the cheapest first */
  nBest?: number;
}

export interface Rewriting {
  input: string;
  rank: number;
  text: string;
  cost: number;
  context?: string;
}

/** Each text is a document, whose `doc` is its position, or `-` for a lone string. */
export interface Extractors {
  /** Find the noun phrases of documents. */
  phrases(texts: Texts, options?: PhraseOptions): Phrase[];
  /** Rank the terms that a collection of documents is about. */
  terms(texts: Texts, options?: TermOptions): Term[];
  /** Find the keywords of each document. */
  keywords(texts: Texts, options?: KeywordOptions): Keyword[];
  /** Find the acronyms that documents define. */
  acronyms(texts: Texts, options: AcronymOptions & { count: true }): Counted<Acronym, "short" | "long">[];
  acronyms(texts: Texts, options?: AcronymOptions): Acronym[];
  /** Find the names of people, companies and places, and dates and amounts. */
  entities(texts: Texts, options: EntityOptions & { count: true }): Counted<Entity, "text" | "label">[];
  entities(texts: Texts, options?: EntityOptions): Entity[];
  /** Find which people, organisations and places are mentioned together. */
  links(texts: Texts, options?: LinkOptions): Link[];
  /** Find who did what to whom: subjects, verbs and objects. */
  relations(texts: Texts, options: RelationOptions & { count: true }): Counted<Relation, "subject_head" | "lemma" | "object_head" | "preposition" | "negated" | "stance">[];
  relations(texts: Texts, options?: RelationOptions): Relation[];
  /** Find who said what, in direct and in reported speech. */
  quotes(texts: Texts, options?: QuoteOptions): Quote[];
  /** Find dates, sums and contact details, as values that can be sorted and added. */
  values(texts: Texts, options?: ValueOptions): ValueMention[];
  /** Find the words that go together, or the sketch of one word. */
  collocations(texts: Texts, options?: CollocationOptions): Collocation[];
  /** Find the terms of a list, or a pattern, with their context. */
  find(texts: Texts, options: FindOptions & { count: true }): Counted<Match, "label" | "text">[];
  find(texts: Texts, options?: FindOptions): Match[];
  /** Cut documents into passages, each with its heading and page. */
  passages(texts: Texts, options?: PassageOptions): Passage[];
  /** List documents, with their titles and languages and whether they can be read. */
  documents(texts: Texts, options?: DocumentOptions): DocumentSummary[];
  /** Mask the people and contact details of documents. */
  redact(texts: Texts, options?: RedactOptions): Redaction[];
  /** Send each line through weighted rules that rewrite. */
  rewrite(texts: Texts, options?: RewriteOptions): Rewriting[];
}
