//! The parts of a message: its text, and its attachments.

use mail_parser::decoders::{base64::base64_decode, quoted_printable::quoted_printable_decode};
use mail_parser::{Message, MessagePart, MimeHeaders, PartType};

use super::quotes;
use crate::error::{Error, Result};
use crate::formats::blocks::{Style, TextBlock};
use crate::formats::documents::html;
use crate::formats::draft::Draft;
use crate::formats::file::File;
use crate::input::{decode, encoding_named};

/// Adds the body of `mail` to `draft`, with its attachments and what cannot be read.
pub(super) fn add(mail: &Message, file: &File, draft: &mut Draft) {
    let is_reply = !quotes::is_forward(mail.subject().unwrap_or_default());
    let blocks = Body {
        mail,
        file,
        draft,
        is_reply,
    }
    .blocks(mail.root_part());
    draft.blocks.extend(blocks);
}

struct Body<'b> {
    mail: &'b Message<'b>,
    file: &'b File,
    draft: &'b mut Draft,
    /// Whether an earlier message in it is repeated, and not passed on.
    is_reply: bool,
}

impl Body<'_> {
    fn blocks(&mut self, part: &MessagePart) -> Vec<TextBlock> {
        self.read(part).unwrap_or_else(|error| {
            self.draft
                .losses
                .push(error.in_part(part.attachment_name().unwrap_or("its body")));
            Vec::new()
        })
    }

    fn read(&mut self, part: &MessagePart) -> Result<Vec<TextBlock>> {
        let (kind, subtype) = type_of(part);
        let is_attached = part
            .content_disposition()
            .is_some_and(|it| it.is_attachment())
            || part.attachment_name().is_some();
        match &part.body {
            PartType::Multipart(inner) => {
                let mail = self.mail;
                let bodies = Vec::from_iter(
                    inner
                        .iter()
                        .filter_map(|&id| mail.part(id))
                        .map(|part| self.blocks(part)),
                );
                // The richest comes last. A plain one is often a stub, or is strewn with the addresses of links.
                let best = bodies
                    .iter()
                    .rfind(|body| !body.is_empty())
                    .filter(|_| subtype == "alternative");
                return Ok(best.cloned().unwrap_or_else(|| bodies.concat()));
            }
            PartType::Message(inner) if !is_attached => {
                let subject = inner.subject().unwrap_or_default();
                let mut body = Body {
                    mail: inner,
                    file: self.file,
                    draft: self.draft,
                    is_reply: !quotes::is_forward(subject),
                };
                let heading = TextBlock::new(
                    Style::heading(1),
                    quotes::bare_subject(subject).trim().to_owned(),
                );
                return Ok([vec![heading], body.blocks(inner.root_part())].concat());
            }
            _ if subtype.contains("pkcs7-mime") || subtype == "pgp-encrypted" => {
                return Err(Error::input(
                    "an open message",
                    "one that is encrypted or sealed",
                ));
            }
            _ if subtype.ends_with("signature") => {}
            _ if !is_attached
                && matches!(&*kind, "text" | "multipart")
                && !matches!(&*subtype, "calendar" | "csv") =>
            {
                let text = self.characters(part)?;
                return Ok(if subtype == "html" {
                    quotes::mark_blocks(html::blocks_of(&text, self.is_reply), self.is_reply)
                } else {
                    quotes::paragraphs(&unwrapped(&text, part), self.is_reply)
                });
            }
            _ => self.attach(part, &subtype)?,
        }
        Ok(Vec::new())
    }

    fn attach(&mut self, part: &MessagePart, subtype: &str) -> Result<()> {
        let extension = match subtype {
            "rfc822" => "eml",
            "plain" => "txt",
            "calendar" => "ics",
            other => other,
        };
        let numbered = || {
            format!(
                "attachment-{}.{extension}",
                self.draft.attachments.len() + 1
            )
        };
        let name = part
            .attachment_name()
            .map_or_else(numbered, |name| name.replace(['/', '\\'], "_"));
        // Text that the message says the encoding of is saved with a mark, so that nothing is guessed.
        let has_charset = part
            .content_type()
            .is_some_and(|it| it.has_attribute("charset") && it.ctype() == "text");
        let bytes = if has_charset {
            format!("\u{feff}{}", self.characters(part)?).into_bytes()
        } else {
            self.bytes(part)?
        };
        self.draft.attachments.push((name, bytes));
        Ok(())
    }

    /// The content of `part`. The crate's own decoding would replace what it cannot read, in silence.
    fn bytes(&self, part: &MessagePart) -> Result<Vec<u8>> {
        let raw = self
            .mail
            .raw_message
            .get(part.offset_body as usize..part.offset_end as usize)
            .unwrap_or_default();
        let encoding = part
            .content_transfer_encoding()
            .unwrap_or_default()
            .to_lowercase();
        let decoded = match encoding.trim_matches([' ', ';', '"']) {
            "base64" => from_base64(raw),
            "quoted-printable" => quoted_printable_decode(raw).or_else(|| Some(raw.to_vec())),
            _ => Some(raw.to_vec()),
        };
        decoded.ok_or_else(|| Error::input("base64", "other characters"))
    }

    /// The text of `part`. Bytes that are sound UTF-8 are that, whatever they are said to be.
    fn characters(&self, part: &MessagePart) -> Result<String> {
        let bytes = self.bytes(part)?;
        let is_utf8 = !bytes.is_ascii() && str::from_utf8(&bytes).is_ok();
        let charset = part.content_type().and_then(|it| it.attribute("charset"));
        let declared = charset
            .filter(|name| !name.eq_ignore_ascii_case("us-ascii"))
            .and_then(|name| encoding_named(name).ok());
        let declared = declared.filter(|&encoding| encoding != encoding_rs::UTF_8);
        Ok(decode(
            &bytes,
            self.file
                .settings
                .encoding
                .or(declared)
                .filter(|_| !is_utf8),
        )?
        .replace("\r\n", "\n"))
    }
}

/// The two halves of a type such as `text/plain`, without whatever a careless program has put after them.
fn type_of(part: &MessagePart) -> (String, String) {
    let first_word = |text: &str| {
        text.split([' ', '(', ';'])
            .next()
            .unwrap_or("")
            .to_lowercase()
    };
    part.content_type()
        .map_or(("text".into(), "plain".into()), |it| {
            (
                first_word(it.ctype()),
                first_word(it.subtype().unwrap_or("plain")),
            )
        })
}

/// Decodes base64 that may lack its padding, or have a mailing list's footer after it.
fn from_base64(raw: &[u8]) -> Option<Vec<u8>> {
    let is_code = |line: &&[u8]| {
        line.trim_ascii()
            .iter()
            .all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(byte))
    };
    let lines = Vec::from_iter(raw.split(|&byte| byte == b'\n').take_while(is_code));
    let footer = &raw[raw.len().min(lines.iter().map(|line| line.len() + 1).sum())..];
    let mut code = lines.concat();
    code.retain(|byte| !byte.is_ascii_whitespace());
    code.resize(code.len().next_multiple_of(4), b'=');
    let mut bytes = base64_decode(&code)?;
    if !footer.is_empty() {
        let starts_footer = footer.starts_with(b"--")
            || footer.starts_with(b"__")
            || lines.last()?.trim_ascii().is_empty();
        bytes.extend(starts_footer.then(|| [b"\n\n", footer].concat())?);
    }
    Some(bytes)
}

/// `text` with the lines joined that a program has broken, if its `part` says so (RFC 3676).
fn unwrapped(text: &str, part: &MessagePart) -> String {
    let says = |name: &str, value: &str| {
        part.content_type()
            .and_then(|it| it.attribute(name))
            .is_some_and(|own| own.eq_ignore_ascii_case(value))
    };
    if !says("format", "flowed") {
        return text.to_owned();
    }
    let mut joined = String::new();
    for line in text.lines() {
        let line = line
            .strip_prefix(' ')
            .filter(|rest| !rest.starts_with('>'))
            .unwrap_or(line);
        match line
            .strip_suffix(' ')
            .filter(|_| line != "-- " && !line.starts_with('>'))
        {
            Some(start) => joined.push_str(if says("delsp", "yes") { start } else { line }),
            None => joined.extend([line, "\n"]),
        }
    }
    joined
}
