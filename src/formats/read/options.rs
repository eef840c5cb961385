//! The reader's options by name, for the command line and the bindings.

use crate::document::BlockKind;
use std::path::PathBuf;

use super::Reader;
use crate::error::{Error, Result};
use crate::formats::{Content, Format, TagMap};
use crate::options::{Source, options};

options! {
    /// The options that every command has for its input. [`Reader::with`] takes them.
    pub struct ReadOptions {
        /// The input's format [default: a guess from the file's name and content]
        format: Option<Format> => named("from") shown_as("FORMAT"),
        /// The language of every document: en, de, es, fr, it, nl, pt, zh or ja [default: a guess for each]
        language: Option<String> => shown_as("CODE"),
        /// Read only the files of a folder that match, whatever their kind; may be repeated
        include: Vec<String> => shown_as("GLOB"),
        /// Leave out the files of a folder that match; may be repeated
        exclude: Vec<String> => shown_as("GLOB"),
        /// Exit with 0 even if some files or records cannot be read
        keep_going: bool,
        /// Whether to read menus and references too [default: main for terms and keywords, or else all]
        content: Option<Content> => shown_as("PART"),
        /// Read just these kinds of block, or all: paragraph, heading, item, row, footnote, margin, quoted, code, menu, reference
blocks: Vec<BlockKind> => shown_as("KIND,..."),
/// The field of a table that holds the text; several are one document [default: text, or the one with prose]
        text_field: Vec<String> => shown_as("NAME"),
        /// The markup of a table's texts: html, markdown or none [default: html where a text plainly holds it]
        markup: Option<String>,
        /// Copy this field of a table or a message into each record of its document; may be repeated
        keep: Vec<String> => shown_as("FIELD"),
        /// The field of a table or a message that names each document [default: PATH:RECORD]
        id_field: Option<String>,
        /// Add the text of its sentence to each record
        context: bool,
        /// More abbreviations for raw text, one a line
        abbreviations: Option<Source>,
        /// The input's encoding, such as latin1 or utf-16le [default: a guess]
        encoding: Option<String>,
        /// Make the chunks of conllu input from its dependencies
        derive_chunks: bool => under("Corpora"),
        /// The table that turns trees, or with --derive-chunks dependencies, into chunks [default: grammars/penn.chunking or universal.chunking]
        chunking: Option<PathBuf> => under("Corpora"),
        /// What the columns of conll input are, as in word,tag,chunk; _ skips one
        columns: Option<String> => under("Corpora") shown_as("LIST"),
        /// Rename the input's tags by this map (see map-tags)
        tag_map: Option<PathBuf> => under("Corpora") shown_as("MAP"),
        /// Use universal tags: the UPOS column of conllu, and those of the built-in model
        upos: bool => under("Corpora"),
    }
}

impl Reader {
    /// A reader with these `options`.
    pub fn with(options: &ReadOptions) -> Result<Reader> {
        let mut reader = Reader::new()
            .text_fields(&options.text_field)
            .keep_going(options.keep_going)
            .blocks(&options.blocks)
            .upos(options.upos);
        if let Some(format) = options.format.filter(|format| !format.is_readable()) {
            return Err(Error::usage("a format that can be read", format));
        }
        reader.context = options.context;
        reader.settings.format = options.format;
        reader.settings.content = options.content;
        reader.settings.fields.id.clone_from(&options.id_field);
        reader.settings.fields.kept.clone_from(&options.keep);
        for glob in &options.include {
            reader = reader.include(glob)?;
        }
        for glob in &options.exclude {
            reader = reader.exclude(glob)?;
        }
        if let Some(markup) = &options.markup {
            reader = reader.markup(if markup == "none" {
                Format::Text
            } else {
                markup.parse()?
            })?;
        }
        if let Some(source) = &options.abbreviations {
            reader = source.parse(|text| reader.abbreviation_lines(text))?;
        }
        if let Some(code) = &options.language {
            reader = reader.language(code)?;
        }
        if let Some(name) = &options.encoding {
            reader = reader.encoding(name)?;
        }
        if options.derive_chunks {
            reader = reader.derive_chunks(options.chunking.as_deref())?;
        } else if let Some(path) = &options.chunking {
            reader = reader.chunking(path)?;
        }
        if let Some(list) = &options.columns {
            reader = reader.columns(list)?;
        }
        if let Some(path) = &options.tag_map {
            reader = reader.tag_map(TagMap::load(path)?);
        }
        Ok(reader)
    }
}
