//! Models: a language and a list of stages, each a lexicon and a graph.

mod alternatives;
mod built_in;
mod decoder;
mod describe;
mod export;
mod file;
mod given_tags;
mod kind;
mod language;
mod levels;
mod plan;
mod read_back;
mod settings;
mod stage;
mod unknown_tags;
mod word_stage;

use crate::layers::Shape;
use crate::lexicon::pronouns::Pronouns;
use std::sync::{Arc, OnceLock};

pub(crate) use alternatives::Extras;
pub(crate) use built_in::LANGUAGES;
pub use decoder::Decoder;
pub use kind::Kind;
pub(crate) use kind::every_kind;
pub(crate) use language::Language;
pub(crate) use levels::{Levels, Raised};
pub(crate) use settings::DecoderSettings;
pub(crate) use stage::{Runner, Stage};
pub(crate) use unknown_tags::UnknownTags;

use crate::decode::Meaning;
use crate::error::{Error, Result, quote};
use crate::layers::{Layer, LayerSet, universal};
use crate::lexicon::network::Network;
use crate::lexicon::{FIRST_TAG, Lemmas, Lexicon, NO_TAG, Names};
use crate::sentence::{HeadRules, Offset, Sentence};
use crate::span::Span;
use crate::text::{Splitter, TextRules};
use crate::wfst::{Graph, Label};
use read_back::Output;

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
    /// See [`Model::by_language`].
    pub(crate) is_by_language: bool,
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
    pub pronouns: Option<Arc<Pronouns>>,
    pub levels: Option<Levels>,
    pub language: Arc<Language>,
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
            pronouns: None,
            levels: None,
            language: Language::english().clone(),
        }
    }

    /// Whether its own tags are those of Universal Dependencies.
    pub fn has_universal_tags(&self) -> bool {
        let universal = self
            .tags
            .iter()
            .filter(|tag| universal::TAGS.contains(&tag.as_str()));
        2 * universal.count() > self.tags.len()
    }
}

/// What decoding derives from the contents.
struct Tables {
    /// Every tag and label of a span, end to end. A decoded sentence holds a copy and points into it.
    names: String,
    tag_numbers: Names,
    steps: Vec<plan::Step>,
    /// Every layer that some step writes.
    layers: LayerSet,
    has_universal_tags: bool,
    /// By stage and output label.
    outputs: Vec<Vec<Output>>,
    /// This model with more stages, each made when it is first needed.
    variants: [OnceLock<Model>; 2],
}

impl Tables {
    fn new(contents: &Contents) -> Result<Tables> {
        let mut tag_numbers = Names::default();
        for (tag, number) in contents
            .tags
            .iter()
            .zip(FIRST_TAG..)
            .chain([(&String::new(), NO_TAG)])
        {
            tag_numbers.insert(tag, number);
        }
        let mut names = String::new();
        let mut places = hashbrown::HashMap::new();
        let mut output = |graph: &Graph, label: u32, is_copied: bool| {
            let (tag, name) = match Meaning::of(graph, Label(label)) {
                Meaning::Open(_) if is_copied => (Some(NO_TAG), ""),
                Meaning::Open(label) => (Some(NO_TAG), label),
                Meaning::Tag(tag) => (tag_numbers.get(tag, Span::new(0, tag.len())), tag),
                _ => (Some(NO_TAG), ""),
            };
            Ok(Output {
                tag: tag.ok_or_else(|| Error::input("a tag of the model", quote(name)))?,
                name: *places
                    .entry(name.to_owned())
                    .or_insert_with(|| Span::append(&mut names, name)),
            })
        };
        let outputs_of = |stage: &Stage| {
            let labels = 0..Label::FIRST + stage.graph.outputs().len() as u32;
            // A label of one token is copied when it is written, since there may be hundreds of long ones, as of features.
            let is_copied = stage
                .writes
                .iter()
                .all(|layer| matches!(layer.declaration().shape, Shape::Labels));
            labels
                .map(|label| output(&stage.graph, label, is_copied))
                .collect()
        };
        let steps = plan::steps(contents);
        Ok(Tables {
            layers: steps.iter().flat_map(|step| step.writes.iter()).collect(),
            steps,
            has_universal_tags: contents.has_universal_tags(),
            outputs: contents
                .stages
                .iter()
                .map(outputs_of)
                .collect::<Result<_>>()?,
            // Room for a fixed-width copy of the last name.
            names: names + &" ".repeat(16),
            tag_numbers,
            variants: Default::default(),
        })
    }
}

impl Model {
    /// Checks `contents`, so that decoding with them cannot panic.
    pub(crate) fn new(mut contents: Contents) -> Result<Model> {
        Stage::name_first_layers(&mut contents.stages);
        plan::check(&contents.stages)?;
        let tags = FIRST_TAG as usize + contents.tags.len();
        contents
            .stages
            .iter()
            .try_for_each(|stage| stage.check(tags))?;
        if let Some(stage) = &contents.language.words {
            stage.check((FIRST_TAG + crate::text::characters::CLASSES) as usize)?;
        }
        if let Some(levels) = &contents.levels {
            crate::lexicon::require(!levels.stages.is_empty(), "a stage for the levels")?;
            levels
                .stages
                .iter()
                .try_for_each(|stage| stage.check(tags + levels.labels.len()))?;
        }
        Ok(Model {
            heads: HeadRules::suiting(&contents.tags),
            tables: Arc::new(Tables::new(&contents)?),
            contents: Arc::new(contents),
            format_version: Model::FORMAT_VERSION,
            is_by_language: false,
        })
    }

    /// This model with other rules for heads. By default it has the shipped rules that suit its tags.
    pub fn with_heads(self, heads: HeadRules) -> Model {
        Model { heads, ..self }
    }

    /// This model with the lemmas that `corpus` teaches. Only sentences read from `conllu` have any.
    pub fn with_lemmas(mut self, corpus: &[Sentence]) -> Result<Model> {
        let lemmas = Lemmas::learn(corpus.iter(), Some(&self.text_rules().counts))
            .ok_or_else(|| Error::input("a corpus with tags and lemmas", "none"))?;
        Arc::make_mut(&mut self.contents).lemmas = Some(Arc::new(lemmas));
        self.tables = Arc::new(Tables::new(&self.contents)?);
        Ok(self)
    }

    /// This model with one of its [details](Model::details) set. Those called `language`, `licence` and `credit` pass
    /// on to any model that takes its tagger.
    pub fn with_detail(mut self, name: impl Into<String>, value: impl Into<String>) -> Model {
        let (details, name) = (&mut Arc::make_mut(&mut self.contents).details, name.into());
        details.retain(|detail| detail.0 != name);
        details.push((name, value.into()));
        self
    }

    /// A decoder for this model. Each thread needs its own.
    ///
    /// It shares the model and does not borrow it, so it can live in a struct or move to another thread.
    pub fn decoder(&self) -> Decoder {
        Decoder::new(self.clone(), DecoderSettings::default())
    }

    pub(crate) fn decoder_with(&self, settings: DecoderSettings) -> Decoder {
        Decoder::new(self.clone(), settings)
    }

    pub(crate) fn has_universal_tags(&self) -> bool {
        self.tables.has_universal_tags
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
            self.text_rules()
                .tokenize(&body[range], origin, &mut sentence);
            sentence
        };
        Splitter::new(self.text_rules(), body, 0)
            .map(sentence)
            .collect()
    }

    pub(crate) fn language(&self) -> &Language {
        &self.contents.language
    }

    /// How this model's language is split into sentences and tokens.
    pub(crate) fn text_rules(&self) -> &Arc<TextRules> {
        self.language().text_rules()
    }

    /// Whether it is known which language the model is for.
    pub(crate) fn has_language(&self) -> bool {
        !self.language().is_built_in || self.details().any(|detail| detail.0 == "language")
    }

    /// This model with more stages, as `make` gives it the first time that variant `number` is asked for.
    pub(crate) fn variant(
        &self,
        number: usize,
        make: impl FnOnce() -> Result<Model>,
    ) -> Result<Model> {
        let kept = &self.tables.variants[number];
        let variant = kept.get().cloned().map_or_else(make, Ok)?;
        Ok(kept
            .get_or_init(|| variant)
            .clone()
            .with_heads(self.heads.clone()))
    }

    /// The network that its stages share, if any has one.
    pub(crate) fn network(&self) -> Option<&Arc<Network>> {
        self.contents
            .stages
            .iter()
            .find_map(|stage| match &*stage.lexicon {
                Lexicon::Network(network, _) => Some(network),
                _ => None,
            })
    }

    /// The index of the stage that writes `layer`.
    fn stage_of(&self, layer: Layer) -> Option<usize> {
        self.contents
            .stages
            .iter()
            .position(|stage| stage.writes.has(layer))
    }

    /// Whether some stage writes `layer`.
    pub(crate) fn writes(&self, layer: Layer) -> bool {
        self.stage_of(layer).is_some()
    }

    /// Whether a stage that writes `layer` can give a span this `label`.
    pub(crate) fn opens(&self, layer: Layer, label: &str) -> bool {
        self.labels_of(layer).any(|known| known == label)
    }

    fn chunking_index(&self) -> usize {
        self.stage_of(Layer::Chunks).unwrap_or(0)
    }

    fn chunking_stage(&self) -> &Stage {
        &self.contents.stages[self.chunking_index()]
    }

    /// The index of the stage that reads words first. It writes their tags, if any stage does.
    fn tagging_index(&self) -> usize {
        self.stage_of(Layer::Tags).unwrap_or(0)
    }

    /// The stage that writes tags, if there is one.
    pub(crate) fn tagging_stage(&self) -> Option<&Stage> {
        let index = self.tagging_index();
        let writes_tags = self.tables.outputs[index]
            .iter()
            .any(|output| output.tag != NO_TAG);
        Some(&self.contents.stages[index])
            .filter(|stage| writes_tags && stage.lexicon.takes_words())
    }

    /// Whether the model saw `word` in training.
    pub(crate) fn knows(&self, word: &str) -> bool {
        self.contents.stages[self.tagging_index()]
            .lexicon
            .knows(word)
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
