//! The phrases of one sentence, as a thread finds them for a tally.

use std::ops::Range;
use std::sync::Arc;

use super::SentenceCount;
use crate::document::Document;
use crate::error::Result;
use crate::extract::phrases::PhraseFinder;
use crate::sentence::Sentence;
use crate::span::Span;
use crate::text::definitions;
use crate::text::on_one_line;

/// An example has at most so many tokens on each side of its term, unless its whole sentence is short.
const CONTEXT: usize = 30;

/// What an occurrence counts for in a ranking, in twentieths: in a sentence of prose; outside one, as in a heading or a
/// table; and as a name outside one, which is what lists of references are made of.
pub(in crate::extract) const IN_PROSE: u32 = 20;
const OUTSIDE_PROSE: u32 = 7;
const NAME_OUTSIDE_PROSE: u32 = 1;

/// What is to be kept of each occurrence, beyond its words.
#[derive(Clone, Copy, Default)]
pub(in crate::extract) struct Wanted {
    /// How many examples for each variant.
    pub examples: usize,
    pub places: bool,
}

/// What one sentence adds to a tally.
pub(in crate::extract) struct Occurrences {
    /// Its document, if it is the first sentence there.
    pub(super) starts: Option<Arc<Document>>,
    pub(super) tokens: usize,
    pub(super) language: u8,
    pub(super) sentence_count: SentenceCount,
    /// The short and the long form of each acronym that it defines.
    pub(super) definitions: Vec<(String, String)>,
    pub(super) all: Vec<Occurrence>,
    /// The words of all the occurrences, end to end.
    pub(super) text: String,
}

pub(super) struct Occurrence {
    /// Its spelling, its lemma, and the adjective that was dropped from its start, if any.
    pub words: [Span; 3],
    pub weight: u32,
    pub is_name: bool,
    /// Its code points in its document, if those are wanted.
    pub place: Option<Range<usize>>,
    /// The words round it and its bytes among those, if examples are wanted.
    pub example: Option<(Arc<str>, Range<usize>)>,
}

impl Occurrences {
    pub fn find(
        finder: &mut PhraseFinder,
        sentence: &mut Sentence,
        wanted: Wanted,
    ) -> Result<Occurrences> {
        finder.find(sentence)?;
        let whole = sentence.text_of(0..sentence.len());
        let on_a_line = |part: Range<usize>| on_one_line(&whole[part]).into_owned();
        let definitions = definitions::find(&whole, finder.decoder.model().text_rules());
        let mut found = Occurrences {
            starts: sentence
                .origin
                .document
                .clone()
                .filter(|_| sentence.origin.index == 0),
            tokens: sentence.len(),
            language: finder.language,
            sentence_count: SentenceCount::of(&whole),
            definitions: definitions
                .map(|it| (on_a_line(it.short), on_a_line(it.long)))
                .collect(),
            all: Vec::with_capacity(finder.found.len()),
            text: String::with_capacity(2 * whole.len()),
        };
        let is_prose = finder.is_prose(sentence);
        let shared =
            (wanted.examples > 0 && sentence.len() <= 2 * CONTEXT).then(|| Arc::from(&*whole));
        for number in 0..finder.found.len() {
            let tokens = finder.found[number].tokens.clone();
            if is_unit(sentence, &tokens) {
                continue;
            }
            let start = found.text.len();
            finder.lemma(sentence, number, &mut found.text);
            let lemma = Span::new(start, found.text.len());
            let is_name = finder.is_name(number, &found.text[start..]);

            let spelling = Span::append(
                &mut found.text,
                &on_one_line(&sentence.text_of(tokens.clone())),
            );
            let adjective = finder.adjective_before(sentence, tokens.start);
            found.all.push(Occurrence {
                words: [
                    spelling,
                    lemma,
                    Span::append(&mut found.text, adjective.unwrap_or("")),
                ],
                weight: weight(is_prose, is_name),
                is_name,
                example: (wanted.examples > 0).then(|| example(sentence, &tokens, shared.as_ref())),
                place: wanted
                    .places
                    .then(|| sentence.characters_of(tokens))
                    .flatten(),
            });
        }
        Ok(found)
    }
}

fn weight(is_prose: bool, is_name: bool) -> u32 {
    if is_prose {
        IN_PROSE
    } else if is_name {
        NAME_OUTSIDE_PROSE
    } else {
        OUTSIDE_PROSE
    }
}

/// Whether `tokens` are one or two letters after a number, as in `3 wk` and `5 μg`. Longer units, such as `bpm`, may be terms.
fn is_unit(sentence: &Sentence, tokens: &Range<usize>) -> bool {
    let word = sentence.word(tokens.start);
    let follows_number = tokens.start > 0
        && sentence
            .word(tokens.start - 1)
            .ends_with(|c: char| c.is_ascii_digit());
    let is_short = || word.chars().count() <= 2 && word.contains(char::is_lowercase);
    tokens.len() == 1 && follows_number && is_short()
}

/// The words round `tokens`, or the `whole` sentence if that is given, and the bytes of `tokens` in them.
fn example(
    sentence: &Sentence,
    tokens: &Range<usize>,
    whole: Option<&Arc<str>>,
) -> (Arc<str>, Range<usize>) {
    let first = if whole.is_some() {
        0
    } else {
        tokens.start.saturating_sub(CONTEXT)
    };
    let around = || {
        sentence
            .text_of(first..sentence.len().min(tokens.end + CONTEXT))
            .into()
    };
    let end = sentence.text_of(first..tokens.end).len();
    (
        whole.cloned().unwrap_or_else(around),
        end - sentence.text_of(tokens.clone()).len()..end,
    )
}
