//! PDF. `pdfboss` finds the pieces of text and sets them in lines and columns. What is left is to undo the
//! typesetting: running heads, and words and paragraphs that are broken.

mod margins;
mod paragraphs;
mod spans;
mod words;

use pdfboss_core::Document as Pdf;
use pdfboss_text::{FontCache, ReadingOrder};

use crate::error::{Error, Result};
use crate::formats::draft::Draft;
use crate::formats::file::File;
use crate::formats::syntax::{Binary, Declaration};
use margins::Sheet;

pub(in crate::formats) const FORMAT: Declaration = Declaration::binary(
    &["pdf"],
    Binary {
        has_pages: true,
        ..Binary::new(|bytes| bytes.starts_with(b"%PDF-"), read)
    },
)
.why_empty("it seems to be a scan, to which a program such as `ocrmypdf` can add text");

/// A file gets a note if more than one in so many of its characters, or of its pages, cannot be read.
const FEW_CHARACTERS: usize = 20;
const FEW_PAGES: usize = 3;

fn read(bytes: Vec<u8>, file: &File) -> Result<Vec<Draft>> {
    let pdf = Pdf::load(bytes).map_err(refusal)?;
    if pdf.is_locked() {
        return Err(refusal(pdfboss_core::Error::Encrypted));
    }
    let fonts = FontCache::default();
    let mut sheets = Vec::new();
    let (mut damaged, mut blank, mut characters, mut unmapped) = (0, 0, 0, 0);
    for index in 0..pdf.flattened_page_count() {
        let page = pdf.page(index).map_err(refusal)?;
        let (mut spans, rulings, report) =
            pdfboss_text::extract_spans_and_rulings_reporting_cached(
                &pdf,
                &page,
                &fonts,
                ReadingOrder::Content,
            )
            .map_err(refusal)?;
        pdfboss_output::retain_spans_on_page(&mut spans, &page);
        damaged += usize::from(spans.is_empty() && !report.is_complete());
        blank += usize::from(spans.is_empty());
        characters += spans
            .iter()
            .map(|span| span.text.chars().count())
            .sum::<usize>();
        unmapped += spans::tidy(&mut spans);
        sheets.push(Sheet {
            spans,
            rulings,
            edges: page.crop_box,
        });
    }
    if sheets.len() == damaged {
        return Err(Error::input(
            "a sound PDF file",
            "a damaged one, with no page that can be read",
        ));
    }
    if sheets.len() == blank {
        return Err(Error::input("text", "what seems to be a scan")
            .hint("a program such as `ocrmypdf` can add text to it"));
    }
    if unmapped * 2 > characters {
        return Err(Error::input("text", "fonts with no Unicode map")
            .hint("a program such as `ocrmypdf --force-ocr` can read them"));
    }
    if unmapped * FEW_CHARACTERS > characters {
        file.warn("some text is in a font with no Unicode map, and is left out");
    }
    if damaged > 0 {
        file.warn("some pages are damaged, and are left out");
    } else if blank * FEW_PAGES > sheets.len() && blank < sheets.len() {
        file.warn("many pages have no text, and may be scans");
    }
    margins::clear(&mut sheets);
    let pages = Vec::from_iter(sheets.into_iter().map(|sheet| blocks(&sheet)));
    Ok(vec![paragraphs::document(&pages, file.settings.spelling())])
}

/// The blocks of a page, in reading order.
fn blocks(sheet: &Sheet) -> Vec<pdfboss_output::Block> {
    let lay_out = |spans| {
        pdfboss_output::page_layout_with_rulings(spans, &sheet.rulings, ReadingOrder::Content)
            .blocks
    };
    spans::columns(&sheet.spans)
        .into_iter()
        .flat_map(lay_out)
        .collect()
}

fn refusal(error: pdfboss_core::Error) -> Error {
    match error {
        pdfboss_core::Error::Encrypted => {
            Error::input("an open PDF file", "one that has a password")
                .hint("`qpdf --decrypt --password=…` takes it off")
        }
        _ => Error::input("a sound PDF file", format!("a damaged one ({error})")),
    }
}
