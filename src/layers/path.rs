//! A stage's best path, with all that it takes to read a layer from it.

use crate::decode::Path;
use crate::lexicon::TagId;
use crate::sentence::Sentence;
use crate::span::Span;
use crate::wfst::Label;

/// Writes the layer with this number into a sentence.
pub(crate) type ReadBack = fn(&mut Decoded, layer: usize, &mut Sentence);

/// What one output label of a graph writes.
#[derive(Clone, Copy)]
pub(crate) struct Output {
    pub tag: TagId,
    /// The tag's name or else the label of the span that it opens, among the model's names.
    pub name: Span,
}

pub(crate) struct Decoded<'d> {
    pub path: &'d Path,
    /// By output label.
    pub outputs: &'d [Output],
    /// Where the model's names start in the sentence's text.
    pub names: u32,
    /// The number of each token's tag.
    pub tags: &'d mut [TagId],
    /// Scratch space.
    pub brackets: &'d mut Vec<(u32, Label)>,
}

impl Decoded<'_> {
    /// The label of the span that each token opens.
    pub fn labels(&self) -> impl Iterator<Item = Span> {
        self.path.marks.iter().map(|mark| self.name(mark.bracket))
    }

    /// What `output` is called, as a span of the sentence's text. It is empty for one that opens and tags nothing.
    #[inline]
    pub fn name(&self, output: Label) -> Span {
        self.outputs[output.0 as usize].name.shifted(self.names)
    }
}
