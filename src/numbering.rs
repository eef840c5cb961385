//! Dense numbers for values, in order of first sight.

use std::hash::Hash;

use hashbrown::{Equivalent, HashMap};

/// Numbers values from 0. Walking `items` by index while adding to it is a breadth-first search.
#[derive(Clone, Debug)]
pub(crate) struct Numbering<T> {
    pub items: Vec<T>,
    numbers: HashMap<T, u32>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Numbering {
            items: Vec::new(),
            numbers: HashMap::new(),
        }
    }
}

impl<T: Hash + Eq + Clone> Numbering<T> {
    pub fn add(&mut self, item: T) -> u32 {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }

    /// Like `add`, but copies the value only when it is new.
    pub fn add_ref<Q>(&mut self, item: &Q) -> u32
    where
        Q: Hash + Equivalent<T> + ToOwned<Owned = T> + ?Sized,
    {
        self.get(item).unwrap_or_else(|| self.add(item.to_owned()))
    }

    pub fn get<Q: Hash + Equivalent<T> + ?Sized>(&self, item: &Q) -> Option<u32> {
        self.numbers.get(item).copied()
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }
}

impl<T: Hash + Eq + Clone> FromIterator<T> for Numbering<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut numbering = Numbering::default();
        for item in items {
            numbering.add(item);
        }
        numbering
    }
}
