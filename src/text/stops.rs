//! Whether a full stop, a question mark or an exclamation mark ends its sentence.

use super::Spelling;
use super::chars::{
    first_word, has_blank_line, is_closer, is_invisible, is_opener, is_stop, is_superscript,
    is_word,
};
use super::chars::{head, is_line_break, last_word, tail};
use super::place::Place;
use super::spelling::List;

/// The uses, in a million words, under which a word may be another that is cut short; and the same before a number.
const RARE: f64 = 3.0;
const FAIRLY_COMMON: f64 = 60.0;

/// The length of the stops that start `text`, with the closing quotes, brackets and footnote marks after them.
pub(super) fn length(before: &str, text: &str) -> usize {
    let mut rest = text.trim_start_matches(|c| c == '.' || c == '…' || is_stop(c));
    rest = rest.trim_start_matches(|c| is_closer(c) || is_invisible(c));
    while let Some(mark) = footnote(before, rest) {
        rest = &rest[mark..];
    }
    text.len() - rest.len()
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
        && place.spelling.has(List::Emoticon, piece)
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
pub(super) fn sign_off(spelling: &Spelling, text: &str) -> Option<usize> {
    let comma = memchr::memchr(b',', head(text, 20).as_bytes())?;
    let words = &text[..comma];
    let is_closing = words.split(' ').count() <= 2
        && !words.contains(is_line_break)
        && spelling.has(List::Closing, last_word(words));
    let after = head(&text[comma + 1..], 40);
    let name = first_word(after.trim_start());
    let is_name = name.len() > 1
        && name.starts_with(char::is_uppercase)
        && after.starts_with(char::is_whitespace);
    (is_closing && is_name).then_some(comma + 1)
}

/// Whether the sentence ends at `place`, whose stops begin at byte `stop` of it.
pub(super) fn ends_sentence(place: &Place, stop: usize) -> bool {
    let spelling = place.spelling;
    let (stem, marks) = place.before.split_at(stop);
    if place.after.is_empty() || (place.gap.len() > 1 && has_blank_line(place.gap)) {
        return true;
    }
    let piece = place.after.split(char::is_whitespace).next().unwrap_or("");
    let opening = piece.trim_start_matches(|c| is_opener(c) || is_invisible(c));
    let word = dotted_word(stem);
    if place.gap.is_empty() {
        return runs_on(spelling, stem, marks, piece);
    }
    let trails = piece
        .chars()
        .all(|c| matches!(c, '.' | '!' | '?' | ')' | ']' | '”' | '»' | ',' | ';'));
    if trails || spelling.has(List::Emoticon, piece) {
        return false;
    }
    let upper = opening.starts_with(char::is_uppercase);
    let lower = opening.starts_with(char::is_lowercase);
    if lower && marks.contains(|c| is_closer(c) || c == '[') {
        return false;
    }
    if marks.contains(is_stop) {
        // As in `Jeopardy! is`, the mark may belong to a name.
        let is_name = word.starts_with(char::is_uppercase)
            && word.contains(char::is_lowercase)
            && marks.len() == 1;
        let is_exclaimed = word.len() == stem.len() && spelling.has(List::Starter, word);
        return !lower || !is_name || is_small_pronoun(spelling, opening) || is_exclaimed;
    }
    if marks.starts_with("..") || marks.starts_with('…') {
        return upper;
    }
    if marks.ends_with(|c: char| c.is_numeric() || c == ']') && marks.len() > 2
        || marks.ends_with(char::is_numeric)
    {
        return upper;
    }
    if is_abbreviation(spelling, word, opening) {
        return upper
            && !spelling.has(List::Title, word)
            && starts_sentence(spelling, stem, word, opening);
    }
    let is_number = |part: &str| {
        (1..=2).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
    };
    let numbers_item = stem.len() <= 8 && place.column == 0 && stem.split('.').all(is_number);
    !numbers_item
}

/// The word that `stem` ends with, with any stops inside it.
pub(super) fn dotted_word(stem: &str) -> &str {
    tail(stem, 64)
        .rsplit(|c| !is_word(c) && c != '.')
        .next()
        .unwrap_or("")
}

/// Whether `text` starts with a word such as `i`, which starts a sentence in informal text as surely as a capital does.
fn is_small_pronoun(spelling: &Spelling, text: &str) -> bool {
    text.starts_with(char::is_lowercase) && spelling.has(List::Pronoun, first_word(text))
}

fn is_initial(spelling: &Spelling, word: &str) -> bool {
    word.len() <= 3
        && word.chars().count() == 1
        && word.starts_with(char::is_uppercase)
        && !spelling.has(List::Pronoun, word)
}

/// Whether the capital that starts `next` starts a sentence, after the abbreviation `word`.
fn starts_sentence(spelling: &Spelling, stem: &str, word: &str, next: &str) -> bool {
    let first = first_word(next);
    let rest = &next[first.len()..];
    if rest.starts_with('.') && first.chars().count() == 1 {
        return false;
    }
    // A letter after a plain word, as in `port B.`, is seldom an initial, so less evidence will do.
    let before = last_word(tail(stem[..stem.len() - word.len()].trim_end(), 40));
    let names_thing = is_initial(spelling, word)
        && before.starts_with(char::is_lowercase)
        && !spelling.has(List::Joiner, before);
    spelling.has(List::Starter, first) || (names_thing && spelling.counts.is_plain(first))
}

/// Whether `word` is an abbreviation when a full stop and then `next` follow it in its paragraph.
pub(super) fn is_abbreviation(spelling: &Spelling, word: &str, next: &str) -> bool {
    let letters = |part: &str| {
        (1..=2).contains(&part.chars().count()) && part.chars().all(char::is_alphabetic)
    };
    let before_number = next.starts_with(|c: char| c.is_ascii_digit());
    (word.len() < 16 && word.contains('.') && word.split('.').all(letters))
        || (is_initial(spelling, word) && !next.is_empty())
        || spelling.has(List::Title, word)
        || spelling.has(List::Abbreviation, word)
        || (before_number && spelling.has(List::Numbering, word))
        || (!next.is_empty() && looks_shortened(spelling, word, next))
}

/// Whether `word`, which no list has, is a few letters that are no word: a longer one's start, or consonants.
fn looks_shortened(spelling: &Spelling, word: &str, next: &str) -> bool {
    let is_vowel = |c: char| spelling.has(List::Vowel, c.encode_utf8(&mut [0; 4]));
    let is_short =
        (2..=6).contains(&word.len()) && word.bytes().skip(1).all(|byte| byte.is_ascii_lowercase());
    if !is_short || !word.starts_with(char::is_alphabetic) {
        return false;
    }
    let is_rare = |word: &str| spelling.counts.per_million(word) < RARE;
    let is_capitalised = word.starts_with(char::is_uppercase);
    // The name of a journal is a chain of them, as in `Natl. Acad. Sci. 14`.
    let link = first_word(next);
    let is_link = (2..=6).contains(&link.len())
        && link.starts_with(char::is_uppercase)
        && next[link.len()..].split(' ').next() == Some(".");
    if is_capitalised
        && is_link
        && link.ends_with(char::is_lowercase)
        && is_rare(word)
        && spelling.counts.per_million(link) < FAIRLY_COMMON
        && !spelling.has(List::Title, link)
    {
        return true;
    }
    if word.ends_with(is_vowel)
        && !(is_capitalised && word.len() < 4 && next.starts_with(|c: char| c.is_ascii_digit()))
    {
        return false;
    }
    if next.starts_with(char::is_uppercase)
        && (spelling.has(List::Starter, first_word(next)) || !word.starts_with(char::is_uppercase))
    {
        return false;
    }
    if is_small_pronoun(spelling, next) {
        return false;
    }
    let has_vowel = word[1..].contains(is_vowel) || word.len() < 3;
    let uses = spelling.counts.per_million(word);
    // Few sentences start with a number, so before one even a fairly common word may be cut short.
    let number = first_word(next);
    let is_number = number.starts_with(|c: char| c.is_ascii_digit())
        && (number.len() > 2 || !next[number.len()..].starts_with(['.', ')']));
    let may_number = word.len() < 4 && uses < FAIRLY_COMMON && is_number;
    may_number || (uses < RARE && (!has_vowel || spelling.counts.is_cut_short(word)))
}

/// Whether `stem` ends with a known acronym and `next` is no short word, as in `TV.Alexa` but not in `ASP.Net`.
fn follows_acronym(spelling: &Spelling, stem: &str, next: &str) -> bool {
    let word = last_word(tail(stem, 8));
    word.len() > 1
        && word.chars().all(char::is_uppercase)
        && spelling.counts.per_million(word) > FAIRLY_COMMON / 4.0
        && next.len() > 3
}

/// Whether a sentence ends at a stop with no space after it, as in `clean.The`.
fn runs_on(spelling: &Spelling, stem: &str, marks: &str, next: &str) -> bool {
    let first = first_word(next);
    let is_capitalised =
        first.starts_with(char::is_uppercase) && first.chars().skip(1).all(char::is_lowercase);
    if !is_capitalised
        || marks.starts_with("..")
        || !(stem.ends_with(|c: char| c.is_lowercase() || c == ')')
            || follows_acronym(spelling, stem, first))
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
    let counts = &spelling.counts;
    let are_words = || {
        word.len() > 2
            && word.starts_with(char::is_lowercase)
            && counts.of(word) > 0
            && counts.of(first) > 0
    };
    let is_plain = || {
        spelling.has(List::Starter, first)
            || (first.len() > 2
                && (counts.is_plain(first)
                    || are_words()
                    || follows_acronym(spelling, stem, first)))
    };
    !is_address
        && (marks.contains(is_stop)
            || (word.len() != 1 && !spelling.has(List::Title, word) && is_plain()))
}
