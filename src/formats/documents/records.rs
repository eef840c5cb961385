//! The formats that hold many documents, one in each record: `lines`, `csv` and `jsonl`.

use super::{Table, json};
use crate::error::{Error, Result, offset_in, quote};

/// The names of the fields to read, as the user gave them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fields {
    pub text: Option<String>,
    pub id: Option<String>,
}

impl Fields {
    pub fn text(&self) -> &str {
        self.text.as_deref().unwrap_or("text")
    }
}

/// The error for a record that has these `names` and not the `wanted` one.
pub(super) fn no_such_field<'n>(wanted: &str, names: impl Iterator<Item = &'n str>) -> Error {
    let names: Vec<String> = names.take(30).map(quote).collect();
    Error::input(format!("a field {}", quote(wanted)), format!("the fields {}", names.join(", ")))
        .hint("`--text-field` names the field that holds the text, and `--id-field` the one that names it")
}

pub(crate) struct Record<'r> {
    /// Where it starts in its block.
    pub at: usize,
    pub text: &'r str,
    pub id: Option<&'r str>,
}

pub(crate) type EachRecord<'a> = &'a mut dyn FnMut(Record) -> Result<()>;

pub(crate) enum Records {
    Lines,
    Csv(Table),
    Jsonl(Fields),
}

impl Records {
    /// The end of the last whole record of `text`, and the number of records up to there.
    pub fn cut(&self, text: &str) -> Option<(usize, usize)> {
        if let Records::Csv(table) = self {
            return table.cut(text);
        }
        let whole = &text[..text.rfind('\n')? + 1];
        let counts = |line: &&str| matches!(self, Records::Lines) || !line.trim().is_empty();
        Some((whole.len(), whole.lines().filter(counts).count()))
    }

    pub fn parse(&self, text: &str, each: EachRecord) -> Result<()> {
        match self {
            Records::Lines => {
                for line in text.lines() {
                    each(Record {
                        at: offset_in(text, line),
                        text: line,
                        id: None,
                    })?;
                }
                Ok(())
            }
            Records::Csv(table) => table.parse(text, each),
            Records::Jsonl(fields) => json::parse(text, fields, each),
        }
    }
}
