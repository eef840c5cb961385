//! Every limit that input can meet. `docs/limits.md` lists them for users.

/// Bytes in one sentence, tree or unbroken token.
pub(crate) const SENTENCE_BYTES: usize = 128 << 20;
/// Bytes of raw text after which a sentence ends at the next white space.
pub(crate) const TEXT_SENTENCE_BYTES: usize = 256 << 10;
/// The same for a sentence whose last half of this many bytes hold no white space. It ends between tokens.
pub(crate) const UNBROKEN_BYTES: usize = 32 << 10;
/// Bytes by which a token may run past those two limits before it is cut.
pub(crate) const TEXT_TOKEN_BYTES: usize = 1 << 20;
/// Open brackets in a tree.
pub(crate) const TREE_DEPTH: usize = 1_000;
/// Open parentheses in a grammar rule.
pub(crate) const RULE_DEPTH: usize = 100;
/// Tag patterns in a grammar rule, once its repetitions are written out.
pub(crate) const RULE_PATTERNS: usize = 500;
/// States while compiling a grammar.
pub(crate) const GRAMMAR_STATES: usize = 100_000;
/// States and arcs of any part of a rule that rewrites, and the largest count of a repeat in one.
pub(crate) const RULE_STATES: usize = 3_000_000;
pub(crate) const RULE_ARCS: usize = 12_000_000;
pub(crate) const RULE_REPEATS: usize = 1_000;
/// States in a graph.
pub(crate) const STATES: usize = 5_000_000;
/// Arcs in a graph.
pub(crate) const ARCS: usize = 50_000_000;
/// Distinct tags, or chunk labels, in a training corpus.
pub(crate) const TAGS: usize = 5_000;
/// Distinct tags for `phi2`, whose graph grows with their square.
pub(crate) const PHI2_TAGS: usize = 600;
/// Bytes in a model file. The lexicon tables derived from it may take four times as many.
pub(crate) const MODEL_BYTES: usize = 1 << 30;
/// Bytes in the distinct phrases that `terms` counts, with their lemmas.
pub(crate) const TERM_BYTES: usize = 3 << 30;
/// Alternatives for one sentence.
pub(crate) const N_BEST: usize = 10_000;
/// How far a feature template may look from its token.
pub(crate) const TEMPLATE_REACH: usize = 4;
/// Folders inside one another.
pub(crate) const FOLDER_DEPTH: usize = 32;
/// Levels of a `cascade`, and how many in a row may join no two tokens.
pub(crate) const CASCADE_DEPTH: usize = 60;
pub(crate) const CASCADE_IDLE: usize = 3;
/// Rounds of a grammar's stages.
pub(crate) const GRAMMAR_LOOPS: usize = 100;
/// Bytes in a web page whose article is told from its menus. A larger one is read whole.
#[cfg(feature = "markup")]
pub(crate) const ARTICLE_BYTES: usize = 16 << 20;
/// Bytes in a file of a binary format, or in one message of a mailbox.
pub(crate) const BINARY_BYTES: usize = 1 << 30;
/// Bytes of text and markup that one such file may unpack to.
#[cfg(feature = "office")]
pub(crate) const UNPACKED_BYTES: usize = 512 << 20;
/// Elements inside one another in a part of such a file.
#[cfg(feature = "office")]
pub(crate) const XML_DEPTH: usize = 1_000;
/// Bytes that the content of one page of a PDF file may unpack to.
#[cfg(feature = "pdf")]
pub(crate) const PAGE_BYTES: usize = 32 << 20;
/// Bytes in an attachment once it is unpacked, and messages that are attached inside one another.
pub(crate) const ATTACHMENT_BYTES: usize = 256 << 20;
pub(crate) const ATTACHMENT_DEPTH: usize = 8;
/// Parts in one message.
#[cfg(feature = "mail")]
pub(crate) const MESSAGE_PARTS: usize = 2_000;
/// Seconds for reading one such file, with eight more for each MiB of it.
pub(crate) const READING_SECONDS: u64 = 20;
/// Bytes in the lists of one search, and tokens in one of their terms.
pub(crate) const LIST_BYTES: usize = 512 << 20;
pub(crate) const TERM_TOKENS: usize = 64;

/// Distinct pairs of words that `collocations` counts, and bytes of their spellings and examples.
pub(crate) const COLLOCATIONS: usize = 20_000_000;
pub(crate) const COLLOCATION_BYTES: usize = 2 << 30;

/// Sentences of a document that a pass sees at once, which is about half a megabyte of prose.
pub(crate) const SECTION_SENTENCES: usize = 4096;
