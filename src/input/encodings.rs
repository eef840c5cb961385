//! Naming and recognising character encodings.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::error::{Error, Result};

/// Python's names, without their punctuation, for the encodings that the web spells otherwise.
const ALIASES: [(&str, &str); 14] = [
    ("utf16", "utf-16"),
    ("utf16le", "utf-16le"),
    ("utf16be", "utf-16be"),
    ("macroman", "macintosh"),
    ("maccyrillic", "x-mac-cyrillic"),
    ("cp874", "windows-874"),
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
    ("eucjp", "euc-jp"),
    ("euckr", "euc-kr"),
    ("iso2022jp", "iso-2022-jp"),
    ("shiftjis", "shift_jis"),
];

/// An encoding that the user named.
#[derive(Clone, Copy)]
pub(crate) struct Named {
    encoding: &'static Encoding,
    /// Whether it is UTF-16 of either byte order.
    either_order: bool,
}

impl Named {
    /// Takes a WHATWG label, such as `latin1` or `utf-16le`, or Python's name.
    pub fn new(name: &str) -> Result<Named> {
        let bare = name.to_lowercase().replace(['-', '_', ' '], "");
        let bare = bare.trim_end_matches("sig");
        let alias = ALIASES
            .iter()
            .find(|alias| alias.0 == bare)
            .map_or(bare, |alias| alias.1);
        let spellings = [name, &name.replace('_', "-"), alias];
        let found = spellings
            .iter()
            .find_map(|name| Encoding::for_label_no_replacement(name.as_bytes()));
        let wrong = || {
            Error::usage(
                "an encoding such as utf-8, latin1, windows-1250 or utf-16le",
                name,
            )
        };
        Ok(Named {
            encoding: found.ok_or_else(wrong)?,
            either_order: bare == "utf16",
        })
    }
}

/// The encoding of an input that has no byte-order mark and starts with `head`, if it is named or plain to see.
pub(super) fn unmarked(head: &[u8], named: Option<Named>) -> Option<&'static Encoding> {
    // The letters of an alphabet share their high byte, which shows in UTF-16 as a control character.
    let zeros = |from: usize| {
        let bytes = head.iter().skip(from).step_by(2);
        bytes.filter(|&&byte| byte < 7 || byte == 0x0e).count()
    };
    let even = zeros(0);
    let odd = zeros(1);
    let order = if even > odd { UTF_16BE } else { UTF_16LE };
    let many =
        even.max(odd) >= 2 && even.max(odd) * 4 > head.len() && even.min(odd) * 20 <= head.len();
    match named {
        Some(named) if named.either_order => Some(order),
        Some(named) => Some(named.encoding),
        None => many.then_some(order),
    }
}

/// Whether `bytes` hold more that is not UTF-8 than characters beyond ASCII that are.
pub(super) fn mostly_not_utf8(bytes: &[u8]) -> bool {
    let balance = |piece: std::str::Utf8Chunk| {
        piece.invalid().len() as isize
            - piece.valid().chars().filter(|c| !c.is_ascii()).count() as isize
    };
    bytes.utf8_chunks().map(balance).sum::<isize>() > 0
}

/// The encoding that a page or an XML file declares in `start`, unless it is UTF-8.
pub(super) fn declared(start: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(start).to_ascii_lowercase();
    let tags = start.trim_start().strip_prefix('<')?.split('<');
    let mut tags = tags.filter(|tag| tag.starts_with("meta") || tag.starts_with("?xml"));
    let (_, value) =
        tags.find_map(|tag| tag.split_once("charset").or(tag.split_once("encoding=")))?;
    let mut words = value.split(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c));
    let encoding =
        Encoding::for_label_no_replacement(words.find(|word| !word.is_empty())?.as_bytes())?;
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    Some(encoding).filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8)
}
