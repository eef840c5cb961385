//! Where runs of tokens lie in their document, and the text that they make.

use std::borrow::Cow;
use std::ops::Range;

use super::{Layout, Offset, Sentence, TokenData};
use crate::span::Span;

impl Sentence {
    /// Makes this the raw text `source`, as a single token.
    pub(crate) fn set_one_token(&mut self, source: &str, origin: Offset) {
        self.clear();
        self.text.push_str(source);
        self.raw.origin = Some(origin);
        let (word, tag) = (
            Span::new(0, source.len()),
            Span::new(source.len(), source.len()),
        );
        self.tokens.push(TokenData { word, tag });
    }

    /// The bytes of `tokens` in their document, if they came from raw text.
    pub(crate) fn bytes_of(&self, tokens: Range<usize>) -> Option<Range<usize>> {
        let origin = self.raw.origin?.bytes;
        let extent = self.extent(tokens.clone()).range();
        Some(match self.raw.places.get(tokens) {
            Some([first, .., last] | [first @ last]) => first.start.bytes..last.end.bytes,
            _ => origin + extent.start..origin + extent.end,
        })
    }

    /// The code points of `tokens` in their document, if they came from raw text.
    pub(crate) fn characters_of(&self, tokens: Range<usize>) -> Option<Range<usize>> {
        let origin = self.raw.origin?;
        if let Some([first, .., last] | [first @ last]) = self.raw.places.get(tokens.clone()) {
            return Some(first.start.chars..last.end.chars);
        }
        let extent = self.extent(tokens);
        let start = origin.after(&self.text[..extent.start as usize]);
        Some(start.chars..start.after(self.str(extent)).chars)
    }

    /// The tokens that hold these `bytes` of the [text](Sentence::text_of) of all the tokens.
    pub(crate) fn tokens_in(&self, bytes: Range<usize>) -> Range<usize> {
        if self.raw.origin.is_none() {
            let ends = (0..self.len()).scan(0, |end, index| {
                let own = *end + self.word(index).len();
                *end = own + usize::from(!self.touches_next(index));
                Some(own)
            });
            let ends = Vec::from_iter(ends);
            return ends.partition_point(|&end| end <= bytes.start)
                ..self
                    .len()
                    .min(ends.partition_point(|&end| end < bytes.end) + 1);
        }
        let first = self.extent(0..1).start as usize;
        let token_at = |byte: usize| {
            self.tokens
                .partition_point(|token| token.word.end as usize <= first + byte)
        };
        token_at(bytes.start)..self.len().min(token_at(bytes.end - 1) + 1)
    }

    /// The code points in their document of these `bytes` of the [text](Sentence::text_of) of all the tokens.
    pub(crate) fn characters_in(&self, bytes: Range<usize>) -> Option<Range<usize>> {
        let first = self.extent(0..1).start as usize;
        self.raw.origin?;
        let tokens = self.tokens_in(bytes.clone());
        let whole =
            self.characters_of(Some(tokens.clone()).filter(|tokens| !tokens.is_empty())?)?;
        let extent = self.extent(tokens).range();
        let length =
            |part: Range<usize>| self.text.get(part).map_or(0, |part| part.chars().count());
        Some(
            whole.start + length(extent.start..first + bytes.start)
                ..whole.end - length(first + bytes.end..extent.end),
        )
    }

    /// The [`characters`](super::Token::characters) of every token, if they came from raw text. This reads the
    /// sentence once, where asking each token reads it up to that token.
    pub fn token_characters(&self) -> Option<Vec<Range<usize>>> {
        let mut ranges = Vec::with_capacity(self.len());
        self.character_ranges(&mut ranges);
        (ranges.len() == self.len()).then_some(ranges)
    }

    /// Sets `ranges` to the code points of each token in its document, if it came from raw text.
    pub(crate) fn character_ranges(&self, ranges: &mut Vec<Range<usize>>) {
        ranges.clear();
        ranges.extend(
            self.raw
                .places
                .iter()
                .map(|place| place.start.chars..place.end.chars),
        );
        let Some(origin) = self.raw.origin.filter(|_| ranges.is_empty()) else {
            return;
        };
        let extents = (0..self.len()).map(|index| self.extent(index..index + 1).range());
        if extents
            .clone()
            .next_back()
            .is_some_and(|last| self.text[..last.end].is_ascii())
        {
            return ranges
                .extend(extents.map(|bytes| origin.chars + bytes.start..origin.chars + bytes.end));
        }
        let mut start = Offset {
            bytes: 0,
            chars: origin.chars,
        };
        for bytes in extents {
            start = start.after(&self.text[start.bytes..bytes.start]);
            ranges.push(start.chars..start.after(&self.text[bytes]).chars);
        }
    }

    /// The words that share one token of raw text with the word at `index`. Mostly it is alone.
    pub(crate) fn contraction(&self, index: usize) -> Range<usize> {
        let Some(extent) = self.raw.extents.get(index) else {
            return index..index + 1;
        };
        let is_same = |other: &&Span| *other == extent;
        let before = self.raw.extents[..index]
            .iter()
            .rev()
            .take_while(is_same)
            .count();
        index - before..index + self.raw.extents[index..].iter().take_while(is_same).count()
    }

    /// Whether the word at `index` shares its token with the word before.
    pub(crate) fn ends_contraction(&self, index: usize) -> bool {
        self.contraction(index).start < index
    }

    /// Whether the token at `index` goes on with a hyphenated word.
    pub(crate) fn is_joint(&self, index: usize) -> bool {
        self.raw.joints.binary_search(&(index as u32)).is_ok()
    }

    /// Whether the source has no space after the token at `index`.
    pub(crate) fn touches_next(&self, index: usize) -> bool {
        match self.echo.source {
            _ if index + 1 >= self.len() => false,
            Some(Layout::Conllu) => self
                .str(self.echo.rows[index].line)
                .contains("SpaceAfter=No"),
            _ => {
                self.raw.origin.is_some()
                    && self.extent(index..index + 1).end == self.extent(index + 1..index + 2).start
            }
        }
    }

    /// The whole sentence on one line, without markup.
    pub fn plain_text(&self) -> String {
        if self.is_empty() {
            return String::new();
        }
        Vec::from_iter(self.text_of(0..self.len()).split_whitespace()).join(" ")
    }

    /// The slice of raw text that `tokens` cover, or else their words with spaces between them.
    pub(crate) fn text_of(&self, tokens: Range<usize>) -> Cow<'_, str> {
        if self.raw.origin.is_some() || tokens.len() == 1 {
            return self.str(self.extent(tokens)).into();
        }
        let mut text = String::new();
        for index in tokens.clone() {
            text.push_str(self.word(index));
            text.extend((index + 1 < tokens.end && !self.touches_next(index)).then_some(' '));
        }
        text.into()
    }
}

/// The code points of `tokens`, from the [ranges](Sentence::character_ranges) of all the tokens, if there are any.
pub(crate) fn covered(ranges: &[Range<usize>], tokens: Range<usize>) -> Option<Range<usize>> {
    Some(ranges.get(tokens.start)?.start..ranges.get(tokens.end - 1)?.end)
}

/// The fields `start` and `end` of a record that lies at `place`.
pub(crate) fn ends(place: Option<Range<usize>>) -> (Option<usize>, Option<usize>) {
    place.map(|place| (place.start, place.end)).unzip()
}
