//! Text that was meant for a terminal, with codes for colours and links, or letters struck twice.

use std::ops::Range;

use super::prose::Prose;

const ESCAPE: u8 = 0x1b;
const BACKSPACE: u8 = 0x08;
/// The most bytes in a code. It is under what the splitter looks ahead, so half a code never settles a sentence.
const LONGEST: usize = 380;

/// The places of the codes in `source`, and of each letter that is struck over, with its backspace.
pub(super) fn codes(source: &str) -> impl Iterator<Item = Range<usize>> {
    let bytes = source.as_bytes();
    let mut end = 0;
    memchr::memchr2_iter(ESCAPE, BACKSPACE, bytes).filter_map(move |at| {
        let struck = source
            .get(end..at)?
            .chars()
            .next_back()
            .filter(|c| !c.is_whitespace());
        let code = match bytes[at] {
            BACKSPACE => at - struck.map_or(0, char::len_utf8)..at + 1,
            _ => {
                at..at + 1 + code_length(&bytes[at + 1..bytes.len().min(at + LONGEST)]).unwrap_or(0)
            }
        };
        end = code.end;
        Some(code)
    })
}

/// What a terminal shows of `source`, unless that is all of it.
pub(super) fn strip(source: &str) -> Option<Prose> {
    let mut prose = Prose::default();
    let mut start = 0;
    for code in codes(source) {
        prose.copy_exactly(source, start..code.start);
        start = code.end;
    }
    (start > 0).then(|| {
        prose.copy_exactly(source, start..source.len());
        prose
    })
}

/// The length of the code that follows an escape character (ECMA-48).
fn code_length(code: &[u8]) -> Option<usize> {
    let ends_after = |from: usize, parts: std::ops::RangeInclusive<u8>| {
        let last = from + code[from..].iter().position(|byte| !parts.contains(byte))?;
        code[last].is_ascii_graphic().then_some(last + 1)
    };
    match code.first()? {
        b'[' => ends_after(1, b' '..=b'?'),
        // A title or a link ends with a bell, or with another code.
        b']' => {
            let end = code.iter().position(u8::is_ascii_control)?;
            Some(end + usize::from(code[end] == 0x07))
        }
        _ => ends_after(0, b'!'..=b'/'),
    }
}
