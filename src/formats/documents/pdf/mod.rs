//! PDF. `pdfboss` finds the pieces of text and sets them in lines and columns. What is left is to undo the
//! typesetting: running heads, and words and paragraphs that are broken.

mod margins;
mod paragraphs;
mod spans;
mod structure;
mod words;

use hashbrown::HashMap;
use pdfboss_core::{Document as Pdf, ObjRef};
use pdfboss_text::{FontCache, ReadingOrder, Rect, SkippedTextKind};

use crate::document::Metadata;
use crate::limits::PAGE_BYTES;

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
.why_empty("it has only running heads, which `--blocks all` reads");

/// Some text is lost if more than one in so many characters has no meaning. A few are bullets and symbols.
const FEW_CHARACTERS: usize = 20;
/// A page is a scan if a picture covers this share of it, and it has fewer characters than a stamp might.
const SCAN_AREA: f32 = 0.5;
const STAMP_CHARACTERS: usize = 40;

fn read(bytes: Vec<u8>, file: &File) -> Result<Vec<Draft>> {
    let ends_well =
        memchr::memmem::rfind(&bytes[bytes.len().saturating_sub(4096)..], b"%%EOF").is_some();
    let pdf = Pdf::load(bytes).map_err(refusal)?;
    if pdf.is_locked() {
        return Err(refusal(pdfboss_core::Error::Encrypted));
    }
    let mut reading = Reading {
        fonts: FontCache::default(),
        values: form_values(&pdf),
        damaged: Vec::new(),
        scanned: Vec::new(),
        characters: 0,
        unmapped: 0,
    };
    let mut sheets =
        Vec::from_iter((0..pdf.flattened_page_count()).map(|index| reading.sheet(&pdf, index)));
    let mut losses = reading.losses();
    if !ends_well {
        losses.insert(
            0,
            Error::input("a whole PDF file", "a damaged one, which is cut short"),
        );
    }
    if reading.unmapped * 2 > reading.characters
        || sheets.iter().all(|sheet| sheet.spans.is_empty())
    {
        return Err(losses
            .into_iter()
            .next()
            .unwrap_or_else(|| scan("a file with none, which may be a scan")));
    }
    let margins = margins::take(&mut sheets);
    let pages = Vec::from_iter(sheets.iter().map(blocks));
    let mut paragraphs = paragraphs::of(&pages, file.settings.text_rules());
    structure::mark(&mut paragraphs, &pdf.outline());
    let own = pdf.metadata();
    let date = own.creation_date_parsed().map(|date| date.to_iso8601());
    let [title, author] =
        [own.title, own.author].map(|text| text.filter(|text| !text.trim().is_empty()));
    Ok(vec![Draft {
        blocks: margins::among(
            paragraphs.into_iter().map(|paragraph| paragraph.block),
            margins,
        ),
        metadata: Metadata {
            title,
            author,
            date,
            pages: Some(sheets.len()),
            headers: Vec::new(),
        },
        losses,
        ..Draft::default()
    }])
}

/// What the pages so far have shown.
struct Reading {
    fonts: FontCache,
    /// What is filled in at each widget of a form.
    values: HashMap<ObjRef, String>,
    /// The numbers of the pages that cannot be read whole.
    damaged: Vec<usize>,
    scanned: Vec<usize>,
    characters: usize,
    unmapped: usize,
}

impl Reading {
    fn sheet(&mut self, pdf: &Pdf, index: usize) -> Sheet {
        self.try_sheet(pdf, index).unwrap_or_else(|| {
            self.damaged.push(index + 1);
            Sheet {
                spans: Vec::new(),
                rulings: Vec::new(),
                edges: Rect {
                    x0: 0.0,
                    y0: 0.0,
                    x1: 0.0,
                    y1: 0.0,
                },
                values: Vec::new(),
            }
        })
    }

    fn try_sheet(&mut self, pdf: &Pdf, index: usize) -> Option<Sheet> {
        let page = pdf.page(index).ok()?;
        let content = page
            .content(pdf)
            .ok()
            .filter(|content| content.len() <= PAGE_BYTES)?;
        let (mut spans, rulings, report) =
            pdfboss_text::extract_spans_and_rulings_reporting_cached(
                pdf,
                &page,
                &self.fonts,
                ReadingOrder::Content,
            )
            .ok()?;
        pdfboss_output::retain_spans_on_page(&mut spans, &page);
        // Only a picture inside the content has a run of zeros.
        let has = |bytes: &[u8]| memchr::memmem::find(&content, bytes).is_some();
        let is_skipped = report
            .skipped
            .iter()
            .any(|skipped| skipped.kind != SkippedTextKind::FontEncoding);
        if is_skipped || (has(&[0; 16]) && !has(b"EI")) {
            self.damaged.push(index + 1);
        }
        let characters: usize = spans.iter().map(|span| span.text.chars().count()).sum();
        let area = |rect: &Rect| ((rect.x1 - rect.x0) * (rect.y1 - rect.y0)).abs();
        let is_pictured = || {
            pdfboss_text::placed_images(pdf, &page).is_ok_and(|all| {
                all.iter().map(|image| area(&image.bbox)).sum::<f32>()
                    > SCAN_AREA * area(&page.crop_box)
            })
        };
        if characters < STAMP_CHARACTERS && is_pictured() {
            self.scanned.push(index + 1);
        }
        self.characters += characters;
        spans::turn_upright(&mut spans, &page.crop_box);
        self.unmapped += spans::tidy(&mut spans);
        let widgets = if self.values.is_empty() {
            Vec::new()
        } else {
            pdf.annotations(&page)
        };
        let values = widgets
            .iter()
            .filter_map(|widget| self.values.remove(&widget.object?))
            .collect();
        Some(Sheet {
            spans,
            rulings,
            edges: page.crop_box,
            values,
        })
    }

    fn losses(&self) -> Vec<Error> {
        let mut losses = Vec::new();
        if !self.damaged.is_empty() {
            losses.push(
                Error::input(
                    "sound content",
                    "some that is damaged, or past the limit of size",
                )
                .in_part(&pages(&self.damaged)),
            );
        }
        if self.unmapped * FEW_CHARACTERS > self.characters {
            losses.push(
                Error::input("text", "fonts with no Unicode map")
                    .hint("a program such as `ocrmypdf --force-ocr` can read them"),
            );
        }
        if !self.scanned.is_empty() {
            losses.push(scan("what seems to be a scan").in_part(&pages(&self.scanned)));
        }
        losses
    }
}

fn scan(found: &str) -> Error {
    Error::input("text", found).hint("a program such as `ocrmypdf` can add text to a scan")
}

/// As in `page 2` or `pages 2, 5, 6`.
fn pages(numbers: &[usize]) -> String {
    let listed = Vec::from_iter(numbers.iter().take(10).map(usize::to_string)).join(", ");
    match numbers.len() {
        1 => format!("page {listed}"),
        ..=10 => format!("pages {listed}"),
        count => format!("pages {listed} and {} more", count - 10),
    }
}

fn form_values(pdf: &Pdf) -> HashMap<ObjRef, String> {
    let filled = pdf
        .form_fields()
        .into_iter()
        .filter(|field| !field.flags.password());
    filled
        .filter_map(|field| Some((field.widgets.first()?.object, field.text()?)))
        .collect()
}

/// The blocks of a page in reading order, and what is filled in on it.
fn blocks(sheet: &Sheet) -> (Vec<pdfboss_output::Block>, &[String]) {
    let lay_out = |spans| {
        pdfboss_output::page_layout_with_rulings(spans, &sheet.rulings, ReadingOrder::Content)
            .blocks
    };
    (
        spans::columns(&sheet.spans)
            .into_iter()
            .flat_map(lay_out)
            .collect(),
        &sheet.values,
    )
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
