//! What the text's readers ask of every character, remembered.
//!
//! Unicode's own tables are searched, which costs a Greek or Cyrillic letter many times what an ASCII one takes.

use std::sync::OnceLock;

/// So many characters are worked out together. A script has few such pages.
const PAGE: usize = 128;
/// The pages of the Basic Multilingual Plane. Other characters are rare, and are worked out each time.
const PAGES: usize = 0x1_0000 / PAGE;

/// A test of characters, which is run once for each.
pub(super) struct Trait {
    test: fn(char) -> bool,
    /// A bit for each character.
    pages: [OnceLock<u128>; PAGES],
}

impl Trait {
    pub const fn new(test: fn(char) -> bool) -> Trait {
        Trait {
            test,
            pages: [const { OnceLock::new() }; PAGES],
        }
    }

    #[inline]
    pub fn holds(&self, c: char) -> bool {
        let (page, place) = (c as usize / PAGE, c as usize % PAGE);
        match self.pages.get(page) {
            Some(bits) => bits.get_or_init(|| self.work_out(page)) >> place & 1 == 1,
            None => (self.test)(c),
        }
    }

    #[cold]
    fn work_out(&self, page: usize) -> u128 {
        let passes =
            |place: &usize| char::from_u32((page * PAGE + place) as u32).is_some_and(self.test);
        (0..PAGE).filter(passes).map(|place| 1 << place).sum()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_trait_agrees_with_its_test_on_every_character() {
        static LETTER: super::Trait = super::Trait::new(char::is_alphabetic);
        for c in char::MIN..=char::MAX {
            assert_eq!(LETTER.holds(c), c.is_alphabetic(), "{c:?}");
        }
    }
}
