//! Whether a line break ends a sentence that has no stop: a heading or an item does, a wrapped line does not.

use super::chars::{first_word, has_blank_line, is_line_break, last_word, tail};
use super::place::{Place, column_after};
use super::rules::List;
use super::spacing::is_cjk;

/// Nobody wraps lines wider than this, and few narrower than that.
const WIDEST: usize = 130;
const NARROWEST: usize = 28;

pub(super) fn ends_sentence(place: &Place) -> bool {
    let Place {
        rules,
        before,
        gap,
        after,
        ..
    } = *place;
    if after.is_empty() || has_blank_line(gap) {
        return true;
    }
    let next_line = after.split(is_line_break).next().unwrap_or("").trim_end();
    let width = column_after(tail(before, 2 * WIDEST), place.column);
    let is_item = marker(before).is_some();
    let goes_on = before.ends_with([',', '-', '&', '/', '(', '，', '、', '（']) || {
        let word = last_word(tail(before, 20));
        word.starts_with(char::is_lowercase) && rules.has(List::Joiner, word)
    };
    match marker(next_line) {
        Some(Marker::Bullet) => return true,
        Some(Marker::Number) if is_item || before.ends_with([':', '.', ';']) => return true,
        Some(Marker::Number) => {
            return !goes_on && (width < NARROWEST || next_line.starts_with('1'));
        }
        None => {}
    }
    // Chinese and Japanese have no capitals, and a line of them may be wrapped after any letter.
    let letter = next_line
        .chars()
        .next()
        .filter(|&c| is_cjk(c) && before.ends_with(is_cjk));
    let first = letter.map_or_else(|| first_word(next_line), |c| &next_line[..c.len_utf8()]);
    let is_title = before.ends_with('.')
        && rules.has(
            List::Title,
            last_word(tail(&before[..before.len() - 1], 20)),
        );
    if goes_on || is_title || (letter.is_none() && !first.starts_with(char::is_uppercase)) {
        return false;
    }
    let is_whole_line = place.column == 0 && !before.contains(is_line_break);
    // A wrapped line is as full as the next one, which its first word would have overfilled.
    let had_room = (width + first.len()) * 10 < next_line.len().min(WIDEST) * 7;
    let both_short = is_whole_line && width < NARROWEST && next_line.len() < NARROWEST;
    let is_plain = letter.is_none()
        && first.len() > 1
        && (rules.has(List::Starter, first) || rules.counts.is_plain(first));
    let is_indented = gap.ends_with([' ', '\t']);
    let after_initial = before.ends_with('.') && !rules.has(List::Starter, first);
    !after_initial
        && (gap.ends_with('\u{3000}')
            || is_plain
            || had_room
            || both_short
            || width > WIDEST
            || (is_item && is_whole_line && !is_indented))
}

enum Marker {
    Bullet,
    Number,
}

/// The mark of a list's item, if `line` starts with one.
fn marker(line: &str) -> Option<Marker> {
    if line.starts_with(['•', '◦', '▪', '‣', '●', '■', '·', '✓', '✔', '☐', '➢', '→'])
    {
        return Some(Marker::Bullet);
    }
    let (mark, _) = super::chars::head(line, 8).split_once([' ', '\t'])?;
    if matches!(mark, "-" | "*" | "+" | "–" | "#" | "##" | "###") {
        return Some(Marker::Bullet);
    }
    let label = mark.strip_suffix(['.', ')'])?.trim_start_matches('(');
    let is_number =
        (1..=2).contains(&label.len()) && label.bytes().all(|byte| byte.is_ascii_digit());
    let is_letter =
        label.len() == 1 && mark.ends_with(')') && label.starts_with(char::is_alphabetic);
    (is_number || is_letter).then_some(Marker::Number)
}
