//! The cells of a sheet, as a person sees them.

use ssfmt::{DateSystem, FormatOptions, NumberFormat};

use crate::error::{Error, Result};
use crate::formats::documents::office::xml::{self, Step};
use crate::limits::UNPACKED_BYTES;

const COLUMNS: usize = 16_384;

/// A row's number, and its cells that hold something, by column. One cell far off costs no memory.
pub(super) type Row = (usize, Vec<(usize, String)>);

/// What the sheets of a workbook share.
#[derive(Default)]
pub(super) struct Shared {
    pub strings: Vec<String>,
    /// The format of numbers in each style, unless it is the general one.
    pub formats: Vec<Option<(String, NumberFormat)>>,
    pub starts_in_1904: bool,
    /// The bytes in all cells so far. One string may stand in many.
    pub bytes: usize,
}

#[derive(Default)]
struct Cell {
    column: usize,
    kind: String,
    style: usize,
    value: String,
    has_formula: bool,
}

/// Calls `each` with every step of `xml` but the text of elements that hold no value, such as formulas and readings of kanji.
fn walk_values(xml: &str, mut each: impl FnMut(Step)) -> Result<()> {
    let (mut is_value, mut reading_depth) = (false, 0_usize);
    xml::walk(xml, |step| {
        match &step {
            Step::Start(element) => {
                reading_depth += usize::from(reading_depth > 0 || element.name() == "rPh");
                is_value = reading_depth == 0 && matches!(element.name(), "t" | "v");
            }
            Step::End => (is_value, reading_depth) = (false, reading_depth.saturating_sub(1)),
            Step::Text(_) if !is_value => return,
            Step::Text(_) => {}
        }
        each(step);
    })
}

pub(super) fn strings(xml: &str) -> Result<Vec<String>> {
    let mut strings: Vec<String> = Vec::new();
    walk_values(xml, |step| match (step, strings.last_mut()) {
        (Step::Start(element), _) if element.name() == "si" => strings.push(String::new()),
        (Step::Text(text), Some(last)) => last.push_str(text),
        _ => {}
    })?;
    Ok(strings)
}

pub(super) fn formats(xml: &str) -> Result<Vec<Option<(String, NumberFormat)>>> {
    let (mut own, mut formats, mut is_in_cells) = (hashbrown::HashMap::new(), Vec::new(), false);
    xml::for_each(xml, |element| {
        match (element.name(), element.number("numFmtId").unwrap_or(0)) {
            ("numFmt", id) => own.extend(element.attribute("formatCode").map(|code| (id, code))),
            ("cellXfs", _) => is_in_cells = true,
            ("xf", id) if is_in_cells => {
                let code = own
                    .get(&id)
                    .map(String::as_str)
                    .or(ssfmt::format_code_from_id(id as u32));
                let code =
                    code.filter(|code| !code.eq_ignore_ascii_case("general") && *code != "@");
                formats.push(
                    code.and_then(|code| {
                        Some((code.to_lowercase(), NumberFormat::parse(code).ok()?))
                    }),
                );
            }
            _ => {}
        }
    })?;
    Ok(formats)
}

/// Where a cell is in its sheet.
type Place = (usize, usize);

impl Shared {
    /// The rows of the sheet `xml` that hold something, and the cells whose formulas have no saved value.
    pub fn rows(&mut self, xml: &str) -> Result<(Vec<Row>, Vec<Place>)> {
        let mut cells: Vec<(usize, Cell)> = Vec::new();
        let mut row = 0;
        walk_values(xml, |step| match (step, cells.last_mut()) {
            (Step::Start(element), _) if element.name() == "row" => {
                row = element.number("r").unwrap_or(row + 1).min(1 << 30)
            }
            (Step::Start(element), last) if element.name() == "c" => {
                let next = last
                    .filter(|last| last.0 == row)
                    .map_or(0, |last| last.1.column + 1);
                let column = element
                    .attribute("r")
                    .and_then(|place| column_of(&place))
                    .unwrap_or(next);
                cells.pop_if(|last| last.1.value.is_empty() && !last.1.has_formula);
                let (kind, style) = (
                    element.attribute("t").unwrap_or_default(),
                    element.number("s").unwrap_or(0),
                );
                cells.push((
                    row,
                    Cell {
                        column,
                        kind,
                        style,
                        ..Cell::default()
                    },
                ));
            }
            (Step::Start(element), Some((_, cell))) if element.name() == "f" => {
                cell.has_formula = true
            }
            // A formula whose result is an empty string has an empty value.
            (Step::Start(element), Some((_, cell))) if element.name() == "v" => {
                cell.has_formula &= cell.kind != "str"
            }
            (Step::Text(text), Some((_, cell))) => cell.value.push_str(text),
            _ => {}
        })?;
        let (mut rows, mut unsaved): (Vec<Row>, _) = (Vec::new(), Vec::new());
        for (row, cell) in cells.into_iter().filter(|cell| cell.1.column < COLUMNS) {
            let text = self.shown(&cell);
            self.bytes += text.len();
            if self.bytes > UNPACKED_BYTES {
                return Err(Error::limit(
                    UNPACKED_BYTES,
                    "bytes of text in a spreadsheet",
                ));
            }
            match rows.last_mut() {
                _ if cell.has_formula && cell.value.is_empty() => unsaved.push((row, cell.column)),
                _ if text.is_empty() => {}
                Some(last) if last.0 == row => last.1.push((cell.column, text)),
                _ => rows.push((row, vec![(cell.column, text)])),
            }
        }
        Ok((rows, unsaved))
    }

    fn shown(&self, cell: &Cell) -> String {
        match (cell.kind.as_str(), cell.value.trim().parse::<f64>()) {
            ("s", Ok(index)) => self
                .strings
                .get(index as usize)
                .map_or(String::new(), |text| text.replace("_x000D_", "")),
            ("b", Ok(truth)) => (truth != 0.0).to_string(),
            ("e", _) => String::new(),
            ("" | "n", Ok(number)) => self
                .formatted(number, cell.style)
                .unwrap_or_else(|| number.to_string()),
            _ => cell.value.clone(),
        }
    }

    /// `number` in the format of this `style`. A date is in ISO 8601, since its usual format depends on who opens the file.
    fn formatted(&self, number: f64, style: usize) -> Option<String> {
        let (code, format) = self.formats.get(style)?.as_ref()?;
        let date_system = if self.starts_in_1904 {
            DateSystem::Date1904
        } else {
            DateSystem::Date1900
        };
        let options = FormatOptions {
            date_system,
            ..FormatOptions::default()
        };
        if format.is_date_format() && code.contains(['d', 'y']) {
            let iso = if number.fract() == 0.0 {
                "yyyy-mm-dd"
            } else {
                "yyyy-mm-dd hh:mm:ss"
            };
            return ssfmt::format(number, iso, &options).ok();
        }
        Some(format.try_format(number, &options).ok()?.trim().to_owned())
    }
}

/// The column, from 0, of a `place` such as `AB7`.
fn column_of(place: &str) -> Option<usize> {
    let letters = place.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters
        .fold(0_usize, |column, letter| {
            26 * column + usize::from(letter - b'A') + 1
        })
        .checked_sub(1)
}
