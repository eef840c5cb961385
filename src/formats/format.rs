//! The list of formats.

use super::corpora::{brackets, brown, conll, conllu, susanne, tokens, trees, wsj_pos};
use super::documents;
use super::syntax::{Declaration, Opener};

/// Defines [`Format`], and ties each of its values to a declaration. One that needs a feature names that, and
/// the extension by which a build without it knows what to refuse.
macro_rules! formats {
    ($($(#[$doc:meta])* $variant:ident = $name:literal => $declaration:path $([$feature:literal, $extension:literal])?,)+) => {
        crate::named::named_enum! {
            /// A format for sentences. `docs/formats.md` describes each in full.
            Format { $($(#[$doc])* $variant = $name,)+ }
        }

        impl Format {
            pub(super) fn declaration(self) -> &'static Declaration {
                match self {
                    $(
                        $(#[cfg(feature = $feature)])?
                        Format::$variant => &$declaration,
                        $(
                            #[cfg(not(feature = $feature))]
                            Format::$variant => &const {
                                Declaration::text(&[$extension], |_, _| {
                                    Err(crate::Error::usage(concat!("a build with the `", $feature, "` feature"), "one without"))
                                })
                            },
                        )?
                    )+
                }
            }
        }
    };
}

formats! {
    /// Raw prose.
    Text = "text" => documents::text::TEXT,
    /// A sentence a line, with spaces between its tokens. Read only.
    Tokens = "tokens" => tokens::FORMAT,
    /// A sentence a line: `[NP the/DT cat/NN] [VP sat/VBD] ./.`
    Brackets = "brackets" => brackets::FORMAT,
    /// A token a line: word, tag and chunk tag.
    Conll = "conll" => conll::FORMAT,
    /// CoNLL-U, with the chunk tag in the MISC column.
    Conllu = "conllu" => conllu::FORMAT,
    /// The Penn Treebank's `.pos` files, with noun phrases in brackets. Read only.
    WsjPos = "wsj-pos" => wsj_pos::FORMAT,
    /// The Brown Corpus. Read only.
    Brown = "brown" => brown::FORMAT,
    /// Penn Treebank trees.
    Trees = "trees" => trees::FORMAT,
    /// The SUSANNE Corpus. Read only.
    Susanne = "susanne" => susanne::FORMAT,
    /// JSON Lines. It is read as a document in each object, and written as an object for each sentence.
    Jsonl = "jsonl" => documents::json::LINES,
    /// The text of one chunk a line. Written only.
    Phrases = "phrases" => Declaration::WRITTEN_ONLY,
    /// Raw prose, with a document on each line. Read only.
    Lines = "lines" => documents::text::LINES,
    /// Markdown. Read only.
    Markdown = "markdown" => documents::markdown::FORMAT ["markup", "md"],
    /// HTML. It is written as one page that shows the chunks.
    Html = "html" => documents::html::FORMAT ["markup", "html"],
    /// A spreadsheet's export, with a document in each row. Read only.
    Csv = "csv" => documents::csv::FORMAT,
    /// JSON, with a document in each record of an array. Read only.
    Json = "json" => documents::json::ARRAY,
    /// PDF. Read only.
    Pdf = "pdf" => documents::pdf::FORMAT ["pdf", "pdf"],
    /// A Word document. Read only.
    Docx = "docx" => documents::office::docx::FORMAT ["office", "docx"],
    /// An OpenDocument text. Read only.
    Odt = "odt" => documents::office::odt::FORMAT ["office", "odt"],
    /// PowerPoint's slides. Read only.
    Pptx = "pptx" => documents::office::pptx::FORMAT ["office", "pptx"],
    /// An e-book. Read only.
    Epub = "epub" => documents::office::epub::FORMAT ["office", "epub"],
    /// An Excel workbook, with a document in each row. Read only.
    Xlsx = "xlsx" => documents::office::xlsx::FORMAT ["office", "xlsx"],
    /// One mail message. Read only.
    Eml = "eml" => documents::mail::MESSAGE ["mail", "eml"],
    /// A mailbox, with a document in each message. Read only.
    Mbox = "mbox" => documents::mail::MAILBOX ["mail", "mbox"],
}

impl Format {
    /// Whether a [`Reader`](super::Reader) takes this format.
    pub fn is_readable(self) -> bool {
        !matches!(self.declaration().opener, Opener::None)
    }

    /// Whether a [`Writer`](super::Writer) takes this format.
    pub fn is_writable(self) -> bool {
        use Format::{Brackets, Conll, Conllu, Html, Jsonl, Phrases, Text, Trees};
        matches!(
            self,
            Brackets | Conll | Conllu | Jsonl | Phrases | Trees | Html | Text
        )
    }

    /// The format whose files have this extension, which is in lower case.
    pub(crate) fn with_extension(extension: &str) -> Option<Format> {
        let has_it = |format: &Format| format.declaration().extensions.contains(&extension);
        Format::ALL.iter().copied().find(has_it)
    }
}
