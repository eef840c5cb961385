//! Telling a file's format from its first lines.
//!
//! Each test asks what *most* of the sample looks like, so that a file with a bad line is still taken
//! for what it is, and that line gets its error. Prose is what passes no test.

use super::Format;
use super::corpora::columns::{Grid, looks_like_tag};
use super::corpora::{brackets, conllu, susanne, wsj_pos};
use crate::error::{Error, Result};
use crate::sentence::chunk_tags;

/// The format of `sample`, with a note if another one could also be meant.
pub(crate) fn format(sample: &str) -> Result<(Format, Option<&'static str>)> {
    let lines: Vec<&str> = sample.lines().map(str::trim).filter(|line| !line.is_empty()).take(400).collect();
    let data: Vec<&str> =
        lines.iter().copied().filter(|line| !line.starts_with('#') && !line.starts_with("*x*")).collect();
    if sample.starts_with("{\"tokens\":") {
        return Err(
            Error::input("a format that can be read", "jsonl").hint("`conll` and `brackets` read back")
        );
    }
    let numbered = |line: &&str| line.starts_with(|c: char| c.is_ascii_digit());
    let is_conllu = |line: &&str| {
        numbered(line) && conllu::fields(line).is_ok_and(|f| line.contains('\t') || f.contains(&"_"))
    };
    if most(&data, 0.5, is_conllu) {
        return Ok((Format::Conllu, None));
    }
    if most(&data, 0.5, |line| susanne::fields(line).is_some_and(|fields| looks_like_tag(fields[0])))
        && sample.contains('[')
    {
        return Ok((Format::Susanne, None));
    }
    let found = if is_trees(&data) { Some(Format::Trees) } else { tagged(sample, &data) };
    Ok(found.map(|format| (format, None)).or_else(|| columns(sample)).unwrap_or_else(|| prose(&lines)))
}

/// Whether at least `share` of `items` pass `test`, and there are some.
fn most<T>(items: &[T], share: f64, test: impl Fn(&T) -> bool) -> bool {
    !items.is_empty() && items.iter().filter(|item| test(item)).count() as f64 >= share * items.len() as f64
}

fn first_items<'a>(lines: &[&'a str]) -> Vec<&'a str> {
    lines.iter().flat_map(|line| line.split_ascii_whitespace()).take(3000).collect()
}

fn is_trees(lines: &[&str]) -> bool {
    let opens = |item: &&str| {
        let label = item.strip_prefix('(').map(|rest| rest.trim_start_matches('('));
        label.is_some_and(|label| label.is_empty() || (looks_like_tag(label) && !label.ends_with(')')))
    };
    let items = first_items(lines);
    let nested = items.iter().map(|item| item.matches('(').count()).sum::<usize>() > 1;
    // In `conll`, `(` is a word and a tag too, but lines seldom start with it.
    nested
        && most(&items, 0.3, opens)
        && most(lines, 0.5, |line| line.starts_with(['(', ')']) && !line.starts_with("( ( "))
        || nested
            && most(&items, 0.45, opens)
            && lines.iter().any(|line| line.contains("))") || line.len() > 100)
}

/// The formats whose tokens are `word/TAG`.
fn tagged(sample: &str, lines: &[&str]) -> Option<Format> {
    let style = brackets::Style::of(sample);
    let items = first_items(lines);
    let (marks, words): (Vec<&str>, Vec<&str>) = items
        .iter()
        .partition(|&&item| item == "]" || wsj_pos::is_rule(item) || brackets::opens(item, style.separator));
    let labelled = marks.iter().filter(|mark| mark.strip_prefix('[').is_some_and(looks_like_tag)).count();
    let Some(separator) = style.separator else {
        let closed = words.iter().filter(|word| word.ends_with(']')).count();
        return (labelled > 1 && labelled * 5 >= words.len() && closed * 2 >= labelled)
            .then_some(Format::Brackets);
    };
    let tags: Vec<&str> = words
        .iter()
        .filter_map(|word| Some(brackets::split(word, separator)?.1.trim_end_matches(']')))
        .collect();
    let lower = |tag: &&str| tag.len() <= 16 && looks_like_tag(&tag.to_uppercase());
    if labelled == 0 && !most(&tags, 0.6, |tag| looks_like_tag(tag)) {
        // Paths and `and/or` have slashes too, but they do not end in a few short endings.
        let short =
            most(&tags, 0.7, |tag| tag.len() <= 4) && tags.len() > 2 && tags.len() * 10 >= words.len() * 8;
        let format = if separator == '/' && marks.is_empty() { Format::Brown } else { Format::Brackets };
        return (short && most(&tags, 0.9, lower)).then_some(format);
    }
    let bracketed: Vec<&&str> = lines.iter().filter(|line| line.split(' ').any(|item| item == "[")).collect();
    let alone =
        most(&bracketed, 0.7, |line| line.starts_with("[ ") && line.ends_with(" ]") && !line.contains(" ] "));
    let wsj = separator == '/' && labelled == 0 && (alone || marks.iter().any(|mark| wsj_pos::is_rule(mark)));
    (labelled > 0 || tags.len() * 10 >= words.len() * 6).then_some(if wsj {
        Format::WsjPos
    } else {
        Format::Brackets
    })
}

fn columns(sample: &str) -> Option<(Format, Option<&'static str>)> {
    let grid = Grid::of(sample);
    if !grid.is_regular() || grid.width > 20 {
        return None;
    }
    let rows = grid.rows.len();
    if grid.width == 1 {
        let note = "read as one token a line (`conll`); if it is prose, say `--from text`";
        let stops = grid.share(0, |word| matches!(word, "." | "!" | "?"));
        return (rows == grid.lines && rows > 2 && stops > 0.0).then_some((Format::Conll, Some(note)));
    }
    let labelled =
        |field: &str| field.len() > 2 && chunk_tags::has_shape(field) && looks_like_tag(&field[2..]);
    let chunks = |column| {
        let sure =
            rows > 1 || (grid.width <= 4 && column + 1 == grid.width) || looks_like_tag(&grid.rows[0][1]);
        grid.share(column, chunk_tags::has_shape) >= 0.5
            && sure
            && (grid.share(column, labelled) > 0.0 || grid.share(column, |f| f == "O") > 0.5 || rows > 9)
    };
    // A headline in capitals has tag-like words in every column, its first too.
    let tags = |column| {
        let words =
            grid.share(0, |word| word.contains(char::is_lowercase) || !word.contains(char::is_alphabetic));
        let lettered = grid.share(column, |tag| tag.starts_with(char::is_alphabetic)) >= 0.3;
        let repeats = rows >= 20 && grid.variety(column) * 2 < grid.variety(0);
        grid.share(column, looks_like_tag) >= 0.75 && lettered && rows > 1 && (words > 0.3 || repeats)
    };
    if grid.header().is_some() && rows > 1
        || (1..grid.width).any(chunks)
        || (rows > 3 && chunks(0) && grid.share(0, labelled) > 0.3)
        || (grid.width <= 4
            && (1..grid.width.min(3)).any(tags)
            && grid.share(0, |w| w.contains(' ')) < 0.3
            && (grid.width == 2 || tags(1) || rows > 9))
    {
        return Some((Format::Conll, None));
    }
    let note = "read as a word and a tag on each line (`conll`); if it is prose, say `--from text`";
    let repeats =
        grid.width <= 3 && rows * 10 >= grid.lines * 9 && rows >= 20 && grid.variety(1) * 2 < grid.variety(0);
    repeats.then_some((Format::Conll, Some(note)))
}

/// Raw text or ready-made tokens: they differ in whether a sentence's last mark stands apart.
fn prose(lines: &[&str]) -> (Format, Option<&'static str>) {
    let apart = |line: &&str| {
        line.trim_end_matches(['"', '\'', ')', ' '])
            .strip_suffix(['.', '!', '?'])
            .is_some_and(|rest| rest.ends_with(' '))
    };
    let attached = |item: &&str| {
        item.len() > 1 && item.ends_with([',', ';', '!', '?']) && item.starts_with(char::is_alphabetic)
    };
    let items = first_items(lines);
    // French sets `!` and `?` apart in raw text too, so a full stop must show it.
    let stops = items.iter().filter(|&&item| item == ".").count();
    if most(lines, 0.5, apart) && stops > 0 && !most(&items, 0.01, attached) {
        return (Format::Tokens, None);
    }
    let note = "read as raw text, where a single line break does not end a sentence; \
        for one sentence a line, say `--from tokens`";
    let unpunctuated = lines.len() > 1
        && !items.iter().any(|item| item.trim_end_matches(['"', ')']).ends_with(['.', '!', '?', '。']));
    (Format::Text, unpunctuated.then_some(note))
}
