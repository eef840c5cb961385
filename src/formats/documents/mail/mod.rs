//! Mail: one message, or a mailbox of many. A document is the subject and the best body.

mod quotes;

use mailparse::{DispositionType, MailHeaderMap, ParsedMail};

use super::html;
use crate::error::{Error, Result};
use crate::formats::draft::Draft;
use crate::formats::file::File;
use crate::formats::syntax::{Binary, Declaration};

const WHY_EMPTY: &str = "attachments and quoted replies are left out";

pub(in crate::formats) const MESSAGE: Declaration = Declaration::binary(
    &["eml"],
    Binary::new(starts_message, |bytes, _| {
        Ok(vec![Draft::of_text(text(&bytes)?)])
    }),
)
.why_empty(WHY_EMPTY);

pub(in crate::formats) const MAILBOX: Declaration = Declaration::binary(
    &["mbox"],
    Binary {
        cut: Some(cut),
        ..Binary::new(is_separator, read_mailbox)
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

/// Whether `bytes` start with the line before each message of a mailbox: `From`, a sender and a time.
fn is_separator(bytes: &[u8]) -> bool {
    let line = bytes[..bytes.len().min(300)]
        .split(|&byte| byte == b'\n')
        .next()
        .unwrap_or_default();
    let words = || line.trim_ascii_end().split(|&byte| byte == b' ');
    let is_time = |word: &[u8]| matches!(word, [b'0'..=b'2', _, b':', b'0'..=b'5', _, ..]);
    let is_day = |word: &[u8]| {
        [b"Mon", b"Tue", b"Wed", b"Thu", b"Fri", b"Sat", b"Sun"]
            .iter()
            .any(|day| word.strip_suffix(b",").unwrap_or(word) == *day)
    };
    line.starts_with(b"From ") && words().any(is_time) && words().any(is_day)
}

/// Where each message starts, but for the first.
fn later_starts(bytes: &[u8]) -> impl Iterator<Item = usize> {
    memchr::memmem::find_iter(bytes, b"\nFrom ")
        .map(|at| at + 1)
        .filter(|&at| is_separator(&bytes[at..]))
}

fn cut(bytes: &[u8]) -> (usize, usize) {
    later_starts(bytes).zip(1..).last().unwrap_or((0, 0))
}

fn read_mailbox(bytes: Vec<u8>, _: &File) -> Result<Vec<Draft>> {
    let mut documents = Vec::new();
    let mut start = 0;
    for (end, number) in later_starts(&bytes).chain([bytes.len()]).zip(1..) {
        let mut document = Draft::default();
        document.start_record(number);
        match text(&bytes[start..end]) {
            Ok(text) => document.text = text,
            Err(error) => document.losses.push(error),
        }
        documents.push(document);
        start = end;
    }
    Ok(documents)
}

fn text(mut message: &[u8]) -> Result<String> {
    message = message
        .strip_prefix(b"\xef\xbb\xbf")
        .unwrap_or(message)
        .trim_ascii_start();
    if is_separator(message) {
        message = memchr::memchr(b'\n', message).map_or(&[], |end| &message[end + 1..]);
    }
    let mail = mailparse::parse_mail(message).map_err(damaged)?;
    let has = |name: &&str| mail.headers.get_first_header(name).is_some();
    if !message.is_empty()
        && !["From", "To", "Subject", "Date", "Content-Type"]
            .iter()
            .any(has)
    {
        return Err(Error::input("the headers of a message", "none")
            .hint("if it is plain text, say `--from text`"));
    }
    let subject = mail.headers.get_first_value("Subject").unwrap_or_default();
    let parts = [
        quotes::bare_subject(&subject),
        &quotes::without_replies(&body(&mail)?),
    ]
    .map(|part| part.trim().to_owned());
    Ok(Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("\n\n"))
}

fn damaged(error: mailparse::MailParseError) -> Error {
    Error::input("a sound message", format!("a damaged one ({error})"))
}

/// The text of `part`, without attachments.
fn body(part: &ParsedMail) -> Result<String> {
    let bodies = || part.subparts.iter().map(body).collect::<Result<Vec<_>>>();
    Ok(match part.ctype.mimetype.as_str() {
        _ if part.get_content_disposition().disposition == DispositionType::Attachment => {
            String::new()
        }
        "text/plain" => characters(part)?.replace("\r\n", "\n"),
        "text/html" => html::text_of(&characters(part)?, html::Kind::Mail),
        // The richest comes last. A plain one is often a stub, or is strewn with the addresses of links.
        "multipart/alternative" => bodies()?
            .into_iter()
            .rfind(|body| !body.trim().is_empty())
            .unwrap_or_default(),
        _ => bodies()?.join("\n\n"),
    })
}

/// The decoded body of one part. Bytes that are sound UTF-8 are that, whatever they are said to be.
fn characters(part: &ParsedMail) -> Result<String> {
    let bytes = part.get_body_raw().map_err(damaged)?;
    let is_utf8 = !bytes.is_ascii() && std::str::from_utf8(&bytes).is_ok();
    let declared = encoding_rs::Encoding::for_label_no_replacement(part.ctype.charset.as_bytes());
    match declared.filter(|&encoding| !is_utf8 && encoding != encoding_rs::UTF_8) {
        Some(encoding) => Ok(encoding.decode(&bytes).0.into_owned()),
        None => crate::input::decode(&bytes, None),
    }
}
