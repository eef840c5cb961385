//! Format 2: named sections. A released section's layout never changes; a new need gets a new section.

mod graph;
mod layer;
mod lexicon;
mod network;

use crate::lexicon::pronouns::Pronouns;
use std::sync::Arc;

use crate::lexicon::network::{Branch, Network};

use super::fields::{In, Out};
use super::sections::{self, Section, newer};
use crate::error::{Error, Result, quote};

use crate::lexicon::Lemmas;
use crate::model::{Contents, Language, Levels, Model, Stage};
use crate::sentence::HeadRules;

fn section(name: &str, optional: bool, write: impl FnOnce(&mut Out)) -> Section<Vec<u8>> {
    let mut out = Out::default();
    write(&mut out);
    Section {
        name: name.to_owned(),
        optional,
        bytes: out.0,
    }
}

/// The payload of the file, and the checksum for its header.
pub(super) fn write(model: &Model) -> (Vec<u8>, u32) {
    let contents = &model.contents;
    let mut all = vec![section("about", false, |out| {
        out.string(contents.kind.name());
        out.strings(model.details().map(|detail| detail.0));
        out.strings(model.details().map(|detail| detail.1));
        out.strings(model.tags());
        out.string(model.heads.text());
    })];
    all.extend(
        model
            .network()
            .into_iter()
            .flat_map(|shared| network_sections(shared)),
    );
    for stage in &contents.stages {
        all.push(if stage.tags_or_chunks() {
            section("stage", false, |out| write_stage(stage, out))
        } else {
            section("layer", true, |out| {
                out.array(&layer::heading(stage));
                write_stage(stage, out);
            })
        });
    }
    for (name, part) in &contents.parts {
        all.push(section("part", true, |out| {
            out.string(name);
            graph::write(part, out);
        }));
    }
    if let Some(lemmas) = &contents.lemmas {
        all.push(section("lemmas", true, |out| {
            lexicon::write_words(&lemmas.keys, out);
            out.array(&Vec::from_iter(lemmas.edits.iter().map(|edit| edit.0)));
            out.strings(lemmas.edits.iter().map(|edit| edit.1.as_str()));
        }));
    }
    if let Some(pronouns) = &contents.pronouns {
        all.push(section("pronouns", true, |out| {
            out.array(&pronouns.weights);
            lexicon::write_words(&pronouns.first_names, out);
        }));
    }
    if let Some(levels) = &contents.levels {
        all.push(section("levels", false, |out| {
            out.strings(levels.labels.iter().map(String::as_str));
            out.number(levels.is_parser.into());
            out.count(levels.stages.len());
            for stage in &levels.stages {
                write_stage(stage, out);
            }
        }));
    }
    let language = &contents.language;
    if let Some(stage) = &language.words {
        all.push(section("words", false, |out| write_stage(stage, out)));
    }
    if !language.is_built_in {
        all.push(section("language", false, |out| {
            out.strings([&*language.lists, &language.counts, &language.phrases[0].1]);
        }));
    }
    sections::join(&all)
}

fn network_sections(shared: &Network) -> Vec<Section<Vec<u8>>> {
    let mut all = vec![section("network", false, |out| network::write(shared, out))];
    for branch in &shared.branches[1..] {
        all.push(section("branch", true, |out| {
            network::write_branch(branch, out)
        }));
        if let Some(spotter) = &branch.spotter {
            all.push(section("spotter", true, |out| {
                network::write_spotter(spotter, out)
            }));
        }
    }
    all
}

pub(super) fn read(payload: &[u8], checksum: u32, lasting: &'static [u8]) -> Result<Model> {
    let all = sections::split(payload, checksum)?;
    let Some((about, others)) = all.split_first().filter(|(first, _)| first.name == "about") else {
        return Err(Error::input("the section `about` first", "another"));
    };

    let (mut contents, heads) = read_about(&mut In(about.bytes))?;
    let (mut shared, mut words) = (None, None);
    for section in others {
        let fields = &mut In(section.bytes);
        match section.name.as_str() {
            "network" if shared.is_none() => {
                shared = Some(Arc::new(network::read(fields, lasting)?))
            }
            "branch" => branches(&mut shared)?.push(network::read_branch(fields)?),
            "spotter" => {
                if let Some(branch) = branches(&mut shared)?.last_mut() {
                    branch.spotter = Some(network::read_spotter(fields)?);
                }
            }
            "stage" => contents.stages.push(read_stage(fields, shared.as_ref())?),
            "layer" => match layer::layers(&fields.array::<u8>()?)? {
                Some((needs, writes)) => contents.stages.push(Stage {
                    needs,
                    writes,
                    ..read_stage(fields, shared.as_ref())?
                }),
                None => section.skip()?,
            },
            "part" => contents
                .parts
                .push((fields.string()?, graph::read(fields)?)),
            "lemmas" => {
                let keys = lexicon::read_words(fields)?;
                let edits = fields.array()?.into_iter().zip(fields.strings()?).collect();
                contents.lemmas = Some(Arc::new(Lemmas { keys, edits }));
            }
            "pronouns" => {
                contents.pronouns = Some(Arc::new(Pronouns {
                    weights: fields.array()?,
                    first_names: lexicon::read_words(fields)?,
                }))
            }
            "levels" => contents.levels = Some(read_levels(fields)?),
            "words" => words = Some(read_stage(fields, None)?),
            "language" => {
                let texts = <[String; 3]>::try_from(fields.strings()?);
                let [lists, counts, phrases] =
                    texts.map_err(|texts| Error::input("three texts", texts.len()))?;
                contents.language = Arc::new(Language::new(lists, counts, phrases, words.take()));
            }
            _ => section.skip()?,
        }
    }
    Ok(Model::new(contents)?.with_heads(heads))
}

fn read_levels(fields: &mut In) -> Result<Levels> {
    let labels = fields.strings()?;
    let is_parser = fields.number()? != 0;
    Ok(Levels {
        labels,
        is_parser,
        stages: fields.list(|fields| read_stage(fields, None))?,
    })
}

/// The contents so far as the first section gives them, and the head rules.
fn read_about(about: &mut In) -> Result<(Contents, HeadRules)> {
    let kind = about.string()?;
    let kind = kind
        .parse()
        .map_err(|_| newer("a kind of model that this release knows", quote(&kind)))?;
    let details = about.strings()?.into_iter().zip(about.strings()?).collect();
    let contents = Contents {
        details,
        ..Contents::new(kind, about.strings()?)
    };
    let heads = HeadRules::parse(&about.string()?)?;
    Ok((contents, heads))
}

/// The branches of the network that is being read, which can change until a stage shares it.
fn branches(network: &mut Option<Arc<Network>>) -> Result<&mut Vec<Branch>> {
    match network.as_mut().and_then(Arc::get_mut) {
        Some(network) => Ok(&mut network.branches),
        None => Err(Error::input(
            "a branch just after its network",
            "one elsewhere",
        )),
    }
}

fn write_stage(stage: &Stage, out: &mut Out) {
    out.number(stage.temperature.to_bits());
    graph::write(&stage.graph, out);
    lexicon::write(&stage.lexicon, out);
}

fn read_stage(fields: &mut In, network: Option<&Arc<Network>>) -> Result<Stage> {
    let temperature = f64::from_bits(fields.number()?);
    let graph = graph::read(fields)?;
    let stage = Stage::new(lexicon::read(fields, network)?, graph);
    Ok(Stage {
        temperature,
        ..stage
    })
}
