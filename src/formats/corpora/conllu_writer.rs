//! Writing the `conllu` format. The MISC column has the chunk tag as `Chunk=`, and an entity's as `NER=`.

use std::io::Write;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::conllu::{LABELS, SPANS};
use crate::error::offset_in;
use crate::layers::{Layer, universal};
use crate::sentence::{Layout, Sentence, chunk_tags};
use crate::span::Span;

// The columns that are written by rules of their own.
const FORM: usize = 1;
const UPOS: usize = 3;
const XPOS: usize = 4;
const FEATS: usize = 5;
const HEAD: usize = 6;
const DEPS: usize = 8;
const MISC: usize = 9;

/// Writes `sentence`, with the tags of its chunks and its entities. With `upos`, its tags go into that column.
/// `number` is its id if it has no document.
pub(crate) fn write(
    sentence: &Sentence,
    [chunk_tags, entity_tags]: [&[(u8, Span)]; 2],
    upos: bool,
    number: usize,
    out: &mut Vec<u8>,
) {
    let repeats_rows = sentence.echo.source == Some(Layout::Conllu);
    if sentence.is_empty() && !repeats_rows {
        return;
    }
    let start = out.len();
    if !repeats_rows {
        write_comments(sentence, number, out);
    }
    let is_predicted = sentence.echo.retagged || sentence.raw.origin.is_some();
    let is_universal = |index| universal::TAGS.contains(&sentence.tag(index));
    let tag_column = if upos && (!is_predicted || (0..sentence.len()).all(is_universal)) {
        UPOS
    } else {
        XPOS
    };
    // An empty node belongs to the enhanced graph, which a new tree replaces.
    let has_new_tree = sentence.layers.shown().has(Layer::Heads);
    let is_kept = |extra: &&(usize, Span)| {
        repeats_rows && !(has_new_tree && is_empty_node(sentence.str(extra.1)))
    };
    let mut extras = sentence.echo.extras.iter().filter(is_kept).peekable();
    for index in 0..=sentence.len() {
        while let Some(&(_, line)) = extras.next_if(|extra| extra.0 == index) {
            out.extend_from_slice(sentence.str(line).as_bytes());
            out.push(b'\n');
        }
        if index < sentence.len() {
            write_contraction(sentence, index, out);
            let misc = write_columns(sentence, index, tag_column, out);
            let chunk_tag = chunk_tags.get(index).filter(|_| sentence.is_chunked());
            write_misc(sentence, misc, [entity_tags.get(index), chunk_tag], out);
        }
        out.push(b'\n');
    }
    if !repeats_rows {
        compose_accents(out, start);
    }
}

fn is_empty_node(line: &str) -> bool {
    !line.starts_with('#') && line.split('\t').next().is_some_and(|id| id.contains('.'))
}

/// The format has each accented letter as one character.
fn compose_accents(out: &mut Vec<u8>, start: usize) {
    if out[start..].is_ascii() {
        return;
    }
    let written = String::from_utf8_lossy(&out[start..]);
    if !is_nfc(&written) {
        let composed = String::from_iter(written.nfc());
        out.splice(start.., composed.into_bytes());
    }
}

fn joined(text: &str, separator: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(separator)
}

fn write_comments(sentence: &Sentence, number: usize, out: &mut Vec<u8>) {
    let mut id = number.to_string();
    if let Some((name, index)) = sentence.document().zip(sentence.index()) {
        if index == 0 {
            let _ = writeln!(out, "# newdoc id = {}", joined(name, " "));
        }
        // Universal Dependencies keeps the slash for parallel treebanks.
        let name = if name == "-" {
            "stdin".into()
        } else {
            joined(name, "_").replace('/', "_")
        };
        id = format!("{name}-{}", index + 1);
    }
    let mut text = sentence.text_of(0..sentence.len()).into_owned();
    // The text must spell the forms, so a word that the source breaks is whole in both.
    for word in (0..sentence.len())
        .map(|index| sentence.word(index))
        .filter(|word| has_space(word))
    {
        text = text.replacen(word, &joined(word, ""), 1);
    }
    let _ = writeln!(out, "# sent_id = {id}\n# text = {}", joined(&text, " "));
}

fn has_space(word: &str) -> bool {
    !word.bytes().all(|byte| byte.is_ascii_graphic()) && word.contains(char::is_whitespace)
}

/// Writes the line of a token that is several words, if the first is at `index`.
fn write_contraction(sentence: &Sentence, index: usize, out: &mut Vec<u8>) {
    let words = sentence.contraction(index);
    if words.len() > 1 && words.start == index {
        let token = joined(&sentence.text_of(words.clone()), "");
        let misc = if sentence.touches_next(words.end - 1) {
            "SpaceAfter=No"
        } else {
            "_"
        };
        let _ = writeln!(
            out,
            "{}-{}\t{token}{}\t{misc}",
            index + 1,
            words.end,
            "\t_".repeat(7)
        );
    }
}

/// Writes the first nine columns of a token, and returns what its MISC column has so far.
fn write_columns<'s>(
    sentence: &'s Sentence,
    index: usize,
    mut tag_column: usize,
    out: &mut Vec<u8>,
) -> &'s str {
    let [mut number, mut head] = [itoa::Buffer::new(); 2];
    let mut whole_word = String::new();
    let mut fields = ["_"; 10];
    if sentence.echo.source == Some(Layout::Conllu) {
        let row = sentence.echo.rows[index];
        for (field, old) in fields.iter_mut().zip(sentence.str(row.line).split('\t')) {
            *field = old;
        }
        // Tags that were read go back where they came from.
        if !sentence.echo.retagged
            && offset_in(&sentence.text, fields[UPOS]) == row.tag.start as usize
        {
            tag_column = UPOS;
        }
    } else if sentence.touches_next(index) && sentence.contraction(index).len() == 1 {
        fields[MISC] = "SpaceAfter=No";
    }
    let misc = fields[MISC];
    let mut fields: [&str; 10] = fields;
    if sentence.echo.source != Some(Layout::Conllu) {
        (fields[0], fields[FORM]) = (number.format(index + 1), sentence.word(index));
        if has_space(fields[FORM]) {
            whole_word += &joined(fields[FORM], "");
            fields[FORM] = &whole_word;
        }
    }
    let old_tags = [fields[UPOS], fields[XPOS]];
    fields[tag_column] = sentence
        .label(Layer::Tags, index)
        .unwrap_or(fields[tag_column]);
    let shown = sentence.layers.shown();
    for (layer, column) in LABELS.into_iter().filter(|label| shown.has(label.0)) {
        fields[column] = sentence.label(layer, index).unwrap_or("_");
    }
    // Features belong to the tag that they came with, and the enhanced graph to its tree.
    if !shown.has(Layer::Features)
        && [UPOS, XPOS]
            .into_iter()
            .zip(old_tags)
            .any(|(column, old)| old != "_" && old != fields[column])
    {
        fields[FEATS] = "_";
    }
    if shown.has(Layer::Heads) {
        fields[HEAD] = head.format(
            sentence
                .head(Layer::Heads, index)
                .map_or(0, |head| head + 1),
        );
        fields[DEPS] = "_";
    }
    write_fields(&fields[..MISC], out);
    misc
}

/// Writes each field and a tab, with spaces for the tabs and line breaks in it.
fn write_fields(fields: &[&str], out: &mut Vec<u8>) {
    for field in fields {
        let is_separator = |byte| matches!(byte, b'\t' | b'\n' | b'\r');
        out.extend(
            field
                .bytes()
                .map(|byte| if is_separator(byte) { b' ' } else { byte }),
        );
        out.extend_from_slice(if field.is_empty() { b"_\t" } else { b"\t" });
    }
}

/// Writes the entries of `misc`, with each of `tags` in place of any old one of its layer.
fn write_misc(sentence: &Sentence, misc: &str, tags: [Option<&(u8, Span)>; 2], out: &mut Vec<u8>) {
    let start = out.len();
    let new = || {
        SPANS
            .into_iter()
            .zip(tags)
            .filter_map(|((_, key), tag)| Some((key, *tag?)))
    };
    for entry in misc.split('|') {
        if entry != "_" && !new().any(|(key, _)| entry.starts_with(key)) {
            out.extend_from_slice(entry.as_bytes());
            out.push(b'|');
        }
    }
    for (key, tag) in new() {
        out.extend_from_slice(key.as_bytes());
        chunk_tags::write(tag, sentence.text.as_bytes(), out);
        out.push(b'|');
    }
    if out.len() == start {
        out.push(b'_');
    } else {
        out.pop();
    }
}
