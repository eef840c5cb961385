//! The phrases of one block, as a thread finds them, with all their strings in one buffer.

use std::ops::Range;
use std::sync::Arc;

use super::variety::Variety;
use crate::error::Result;
use crate::extract::phrases::PhraseFinder;
use crate::formats::records::on_one_line;
use crate::sentence::{About, Sentence};
use crate::span::Span;
use crate::text::definitions;

/// An example has at most so many tokens on each side of its term, unless its whole sentence is short.
const CONTEXT: usize = 30;

/// What a use counts for in a ranking, in twentieths: in a sentence of prose; outside one, as in a heading or a table; and
/// as a name outside one, which is what lists of references are made of.
pub(in crate::extract) const IN_PROSE: u32 = 20;
const OUTSIDE_PROSE: u32 = 7;
const NAME_OUTSIDE_PROSE: u32 = 1;

/// What is to be kept of each use, beyond its words.
#[derive(Clone, Copy, Default)]
pub(in crate::extract) struct Keeps {
    pub examples: bool,
    pub places: bool,
}

#[derive(Default)]
pub(in crate::extract) struct Uses {
    pub(super) text: String,
    /// In the order of the text.
    pub(super) events: Vec<Event>,
}

pub(super) enum Event {
    /// A document starts.
    Document(Span, Option<Arc<About>>),
    /// A sentence of so many tokens starts.
    Sentence(usize),
    /// The short and the long form of an acronym.
    Definition(Span, Span),
    Phrase(Use),
}

pub(super) struct Use {
    pub spelling: Span,
    pub lemma: Span,
    /// The adjective, if any, that was dropped from its start.
    pub lead: Span,
    pub weight: u32,
    /// That of its sentence.
    pub variety: Variety,
    /// Its code points in its document, if those are kept.
    pub place: Option<Range<usize>>,
    /// The words round it, and its bytes among those, if examples are kept.
    pub example: (Span, Span),
}

impl Uses {
    pub fn add(
        &mut self,
        finder: &mut PhraseFinder,
        sentence: &mut Sentence,
        keeps: Keeps,
    ) -> Result<()> {
        finder.find(sentence)?;
        if sentence.is_empty() {
            return Ok(());
        }
        if sentence.index() == Some(0) {
            let name = Span::append(&mut self.text, sentence.document().unwrap_or(""));
            self.events
                .push(Event::Document(name, sentence.origin.about.clone()));
        }
        self.events.push(Event::Sentence(sentence.len()));
        let whole = sentence.text_of(0..sentence.len());
        for found in definitions::find(&whole, finder.decoder.model().spelling()) {
            let [short, long] = [found.short, found.long]
                .map(|form| Span::append(&mut self.text, &on_one_line(&whole[form])));
            self.events.push(Event::Definition(short, long));
        }
        let is_prose = finder.is_prose(sentence);
        let variety = Variety::of(&whole);
        let is_short = sentence.len() <= 2 * CONTEXT;
        let shared = (keeps.examples && is_short).then(|| Span::append(&mut self.text, &whole));
        for number in 0..finder.found.len() {
            let tokens = finder.found[number].tokens.clone();
            let start = self.text.len();
            finder.lemma(sentence, number, &mut self.text);
            let lemma = Span::new(start, self.text.len());
            let written = sentence.text_of(tokens.clone());
            let weight = match is_prose {
                true => IN_PROSE,
                false if self.text[start..].contains(char::is_uppercase) => NAME_OUTSIDE_PROSE,
                false => OUTSIDE_PROSE,
            };
            let mut example = Default::default();
            if keeps.examples {
                let first = if is_short {
                    0
                } else {
                    tokens.start.saturating_sub(CONTEXT)
                };
                let around = || sentence.text_of(first..sentence.len().min(tokens.end + CONTEXT));
                let end = sentence.text_of(first..tokens.end).len();
                example = (
                    shared.unwrap_or_else(|| Span::append(&mut self.text, &around())),
                    Span::new(end - written.len(), end),
                );
            }
            self.events.push(Event::Phrase(Use {
                spelling: Span::append(&mut self.text, &on_one_line(&written)),
                lemma,
                lead: Span::append(
                    &mut self.text,
                    finder
                        .adjective_before(sentence, tokens.start)
                        .unwrap_or(""),
                ),
                weight,
                variety,
                place: keeps
                    .places
                    .then(|| sentence.characters_of(tokens))
                    .flatten(),
                example,
            }));
        }
        Ok(())
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.events.clear();
    }
}
