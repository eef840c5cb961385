//! A treebank's sentence as it was written: its raw text, and the tokens and words that it was cut into.

use std::ops::Range;

use crate::sentence::Sentence;

pub(super) struct Surface {
    pub text: String,
    pub tokens: Vec<Token>,
}

pub(super) struct Token {
    pub bytes: Range<usize>,
    pub words: Vec<String>,
}

impl Surface {
    pub fn of(sentence: &Sentence) -> Surface {
        let mut surface = Surface {
            text: String::new(),
            tokens: Vec::new(),
        };
        let mut index = 0;
        while index < sentence.len() {
            let extras = sentence
                .echo
                .extras
                .iter()
                .filter(|extra| extra.0 == index)
                .map(|extra| sentence.str(extra.1));
            let last_word = |line: &str| {
                line.split('\t')
                    .next()?
                    .split_once('-')?
                    .1
                    .parse::<usize>()
                    .ok()
            };
            let contraction = extras
                .filter(|line| !line.starts_with('#'))
                .find_map(|line| Some((line, last_word(line)?)));
            let (line, end) =
                contraction.unwrap_or((sentence.str(sentence.echo.rows[index].line), index + 1));
            let end = end.clamp(index + 1, sentence.len());
            let start = surface.text.len();
            surface.text += line.split('\t').nth(1).unwrap_or("");
            let words = (index..end)
                .map(|index| sentence.word(index).to_owned())
                .collect();
            surface.tokens.push(Token {
                bytes: start..surface.text.len(),
                words,
            });
            surface
                .text
                .extend((!line.contains("SpaceAfter=No") && end < sentence.len()).then_some(' '));
            index = end;
        }
        surface
    }

    pub fn token(&self, index: usize) -> &str {
        self.tokens
            .get(index)
            .map_or("", |token| &self.text[token.bytes.clone()])
    }

    /// Whether no space follows the token at `index`, though another token does.
    pub fn touches_next(&self, index: usize) -> bool {
        self.tokens
            .get(index + 1)
            .is_some_and(|next| next.bytes.start == self.tokens[index].bytes.end)
    }
}

/// Whether most words have no space between them.
pub(super) fn lack_spaces(surfaces: &[Surface]) -> bool {
    let mut touching = super::Votes::default();
    for surface in surfaces {
        for index in 1..surface.tokens.len() {
            if surface.token(index - 1).ends_with(char::is_alphabetic)
                && surface.token(index).starts_with(char::is_alphabetic)
            {
                touching.add(surface.touches_next(index - 1));
            }
        }
    }
    touching.yes > touching.no
}
