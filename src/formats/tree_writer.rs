//! Writing a sentence as a Penn Treebank tree on one line.

use crate::layers::Layer;

use crate::sentence::Sentence;

/// Writes the constituents, or else the tree that was read, or else the chunks. Those of a chunker stand
/// under an `S`, as in NLTK, and a full parse under a `ROOT`.
pub(super) fn write(sentence: &Sentence, out: &mut Vec<u8>) {
    if sentence.is_empty() {
        return;
    }
    let spans = |layer| {
        Vec::from_iter(
            sentence
                .spans(layer)
                .map(|span| (span.tokens(), span.label())),
        )
    };
    let (root, nodes) = match &sentence.tree {
        _ if sentence.layers.has(Layer::Constituents) => (
            if sentence.is_parse { "ROOT" } else { "S" },
            spans(Layer::Constituents),
        ),
        Some(tree) if sentence.cost().is_none() => ("ROOT", tree.constituents()),
        _ => ("S", spans(Layer::Chunks)),
    };
    let mut nodes = nodes.into_iter().peekable();
    let mut ends = Vec::new();
    open(root, out);
    for index in 0..sentence.len() {
        while let Some((tokens, label)) = nodes.next_if(|node| node.0.start == index) {
            out.push(b' ');
            open(label, out);
            ends.push(tokens.end);
        }
        out.push(b' ');
        open(sentence.tag(index), out);
        out.push(b' ');
        spell(sentence.word(index), out);
        out.push(b')');
        while ends.pop_if(|end| *end == index + 1).is_some() {
            out.push(b')');
        }
    }
    out.extend_from_slice(b")\n");
}

fn open(label: &str, out: &mut Vec<u8>) {
    out.push(b'(');
    spell(if label.is_empty() { "_" } else { label }, out);
}

fn spell(text: &str, out: &mut Vec<u8>) {
    for c in text.chars() {
        match c {
            '(' => out.extend_from_slice(b"-LRB-"),
            ')' => out.extend_from_slice(b"-RRB-"),
            _ if c.is_whitespace() => out.extend_from_slice("␣".as_bytes()),
            _ => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
}
