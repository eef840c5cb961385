//! Keeping a hyphenated word whole: all in one chunk, or all outside.

use std::ops::Range;

use crate::decode::{Lattice, Mark, Path, Search};
use crate::lexicon::TagId;
use crate::span::Span;
use crate::wfst::Label;

/// The most words that are mended by searching again. The trellis can mend any number, but is far slower.
const MOST_CUTS: usize = 4;

pub(super) struct Joints<'a> {
    /// The tokens that go on with a word, in order.
    pub tokens: &'a [u32],
    pub outputs: &'a [(TagId, Span)],
}

impl Joints<'_> {
    fn opens(&self, mark: &Mark) -> bool {
        !self.outputs[mark.bracket.0 as usize].1.is_empty()
    }

    /// The joints of the first word in which a chunk of `path` starts or ends.
    pub fn first_cut(&self, path: &Path) -> Option<Range<usize>> {
        let is_cut = |&joint: &u32| {
            let brackets = path.marks[..=joint as usize]
                .iter()
                .rev()
                .filter(|mark| mark.bracket != Label::EPSILON);
            path.marks[joint as usize].bracket != Label::EPSILON
                && brackets.take(2).any(|mark| self.opens(mark))
        };
        let word = self
            .tokens
            .chunk_by(|a, b| a + 1 == *b)
            .find(|word| word.iter().any(is_cut))?;
        Some(word[0] as usize..word[0] as usize + word.len())
    }

    /// The cheapest path that cuts no word, if a few more searches can find it.
    pub fn best_whole(&self, search: &mut Search, lattice: &Lattice) -> Option<Path> {
        let marks = search.label_marks(lattice)?.to_vec();
        self.mend(search, lattice, &marks, MOST_CUTS)
    }

    /// Searches with the first word that is cut inside a chunk, and again with it outside.
    fn mend(
        &self,
        search: &mut Search,
        lattice: &Lattice,
        marks: &[Mark],
        cuts_left: usize,
    ) -> Option<Path> {
        let path = search.best(lattice).ok()?;
        let Some(joints) = self.first_cut(path) else {
            return Some(path.clone());
        };
        let cuts_left = cuts_left.checked_sub(1)?;
        let continues = |label: usize| marks[label].bracket == Label::EPSILON;
        let mut inside = lattice.clone();
        inside.shun(joints.clone(), |label| !continues(label));
        let mut outside = lattice.clone();
        outside.shun(joints.start - 1..joints.end, |label| {
            continues(label) || self.opens(&marks[label])
        });
        let inside = self.mend(search, &inside, marks, cuts_left)?;
        // Mending more words could only make the other path dearer still.
        if search.best(&outside).ok()?.cost >= inside.cost {
            return Some(inside);
        }
        let outside = self.mend(search, &outside, marks, cuts_left)?;
        Some(if outside.cost < inside.cost {
            outside
        } else {
            inside
        })
    }
}
