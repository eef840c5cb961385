//! Format 2: named sections. A released section's layout never changes; a new need gets a new section.

mod graph;
mod lexicon;

use super::fields::{In, Out};
use super::sections::{self, Section, newer};
use crate::error::{Error, Result, quote};
use crate::model::{Contents, Model, Stage};
use crate::sentence::HeadRules;

fn section(name: &str, optional: bool, write: impl FnOnce(&mut Out)) -> Section<Vec<u8>> {
    let mut out = Out::default();
    write(&mut out);
    Section { name: name.to_owned(), optional, bytes: out.0 }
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
    for stage in &contents.stages {
        all.push(section("stage", false, |out| write_stage(stage, out)));
    }
    for (name, part) in &contents.parts {
        all.push(section("part", true, |out| {
            out.string(name);
            graph::write(part, out);
        }));
    }
    sections::join(&all)
}

pub(super) fn read(payload: &[u8], checksum: u32) -> Result<Model> {
    let all = sections::split(payload, checksum)?;
    let Some((about, others)) = all.split_first().filter(|(first, _)| first.name == "about") else {
        return Err(Error::input("the section `about` first", "another"));
    };
    let about = &mut In(about.bytes);
    let kind = about.string()?;
    let kind = kind.parse().map_err(|_| newer("a kind of model that this release knows", quote(&kind)))?;
    let details = about.strings()?.into_iter().zip(about.strings()?).collect();
    let mut contents = Contents { details, ..Contents::new(kind, about.strings()?) };
    let heads = HeadRules::parse(&about.string()?)?;
    for section in others {
        let fields = &mut In(section.bytes);
        match section.name.as_str() {
            "stage" => contents.stages.push(read_stage(fields)?),
            "part" => contents.parts.push((fields.string()?, graph::read(fields)?)),
            _ => section.skip()?,
        }
    }
    Ok(Model::new(contents)?.with_heads(heads))
}

fn write_stage(stage: &Stage, out: &mut Out) {
    out.number(stage.temperature.to_bits());
    graph::write(&stage.graph, out);
    lexicon::write(&stage.lexicon, out);
}

fn read_stage(fields: &mut In) -> Result<Stage> {
    let temperature = f64::from_bits(fields.number()?);
    let graph = graph::read(fields)?;
    let stage = Stage::new(lexicon::read(fields)?, graph);
    Ok(Stage { temperature, ..stage })
}
