//! What a grammar's graph reads. Tokens that every pattern treats alike form a *class*.

use std::collections::BTreeMap;

use super::atom::{Atom, Property};
use crate::compile::training::{tag_inputs, tag_labels};
use crate::lexicon::{Classes, Dictionary, Lexicon, WordMap};
use crate::numbering::Numbering;
use crate::wfst::{Graph, Symbols};

pub(super) struct Alphabet {
    /// For each class, whether each atom matches it. Those of `label_classes` alone come last.
    pub classes: Vec<Vec<bool>>,
    /// The class of each input label, and of each chunk label of an earlier stage.
    pub input_classes: Vec<u32>,
    pub label_classes: Vec<u32>,
    pub inputs: Symbols,
    /// `None` if no atom has a condition, so that the graph can read plain tags.
    lexicon: Option<Classes>,
}

/// The values that conditions name for `property`, in groups that all atoms treat alike. Group 0 is any other value.
fn groups(atoms: &[Atom], property: Property) -> (WordMap, Vec<Vec<bool>>) {
    let verdicts =
        |value: &str| Vec::from_iter(atoms.iter().map(|atom| atom.allows(property, value)));
    let mut groups = Numbering::from_iter([verdicts("\0")]);
    let conditions = atoms
        .iter()
        .flat_map(|atom| &atom.conditions)
        .filter(|condition| condition.0 == property);
    let values = conditions.flat_map(|condition| &condition.1);
    let map: BTreeMap<_, _> = values
        .map(|value| (value.clone().into_bytes(), groups.add(verdicts(value))))
        .collect();
    (WordMap::new(map), groups.items)
}

impl Alphabet {
    /// The alphabet of `atoms` for these `tags`. The last `raised` of them are chunks, which meet no condition.
    pub fn new(atoms: &[Atom], tags: &[String], raised: usize, labels: &[String]) -> Alphabet {
        let by_tag = |tag: Option<&str>| Vec::from_iter(atoms.iter().map(|atom| atom.matches(tag)));
        let by_label = |label: &str| {
            Vec::from_iter(
                atoms
                    .iter()
                    .map(|atom| atom.conditions.is_empty() && atom.matches(Some(label))),
            )
        };
        let (plain, chunks) = tags.split_at(tags.len() - raised);
        let verdicts: Vec<_> = plain
            .iter()
            .map(|tag| by_tag(Some(tag)))
            .chain(chunks.iter().map(|label| by_label(label)))
            .collect();
        let mut classes = Numbering::default();
        let mut alphabet = if atoms.iter().all(|atom| atom.conditions.is_empty()) {
            let input_classes = verdicts
                .into_iter()
                .chain([by_tag(None)])
                .map(|verdict| classes.add(verdict))
                .collect();
            Alphabet {
                classes: Vec::new(),
                input_classes,
                label_classes: Vec::new(),
                inputs: tag_inputs(tags),
                lexicon: None,
            }
        } else {
            let numbered: Vec<_> = [by_tag(None), by_tag(None)]
                .into_iter()
                .chain(verdicts)
                .collect();
            Alphabet::with_conditions(atoms, &numbered, &mut classes)
        };
        alphabet.label_classes = labels
            .iter()
            .map(|label| classes.add(by_label(label)))
            .collect();
        alphabet.classes = classes.items;
        alphabet
    }

    /// An alphabet with an input label for each class. `tags` says for each tag number which atoms match it.
    fn with_conditions(
        atoms: &[Atom],
        tags: &[Vec<bool>],
        classes: &mut Numbering<Vec<bool>>,
    ) -> Alphabet {
        let (words, word_groups) = groups(atoms, Property::Word);
        let (lemmas, lemma_groups) = groups(atoms, Property::LEMMA);
        let (chunk_labels, places) = chunk_places(atoms);
        let mut labels = Vec::new();
        for tag in tags {
            for (word, lemma) in word_groups
                .iter()
                .flat_map(|word| lemma_groups.iter().map(move |lemma| (word, lemma)))
            {
                for place in &places {
                    labels.push(
                        classes.add(
                            (0..atoms.len())
                                .map(|at| tag[at] && word[at] && lemma[at] && place[at])
                                .collect(),
                        ),
                    );
                }
            }
        }
        let name = |class: &Vec<bool>| {
            let matching = atoms.iter().zip(class).filter(|(_, matches)| **matches);
            format!(
                "<{}>",
                Vec::from_iter(matching.map(|(atom, _)| atom.source.as_str())).join("><")
            )
        };
        let [word_groups, lemma_groups] =
            [word_groups, lemma_groups].map(|groups| groups.len() as u32);
        Alphabet {
            classes: Vec::new(),
            input_classes: (0..classes.len() as u32).collect(),
            label_classes: Vec::new(),
            inputs: Symbols(classes.items.iter().map(name).collect()),
            lexicon: Some(Classes {
                words,
                lemmas,
                chunk_labels: chunk_labels.items,
                word_groups,
                lemma_groups,
                labels,
            }),
        }
    }

    pub fn lexicon(self, tags: &[String], graph: &Graph) -> Lexicon {
        self.lexicon.map_or_else(
            || Lexicon::Dictionary(Dictionary::new(tag_labels(tags, graph), Default::default())),
            Lexicon::Classes,
        )
    }
}

/// The chunk labels that `atoms` name, and for `O` and then each label's `B-` and `I-`, which atoms allow it.
fn chunk_places(atoms: &[Atom]) -> (Numbering<String>, Vec<Vec<bool>>) {
    let chunk_tags = atoms
        .iter()
        .flat_map(|atom| &atom.conditions)
        .filter(|condition| condition.0 == Property::CHUNK);
    let chunk_labels: Numbering<String> = chunk_tags
        .flat_map(|condition| &condition.1)
        .filter_map(|tag| tag.get(2..))
        .map(str::to_owned)
        .collect();
    let places = chunk_labels
        .items
        .iter()
        .flat_map(|label| [format!("B-{label}"), format!("I-{label}")]);
    let places = ["O".to_owned()].into_iter().chain(places);
    let places: Vec<Vec<bool>> = places
        .map(|place| {
            atoms
                .iter()
                .map(|atom| atom.allows(Property::CHUNK, &place))
                .collect()
        })
        .collect();
    (chunk_labels, places)
}
