//! A corpus made ready for a compiler, and the naming of tags that all compilers share.

use std::collections::BTreeSet;

use crate::decode::tag_symbol;
use crate::error::{Error, Result};
use crate::lexicon::Lemmas;
use crate::lexicon::{Dictionary, FIRST_TAG, Lexicon, NO_TAG, TagId, UNKNOWN_TAG};
use crate::limits;
use crate::model::{Contents, Kind, Language, Model, Stage};
use crate::sentence::Sentence;
use crate::wfst::{Graph, Symbols};
use std::sync::Arc;

/// The input label of a tag that the model does not know.
pub(crate) const UNKNOWN: &str = "<unk>";

/// What a kind of model must find in its corpus.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Needs {
    Tags,
    TagsAndChunks,
    Either,
}

pub(crate) struct Training<'a> {
    /// The sentences that have tokens.
    pub sentences: Vec<&'a Sentence>,
    /// In order; tag `i` has the number `FIRST_TAG + i`.
    pub tags: Vec<String>,
    tag_indices: hashbrown::HashMap<String, usize>,
    /// The chunk labels, in order.
    pub labels: Vec<&'a str>,
}

impl<'a> Training<'a> {
    /// Checks `corpus`. The tags of `more` join the tag set.
    pub fn new(corpus: &'a [Sentence], more: &[Sentence], needs: Needs) -> Result<Training<'a>> {
        let sentences: Vec<&Sentence> = corpus
            .iter()
            .filter(|sentence| !sentence.is_empty())
            .collect();
        let tokens = corpus.iter().chain(more).flat_map(Sentence::tokens);
        let tags: BTreeSet<&str> = tokens
            .filter_map(|token| token.tag())
            .collect::<hashbrown::HashSet<_>>()
            .into_iter()
            .collect();
        let labels: BTreeSet<&str> = corpus
            .iter()
            .flat_map(Sentence::chunks)
            .map(|chunk| chunk.label())
            .collect();
        if sentences.is_empty() {
            return Err(Error::input("a corpus to compile from", "no sentences"));
        }
        if tags.len().max(labels.len()) > limits::TAGS {
            return Err(Error::limit(limits::TAGS, "distinct tags or chunk labels")
                .hint("check `--columns`"));
        }
        if tags.is_empty() && labels.is_empty() {
            return Err(Error::input("a corpus with tags or chunks", "only words")
                .hint("check `--from` and `--columns`"));
        }
        if let Some(at) = sentences
            .iter()
            .position(|sentence| !sentence.is_tagged())
            .filter(|_| needs != Needs::Either)
        {
            let error = Error::input(
                "a tag on every token",
                format!("none in sentence {}", at + 1),
            );
            return Err(error.hint("the `perceptron` kind can learn chunks from words alone"));
        }
        if labels.is_empty() && needs == Needs::TagsAndChunks {
            let error = Error::input("a corpus with chunks", "no chunks");
            return Err(error
                .hint("`phi2` learns chunks from tags alone, and `perceptron` learns a tagger"));
        }
        let training = Training {
            sentences,
            tags: Vec::new(),
            tag_indices: Default::default(),
            labels: labels.into_iter().collect(),
        };
        Ok(training.with_tags(tags.into_iter().map(str::to_owned).collect()))
    }

    /// The same corpus, with these for its tag set.
    pub fn with_tags(self, tags: Vec<String>) -> Training<'a> {
        Training {
            tag_indices: tags.iter().cloned().zip(0..).collect(),
            tags,
            ..self
        }
    }

    /// The sentences whose source marks chunks.
    pub fn chunked(&self) -> impl Iterator<Item = &'a Sentence> {
        self.sentences
            .iter()
            .copied()
            .filter(|sentence| sentence.is_chunked())
    }

    /// How many tag numbers there are, the special ones included.
    pub fn tag_numbers(&self) -> usize {
        self.tags.len() + FIRST_TAG as usize
    }

    /// The place of `tag` in `tags`, or the place just past them.
    pub fn tag_index(&self, tag: &str) -> usize {
        self.tag_indices
            .get(tag)
            .copied()
            .unwrap_or(self.tags.len())
    }

    pub fn label_index(&self, label: &str) -> usize {
        self.labels.partition_point(|&known| known < label)
    }

    pub fn tag_id(&self, tag: Option<&str>) -> TagId {
        match tag.map(|tag| self.tag_index(tag)) {
            None => NO_TAG,
            Some(index) if index < self.tags.len() => FIRST_TAG + index as TagId,
            Some(_) => UNKNOWN_TAG,
        }
    }

    pub fn tag_ids(&self, sentence: &Sentence) -> Vec<TagId> {
        sentence
            .tokens()
            .map(|token| self.tag_id(token.tag()))
            .collect()
    }

    pub fn model(
        &self,
        kind: Kind,
        stages: Vec<Stage>,
        parts: Vec<(String, Graph)>,
        details: Details,
    ) -> Result<Model> {
        let tokens: usize = self.sentences.iter().map(|sentence| sentence.len()).sum();
        let size = Details::default().with(
            "trained on",
            format!("{} sentences, {tokens} tokens", self.sentences.len()),
        );
        let details = [size.0, details.0].concat();
        let lemmas = Lemmas::learn(self.sentences.iter().copied(), None).map(Arc::new);
        Model::new(Contents {
            details,
            stages,
            parts,
            lemmas,
            ..Contents::new(kind, self.tags.clone())
        })
    }

    /// A model of one stage, to try it out.
    pub fn trial(&self, kind: Kind, stage: Stage) -> Result<Model> {
        Model::new(Contents {
            stages: vec![stage],
            ..Contents::new(kind, self.tags.clone())
        })
    }
}

/// Names and values that describe a model.
#[derive(Default)]
pub(crate) struct Details(pub Vec<(String, String)>);

impl Details {
    pub fn with(mut self, name: impl Into<String>, value: impl ToString) -> Details {
        self.0.push((name.into(), value.to_string()));
        self
    }
}

/// The input labels of a graph that reads tags: label `i` is tag `i`, and the last is [`UNKNOWN`].
pub(crate) fn tag_inputs(tags: &[String]) -> Symbols {
    // Escaping keeps a corpus's own `<unk>` apart.
    let name = |tag: &String| {
        if tag == UNKNOWN {
            format!("\\{tag}")
        } else {
            tag_symbol(tag)
        }
    };
    Symbols(tags.iter().map(name).chain([UNKNOWN.to_owned()]).collect())
}

/// The label of each tag number in `graph`.
pub(crate) fn tag_labels(tags: &[String], graph: &Graph) -> Vec<Option<u32>> {
    let label = |name: &str| graph.inputs().label(name).map(|label| label.index() as u32);
    let unknown = label(UNKNOWN);
    let names = tag_inputs(tags);
    let own = names
        .iter()
        .zip(tags)
        .map(|((_, name), tag)| label(name).or_else(|| label(tag)).or(unknown));
    [unknown, None].into_iter().chain(own).collect()
}

/// A stage whose lexicon is the tag itself.
pub(crate) fn tag_stage(tags: &[String], graph: Graph) -> Stage {
    Stage::new(
        Lexicon::Dictionary(Dictionary::new(
            tag_labels(tags, &graph),
            Default::default(),
        )),
        graph,
    )
}

/// The contents of a model with the chunking `stage`, after the tagging stage of `tagger` if there is one.
/// `tags` must start with the tagger's own, since its lexicon knows them by number.
pub(crate) fn after_tagger(
    kind: Kind,
    tagger: Option<&Model>,
    tags: Vec<String>,
    stage: Stage,
    details: Details,
) -> Result<Contents> {
    let mut stages = Vec::new();
    if let Some(tagger) = tagger {
        stages.push(
            tagger
                .tagging_stage()
                .ok_or_else(|| Error::input("a model that tags words", "one that does not"))?
                .clone(),
        );
    }
    stages.push(stage);
    // The tagger's terms come along with it.
    let terms = tagger
        .into_iter()
        .flat_map(Model::details)
        .filter(|detail| matches!(detail.0, "language" | "licence" | "credit"));
    let details = terms.fold(details, |details, (name, value)| details.with(name, value));
    let lemmas = tagger.and_then(|tagger| tagger.contents.lemmas.clone());
    let language = tagger
        .map_or(Language::english(), |tagger| &tagger.contents.language)
        .clone();
    Ok(Contents {
        details: details.0,
        stages,
        lemmas,
        language,
        ..Contents::new(kind, tags)
    })
}
