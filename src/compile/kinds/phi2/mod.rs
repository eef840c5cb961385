//! Chen and Lee, "Development of a Partially Bracketed Corpus with Part-of-Speech Information Only" (1995).
//!
//! A sentence is cut where the association φ² between neighbouring tags rises. A boundary transducer
//! marks the cuts, and is composed with a filter that drops those after tags that may not end a chunk.

mod boundaries;
pub(crate) mod statistic;

use crate::options::{OptionField, OptionType, OptionValue, Options, options};
use std::path::Path;

use crate::compile::declaration::{Declaration, Source};
use crate::compile::estimates::lexical::bigram_tagger;
use crate::compile::training::{Details, Needs, Training, tag_inputs, tag_stage};
use crate::decode::open_symbol;
use crate::error::{Error, InFile, Result, quote};
use crate::input::{read_text, settings};
use crate::limits;
use crate::model::{Kind, Model};
use crate::sentence::Sentence;
use crate::wfst::{Builder, Cost, Graph, Label};
use statistic::Statistics;

pub(super) const DECLARATION: Declaration = Declaration {
    options: Phi2::DECLARATIONS,
    source: Source::Corpus(|given, corpus| given.compiler::<Phi2>()?.compile(corpus)),
};

/// The tags that may not end a chunk, for [`Phi2::no_end`].
#[derive(Clone, Debug, Default)]
pub struct NoEnd(Vec<String>);

impl OptionField for NoEnd {
    const TYPE: OptionType = OptionType::File;

    fn from_value(value: &OptionValue) -> Option<Result<NoEnd>> {
        value.path().map(NoEnd::load)
    }
}

impl NoEnd {
    /// A list of these tags.
    pub fn new(tags: impl IntoIterator<Item = impl Into<String>>) -> NoEnd {
        NoEnd(tags.into_iter().map(Into::into).collect())
    }

    /// Reads a file of one tag a line, or takes the shipped list if it is named `brown`, `lob` or `penn`.
    pub fn load(path: impl AsRef<Path>) -> Result<NoEnd> {
        let path = path.as_ref();
        let text = match path.to_str().filter(|_| !path.is_file()) {
            Some("brown") => include_str!("../../../../grammars/brown.no-end").to_owned(),
            Some("lob") => include_str!("../../../../grammars/lob.no-end").to_owned(),
            Some("penn") => include_str!("../../../../grammars/penn.no-end").to_owned(),
            _ => read_text(path)?,
        };
        let tag = |words: Vec<&str>| match words[..] {
            [_, more, ..] if !more.starts_with('#') => {
                Err(Error::input("one tag a line", quote(more)).at_part(&text, more))
            }
            _ => Ok(words[0].to_owned()),
        };
        settings(&text)
            .map(tag)
            .collect::<Result<_>>()
            .map(NoEnd)
            .in_file(path)
    }
}

options! {
    /// Compiles Chen and Lee's φ² chunker, which learns from tags alone. Its chunks are labelled `X`.
    ///
    /// ```
    /// use chunkfst::compile::{NoEnd, Phi2};
    ///
    /// let corpus = chunkfst::corpus::Reader::new().parse("the/DT cat/NN sat/VBD ./.")?;
    /// let model = Phi2::new().no_end(NoEnd::new(["DT"])).compile(&corpus)?;
    /// assert_eq!(model.decoder().words(["the", "cat", "."])?.to_string(), "[X the/DT cat/NN] [X ./.]");
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub struct Phi2 {
        /// Compare pairs (2) or triples (3) of tags: the paper's Definitions 3 and 4
        window: usize = 2,
        /// Tags that may not end a chunk, one a line; or brown, lob or penn for a shipped list
        no_end: NoEnd,
    }
}

impl Phi2 {
    /// The paper's Definition 3, with no no-end rule.
    pub fn new() -> Phi2 {
        Phi2::default()
    }

    /// Compiles a model.
    pub fn compile(&self, corpus: &[Sentence]) -> Result<Model> {
        if !(2..=3).contains(&self.window) {
            return Err(Error::usage("a window of 2 or 3", self.window));
        }
        let training = Training::new(corpus, &[], Needs::Tags)?;
        if training.tags.len() > limits::PHI2_TAGS {
            return Err(Error::limit(limits::PHI2_TAGS, "distinct tags for phi2")
                .hint("merge some with `--tag-map`"));
        }
        let no_end: Vec<bool> = training
            .tags
            .iter()
            .map(|tag| self.no_end.0.contains(tag))
            .chain([false])
            .collect();
        let statistics = Statistics::new(&training, self.window);
        let tags = tag_inputs(&training.tags);
        let boundaries = boundaries::transducer(&statistics, &tags)?;
        let filter = filter(&boundaries, &no_end, &statistics.punctuation)?;
        let stages = vec![
            bigram_tagger(&training)?,
            tag_stage(&training.tags, boundaries.compose(&filter)?),
        ];
        let parts = vec![
            ("cuts".to_owned(), statistics.picture(&tags, &no_end)?),
            ("no-end".to_owned(), filter),
        ];
        let listed = format!(
            "{} of the {} listed are in the corpus",
            no_end.iter().filter(|&&listed| listed).count(),
            self.no_end.0.len()
        );
        training.model(
            Kind::Phi2,
            stages,
            parts,
            Details::default()
                .with("window", self.window)
                .with("no-end tags", listed),
        )
    }
}

/// Turns the marked tags that `boundaries` writes into brackets, except after a no-end tag.
///
/// There a cut stays only before the final punctuation, so the filter guesses whether punctuation is
/// the last token, and a wrong guess has no way on.
fn filter(boundaries: &Graph, no_end: &[bool], punctuation: &[bool]) -> Result<Graph> {
    let mut builder = Builder::with_symbols(boundaries.outputs().clone(), Default::default());
    let open = builder.output(&open_symbol("X"));
    let [free, held, free_on, held_on, last] =
        ["", "(no end)", "(goes on)", "(no end, goes on)", "(last)"]
            .map(|name| builder.add_state(name));
    for state in [free, held, last] {
        builder.set_final(state, Cost::ZERO);
    }
    for (from, holds) in [
        (free, false),
        (free_on, false),
        (held, true),
        (held_on, true),
    ] {
        for (tag, (&no_end, &punctuation)) in no_end.iter().zip(punctuation).enumerate() {
            let (next, next_on) = if no_end {
                (held, held_on)
            } else {
                (free, free_on)
            };
            let mut add = |cut, output, next| {
                builder.add_arc(from, boundaries::marked(tag, cut), output, Cost::ZERO, next)
            };
            add(false, Label::EPSILON, next);
            match (holds, punctuation) {
                (false, _) => add(true, open, next),
                (true, false) => add(true, Label::EPSILON, next),
                (true, true) => {
                    add(true, Label::EPSILON, next_on);
                    add(true, open, last);
                }
            }
        }
    }
    builder.build()
}
