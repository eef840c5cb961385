//! A lexicon in format 2: the name of its type, and then its tables.

use std::sync::Arc;

use crate::error::{Error, Result, quote};
use crate::lexicon::network::Network;
use crate::lexicon::{
    Classes, Combine, Dictionary, Entries, Field, Keys, Lexicon, Tables, WordMap,
};
use crate::model::file::fields::{In, Out, runs};
use crate::model::file::sections::newer;

/// Stands for the label of a tag that has none.
const NO_LABEL: u32 = u32::MAX;

pub(super) fn write(lexicon: &Lexicon, out: &mut Out) {
    match lexicon {
        Lexicon::Dictionary(dictionary) => {
            out.string("dictionary");
            write_dictionary(dictionary, out);
        }
        Lexicon::Classes(classes) => {
            out.string("classes");
            write_classes(classes, out);
        }
        Lexicon::Network(network, head) => {
            out.string(&format!("network {}", network.head(*head).name))
        }
        Lexicon::Contexts(contexts) => {
            out.string("contexts");
            write_contexts(&contexts.tables, out);
        }
    }
}

pub(super) fn read(fields: &mut In, network: Option<&Arc<Network>>) -> Result<Lexicon> {
    let network = || {
        network
            .cloned()
            .ok_or_else(|| Error::input("a network before its stages", "none"))
    };
    match fields.string()?.as_str() {
        "dictionary" => Ok(Lexicon::Dictionary(read_dictionary(fields)?)),
        name if name.starts_with("network ") => {
            let network = network()?;
            let head = network.head_named(&name["network ".len()..]);
            Ok(Lexicon::Network(
                network,
                head.ok_or_else(|| Error::input("a head of the network", quote(name)))?,
            ))
        }
        "contexts" => Ok(Lexicon::Contexts(read_contexts(fields)?.into())),
        "classes" => Ok(Lexicon::Classes(read_classes(fields)?)),
        other => Err(newer(
            "a type of lexicon that this release knows",
            quote(other),
        )),
    }
}

pub(super) fn write_words(map: &WordMap, out: &mut Out) {
    out.number(map.len.into());
    out.array(&map.slots);
    out.array(&map.records);
}

pub(super) fn read_words(fields: &mut In) -> Result<WordMap> {
    Ok(WordMap {
        len: fields.small()?,
        slots: fields.array()?,
        records: fields.array()?,
    })
}

fn write_dictionary(dictionary: &Dictionary, out: &mut Out) {
    let mut ends = Vec::new();
    let mut candidates = Vec::new();
    for entry in &dictionary.entries {
        candidates.extend(
            entry
                .iter()
                .map(|&(label, cost)| [label, cost.cast_unsigned()]),
        );
        ends.push(candidates.len() as u32);
    }
    out.array(&ends);
    out.array(&candidates);
    out.array(&Vec::from_iter(
        dictionary
            .tag_labels
            .iter()
            .map(|label| label.unwrap_or(NO_LABEL)),
    ));
    for map in [
        &dictionary.words,
        &dictionary.guesses,
        &dictionary.lexicalized,
    ] {
        write_words(map, out);
    }
}

fn read_dictionary(fields: &mut In) -> Result<Dictionary> {
    let ends: Vec<u32> = fields.array()?;
    let candidates: Vec<[u32; 2]> = fields.array()?;
    let mut entries = Vec::new();
    for run in runs(&ends) {
        let entry = candidates
            .get(run)
            .ok_or_else(|| Error::input("candidates for each entry", "too few"))?;
        entries.push(
            entry
                .iter()
                .map(|&[label, cost]| (label, cost.cast_signed()))
                .collect(),
        );
    }
    let tag_labels = fields
        .array::<u32>()?
        .into_iter()
        .map(|label| (label != NO_LABEL).then_some(label));
    Ok(Dictionary {
        tag_labels: tag_labels.collect(),
        words: read_words(fields)?,
        guesses: read_words(fields)?,
        lexicalized: read_words(fields)?,
        entries,
    })
}

fn write_classes(classes: &Classes, out: &mut Out) {
    write_words(&classes.words, out);
    write_words(&classes.lemmas, out);
    out.strings(classes.chunk_labels.iter().map(String::as_str));
    out.number(classes.word_groups.into());
    out.number(classes.lemma_groups.into());
    out.array(&classes.labels);
}

fn read_classes(fields: &mut In) -> Result<Classes> {
    Ok(Classes {
        words: read_words(fields)?,
        lemmas: read_words(fields)?,
        chunk_labels: fields.strings()?,
        word_groups: fields.small()?,
        lemma_groups: fields.small()?,
        labels: fields.array()?,
    })
}

fn field_code(field: Field) -> [u8; 2] {
    match field {
        Field::Tag => [0, 0],
        Field::Word => [1, 0],
        Field::Lower => [2, 0],
        Field::Shape => [3, 0],
        Field::Prefix(length) => [4, length],
        Field::Suffix(length) => [5, length],
        Field::Column(column) => [6, column],
    }
}

fn coded_field(code: [u8; 2]) -> Result<Field> {
    Ok(match code {
        [0, 0] => Field::Tag,
        [1, 0] => Field::Word,
        [2, 0] => Field::Lower,
        [3, 0] => Field::Shape,
        [4, length] => Field::Prefix(length),
        [5, length] => Field::Suffix(length),
        [6, column] => Field::Column(column),
        _ => {
            return Err(newer(
                "a field that this release knows",
                format!("{code:?}"),
            ));
        }
    })
}

/// Writes fields, each with a number.
fn write_pairs<T: bytemuck::Pod>(pairs: &[(Field, T)], out: &mut Out) {
    out.array(&Vec::from_iter(pairs.iter().map(|pair| field_code(pair.0))));
    out.array(&Vec::from_iter(pairs.iter().map(|pair| pair.1)));
}

fn read_pairs<T: bytemuck::Pod>(fields: &mut In) -> Result<Vec<(Field, T)>> {
    let pairs = fields.array()?.into_iter().zip(fields.array()?);
    pairs
        .map(|(code, number)| Ok((coded_field(code)?, number)))
        .collect()
}

fn write_contexts(tables: &Tables, out: &mut Out) {
    out.number((tables.combine == Combine::First).into());
    out.number(tables.labels.into());
    write_pairs(&tables.keys.fields, out);
    out.count(tables.keys.templates.len());
    for template in &tables.keys.templates {
        write_pairs(template, out);
    }
    write_words(&tables.values, out);
    out.count(tables.entries.len());
    for entries in &tables.entries {
        out.array(&entries.keys);
        out.array(&entries.ends);
        out.array(&entries.costs);
    }
}

fn read_contexts(fields: &mut In) -> Result<Tables> {
    let entries = |fields: &mut In| {
        Ok(Entries {
            keys: fields.array()?,
            ends: fields.array()?,
            costs: fields.array()?,
        })
    };
    Ok(Tables {
        combine: if fields.number()? == 0 {
            Combine::Sum
        } else {
            Combine::First
        },
        labels: fields.small()?,
        keys: Keys {
            fields: read_pairs(fields)?,
            templates: fields.list(read_pairs)?,
        },
        values: read_words(fields)?,
        entries: fields.list(entries)?,
    })
}
