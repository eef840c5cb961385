//! The names in a sentence.

use super::{Alternative, Chunk, Sentence};

impl Sentence {
    /// The names, dates and amounts, in order, if the decoder was [asked](crate::Decoder::entities) for them.
    ///
    /// ```
    /// # #[cfg(feature = "english")] {
    /// let sentences = chunkfst::Model::english().decoder().entities(true).text("She left Bank of America.")?;
    /// let name = sentences[0].entities().next().unwrap();
    /// assert_eq!((&*name.text(), name.label()), ("Bank of America", "ORG"));
    /// # }
    /// # Ok::<(), chunkfst::Error>(())
    /// ```
    pub fn entities(&self) -> impl ExactSizeIterator<Item = Chunk<'_>> + DoubleEndedIterator {
        self.layers.entities.iter().map(|&data| Chunk {
            sentence: self,
            data,
        })
    }

    /// The same as [`alternatives`](Sentence::alternatives), whose chunks are entities.
    pub fn entity_alternatives(&self) -> impl ExactSizeIterator<Item = Alternative<'_>> {
        self.layers.entity_choices.iter().map(|choice| Alternative {
            sentence: self,
            choice,
        })
    }

    /// Keeps only the entities whose label passes `keep`, in the alternatives too.
    pub(crate) fn retain_entities(&mut self, keep: impl Fn(&str) -> bool) {
        let lists = self
            .layers
            .entity_choices
            .iter_mut()
            .map(|choice| &mut choice.chunks);
        for entities in lists.chain([&mut self.layers.entities]) {
            entities.retain(|entity| keep(&self.text[entity.label.range()]));
        }
    }

    /// A copy whose chunks are its entities, for whatever shows one layer of spans.
    pub(crate) fn with_entities_as_chunks(&self) -> Sentence {
        let mut copy = self.clone();
        copy.layers.chunks = std::mem::take(&mut copy.layers.entities);
        (copy.layers.has_entities, copy.layers.constituents) = (false, None);
        copy
    }
}
