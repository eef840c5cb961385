//! A whole model of a language, from a treebank of Universal Dependencies.

mod contractions;
mod lists;
mod relations;
mod surface;

use crate::lexicon::Templates;
use crate::options::{Options, options};
use std::collections::BTreeMap;
use std::sync::Arc;

use super::network::branches;
use super::perceptron::Perceptron;
use crate::compile::declaration::{Declaration, Listener, Source};
use crate::error::Result;
use crate::model::{self, Contents, Kind, Model};
use crate::sentence::dependencies::{self, DependencyChunking};
use crate::sentence::{HeadRules, Sentence};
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
        /// Also learn the treebank's dependencies, which takes longer
        parse: bool,
        /// Feature templates; by default those of grammars/default.templates
        templates: Templates,
        /// Passes through the corpus
        passes: usize = 30,
        /// The seed for shuffling and dropout
        seed: u64,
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
        let mut sentences = Vec::new();
        let mut nouns = Nouns::default();
        let mut relations = relations::Relations::default();
        for (source, number) in corpus
            .iter()
            .filter(|sentence| !sentence.is_empty())
            .zip(1..)
        {
            let words = dependencies::words(source)
                .map_err(|error| error.hint(format!("this is in sentence {number}")))?;
            relations.count(&words);
            let mut sentence = source.clone();
            for (index, word) in words.iter().enumerate() {
                sentence.set_tag(index, word.tag);
            }
            if !sentence.is_chunked() {
                table.apply(&mut sentence)?;
            }
            nouns.count(source, &words, &table.chunks(&words));
            sentences.push(sentence);
        }
        let surfaces: Vec<Surface> = sentences.iter().map(Surface::of).collect();
        surface::check_spaces(&surfaces)?;
        let counted = lists::counts(&sentences, &surfaces);
        let counts = crate::text::Counts::parse(&counted);
        let mut lists = lists::learn(&sentences, &surfaces, &counts);
        lists += &contractions::learn(&surfaces, &lists, &counts);

        let perceptron = Perceptron {
            templates: self.templates.clone(),
            on_pass: self.on_pass.clone(),
            ..Perceptron::new().passes(self.passes).seed(self.seed)
        };
        let model = perceptron.compile(&sentences)?;
        let language = Arc::new(model::Language::new(lists, counted, nouns.phrase_rules()));
        let mut stages = model.contents.stages.clone();
        if self.parse {
            stages.extend(branches::parser(
                corpus,
                self.passes,
                self.seed,
                self.on_pass.clone(),
            )?);
        }
        let model = Model::new(Contents {
            kind: Kind::Language,
            stages,
            language,
            ..(*model.contents).clone()
        })?;
        relations
            .warning()
            .into_iter()
            .fold(model, |model, warning| {
                model.with_detail("warning", warning)
            })
            .with_heads(nouns.head_rules()?)
            .with_phrase_rules(&super::Grammar::parse(&nouns.phrase_rules())?)
    }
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

/// What the treebank shows of its noun phrases.
#[derive(Default)]
struct Nouns {
    /// Whether a phrase of several nouns has the first for its head.
    first_is_head: Votes,
    /// For each preposition between two noun phrases, and for none, whether the second belongs to the first.
    attaches: BTreeMap<String, Votes>,
}

impl Nouns {
    fn count(
        &mut self,
        sentence: &Sentence,
        words: &[dependencies::Word],
        chunks: &[dependencies::DerivedChunk],
    ) {
        for (at, chunk) in chunks
            .iter()
            .enumerate()
            .filter(|(_, chunk)| chunk.label == "NP")
        {
            let nouns: Vec<usize> = chunk
                .tokens
                .clone()
                .filter(|&index| matches!(words[index].tag, "NOUN" | "PROPN"))
                .collect();
            if nouns.len() > 1 {
                self.first_is_head.add(nouns[0] == chunk.head);
            }
            let is_nominal = |chunk: &&dependencies::DerivedChunk| {
                chunk.label == "NP" && words[chunk.head].tag != "PRON"
            };
            let Some(next) = chunks[at + 1..]
                .iter()
                .take(2)
                .find(is_nominal)
                .filter(|_| !nouns.is_empty())
            else {
                continue;
            };
            let link = match next.tokens.start - chunk.tokens.end {
                0 => String::new(),
                1 if words[chunk.tokens.end].tag == "ADP" => {
                    sentence.word(chunk.tokens.end).to_lowercase()
                }
                _ => continue,
            };
            let attaches = words[next.head]
                .head
                .is_some_and(|head| chunk.tokens.contains(&head));
            self.attaches.entry(link).or_default().add(attaches);
        }
    }

    /// The shipped rules, with `LONG` narrowed to the links that mostly belong to the noun before them.
    fn phrase_rules(&self) -> String {
        let is_plain = |word: &str| word.chars().all(|c| c.is_alphabetic() || c == '\'');
        let mostly_attach = self
            .attaches
            .iter()
            .filter(|(word, votes)| is_plain(word) && votes.yes > 2 * votes.no + 2);
        let (bare, words): (Vec<&str>, Vec<&str>) = mostly_attach
            .map(|(word, _)| word.as_str())
            .partition(|word| word.is_empty());
        let link = if words.is_empty() {
            "<ADP>".to_owned()
        } else {
            format!("<ADP{{word={}}}>", words.join("|"))
        };
        let link = if bare.is_empty() { link } else { link + "?" };
        include_str!("../../../../grammars/universal.phrases").replace("<ADP>", &link)
    }

    fn head_rules(&self) -> Result<HeadRules> {
        let side = if self.first_is_head.yes > self.first_is_head.no {
            "NP first NOUN"
        } else {
            "NP last NOUN"
        };
        HeadRules::parse(
            &include_str!("../../../../grammars/universal.heads").replace("NP last NOUN", side),
        )
    }
}
