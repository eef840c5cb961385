//! A whole model of a language, from a treebank of Universal Dependencies.

mod contractions;
mod counts;
mod lists;
mod nouns;
mod relations;
mod surface;
mod words;

use std::path::PathBuf;
use std::sync::Arc;

use super::network::Network;
use super::perceptron::Perceptron;
use crate::compile::declaration::{Declaration, Listener, Source};
use crate::error::{Error, Result};
use crate::formats::{Format, Input, Reader};
use crate::input::read_text;
use crate::layers::Layer;
use crate::lexicon::{Lemmas, Templates};
use crate::model::{self, Contents, Kind, Model};
use crate::options::{Options, options};
use crate::sentence::dependencies::{self, DependencyChunking};
use crate::sentence::{Layout, Sentence};
use crate::text::Counts;
use counts::WordCounts;
use nouns::Nouns;
use relations::Relations;
use surface::Surface;

pub(super) const DECLARATION: Declaration = Declaration {
    options: Language::DECLARATIONS,
    source: Source::Treebank(|given, corpus| {
        Language {
            on_pass: given.on_pass.clone(),
            ..given.compiler()?
        }
        .compile(corpus)
    }),
};

options! {
    /// Compiles a model that splits, tags, lemmatizes and chunks the raw text of one language, and finds its phrases.
    ///
    /// ```no_run
    /// use chunkfst::{compile::Language, corpus::Reader, phrases::Phrases};
    ///
    /// let model = Language::new().compile(&Reader::new().read("pt_bosque-ud-train.conllu")?)?;
    /// let phrases = Phrases::new(&model).long(true).text("O preço do café subiu.")?;
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub struct Language {
        /// Also learn the treebank's dependencies and features, which takes longer
        parse: bool,
        /// Also learn its features, such as number and tense
        features: bool,
        /// Feature templates; by default those of grammars/default.templates
        templates: Templates,
        /// Passes through the corpus
        passes: usize = 30,
        /// The seed for shuffling and dropout
        seed: u64,
        /// The most words that get a row of their own, each of 64 bytes
        words: usize = 73_000,
        /// Another corpus of the language, which teaches only how words are cut, and their lemmas
        more: Vec<Sentence>,
    }
    without setters {
        /// A file or folder of text that a teacher has labelled, with probabilities
        labelled: Option<PathBuf>,
        /// Word vectors to start from: on each line a word and 64 numbers
        vectors: Option<PathBuf>,
        /// Raw text of the language, a paragraph on each line, whose words are counted
        text: Option<PathBuf>,
        /// Word lists to add to the learned ones, in the syntax of grammars/english.tokens
        lists: Option<PathBuf>,
        /// What the model is to say of itself: on each line a name such as language, licence or credit, a colon and a value
        about: Option<PathBuf>,
    }
    other fields {
        on_pass: Listener,
    }
}

impl Language {
    /// A compiler with the default options.
    pub fn new() -> Language {
        Language::default()
    }

    /// Compiles a model from sentences that were read from `conllu`. Those with no chunks get them from their
    /// dependencies.
    pub fn compile(&self, corpus: &[Sentence]) -> Result<Model> {
        let table = DependencyChunking::universal()?;
        let (mut sentences, mut nouns, mut relations) =
            (Vec::new(), Nouns::default(), Relations::default());
        for (source, number) in corpus
            .iter()
            .filter(|sentence| !sentence.is_empty())
            .zip(1..)
        {
            let words = dependencies::words(source)
                .map_err(|error| error.hint(format!("this is in sentence {number}")))?;
            relations.count(&words);
            nouns.count(source, &words, &table.chunks(&words));
            let mut sentence = with_universal_tags(source);
            if !sentence.is_chunked() {
                table.apply(&mut sentence)?;
            }
            sentences.push(sentence);
        }
        let more = Vec::from_iter(self.more.iter().map(with_universal_tags));
        let all = Vec::from_iter(sentences.iter().chain(&more));
        let language = self.language(&all, &nouns.phrase_rules())?;
        let known = self.text.as_ref().map(|_| &language.text_rules().counts);
        let lemmas = Lemmas::learn(all.into_iter(), known).map(Arc::new);
        let mut contents = Contents {
            kind: Kind::Language,
            language: Arc::new(language),
            lemmas,
            ..(*self.stages(&sentences)?.contents).clone()
        };
        contents.details.extend(self.details()?);
        contents.details.extend(
            relations
                .warning()
                .map(|warning| ("warning".to_owned(), warning)),
        );
        Model::new(contents)?
            .with_heads(nouns.head_rules()?)
            .with_phrase_rules(&super::Grammar::parse(&nouns.phrase_rules())?)
    }

    fn perceptron(&self) -> Perceptron {
        Perceptron {
            on_pass: self.on_pass.clone(),
            ..Perceptron::new().passes(self.passes).seed(self.seed)
        }
    }

    /// A model that tags and chunks. A perceptron learns just that far sooner, and one network learns all the layers.
    fn stages(&self, sentences: &[Sentence]) -> Result<Model> {
        if !self.parse && !self.features && self.labelled.is_none() {
            return self
                .perceptron()
                .templates(self.templates.clone())
                .compile(sentences);
        }
        if self.templates != Templates::default() {
            return Err(Error::usage(
                "no `--templates` with `--parse`, `--features` or `--labelled`",
                "some",
            )
            .hint("those train a network, which has no templates"));
        }
        let mut network = Network::new()
            .passes(self.passes)
            .seed(self.seed)
            .words(self.words);
        network.labelled.clone_from(&self.labelled);
        network.vectors.clone_from(&self.vectors);
        network.on_pass.clone_from(&self.on_pass);
        (network.learns_trees, network.learns_features) = (self.parse, true);
        let model = network.compile(sentences)?;
        match () {
            _ if self.parse && !model.has_parser() => {
                Err(Error::input("sentences whose heads make one tree", "none"))
            }
            _ if self.features && !model.writes(Layer::Features) => {
                Err(Error::input("a treebank with features", "none"))
            }
            _ => Ok(model),
        }
    }

    /// How raw text is cut, and how often it has each word.
    fn language(&self, sentences: &[&Sentence], phrases: &str) -> Result<model::Language> {
        let in_conllu = sentences
            .iter()
            .filter(|sentence| sentence.echo.source == Some(Layout::Conllu));
        let surfaces = Vec::from_iter(in_conllu.map(|sentence| Surface::of(sentence)));
        let own_lists = self
            .lists
            .as_deref()
            .map(read_text)
            .transpose()?
            .unwrap_or_default();
        let is_unspaced = surface::lack_spaces(&surfaces);
        // Without spaces, nothing shows that several words are written as one.
        let spaced = if is_unspaced { &[] } else { &surfaces[..] };
        let learn = |counted: &WordCounts| -> Result<model::Language> {
            let counted = counted.to_text();
            let counts = Counts::parse(&counted);
            let mut lists = lists::learn(sentences, &surfaces, &counts) + &own_lists + "\n";
            lists = contractions::learn(spaced, &lists, &counts) + &lists;
            let words = is_unspaced.then(|| words::learn(sentences, &counts, self.perceptron()));
            Ok(model::Language::new(
                lists,
                counted,
                phrases.to_owned(),
                words.transpose()?,
            ))
        };
        let mut counted = WordCounts::default();
        sentences
            .iter()
            .for_each(|sentence| counted.add_words(sentence));
        spaced
            .iter()
            .for_each(|surface| counted.add_contractions(surface));
        let language = learn(&counted)?;
        let Some(text) = &self.text else {
            return Ok(language);
        };
        // The treebank alone shows how to cut the text, whose counts then help to cut better.
        let reader = Reader::new()
            .format(Format::Lines)
            .split_by(language.text_rules().clone());
        for sentence in reader.sentences(Input::paths([text])?) {
            counted.add_words(&sentence?);
        }
        learn(&counted)
    }

    /// The names and values in the file `about`.
    fn details(&self) -> Result<Vec<(String, String)>> {
        let Some(path) = &self.about else {
            return Ok(Vec::new());
        };
        let text = read_text(path)?;
        let detail = |line: &str| match line.split_once(':') {
            Some((name, value)) => Ok((name.trim().to_owned(), value.trim().to_owned())),
            None => Err(Error::input("a name, a colon and a value", "no colon")
                .at_part(&text, line)
                .in_file(path)),
        };
        text.lines()
            .filter(|line| !line.trim().is_empty())
            .map(detail)
            .collect()
    }
}

fn with_universal_tags(source: &Sentence) -> Sentence {
    let mut sentence = source.clone();
    for (index, token) in source.tokens().enumerate() {
        if let Some(tag) = token.universal_tag() {
            sentence.set_tag(index, tag);
        }
    }
    sentence
}

/// How often something held, and how often it did not.
#[derive(Clone, Copy, Default)]
struct Votes {
    yes: usize,
    no: usize,
}

impl Votes {
    fn add(&mut self, holds: bool) {
        *(if holds { &mut self.yes } else { &mut self.no }) += 1;
    }
}
