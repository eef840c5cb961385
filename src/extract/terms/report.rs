//! Writing terms. Their web page is not a table, since each opens on its examples.

use std::io::Write;

use super::term::{DETAILED, Term};
use crate::error::Result;
use crate::formats::page;
use crate::formats::records::{Batch, Layout, Output, RecordFormat};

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

/// Writes `terms`, which are best first.
pub fn write_terms(terms: &[Term], format: TermFormat, mut out: impl Write) -> Result<()> {
    let mut bytes = Vec::new();
    let left_out = [&DETAILED[..], &["group", "other_count", "other_documents"]].concat();
    output(
        terms,
        &left_out,
        &mut Output::new(format.name().parse()?, &mut bytes),
    )?;
    Ok(out.write_all(&bytes)?)
}

pub(super) fn output(terms: &[Term], left_out: &[&str], output: &mut Output) -> Result<()> {
    if output.format() != Some(RecordFormat::Html) {
        return Layout::new(left_out).write_all(terms, "Terms", output);
    }
    let mut page = Batch::default();
    write_page(terms, &mut page.bytes)?;
    output.take(&mut page)
}

fn write_page(terms: &[Term], out: &mut Vec<u8>) -> std::io::Result<()> {
    let best = terms
        .iter()
        .map(|term| term.score)
        .fold(f64::MIN_POSITIVE, f64::max);
    page::start("Terms", out);
    writeln!(out, "<h1>Terms</h1>")?;
    for (index, term) in terms.iter().enumerate() {
        if !term.group.is_empty() && (index == 0 || terms[index - 1].group != term.group) {
            write!(out, "<h2>")?;
            page::escape(&term.group, out);
            writeln!(out, "</h2>")?;
        }
        write!(out, "<details><summary><span>")?;
        page::escape(&term.term, out);
        if let Some(acronym) = term
            .acronym
            .as_ref()
            .filter(|acronym| **acronym != term.term)
        {
            page::escape(&format!(" ({acronym})"), out);
        }
        let unit = if term.documents == 1 { "doc" } else { "docs" };
        write!(
            out,
            "</span><span class=\"bar\" style=\"width: {:.0}%\"></span>",
            100.0 * term.score.max(0.0) / best
        )?;
        writeln!(
            out,
            "<small>{}× in {} {unit}</small></summary>",
            term.count, term.documents
        )?;
        for (index, (sentence, place)) in term.examples.iter().enumerate() {
            let parts = [
                ("<p>", 0..place.start),
                ("<mark>", place.clone()),
                ("</mark>", place.end..sentence.len()),
            ];
            for (tag, part) in parts {
                out.extend_from_slice(tag.as_bytes());
                page::escape(sentence.get(part).unwrap_or(""), out);
            }
            if let Some(name) = term.example_docs.get(index).filter(|name| *name != "-") {
                write!(out, " <cite>")?;
                page::escape(name, out);
                write!(out, "</cite>")?;
            }
            writeln!(out, "</p>")?;
        }
        writeln!(out, "</details>")?;
    }
    out.write_all(page::END)
}
