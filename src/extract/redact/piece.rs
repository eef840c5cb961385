//! A sentence, with what is to be masked in it.

use std::ops::Range;

use super::addresses::Part;
use crate::extract::lists::NO_NAME;
use crate::sentence::Sentence;

/// What one mask covers.
pub(super) struct Span {
    pub bytes: Range<usize>,
    pub place: Option<Range<usize>>,
    pub label: String,
    /// What all the masks of one number have in common.
    pub identity: String,
    pub probability: f64,
}

/// A sentence with the white space before it, and its masks in order.
#[derive(Default)]
pub(super) struct Piece {
    pub text: String,
    pub spans: Vec<Span>,
    /// The bytes of each token, and its place in the source.
    pub tokens: Vec<(Range<usize>, Option<Range<usize>>)>,
    /// For each token: the label and the probability of its mask, or [`NO_NAME`] if it is spared.
    pub marks: Vec<Option<Mark>>,
    /// What each could be in an address, if those are masked.
    pub parts: Vec<Part>,
}

#[derive(Clone)]
pub(super) struct Mark {
    label: String,
    pub probability: f64,
    /// The normal form of a value, which is one mask however many tokens it has.
    value: Option<String>,
}

impl Piece {
    /// Marks those of `tokens` that have no mark yet.
    pub fn mark(
        &mut self,
        tokens: Range<usize>,
        label: &str,
        probability: f64,
        value: Option<&str>,
    ) {
        for mark in &mut self.marks[tokens] {
            mark.get_or_insert_with(|| Mark {
                label: label.to_owned(),
                probability,
                value: value.map(String::from),
            });
        }
    }

    pub fn word(&self, token: usize) -> &str {
        self.tokens
            .get(token)
            .map_or("", |token| &self.text[token.0.clone()])
    }

    pub fn has(&self, token: usize, label: &str) -> bool {
        self.marks
            .get(token)
            .and_then(Option::as_ref)
            .is_some_and(|mark| mark.label == label)
    }

    /// Joins the marks of its tokens into spans.
    pub fn make_spans(&mut self) {
        let mut start = 0;
        let is_one = |a: &Option<Mark>, b: &Option<Mark>| {
            a.as_ref().map(|it| (&it.label, &it.value))
                == b.as_ref().map(|it| (&it.label, &it.value))
        };
        for run in self.marks.chunk_by(is_one) {
            let (first, last) = (&self.tokens[start], &self.tokens[start + run.len() - 1]);
            start += run.len();
            // The words of a contraction may share their bytes.
            let bytes = first
                .0
                .start
                .max(self.spans.last().map_or(0, |span| span.bytes.end))
                ..last.0.end;
            if let Some(mark) = run[0]
                .as_ref()
                .filter(|mark| mark.label != NO_NAME && !bytes.is_empty())
            {
                let probability = run
                    .iter()
                    .flatten()
                    .map(|mark| mark.probability)
                    .fold(0.0, f64::max);
                let identity = mark
                    .value
                    .clone()
                    .unwrap_or_else(|| self.text[bytes.clone()].to_owned())
                    .to_lowercase();
                let place = first
                    .1
                    .as_ref()
                    .zip(last.1.as_ref())
                    .map(|(first, last)| first.start..last.end);
                self.spans.push(Span {
                    bytes,
                    place,
                    label: mark.label.clone(),
                    identity,
                    probability,
                });
            }
        }
    }
}

pub(super) fn piece_of(sentence: &Sentence) -> Piece {
    let gap = &sentence.origin.gap;
    let starts_block = gap.contains('\u{2029}');
    let mut text = if sentence.origin.index == 0 && (starts_block || sentence.raw.origin.is_none())
    {
        String::new()
    } else if starts_block {
        "\n\n".to_owned()
    } else if gap.contains('\u{2028}') {
        gap.replace(['\u{2028}', ' '], "") + " "
    } else {
        gap.clone()
    };
    let (start, places) = (text.len(), sentence.token_characters());
    text.push_str(&sentence.text_of(0..sentence.len()));
    let mut end = start;
    let token = |index: usize| {
        let bytes = if sentence.raw.origin.is_some() {
            let (first, own) = (
                sentence.extent(0..1).range().start,
                sentence.extent(index..index + 1).range(),
            );
            start + own.start - first..start + own.end - first
        } else {
            let own = end + usize::from(index > 0 && !sentence.touches_next(index - 1));
            own..own + sentence.word(index).len()
        };
        end = bytes.end;
        (bytes, places.as_ref().map(|places| places[index].clone()))
    };
    Piece {
        tokens: (0..sentence.len()).map(token).collect(),
        marks: vec![None; sentence.len()],
        spans: Vec::new(),
        parts: Vec::new(),
        text,
    }
}
