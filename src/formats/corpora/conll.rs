//! Reading the `conll` format: a token a line, and a blank line after each sentence.
//!
//! A sentence whose rows are all clean is taken in one copy. Any
//! other is read line by line and stored as if it had been clean.

use crate::layers::Layer;
use std::borrow::Cow;
use std::sync::Arc;

use super::columns::{self, Columns, DOCUMENT_BREAK};
use super::fields;
use crate::error::{Error, Result, offset_in, quote};
use crate::formats::file::File;

use crate::formats::syntax::first_end;
use crate::formats::syntax::{Corpus, CorpusPart, Declaration, Emit, Syntax};
use crate::sentence::chunk_tags::{self, ChunkReader};
use crate::sentence::{Layout, Row, Sentence, TokenData};
use crate::span::Span;

pub(in crate::formats) const FORMAT: Declaration =
    Declaration::sampled(&[], open, |sample, settings| {
        let end = first_end(sample, "\n\n")?;
        Columns::are_plain(
            &sample[..end],
            settings.columns.as_deref(),
            settings.reserved,
        )
        .then_some(end)
    });

/// A longer sentence suggests that the blank lines are missing.
const LONG_SENTENCE: usize = 2_000;

/// How far the quick reader looks for the end of a sentence, which keeps the time linear where it finds none.
const NEAR: usize = 8 << 10;

fn open(sample: &str, file: &File) -> Result<Syntax> {
    let settings = &file.settings;
    let columns = Columns::of(sample, settings.columns.as_deref(), settings.reserved);
    if let Some(column) = columns
        .second_chunk
        .filter(|_| !settings.skip_chunks && settings.columns.is_none())
    {
        file.warn(&format!(
            "column {} holds chunk tags too, and is not read or scored; see `--columns`",
            column + 1
        ));
    }
    Ok(Syntax::Corpus(Arc::new(columns)))
}

impl Corpus for Columns {
    fn cut(&self, text: &str) -> Option<usize> {
        cut(text, self.delimiter).max(cut_by_number(text, self))
    }

    fn parse(&self, part: CorpusPart, emit: Emit) -> Result<()> {
        let parser = Parser {
            columns: self,
            keep_chunks: !part.file.settings.skip_chunks,
            first: part.starts_file,
        };
        parser.parse(part.text, part.sentence, &mut |sentence| {
            if sentence.len() > LONG_SENTENCE {
                part.file.warn("a sentence has thousands of tokens: the blank lines between sentences seem to be missing");
            }
            emit(sentence)
        })
    }
}

/// The end of the last blank line of `text`.
pub(crate) fn cut(text: &str, delimiter: Option<char>) -> Option<usize> {
    let blank = |line: &&str| {
        line.chars()
            .all(|c| c.is_whitespace() || Some(c) == delimiter)
    };
    let whole = &text[..text.rfind('\n')? + 1];
    whole
        .split_inclusive('\n')
        .rev()
        .find(blank)
        .map(|line| offset_in(text, line) + line.len())
}

/// Where the last sentence of `text` starts, if a column numbers the sentences.
pub(crate) fn cut_by_number(text: &str, columns: &Columns) -> Option<usize> {
    let column = columns.sentence?;
    let mut row = Vec::new();
    let mut last: Option<(Cow<str>, usize)> = None;
    for line in text[..text.rfind('\n')?].rsplit('\n') {
        fields::split(line, columns.delimiter, Some(columns.count), &mut row);
        let is_token = row.len() == columns.count
            && !line.starts_with('#')
            && columns.header.as_ref().is_none_or(|header| *header != row);
        let Some(number) = row
            .get(column)
            .filter(|number| is_token && !number.is_empty())
        else {
            continue;
        };
        match &last {
            Some((after, start)) if after != number => return Some(*start),
            _ => last = Some((number.clone(), offset_in(text, line))),
        }
    }
    None
}

pub(crate) struct Parser<'a> {
    pub columns: &'a Columns,
    /// Whether chunk tags become chunks; they are checked either way.
    pub keep_chunks: bool,
    /// Whether this part starts its file.
    pub first: bool,
}

impl Parser<'_> {
    pub fn parse(&self, text: &str, sentence: &mut Sentence, emit: Emit) -> Result<()> {
        let columns = self.columns;
        let plain = columns.delimiter.is_none()
            && columns.header.is_none()
            && columns.sentence.is_none()
            && !columns.ragged
            && !columns.tabbed;
        let mut at = 0;
        while at < text.len() {
            sentence.clear();
            let start = at;
            // The first row of a file may be a title.
            let may_be_quick = plain && (at > 0 || !self.first);
            let near = (at + NEAR..text.len())
                .find_map(|end| text.get(at..end))
                .unwrap_or(&text[at..]);
            match may_be_quick
                .then(|| super::conll_quick::sentence(columns, self.keep_chunks, near, sentence))
                .flatten()
            {
                Some(length) => at += length,
                None => {
                    sentence.clear();
                    at = self.any_sentence(text, at, sentence)?;
                }
            }
            if !sentence.is_empty() || !sentence.echo.extras.is_empty() {
                (sentence.echo.source, sentence.origin.position) = (Some(Layout::Conll), start);
                if columns.chunk.is_some() {
                    sentence.mark_as_chunked();
                }
                emit(sentence)?;
            }
        }
        Ok(())
    }

    /// Reads the sentence or document break at `start`, and returns where the next one starts.
    fn any_sentence(&self, text: &str, start: usize, sentence: &mut Sentence) -> Result<usize> {
        let columns = self.columns;
        let mut fields = Vec::new();
        let mut chunks = ChunkReader::new(Layer::Chunks);
        let mut number = String::new();
        let mut end = text.len();
        sentence.echo.tabbed = columns.tabbed;
        for line in text[start..].split_inclusive('\n') {
            let at = offset_in(text, line);
            fields::split(
                line.trim_end_matches('\n'),
                columns.delimiter,
                Some(columns.count).filter(|_| !columns.ragged),
                &mut fields,
            );
            let is_break = fields
                .iter()
                .take(columns.word + 1)
                .any(|field| field == DOCUMENT_BREAK);
            if is_break && sentence.is_empty() {
                let kept = Span::append(&mut sentence.text, &fields.join(" "));
                sentence.echo.extras.push((0, kept));
            }
            if fields.is_empty() || is_break {
                end = if is_break && !sentence.is_empty() {
                    at
                } else {
                    at + line.len()
                };
                break;
            }
            if self.is_remark(line, &fields) {
                continue;
            }
            let top = self.first && sentence.is_empty() && text[..at].trim().is_empty();
            self.check(&fields, top)
                .map_err(|error| error.at(text, at))?;
            if let Some(new) = columns
                .sentence
                .map(|column| &fields[column])
                .filter(|new| !new.is_empty() && **new != number)
            {
                if !sentence.is_empty() {
                    end = at;
                    break;
                }
                number = new.to_string();
            }
            if let Some(field) = self.push_row(&fields, sentence) {
                let at = at + line.rfind(sentence.str(field)).unwrap_or(0);
                chunks
                    .read(sentence, sentence.len() - 1, field)
                    .map_err(|error| hint_title(error, top).at(text, at))?;
            }
        }
        if !sentence.echo.tabbed {
            sentence.text = sentence.text.replace('\t', " ");
        }
        Ok(end)
    }

    /// Whether a line is a comment, a header, or a spreadsheet's note of its delimiter.
    fn is_remark(&self, line: &str, fields: &[Cow<str>]) -> bool {
        let columns = self.columns;
        if columns.ragged {
            return fields[0].starts_with('#')
                || columns.id.is_some_and(|id| fields[id].contains(['-', '.']));
        }
        let token = fields.len() == columns.count
            && match (columns.chunk, columns.tag) {
                (Some(chunk), _) => chunk_tags::has_shape(&fields[chunk]),
                (None, Some(tag)) => !columns.regular_tags || columns::looks_like_tag(&fields[tag]),
                (None, None) => true,
            };
        // `# #` in a file of three columns is a row that lacks one, not a comment.
        let broken = fields[0] == "#" && fields.get(1).is_some_and(|tag| tag == "#");
        (fields[0].starts_with('#') && !token && !broken)
            || (line.starts_with("sep=") && line.trim_end().len() <= 5)
            || columns
                .header
                .as_ref()
                .is_some_and(|header| header == fields)
    }

    fn check(&self, fields: &[Cow<str>], top: bool) -> Result<()> {
        let columns = self.columns;
        if fields.len() < columns.count || (fields.len() > columns.count && !columns.ragged) {
            let expected = format!("{} columns ({})", columns.count, columns.describe());
            let error = Error::input(expected, fields.len())
                .hint("mend the row, or name the columns with `--columns`");
            return Err(hint_title(error, top));
        }
        if fields[columns.word].is_empty() {
            return Err(Error::input("a word", "an empty field"));
        }
        match columns.tag.map(|column| &fields[column]) {
            Some(tag) if top && columns.regular_tags && !columns::looks_like_tag(tag) => Err(
                hint_title(Error::input("a tag like those below", quote(tag)), top),
            ),
            _ => Ok(()),
        }
    }

    /// Adds a token with its row, and returns its chunk tag.
    fn push_row(&self, fields: &[Cow<str>], sentence: &mut Sentence) -> Option<Span> {
        let start = sentence.text.len();
        let mut word = Span::default();
        let mut tag = None;
        let mut chunk = None;
        for (column, field) in fields.iter().enumerate() {
            sentence.echo.tabbed |= field.contains(' ');
            let respelled = (Some(column) == self.columns.chunk)
                .then(|| chunk_tags::respelled(field))
                .flatten();
            let field = respelled.as_deref().unwrap_or(field);
            let span = Span::append(
                &mut sentence.text,
                if field.is_empty() { "_" } else { field },
            );
            sentence.text.push('\t');
            match Some(column) {
                _ if column == self.columns.word => word = span,
                column if column == self.columns.tag => tag = Some(span),
                column if column == self.columns.chunk => chunk = Some(span),
                _ => {}
            }
        }
        let given = tag
            .filter(|&tag| sentence.str(tag) != "_")
            .unwrap_or_default();
        sentence.tokens.push(TokenData { word, tag: given });
        let line = Span::new(start, sentence.text.len() - 1);
        sentence.echo.rows.push(Row {
            line,
            tag: tag.unwrap_or(Span {
                start: word.end,
                ..word
            }),
        });
        chunk
    }
}

fn hint_title(error: Error, top: bool) -> Error {
    if top {
        error.hint("if this line is a title or a header, remove it or start it with `#`")
    } else {
        error
    }
}
