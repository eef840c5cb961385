//! Telling a file's format from its name and its first lines. Prose is what passes no other test.
//!
//! A guess that could drop or invent a word comes with a note, unless the sample leaves no doubt.

mod corpora;

use std::path::Path;

use super::Format;
use super::corpora::columns::Grid;
use super::documents::{Fields, Table, text_fields};
use crate::error::{Error, Result};

/// A format, with a note if another one could also be meant.
type Guess = (Format, Option<&'static str>);

/// The format of the file called `name` that starts with `sample`.
pub(super) fn format(sample: &str, name: &Path, fields: &Fields) -> Result<Guess> {
    let lines: Vec<&str> = sample
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .take(400)
        .collect();
    let name = name.to_string_lossy().to_lowercase();
    let extension = name
        .trim_end_matches(".gz")
        .rsplit_once('.')
        .map_or("", |split| split.1);
    if fields.text.is_some() || fields.id.is_some() {
        let is_json = matches!(extension, "jsonl" | "ndjson" | "json")
            || sample.trim_start().starts_with('{');
        return Ok((if is_json { Format::Jsonl } else { Format::Csv }, None));
    }
    if sample.starts_with("{\"tokens\":") {
        let error = Error::input(
            "documents or a corpus",
            "the sentences that `--to jsonl` writes",
        );
        return Err(error.hint("`conll` and `brackets` read back"));
    }
    Ok(match extension {
        "html" | "htm" | "xhtml" => (Format::Html, None),
        "md" | "markdown" | "mdx" | "rmd" => (Format::Markdown, None),
        "jsonl" | "ndjson" => (Format::Jsonl, None),
        "csv" | "tsv" => {
            let has_texts = Table::of(sample, fields).is_ok();
            let corpus =
                corpora::format(sample, &lines).filter(|guess| guess.1.is_none() || !has_texts);
            let is_tokens = |guess: &Guess| guess.0 != Format::Conll || !has_phrases(sample);
            corpus.filter(is_tokens).unwrap_or((Format::Csv, None))
        }
        _ => by_content(sample, &lines, fields),
    })
}

/// Whether some column of a table mostly holds several words.
fn has_phrases(sample: &str) -> bool {
    let grid = Grid::of(sample);
    (0..grid.width).any(|column| grid.share(column, |field| field.split(' ').count() > 2) > 0.4)
}

fn by_content(sample: &str, lines: &[&str], fields: &Fields) -> Guess {
    if let Some(guess) = marked_up(sample, lines, fields) {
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
    let names_text = |line: &&str| {
        line.split([',', ';', '\t'])
            .any(|name| name.trim_matches(['"', ' ']).eq_ignore_ascii_case("text"))
    };
    if lines.len() > 1
        && lines.iter().take(5).any(names_text)
        && Table::of(sample, fields).is_ok_and(|table| table.is_regular())
    {
        return (
            Format::Csv,
            Some("read as `csv`, for its field `text`; if it is prose, say `--from text`"),
        );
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

fn marked_up(sample: &str, lines: &[&str], fields: &Fields) -> Option<Guess> {
    let first = lines.first()?;
    let start: String = first.chars().take(14).collect::<String>().to_lowercase();
    let closing_tags = [
        "</p>", "</div>", "</li>", "</a>", "</td>", "</h1>", "</h2>", "</span>", "</b>", "<br",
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
    let is_object = |line: &&str| line.starts_with('{') && line.ends_with('}');
    if most(lines, 0.5, is_object)
        && text_fields(first, fields).is_some_and(|has_text| has_text || lines.len() > 1)
    {
        return Some((
            Format::Jsonl,
            Some("read as JSON Lines; if it is prose, say `--from text`"),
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
