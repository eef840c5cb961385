//! Sets of layers.

use super::Layer;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LayerSet(u32);

impl LayerSet {
    pub fn of(layers: &[Layer]) -> LayerSet {
        layers.iter().copied().collect()
    }

    /// This set, with `layer` or without it.
    #[inline]
    pub fn with(self, layer: Layer, has_it: bool) -> LayerSet {
        LayerSet(self.0 & !(1 << layer as u32) | u32::from(has_it) << layer as u32)
    }

    #[inline]
    pub fn has(self, layer: Layer) -> bool {
        self.0 >> layer as u32 & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn union(self, other: LayerSet) -> LayerSet {
        LayerSet(self.0 | other.0)
    }

    pub fn within(self, other: LayerSet) -> LayerSet {
        LayerSet(self.0 & other.0)
    }

    pub fn without(self, other: LayerSet) -> LayerSet {
        LayerSet(self.0 & !other.0)
    }

    pub fn meets(self, other: LayerSet) -> bool {
        self.0 & other.0 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = Layer> + Clone {
        Layer::ALL
            .iter()
            .copied()
            .filter(move |&layer| self.has(layer))
    }
}

impl FromIterator<Layer> for LayerSet {
    fn from_iter<I: IntoIterator<Item = Layer>>(layers: I) -> LayerSet {
        LayerSet(
            layers
                .into_iter()
                .fold(0, |bits, layer| bits | 1 << layer as u32),
        )
    }
}
