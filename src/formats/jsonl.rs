//! The `jsonl` format: one JSON object for each sentence.

use std::io::Write;
use std::ops::Range;

use crate::sentence::{Alternative, Chunk, Kept, Sentence};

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
    list(
        "{\"tokens\":[",
        sentence.tokens().enumerate(),
        out,
        |(index, token), out| {
            string("{\"text\":", token.text(), out);
            match token.tag() {
                Some(tag) => string(",\"tag\":", tag, out),
                None => out.extend_from_slice(b",\"tag\":null"),
            }
            if sentence.layers.shows_lemmas {
                string(",\"lemma\":", token.lemma().unwrap_or(""), out);
            }
            if let Some((tag, relation)) = token.universal_tag().zip(token.relation()) {
                string(",\"upos\":", tag, out);
                match token.head() {
                    Some(head) => integer(",\"head\":", head, out),
                    None => out.extend_from_slice(b",\"head\":null"),
                }
                string(",\"relation\":", relation, out);
            }
            place(offsets.get(index).cloned(), out);
            out.push(b'}');
        },
    );
    list(",\"chunks\":[", sentence.chunks(), out, |chunk, out| {
        write_chunk(chunk, offsets, out)
    });
    if sentence.layers.constituents.is_some() {
        list(
            ",\"constituents\":[",
            sentence.constituents(),
            out,
            |chunk, out| write_chunk(chunk, offsets, out),
        );
    }
    if let Some(cost) = sentence.cost() {
        decimal(",\"cost\":", cost, out);
    }
    write_alternatives(",\"alternatives\":[", sentence.alternatives(), offsets, out);
    if sentence.layers.has_entities {
        list(
            ",\"entities\":[",
            sentence.entities(),
            out,
            |entity, out| write_chunk(entity, offsets, out),
        );
        write_alternatives(
            ",\"entity_alternatives\":[",
            sentence.entity_alternatives(),
            offsets,
            out,
        );
    }
    if let Some((name, index)) = sentence.document().zip(sentence.origin.index) {
        string(",\"doc\":", name, out);
        integer(",\"sentence\":", index, out);
    }
    if let Some(about) = &sentence.origin.about {
        write_kept(kept, &about.kept, out);
    }
    out.extend_from_slice(b"}\n");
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
    key: &str,
    all: impl ExactSizeIterator<Item = Alternative<'s>>,
    offsets: &[Range<usize>],
    out: &mut Vec<u8>,
) {
    if all.len() == 0 {
        return;
    }
    list(key, all, out, |alternative, out| {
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
