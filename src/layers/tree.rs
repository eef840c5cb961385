//! A dependency tree as a label on each word (Amini, Liu and Cotterell, "Hexatagging: Projective Dependency Parsing as
//! Tagging").
//!
//! The tree is made binary: a head takes its left dependents, nearest first, and then its right ones. Read in order,
//! words and inner nodes alternate. So a word's label says whether it is a left or a right child, `l` or `r`. It goes on
//! with the same for the node in the gap after it, `L` or `R`, and the side that this node's head is on, `<` or `>`. The last
//! word has `.` for its gap. `The cat sat` is `lL>`, `rL>`, `r.`.

use super::{Declaration, Shape};

/// The layer has the name that released model files give it.
pub(super) const DECLARATION: Declaration = Declaration::new(
    "governors",
    Shape::Heads(|labels, heads| read(labels, heads)),
)
.field("head");

pub(crate) const HEXATAGS: [&str; 10] = [
    "lL<", "lL>", "lR<", "lR>", "rL<", "rL>", "rR<", "rR>", "l.", "r.",
];

/// An inner node whose left child is whole, and whose right child is still to come.
struct Open {
    /// The head word of its left child.
    left: u32,
    head_is_left: bool,
    is_right_child: bool,
}

/// Sets `heads` to the tree that `labels` spell. Labels that spell none give several roots, and never a cycle.
pub(crate) fn read<'l>(labels: impl Iterator<Item = &'l str>, heads: &mut Vec<Option<u32>>) {
    heads.clear();
    let mut open: Vec<Open> = Vec::with_capacity(32);
    for (label, word) in labels.zip(0..) {
        heads.push(None);
        // The head word of the largest subtree that ends here.
        let mut head = word;
        let mut is_right_child = label.starts_with('r');
        while is_right_child && let Some(node) = open.pop() {
            let dependent;
            (head, dependent) = if node.head_is_left {
                (node.left, head)
            } else {
                (head, node.left)
            };
            heads[dependent as usize] = Some(head);
            is_right_child = node.is_right_child;
        }
        if let [_, gap, side] = *label.as_bytes() {
            open.push(Open {
                left: head,
                head_is_left: side == b'<',
                is_right_child: gap == b'R',
            });
        }
    }
}
