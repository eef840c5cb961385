//! The `conllu` format of Universal Dependencies. The chunk tag is `Chunk=` in the MISC column.

use crate::error::{Error, Result, offset_in, quote};
use crate::formats::syntax::{Corpus, CorpusBlock, Declaration, Emit, Syntax};
use crate::sentence::chunk_tags::{self, ChunkReader};
use crate::sentence::{Layout, Row, Sentence, TokenData};
use crate::span::Span;

pub(in crate::formats) const FORMAT: Declaration =
    Declaration::text(&[], |_, _| Ok(Syntax::Corpus(Box::new(Conllu))));

struct Conllu;

impl Corpus for Conllu {
    fn cut(&self, text: &str) -> Option<usize> {
        super::conll::cut(text, None)
    }

    fn parse(&self, block: CorpusBlock, emit: Emit) -> Result<()> {
        parse(block.text, block.file.settings.upos, block.sentence, emit)
    }
}

const CHUNK: &str = "Chunk=";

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

fn parse(text: &str, upos: bool, sentence: &mut Sentence, emit: Emit) -> Result<()> {
    let mut chunks = ChunkReader::default();
    sentence.clear();
    for line in text.lines().chain([""]) {
        if !line.trim().is_empty() {
            if sentence.text.is_empty() {
                sentence.origin.position = offset_in(text, line);
            }
            read_line(line.trim_ascii(), upos, &mut chunks, sentence)
                .map_err(|error| error.at_part(text, line))?;
        } else if !sentence.text.is_empty() {
            sentence.echo.source = Some(Layout::Conllu);
            emit(sentence)?;
            sentence.clear();
        }
    }
    Ok(())
}

fn read_line(
    line: &str,
    upos: bool,
    chunks: &mut ChunkReader,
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
    sentence.layers.lemmas.push(if missing(2) {
        Span::default()
    } else {
        spans[2]
    });
    if let Some(value) = fields[9]
        .split('|')
        .find_map(|entry| entry.strip_prefix(CHUNK))
    {
        let start = spans[9].start as usize + offset_in(fields[9], value);
        sentence.layers.chunked = true;
        chunks.read(
            sentence,
            sentence.len() - 1,
            Span::new(start, start + value.len()),
        )?;
    }
    Ok(())
}

/// The tags that the UPOS column may hold.
const UNIVERSAL: [&str; 17] = [
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN",
    "PUNCT", "SCONJ", "SYM", "VERB", "X",
];

/// The comments for a sentence that has none of its own. `number` serves if it has no document.
fn write_comments(sentence: &Sentence, number: usize, out: &mut Vec<u8>) {
    let joined = |text: &str, by: &str| text.split_whitespace().collect::<Vec<_>>().join(by);
    let mut comments = match sentence.document().zip(sentence.origin.index) {
        Some((name, 0)) => format!(
            "# newdoc id = {}\n# sent_id = {}-1\n",
            joined(name, " "),
            joined(name, "_")
        ),
        Some((name, index)) => format!("# sent_id = {}-{}\n", joined(name, "_"), index + 1),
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
    chunk_tags: &[(u8, Span)],
    upos: bool,
    number: usize,
    out: &mut Vec<u8>,
) {
    let repeat = sentence.echo.source == Some(Layout::Conllu);
    if sentence.is_empty() && !repeat {
        return;
    }
    if !repeat {
        write_comments(sentence, number, out);
    }
    let predicted = sentence.echo.retagged || sentence.raw.origin.is_some();
    let upos = upos
        && (!predicted
            || (0..sentence.len()).all(|index| UNIVERSAL.contains(&sentence.tag(index))));
    let mut extras = sentence.echo.extras.iter().filter(|_| repeat).peekable();
    for index in 0..=sentence.len() {
        while let Some(&(_, line)) = extras.next_if(|extra| extra.0 == index) {
            out.extend_from_slice(sentence.str(line).as_bytes());
            out.push(b'\n');
        }
        if let Some(&chunk_tag) = chunk_tags.get(index) {
            write_contraction(sentence, index, out);
            write_token(sentence, index, chunk_tag, upos, out);
        }
        out.push(b'\n');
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
    chunk_tag: (u8, Span),
    upos: bool,
    out: &mut Vec<u8>,
) {
    let token = sentence.tokens[index];
    let mut number = itoa::Buffer::new();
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
    for entry in fields[9]
        .split('|')
        .filter(|&entry| entry != "_" && !entry.starts_with(CHUNK))
    {
        out.extend_from_slice(entry.as_bytes());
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
