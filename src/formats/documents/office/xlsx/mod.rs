//! Spreadsheets: a document in each row, of every sheet that has the text field.

mod cells;

use super::package::Package;
use super::xml;
use crate::error::{Error, Result, quote};
use crate::formats::documents::header::{TopRow, Wanted, find_header};
use crate::formats::draft::Draft;
use crate::formats::file::File;
use crate::formats::syntax::{Binary, Declaration};
use cells::{Row, Shared};

pub(in crate::formats) const FORMAT: Declaration = Declaration::binary(
    &["xlsx", "xlsm"],
    Binary::new(|bytes| Package::has(bytes, "xl/"), read),
)
.why_empty("its text field is empty");

/// How many rows are looked at to find the header.
const SAMPLE_ROWS: usize = 100;

fn read(bytes: Vec<u8>, file: &File) -> Result<Vec<Draft>> {
    let mut package = Package::open(&bytes)?;
    let (sheets, mut shared) = sheets(&mut package)?;
    let (mut documents, mut losses) = (Vec::new(), Vec::new());
    let (mut has_field, mut first_error) = (false, None);
    for part in sheets {
        let (rows, unsaved) = package.read(&part, &mut losses, |xml| shared.rows(xml));
        match columns(&rows, file) {
            Some((header, Ok(wanted))) => {
                has_field = true;
                add_records(&rows[header..], &wanted, &mut documents);
                if let Some((row, _)) = unsaved.iter().find(|cell| wanted.texts.contains(&cell.1)) {
                    let error = Error::input(
                        format!("a text in row {row}"),
                        "a formula with no saved value",
                    );
                    losses.push(
                        error
                            .in_part(&quote(&part))
                            .hint("open the file in a spreadsheet program, and save it"),
                    );
                }
            }
            // A sheet that has the text field must have the others too.
            Some((_, Err(error))) if error.skip().is_none() => return Err(error),
            Some((_, Err(error))) => first_error = first_error.or(Some(error)),
            None => {}
        }
    }
    if !has_field && let Some(error) = losses.pop().or(first_error) {
        return Err(error);
    }
    file.report.has_fields(|_| true);
    documents.extend((!losses.is_empty()).then(|| Draft {
        losses,
        ..Draft::default()
    }));
    Ok(documents)
}

/// The rows of the first sheet as lines, with tabs between their cells.
pub(in crate::formats) fn first_sheet(bytes: &[u8]) -> Result<String> {
    let mut package = Package::open(bytes)?;
    let (sheets, mut shared) = sheets(&mut package)?;
    let first = sheets
        .first()
        .ok_or_else(|| Error::input("a sheet", "none"))?;
    let line = |row: &Row| {
        let width = row.1.last().map_or(0, |last| last.0 + 1).min(SAMPLE_ROWS);
        Vec::from_iter((0..width).map(|column| cell(row, column).replace(['\t', '\n'], " ")))
            .join("\t")
            + "\n"
    };
    Ok(shared
        .rows(&package.text(first)?)?
        .0
        .iter()
        .map(line)
        .collect())
}

/// The parts of the sheets that a person can see, and what they share.
fn sheets(package: &mut Package) -> Result<(Vec<String>, Shared)> {
    let main = package.main_part("xl/workbook.xml")?;
    let links = package.links(&main)?;
    let mut shared = Shared::default();
    for link in &links {
        match link.kind.as_str() {
            "sharedStrings" => shared.strings = cells::strings(&package.text(&link.part)?)?,
            "styles" => shared.formats = cells::formats(&package.text(&link.part)?)?,
            _ => {}
        }
    }
    let sheets = xml::collect(&package.text(&main)?, |element| {
        shared.starts_in_1904 |=
            matches!(element.attribute("date1904").as_deref(), Some("1" | "true"));
        let id = element.attribute_where(|name| name.ends_with(":id"))?;
        let link = links
            .iter()
            .find(|link| link.id == id && link.kind == "worksheet")?;
        (element.attribute("state").as_deref() != Some("veryHidden")).then(|| link.part.clone())
    })?;
    Ok((sheets, shared))
}

fn cell(row: &Row, column: usize) -> &str {
    row.1
        .iter()
        .find(|cell| cell.0 == column)
        .map_or("", |cell| &cell.1)
}

/// The place of the header among `rows`, and the wanted columns under it.
fn columns(rows: &[Row], file: &File) -> Option<(usize, Result<Wanted>)> {
    let top_row = |(at, row): (usize, &Row)| {
        let mut cells = vec![String::new(); row.1.iter().map(|cell| cell.0 + 1).max().unwrap_or(0)];
        for (column, text) in &row.1 {
            cells[*column] = text.trim().to_owned();
        }
        TopRow {
            cells,
            stands_apart: rows
                .get(at + 1)
                .is_some_and(|next| next.0.abs_diff(row.0) > 1),
        }
    };
    let top = Vec::from_iter(rows.iter().enumerate().take(SAMPLE_ROWS).map(top_row));
    let fields = &file.settings.fields;
    let header = find_header(&top, fields.texts()[0])?;
    let records = Vec::from_iter(top[header + 1..].iter().map(|row| row.cells.clone()));
    Some((header, Wanted::new(&top[header].cells, &records, file)))
}

/// Adds a document for each of `rows` after the first, which is the header.
fn add_records(rows: &[Row], wanted: &Wanted, documents: &mut Vec<Draft>) {
    let before = documents.last().map_or(0, |last| last.number);
    for row in &rows[1..] {
        let mut document = Draft::default();
        // An empty row is a record too, as it is in the sheet's CSV.
        document.start_record(before + row.0.saturating_sub(rows[0].0));
        wanted.fill(&mut document, |column| cell(row, column).into());
        documents.push(document);
    }
}
