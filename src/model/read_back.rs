//! Reading a layer back from a stage's best path. How depends only on the layer's shape.

use crate::decode::{Meaning, Path};
use crate::layers::{Layer, Shape};
use crate::lexicon::{NO_TAG, TagId};
use crate::sentence::{ChunkData, Sentence};
use crate::span::Span;
use crate::wfst::{Graph, Label};

/// What one output label of a graph writes.
#[derive(Clone, Copy)]
pub(super) struct Output {
    pub tag: TagId,
    /// The tag's name, or else the label that it opens, among the model's names.
    pub name: Span,
}

/// A path, with what its labels stand for.
pub(super) struct Decoded<'d> {
    pub path: &'d Path,
    pub graph: &'d Graph,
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
    /// What `output` is called, as a span of the sentence's text. It is empty for one that opens and tags nothing.
    #[inline]
    pub fn name(&self, output: Label) -> Span {
        self.outputs[output.0 as usize].name.shifted(self.names)
    }

    pub fn write(&mut self, layer: Layer, sentence: &mut Sentence) {
        let brackets = self.path.marks.iter().map(|mark| mark.bracket);
        match layer.declaration().shape {
            _ if layer == Layer::Tags => self.write_tags(sentence),
            Shape::Labels => {
                let names =
                    brackets.map(|bracket| Meaning::of(self.graph, bracket).opens().unwrap_or(""));
                let labels = names.map(|name| Span::append(&mut sentence.text, name));
                sentence.layers.labels_mut(layer).extend(labels);
            }
            Shape::Heads(read) => {
                let mut labels = brackets.map(|bracket| &sentence.text[self.name(bracket).range()]);
                read(&mut labels, sentence.layers.heads_mut(layer));
            }
            Shape::Spans => {
                let spans = sentence.layers.spans_mut(layer);
                spans.cost = Some(self.path.cost.nats());
                self.fill_spans(&mut spans.best);
            }
        }
    }

    /// Tags the tokens that came with no tag.
    fn write_tags(&mut self, sentence: &mut Sentence) {
        for (index, mark) in self.path.marks.iter().enumerate() {
            if self.tags[index] == NO_TAG {
                self.tags[index] = self.outputs[mark.tag.0 as usize].tag;
                sentence.tokens[index].tag = self.name(mark.tag);
            }
        }
    }

    /// Every run between two brackets is written and then kept or not, since branches on brackets mispredict.
    fn fill_spans(&mut self, spans: &mut Vec<ChunkData>) {
        let runs = self.path.spans(self.brackets);
        spans.clear();
        spans.resize(runs.len(), ChunkData::new(0..0, Span::default()));
        let mut count = 0;
        for (tokens, bracket) in runs {
            let label = self.outputs[bracket.0 as usize].name.shifted(self.names);
            spans[count].tokens = Span::new(tokens.start, tokens.end);
            spans[count].label = label;
            count += usize::from(!label.is_empty());
        }
        spans.truncate(count);
    }
}
