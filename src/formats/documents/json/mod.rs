//! Documents in JSON: an object on each line, or the records of an array.

mod record;
mod scan;

use super::header::prose_column;
use std::ops::Range;
use std::sync::Arc;

use record::{Records, field};
use scan::{Members, string_length, value_length};

use crate::error::{Error, Result, offset_in};
use crate::formats::draft::no_such_field;
use crate::formats::file::File;
use crate::formats::settings::{Fields, Settings};
use crate::formats::syntax::{Declaration, RecordFinder, Syntax, first_end};
use crate::input::whole_lines;

pub(in crate::formats) const LINES: Declaration =
    Declaration::sampled(&["jsonl", "ndjson"], open_lines, telling_start)
        .why_empty("its text field is empty");

pub(in crate::formats) const ARRAY: Declaration =
    Declaration::sampled(&["json"], open_array, |_, _| None).why_empty("its text field is empty");

/// How many objects and arrays may lie round the records.
const WRAPPERS: usize = 3;

/// How a file that starts with `sample` holds its records.
pub(in crate::formats) struct Shape {
    /// Whether its first line is a whole object, with more after it.
    pub has_lines: bool,
    /// The depth and the place of its first record, if one with the text field is in sight.
    first: Option<(usize, usize)>,
    /// The names of the first object's fields.
    pub names: Vec<String>,
}

impl Shape {
    /// None unless `sample` starts as JSON does.
    pub fn of(sample: &str, fields: &Fields) -> Option<Shape> {
        let start = without_notes(sample);
        let mut members = Members::default();
        let line = start
            .lines()
            .next()
            .filter(|_| start.starts_with(['{', '[']))?;
        let has_lines = line.starts_with('{')
            && members.read(line).is_ok()
            && start.trim_end().len() > line.len();
        let mut members = Members::of_start(start);
        let first_value = members.values.first().copied();
        if start.starts_with('[') {
            members = Members::of_start(first_value.filter(|first| first.starts_with(['{', '"']))?);
        }
        let first = first_record(start, fields.texts()[0], 0);
        (first_value.is_some()).then(|| Shape {
            has_lines,
            first: first.map(|(depth, record)| (depth, offset_in(sample, record))),
            names: members.names.into_iter().map(String::from).collect(),
        })
    }

    /// Whether the records lie inside another value.
    pub fn is_wrapped(&self) -> bool {
        self.first.is_some_and(|(depth, _)| depth > 0)
    }

    pub fn has_text(&self) -> bool {
        self.first.is_some()
    }
}

/// `text` from its first line that is no comment, and no fence of Markdown.
fn without_notes(text: &str) -> &str {
    let mut rest = text.trim_ascii_start();
    while ["#", "//", "```"].iter().any(|mark| rest.starts_with(mark)) {
        rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_ascii_start();
    }
    rest
}

/// The first record in `value`, which lies at `depth`, with its own depth. Records are the objects beside the first one
/// that has the text field, or the strings of the outermost array.
fn first_record<'t>(value: &'t str, text_field: &str, depth: usize) -> Option<(usize, &'t str)> {
    let members = Members::of_start(value);
    if field(&members, text_field).is_some() {
        return Some((depth, value));
    }
    let first = *members.values.first().filter(|_| depth < WRAPPERS)?;
    if depth == 0 && value.starts_with('[') && first.starts_with('"') {
        return Some((1, first));
    }
    let inner = members
        .values
        .iter()
        .filter_map(|inner| Some((first_record(inner, text_field, depth + 1)?, inner)));
    if value.starts_with('[') {
        // The records of the array itself outweigh those inside them, such as replies.
        let (found, _) = inner.min_by_key(|(found, _)| found.0)?;
        return Some(if found.0 == depth + 1 {
            (found.0, first)
        } else {
            found
        });
    }
    // An array of records outweighs a lone object, such as a query.
    Some(inner.min_by_key(|(_, member)| !member.starts_with('['))?.0)
}

/// The wanted fields that no record has had so far. A record may lack one, but not all the records may.
struct Unseen {
    /// Each with whether it is a text field.
    fields: Vec<(String, bool)>,
    /// The names in the first record.
    names: Option<Vec<String>>,
}

impl Unseen {
    fn new(fields: &Fields) -> Unseen {
        let texts = fields.texts().len();
        let all = fields.all().into_iter().enumerate();
        Unseen {
            fields: all
                .map(|(at, name)| (name.to_owned(), at < texts))
                .collect(),
            names: None,
        }
    }

    fn see(&mut self, record: &str) {
        if self.fields.is_empty() {
            return;
        }
        let record = record.trim_ascii();
        let members = Members::of_start(record);
        self.fields.retain(|(name, is_text)| {
            field(&members, name).is_none() && !(*is_text && record.starts_with('"'))
        });
        if self.names.is_none()
            && record.starts_with('{')
            && Members::default().read(record).is_ok()
        {
            self.names = Some(members.names.into_iter().map(String::from).collect());
        }
    }

    fn check(&self, is_last: bool) -> Result<()> {
        match (self.fields.first(), &self.names) {
            (Some((name, is_text)), Some(names)) if is_last => {
                Err(no_such_field(name, names, *is_text))
            }
            _ => Ok(()),
        }
    }
}

/// The first line leaves no doubt if it has the text field, or if the user has named that.
fn telling_start(sample: &str, settings: &Settings) -> Option<usize> {
    let has_text = |&end: &usize| field(&Members::of_start(sample[..end].trim()), "text").is_some();
    if settings.fields.text.is_empty() {
        first_end(sample, "\n").filter(has_text)
    } else {
        Some(0)
    }
}

/// The fields to read from a file that starts with `sample`. If it has no `text`, that is its one field of prose.
fn fields_of(sample: &str, file: &File) -> Fields {
    let mut fields = file.settings.fields.clone();
    let start = without_notes(sample);
    if !fields.text.is_empty() || Shape::of(sample, &fields).is_none_or(|shape| shape.has_text()) {
        return fields;
    }
    let records = if start.starts_with('[') {
        Members::of_start(start).values
    } else {
        start.lines().collect()
    };
    let records = Vec::from_iter(records.into_iter().take(100).map(Members::of_start));
    if records.iter().any(|record| field(record, "text").is_some()) {
        return fields;
    }
    let names = Vec::from_iter(
        records
            .iter()
            .take(1)
            .flat_map(|first| &first.names)
            .map(|name| name.to_string()),
    );
    let cells = |record: &Members| {
        let text = |name: &String| {
            field(record, name)
                .filter(|value| value.starts_with('"'))
                .map(scan::string)
        };
        names
            .iter()
            .map(|name| text(name).unwrap_or_default().into_owned())
            .collect()
    };
    let column = prose_column(&names, &Vec::from_iter(records.iter().map(cells)), file);
    fields
        .text
        .extend(column.map(|column| names[column].clone()));
    fields
}

fn open_lines(sample: &str, file: &File) -> Result<Syntax> {
    let fields = fields_of(sample, file);
    Ok(Syntax::Table(
        Box::new(LineFinder(Unseen::new(&fields))),
        Arc::new(Records(fields)),
    ))
}

struct LineFinder(Unseen);

impl RecordFinder for LineFinder {
    fn find(
        &mut self,
        text: &str,
        is_last: bool,
        records: &mut Vec<Range<usize>>,
    ) -> Result<usize> {
        let end = whole_lines(text, is_last, |line| {
            if !without_notes(&text[line.clone()]).trim().is_empty() {
                self.0.see(&text[line.clone()]);
                records.push(line);
            }
        });
        self.0.check(is_last).map(|()| end)
    }
}

fn open_array(sample: &str, file: &File) -> Result<Syntax> {
    let fields = &fields_of(sample, file);
    let start = without_notes(sample);
    if !start.is_empty() && !start.starts_with(['{', '[']) {
        return Err(
            Error::input("a JSON array or object", crate::error::quote(start))
                .at_part(sample, start),
        );
    }
    let usual = (usize::from(start.starts_with('[')), 0);
    let (record_depth, first) = Shape::of(sample, fields)
        .and_then(|shape| shape.first)
        .unwrap_or(usual);
    let finder = ArrayFinder {
        record_depth,
        depth: 0,
        has_strings: sample[first..].starts_with('"'),
        // The sample's line ends may differ from the file's, but its brackets do not.
        brackets_before: sample[..first].matches('{').count(),
        unseen: Unseen::new(fields),
    };
    Ok(Syntax::Table(
        Box::new(finder),
        Arc::new(Records(fields.clone())),
    ))
}

/// Finds the objects at one depth, so that an array need not fit in memory.
struct ArrayFinder {
    record_depth: usize,
    /// The brackets that are open where the text starts.
    depth: usize,
    /// Whether strings are records too.
    has_strings: bool,
    /// How many `{` are still to come before the first record.
    brackets_before: usize,
    unseen: Unseen,
}

impl RecordFinder for ArrayFinder {
    fn find(
        &mut self,
        text: &str,
        is_last: bool,
        records: &mut Vec<Range<usize>>,
    ) -> Result<usize> {
        let mut at = 0;
        while let Some(&byte) = text.as_bytes().get(at) {
            let may_be_record = self.depth == self.record_depth && self.brackets_before == 0;
            let is_record = may_be_record && (byte == b'{' || (byte == b'"' && self.has_strings));
            let length = match byte {
                _ if is_record => value_length(&text[at..]),
                b'"' => string_length(&text.as_bytes()[at..]),
                _ => Some(1),
            };
            // The reader reports a record that does not end.
            let Some(length) = length.or(is_last.then_some(text.len() - at)) else {
                break;
            };
            match byte {
                _ if is_record => {
                    self.unseen.see(&text[at..at + length]);
                    records.push(at..at + length);
                }
                b'{' | b'[' => self.depth += 1,
                b'}' | b']' => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            if self.brackets_before > 0 {
                let brackets = memchr::memchr_iter(b'{', &text.as_bytes()[at..at + length]).count();
                self.brackets_before = self.brackets_before.saturating_sub(brackets);
            }
            at += length;
        }
        if is_last
            && self.depth > 0
            && records
                .last()
                .is_none_or(|last| value_length(&text[last.clone()]).is_some())
        {
            // An empty record stands for the missing end, and gets its error after the others are read.
            records.push(text.len()..text.len());
        }
        self.unseen.check(is_last).map(|()| at)
    }
}
