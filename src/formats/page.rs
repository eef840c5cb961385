//! Writing one self-contained web page. It has no script, so its switches are plain check boxes and CSS.

use super::Input;
use crate::layers::Layer;
use std::cmp::Ordering;
use std::io::Write;
use std::path::Path;

pub(crate) use super::html_text::escape;
#[cfg(feature = "cli")]
pub(crate) use super::html_text::turns_text_round;
use crate::sentence::Sentence;

/// How many inputs a page names.
const NAMED_INPUTS: usize = 5;
/// A browser takes seconds over the drawings of more sentences than this.
const DRAWN_TREES: usize = 1000;
/// The usual labels, in the order in which they take their places round the circle of colours. The playground has them too.
const COLOURED: &str = "NP VP PP ADJP ADVP SBAR PRT INTJ CONJP LST PERSON ORG GPE DATE MONEY LOC NORP CARDINAL \
    TIME PERCENT PRODUCT EVENT FAC WORK_OF_ART LAW LANGUAGE QUANTITY ORDINAL";

/// The stylesheet of every page.
pub(crate) const STYLE: &str = include_str!("page.css");

/// What a page says of how it was made.
#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    /// The folders above all the inputs, which are the sender's own business.
    folder: String,
    inputs: String,
    options: String,
}

impl Provenance {
    /// That of a run on `inputs`, with `options` as a user would write them.
    pub fn new(inputs: &[Input], options: &str) -> Provenance {
        let paths = Vec::from_iter(inputs.iter().filter_map(Input::path));
        let mut folders = paths
            .first()
            .into_iter()
            .flat_map(|path| path.ancestors().skip(1));
        let shared = folders.find(|folder| paths.iter().all(|path| path.starts_with(folder)));
        let folder = shared.map_or_else(String::new, |folder| {
            folder.join("").to_string_lossy().into_owned()
        });
        let name = |path: &&Path| {
            path.strip_prefix(&folder)
                .unwrap_or(path)
                .to_string_lossy()
                .into_owned()
        };
        let mut names = Vec::from_iter(paths.iter().take(NAMED_INPUTS).map(name)).join(", ");
        if paths.len() > NAMED_INPUTS {
            names += &format!(" and {} more files", paths.len() - NAMED_INPUTS);
        } else if paths.is_empty() {
            names += "text that is in no file";
        }
        Provenance {
            folder,
            inputs: names,
            options: options.to_owned(),
        }
    }

    /// The name of a document as a page shows it.
    pub fn short<'d>(&self, document: &'d str) -> &'d str {
        document.strip_prefix(&self.folder).unwrap_or(document)
    }
}

/// Writes all that comes before the results.
pub(crate) fn start(title: &str, provenance: &Provenance, out: &mut Vec<u8>) {
    let _ = write!(
        out,
        "<!DOCTYPE html>\n<html>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>"
    );
    let Provenance {
        inputs, options, ..
    } = provenance;
    let heading = if inputs.is_empty() {
        title.to_owned()
    } else {
        format!("{title} of {inputs}")
    };
    escape(&heading, out);
    let _ = write!(
        out,
        "</title>\n<style>\n{STYLE}</style>\n<body>\n<h1>{title}</h1>\n<p class=\"about\">"
    );
    let mut about = format!("Found by chunkfst {}", env!("CARGO_PKG_VERSION"));
    for (lead, words) in [(" in ", inputs), (", with the options ", options)] {
        if !words.is_empty() {
            about.extend([lead, words]);
        }
    }
    escape(&about, out);
    out.extend_from_slice(b".</p>\n");
}

pub(crate) const END: &[u8] = b"</body>\n</html>\n";

/// The class of a label's elements. Hexadecimal digits are safe in CSS whatever the label holds.
fn class(label: &str) -> String {
    label
        .bytes()
        .fold("c".to_owned(), |class, byte| format!("{class}{byte:02x}"))
}

/// A label's colour, always the same. Steps of the golden angle keep the commonest labels furthest apart.
fn hue(label: &str) -> usize {
    match COLOURED.split(' ').position(|usual| usual == label) {
        Some(place) => (210 + 137 * place) % 360,
        None => label
            .bytes()
            .fold(0, |sum, byte| (sum * 31 + usize::from(byte) * 47) % 360),
    }
}

/// The start of a page of chunks, with a switch for each of `labels` that it comes to have.
pub(super) fn start_chunks(labels: &[&str], provenance: &Provenance, out: &mut Vec<u8>) {
    start(
        if labels.contains(&"PERSON") {
            "Names"
        } else {
            "Chunks"
        },
        provenance,
        out,
    );
    out.extend_from_slice(b"<style>\n");
    for label in labels {
        let class = class(label);
        let off = format!("body:has(#{class}:not(:checked)) mark.{class}");
        let _ = writeln!(
            out,
            "body:not(:has(mark.{class})) label.{class} {{ display: none }}"
        );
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

pub(super) fn write(sentence: &Sentence, provenance: &Provenance, out: &mut Vec<u8>) {
    if let Some(name) = sentence
        .document()
        .filter(|&name| sentence.index() == Some(0) && !sentence.is_empty() && name != "-")
    {
        out.extend_from_slice(b"<h2>");
        escape(provenance.short(name), out);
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
    match sentence.index().unwrap_or(0).cmp(&DRAWN_TREES) {
        _ if !sentence.layers.shown().has(Layer::Heads) => {}
        Ordering::Less => super::arcs::write(sentence, out),
        Ordering::Equal => {
            let _ = writeln!(
                out,
                "<p class=\"about\">Only the first {DRAWN_TREES} trees of a document are drawn. The format conllu has them all.</p>"
            );
        }
        Ordering::Greater => {}
    }
}
