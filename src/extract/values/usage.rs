//! What its sentence shows of a date: whether it is one at all, and whether it is past or to come.

use std::ops::Range;

use super::calendar::Mention;
use super::fields::Fields;
use crate::sentence::Sentence;
use crate::text::is_dash;
use crate::text::words::is_listed;

/// A dateline is in one of the first sentences, which has at most so many tokens or else goes on after a dash.
const DATELINE_SENTENCES: usize = 3;
const DATELINE_TOKENS: usize = 12;

/// Whether a date has so little in it that only the tags of its sentence show what it means.
pub(super) fn needs_tags(fields: &Fields) -> bool {
    let has_year = fields.has("year") || fields.has("yy");
    fields.has("bare") || !(has_year || fields.has("shift"))
}

/// The date at these `bytes` of the text of `sentence`, unless it is none after all.
pub(super) fn mention(fields: Fields, sentence: &Sentence, bytes: Range<usize>) -> Option<Mention> {
    let tokens = sentence.tokens_in(bytes);
    if fields.has("bare") && !is_date(&fields, sentence, &tokens) {
        return None;
    }
    let is_future = needs_tags(&fields)
        .then(|| is_future(sentence, &tokens))
        .flatten();
    let is_whole = fields.has("year") && (fields.has("day") || fields.has("first"));
    Some(Mention {
        is_dateline: is_whole && is_dateline(sentence, &tokens),
        fields,
        is_future,
    })
}

/// Whether a lone month or year is that, and no name, verb or count.
fn is_date(fields: &Fields, sentence: &Sentence, tokens: &Range<usize>) -> bool {
    let tag = |index: Option<usize>| {
        index
            .filter(|&index| index < sentence.len())
            .map_or("", |index| sentence.tag(index))
    };
    let (before, own, after) = (
        tag(tokens.start.checked_sub(1)),
        tag(Some(tokens.start)),
        tag(Some(tokens.end)),
    );
    if fields.has("month") {
        let follows_name =
            before == "NNP" && !is_listed("date-lead", sentence.word(tokens.start - 1));
        return !matches!(own, "MD" | "VB" | "VBP")
            && !follows_name
            && (after != "NNP" || matches!(before, "IN" | "DT"));
    }
    let is_led = tokens.start > 0 && is_listed("date-lead", sentence.word(tokens.start - 1));
    after != "NNS" || is_led || matches!(before, "DT" | "PRP$" | "POS")
}

/// The tense of the nearest verb that has one: before the date, or else after it.
fn is_future(sentence: &Sentence, tokens: &Range<usize>) -> Option<bool> {
    let tense = |index: usize| match sentence.tag(index) {
        _ if is_listed("future", sentence.word(index)) => Some(true),
        _ if index + 1 == tokens.start && is_listed("past", sentence.word(index)) => Some(false),
        "VBD" => Some(false),
        "VBZ" | "VBP" if is_listed("perfect", sentence.word(index)) => Some(false),
        _ => None,
    };
    (0..tokens.start)
        .rev()
        .chain(tokens.end..sentence.len())
        .take(60)
        .find_map(tense)
}

fn is_dateline(sentence: &Sentence, tokens: &Range<usize>) -> bool {
    let is_small = |index: usize| {
        sentence.word(index).starts_with(char::is_lowercase)
            && !is_listed("dateline", sentence.word(index))
    };
    let is_break = |&index: &usize| sentence.word(index) == "-" || is_dash(sentence.word(index));
    let end = (tokens.end..sentence.len())
        .take(5)
        .find(is_break)
        .unwrap_or(sentence.len());
    let is_statement = end == sentence.len() && sentence.word(end - 1) == "." && tokens.start > 0;
    sentence.origin.index < DATELINE_SENTENCES
        && end <= DATELINE_TOKENS
        && !is_statement
        && !(0..tokens.start).chain(tokens.end..end).any(is_small)
}
