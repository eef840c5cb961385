//! The bytes of an input: telling its type from its start, and unpacking gzip.

use std::io::{BufReader, Cursor, Read};

use flate2::bufread::MultiGzDecoder;

use crate::error::{Error, Result, Skip};

pub(crate) type Bytes<'a> = Box<dyn Read + Send + 'a>;

const READ_PDF: &str = if cfg!(feature = "pdf") {
    "say `--from pdf`"
} else {
    "this build reads no PDF, but the `chunkfst` command does"
};
const UNPACK: &str = "unpack it, or save it as UTF-8 text";

/// A type of file that people mistake for text: where its mark is, the mark, its name, what to do, and its kind if it is
/// no document.
type NotText = (
    usize,
    &'static [u8],
    &'static str,
    &'static str,
    Option<Skip>,
);

#[rustfmt::skip]
const NOT_TEXT: [NotText; 12] = [
    (0, b"PK\x03\x04", "a ZIP archive", "unpack it; an OpenDocument spreadsheet or presentation saves as XLSX or PPTX", Some(Skip::Archive)),
    (0, b"\xd0\xcf\x11\xe0", "an older Office document", "convert it with `soffice --convert-to docx`, or to pptx or xlsx", None),
    (0, b"{\\rtf", "an RTF document", "convert it with `pandoc -t markdown`", None),
    (0, b"%PDF-", "a PDF file", READ_PDF, None),
    (0, b"PAR1\x15", "a Parquet file", "save it as CSV or JSON Lines", Some(Skip::Data)),
    (0, b"BZh91AY", "bzip2 data", UNPACK, Some(Skip::Archive)),
    (0, b"\xfd7zXZ", "xz data", UNPACK, Some(Skip::Archive)),
    (0, b"\x28\xb5\x2f\xfd", "Zstandard data", UNPACK, Some(Skip::Archive)),
    (0, b"\xff\xfe\0\0", "UTF-32", UNPACK, None),
    (0, b"\0\0\xfe\xff", "UTF-32", UNPACK, None),
    (0, b"\x89CFST", "a chunkfst model", "name a model with `-m`", Some(Skip::Data)),
    (256, b"\0ustar", "a tar archive", UNPACK, Some(Skip::Archive)),
];

/// The start of `bytes`, and a stream of them all, both without any gzip.
pub(crate) fn unpack(bytes: Bytes) -> Result<(Vec<u8>, Bytes)> {
    match peek(bytes)? {
        (head, bytes) if head.starts_with(b"\x1f\x8b") => {
            peek(Box::new(MultiGzDecoder::new(BufReader::new(bytes))))
        }
        plain => Ok(plain),
    }
}

/// Refuses a file that starts with `head`, if that shows it to be no text.
pub(crate) fn check_is_text(head: &[u8]) -> Result<()> {
    let has_mark =
        |(at, mark, ..): &NotText| head.get(*at..).is_some_and(|rest| rest.starts_with(mark));
    let Some((_, _, what, hint, kind)) = NOT_TEXT.into_iter().find(has_mark) else {
        return Ok(());
    };
    let error = Error::input("text, plain or gzipped", what).hint(hint);
    Err(match kind {
        Some(skip) => error.skipped_as(skip),
        None => error,
    })
}

/// The head is the first 512 bytes, or the first line if that is plain text: the same however they arrive.
fn peek(mut bytes: Bytes) -> Result<(Vec<u8>, Bytes)> {
    let first_line = |read: &[u8]| {
        let end = 2 + memchr::memchr(b'\n', read.get(2..)?)? + 1;
        (!read[..end].contains(&0)).then_some(end)
    };
    let mut read = vec![0; 512];
    let mut length = 0;
    while length < read.len() && first_line(&read[..length]).is_none() {
        match read_some(&mut bytes, &mut read[length..])? {
            0 => {
                // A terminal would go on after its end of file.
                bytes = Box::new(std::io::empty());
                break;
            }
            more => length += more,
        }
    }
    read.truncate(length);
    let head = read[..first_line(&read).unwrap_or(length)].to_vec();
    Ok((head, Box::new(Cursor::new(read).chain(bytes))))
}

pub(super) fn read_some(bytes: &mut Bytes, buffer: &mut [u8]) -> std::io::Result<usize> {
    loop {
        match bytes.read(buffer) {
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
