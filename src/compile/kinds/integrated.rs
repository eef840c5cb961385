//! The integrated language model of Pla, Molina and Prieto, "Tagging and Chunking with Bigrams" (2000).
//!
//! A contextual bigram runs over tags and whole chunks. Each chunk label has a bigram over the tags
//! inside it, and these are substituted into the first, so that one search tags and chunks at once.

use crate::options::{Options, options};
use std::collections::{BTreeMap, BTreeSet};

use crate::compile::declaration::{Declaration, Source};
use crate::compile::estimates::backoff::Symbol;
use crate::compile::estimates::lexical::{Alphabet, Words};
use crate::compile::estimates::{alergia, ngram};
use crate::compile::training::{Details, Needs, Training};
use crate::decode::{CLOSE, open_symbol};
use crate::error::{Error, Result};
use crate::model::{Kind, Model};
use crate::sentence::Sentence;
use crate::wfst::Graph;

pub(super) const DECLARATION: Declaration = Declaration {
    options: Integrated::DECLARATIONS,
    source: Source::Corpus(|given, corpus| given.compiler::<Integrated>()?.compile(corpus)),
};

crate::named::named_enum! {
    /// How an [`Integrated`] model tags words. The paper's Table 2 compares the three.
    #[derive(Default)]
    Tagger {
        /// In the same search that chunks (BIG-BIG).
        #[default]
        Joint = "joint",
        /// First, with a bigram over tags (BIG).
        Bigram = "bigram",
        /// First, by each word's likeliest tag (LEX).
        Lexical = "lexical",
    }
}

options! {
    /// Compiles the integrated language model of Pla, Molina and Prieto from tagged and chunked text.
    ///
    /// See [`Model`] for an example.
    pub struct Integrated {
        /// How to tag [default: joint]
        tagger: Tagger,
        /// Tagged text that says which tags each word can have
        dictionary: Vec<Sentence> => many(),
        /// Give states of their own to the N words with the most errors
        lexicalize: usize,
        /// Scale the lexicon's costs against the graph's, by 0 to 100
        lexical_weight: f64 = 1.0,
        /// The length of the n-grams, from 1 to 5
        order: usize = 2,
        /// Learn each chunk's automaton by merging states, not as an n-gram
        infer: bool,
    }
}

impl Integrated {
    /// The paper's model, with unknown words guessed from suffix and shape.
    pub fn new() -> Integrated {
        Integrated::default()
    }

    /// Compiles a model.
    pub fn compile(&self, corpus: &[Sentence]) -> Result<Model> {
        if !(0.0..=100.0).contains(&self.lexical_weight) {
            return Err(Error::usage(
                "a lexical weight from 0 to 100",
                self.lexical_weight,
            ));
        }
        if !(1..=5).contains(&self.order) {
            return Err(Error::usage("an order from 1 to 5", self.order));
        }
        let training = Training::new(corpus, &self.dictionary, Needs::TagsAndChunks)?;
        let lexicalized = if self.lexicalize > 0 {
            hardest_words(&training, self.lexicalize)?
        } else {
            BTreeSet::new()
        };
        let alphabet = Alphabet::new(&training, &lexicalized);
        let (graph, parts) = automata(&alphabet, self).map_err(|error| {
            error.hint("a lower order, or fewer lexicalized words, makes a smaller graph")
        })?;
        let words = Words {
            dictionary: &self.dictionary,
            weight: self.lexical_weight,
        };
        let stages = match self.tagger {
            Tagger::Joint => vec![alphabet.stage(graph, Some(words))],
            tagger => vec![
                alphabet.tagger(words, tagger == Tagger::Bigram)?,
                alphabet.stage(graph, None),
            ],
        };
        let details = Details::default()
            .with("tagger", self.tagger)
            .with("lexicalized words", lexicalized.len());
        training.model(
            Kind::Integrated,
            stages,
            parts,
            details
                .with("lexical weight", self.lexical_weight)
                .with("order", self.order)
                .with("infer", self.infer),
        )
    }
}

/// The integrated graph, and the automata that it was made of.
fn automata(alphabet: &Alphabet, options: &Integrated) -> Result<(Graph, Vec<(String, Graph)>)> {
    let training = alphabet.training;
    let first_chunk = alphabet.symbols.len();
    let mut context = Vec::new();
    let mut inside = vec![Vec::new(); training.labels.len()];
    for sentence in training.chunked() {
        let labels = alphabet.labels(sentence);
        let mut sequence = Vec::new();
        for (tokens, chunk) in sentence.segments() {
            match chunk.map(|label| training.label_index(label)) {
                Some(chunk) => {
                    inside[chunk].push(labels[tokens].to_vec());
                    sequence.push((first_chunk + chunk) as u32);
                }
                None => sequence.push(labels[tokens.start]),
            }
        }
        context.push(sequence);
    }
    let chunks = training.labels.iter().map(|label| Symbol {
        input: format!("[{label}]"),
        output: Some(open_symbol(label)),
    });
    let symbols: Vec<Symbol> = alphabet.symbols.iter().cloned().chain(chunks).collect();
    let context = ngram::count(&context, options.order, &symbols);
    // Every label can stand outside a chunk, so every sentence has a path.
    let mut parts = vec![(
        "context".to_owned(),
        context.automaton(&symbols, 0..symbols.len() as u32, true)?,
    )];
    for (label, sequences) in training.labels.iter().zip(&inside) {
        let counted = if options.infer {
            alergia::infer(sequences, &symbols)
        } else {
            ngram::count(sequences, options.order, &symbols)
        };
        parts.push((
            label.to_string(),
            counted.automaton(&symbols, [alphabet.unknown()], false)?,
        ));
    }
    let pieces: Vec<(&str, &Graph)> = symbols[first_chunk..]
        .iter()
        .zip(&parts[1..])
        .map(|(symbol, part)| (symbol.input.as_str(), &part.1))
        .collect();
    Ok((parts[0].1.substitute(&pieces, Some(CLOSE))?, parts))
}

/// The `count` words, in lower case, at which the plain model most often gives the wrong chunk tag.
fn hardest_words(training: &Training, count: usize) -> Result<BTreeSet<String>> {
    let alphabet = Alphabet::new(training, &BTreeSet::new());
    let stage = alphabet.stage(automata(&alphabet, &Integrated::new())?.0, None);
    let plain = training.trial(Kind::Integrated, stage)?;
    let mut decoder = plain.decoder();
    let mut errors = BTreeMap::<String, usize>::new();
    for gold in training.chunked() {
        let mut predicted = gold.clone();
        decoder.decode(&mut predicted)?;
        for (index, _) in chunk_tags(gold)
            .zip(chunk_tags(&predicted))
            .enumerate()
            .filter(|(_, (a, b))| a != b)
        {
            *errors.entry(gold.word(index).to_lowercase()).or_default() += 1;
        }
    }
    let mut words: Vec<(String, usize)> = errors.into_iter().collect();
    words.sort_by_key(|word| std::cmp::Reverse(word.1));
    Ok(words.into_iter().take(count).map(|word| word.0).collect())
}

/// For each token, whether it begins a segment, and its chunk's label.
fn chunk_tags(sentence: &Sentence) -> impl Iterator<Item = (bool, Option<&str>)> {
    sentence.segments().flat_map(|(tokens, label)| {
        tokens
            .clone()
            .map(move |token| (token == tokens.start, label))
    })
}
