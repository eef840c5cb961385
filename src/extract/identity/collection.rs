//! The names of a whole collection. Two are joined where the shorter has only one meaning there.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::is_person;
use super::names::{key, short_names};
use crate::numbering::Numbering;

/// One name as documents have given it.
#[derive(Default)]
struct Seen {
    /// How often it has had each spelling with each label.
    spellings: BTreeMap<(String, String), usize>,
    /// The numbers of the documents that have it.
    documents: Vec<usize>,
}

impl Seen {
    fn count(&self) -> usize {
        self.spellings.values().sum()
    }

    fn usual(&self) -> (&str, &str) {
        self.spellings
            .iter()
            .max_by_key(|spelling| spelling.1)
            .map_or(("", ""), |((name, label), _)| (name, label))
    }
}

/// A person, an organisation, a place or a value, over all the documents.
#[derive(Clone)]
pub(in crate::extract) struct Total {
    pub name: String,
    pub label: String,
    pub count: usize,
    pub documents: usize,
}

#[derive(Default)]
pub(in crate::extract) struct Collection {
    /// The key of each name, with whether it is a person's.
    keys: Numbering<(String, bool)>,
    seen: Vec<Seen>,
    /// By the key of a text that some document joined to a fuller name, the numbers of those names.
    meanings: HashMap<String, Vec<u32>>,
}

impl Collection {
    /// Counts a mention that has this `text`, and returns the number of its `name`.
    pub fn add(&mut self, document: usize, text: &str, name: &str, label: &str) -> usize {
        let own = if super::is_amount(label) {
            format!("{label} {}", name.to_lowercase())
        } else {
            key(name)
        };
        let number = self.keys.add((own, is_person(label)));
        self.seen.resize_with(self.keys.len(), Seen::default);
        let seen = &mut self.seen[number as usize];
        *seen
            .spellings
            .entry((name.to_owned(), label.to_owned()))
            .or_default() += 1;
        if seen.documents.last() != Some(&document) {
            seen.documents.push(document);
        }
        if text != name && short_names(&key(name), label).contains(&key(text)) {
            let meanings = self.meanings.entry(key(text)).or_default();
            meanings.extend((!meanings.contains(&number) && meanings.len() < 8).then_some(number));
        }
        number as usize
    }

    /// The totals, the most frequent first; and for the number of each name, the place of its total.
    pub fn totals(&self) -> (Vec<Total>, Vec<usize>) {
        let mut groups = BTreeMap::<usize, Vec<usize>>::new();
        for (number, fullest) in self.fullest().into_iter().enumerate() {
            groups.entry(fullest).or_default().push(number);
        }
        let mut totals = Vec::from_iter(
            groups
                .into_iter()
                .map(|(fullest, members)| (self.total(fullest, &members), members)),
        );
        totals.sort_by(|(a, _), (b, _)| {
            (Reverse((a.count, a.documents)), &a.name, &a.label).cmp(&(
                Reverse((b.count, b.documents)),
                &b.name,
                &b.label,
            ))
        });
        let mut places = vec![0; self.seen.len()];
        for (place, (_, members)) in totals.iter().enumerate() {
            members.iter().for_each(|&member| places[member] = place);
        }
        (totals.into_iter().map(|total| total.0).collect(), places)
    }

    /// For each name, the fullest one that it stands for.
    fn fullest(&self) -> Vec<usize> {
        let mut order = Vec::from_iter(0..self.seen.len());
        order.sort_by_key(|&number| Reverse(self.keys.items[number].0.len()));
        let mut fullest = Vec::from_iter(0..self.seen.len());
        // By key, the fuller names that a short one could stand for.
        let mut longer = HashMap::<(String, bool), Vec<usize>>::new();
        for number in order {
            let (own, label) = (&self.keys.items[number], self.seen[number].usual().1);
            // One word is a surname, an acronym or a company only as far as some document shows that.
            let shown = self
                .meanings
                .get(&own.0)
                .into_iter()
                .flatten()
                .map(|&full| fullest[full as usize]);
            let spelled = longer.get(own).into_iter().flatten().copied();
            let mut meanings =
                Vec::from_iter(shown.filter(|&full| self.seen[full].usual().1 == label));
            // A surname that two people of the collection have is neither's.
            let is_person = own.1;
            if own.0.contains(' ') || meanings.is_empty() != is_person {
                meanings.extend(spelled.filter(|&full| self.seen[full].usual().1 == label));
            }
            meanings.sort_unstable();
            meanings.dedup();
            if let [only] = meanings[..] {
                fullest[number] = only;
            }
            for short in short_names(&own.0, label) {
                let known = longer.entry((short, own.1)).or_default();
                known.extend((known.len() < 8).then_some(fullest[number]));
            }
        }
        fullest
    }

    /// The total of `members`, under the commonest of their names that is no mere word or acronym.
    fn total(&self, fullest: usize, members: &[usize]) -> Total {
        let full = members
            .iter()
            .filter(|&&member| member == fullest || self.keys.items[member].0.contains(' '));
        let shown = full
            .max_by_key(|&&member| self.seen[member].count())
            .unwrap_or(&fullest);
        let mut documents = Vec::from_iter(
            members
                .iter()
                .flat_map(|&member| &self.seen[member].documents),
        );
        documents.sort_unstable();
        documents.dedup();
        let (name, label) = self.seen[*shown].usual();
        let count = members
            .iter()
            .map(|&member| self.seen[member].count())
            .sum();
        Total {
            name: name.to_owned(),
            label: label.to_owned(),
            count,
            documents: documents.len(),
        }
    }
}
