//! What the user has said about the input, as far as a format needs to know it.

use super::{Format, TagMap};
use crate::document::BlockKind;
use crate::sentence::dependencies::DependencyChunking;
use crate::text::TextRules;
use std::sync::Arc;

use super::prose::NewMarkup;
use super::role::Role;
use crate::sentence::tree_chunks::Chunking;

crate::named::named_enum! {
    /// How much of a document is read.
    Content {
        /// Its main text, without a page's menus or a paper's authors and references.
        Main = "main",
        /// Those too.
        All = "all",
    }
}

/// The markup of a table's texts.
#[derive(Clone, Copy, Default)]
pub(crate) enum FieldMarkup {
    /// HTML where a text plainly holds it.
    #[default]
    Detected,
    None,
    #[cfg_attr(not(feature = "markup"), allow(dead_code))]
    Given(NewMarkup),
}

/// The rules for the language with this code, if it has its own.
pub(crate) type RulesByLanguage = Arc<dyn Fn(&'static str) -> Option<Arc<TextRules>> + Send + Sync>;

/// The language of one document, and how it is split.
#[derive(Clone)]
pub(crate) struct Splitting {
    pub language: Option<&'static str>,
    pub rules: Arc<TextRules>,
}

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub format: Option<Format>,
    pub encoding: Option<&'static encoding_rs::Encoding>,
    /// How raw text is split, if not as English is.
    pub rules: Option<Arc<TextRules>>,
    /// The language of all raw text, if that is known.
    pub language: Option<&'static str>,
    /// With this, each document is split by the rules of its own language.
    pub rules_by_language: Option<RulesByLanguage>,
    pub fields: Fields,
    pub markup: FieldMarkup,
    pub content: Option<Content>,
    /// The kinds of block to read. If there are none, `content` decides.
    pub blocks: Vec<BlockKind>,
    /// Whether the kind of each block is shown, so that menus must be found even where they are read.
    pub shows_kinds: bool,
    /// Whether a sentence of raw text is wanted as one token, which is much quicker.
    pub skips_tokens: bool,
    /// Whether the text of a record is wanted as one sentence, just as it is.
    pub skips_splitting: bool,
    pub columns: Option<Vec<Role>>,
    /// A column of `conll` input that holds constraints.
    pub reserved: Option<usize>,
    pub upos: bool,
    /// Whether every word of `conllu` must have a head.
    pub needs_heads: bool,
    pub chunking: Option<Arc<Chunking>>,
    /// Whether the input's own chunks are about to be replaced, and need only be checked.
    pub skip_chunks: bool,
    /// Whether nothing shows the index of a sentence. To number those of a corpus takes a second parse.
    pub skip_indices: bool,
    /// Whether documents are wanted as they are, each as a sentence of no tokens.
    pub wants_whole_text: bool,
    /// Whether raw text is held to the language of `rules`.
    pub checks_language: bool,
    pub tag_map: Option<Arc<TagMap>>,
    /// How to make chunks from dependencies, if that is wanted.
    pub dependencies: Option<Arc<DependencyChunking>>,
}

impl Settings {
    /// Whether blocks of this kind are read.
    pub fn wants(&self, kind: BlockKind) -> bool {
        match kind {
            _ if !self.blocks.is_empty() => self.blocks.contains(&kind),
            BlockKind::Margin | BlockKind::Quoted | BlockKind::Code => false,
            BlockKind::Menu | BlockKind::Reference => self.content != Some(Content::Main),
            _ => true,
        }
    }

    /// How to split the document that starts with `text`.
    pub fn splitting(&self, text: &str) -> Splitting {
        let (language, own) = match &self.rules_by_language {
            Some(rules_of) => {
                let language = crate::text::language_of(text);
                (Some(language), rules_of(language))
            }
            None => (self.language, None),
        };
        Splitting {
            language,
            rules: own.unwrap_or_else(|| self.text_rules().clone()),
        }
    }

    pub fn text_rules(&self) -> &Arc<TextRules> {
        self.rules.as_ref().unwrap_or_else(|| TextRules::english())
    }
}

/// The names of the fields to read from a table, as the user gave them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fields {
    pub text: Vec<String>,
    pub id: Option<String>,
    pub kept: Vec<String>,
}

impl Fields {
    pub fn texts(&self) -> Vec<&str> {
        if self.text.is_empty() {
            vec!["text"]
        } else {
            self.text.iter().map(String::as_str).collect()
        }
    }

    /// The texts, then the id, then the kept fields.
    pub fn all(&self) -> Vec<&str> {
        let others = self.id.iter().chain(&self.kept).map(String::as_str);
        self.texts().into_iter().chain(others).collect()
    }

    /// Whether the user named any, and so expects a table.
    pub fn are_given(&self) -> bool {
        !self.text.is_empty() || self.id.is_some()
    }
}
