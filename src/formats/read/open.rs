//! Settling how one input is read, from its name and its start.
//!
//! All that is decided here depends on the bytes alone, and not on how many have arrived.

use std::sync::Arc;

use super::binary::{BinaryStream, read_more};
use super::part::Parts;
use super::stream::Stream;
use super::{folder, own_output};
use crate::error::{Error, Result, Skip};
use crate::formats::file::File;
use crate::formats::syntax::Opener;
use crate::formats::{Format, guess};
use crate::input::{Bytes, LineEnds, Source, check_is_text, unpack};

/// How much text the guesses look at, and how much of a table, whose first records may be long.
const SAMPLE: usize = 32 << 10;
const TABLE_SAMPLE: usize = 4 << 20;

/// What is known of an input apart from its bytes.
#[derive(Clone, Copy, Default)]
pub(super) struct Hints {
    /// Someone who types gets an answer to the first line.
    pub is_typed: bool,
    /// It was found in a folder, and no glob asks for it.
    pub may_be_no_document: bool,
}

/// The parts of `file`, which holds `bytes`.
pub(super) fn parts<'a>(bytes: Bytes<'a>, file: &Arc<File>, hints: Hints) -> Result<Parts<'a>> {
    if file.is_string {
        return text_parts(
            Source::new(&[], bytes, Some(encoding_rs::UTF_8)),
            file,
            hints,
        );
    }
    let (head, mut bytes) = unpack(bytes)?;
    // Only its list of files, which comes last, tells what an archive is.
    let mut archive = Vec::new();
    if head.starts_with(b"PK\x03\x04") {
        read_more(&mut bytes, usize::MAX, &mut archive)?;
    }
    let start = if archive.is_empty() { &head } else { &archive };
    let format = file
        .settings
        .format
        .or_else(|| binary_format(start, &folder::extension(&file.name)));
    if let Some(format) = format
        && let Some(binary) = format.binary()
    {
        file.report
            .expect_text(file.number, &file.name, format.declaration().why_empty);
        return Ok(Box::new(BinaryStream::new(
            archive,
            bytes,
            (format, binary),
            file.clone(),
        )));
    }
    check_is_text(&head)?;
    text_parts(
        Source::new(&head, bytes, file.settings.encoding),
        file,
        hints,
    )
}

/// The format that the `start` of a file shows, or else its `extension`.
fn binary_format(start: &[u8], extension: &str) -> Option<Format> {
    let named = Format::with_extension(extension);
    let is_named_as_text =
        matches!(extension, "txt" | "text") || named.is_some_and(|named| named.binary().is_none());
    match Format::recognised(start) {
        // Mail is text, so a name such as `a.txt` outweighs what it starts with.
        Some(Format::Eml | Format::Mbox) if is_named_as_text => named,
        recognised => recognised.or(named),
    }
}

fn text_parts<'a>(mut source: Source<'a>, file: &Arc<File>, hints: Hints) -> Result<Parts<'a>> {
    let settings = &file.settings;
    let has_columns = settings.columns.is_some() || settings.reserved.is_some();
    let given = settings.format.or(has_columns.then_some(Format::Conll));
    let extension = folder::extension(&file.name);
    let is_named = given.or(Format::with_extension(&extension)).is_some()
        || matches!(&*extension, "txt" | "text");
    let sample = read_sample(&mut source, file, given, hints).map_err(|error| {
        if is_named && error.skip() == Some(Skip::Data) {
            not_text()
        } else {
            error
        }
    })?;
    if hints.may_be_no_document && own_output::starts_own_output(&sample) {
        return Err(Error::no_document(Skip::Results));
    }
    if sample.contains('\0') && !file.is_string {
        check_zeros(&sample, hints.may_be_no_document && !is_named)?;
    }
    let format = match given {
        Some(format) => format,
        None => {
            let (format, doubt) = guess::format(&sample, &extension, file)?;
            if hints.may_be_no_document
                && !is_named
                && let Some(skip) = skip_by_content(&sample, &extension, format, doubt.is_some())
            {
                return Err(Error::no_document(skip));
            }
            if let Some(doubt) = doubt {
                file.warn(doubt);
            }
            format
        }
    };
    let Opener::Text { open, .. } = format.declaration().opener else {
        return Err(Error::usage("a format that can be read", format));
    };
    let syntax = open(&sample, file)?;
    if !file.is_string {
        let is_empty = source.finished && source.text.trim().is_empty();
        let cause = if is_empty {
            "it is empty"
        } else {
            format.declaration().why_empty
        };
        file.report.expect_text(file.number, &file.name, cause);
    }
    Ok(Box::new(Stream::new(
        source,
        syntax,
        format,
        file.clone(),
        hints.is_typed,
    )))
}

/// Refuses a `sample` whose zeros show that it is no text as it was decoded.
fn check_zeros(sample: &str, may_be_data: bool) -> Result<()> {
    if may_be_data {
        return Err(Error::input("text", "binary data").skipped_as(Skip::Data));
    }
    let controls = sample.bytes().filter(|&byte| byte < b'\t').count();
    if 4 * controls > sample.len() {
        return Err(not_text());
    }
    Ok(())
}

fn not_text() -> Error {
    let hint = "if it is UTF-16 with no byte-order mark, say `--encoding utf-16le` or `--encoding utf-16be`";
    Error::input("text", "binary data").hint(hint)
}

/// What a file is whose name says nothing, if its `sample` is no document of the `format` that was guessed.
fn skip_by_content(
    sample: &str,
    extension: &str,
    format: Format,
    is_in_doubt: bool,
) -> Option<Skip> {
    match format {
        Format::Text | Format::Tokens | Format::Markdown if extension != "rst" => {
            folder::unlike_prose(sample)
        }
        Format::Conll if is_in_doubt && !extension.is_empty() => Some(Skip::Data),
        _ => None,
    }
}

/// Reads as much of `source` as it takes to know its format, unless that is `given`, and its layout.
fn read_sample(
    source: &mut Source,
    file: &File,
    given: Option<Format>,
    hints: Hints,
) -> Result<String> {
    let settings = &file.settings;
    let named = given.or(Format::with_extension(&folder::extension(&file.name)));
    let is_table = named == Some(Format::Csv) || settings.fields.are_given();
    let mut length = SAMPLE;
    loop {
        let sample = start_of(&source.text, length);
        if let Some(Opener::Text { telling_start, .. }) =
            given.map(|format| &format.declaration().opener)
            && let Some(length) = telling_start(&sample, settings)
        {
            return Ok(sample[..length].to_owned());
        }
        if source.text.len() >= length {
            let may_be_json = sample.trim_start().starts_with(['{', '[']) && sample.contains("\":");
            let lacks_a_record = if may_be_json {
                !guess::has_json_text(&sample, &settings.fields)
            } else {
                is_table && sample.lines().nth(3).is_none()
            };
            if !lacks_a_record || length >= TABLE_SAMPLE {
                return Ok(sample);
            }
            length *= 4;
        } else if source.finished || (hints.is_typed && given.is_none() && sample.ends_with('\n')) {
            return Ok(sample);
        } else {
            source.read()?;
        }
    }
}

/// At most the first `length` bytes of `text`, with `\n` line ends, and no half line if there is more.
fn start_of(text: &str, length: usize) -> String {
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
