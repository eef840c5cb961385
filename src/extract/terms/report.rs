//! Writing terms. Their web page is not a table, since each opens on its examples.

use std::io::Write;

use super::term::Term;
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
    output(terms, &mut Output::new(format.name().parse()?, &mut bytes))?;
    Ok(out.write_all(&bytes)?)
}

pub(super) fn output(terms: &[Term], output: &mut Output) -> Result<()> {
    if output.format() != Some(RecordFormat::Html) {
        return Layout::new(&[]).write_all(terms, "Terms", output);
    }
    let mut page = Batch::default();
    write_page(terms, &mut page.bytes)?;
    output.take(&mut page)
}

/// A term's score as a share of the best one's.
fn share(term: &Term, terms: &[Term]) -> f64 {
    if terms[0].score > 0.0 {
        (term.score / terms[0].score).clamp(0.0, 1.0)
    } else {
        0.0
    }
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
