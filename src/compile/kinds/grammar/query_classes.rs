//! What the graphs of a search read. Tokens that all its atoms treat alike form a *class*.
//!
//! A token's class is narrowed down by one of its properties after another, so the tables stay small however many
//! properties a pattern names.

use hashbrown::HashMap;

use super::atom::{Atom, Property};
use super::query_tests::Test;
use crate::error::{Error, Result, quote};
use crate::layers::{Layer, LayerSet};
use crate::model::Model;
use crate::numbering::Numbering;
use crate::sentence::{ChunkData, Sentence};
use crate::text::listed;

const MOST_CLASSES: usize = 1000;

/// What one step looks at.
enum Source {
    Of(Property),
    /// By its place among the lists that the search names.
    List(usize),
    Test(Box<Test>),
}

struct Step {
    source: Source,
    /// The group of each value that some atom treats apart. Any other is in group 0.
    groups: HashMap<String, usize>,
    /// By a token's class so far, and then by its group: its class after this step.
    next: Vec<Vec<u32>>,
}

#[derive(Default)]
pub(super) struct Classifier {
    steps: Vec<Step>,
    /// For each class, whether each atom matches it.
    pub classes: Vec<Vec<bool>>,
    pub needs: LayerSet,
    /// The files that conditions name.
    pub lists: Vec<String>,
}

impl Classifier {
    pub fn new(atoms: &[Atom], model: &Model) -> Result<Classifier> {
        let mut classifier = Classifier {
            classes: vec![vec![true; atoms.len()]],
            ..Classifier::default()
        };
        if !atoms
            .iter()
            .all(|atom| atom.matches(None) && model.tags().all(|tag| atom.matches(Some(tag))))
        {
            if let Some(idle) = atoms
                .iter()
                .find(|atom| !model.tags().any(|tag| atom.matches(Some(tag))))
            {
                let error = Error::input(
                    "a pattern that matches a tag of the model",
                    quote(&format!("<{}>", idle.source)),
                );
                return Err(error.hint("`chunkfst info` lists the tags; a word is `<{word=pump}>`, and a universal tag `<{upos=NOUN}>`"));
            }
            let tags = model.tags().map(str::to_owned).collect();
            classifier.add(
                Source::Of(Property::Layer(Layer::Tags)),
                Some(Layer::Tags),
                tags,
                atoms,
                |atom, tag| atom.matches(tag),
            )?;
        }
        for (_, property) in Property::all() {
            let conditions = atoms
                .iter()
                .flat_map(|atom| &atom.conditions)
                .filter(|condition| condition.0 == property);
            let named =
                Numbering::from_iter(conditions.flat_map(|condition| condition.1.iter().cloned()))
                    .items;
            if !named.is_empty() {
                classifier.add_property(property, named, atoms, model)?;
            }
        }
        let mut sources = hashbrown::HashSet::new();
        for test in atoms
            .iter()
            .flat_map(|atom| &atom.tests)
            .filter(|test| sources.insert(&test.source))
        {
            classifier.add_test(test, atoms, model)?;
        }
        Ok(classifier)
    }

    fn add_test(&mut self, test: &Test, atoms: &[Atom], model: &Model) -> Result<()> {
        if let Property::Layer(layer) = test.property
            && !test.property.is_text()
        {
            check_labels(&test.values, layer, model)?;
        }
        self.needs = self.needs.union(test.needs());
        let allows = |atom: &Atom, passed: Option<&str>| {
            passed.is_some() || atom.tests.iter().all(|own| own.source != test.source)
        };
        self.add(
            Source::Test(Box::new(test.clone())),
            None,
            vec![String::new()],
            atoms,
            allows,
        )
    }

    /// Adds the steps for `property`, of which conditions have `named` these values.
    fn add_property(
        &mut self,
        property: Property,
        named: Vec<String>,
        atoms: &[Atom],
        model: &Model,
    ) -> Result<()> {
        let layer = match property {
            Property::List => {
                return named
                    .into_iter()
                    .try_for_each(|file| self.add_list(file, atoms));
            }
            Property::Layer(layer) => Some(layer),
            Property::Word => None,
        };
        let of_labels = layer.filter(|_| !property.is_text());
        let values = match of_labels {
            Some(layer) => check_labels(&named, layer, model)?,
            None => named,
        };
        let is_meant = |wanted: &str, value: &str| {
            of_labels.map_or(wanted == value, |layer| takes_in(wanted, value, layer))
        };
        self.add(Source::Of(property), layer, values, atoms, |atom, value| {
            let mut conditions = atom
                .conditions
                .iter()
                .filter(|condition| condition.0 == property);
            conditions.all(|condition| {
                value.is_some_and(|value| condition.1.iter().any(|wanted| is_meant(wanted, value)))
            })
        })
    }

    fn add_list(&mut self, file: String, atoms: &[Atom]) -> Result<()> {
        let mut conditions = atoms.iter().flat_map(|atom| &atom.conditions);
        if conditions.any(|condition| condition.0 == Property::List && condition.1.len() > 1) {
            return Err(Error::input("one file in `{list=…}`", "several")
                .hint("write `(<{list=a.txt}>|<{list=b.txt}>)`"));
        }
        let names_it = |atom: &Atom| {
            atom.conditions
                .iter()
                .any(|condition| condition.0 == Property::List && condition.1[0] == file)
        };
        self.add(
            Source::List(self.lists.len()),
            None,
            vec![String::new()],
            atoms,
            |atom, value| value.is_some() || !names_it(atom),
        )?;
        self.lists.push(file);
        Ok(())
    }

    /// Adds a step that tells these `values` apart, and any other, which `allows` is asked about as none.
    fn add(
        &mut self,
        source: Source,
        layer: Option<Layer>,
        values: Vec<String>,
        atoms: &[Atom],
        allows: impl Fn(&Atom, Option<&str>) -> bool,
    ) -> Result<()> {
        let verdicts =
            |value: Option<&str>| Vec::from_iter(atoms.iter().map(|atom| allows(atom, value)));
        let mut kinds = Numbering::from_iter([verdicts(None)]);
        let groups = values
            .into_iter()
            .map(|value| (kinds.add(verdicts(Some(&value))) as usize, value));
        let is_text = matches!(source, Source::Of(Property::Word | Property::LEMMA));
        let groups = groups
            .map(|(group, value)| {
                (
                    if is_text {
                        listed(&value).into_owned()
                    } else {
                        value
                    },
                    group,
                )
            })
            .collect();
        let (mut classes, mut next) = (Numbering::default(), Vec::new());
        for class in &self.classes {
            let both = |kind: &Vec<bool>| {
                classes.add(Vec::from_iter(class.iter().zip(kind).map(|(a, b)| a & b)))
            };
            next.push(kinds.items.iter().map(both).collect());
            if classes.len() > MOST_CLASSES {
                return Err(Error::limit(
                    MOST_CLASSES,
                    "kinds of token that one pattern tells apart",
                ));
            }
        }
        self.classes = classes.items;
        self.needs = self.needs.union(LayerSet::of(layer.as_slice()));
        self.steps.push(Step {
            source,
            groups,
            next,
        });
        Ok(())
    }

    /// Sets `classes` to that of each token. `is_listed` says whether a token lies in a term of one of the lists.
    pub fn classify(
        &self,
        sentence: &Sentence,
        is_listed: impl Fn(usize, usize) -> bool,
        classes: &mut Vec<u32>,
    ) {
        classes.clear();
        classes.resize(sentence.len(), 0);
        for step in &self.steps {
            let group = |value: &str| step.groups.get(value).copied().unwrap_or(0);
            let places = match step.source {
                Source::Of(Property::Layer(layer)) if layer.has_spans() => {
                    groups_of_spans(sentence, sentence.layers.spans(layer), group)
                }
                _ => Vec::new(),
            };
            for (index, class) in classes.iter_mut().enumerate() {
                let label = |layer| sentence.label(layer, index).unwrap_or("");
                let group = match step.source {
                    _ if !places.is_empty() => places[index],
                    Source::Of(Property::Word) => {
                        group(&listed(sentence.str(sentence.form(index))))
                    }
                    Source::Of(Property::LEMMA) => group(&listed(label(Layer::Lemmas))),
                    // A treebank may have subtypes that the model lacks.
                    Source::Of(Property::Layer(layer)) => match group(label(layer)) {
                        0 => label(layer)
                            .split_once(':')
                            .map_or(0, |(general, _)| group(general)),
                        group => group,
                    },
                    Source::List(list) if is_listed(list, index) => group(""),
                    Source::Test(ref test) if test.passes(sentence, index) => group(""),
                    _ => 0,
                };
                *class = step.next[*class as usize][group];
            }
        }
    }
}

/// `ORG` takes in `B-ORG` and `I-ORG`, and `nsubj` takes in `nsubj:pass`.
fn takes_in(wanted: &str, value: &str, layer: Layer) -> bool {
    let general = if layer.has_spans() {
        value.get(2..)
    } else {
        value.split(':').next()
    };
    wanted == value || general == Some(wanted)
}

/// The values of `layer`, or an error if a label that is `named` takes in none of them.
fn check_labels(named: &[String], layer: Layer, model: &Model) -> Result<Vec<String>> {
    let values = values_of(layer, model);
    let is_known = |wanted: &&String| values.iter().any(|value| takes_in(wanted, value, layer));
    let Some(unknown) = named.iter().find(|wanted| !is_known(wanted)) else {
        return Ok(values);
    };
    let known = values
        .iter()
        .filter(|value| !value.starts_with("I-"))
        .map(|value| value.trim_start_matches("B-"));
    Err(Error::input(
        format!(
            "a label that the model has ({})",
            Vec::from_iter(known).join(", ")
        ),
        quote(unknown),
    ))
}

/// For each token, the `group` of its place among `spans`.
fn groups_of_spans(
    sentence: &Sentence,
    spans: &[ChunkData],
    group: impl Fn(&str) -> usize,
) -> Vec<usize> {
    let mut groups = vec![group("O"); sentence.len()];
    for span in spans {
        let label = sentence.str(span.label);
        groups[span.tokens.range()].fill(group(&format!("I-{label}")));
        groups[span.tokens.start as usize] = group(&format!("B-{label}"));
    }
    groups
}

/// The values that a token can have in `layer`. In one of spans they are chunk tags.
fn values_of(layer: Layer, model: &Model) -> Vec<String> {
    let labels: Vec<&str> = match layer {
        // Only the chunks themselves are searched, and not the phrases that a cascade builds above them.
        Layer::Chunks if model.writes(Layer::Constituents) => model.labels_of(layer).collect(),
        Layer::Chunks => model.labels().collect(),
        Layer::UniversalTags if !model.writes(layer) => model.tags().collect(),
        _ => model.labels_of(layer).collect(),
    };
    if !layer.has_spans() {
        return labels.into_iter().map(str::to_owned).collect();
    }
    let places = labels
        .into_iter()
        .flat_map(|label| [format!("B-{label}"), format!("I-{label}")]);
    places.chain(["O".to_owned()]).collect()
}
