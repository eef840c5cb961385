//! Writing the `conllu` format. The MISC column has the chunk tag as `Chunk=`, and that of an entity as `NER=`.

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::conllu::CHUNK;
use crate::error::offset_in;
use crate::sentence::{Layout, Sentence, chunk_tags};
use crate::span::Span;

const ENTITY: &str = "NER=";

/// The tags that the UPOS column may hold.
const UNIVERSAL: [&str; 17] = [
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN",
    "PUNCT", "SCONJ", "SYM", "VERB", "X",
];

/// The comments for a sentence that has none of its own. `number` serves if it has no document.
fn write_comments(sentence: &Sentence, number: usize, out: &mut Vec<u8>) {
    let joined = |text: &str, by: &str| text.split_whitespace().collect::<Vec<_>>().join(by);
    // Universal Dependencies keeps the slash for parallel treebanks.
    let id = |name: &str| joined(name, "_").replace('/', "_");
    let mut comments = match sentence.document().zip(sentence.origin.index) {
        Some((name, 0)) => format!(
            "# newdoc id = {}\n# sent_id = {}-1\n",
            joined(name, " "),
            id(name)
        ),
        Some((name, index)) => format!("# sent_id = {}-{}\n", id(name), index + 1),
        None => format!("# sent_id = {number}\n"),
    };
    comments += &format!(
        "# text = {}\n",
        joined(&sentence.text_of(0..sentence.len()), " ")
    );
    out.extend_from_slice(comments.as_bytes());
}

pub(crate) fn write(
    sentence: &Sentence,
    [chunk_tags, entity_tags]: [&[(u8, Span)]; 2],
    upos: bool,
    number: usize,
    out: &mut Vec<u8>,
) {
    let repeat = sentence.echo.source == Some(Layout::Conllu);
    if sentence.is_empty() && !repeat {
        return;
    }
    let start = out.len();
    if !repeat {
        write_comments(sentence, number, out);
    }
    let predicted = sentence.echo.retagged || sentence.raw.origin.is_some();
    let upos = upos
        && (!predicted
            || (0..sentence.len()).all(|index| UNIVERSAL.contains(&sentence.tag(index))));
    // An empty node belongs to the enhanced graph, which a new tree replaces.
    let is_empty_node = |line: Span| {
        sentence
            .str(line)
            .split('\t')
            .next()
            .is_some_and(|id| !id.starts_with('#') && id.contains('.'))
    };
    let is_kept = |extra: &&(usize, Span)| {
        repeat && (sentence.layers.relations.is_empty() || !is_empty_node(extra.1))
    };
    let mut extras = sentence.echo.extras.iter().filter(is_kept).peekable();
    for index in 0..=sentence.len() {
        while let Some(&(_, line)) = extras.next_if(|extra| extra.0 == index) {
            out.extend_from_slice(sentence.str(line).as_bytes());
            out.push(b'\n');
        }
        if let Some(&chunk_tag) = chunk_tags.get(index) {
            write_contraction(sentence, index, out);
            write_token(
                sentence,
                index,
                (chunk_tag, entity_tags.get(index).copied()),
                upos,
                out,
            );
        }
        out.push(b'\n');
    }
    // The format has each accented letter as one character.
    if !repeat && !out[start..].is_ascii() {
        let written = String::from_utf8_lossy(&out[start..]);
        if !is_nfc(&written) {
            let composed = String::from_iter(written.nfc());
            out.splice(start.., composed.into_bytes());
        }
    }
}

/// Writes the line of a token that is several words, if the first is at `index`.
fn write_contraction(sentence: &Sentence, index: usize, out: &mut Vec<u8>) {
    let words = sentence.contraction(index);
    if words.len() > 1 && words.start == index {
        let token = sentence
            .text_of(words.clone())
            .split_whitespace()
            .collect::<String>();
        let space = if sentence.touches_next(words.end - 1) {
            "SpaceAfter=No"
        } else {
            "_"
        };
        out.extend(
            format!(
                "{}-{}\t{token}{}\t{space}\n",
                index + 1,
                words.end,
                "\t_".repeat(7)
            )
            .bytes(),
        );
    }
}

fn write_token(
    sentence: &Sentence,
    index: usize,
    (chunk_tag, entity_tag): ((u8, Span), Option<(u8, Span)>),
    upos: bool,
    out: &mut Vec<u8>,
) {
    let token = sentence.tokens[index];
    let [mut number, mut head] = [itoa::Buffer::new(); 2];
    let mut fields = ["_"; 10];
    let mut column = if upos { 3 } else { 4 };
    if sentence.echo.source == Some(Layout::Conllu) {
        let row = sentence.echo.rows[index];
        for (field, old) in fields.iter_mut().zip(sentence.str(row.line).split('\t')) {
            *field = old;
        }
        // Predicted tags go where the option says; tags that were read go back where they came from.
        if !sentence.echo.retagged && offset_in(&sentence.text, fields[3]) == row.tag.start as usize
        {
            column = 3;
        }
    } else {
        (fields[0], fields[1]) = (number.format(index + 1), sentence.word(index));
        fields[9] = if sentence.touches_next(index) && sentence.contraction(index).len() == 1 {
            "SpaceAfter=No"
        } else {
            "_"
        };
    }
    if !token.tag.is_empty() {
        fields[column] = sentence.tag(index);
    }
    if sentence.layers.shows_lemmas {
        fields[2] = sentence.str(sentence.layers.lemmas[index]);
    }
    let view = crate::Token { sentence, index };
    fields[3] = view.universal_tag().unwrap_or(fields[3]);
    if let Some(relation) = view.relation() {
        // The enhanced graph of the input goes with its own tree.
        (fields[6], fields[7], fields[8]) = (
            head.format(view.head().map_or(0, |head| head + 1)),
            relation,
            "_",
        );
    }
    for field in &fields[..9] {
        out.extend(field.bytes().map(|byte| {
            if matches!(byte, b'\t' | b'\n' | b'\r') {
                b' '
            } else {
                byte
            }
        }));
        out.extend_from_slice(if field.is_empty() { b"_\t" } else { b"\t" });
    }
    let start = out.len();
    for entry in fields[9].split('|').filter(|&entry| {
        entry != "_"
            && !entry.starts_with(CHUNK)
            && !(entity_tag.is_some() && entry.starts_with(ENTITY))
    }) {
        out.extend_from_slice(entry.as_bytes());
        out.push(b'|');
    }
    if let Some(entity_tag) = entity_tag {
        out.extend_from_slice(ENTITY.as_bytes());
        chunk_tags::write(entity_tag, sentence.text.as_bytes(), out);
        out.push(b'|');
    }
    if sentence.layers.chunked {
        out.extend_from_slice(CHUNK.as_bytes());
        chunk_tags::write(chunk_tag, sentence.text.as_bytes(), out);
    } else if out.len() == start {
        out.push(b'_');
    } else {
        out.pop();
    }
}
