//! The `conllu` format of Universal Dependencies. The chunk tag is `Chunk=` in the MISC column.

use crate::error::{Error, Result, offset_in, quote};
use crate::formats::settings::Settings;
use crate::formats::syntax::{Corpus, CorpusPart, Declaration, Emit, Syntax};
use crate::layers::{Layer, LayerSet};
use crate::sentence::chunk_tags::ChunkReader;
use crate::sentence::{Layout, Row, Sentence, TokenData};
use crate::span::Span;
use std::sync::Arc;

pub(in crate::formats) const FORMAT: Declaration =
    Declaration::text(&[], |_, _| Ok(Syntax::Corpus(Arc::new(Conllu))));

struct Conllu;

impl Corpus for Conllu {
    fn cut(&self, text: &str) -> Option<usize> {
        super::conll::cut(text, None)
    }

    fn parse(&self, part: CorpusPart, emit: Emit) -> Result<()> {
        parse(part.text, &part.file.settings, part.sentence, emit)
    }
}

/// The layers of spans that the MISC column holds, each with what comes before its tag.
pub(super) const SPANS: [(Layer, &str); 2] = [(Layer::Entities, "NER="), (Layer::Chunks, "Chunk=")];
/// The layers of labels, each with its column.
pub(super) const LABELS: [(Layer, usize); 4] = [
    (Layer::Lemmas, 2),
    (Layer::UniversalTags, 3),
    (Layer::Features, 5),
    (Layer::Relations, 7),
];

/// The ten fields of a line. An editor may have turned its tabs into spaces.
pub(crate) fn fields(line: &str) -> std::result::Result<[&str; 10], usize> {
    let mut fields: Vec<&str> = line.trim_ascii().split('\t').map(str::trim_ascii).collect();
    if fields.len() != 10 {
        let by_blanks: Vec<&str> = line.split_ascii_whitespace().collect();
        fields = if by_blanks.len() == 10 || fields.len() == 1 {
            by_blanks
        } else {
            fields
        };
    }
    <[&str; 10]>::try_from(fields).map_err(|fields| fields.len())
}

fn parse(text: &str, settings: &Settings, sentence: &mut Sentence, emit: Emit) -> Result<()> {
    let mut chunks = SPANS.map(|(layer, _)| ChunkReader::new(layer));
    // The highest head and its field, which can be checked only at the end of its sentence.
    let mut highest = (0, "");
    sentence.clear();
    for line in text.lines().chain([""]) {
        if !line.trim().is_empty() {
            if sentence.text.is_empty() {
                sentence.origin.position = offset_in(text, line);
            }
            read_line(line.trim_ascii(), settings.upos, &mut chunks, sentence)
                .map_err(|error| error.at_part(text, line))?;
            if settings.needs_heads
                && let Ok(fields) = fields(line)
                && fields[0].parse::<usize>().is_ok()
            {
                highest = highest.max((fields[6].parse().unwrap_or(usize::MAX), fields[6]));
            }
        } else if !sentence.text.is_empty() {
            let (head, field) = std::mem::take(&mut highest);
            if head > sentence.len() {
                return Err(Error::input(
                    format!("a HEAD from 0 to {}", sentence.len()),
                    quote(field),
                )
                .at_part(text, field));
            }
            sentence.echo.source = Some(Layout::Conllu);
            remove_unsound_layers(sentence);
            emit(sentence)?;
            sentence.clear();
        }
    }
    Ok(())
}

fn read_line(
    line: &str,
    upos: bool,
    chunks: &mut [ChunkReader; 2],
    sentence: &mut Sentence,
) -> Result<()> {
    if line.starts_with('#') {
        sentence
            .echo
            .extras
            .push((sentence.len(), Span::append(&mut sentence.text, line)));
        return Ok(());
    }
    let fields = fields(line).map_err(|count| Error::input("10 tab-separated fields", count))?;
    let start = sentence.text.len();
    let spans = fields.map(|field| {
        let span = Span::append(&mut sentence.text, field);
        sentence.text.push('\t');
        span
    });
    let line = Span::new(start, sentence.text.len() - 1);
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    if fields[0]
        .split_once(['-', '.'])
        .is_some_and(|(a, b)| is_number(a) && is_number(b))
    {
        sentence.echo.extras.push((sentence.len(), line));
        return Ok(());
    }
    if fields[0].parse() != Ok(sentence.len() + 1) {
        let error = Error::input(
            format!("word number {}", sentence.len() + 1),
            quote(fields[0]),
        );
        return Err(error.hint("a blank line ends each sentence, and only there"));
    }
    if fields[1].is_empty() {
        return Err(Error::input("a word", "an empty field"));
    }
    let missing = |column: usize| matches!(fields[column], "_" | "");
    let column = if upos || (missing(4) && !missing(3)) {
        3
    } else {
        4
    };
    let tag = if missing(column) {
        Span::default()
    } else {
        spans[column]
    };
    sentence.tokens.push(TokenData {
        word: spans[1],
        tag,
    });
    sentence.echo.rows.push(Row {
        line,
        tag: spans[column],
    });
    add_to_layers(&fields, &spans, chunks, sentence)
}

/// Adds what the `fields` of the last token say of each layer. They lie at `spans` of the sentence's text.
fn add_to_layers(
    fields: &[&str; 10],
    spans: &[Span; 10],
    chunks: &mut [ChunkReader; 2],
    sentence: &mut Sentence,
) -> Result<()> {
    for (layer, column) in LABELS {
        let label = if fields[column] == "_" {
            Span::default()
        } else {
            spans[column]
        };
        sentence.layers.labels_mut(layer).push(label);
    }
    // A head that is no number is taken to lie outside the sentence.
    let head = fields[6].parse().unwrap_or(u32::MAX);
    sentence
        .layers
        .heads_mut(Layer::Heads)
        .push(head.checked_sub(1));
    for ((layer, key), reader) in SPANS.into_iter().zip(chunks) {
        let Some(tag) = fields[9]
            .split('|')
            .find_map(|entry| entry.strip_prefix(key))
        else {
            continue;
        };
        // Other programs write names in notations of their own.
        if layer == Layer::Chunks || crate::sentence::chunk_tags::is_valid(tag.as_bytes()) {
            let start = spans[9].start as usize + offset_in(fields[9], tag);
            reader.read(
                sentence,
                sentence.len() - 1,
                Span::new(start, start + tag.len()),
            )?;
        }
    }
    Ok(())
}

/// Removes the layers whose columns are blank, and heads that make no tree.
fn remove_unsound_layers(sentence: &mut Sentence) {
    let layers = &mut sentence.layers;
    let is_blank = |layer: &Layer| layers.labels(*layer).iter().all(|label| label.is_empty());
    layers.remove(
        LABELS
            .map(|(layer, _)| layer)
            .into_iter()
            .filter(is_blank)
            .collect(),
    );
    if !is_tree(layers.heads(Layer::Heads)) {
        layers.remove(LayerSet::of(&[Layer::Heads, Layer::Relations]));
    }
}

/// Whether there is one root, and every word leads to it.
fn is_tree(heads: &[Option<u32>]) -> bool {
    if heads
        .iter()
        .flatten()
        .any(|&head| head as usize >= heads.len())
    {
        return false;
    }
    // For each word, the first word from which a walk to the root came by it.
    let mut walks = vec![None; heads.len()];
    for start in 0..heads.len() {
        let mut next = Some(start);
        while let Some(word) = next.filter(|&word| walks[word].is_none()) {
            walks[word] = Some(start);
            next = heads[word].map(|head| head as usize);
        }
        if next.is_some_and(|word| walks[word] == Some(start)) {
            return false;
        }
    }
    heads.iter().filter(|head| head.is_none()).count() == 1
}
