//! The `jsonl` format: one JSON object for each sentence.

use crate::layers::{Layer, Shape};
use std::io::Write;
use std::ops::Range;

use crate::document::Kept;
use crate::sentence::{Alternative, Chunk, Sentence};

/// Writes `sentence`. `offsets` is scratch space.
pub(crate) fn write(
    sentence: &Sentence,
    kept: &[String],
    offsets: &mut Vec<Range<usize>>,
    out: &mut Vec<u8>,
) {
    if sentence.is_empty() {
        return;
    }
    sentence.character_ranges(offsets);
    let shown = sentence
        .layers
        .shown()
        .without(crate::layers::LayerSet::of(&[Layer::Chunks]));
    let shown = shown
        .iter()
        .filter_map(|layer| Some((layer, layer.declaration().field?)));
    let (of_spans, of_tokens): (Vec<_>, Vec<_>) = shown.partition(|(layer, _)| layer.has_spans());
    list("{\"tokens\":[", 0..sentence.len(), out, |index, out| {
        write_token(sentence, index, &of_tokens, out);
        place(offsets.get(index).cloned(), out);
        out.push(b'}');
    });
    let write_spans = |(layer, field): (Layer, &str), out: &mut Vec<u8>| {
        key(field, out);
        list("[", sentence.spans(layer), out, |span, out| {
            write_chunk(span, offsets, out)
        });
    };
    // The cost and the alternatives follow the chunks of every level.
    let (nested, others): (Vec<_>, Vec<_>) = of_spans
        .into_iter()
        .partition(|it| it.0 == Layer::Constituents);
    for layer in [(Layer::Chunks, "chunks")].into_iter().chain(nested) {
        write_spans(layer, out);
    }
    if let Some(cost) = sentence.cost() {
        decimal(",\"cost\":", cost, out);
    }
    write_alternatives("alternatives", sentence.alternatives(), offsets, out);
    for (layer, field) in others {
        write_spans((layer, field), out);
        let singular = layer.declaration().condition.unwrap_or(field);
        write_alternatives(
            &format!("{singular}_alternatives"),
            sentence.alternatives_of(layer),
            offsets,
            out,
        );
    }
    if let Some((name, index)) = sentence.document().zip(sentence.index()) {
        string(",\"doc\":", name, out);
        integer(",\"sentence\":", index, out);
    }
    if let Some(document) = &sentence.origin.document {
        write_kept(kept, &document.kept, out);
    }
    out.extend_from_slice(b"}\n");
}

/// Writes the start of a token's object, with its value in each of `layers`.
fn write_token(sentence: &Sentence, index: usize, layers: &[(Layer, &str)], out: &mut Vec<u8>) {
    string("{\"text\":", sentence.word(index), out);
    for &(layer, field) in [(Layer::Tags, "tag")].iter().chain(layers) {
        key(field, out);
        // Writing to a vector cannot fail.
        let _ = match layer.declaration().shape {
            Shape::Heads(_) => serde_json::to_writer(&mut *out, &sentence.head(layer, index)),
            _ => serde_json::to_writer(&mut *out, &sentence.label(layer, index)),
        };
    }
}

/// Writes a key of our own, after a comma.
#[inline]
fn key(name: &str, out: &mut Vec<u8>) {
    out.extend_from_slice(b",\"");
    out.extend_from_slice(name.as_bytes());
    out.extend_from_slice(b"\":");
}

/// Writes the fields that are kept from a table, each after a comma.
pub(crate) fn write_kept(names: &[String], values: &[Kept], out: &mut Vec<u8>) {
    for (name, value) in names.iter().zip(values) {
        string(",", name, out);
        match value {
            Kept::Missing => out.extend_from_slice(b":null"),
            Kept::Text(text) => string(":", text, out),
            Kept::Literal(literal) => out.extend([b":", literal.as_bytes()].concat()),
        }
    }
}

fn write_alternatives<'s>(
    field: &str,
    all: impl ExactSizeIterator<Item = Alternative<'s>>,
    offsets: &[Range<usize>],
    out: &mut Vec<u8>,
) {
    if all.len() == 0 {
        return;
    }
    key(field, out);
    list("[", all, out, |alternative, out| {
        list("{\"chunks\":[", alternative.chunks(), out, |chunk, out| {
            write_chunk(chunk, offsets, out)
        });
        decimal(",\"cost\":", alternative.cost(), out);
        if let Some(probability) = alternative.probability() {
            decimal(",\"probability\":", probability, out);
        }
        out.push(b'}');
    });
}

fn write_chunk(chunk: Chunk, offsets: &[Range<usize>], out: &mut Vec<u8>) {
    let tokens = chunk.tokens();
    string("{\"label\":", chunk.label(), out);
    integer(",\"tokens\":[", tokens.start, out);
    integer(",", tokens.end, out);
    integer("],\"head\":", chunk.head(), out);
    string(",\"text\":", &chunk.text(), out);
    place(crate::sentence::covered(offsets, tokens), out);
    if let Some(confidence) = chunk.confidence() {
        decimal(",\"confidence\":", confidence, out);
    }
    out.push(b'}');
}

fn list<T>(
    key: &str,
    items: impl Iterator<Item = T>,
    out: &mut Vec<u8>,
    mut write: impl FnMut(T, &mut Vec<u8>),
) {
    out.extend_from_slice(key.as_bytes());
    for (index, item) in items.enumerate() {
        out.extend((index > 0).then_some(b','));
        write(item, out);
    }
    out.push(b']');
}

fn place(range: Option<Range<usize>>, out: &mut Vec<u8>) {
    if let Some(Range { start, end }) = range {
        integer(",\"start\":", start, out);
        integer(",\"end\":", end, out);
    }
}

#[inline]
pub(crate) fn string(key: &str, value: &str, out: &mut Vec<u8>) {
    out.extend_from_slice(key.as_bytes());
    // Writing to a vector cannot fail.
    let _ = serde_json::to_writer(out, value);
}

#[inline]
pub(crate) fn integer(key: &str, value: usize, out: &mut Vec<u8>) {
    out.extend_from_slice(key.as_bytes());
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

/// Six decimals tell any two costs apart.
pub(crate) fn decimal(key: &str, value: f64, out: &mut Vec<u8>) {
    let _ = write!(out, "{key}{:?}", (value * 1e6).round() / 1e6 + 0.0);
}
