//! Labels and their names.

use crate::numbering::Numbering;

/// What an arc reads or writes: a symbol's number in a [`Symbols`] table, or a special label.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(pub(crate) u32);

impl Label {
    /// ε: nothing.
    pub const EPSILON: Label = Label(0);
    /// φ: backoff, taken when no other arc reads the next label.
    pub const PHI: Label = Label(1);
    /// ρ: any label that no other arc of the state reads.
    pub const RHO: Label = Label(2);
    /// The number of the first ordinary label.
    pub(crate) const FIRST: u32 = 3;

    /// The ordinary label at `index` of its table.
    pub(crate) fn at(index: usize) -> Label {
        Label(index as u32 + Label::FIRST)
    }

    /// The place of this ordinary label in its table.
    pub(crate) fn index(self) -> usize {
        self.0.wrapping_sub(Label::FIRST) as usize
    }

    pub(crate) fn is_ordinary(self) -> bool {
        self.0 >= Label::FIRST
    }
}

/// The names of a graph's input or output labels. No name is reserved: `<eps>` is just a symbol.
#[derive(Clone, Debug, Default)]
pub struct Symbols(pub(crate) Numbering<String>);

impl Symbols {
    /// The table of these names, which must differ.
    pub(crate) fn distinct(names: Vec<String>) -> crate::Result<Symbols> {
        let count = names.len();
        let symbols = Symbols(names.into_iter().collect());
        if symbols.len() < count {
            return Err(crate::Error::input("distinct symbols", "a repeated one"));
        }
        Ok(symbols)
    }

    /// The label called `name`, which is added if it is new.
    pub fn add(&mut self, name: &str) -> Label {
        Label::at(self.0.add_ref(name) as usize)
    }

    /// The label with this name.
    pub fn label(&self, name: &str) -> Option<Label> {
        self.0.get(name).map(|index| Label::at(index as usize))
    }

    /// The name of an ordinary label.
    pub fn name(&self, label: Label) -> Option<&str> {
        self.0.items.get(label.index()).map(String::as_str)
    }

    /// Every ordinary label with its name, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Label, &str)> {
        self.0
            .items
            .iter()
            .enumerate()
            .map(|(index, name)| (Label::at(index), name.as_str()))
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The name of any label, for people.
    pub(crate) fn show(&self, label: Label) -> &str {
        self.name(label)
            .unwrap_or(["ε", "φ", "ρ"].get(label.0 as usize).unwrap_or(&"?"))
    }

    /// The label here for `label` of another table.
    pub(crate) fn adopt(&mut self, from: &Symbols, label: Label) -> Label {
        from.name(label).map_or(label, |name| self.add(name))
    }
}
