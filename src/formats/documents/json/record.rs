//! The fields of one JSON record.

use crate::formats::settings::Fields;
use std::borrow::Cow;

use super::scan::{Members, string};
use crate::document::Kept;
use crate::error::{Error, Result, quote};
use crate::formats::draft::{Draft, find_field};
use crate::formats::file::File;
use crate::formats::syntax::RecordReader;

/// The value of the field called `name`, as it is written. Dots lead into inner objects.
pub(super) fn field<'t>(record: &Members<'t>, name: &str) -> Option<&'t str> {
    let own = |members: &Members<'t>, name| Some(members.values[find_field(&members.names, name)?]);
    own(record, name).or_else(|| {
        let (first, path) = name.split_once('.')?;
        let inner = |value, name| own(&Members::of_start(value), name);
        path.split('.').try_fold(own(record, first)?, inner)
    })
}

/// A string, a number or a truth value as text. What stands for no value is empty.
fn scalar(written: &str) -> Cow<'_, str> {
    match written {
        "null" | "NaN" => "".into(),
        _ if written.starts_with('"') => string(written),
        _ => written.into(),
    }
}

/// The text in the field `name`. The strings of a list are its paragraphs.
fn text<'t>(written: &'t str, name: &str) -> Result<Cow<'t, str>> {
    let items = if written.starts_with('[') {
        Members::of_start(written).values
    } else {
        vec![written]
    };
    match items[..] {
        _ if items.iter().any(|item| item.starts_with(['{', '['])) => {
            let hint = "a dot names an inner field, as in `review.body`; pandas must save with `orient=\"records\"`";
            Err(Error::input(format!("a string in {}", quote(name)), quote(written)).hint(hint))
        }
        [one] => Ok(scalar(one)),
        _ => Ok(Vec::from_iter(items.into_iter().map(scalar))
            .join("\n\n")
            .into()),
    }
}

fn kept(written: &str) -> Kept {
    match serde_json::from_str::<serde_json::Number>(written) {
        Ok(_) => Kept::Literal(written.to_owned()),
        Err(_) if matches!(written, "true" | "false") => Kept::Literal(written.to_owned()),
        Err(_) if matches!(written, "null" | "NaN") => Kept::Missing,
        Err(_) => Kept::Text(scalar(written).into_owned()),
    }
}

/// Reads an object, or a string that is its own text.
pub(super) struct Records(pub Fields);

impl RecordReader for Records {
    fn read(&self, record: &str, _: &File, document: &mut Draft) -> Result<()> {
        let written = record.trim_ascii();
        if written.starts_with('"') && super::scan::value_length(written) == Some(written.len()) {
            document.push_field(&string(written));
            return Ok(());
        }
        if written.is_empty() {
            return Err(Error::input("the end of a JSON array", "the end of the file").at_line(1));
        }
        if !written.starts_with('{') {
            let hint = "JSON Lines has one object on each line; for an array, say `--from json`";
            return Err(Error::input("a JSON object", quote(written))
                .at(record, 0)
                .hint(hint));
        }
        let mut members = Members::default();
        members.read(written)?;
        let value = |name: &str| field(&members, name).unwrap_or("null");
        let fields = &self.0;
        for name in fields.texts() {
            let text =
                text(value(name), name).map_err(|error| error.at_part(record, value(name)))?;
            document.push_field(&text);
        }
        if let Some(name) = &fields.id {
            document.set_id(&scalar(value(name)));
        }
        document
            .kept
            .extend(fields.kept.iter().map(|name| kept(value(name))));
        Ok(())
    }
}
