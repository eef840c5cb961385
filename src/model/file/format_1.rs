//! Format 1: one bincode value. These types are its definition, and must never change.

use std::collections::BTreeMap;

use bincode::Options;
use fst::Streamer;
use serde::Deserialize;

use super::sections::verify;
use crate::error::{Error, Result};
use crate::lexicon::{self, WordMap, require};
use crate::model::{self, Contents, Model};
use crate::sentence::HeadRules;
use crate::wfst::{self, Builder, Cost, Label, StateId, Symbols};

#[derive(Deserialize)]
struct Stored {
    kind: String,
    details: Vec<(String, String)>,
    tags: Vec<String>,
    heads: String,
    /// The last of each is the temperature.
    stages: Vec<(Lexicon, Graph, f64)>,
    parts: Vec<(String, Graph)>,
}

#[derive(Deserialize)]
struct Graph {
    inputs: Vec<String>,
    outputs: Vec<String>,
    states: Vec<State>,
}

#[derive(Deserialize)]
struct State {
    name: String,
    final_cost: Option<i32>,
    /// Input, output, cost and next state.
    arcs: Vec<(u32, u32, i32, u32)>,
}

#[derive(Deserialize)]
enum Lexicon {
    Dictionary {
        tag_labels: Vec<Option<u32>>,
        words: Fst,
        guesses: Fst,
        lexicalized: Fst,
        entries: Vec<Vec<(u32, i32)>>,
    },
    Contexts {
        combine: Combine,
        labels: u16,
        fields: Vec<(Field, u32)>,
        templates: Vec<Vec<(Field, i8)>>,
        atoms: Fst,
        entries: Vec<Entries>,
    },
}

/// The bytes of a map of the `fst` crate.
#[derive(Deserialize)]
struct Fst(Vec<u8>);

#[derive(Deserialize)]
enum Combine {
    Sum,
    First,
}

#[derive(Deserialize)]
enum Field {
    Tag,
    Word,
    Lower,
    Shape,
    Prefix(u8),
    Suffix(u8),
}

#[derive(Deserialize)]
struct Entries {
    /// Each key less the one before, and its number of costs.
    heads: Vec<(u64, u16)>,
    costs: Vec<(u16, i16)>,
}

pub(super) fn read(payload: &[u8], checksum: u32) -> Result<Model> {
    verify(payload, checksum)?;
    let stored: Stored = bincode::options()
        .deserialize(payload)
        .map_err(|error| Error::input("a model", error))?;
    let mut contents = Contents::new(stored.kind.parse()?, stored.tags);
    contents.details = stored.details;
    for (lexicon, graph, temperature) in stored.stages {
        let stage = model::Stage::new(lexicon.migrate()?, graph.migrate()?);
        contents.stages.push(model::Stage {
            temperature,
            ..stage
        });
    }
    for (name, graph) in stored.parts {
        contents.parts.push((name, graph.migrate()?));
    }
    Ok(Model::new(contents)?.with_heads(HeadRules::parse(&stored.heads)?))
}

impl Graph {
    fn migrate(self) -> Result<wfst::Graph> {
        let mut builder = Builder::with_symbols(
            Symbols::distinct(self.inputs)?,
            Symbols::distinct(self.outputs)?,
        );
        for stored in self.states {
            let state = builder.add_state(stored.name);
            if let Some(cost) = stored.final_cost {
                builder.set_final(state, Cost(cost.into()));
            }
            for (input, output, cost, next) in stored.arcs {
                builder.add_arc(
                    state,
                    Label(input),
                    Label(output),
                    Cost(cost.into()),
                    StateId(next),
                );
            }
        }
        builder.build()
    }
}

impl Lexicon {
    fn migrate(self) -> Result<lexicon::Lexicon> {
        Ok(match self {
            Lexicon::Dictionary {
                tag_labels,
                words,
                guesses,
                lexicalized,
                entries,
            } => lexicon::Lexicon::Dictionary(lexicon::Dictionary {
                tag_labels,
                words: words.migrate()?,
                guesses: guesses.migrate()?,
                lexicalized: lexicalized.migrate()?,
                entries,
            }),
            Lexicon::Contexts {
                combine,
                labels,
                fields,
                templates,
                atoms,
                entries,
            } => {
                let tables = lexicon::Tables {
                    combine: match combine {
                        Combine::Sum => lexicon::Combine::Sum,
                        Combine::First => lexicon::Combine::First,
                    },
                    labels,
                    keys: lexicon::Keys {
                        fields: migrate_fields(fields),
                        templates: templates.into_iter().map(migrate_fields).collect(),
                    },
                    values: atoms.migrate()?,
                    entries: entries
                        .iter()
                        .map(Entries::migrate)
                        .collect::<Result<_>>()?,
                };
                lexicon::Lexicon::Contexts(tables.into())
            }
        })
    }
}

fn migrate_fields<T>(pairs: Vec<(Field, T)>) -> Vec<(lexicon::Field, T)> {
    let migrate = |field| match field {
        Field::Tag => lexicon::Field::Tag,
        Field::Word => lexicon::Field::Word,
        Field::Lower => lexicon::Field::Lower,
        Field::Shape => lexicon::Field::Shape,
        Field::Prefix(length) => lexicon::Field::Prefix(length),
        Field::Suffix(length) => lexicon::Field::Suffix(length),
    };
    pairs
        .into_iter()
        .map(|(field, value)| (migrate(field), value))
        .collect()
}

impl Entries {
    fn migrate(&self) -> Result<lexicon::Entries> {
        let total: usize = self.heads.iter().map(|head| usize::from(head.1)).sum();
        require(total == self.costs.len(), "costs for each entry")?;
        let mut entries = lexicon::Entries::default();
        let mut key = 0_u64;
        for &(gap, length) in &self.heads {
            key = key.wrapping_add(gap);
            entries.push(key, &self.costs[entries.costs.len()..][..length.into()]);
        }
        Ok(entries)
    }
}

impl Fst {
    /// The crate's own checksum finds any damage. It trusts what passes that, so a forged map could
    /// make it panic or hold endless keys, and both are turned into errors.
    fn migrate(self) -> Result<WordMap> {
        let mut budget = 256 * self.0.len();
        let list = move || {
            let map = fst::Map::new(self.0).ok()?;
            map.as_fst().verify().ok()?;
            let mut entries = BTreeMap::new();
            let mut stream = map.stream();
            while let Some((key, value)) = stream.next() {
                budget = budget.checked_sub(key.len() + 1)?;
                entries.insert(key.to_vec(), value as u32);
            }
            Some(entries)
        };
        let entries = std::panic::catch_unwind(list).ok().flatten();
        entries
            .map(WordMap::new)
            .ok_or_else(|| Error::input("a word list", "a malformed one"))
    }
}
