//! Naming and recognising character encodings.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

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

/// The encoding with this WHATWG label, such as `latin1` or `utf-16le`, or with this name in Python.
pub(crate) fn encoding_named(name: &str) -> Result<&'static Encoding> {
    let bare = name.to_lowercase().replace(['-', '_', ' '], "");
    let bare = bare.trim_end_matches("sig");
    let alias = ALIASES
        .iter()
        .find(|alias| alias.0 == bare)
        .map_or(bare, |alias| alias.1);
    let labels = [name, &name.replace('_', "-"), alias];
    let found = labels
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    found.ok_or_else(|| {
        Error::usage(
            "an encoding such as utf-8, latin1, windows-1250 or utf-16le",
            name,
        )
    })
}

/// The encoding that `chardetng` takes these bytes for. They need not end with a whole character.
pub(crate) fn detected(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    detector.guess(None, Utf8Detection::Allow)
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
