//! Mail: one message, or a mailbox of many. A document is the subject and the best body, and the headers are its fields.

mod body;
mod mailbox;
mod quotes;

use mail_parser::{Address, Message, MessageParser};

use crate::document::{Kept, Metadata};
use crate::error::{Error, Result};
use crate::formats::blocks::{Style, TextBlock};
use crate::formats::draft::{Draft, find_field};
use crate::formats::file::File;
use crate::formats::syntax::{Binary, Declaration};
use crate::limits::MESSAGE_PARTS;

const WHY_EMPTY: &str = "quoted replies are left out, and `--blocks all` reads them";
const FIELDS: [&str; 6] = ["from", "to", "cc", "date", "subject", "message-id"];

pub(in crate::formats) const MESSAGE: Declaration = Declaration::binary(
    &["eml"],
    Binary::new(starts_message, |bytes, file| {
        Ok(vec![message(&bytes, file)?])
    }),
)
.why_empty(WHY_EMPTY);

pub(in crate::formats) const MAILBOX: Declaration = Declaration::binary(
    &["mbox"],
    Binary {
        cut: Some(mailbox::cut),
        ..Binary::new(mailbox::starts_mailbox, read_mailbox)
    },
)
.why_empty(WHY_EMPTY);

/// Whether `bytes` start with a header that only a mail program writes.
fn starts_message(bytes: &[u8]) -> bool {
    const HEADERS: [&str; 5] = [
        "return-path: <",
        "received: from ",
        "delivered-to: ",
        "mime-version: 1",
        "message-id: <",
    ];
    let starts = |header: &&str| {
        bytes
            .get(..header.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(header.as_bytes()))
    };
    HEADERS.iter().any(starts)
}

fn read_mailbox(bytes: Vec<u8>, file: &File) -> Result<Vec<Draft>> {
    let mut documents = Vec::new();
    let mut start = 0;
    for (end, number) in mailbox::later_starts(&bytes).chain([bytes.len()]).zip(1..) {
        let lost = |error| Draft {
            losses: vec![error],
            ..Draft::default()
        };
        documents.push(Draft {
            number,
            ..message(&bytes[start..end], file).unwrap_or_else(lost)
        });
        start = end;
    }
    Ok(documents)
}

fn message(bytes: &[u8], file: &File) -> Result<Draft> {
    // A whole message in UTF-16 was saved by an editor.
    let decoded = encoding_rs::Encoding::for_bom(bytes)
        .filter(|mark| mark.1 == 2)
        .map(|_| crate::input::decode(bytes, None))
        .transpose()?;
    let mut bytes = decoded.as_ref().map_or(bytes, String::as_bytes);
    bytes = bytes
        .strip_prefix(b"\xef\xbb\xbf")
        .unwrap_or(bytes)
        .trim_ascii_start();
    if bytes.starts_with(b"From ") && mailbox::is_separator(bytes) {
        bytes = memchr::memchr(b'\n', bytes).map_or(&[], |end| &bytes[end + 1..]);
    }
    // Old Macs end a line with a return alone.
    let has_only_returns = !bytes.contains(&b'\n');
    let with_line_feeds = has_only_returns.then(|| {
        Vec::from_iter(
            bytes
                .iter()
                .map(|&byte| if byte == b'\r' { b'\n' } else { byte }),
        )
    });
    bytes = with_line_feeds.as_deref().unwrap_or(bytes);
    let mut draft = Draft::default();
    if bytes.is_empty() {
        return Ok(draft);
    }
    let mail = parse(bytes)?;
    let values = fields(&mail);
    let value = |name: &str| values[find_field(&FIELDS, name)?].clone();
    let wanted = &file.settings.fields;
    file.report
        .has_fields(|name| find_field(&FIELDS, name).is_some());
    draft.set_id(&wanted.id.as_deref().and_then(value).unwrap_or_default());
    draft.kept.extend(
        wanted
            .kept
            .iter()
            .map(|name| value(name).map_or(Kept::Missing, Kept::Text)),
    );
    draft.metadata = Metadata {
        title: value("subject"),
        author: value("from"),
        date: value("date"),
        pages: None,
        headers: ["From", "To", "Cc", "Date"]
            .into_iter()
            .filter_map(|name| Some((name, value(name)?)))
            .collect(),
    };
    let subject = quotes::bare_subject(mail.subject().unwrap_or_default());
    draft
        .blocks
        .push(TextBlock::new(Style::heading(0), subject.trim().to_owned()));
    body::add(&mail, file, &mut draft);
    Ok(draft)
}

fn parse(bytes: &[u8]) -> Result<Message<'_>> {
    let starts_part = |line: &&[u8]| {
        line.get(..13)
            .is_some_and(|start| start.eq_ignore_ascii_case(b"content-type:"))
    };
    if bytes
        .split(|&byte| byte == b'\n')
        .filter(starts_part)
        .count()
        > MESSAGE_PARTS
    {
        return Err(Error::limit(MESSAGE_PARTS, "parts in a message"));
    }
    let has_headers = |mail: &Message| {
        ["From", "To", "Subject", "Date", "Content-Type"]
            .iter()
            .any(|name| mail.header(*name).is_some())
    };
    let no_headers = || {
        Error::input("the headers of a message", "none")
            .hint("if it is plain text, say `--from text`")
    };
    MessageParser::default()
        .parse(bytes)
        .filter(has_headers)
        .ok_or_else(no_headers)
}

/// The value of each of [`FIELDS`].
fn fields(mail: &Message) -> [Option<String>; 6] {
    let date = mail
        .date()
        .filter(|date| date.is_valid())
        .map(|date| date.to_rfc3339());
    let [from, to, cc] = [mail.from(), mail.to(), mail.cc()].map(|people| people.map(listed));
    [
        from,
        to,
        cc,
        date,
        mail.subject().map(String::from),
        mail.message_id().map(String::from),
    ]
}

/// As in `Ann Berg <ann@example.com>, bob@example.com`.
fn listed(people: &Address) -> String {
    let written = people
        .iter()
        .map(|person| match (person.name(), person.address()) {
            (Some(name), Some(address)) => format!("{name} <{address}>"),
            (name, address) => name.or(address).unwrap_or_default().to_owned(),
        });
    Vec::from_iter(written).join(", ")
}
