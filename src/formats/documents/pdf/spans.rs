//! The characters of a page's pieces of text.

use pdfboss_text::{Rect, TextSpan};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::compose;

use crate::formats::documents::superscript;

/// The least width of a column of prose, in the size of its letters.
const NARROWEST_COLUMN: f32 = 10.0;

/// Whether `c` is what a glyph gives whose font does not say what it means.
fn is_unmapped(c: char) -> bool {
    matches!(c, char::REPLACEMENT_CHARACTER | '\u{e000}'..='\u{f8ff}')
        || (c.is_control() && !c.is_whitespace())
}

/// Leaves only prose in `spans`, with ligatures written out. Returns how many characters had no meaning.
pub(super) fn tidy(spans: &mut Vec<TextSpan>) -> usize {
    let mut unmapped = 0;
    for at in 0..spans.len() {
        let (earlier, [span, ..]) = spans.split_at_mut(at) else {
            break;
        };
        let mut text = None;
        if span.text.contains(|c| is_unmapped(c) || is_ligature(c)) {
            let count = span.text.chars().filter(|&c| is_unmapped(c)).count();
            unmapped += count;
            // Among glyphs with no meaning, those that seem to have one are chance.
            let is_rubbish = count * 2 > span.text.chars().count();
            let kept = span
                .text
                .chars()
                .filter(|&c| !is_rubbish && !is_unmapped(c));
            text = Some(kept.map(written_out).collect());
        } else if let Some(base) = earlier.last().filter(|base| is_raised(span, base)) {
            let before = Vec::from_iter(
                earlier
                    .iter()
                    .rev()
                    .take(3)
                    .rev()
                    .map(|span| span.text.as_str()),
            )
            .concat();
            let reading = superscript::reading(&before, &span.text).into_owned();
            if reading.is_empty() {
                // What follows a mark that is left out must not seem to stand apart.
                let end = span.end_x.max(base.end_x);
                earlier[at - 1].end_x = end;
            }
            text = Some(reading);
        }
        if let Some(text) = text {
            span.text = text;
            span.glyph_x = Box::default();
        }
    }
    for at in 1..spans.len() {
        if let Ok([before, span]) = spans.get_disjoint_mut([at - 1, at]) {
            place_accent(before, span);
        }
    }
    spans.retain(|span| !span.text.is_empty());
    unmapped
}

/// Mirrors a page whose text is all set in a mirror, so that its lines come in order.
pub(super) fn turn_upright(spans: &mut [TextSpan], edges: &Rect) {
    let runs_upwards = spans.windows(2).all(|pair| pair[1].y >= pair[0].y);
    if spans.iter().all(|span| span.rotate == 180) && !runs_upwards {
        for span in spans {
            (span.x, span.end_x, span.rotate) = (edges.x1 - span.x, edges.x1 - span.end_x, 0);
            (span.bbox.x0, span.bbox.x1) = (edges.x1 - span.bbox.x1, edges.x1 - span.bbox.x0);
        }
    }
}

/// TeX prints an accent, steps back, and prints its letter. If `before` ends so, this puts the accent on `span`.
fn place_accent(before: &mut TextSpan, span: &mut TextSpan) {
    const ACCENTS: &str = "`´ˆ˜¯˘˙¨˚˝ˇ¸";
    const MARKS: &str =
        "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30b}\u{30c}\u{327}";
    if !(before.end_x - before.size..before.end_x - 0.1 * before.size).contains(&span.x) {
        return;
    }
    let mark = ACCENTS
        .chars()
        .zip(MARKS.chars())
        .find(|pair| before.text.ends_with(pair.0));
    let letter = span.text.chars().next().unwrap_or(' ');
    if let Some(composed) =
        mark.and_then(|(_, mark)| compose(if letter == 'ı' { 'i' } else { letter }, mark))
    {
        before.text.pop();
        span.text
            .replace_range(..letter.len_utf8(), composed.encode_utf8(&mut [0; 4]));
        (before.glyph_x, span.glyph_x) = Default::default();
    }
}

/// `spans`, cut wherever the file goes from the foot of one column to the head of the next. The layout finds long
/// columns itself, but would read short ones across.
pub(super) fn columns(spans: &[TextSpan]) -> Vec<&[TextSpan]> {
    let mut columns = Vec::new();
    let mut start = 0;
    for (at, pair) in spans.windows(2).enumerate() {
        let (last, next) = (&pair[0], &pair[1]);
        // A line of small letters under one of large ones would be taken for part of it.
        let [smaller, larger] = [last.size.min(next.size), last.size.max(next.size)];
        if larger > 2.0 * smaller && (next.y - last.y).abs() > 0.9 * smaller && next.x < last.end_x
        {
            columns.push(&spans[start..=at]);
            start = at + 1;
            continue;
        }
        if next.y < last.y + last.size || next.x < last.end_x || last.rotate != 0 {
            continue;
        }
        let beside = spans[start..=at]
            .iter()
            .rev()
            .take(400)
            .take_while(|span| span.y <= next.y + next.size / 2.0);
        let (left, right) = beside.fold((last.x, last.end_x), |(left, right), span| {
            (left.min(span.x), right.max(span.end_x))
        });
        if right < next.x && right - left > NARROWEST_COLUMN * last.size {
            columns.push(&spans[start..=at]);
            start = at + 1;
        }
    }
    columns.push(&spans[start..]);
    columns
}

fn is_ligature(c: char) -> bool {
    ('ﬀ'..='ﬆ').contains(&c)
}

fn written_out(c: char) -> String {
    if is_ligature(c) {
        [c].into_iter().nfkc().collect()
    } else {
        c.into()
    }
}

/// Whether `span` is a superscript that touches `base`.
fn is_raised(span: &TextSpan, base: &TextSpan) -> bool {
    let (rise, gap) = (
        (span.y - base.y) / base.size,
        (span.x - base.end_x) / base.size,
    );
    span.rotate == 0
        && span.size < 0.85 * base.size
        && (0.2..0.7).contains(&rise)
        && gap.abs() < 0.15
}
