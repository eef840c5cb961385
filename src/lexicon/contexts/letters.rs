//! The value of each [`Field`] for one word.

use super::Field;
use crate::span::Span;

/// The most runs of one class in a shape.
const SHAPE: usize = 6;

/// A word that has been read once, so that each of its fields is a few copies.
#[derive(Default)]
pub(super) struct Letters {
    /// The word, its lower case, its shape, and room for a wide copy to read past them.
    text: Vec<u8>,
    word: Span,
    lower: Span,
    shape: Span,
    /// The lower case of each character.
    letters: Vec<Span>,
}

fn class_of(c: char) -> u8 {
    match c {
        _ if c.is_lowercase() => b'x',
        _ if c.is_uppercase() => b'X',
        _ if c.is_numeric() => b'0',
        _ if c.is_alphabetic() => b'a',
        _ if c.is_ascii() => c as u8,
        _ => b'*',
    }
}

impl Letters {
    pub fn set(&mut self, word: &str) {
        let text = &mut self.text;
        text.clear();
        text.reserve(2 * word.len() + SHAPE + 16);
        text.extend_from_slice(word.as_bytes());
        self.word = Span::new(0, word.len());
        self.letters.clear();
        self.letters.reserve(word.len());
        let mut shape = [0; SHAPE];
        let mut runs = 0;
        for c in word.chars() {
            let start = text.len();
            let class = class_of(c);
            match c {
                _ if c.is_ascii() => text.push(c.to_ascii_lowercase() as u8),
                '’' => text.push(b'\''),
                _ if class == b'x' => text.extend(c.encode_utf8(&mut [0; 4]).bytes()),
                _ => text.extend(c.to_lowercase().to_string().bytes()),
            }
            self.letters.push(Span::new(start, text.len()));
            if runs < SHAPE && shape[..runs].last() != Some(&class) {
                shape[runs] = class;
                runs += 1;
            }
        }
        self.lower = Span::new(word.len(), text.len());
        self.shape = Span::new(text.len(), text.len() + runs);
        text.extend_from_slice(&shape);
        text.extend_from_slice(&[0; 16]);
    }

    /// Appends the value of `field` to `out`. Affixes count characters and ignore case, and suffixes run backwards.
    #[inline]
    pub fn write(&self, field: Field, out: &mut Vec<u8>) {
        let mut copy = |span: &Span| span.copy::<16>(&self.text, out);
        match field {
            Field::Tag | Field::Column(_) => {}
            Field::Word => copy(&self.word),
            Field::Lower => copy(&self.lower),
            Field::Shape => copy(&self.shape),
            Field::Prefix(length) => {
                let next = self.letters.get(usize::from(length));
                let end = next.map_or(self.lower.end, |next| next.start);
                copy(&Span { end, ..self.lower });
            }
            Field::Suffix(length) => {
                for letter in self.letters.iter().rev().take(length.into()) {
                    copy(letter);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(word: &str, field: Field) -> String {
        let mut letters = Letters::default();
        letters.set(word);
        let mut out = Vec::new();
        letters.write(field, &mut out);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn fields_count_characters_and_ignore_case() {
        assert_eq!(value("L’ÉTÉ", Field::Word), "L’ÉTÉ");
        assert_eq!(value("L’ÉTÉ", Field::Lower), "l'été");
        assert_eq!(value("İzmir", Field::Prefix(2)), "i\u{307}z");
        assert_eq!(value("ação", Field::Suffix(3)), "oãç");
        assert_eq!(value("Ab", Field::Prefix(3)), "ab");
        assert_eq!(value("Ab-12 中x.", Field::Shape), "Xx-0 a");
        assert_eq!(value("", Field::Suffix(2)), "");
    }

    #[test]
    fn a_lower_case_letter_is_its_own_lower_case() {
        for c in (char::MIN..=char::MAX).filter(|c| c.is_lowercase()) {
            assert!(c.to_lowercase().eq([c]) && !c.is_uppercase(), "{c}");
        }
    }
}
