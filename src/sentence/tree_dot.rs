//! Drawing a sentence's constituents.

use super::Sentence;

pub(super) fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}

impl Sentence {
    /// DOT text of the [constituents](Sentence::constituents), as a tree over the words.
    pub fn tree_dot(&self) -> String {
        let mut dot = "digraph tree {\n  ordering=out; nodesep=0.12; ranksep=0.25\n".to_owned();
        dot += "  node [shape=plaintext, fontname=Helvetica, width=0, height=0]; edge [dir=none, color=gray50]\n";
        let mut phrases = self.constituents().enumerate().peekable();
        // The number and the end of each constituent that holds the token.
        let mut open: Vec<(usize, usize)> = Vec::new();
        for index in 0..self.len() {
            open.retain(|&(_, end)| end > index);
            while let Some((number, phrase)) =
                phrases.next_if(|(_, phrase)| phrase.tokens().start == index)
            {
                dot += &format!(
                    "  p{number} [label=\"{}\", fontcolor=royalblue4]\n",
                    escaped(phrase.label())
                );
                dot.extend(
                    open.last()
                        .map(|(parent, _)| format!("  p{parent} -> p{number}\n")),
                );
                open.push((number, phrase.tokens().end));
            }
            dot += &format!(
                "  w{index} [label=\"{}\\n{}\"]\n",
                escaped(self.tag(index)),
                escaped(self.word(index))
            );
            dot.extend(
                open.last()
                    .map(|(parent, _)| format!("  p{parent} -> w{index}\n")),
            );
        }
        dot + "}\n"
    }
}
