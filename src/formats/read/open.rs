//! Settling how one input is read, from its name and its start.
//!
//! All that is decided here depends on the bytes alone, and not on how many have arrived.

use super::{Reader, folder};
use crate::error::{Error, Result};
use crate::formats::file::File;
use crate::formats::syntax::{Opener, Syntax};
use crate::formats::{Format, guess};
use crate::input::{LineEnds, Source};

/// How much text the guesses look at, and how much of a table, whose first records may be long.
const SAMPLE: usize = 32 << 10;
const TABLE_SAMPLE: usize = 4 << 20;

/// What is known of an input apart from its bytes.
#[derive(Clone, Copy)]
pub(super) struct Hints {
    /// Someone who types gets an answer to the first line.
    pub is_typed: bool,
    /// Whether it may well be no document: it was found in a folder, and no glob asks for it.
    pub is_doubted: bool,
}

/// Reads as much of `source` as it takes to know its format and its layout.
pub(super) fn open(
    source: &mut Source,
    file: &File,
    reader: &Reader,
    hints: Hints,
) -> Result<(Format, Syntax)> {
    let settings = &file.settings;
    let has_columns = settings.columns.is_some() || settings.reserved.is_some();
    let given = reader.format.or(has_columns.then_some(Format::Conll));
    let extension = folder::extension(&file.name);
    let named = given.or(Format::with_extension(&extension));
    let is_table = named == Some(Format::Csv) || settings.fields.are_given();
    let mut length = SAMPLE;
    let sample = loop {
        let sample = sample(source, length);
        if let Some(Opener::Text { telling_start, .. }) =
            given.map(|format| &format.declaration().opener)
            && let Some(length) = telling_start(&sample, settings)
        {
            break sample[..length].to_owned();
        }
        let is_full = source.text.len() >= length;
        let may_be_json = sample.trim_start().starts_with(['{', '[']) && sample.contains("\":");
        if is_full
            && length < TABLE_SAMPLE
            && (may_be_json || is_table && sample.lines().nth(3).is_none())
        {
            length = if may_be_json && guess::has_json_text(&sample, &settings.fields) {
                break sample;
            } else {
                4 * length
            };
        } else if source.finished
            || is_full
            || (hints.is_typed && given.is_none() && sample.ends_with('\n'))
        {
            break sample;
        } else {
            source.read()?;
        }
    };
    if hints.is_doubted
        && sample.contains('\0')
        && !matches!(&*extension, "txt" | "text")
        && named.is_none()
    {
        return Err(Error::input("text", "binary data").of_other_kind("data file"));
    }
    let format = match given {
        Some(format) => format,
        None => {
            let (format, doubt) = guess::format(&sample, &extension, file)?;
            let is_prose = matches!(format, Format::Text | Format::Tokens | Format::Markdown);
            if hints.is_doubted
                && is_prose
                && named.is_none()
                && !matches!(&*extension, "txt" | "text" | "rst")
                && let Some(kind) = folder::unlike_prose(&sample)
            {
                return Err(Error::input("prose", kind).of_other_kind(kind));
            }
            let may_be_prose = named.is_some() || matches!(&*extension, "" | "txt" | "text");
            if hints.is_doubted && format == Format::Conll && doubt.is_some() && !may_be_prose {
                return Err(Error::input("prose", "columns").of_other_kind("data file"));
            }
            doubt.into_iter().for_each(|doubt| file.note(doubt));
            format
        }
    };
    match format.declaration().opener {
        Opener::Text { open, .. } => Ok((format, open(&sample, file)?)),
        _ => Err(Error::usage("a format that can be read", format)),
    }
}

/// At most the first `length` bytes of the text, with `\n` line ends, and no half line if there is more.
fn sample(source: &Source, length: usize) -> String {
    let text = &source.text;
    let start = (0..=length.min(text.len()))
        .rev()
        .find_map(|end| text.get(..end))
        .unwrap_or("");
    let mut sample = LineEnds::default()
        .mend(start, false)
        .unwrap_or_else(|| start.to_owned());
    if text.len() >= length {
        let last_line = sample
            .trim_end()
            .rfind('\n')
            .filter(|&end| end > 2 || !sample.starts_with(['[', '{']));
        sample.truncate(last_line.or(sample.rfind(' ')).unwrap_or(sample.len()));
    }
    sample
}
