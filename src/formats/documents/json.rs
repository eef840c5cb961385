//! Documents in JSON Lines: an object on each line.

use serde_json::Value;

use super::records::{EachRecord, Fields, Record, no_such_field};
use crate::error::{Error, Result, offset_in, quote};

/// The field called `name`, in any letter case if none is spelled so. Dots lead into inner objects.
fn field<'v>(record: &'v Value, name: &str) -> Option<&'v Value> {
    let own = |record: &'v Value, name: &str| {
        let fields = record.as_object()?;
        fields.get(name).or_else(|| {
            Some(
                fields
                    .iter()
                    .find(|field| field.0.eq_ignore_ascii_case(name))?
                    .1,
            )
        })
    };
    let inner = |record: &'v Value, name| {
        if record.is_null() {
            Some(record)
        } else {
            own(record, name)
        }
    };
    own(record, name).or_else(|| name.split('.').try_fold(record, inner))
}

/// Whether `line` is an object, and if so whether it has the text field.
pub(crate) fn text_fields(line: &str, fields: &Fields) -> Option<bool> {
    let record = serde_json::from_str::<Value>(line)
        .ok()
        .filter(Value::is_object)?;
    Some(field(&record, fields.text()).is_some())
}

fn object(line: &str, text: &str) -> Result<Value> {
    let hint = "JSON Lines has one object on each line; `jq -c '.[]'` makes that of an array";
    match serde_json::from_str::<Value>(line) {
        Ok(record) if record.is_object() => Ok(record),
        Ok(_) => Err(Error::input("a JSON object", quote(line))
            .at_part(text, line)
            .hint(hint)),
        Err(error) => {
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or("");
            let at = offset_in(text, line) + error.column().saturating_sub(1);
            Err(
                Error::input("a JSON object, nested at most 128 deep", cause)
                    .at(text, at)
                    .hint(hint),
            )
        }
    }
}

pub(super) fn parse(text: &str, fields: &Fields, each: EachRecord) -> Result<()> {
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let record = object(line, text)?;
        let named = |name: &str| {
            let names = record
                .as_object()
                .into_iter()
                .flat_map(|fields| fields.keys().map(String::as_str));
            field(&record, name).ok_or_else(|| no_such_field(name, names).at_part(text, line))
        };
        let value = match named(fields.text())? {
            Value::String(value) => value,
            Value::Null => "",
            other => {
                let expected = format!("a string in {}", quote(fields.text()));
                return Err(Error::input(expected, quote(&other.to_string())).at_part(text, line));
            }
        };
        let id = fields
            .id
            .as_deref()
            .map(named)
            .transpose()?
            .map(|id| match id {
                Value::String(id) => id.clone(),
                other => other.to_string(),
            });
        each(Record {
            at: offset_in(text, line),
            text: value,
            id: id.as_deref(),
        })?;
    }
    Ok(())
}
