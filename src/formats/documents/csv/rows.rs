//! Cutting the rows of a table into cells.
//!
//! Programs disagree on quotes, and a sample may have none. So each row is tried in each way of quoting, and the first
//! reading is taken whose quotes are all in place and whose width suits the table. The `csv` crate cannot do
//! this, since it accepts any quotes in silence.

use std::borrow::Cow;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
enum Quoting {
    /// `"a ""b"" c"`, as in RFC 4180.
    Doubled,
    /// `"a \"b\" c"`, as R and MySQL write.
    Backslash,
    /// `"a "b" c"`, on one line, as careless programs write.
    Unescaped,
    /// A quote is a character like any other, as in most TSV.
    None,
}

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    /// None if the table has one column.
    pub delimiter: Option<u8>,
    /// The cells in a row, or 0 while that is not known.
    pub width: usize,
}

/// A reading of the first row of some text.
#[derive(Default)]
pub(super) struct Row {
    /// Each cell without its outer quotes, and how it was quoted.
    cells: Vec<(Range<usize>, Quoting)>,
    /// Its length, without its line end.
    pub length: usize,
    /// Whether a quote opens a cell and is never closed. The row is then its first line.
    pub is_unclosed: bool,
}

/// Why a way of quoting does not suit a row.
#[derive(PartialEq)]
enum Misfit {
    Unclosed,
    TextAfterQuote,
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

impl Row {
    /// Reads the row that starts `text`. Returns false if more text could change it.
    pub fn read(&mut self, text: &str, dialect: Dialect, is_last: bool) -> bool {
        let bytes = text.as_bytes();
        let has_tabs = dialect.delimiter == Some(b'\t');
        let mut misfits = Vec::new();
        let mut too_wide = None;
        self.is_unclosed = false;
        for quoting in [
            Quoting::Doubled,
            Quoting::Backslash,
            Quoting::Unescaped,
            Quoting::None,
        ] {
            if quoting == Quoting::Unescaped && has_tabs {
                continue;
            }
            let read = self.split(bytes, dialect, quoting);
            let has_run_out = read == Err(Misfit::Unclosed) || self.length == bytes.len();
            if has_run_out && !is_last {
                return false;
            }
            match read {
                Err(misfit) => misfits.push(misfit),
                Ok(()) if has_tabs && self.joins_whole_rows(text, dialect) => {}
                Ok(()) if !self.fits(text, dialect) => too_wide = too_wide.or(Some(quoting)),
                Ok(()) => {
                    let is_open =
                        quoting == Quoting::None && misfits.first() == Some(&Misfit::Unclosed);
                    self.is_unclosed = is_open && !has_tabs;
                    return true;
                }
            }
        }
        let _ = self.split(bytes, dialect, too_wide.unwrap_or(Quoting::None));
        true
    }

    fn split(&mut self, bytes: &[u8], dialect: Dialect, quoting: Quoting) -> Result<(), Misfit> {
        let delimiter = dialect.delimiter.unwrap_or(b'\n');
        let after_spaces = |at: usize| {
            let is_padding = |&&byte: &&u8| byte == b' ' && delimiter != b' ';
            at + bytes[at..].iter().take_while(is_padding).count()
        };
        let ends_cell = |at: usize| {
            bytes
                .get(at)
                .is_none_or(|&byte| byte == delimiter || is_line_end(byte))
        };
        self.cells.clear();
        let mut at = 0;
        loop {
            let first = after_spaces(at);
            if quoting != Quoting::None && bytes.get(first) == Some(&b'"') {
                let is_last_quote = |quote: usize| ends_cell(after_spaces(quote + 1));
                let close = closing_quote(bytes, first + 1, quoting, is_last_quote)?;
                self.cells.push((first + 1..close, quoting));
                at = after_spaces(close + 1);
            } else {
                let length = memchr::memchr3(delimiter, b'\n', b'\r', &bytes[at..]);
                let end = length.map_or(bytes.len(), |length| at + length);
                self.cells.push((at..end, Quoting::None));
                at = end;
            }
            self.length = at;
            if !ends_cell(at) {
                return Err(Misfit::TextAfterQuote);
            }
            if bytes.get(at).is_none_or(|&byte| is_line_end(byte)) {
                return Ok(());
            }
            at += 1;
        }
    }

    /// Whether it has nothing beyond the table's last column.
    pub fn fits(&self, text: &str, dialect: Dialect) -> bool {
        let mut beyond = self.cells.iter().skip(dialect.width);
        dialect.width == 0 || beyond.all(|cell| text[cell.0.clone()].trim().is_empty())
    }

    /// Whether it runs over lines that would each be a whole row alone.
    fn joins_whole_rows(&self, text: &str, dialect: Dialect) -> bool {
        let row = &text[..self.length];
        let mut lines = row.split(['\n', '\r']).filter(|line| !line.is_empty());
        memchr::memchr2(b'\n', b'\r', row.as_bytes()).is_some()
            && lines.all(|line| line.split('\t').count() == dialect.width)
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// The value in `column`, which is empty if the row has no such cell. `text` is what the row was read from.
    pub fn cell<'t>(&self, text: &'t str, column: usize) -> Cow<'t, str> {
        let Some((place, quoting)) = self.cells.get(column) else {
            return "".into();
        };
        let written = &text[place.clone()];
        match quoting {
            Quoting::Doubled if written.contains('"') => written.replace("\"\"", "\"").into(),
            Quoting::Backslash => written.replace("\\\"", "\"").replace("\\\\", "\\").into(),
            _ => written.into(),
        }
    }
}

/// Where the quoted cell ends whose content starts at `at`. `is_last_quote` says whether a cell may end after a quote.
fn closing_quote(
    bytes: &[u8],
    mut at: usize,
    quoting: Quoting,
    is_last_quote: impl Fn(usize) -> bool,
) -> Result<usize, Misfit> {
    loop {
        let rest = bytes.get(at..).unwrap_or_default();
        let next = match quoting {
            Quoting::Backslash => memchr::memchr2(b'"', b'\\', rest),
            Quoting::Unescaped => memchr::memchr3(b'"', b'\n', b'\r', rest),
            _ => memchr::memchr(b'"', rest),
        };
        at += next.ok_or(Misfit::Unclosed)?;
        at += match (quoting, bytes[at]) {
            (Quoting::Doubled, _) if bytes.get(at + 1) == Some(&b'"') => 2,
            (Quoting::Backslash, b'\\') => 2,
            (Quoting::Unescaped, b'\n' | b'\r') => return Err(Misfit::TextAfterQuote),
            (Quoting::Unescaped, _) if !is_last_quote(at) => 1,
            _ => return Ok(at),
        };
    }
}

/// Calls `each` with the whole rows of `text` that are not blank lines, and where each starts, until it returns
/// false. Returns where the last one ends, after the first byte of its line end.
pub(super) fn each_row(
    text: &str,
    dialect: Dialect,
    is_last: bool,
    mut each: impl FnMut(usize, &Row) -> bool,
) -> usize {
    let mut row = Row::default();
    let mut end = 0;
    loop {
        let rest = text[end..].trim_start_matches(['\r', '\n']);
        let start = text.len() - rest.len();
        if rest.is_empty() || !row.read(rest, dialect, is_last) {
            return end;
        }
        let is_blank = row.width() == 1 && rest[..row.length].trim().is_empty();
        if !is_blank && !each(start, &row) {
            return end;
        }
        end = text.len().min(start + row.length + 1);
    }
}

/// The cell that starts `text` and its written length, if quotes enclose it as RFC 4180 has them.
pub(crate) fn quoted_cell(text: &str, delimiter: u8) -> Option<(String, usize)> {
    text.strip_prefix('"')?;
    let close = closing_quote(text.as_bytes(), 1, Quoting::Doubled, |_| true).ok()?;
    let after = text[close + 1..].trim_start_matches(' ');
    let ends_cell = after
        .bytes()
        .next()
        .is_none_or(|byte| byte == delimiter || is_line_end(byte));
    ends_cell.then(|| {
        (
            text[1..close].replace("\"\"", "\""),
            text.len() - after.len(),
        )
    })
}
