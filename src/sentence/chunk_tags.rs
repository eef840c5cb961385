//! Chunks as one tag for each token: `B-NP`, `I-NP`, `O` and their relatives.

use super::{ChunkData, Sentence};
use crate::error::{Error, Result, quote};
use crate::layers::Layer;
use crate::span::Span;

crate::named::named_enum! {
    /// How chunk tags are written. All of these are read, with no need to say which.
    #[derive(Default)]
    Scheme {
        /// `B-` begins every chunk, and `I-` continues it.
        #[default]
        Iob2 = "iob2",
        /// `I-` everywhere, except `B-` right after a chunk with the same label.
        Iob1 = "iob1",
        /// As IOB2, with `E-` for a chunk's last token and `S-` for a chunk of one.
        Iobes = "iobes",
        /// As IOBES, with `L-` for `E-` and `U-` for `S-`.
        Bilou = "bilou",
    }
}

/// Few chunks have more tokens than this.
const SHORT: usize = 4;

impl Scheme {
    /// Sets `tags` to each token's prefix letter and label; `O` has an empty label.
    #[inline]
    pub(crate) fn spell(
        self,
        sentence: &Sentence,
        spans: &[super::ChunkData],
        tags: &mut Vec<(u8, Span)>,
    ) {
        let [begin, end, single] = match self {
            Scheme::Iob2 | Scheme::Iob1 => *b"BIB",
            Scheme::Iobes => *b"BES",
            Scheme::Bilou => *b"BLU",
        };
        tags.clear();
        tags.resize(sentence.len(), (b'O', Span::default()));
        for chunk in spans {
            let tokens = chunk.tokens.range();
            let first = tokens.start;
            let last = tokens.end - 1;
            // Most chunks are short, and writing so many tags, some twice, beats guessing how many there are.
            for token in first..first + SHORT {
                tags[token.min(last)] = (b'I', chunk.label);
            }
            if let Some(rest) = tags.get_mut(first + SHORT..tokens.end) {
                rest.fill((b'I', chunk.label));
            }
            tags[last].0 = end;
            tags[first].0 = if first == last { single } else { begin };
            if self == Scheme::Iob1
                && (first == 0 || sentence.str(tags[first - 1].1) != sentence.str(chunk.label))
            {
                tags[first].0 = b'I';
            }
        }
    }
}

/// Appends a chunk tag from [`Scheme::spell`].
#[inline(always)]
pub(crate) fn write((prefix, label): (u8, Span), text: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(&[prefix, b'-']);
    out.truncate(out.len() - usize::from(label.is_empty()));
    label.copy::<16>(text, out);
}

/// Whether `field` has the shape of a chunk tag, with a known prefix or not.
pub(crate) fn has_shape(field: &str) -> bool {
    matches!(
        field.as_bytes(),
        [b'O' | b'B' | b'I'] | [b'A'..=b'Z', b'-', _, ..]
    ) || respelled(field).is_some()
}

/// The usual spelling of a chunk tag such as `B_NP`, `b-np`, `NP-B` or `o`.
pub(crate) fn respelled(field: &str) -> Option<String> {
    let is_prefix = |byte: u8| b"BIESLUM".contains(&byte.to_ascii_uppercase());
    match *field.as_bytes() {
        _ if is_valid(field.as_bytes()) => None,
        [b'o'] => Some("O".to_owned()),
        [prefix, b'-' | b'_', _, ..] if is_prefix(prefix) => {
            let spelled = format!("{}-{}", char::from(prefix), &field[2..]);
            Some(if prefix.is_ascii_lowercase() {
                spelled.to_uppercase()
            } else {
                spelled
            })
        }
        [b'A'..=b'Z', .., b'-' | b'_', prefix @ b'A'..=b'Z'] if is_prefix(prefix) => Some(format!(
            "{}-{}",
            char::from(prefix),
            &field[..field.len() - 2]
        )),
        _ => None,
    }
}

/// Whether `field` is a chunk tag. The test has no branch to mispredict.
#[inline(always)]
pub(crate) fn is_valid(field: &[u8]) -> bool {
    const PREFIXES: u128 =
        1 << b'B' | 1 << b'I' | 1 << b'E' | 1 << b'S' | 1 << b'L' | 1 << b'U' | 1 << b'M';
    let Some(&first) = field.first() else {
        return false;
    };
    let prefix = (PREFIXES >> (first & 127) & 1 == 1) & (first < 128);
    let labelled = (field.len() > 2) & (field[usize::from(field.len() > 1)] == b'-');
    (prefix & labelled) | ((field.len() == 1) & (prefix | (first == b'O')))
}

/// Turns chunk tags into chunks, token by token, as `conlleval` counts them.
pub(crate) struct ChunkReader {
    layer: Layer,
    /// Whether the sentence's last chunk can go on.
    open: bool,
}

impl ChunkReader {
    pub fn new(layer: Layer) -> ChunkReader {
        ChunkReader { layer, open: false }
    }

    /// Reads the chunk tag of `token`, which lies at `field` in the sentence's text.
    pub fn read(&mut self, sentence: &mut Sentence, token: usize, field: Span) -> Result<()> {
        let tag = sentence.str(field);
        if !is_valid(tag.as_bytes()) {
            return Err(Error::input(
                "a chunk tag (O, or B-, I-, M-, E-, S-, L- or U- and a label)",
                quote(tag),
            ));
        }
        let prefix = tag.as_bytes()[0];
        let bare = tag.len() == 1;
        let open = std::mem::replace(&mut self.open, matches!(prefix, b'B' | b'I' | b'M'));
        let spans = &mut sentence.layers.spans_mut(self.layer).best;
        let label = match prefix {
            b'O' => return Ok(()),
            _ if bare => Span::append(&mut sentence.text, "X"),
            _ => Span {
                start: field.start + 2,
                ..field
            },
        };
        let continues = |last: &&mut ChunkData| {
            open && matches!(prefix, b'I' | b'M' | b'E' | b'L')
                && last.tokens.end as usize == token
                && sentence.text[last.label.range()] == sentence.text[label.range()]
        };
        match spans.last_mut().filter(continues) {
            Some(last) => last.tokens.end += 1,
            None => spans.push(ChunkData::new(token..token + 1, label)),
        }
        Ok(())
    }
}
