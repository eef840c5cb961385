//! Models: one or two stages, each a lexicon and a graph.
//!
//! With two, the first tags and the second chunks, and the first is skipped when tags are given. A
//! single stage does whichever of the two its graph writes.

mod decoder;
mod describe;
mod file;
mod kind;
mod language;
mod levels;
mod outputs;
mod stage;
mod unknown_tags;

use std::sync::{Arc, OnceLock};

pub use decoder::Decoder;
pub use kind::Kind;
pub(crate) use kind::every_kind;
pub(crate) use language::Language;
pub(crate) use levels::{Levels, Raised};
pub(crate) use stage::{Runner, Stage};
pub(crate) use unknown_tags::UnknownTags;

use crate::decode::Meaning;
use crate::error::{Error, Result, quote};
use crate::lexicon::{FIRST_TAG, Lemmas, NO_TAG, Names, TagId};
use crate::sentence::{HeadRules, Offset, Sentence};
use crate::span::Span;
use crate::text::{Spelling, Splitter};
use crate::wfst::{Graph, Label};

/// A tagger and chunker. It is immutable, and cheap to clone and to share between threads.
///
/// ```
/// use chunkfst::{Model, compile, corpus::Reader};
///
/// let corpus = Reader::new().parse("[NP the/DT cat/NN] [VP sat/VBD]\n[NP a/DT dog/NN] [VP ran/VBD]")?;
/// let bytes = compile::Integrated::new().compile(&corpus)?.to_bytes();
/// let model = Model::from_bytes(&bytes)?;
/// let sentence = model.decoder().words(["a", "cat", "ran"])?;
/// assert_eq!(sentence.to_string(), "[NP a/DT cat/NN] [VP ran/VBD]");
/// # Ok::<(), chunkfst::Error>(())
/// ```
#[derive(Clone)]
pub struct Model {
    pub(crate) contents: Arc<Contents>,
    pub(crate) heads: HeadRules,
    tables: Arc<Tables>,
    format_version: u32,
}

/// What a compiler makes.
#[derive(Clone)]
pub(crate) struct Contents {
    pub kind: Kind,
    /// Options and counts, for people.
    pub details: Vec<(String, String)>,
    pub tags: Vec<String>,
    pub stages: Vec<Stage>,
    /// Graphs that are only for drawing.
    pub parts: Vec<(String, Graph)>,
    pub lemmas: Option<Arc<Lemmas>>,
    pub levels: Option<Levels>,
    /// `None` is English.
    pub language: Option<Arc<Language>>,
}

impl Contents {
    /// Contents that still lack their stages.
    pub fn new(kind: Kind, tags: Vec<String>) -> Contents {
        Contents {
            kind,
            details: Vec::new(),
            tags,
            stages: Vec::new(),
            parts: Vec::new(),
            lemmas: None,
            levels: None,
            language: None,
        }
    }
}

/// What decoding derives from the contents.
struct Tables {
    /// Every tag and chunk label, end to end. A decoded sentence holds a copy and points into it.
    names: String,
    /// By tag number.
    tag_spans: Vec<Span>,
    tag_numbers: Names,
    /// By stage and output label: the tag that it writes, and the label of the chunk that it opens.
    outputs: Vec<Vec<(TagId, Span)>>,
    /// The stages of the usual rules for phrases, each compiled when it is first needed.
    phrase_stages: [OnceLock<Stage>; 3],
}

impl Model {
    /// Checks `contents`, so that decoding with them cannot panic.
    pub(crate) fn new(contents: Contents) -> Result<Model> {
        if !(1..=2).contains(&contents.stages.len()) {
            return Err(Error::input("one or two stages", contents.stages.len()));
        }
        let mut tables = Tables {
            names: String::new(),
            tag_spans: vec![Span::default(); FIRST_TAG as usize],
            tag_numbers: Names::default(),
            outputs: Vec::new(),
            phrase_stages: Default::default(),
        };
        for (tag, number) in contents.tags.iter().zip(FIRST_TAG..) {
            tables.tag_spans.push(Span::append(&mut tables.names, tag));
            tables.tag_numbers.insert(tag, number);
        }
        tables.tag_numbers.insert("", NO_TAG);
        for stage in &contents.stages {
            stage.check(tables.tag_spans.len())?;
            let outputs = (0..Label::FIRST + stage.graph.outputs().len() as u32).map(|label| {
                Ok(match Meaning::of(&stage.graph, Label(label)) {
                    Meaning::Open(label) => (NO_TAG, Span::append(&mut tables.names, label)),
                    Meaning::Tag(tag) => {
                        let number = tables.tag_numbers.get(tag, Span::new(0, tag.len()));
                        (
                            number.ok_or_else(|| Error::input("a tag of the model", quote(tag)))?,
                            Span::default(),
                        )
                    }
                    _ => (NO_TAG, Span::default()),
                })
            });
            let outputs = outputs.collect::<Result<_>>()?;
            tables.outputs.push(outputs);
        }
        if let Some(levels) = &contents.levels {
            crate::lexicon::require(!levels.stages.is_empty(), "a stage for the levels")?;
            for stage in &levels.stages {
                stage.check(tables.tag_spans.len() + levels.labels.len())?;
            }
        }
        // Room for a fixed-width copy of the last name.
        tables.names.push_str(&" ".repeat(16));
        Ok(Model {
            heads: HeadRules::suiting(&contents.tags),
            contents: Arc::new(contents),
            tables: Arc::new(tables),
            format_version: Model::FORMAT_VERSION,
        })
    }

    /// The built-in English model, which tags with Penn Treebank tags and finds the chunks of CoNLL-2000.
    ///
    /// It is loaded on first use. The model, unlike the code, is under CC BY-SA 4.0: see `docs/english.md`.
    #[cfg(feature = "english")]
    pub fn english() -> &'static Model {
        static MODEL: std::sync::LazyLock<Model> = std::sync::LazyLock::new(|| {
            Model::from_bytes(include_bytes!("../../grammars/english.cfst"))
                .expect("the built-in model is valid")
        });
        &MODEL
    }

    /// This model with other rules for heads. By default it has the shipped rules that suit its tags.
    pub fn with_heads(self, heads: HeadRules) -> Model {
        Model { heads, ..self }
    }

    /// This model with the lemmas that `corpus` teaches. Only sentences read from `conllu` have any.
    pub fn with_lemmas(mut self, corpus: &[Sentence]) -> Result<Model> {
        let lemmas = Lemmas::learn(corpus.iter(), Some(&self.spelling().counts))
            .ok_or_else(|| Error::input("a corpus with tags and lemmas", "none"))?;
        Arc::make_mut(&mut self.contents).lemmas = Some(Arc::new(lemmas));
        Ok(self)
    }

    /// This model with one more of its [details](Model::details). Those called `language`, `licence` and `credit` pass
    /// on to any model that takes its tagger.
    pub fn with_detail(mut self, name: impl Into<String>, value: impl Into<String>) -> Model {
        Arc::make_mut(&mut self.contents)
            .details
            .push((name.into(), value.into()));
        self
    }

    /// A decoder for this model. Each thread needs its own.
    ///
    /// It shares the model and does not borrow it, so it can live in a struct or move to another thread.
    pub fn decoder(&self) -> Decoder<'static> {
        Decoder::new(self.clone())
    }

    /// Splits raw text into sentences and tokens, with no tags or chunks.
    pub fn tokenize(&self, text: &str) -> Vec<Sentence> {
        let body = text.strip_prefix('\u{feff}').unwrap_or(text);
        let skipped = text.len() - body.len();
        let mut origin = Offset {
            bytes: skipped,
            chars: 0,
        };
        let sentence = |range: std::ops::Range<usize>| {
            let mut sentence = Sentence::new();
            origin = origin.after(&text[origin.bytes..skipped + range.start]);
            self.spelling()
                .tokenize(&body[range], origin, &mut sentence);
            sentence
        };
        Splitter::new(self.spelling(), body, 0)
            .map(sentence)
            .collect()
    }

    /// How this model's language is split into sentences and tokens.
    pub(crate) fn spelling(&self) -> &Arc<Spelling> {
        self.contents
            .language
            .as_ref()
            .map_or_else(|| Spelling::english(), |language| language.spelling())
    }

    /// Whether it is known which language the model is for.
    pub(crate) fn has_language(&self) -> bool {
        self.contents.language.is_some() || self.details().any(|detail| detail.0 == "language")
    }

    pub(crate) fn phrase_stages(&self) -> &[OnceLock<Stage>; 3] {
        &self.tables.phrase_stages
    }

    fn last_stage(&self) -> &Stage {
        &self.contents.stages[self.contents.stages.len() - 1]
    }

    /// The stage that writes tags, if there is one.
    pub(crate) fn tagging_stage(&self) -> Option<&Stage> {
        let writes_tags = self.tables.outputs[0]
            .iter()
            .any(|output| output.0 != NO_TAG);
        Some(&self.contents.stages[0]).filter(|stage| writes_tags && stage.lexicon.takes_words())
    }

    /// Whether the model saw `word` in training.
    pub(crate) fn knows(&self, word: &str) -> bool {
        self.contents.stages[0].lexicon.knows(word)
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Model")
            .field("kind", &self.kind())
            .field("details", &self.contents.details)
            .finish_non_exhaustive()
    }
}
