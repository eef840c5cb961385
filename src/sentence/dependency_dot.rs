//! Drawing a sentence's dependencies.

use super::Sentence;
use super::tree_dot::escaped;

impl Sentence {
    /// DOT text of the tree that a decoder was [asked](crate::Decoder::parse) for, with an arrow from each head.
    pub fn dependency_dot(&self) -> String {
        let mut dot =
            "digraph dependencies {\n  ordering=out; nodesep=0.3; ranksep=0.3\n".to_owned();
        dot += "  node [shape=plaintext, fontname=Helvetica, width=0, height=0]\n";
        dot += "  edge [color=gray50, fontcolor=royalblue4, fontname=Helvetica, fontsize=10, arrowsize=0.6]\n";
        for (index, token) in self.tokens().enumerate() {
            let tag = escaped(token.universal_tag().unwrap_or(""));
            dot += &format!("  w{index} [label=\"{}\\n{tag}\"]\n", escaped(token.text()));
            if let Some((head, relation)) = token.head().zip(token.relation()) {
                dot += &format!("  w{head} -> w{index} [label=\" {}\"]\n", escaped(relation));
            }
        }
        dot + "}\n"
    }
}
