//! Writing phrases and terms.

use std::borrow::Cow;
use std::io::Write;

use super::{Phrase, PhraseFinder, Term};
use crate::error::Result;
use crate::formats::{jsonl, page};
use crate::sentence::Sentence;

crate::named::named_enum! {
    /// How phrases are written.
    #[derive(Default)]
    PhraseFormat {
        /// The text of one on each line.
        #[default]
        Lines = "lines",
        /// A header, and then every field, with tabs between them.
        Tsv = "tsv",
        /// The same with commas.
        Csv = "csv",
        /// A JSON object for each.
        Jsonl = "jsonl",
    }
}

crate::named::named_enum! {
    /// How terms are written.
    TermFormat {
        /// A table for people, with a bar for each score.
        Table = "table",
        /// A header, and then every field, with tabs between them.
        Tsv = "tsv",
        /// The same with commas.
        Csv = "csv",
        /// A JSON object for each.
        Jsonl = "jsonl",
        /// One web page, on which each term opens on its [examples](super::Terms::examples).
        Html = "html",
    }
}

const PHRASE_FIELDS: [&str; 7] = ["doc", "sentence", "text", "start", "end", "head", "lemma"];
const TERM_FIELDS: [&str; 5] = ["term", "lemma", "count", "documents", "score"];
/// The columns of the longest bar, and of the longest term that a table shows whole.
const BAR: usize = 20;
const WIDEST: usize = 44;

/// Whether `text` is ASCII with no control character below the space, and no two spaces together.
fn is_plain(text: &[u8]) -> bool {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    let is_odd = |eight: u64| {
        // Each sum sets the top bit of an ASCII byte that is past a bound.
        let is_control = !eight.wrapping_add(each(0x80 - b' '));
        let is_space = !eight.wrapping_add(each(0x7F - b' '));
        (eight | is_control | (is_space & is_space >> 8)) & each(0x80) != 0
    };
    let Some(&last) = text.last_chunk::<8>() else {
        let push = |eight: u64, &byte: &u8| eight << 8 | u64::from(byte);
        return !is_odd(text.iter().fold(each(b'a'), push));
    };
    // Windows overlap by a byte, so that every pair lies in one.
    let mut windows = text.windows(8).step_by(7).map(bytemuck::pod_read_unaligned);
    !is_odd(u64::from_le_bytes(last)) && !windows.any(is_odd)
}

/// `text` with each run of white space as one space.
pub(super) fn on_one_line(text: &str) -> Cow<'_, str> {
    if is_plain(text.as_bytes()) {
        text.into()
    } else {
        text.split_whitespace().collect::<Vec<_>>().join(" ").into()
    }
}

/// A cell of a row, which a spreadsheet must take as text or as a number.
enum Cell<'c> {
    Text(&'c str),
    Number(String),
}

fn write_row(cells: &[Cell], delimiter: u8, out: &mut Vec<u8>) {
    for cell in cells {
        match cell {
            Cell::Number(number) => out.extend_from_slice(number.as_bytes()),
            Cell::Text(text) => {
                let text = if delimiter == b'\t' && text.contains(['\t', '\n', '\r']) {
                    on_one_line(text)
                } else {
                    (*text).into()
                };
                let is_quoted = if delimiter == b'\t' {
                    text.starts_with('"')
                } else {
                    text.contains([',', '"', '\n', '\r'])
                };
                let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && text != "-";
                out.extend(is_quoted.then_some(b'"'));
                out.extend(is_formula.then_some(b'\''));
                out.extend_from_slice(
                    if is_quoted {
                        Cow::from(text.replace('"', "\"\""))
                    } else {
                        text
                    }
                    .as_bytes(),
                );
                out.extend(is_quoted.then_some(b'"'));
            }
        }
        out.push(delimiter);
    }
    out.pop();
    out.push(b'\n');
}

pub(super) fn phrase_header(format: PhraseFormat) -> String {
    match format {
        PhraseFormat::Tsv => PHRASE_FIELDS.join("\t") + "\n",
        PhraseFormat::Csv => PHRASE_FIELDS.join(",") + "\n",
        _ => String::new(),
    }
}

pub(super) fn add_phrases(
    finder: &mut PhraseFinder,
    sentence: &mut Sentence,
    format: PhraseFormat,
    out: &mut Vec<u8>,
) -> Result<()> {
    finder.find(sentence)?;
    for number in 0..finder.found.len() {
        match format {
            PhraseFormat::Lines => {
                out.extend_from_slice(
                    on_one_line(&sentence.text_of(finder.found[number].tokens.clone())).as_bytes(),
                );
                out.push(b'\n');
            }
            PhraseFormat::Tsv => write_phrase(&finder.phrase(sentence, number), b'\t', out),
            PhraseFormat::Csv => write_phrase(&finder.phrase(sentence, number), b',', out),
            PhraseFormat::Jsonl => write_phrase_object(&finder.phrase(sentence, number), out),
        }
    }
    Ok(())
}

fn write_phrase(phrase: &Phrase, delimiter: u8, out: &mut Vec<u8>) {
    let number = |number: Option<usize>| {
        Cell::Number(number.map(|number| number.to_string()).unwrap_or_default())
    };
    let (start, end) = phrase
        .characters
        .as_ref()
        .map(|range| (range.start, range.end))
        .unzip();
    let [doc, text, head, lemma] =
        [&phrase.doc, &phrase.text, &phrase.head, &phrase.lemma].map(|text| Cell::Text(text));
    write_row(
        &[
            doc,
            number(Some(phrase.sentence)),
            text,
            number(start),
            number(end),
            head,
            lemma,
        ],
        delimiter,
        out,
    );
}

fn write_phrase_object(phrase: &Phrase, out: &mut Vec<u8>) {
    jsonl::string("{\"doc\":", &phrase.doc, out);
    jsonl::integer(",\"sentence\":", phrase.sentence, out);
    jsonl::string(",\"text\":", &phrase.text, out);
    match &phrase.characters {
        Some(range) => {
            jsonl::integer(",\"start\":", range.start, out);
            jsonl::integer(",\"end\":", range.end, out);
        }
        None => out.extend_from_slice(b",\"start\":null,\"end\":null"),
    }
    jsonl::string(",\"head\":", &phrase.head, out);
    jsonl::string(",\"lemma\":", &phrase.lemma, out);
    out.extend_from_slice(b"}\n");
}

/// Writes `terms`, which are best first.
pub fn write_terms(terms: &[Term], format: TermFormat, mut out: impl Write) -> Result<()> {
    let mut bytes = Vec::new();
    match format {
        TermFormat::Table => write_table(terms, &mut bytes)?,
        TermFormat::Html => write_page(terms, &mut bytes)?,
        TermFormat::Tsv | TermFormat::Csv => {
            let delimiter = if format == TermFormat::Tsv {
                b'\t'
            } else {
                b','
            };
            write_row(&TERM_FIELDS.map(Cell::Text), delimiter, &mut bytes);
            for term in terms {
                let [count, documents, score] = [
                    term.count.to_string(),
                    term.documents.to_string(),
                    term.score.to_string(),
                ]
                .map(Cell::Number);
                write_row(
                    &[
                        Cell::Text(&term.term),
                        Cell::Text(&term.lemma),
                        count,
                        documents,
                        score,
                    ],
                    delimiter,
                    &mut bytes,
                );
            }
        }
        TermFormat::Jsonl => {
            for term in terms {
                jsonl::string("{\"term\":", &term.term, &mut bytes);
                jsonl::string(",\"lemma\":", &term.lemma, &mut bytes);
                jsonl::integer(",\"count\":", term.count, &mut bytes);
                jsonl::integer(",\"documents\":", term.documents, &mut bytes);
                jsonl::decimal(",\"score\":", term.score, &mut bytes);
                bytes.extend_from_slice(b"}\n");
            }
        }
    }
    Ok(out.write_all(&bytes)?)
}

/// A term's score as a share of the best one's.
fn share(term: &Term, terms: &[Term]) -> f64 {
    if terms[0].score > 0.0 {
        (term.score / terms[0].score).clamp(0.0, 1.0)
    } else {
        0.0
    }
}

fn write_table(terms: &[Term], out: &mut Vec<u8>) -> std::io::Result<()> {
    let width = terms
        .iter()
        .map(|term| term.term.chars().count())
        .max()
        .unwrap_or(0)
        .clamp(4, WIDEST);
    writeln!(
        out,
        "{:width$}  {:>6}  {:>9}  {:>6}",
        "term", "count", "documents", "score"
    )?;
    for term in terms {
        let mut shown: String = term.term.chars().filter(|c| !c.is_control()).collect();
        if shown.chars().count() > width {
            shown = shown.chars().take(width - 1).chain(['…']).collect();
        }
        let bar = "█".repeat((share(term, terms) * BAR as f64).round() as usize);
        let row = format!(
            "{shown:width$}  {:>6}  {:>9}  {:>6.1}  {bar}",
            term.count, term.documents, term.score
        );
        writeln!(out, "{}", row.trim_end())?;
    }
    Ok(())
}

fn write_page(terms: &[Term], out: &mut Vec<u8>) -> std::io::Result<()> {
    page::start("Terms", out);
    writeln!(out, "<h1>Terms</h1>")?;
    for term in terms {
        write!(out, "<details><summary><span>")?;
        page::escape(&term.term, out);
        let unit = if term.documents == 1 { "doc" } else { "docs" };
        write!(
            out,
            "</span><span class=\"bar\" style=\"width: {:.0}%\"></span>",
            100.0 * share(term, terms)
        )?;
        writeln!(
            out,
            "<small>{}× in {} {unit}</small></summary>",
            term.count, term.documents
        )?;
        for (sentence, place) in &term.examples {
            let parts = [
                ("<p>", 0..place.start),
                ("<mark>", place.clone()),
                ("</mark>", place.end..sentence.len()),
            ];
            for (tag, part) in parts {
                out.extend_from_slice(tag.as_bytes());
                page::escape(sentence.get(part).unwrap_or(""), out);
            }
            writeln!(out, "</p>")?;
        }
        writeln!(out, "</details>")?;
    }
    out.write_all(page::END)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_white_space_is_found_at_every_place() {
        for space in [" ", "  ", "\n", "\t", "\u{a0}", " \u{2003}"] {
            for (before, after) in
                (1..20).flat_map(|before| (1..20).map(move |after| (before, after)))
            {
                let (before, after) = ("a".repeat(before), "~".repeat(after));
                let text = format!("{before}{space}{after}");
                assert_eq!(on_one_line(&text), format!("{before} {after}"));
                assert_eq!(is_plain(text.as_bytes()), space == " ");
            }
        }
    }
}
