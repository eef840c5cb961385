//! Writing one self-contained web page. It has no script, so its switches are plain check boxes and CSS.

use crate::layers::Layer;
use std::io::Write;

pub(crate) use super::html_text::escape;
#[cfg(feature = "cli")]
pub(crate) use super::html_text::turns_text_round;
use crate::sentence::Sentence;

/// The stylesheet of every page.
pub(crate) const STYLE: &str = include_str!("page.css");

pub(crate) fn start(title: &str, out: &mut Vec<u8>) {
    let _ = write!(
        out,
        "<!DOCTYPE html>\n<html>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n<body>\n"
    );
}

pub(crate) const END: &[u8] = b"</body>\n</html>\n";

/// The class of a label's elements. Hexadecimal digits are safe in CSS whatever the label holds.
fn class(label: &str) -> String {
    label
        .bytes()
        .fold("c".to_owned(), |class, byte| format!("{class}{byte:02x}"))
}

/// A label's colour, always the same.
fn hue(label: &str) -> usize {
    label
        .bytes()
        .fold(0, |sum, byte| (sum * 31 + usize::from(byte) * 47) % 360)
}

/// The start of a page of chunks, with a switch for each of `labels`.
pub(super) fn start_chunks(labels: &[&str], out: &mut Vec<u8>) {
    start("Chunks", out);
    out.extend_from_slice(b"<style>\n");
    for label in labels {
        let class = class(label);
        let off = format!("body:has(#{class}:not(:checked)) mark.{class}");
        let _ = writeln!(out, ".{class} {{ --hue: {} }}", hue(label));
        let _ = writeln!(
            out,
            "{off} {{ background: none; padding: 0 }} {off}::after {{ display: none }}"
        );
    }
    out.extend_from_slice(b"</style>\n<nav>");
    for label in labels {
        let _ = write!(
            out,
            "<label class=\"{0}\"><input type=\"checkbox\" id=\"{0}\" checked> ",
            class(label)
        );
        escape(label, out);
        out.extend_from_slice(b"</label>");
    }
    out.extend_from_slice(b"</nav>\n");
}

pub(super) fn write(sentence: &Sentence, out: &mut Vec<u8>) {
    if let Some(name) = sentence
        .document()
        .filter(|&name| sentence.index() == Some(0) && !sentence.is_empty() && name != "-")
    {
        out.extend_from_slice(b"<h2>");
        escape(name, out);
        out.extend_from_slice(b"</h2>\n");
    }
    if sentence.is_empty() {
        return;
    }
    out.extend_from_slice(b"<p class=\"sentence\">");
    for (tokens, label) in sentence.segments() {
        if let Some(label) = label {
            let _ = write!(out, "<mark class=\"{}\" data-label=\"", class(label));
            escape(label, out);
            out.extend_from_slice(b"\">");
        }
        for index in tokens.clone() {
            out.extend_from_slice(b"<span data-tag=\"");
            escape(sentence.tag(index), out);
            out.extend_from_slice(b"\">");
            escape(sentence.word(index), out);
            out.extend_from_slice(b"</span>");
            if label.is_some() && index + 1 == tokens.end {
                out.extend_from_slice(b"</mark>");
            }
            out.extend((!sentence.touches_next(index)).then_some(b' '));
        }
    }
    out.extend_from_slice(b"</p>\n");
    if sentence.layers.shown().has(Layer::Heads) {
        super::arcs::write(sentence, out);
    }
}
