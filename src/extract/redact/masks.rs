//! The masks of one run. One person or value has one number all through it.

use hashbrown::HashMap;

use super::piece::{Piece, Span};

#[derive(Default)]
pub(super) struct Masks {
    /// By label, the number of each identity.
    numbers: HashMap<String, HashMap<String, usize>>,
}

impl Masks {
    /// The text of `pieces` with a mask for each of their spans. `note` hears of each mask, and of what it stands for.
    pub fn apply(&mut self, pieces: &[Piece], mut note: impl FnMut(&str, (&Span, &str))) -> String {
        let mut text = String::new();
        for piece in pieces {
            let mut done = 0;
            for span in &piece.spans {
                let numbers = self.numbers.entry_ref(&span.label).or_default();
                let next = numbers.len() + 1;
                let mask = format!(
                    "[{} {}]",
                    span.label,
                    numbers.entry_ref(&span.identity).or_insert(next)
                );
                text.extend([&piece.text[done..span.bytes.start], &mask]);
                note(&mask, (span, &piece.text[span.bytes.clone()]));
                done = span.bytes.end;
            }
            text.push_str(&piece.text[done..]);
        }
        text
    }
}
