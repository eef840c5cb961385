//! Line ends, in each of their spellings.

/// Turns `\r\n`, `\r\r\n` and a lone `\r` into `\n`, and drops the byte-order marks of files joined by `cat`.
#[derive(Default)]
pub(crate) struct LineEnds {
    /// The `\r`s that have come since the last other character. The first is already written.
    returns: usize,
    starts_line: bool,
}

impl LineEnds {
    /// What the next piece of a text becomes, if it changes.
    pub fn mend(&mut self, piece: &str, is_last: bool) -> Option<String> {
        if self.returns == 0 && memchr::memchr2(b'\r', 0xEF, piece.as_bytes()).is_none() {
            self.starts_line = piece.ends_with('\n') || (piece.is_empty() && self.starts_line);
            return None;
        }
        let mut mended = String::with_capacity(piece.len());
        for c in piece.chars() {
            let returns = std::mem::take(&mut self.returns);
            match c {
                '\r' => {
                    self.returns = returns + 1;
                    mended.extend((returns == 0).then_some('\n'));
                }
                '\n' if returns > 0 => {}
                _ => {
                    mended.extend(std::iter::repeat_n('\n', returns.saturating_sub(1)));
                    mended.extend((c != '\u{feff}' || !self.starts_line).then_some(c));
                }
            }
            self.starts_line = matches!(c, '\r' | '\n');
        }
        if is_last {
            mended.extend(std::iter::repeat_n(
                '\n',
                std::mem::take(&mut self.returns).saturating_sub(1),
            ));
        }
        Some(mended)
    }
}

/// Calls `each` with the place of each whole line of `text`, and returns where the last one ends. A line ends as in
/// [`LineEnds`], and a byte-order mark is no part of it.
pub(crate) fn whole_lines(
    text: &str,
    is_last: bool,
    mut each: impl FnMut(std::ops::Range<usize>),
) -> usize {
    let mut start = 0;
    while start < text.len() {
        let rest = &text[start..];
        let length = memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
        let returns = rest[length..]
            .bytes()
            .take(3)
            .take_while(|&byte| byte == b'\r')
            .count();
        let ending = match rest.as_bytes().get(length + returns) {
            Some(b'\n') => returns + 1,
            None if !is_last => break,
            _ => returns.min(1),
        };
        each(start + if rest.starts_with('\u{feff}') { 3 } else { 0 }..start + length);
        start += length + ending;
    }
    start
}
