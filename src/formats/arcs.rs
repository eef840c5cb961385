//! Drawing a sentence's dependencies in a web page, as arcs over its words.

use std::io::Write;

use super::html_text::escape;
use crate::sentence::Sentence;

// In pixels: a letter's width, the least for a word, and the rise from one arc to the next above it.
const LETTER: usize = 9;
const NARROWEST: usize = 58;
const RISE: usize = 20;
/// An arc over more words is not fitted above the others, which keeps the time linear.
const LONGEST_FITTED: usize = 100;

impl Sentence {
    /// The drawing of its dependencies that `--to html` has, if it has any.
    pub fn tree_html(&self) -> Option<String> {
        let mut html = Vec::new();
        self.layers
            .has(crate::layers::Layer::Heads)
            .then(|| write(self, &mut html))?;
        String::from_utf8(html).ok()
    }
}

pub(super) fn write(sentence: &Sentence, out: &mut Vec<u8>) {
    let mut width = 0;
    let middle = |index: usize| {
        let own = (LETTER * (sentence.word(index).chars().count() + 2)).max(NARROWEST);
        width += own;
        width - own / 2
    };
    let middles = Vec::from_iter((0..sentence.len()).map(middle));
    let arcs = with_levels(sentence);
    let floor = RISE * arcs.iter().map(|arc| arc.2).max().unwrap_or(0) + 14;
    let _ = write!(
        out,
        "<div class=\"tree\"><svg width=\"{width}\" height=\"{0}\" viewBox=\"0 0 {width} {0}\">",
        floor + 40
    );
    let mut relations = Vec::new();
    out.extend_from_slice(b"<path d=\"");
    for (word, head, level) in arcs {
        let (to, top) = (middles[word], floor - RISE * level);
        let from = if head < word {
            middles[head] + 7
        } else {
            middles[head] - 7
        };
        let _ = write!(out, "M{from} {floor}V{top}H{to}V{floor}m-3-6 3 6 3-6");
        relations.push((
            (from + to) / 2,
            top - 4,
            sentence.token(word).and_then(|token| token.relation()),
        ));
    }
    out.extend_from_slice(b"\"/>");
    let tokens = || sentence.tokens().zip(middles.iter().copied());
    write_texts("relation", relations.into_iter(), out);
    write_texts(
        "word",
        tokens().map(|(token, x)| (x, floor + 17, Some(token.text()))),
        out,
    );
    write_texts(
        "tag",
        tokens().map(|(token, x)| (x, floor + 33, token.universal_tag())),
        out,
    );
    out.extend_from_slice(b"</svg></div>\n");
}

/// Writes each text at its place. A long page has millions, so their markup is short.
fn write_texts<'t>(
    class: &str,
    texts: impl Iterator<Item = (usize, usize, Option<&'t str>)>,
    out: &mut Vec<u8>,
) {
    let _ = write!(out, "<g class=\"{class}\">");
    for (x, y, text) in texts {
        let _ = write!(out, "<text x={x} y={y}>");
        escape(text.unwrap_or(""), out);
        out.extend_from_slice(b"</text>");
    }
    out.extend_from_slice(b"</g>");
}

/// Each word with its head, and a level for their arc that is above those of the arcs under it.
fn with_levels(sentence: &Sentence) -> Vec<(usize, usize, usize)> {
    let arcs = sentence
        .tokens()
        .enumerate()
        .filter_map(|(word, token)| Some((word, token.head()?, 0)));
    let mut arcs = Vec::from_iter(arcs);
    arcs.sort_by_key(|&(word, head, _)| word.abs_diff(head));
    // For the gap after each word, the highest level so far.
    let mut levels = vec![0; sentence.len()];
    let mut highest = 0;
    for (word, head, level) in &mut arcs {
        let gaps = &mut levels[(*word).min(*head)..(*word).max(*head)];
        *level = highest + 1;
        if gaps.len() <= LONGEST_FITTED {
            *level = gaps.iter().max().map_or(1, |under| under + 1);
            gaps.fill(*level);
            highest = highest.max(*level);
        }
    }
    arcs
}
