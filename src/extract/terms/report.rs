//! Writing terms. Their web page is not a table, since each opens on its examples.

use std::io::Write;

use super::term::Term;
use crate::error::Result;
use crate::formats::page;
use crate::formats::records::{Batch, CHANCE, Output};

pub(super) fn write_page(terms: &[Term], output: &mut Output) -> Result<()> {
    let mut page = Batch::default();
    write_html(terms, &output.provenance, &mut page.bytes)?;
    output.take(&mut page)
}

fn write_html(
    terms: &[Term],
    provenance: &page::Provenance,
    out: &mut Vec<u8>,
) -> std::io::Result<()> {
    let best = terms
        .iter()
        .map(|term| term.score)
        .fold(f64::MIN_POSITIVE, f64::max);
    let has_groups = terms.iter().any(|term| !term.group.is_empty());
    page::start("Terms", provenance, out);
    if terms.is_empty() {
        writeln!(out, "<p>None were found.</p>")?;
    }
    for (index, term) in terms.iter().enumerate() {
        if has_groups && (index == 0 || terms[index - 1].group != term.group) {
            write!(out, "<h2>")?;
            page::escape(
                if term.group.is_empty() {
                    "(no value)"
                } else {
                    &term.group
                },
                out,
            );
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
        let unit = if term.documents == 1 {
            "document"
        } else {
            "documents"
        };
        if has_groups && term.score < CHANCE {
            write!(out, "</span><small>may be chance</small>")?;
        } else {
            write!(
                out,
                "</span><span class=\"bar\" style=\"width: {:.0}%\"></span>",
                100.0 * term.score.max(0.0) / best
            )?;
        }
        writeln!(
            out,
            "<small>{}× in {} {unit}</small></summary>",
            term.count, term.documents
        )?;
        write_examples(term, provenance, out)?;
        writeln!(out, "</details>")?;
    }
    out.write_all(page::END)
}

fn write_examples(
    term: &Term,
    provenance: &page::Provenance,
    out: &mut Vec<u8>,
) -> std::io::Result<()> {
    for (sentence, place, name) in &term.examples {
        let parts = [
            ("<p>", 0..place.start),
            ("<mark>", place.clone()),
            ("</mark>", place.end..sentence.len()),
        ];
        for (tag, part) in parts {
            out.extend_from_slice(tag.as_bytes());
            page::escape(sentence.get(part).unwrap_or(""), out);
        }
        if name != "-" {
            write!(out, " <cite>")?;
            page::escape(provenance.short(name), out);
            write!(out, "</cite>")?;
        }
        writeln!(out, "</p>")?;
    }
    Ok(())
}
