//! Telling a file's format from its name and its first lines. Prose is what passes no other test.
//!
//! A guess that could drop or invent a word comes with a note, unless the sample leaves no doubt.

mod columns;
mod corpora;

use super::Format;
use super::corpora::columns::Grid;
use super::documents::{csv, json};
use super::file::File;
use super::settings::Fields;
use crate::error::Skip;
use crate::error::{Error, Result};

/// A format, with a note if another one could also be meant.
type Guess = (Format, Option<&'static str>);

/// The format of `file`, which has this extension and starts with `sample`.
pub(super) fn format(sample: &str, extension: &str, file: &File) -> Result<Guess> {
    let fields = &file.settings.fields;
    let named = Format::with_extension(extension);
    let lines = sample
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty());
    let lines = Vec::from_iter(lines.take(400));
    let may_be_json = named.map_or(sample.trim_start().starts_with(['{', '[']), |named| {
        matches!(named, Format::Json | Format::Jsonl)
    });
    if may_be_json && let Some(guess) = json(sample, named, file)? {
        return Ok(guess);
    }
    let may_be_table =
        named == Some(Format::Csv) || lines.iter().take(30).any(|line| names(line, fields));
    let table = may_be_table
        .then(|| csv::Layout::of(sample, fields.texts()[0]))
        .flatten();
    let table =
        table.filter(|table| table.text.is_some() && (fields.are_given() || !has_tokens(table)));
    Ok(match (named, table) {
        (Some(Format::Csv), None) if !fields.are_given() => {
            let is_tokens = |guess: &Guess| guess.0 != Format::Conll || !has_phrases(sample);
            let is_likely = |guess: &Guess| guess.1.is_none() || !file.is_found;
            corpora::format(sample, &lines)
                .filter(is_tokens)
                .filter(is_likely)
                .unwrap_or((Format::Csv, None))
        }
        (Some(format), _) => (format, None),
        // A folder may hold documents beside the tables whose fields are named.
        (None, table) if fields.are_given() && (table.is_some() || !file.is_found) => {
            (Format::Csv, None)
        }
        (None, Some(table)) if table.is_regular() && table.has_names() => (
            Format::Csv,
            Some("read as `csv`, for its field `text`; if it is prose, say `--from text`"),
        ),
        // Prose that is read as tokens would lose its offsets, so a file that is called text is that.
        _ => match by_content(sample, &lines) {
            (Format::Tokens, _) if matches!(extension, "txt" | "text") => (
                Format::Text,
                Some("read as raw text; if each line is a sentence of tokens, say `--from tokens`"),
            ),
            guess => guess,
        },
    })
}

/// Whether `sample` is JSON with a record in sight.
pub(super) fn has_json_text(sample: &str, fields: &Fields) -> bool {
    json::Shape::of(sample, fields).is_some_and(|shape| shape.has_text() || shape.has_lines)
}

/// The kind of JSON that `sample` is, if it is any. `named` is the kind that its extension claims.
fn json(sample: &str, named: Option<Format>, file: &File) -> Result<Option<Guess>> {
    let fields = &file.settings.fields;
    let no_records = || Error::input("records with texts", "other JSON").skipped_as(Skip::Data);
    let Some(shape) = json::Shape::of(sample, fields) else {
        let is_data = file.is_found
            && named == Some(Format::Json)
            && sample.trim_start().starts_with(['[', '{']);
        return if is_data { Err(no_records()) } else { Ok(None) };
    };
    let has = |name: &str| shape.names.iter().any(|found| found == name);
    if has("tokens") && has("chunks") && !has("text") && !fields.are_given() {
        let error = Error::input(
            "documents or a corpus",
            "the sentences that `--to jsonl` writes",
        );
        return Err(error
            .hint("`conll` and `brackets` read back")
            .skipped_as(Skip::Data));
    }
    let start = sample.trim_start();
    let is_one_line = start.starts_with('{') && !start.trim_end().contains('\n');
    let is_lines = shape.has_lines
        || (named == Some(Format::Jsonl)
            && (is_one_line || start.starts_with("{\""))
            && !shape.is_wrapped());
    let format = if is_lines {
        Format::Jsonl
    } else {
        Format::Json
    };
    if file.is_found && !shape.has_lines && (!shape.has_text() || shape.names.is_empty()) {
        return Err(no_records());
    }
    Ok(match named {
        _ if named.is_some() || fields.are_given() => Some((format, None)),
        _ if shape.names.is_empty()
            && !start.trim_end().ends_with("\"]")
            && !start.trim_end().ends_with("\"\n]") =>
        {
            None
        }
        _ => Some((
            format,
            Some("read as JSON records; if it is prose, say `--from text`"),
        )),
    })
}

/// Whether `line` could be a header with the text field.
fn names(line: &str, fields: &Fields) -> bool {
    let wanted = fields.texts()[0];
    line.starts_with("sep=")
        || line
            .split([',', ';', '\t', '|', '"'])
            .any(|name| name.trim().eq_ignore_ascii_case(wanted))
}

/// Whether a table with a text field is a corpus all the same: its texts are words, and it has their tags.
fn has_tokens(table: &csv::Layout) -> bool {
    let is_tags =
        |name: &String| ["pos", "upos", "xpos", "tag", "chunk"].contains(&&*name.to_lowercase());
    let mut texts = table
        .records
        .iter()
        .filter_map(|record| record.get(table.text?));
    table.header.iter().any(is_tags) && texts.all(|text| !text.contains(' '))
}

/// Whether some column of a table mostly holds several words.
fn has_phrases(sample: &str) -> bool {
    let grid = Grid::of(sample);
    (0..grid.width).any(|column| grid.share(column, |field| field.split(' ').count() > 2) > 0.4)
}

fn by_content(sample: &str, lines: &[&str]) -> Guess {
    if let Some(guess) = marked_up(sample, lines) {
        return guess;
    }
    let items = first_items(lines);
    let is_word = |item: &&str| {
        item.trim_end_matches([',', '.'])
            .bytes()
            .all(|byte| byte.is_ascii_lowercase())
    };
    let is_prose =
        items.len() > 6 * lines.len() && most(&items, 0.6, is_word) && !sample.contains('\t');
    if let Some(guess) = (!is_prose)
        .then(|| corpora::format(sample, lines))
        .flatten()
    {
        return guess;
    }
    if !is_prose && lines.len() > 1 && is_table(sample) {
        return (
            Format::Text,
            Some(
                "read as raw text, though it looks like a table; see `--text-field` and `--columns`",
            ),
        );
    }
    prose(lines, &items)
}

fn is_table(sample: &str) -> bool {
    let grid = Grid::of(sample);
    let is_parted = grid.delimiter.is_some() || sample.contains('\t') || grid.width > 4;
    grid.width > 1
        && grid.rows.len() == grid.lines
        && is_parted
        && (grid.lines > 2 || sample.contains('\t'))
}

fn marked_up(sample: &str, lines: &[&str]) -> Option<Guess> {
    let first = lines.first()?;
    let start: String = first.chars().take(14).collect::<String>().to_lowercase();
    let closing_tags = [
        "</p>", "</div>", "</li>", "</a>", "</td>", "</h1>", "</h2>", "</span>", "</b>", "<br",
        "<rss", "<feed",
    ];
    let tags = || {
        closing_tags
            .iter()
            .map(|tag| sample.matches(tag).count())
            .sum::<usize>()
    };
    let is_page = start.starts_with("<!doctype html")
        || start.starts_with("<html")
        || (start.starts_with('<') && tags() > 0);
    if is_page && cfg!(feature = "markup") {
        return Some((
            Format::Html,
            Some("read as HTML; to chunk its markup too, say `--from text`"),
        ));
    }
    let starts = |mark: &str| lines.iter().any(|line| line.starts_with(mark));
    let signs = [
        starts("```"),
        starts("# ") || starts("## "),
        sample.contains("]("),
        starts("|--") || starts("| --"),
        sample.contains(" **"),
    ];
    let is_markdown = signs.iter().filter(|&&sign| sign).count() > 1
        && cfg!(feature = "markup")
        && !most(lines, 0.5, |line| line.contains('\t'));
    is_markdown.then_some((
        Format::Markdown,
        Some("read as Markdown; to chunk its markup too, say `--from text`"),
    ))
}

/// Whether at least `share` of `items` pass `test`, and there are some.
fn most<T>(items: &[T], share: f64, test: impl Fn(&T) -> bool) -> bool {
    !items.is_empty()
        && items.iter().filter(|item| test(item)).count() as f64 >= share * items.len() as f64
}

fn first_items<'a>(lines: &[&'a str]) -> Vec<&'a str> {
    lines
        .iter()
        .flat_map(|line| line.split_ascii_whitespace())
        .take(3000)
        .collect()
}

/// Raw text or ready-made tokens: they differ in whether a sentence's last mark stands apart.
fn prose(lines: &[&str], items: &[&str]) -> Guess {
    let apart = |line: &&str| {
        line.trim_end_matches(['"', '\'', ')', ' '])
            .strip_suffix(['.', '!', '?'])
            .is_some_and(|rest| rest.ends_with(' '))
    };
    let attached = |item: &&str| {
        item.len() > 1
            && item.ends_with([',', ';', '!', '?'])
            && item.starts_with(char::is_alphabetic)
    };
    // French sets `!` and `?` apart in raw text too, so a full stop must show it.
    let stops = items.iter().filter(|&&item| item == ".").count();
    if most(lines, 0.5, apart) && stops > 0 && !most(items, 0.01, attached) {
        return (Format::Tokens, None);
    }
    let note = "read as raw text, where a line break need not end a sentence; \
        for a text on each line, say `--from lines`";
    let unpunctuated = lines.len() > 1
        && !items.iter().any(|item| {
            item.trim_end_matches(['"', ')'])
                .ends_with(['.', '!', '?', '。'])
        });
    (Format::Text, unpunctuated.then_some(note))
}
