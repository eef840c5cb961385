//! Whether a full stop, a question mark or an exclamation mark ends its sentence.

use super::TextRules;
use super::chars::{
    first_word, has_blank_line, is_closer, is_invisible, is_opener, is_stop, is_superscript,
    is_word,
};
use super::chars::{head, is_line_break, last_word, tail};
use super::place::Place;
use super::rules::List;

/// The uses, in a million words, under which a word may be another that is cut short; and the same before a number.
const RARE: f64 = 3.0;
const FAIRLY_COMMON: f64 = 60.0;
/// A dateline and the first letter of its story lie within so many bytes.
const DATELINE_BYTES: usize = 80;

/// The length of the stops that start `text`, with the closing quotes, brackets and footnote marks after them.
pub(super) fn length(before: &str, text: &str) -> usize {
    let mut rest = text.trim_start_matches(|c| c == '.' || c == '…' || is_stop(c));
    rest = rest.trim_start_matches(|c| is_closer(c) || is_invisible(c));
    rest = after_late_quote(rest).unwrap_or(rest);
    while let Some(mark) = footnote(before, rest) {
        rest = &rest[mark..];
    }
    text.len() - rest.len()
}

/// What follows a quotation mark that closes only because it stands last: German's `“` and `«`, or French's `»` after its space.
fn after_late_quote(text: &str) -> Option<&str> {
    let spaced = || {
        text.strip_prefix([' ', '\u{a0}', '\u{202f}'])?
            .strip_prefix('»')
    };
    let rest = text.strip_prefix(['“', '‘', '«']).or_else(spaced)?;
    rest.chars()
        .next()
        .is_none_or(char::is_whitespace)
        .then_some(rest)
}

/// Whether `before` ends in stops or closing marks that hang on a word. An opening quote does not.
pub(super) fn may_take_footnote(before: &str) -> bool {
    const MARKS: [char; 6] = ['.', '!', '?', ']', '”', '"'];
    let word = tail(before, 40).trim_end_matches(|c| MARKS.contains(&c) || is_closer(c));
    before.ends_with(MARKS) && word.ends_with(|c| is_word(c) || c == '%')
}

/// The length of the footnote mark that starts `text`, just after the stop that follows `before`.
pub(super) fn footnote(before: &str, text: &str) -> Option<usize> {
    if let Some(inside) = text.strip_prefix('[') {
        let length = inside
            .bytes()
            .take(30)
            .position(|byte| byte == b']' || byte < b' ')?;
        return (length > 0
            && inside[length..].starts_with(']')
            && !inside[..length].contains(is_line_break))
        .then_some(length + 2);
    }
    let rest = text.trim_start_matches(|c: char| {
        c.is_ascii_digit() || is_superscript(c) || matches!(c, ',' | '–')
    });
    let mark = &text[..text.len() - rest.len()];
    let is_number = |part: &str| (1..=3).contains(&part.chars().count());
    let after_word = || {
        let word = last_word(tail(before, 40));
        let is_path = before[..before.len() - word.len()].ends_with(['.', '/', '_', '\\']);
        (word.len() > 3 && word.chars().skip(1).all(char::is_lowercase) && !is_path)
            || before.ends_with(')')
    };
    let is_mark =
        mark.split([',', '–']).all(is_number) && (mark.starts_with(is_superscript) || after_word());
    (is_mark && rest.chars().next().is_none_or(char::is_whitespace)).then_some(mark.len())
}

/// Whether an open round bracket closes later in this paragraph, and nearby.
pub(super) fn closes_soon(place: &Place) -> bool {
    let Some(end) = place
        .after
        .find([')', '('])
        .filter(|&at| place.after[at..].starts_with(')'))
    else {
        return false;
    };
    let inside = &place.after[..end];
    let mut gaps = inside
        .split(|c: char| !c.is_whitespace())
        .chain([place.gap]);
    !inside.ends_with([':', '-', ';']) && !gaps.any(has_blank_line)
}

/// Whether the sentence ends on a face such as `:)`.
pub(super) fn face_ends_sentence(place: &Place) -> bool {
    let piece = tail(place.before, 5)
        .rsplit(char::is_whitespace)
        .next()
        .unwrap_or("");
    !place.gap.is_empty()
        && place.after.starts_with(char::is_uppercase)
        && place.rules.has(List::Emoticon, piece)
}

/// Whether the sentence ends on a rule such as `*****`.
pub(super) fn rule_ends_sentence(place: &Place) -> bool {
    let is_rule = ["***", "===", "___"]
        .iter()
        .any(|rule| place.before.ends_with(rule));
    let piece = tail(place.before, 200)
        .rsplit(char::is_whitespace)
        .next()
        .unwrap_or("");
    is_rule
        && !piece.contains(char::is_alphanumeric)
        && !place.gap.is_empty()
        && !place.after.starts_with(char::is_lowercase)
}

/// The length of the words that close a letter, such as `Best regards,`, if `text` starts so and a name follows.
pub(super) fn sign_off(rules: &TextRules, text: &str) -> Option<usize> {
    let comma = memchr::memchr(b',', head(text, 20).as_bytes())?;
    let words = &text[..comma];
    let is_closing = words.split(' ').count() <= 2
        && !words.contains(is_line_break)
        && rules.has(List::Closing, last_word(words));
    let after = head(&text[comma + 1..], 40);
    let name = first_word(after.trim_start());
    let is_name = name.len() > 1
        && name.starts_with(char::is_uppercase)
        && after.starts_with(char::is_whitespace);
    (is_closing && is_name).then_some(comma + 1)
}

/// The length of the dateline that starts `text`, as in `PARIS, May 4 (Reuters) - Renault has…`, with its dash.
pub(super) fn dateline(text: &str) -> Option<usize> {
    if !text.as_bytes().get(..3)?.iter().all(u8::is_ascii_uppercase) {
        return None;
    }
    let line = head(text, DATELINE_BYTES).split(is_line_break).next()?;
    let (start, dash) = ["—", " – ", " -- ", " - "]
        .into_iter()
        .filter_map(|dash| Some((line.find(dash)?, dash)))
        .min()?;
    let (lead, story) = (
        line[..start].trim_end(),
        line[start + dash.len()..].trim_start(),
    );
    let place = lead.split([',', '(']).next()?;
    // Without a date, a state or an agency, the place may be any acronym, unless a long dash follows it.
    let is_dateline = !place.contains(|c: char| c.is_lowercase() || c.is_numeric())
        && (place.len() < lead.len() || (dash == "—" && place.len() > 5))
        && !lead
            .split(' ')
            .any(|word| word.starts_with(char::is_lowercase))
        && !lead.ends_with(['!', '?', ':'])
        && lead.matches('(').count() == lead.matches(')').count()
        && story.starts_with(|c: char| c.is_uppercase() || is_opener(c));
    is_dateline.then(|| start + dash.trim_end().len())
}

/// A run of stops, with what stands on either side.
struct Stop<'s> {
    place: &'s Place<'s>,
    /// The sentence up to the stops, and its last word.
    stem: &'s str,
    word: &'s str,
    /// The stops, with any closing quotes, brackets and footnote marks.
    marks: &'s str,
    /// What follows up to the next white space; and that without any opening quotes or brackets.
    piece: &'s str,
    next: &'s str,
}

/// Whether the sentence ends at `place`, whose stops begin at byte `stop` of it. The first rule that applies decides.
pub(super) fn ends_sentence(place: &Place, stop: usize) -> bool {
    let (stem, marks) = place.before.split_at(stop);
    let piece = place.after.split(char::is_whitespace).next().unwrap_or("");
    let next = piece.trim_start_matches(|c| is_opener(c) || is_invisible(c));
    let stop = Stop {
        place,
        stem,
        word: dotted_word(stem),
        marks,
        piece,
        next,
    };
    stop.ends_paragraph()
        .or_else(|| stop.lacks_space())
        .or_else(|| stop.trails_on())
        .or_else(|| stop.exclaims())
        .or_else(|| stop.needs_capital())
        .or_else(|| stop.abbreviates())
        .or_else(|| stop.makes_ordinal())
        .unwrap_or_else(|| !stop.numbers_item())
}

impl Stop<'_> {
    fn is_before_capital(&self) -> bool {
        self.next.starts_with(char::is_uppercase)
    }

    /// As in `It failed.` before a blank line.
    fn ends_paragraph(&self) -> Option<bool> {
        let Place { gap, after, .. } = *self.place;
        (after.is_empty() || (gap.len() > 1 && has_blank_line(gap))).then_some(true)
    }

    /// As in `clean.The`.
    fn lacks_space(&self) -> Option<bool> {
        self.place
            .gap
            .is_empty()
            .then(|| runs_on(self.place.rules, self.stem, self.marks, self.piece))
    }

    /// As in `Good. :)` and `"Why?" she asked`.
    fn trails_on(&self) -> Option<bool> {
        let has_more_marks = self.piece.chars().all(|c| ".!?)]”»,;".contains(c));
        let is_closed = self
            .marks
            .contains(|c| is_closer(c) || matches!(c, '[' | '“' | '«'));
        let goes_on = is_closed && self.next.starts_with(char::is_lowercase);
        (has_more_marks || goes_on || self.place.rules.has(List::Emoticon, self.piece))
            .then_some(false)
    }

    /// As in `Stop! it burns`, unless the mark belongs to a name, as in `Jeopardy! is`.
    fn exclaims(&self) -> Option<bool> {
        let (rules, word) = (self.place.rules, self.word);
        self.marks.contains(is_stop).then(|| {
            let is_name = word.starts_with(char::is_uppercase)
                && word.contains(char::is_lowercase)
                && self.marks.len() == 1;
            let is_exclaimed = word.len() == self.stem.len() && rules.has(List::Starter, word);
            !self.next.starts_with(char::is_lowercase)
                || !is_name
                || is_small_pronoun(rules, self.next)
                || is_exclaimed
        })
    }

    /// After an ellipsis or the mark of a footnote, as in `Well... It` and `failed.[3] It`.
    fn needs_capital(&self) -> Option<bool> {
        let marks = self.marks;
        let has_footnote =
            marks.ends_with(char::is_numeric) || (marks.ends_with(']') && marks.len() > 2);
        (marks.starts_with("..") || marks.starts_with('…') || has_footnote)
            .then(|| self.is_before_capital())
    }

    /// As in `pumps etc. The`, but not in `Dr. Berg`.
    fn abbreviates(&self) -> Option<bool> {
        let (rules, word) = (self.place.rules, self.word);
        is_abbreviation(rules, word, self.next).then(|| {
            self.is_before_capital()
                && !rules.has(List::Title, word)
                && starts_sentence(rules, self.stem, word, self.next)
        })
    }

    /// As in German's `am 3. Oktober`.
    fn makes_ordinal(&self) -> Option<bool> {
        let is_number = |part: &str| {
            (1..=3).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
        };
        let rules = self.place.rules;
        let starts_anew =
            || self.is_before_capital() && rules.has(List::Starter, first_word(self.next));
        (rules.has_ordinal_stops && self.word.split('.').all(is_number) && !starts_anew())
            .then_some(false)
    }

    /// As in `2.1. Pumps` at the start of a line.
    fn numbers_item(&self) -> bool {
        let is_number = |part: &str| {
            (1..=2).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
        };
        self.stem.len() <= 8 && self.place.column == 0 && self.stem.split('.').all(is_number)
    }
}

/// The word that `stem` ends with, with any stops inside it.
pub(super) fn dotted_word(stem: &str) -> &str {
    tail(stem, 64)
        .rsplit(|c| !is_word(c) && c != '.')
        .next()
        .unwrap_or("")
}

/// Whether `text` starts with a word such as `i`, which starts a sentence in informal text as surely as a capital does.
fn is_small_pronoun(rules: &TextRules, text: &str) -> bool {
    text.starts_with(char::is_lowercase) && rules.has(List::Pronoun, first_word(text))
}

fn is_initial(rules: &TextRules, word: &str) -> bool {
    word.len() <= 3
        && word.chars().count() == 1
        && word.starts_with(char::is_uppercase)
        && !rules.has(List::Pronoun, word)
}

/// Whether the capital that starts `next` starts a sentence, after the abbreviation `word`.
fn starts_sentence(rules: &TextRules, stem: &str, word: &str, next: &str) -> bool {
    let first = first_word(next);
    let rest = &next[first.len()..];
    if rest.starts_with('.') && first.chars().count() == 1 {
        return false;
    }
    // A letter after a plain word, as in `port B.`, is seldom an initial, so less evidence will do.
    let before = last_word(tail(stem[..stem.len() - word.len()].trim_end(), 40));
    let names_thing = is_initial(rules, word)
        && before.starts_with(char::is_lowercase)
        && !rules.has(List::Joiner, before);
    rules.has(List::Starter, first) || (names_thing && rules.counts.is_plain(first))
}

/// Whether `word` is an abbreviation when a full stop and then `next` follow it in its paragraph.
pub(super) fn is_abbreviation(rules: &TextRules, word: &str, next: &str) -> bool {
    let letters = |part: &str| {
        (1..=2).contains(&part.chars().count()) && part.chars().all(char::is_alphabetic)
    };
    let before_number = next.starts_with(|c: char| c.is_ascii_digit());
    (word.len() < 16 && word.contains('.') && word.split('.').all(letters))
        || (is_initial(rules, word) && !next.is_empty())
        || rules.has(List::Title, word)
        || rules.has(List::Abbreviation, word)
        || (before_number && rules.has(List::Numbering, word))
        || (!next.is_empty() && looks_shortened(rules, word, next))
}

/// Whether `word`, which no list has, is a few letters that are no word: a longer one's start, or consonants.
fn looks_shortened(rules: &TextRules, word: &str, next: &str) -> bool {
    let is_short =
        (2..=6).contains(&word.len()) && word.bytes().skip(1).all(|byte| byte.is_ascii_lowercase());
    if !is_short || !word.starts_with(char::is_alphabetic) {
        return false;
    }
    starts_chain(rules, word, next)
        || (!seems_to_end(rules, word, next) && is_no_word(rules, word, next))
}

fn is_vowel(rules: &TextRules, c: char) -> bool {
    rules.has(List::Vowel, c.encode_utf8(&mut [0; 4]))
}

/// Whether another abbreviation follows `word`, as in the name of a journal: `Natl. Acad. Sci. 14`.
fn starts_chain(rules: &TextRules, word: &str, next: &str) -> bool {
    let link = first_word(next);
    let is_capitalised = link.starts_with(char::is_uppercase) && link.ends_with(char::is_lowercase);
    let is_link = (2..=6).contains(&link.len())
        && is_capitalised
        && next[link.len()..].split(' ').next() == Some(".");
    is_link
        && word.starts_with(char::is_uppercase)
        && rules.counts.per_million(word) < RARE
        && rules.counts.per_million(link) < FAIRLY_COMMON
        && !rules.has(List::Title, link)
}

/// Whether `word` ends in a vowel, as whole words do, or `next` looks like the start of a sentence.
fn seems_to_end(rules: &TextRules, word: &str, next: &str) -> bool {
    let is_capitalised = word.starts_with(char::is_uppercase);
    let is_like_no_4 =
        is_capitalised && word.len() < 4 && next.starts_with(|c: char| c.is_ascii_digit());
    let starts_anew = next.starts_with(char::is_uppercase)
        && (!is_capitalised || rules.has(List::Starter, first_word(next)));
    (word.ends_with(|c| is_vowel(rules, c)) && !is_like_no_4)
        || starts_anew
        || is_small_pronoun(rules, next)
}

/// Whether `word` is too rare to be one. Few sentences start with a number, so before one it may be fairly common.
fn is_no_word(rules: &TextRules, word: &str, next: &str) -> bool {
    let has_vowel = word[1..].contains(|c| is_vowel(rules, c)) || word.len() < 3;
    let (uses, number) = (rules.counts.per_million(word), first_word(next));
    let is_number = number.starts_with(|c: char| c.is_ascii_digit())
        && (number.len() > 2 || !next[number.len()..].starts_with(['.', ')']));
    (is_number && word.len() < 4 && uses < FAIRLY_COMMON)
        || (uses < RARE && (!has_vowel || rules.counts.is_cut_short(word)))
}

/// Whether `stem` ends with a known acronym and `next` is no short word, as in `TV.Alexa` but not in `ASP.Net`.
fn follows_acronym(rules: &TextRules, stem: &str, next: &str) -> bool {
    let word = last_word(tail(stem, 8));
    word.len() > 1
        && word.chars().all(char::is_uppercase)
        && rules.counts.per_million(word) > FAIRLY_COMMON / 4.0
        && next.len() > 3
}

/// Whether a sentence ends at a stop with no space after it, as in `clean.The`.
fn runs_on(rules: &TextRules, stem: &str, marks: &str, next: &str) -> bool {
    let first = first_word(next);
    let is_capitalised =
        first.starts_with(char::is_uppercase) && first.chars().skip(1).all(char::is_lowercase);
    if !is_capitalised
        || marks.starts_with("..")
        || !(stem.ends_with(|c: char| c.is_lowercase() || c == ')')
            || follows_acronym(rules, stem, first))
    {
        return false;
    }
    let piece = tail(stem, 100)
        .rsplit(char::is_whitespace)
        .next()
        .unwrap_or("");
    let rest = next[first.len()..].trim_end_matches(|c: char| ".,;:!?".contains(c) || is_closer(c));
    let is_address = piece.contains(['/', '@', '\\', '_', '=', '.'])
        || rest.starts_with(['.', '(', '/', '_', '=', '@']);
    let word = last_word(piece);
    let counts = &rules.counts;
    let are_words = || {
        word.len() > 2
            && word.starts_with(char::is_lowercase)
            && counts.of(word) > 0
            && counts.of(first) > 0
    };
    let is_plain = || {
        rules.has(List::Starter, first)
            || (first.len() > 2
                && (counts.is_plain(first) || are_words() || follows_acronym(rules, stem, first)))
    };
    !is_address
        && (marks.contains(is_stop)
            || (word.len() != 1 && !rules.has(List::Title, word) && is_plain()))
}
