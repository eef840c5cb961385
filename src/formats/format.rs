//! The names of the formats.

crate::named::named_enum! {
    /// A format for sentences. `docs/formats.md` describes each in full.
    Format {
        /// Raw prose. Read only.
        Text = "text",
        /// A sentence a line, with spaces between its tokens. Read only.
        Tokens = "tokens",
        /// A sentence a line: `[NP the/DT cat/NN] [VP sat/VBD] ./.`
        Brackets = "brackets",
        /// A token a line: word, tag and chunk tag.
        Conll = "conll",
        /// CoNLL-U, with the chunk tag in the MISC column.
        Conllu = "conllu",
        /// The Penn Treebank's `.pos` files, with noun phrases in brackets. Read only.
        WsjPos = "wsj-pos",
        /// The Brown Corpus. Read only.
        Brown = "brown",
        /// Penn Treebank trees.
        Trees = "trees",
        /// The SUSANNE Corpus. Read only.
        Susanne = "susanne",
        /// JSON Lines. It is read as a document in each object, and written as an object for each sentence.
        Jsonl = "jsonl",
        /// The text of one chunk a line. Written only.
        Phrases = "phrases",
        /// Raw prose, with a document on each line. Read only.
        Lines = "lines",
        /// Markdown. Read only.
        Markdown = "markdown",
        /// HTML. It is written as one page that shows the chunks.
        Html = "html",
        /// A spreadsheet's export, with a document in each row. Read only.
        Csv = "csv",
    }
}

impl Format {
    /// Whether a [`Reader`](super::Reader) takes this format.
    pub fn is_readable(self) -> bool {
        self != Format::Phrases
    }

    /// Whether a [`Writer`](super::Writer) takes this format.
    pub fn is_writable(self) -> bool {
        matches!(
            self,
            Format::Brackets
                | Format::Conll
                | Format::Conllu
                | Format::Jsonl
                | Format::Phrases
                | Format::Trees
                | Format::Html
        )
    }
}
