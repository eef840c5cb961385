//! Spreadsheets: a document in each row, of every sheet that has the text field.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::package::Package;
use crate::error::{Error, Result};
use crate::formats::documents::header::{TopRow, Wanted, find_header};
use crate::formats::draft::Draft;
use crate::formats::file::File;
use crate::formats::syntax::{Binary, Declaration};
use crate::limits::UNPACKED_BYTES;

pub(in crate::formats) const FORMAT: Declaration = Declaration::binary(
    &["xlsx", "xlsm"],
    Binary::new(|bytes| Package::has(bytes, "xl/"), read),
)
.why_empty("its text field is empty");

/// How many rows are looked at to find the header, and how many columns a sheet may have.
const SAMPLE_ROWS: usize = 100;
const COLUMNS: usize = 16_384;

/// A row's number, and its cells that hold something, by column. One cell far off costs no memory.
type Row = (u32, Vec<(usize, String)>);

fn read(bytes: Vec<u8>, file: &File) -> Result<Vec<Draft>> {
    // The other crate has no limit on what it unpacks.
    let mut package = Package::open(&bytes)?;
    for name in package
        .names()
        .iter()
        .filter(|name| name.ends_with(".xml") || name.ends_with(".rels"))
    {
        package.bytes(name)?;
    }
    let mut workbook = Xlsx::new(Cursor::new(&bytes)).map_err(damaged)?;
    let mut documents = Vec::new();
    let mut room = UNPACKED_BYTES;
    let (mut has_field, mut first_error) = (false, None);
    for sheet in workbook.sheet_names() {
        let rows = rows(&mut workbook, &sheet, &mut room)?;
        match columns(&rows, file) {
            Some((header, Ok(wanted))) => {
                has_field = true;
                add_records(&rows[header..], &wanted, &mut documents);
            }
            // A sheet that has the text field must have the others too.
            Some((_, Err(error))) if error.skip().is_none() => return Err(error),
            Some((_, Err(error))) => first_error = first_error.or(Some(error)),
            None => {}
        }
    }
    first_error
        .filter(|_| !has_field)
        .map_or(Ok(documents), Err)
}

fn damaged(error: XlsxError) -> Error {
    Error::input("a sound spreadsheet", format!("a damaged one ({error})"))
}

/// The rows of `sheet` that hold something. One string may stand in many cells, so their text takes from `room`.
fn rows(workbook: &mut Xlsx<Cursor<&Vec<u8>>>, sheet: &str, room: &mut usize) -> Result<Vec<Row>> {
    let mut cells = match workbook.worksheet_cells_reader(sheet) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
        cells => cells.map_err(damaged)?,
    };
    let mut rows: Vec<Row> = Vec::new();
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let ((row, column), text) = (cell.get_position(), shown(cell.get_value()));
        *room = room
            .checked_sub(text.len())
            .ok_or_else(|| Error::limit(UNPACKED_BYTES, "bytes of text in a spreadsheet"))?;
        match rows.last_mut() {
            _ if text.is_empty() || column as usize >= COLUMNS => {}
            Some(last) if last.0 == row => last.1.push((column as usize, text)),
            _ => rows.push((row, vec![(column as usize, text)])),
        }
    }
    Ok(rows)
}

fn shown(value: &DataRef) -> String {
    match value {
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Int(integer) => integer.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        DataRef::Error(_) | DataRef::Empty => String::new(),
    }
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
    Some((header, Wanted::new(&top[header].cells, fields)))
}

/// Adds a document for each of `rows` after the first, which is the header.
fn add_records(rows: &[Row], wanted: &Wanted, documents: &mut Vec<Draft>) {
    let before = documents.last().map_or(0, |last| last.number);
    for row in &rows[1..] {
        let mut document = Draft::default();
        // An empty row is a record too, as it is in the sheet's CSV.
        document.start_record(before + row.0.saturating_sub(rows[0].0) as usize);
        wanted.fill(&mut document, |column| cell(row, column).into());
        documents.push(document);
    }
}
