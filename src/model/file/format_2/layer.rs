//! The section `layer`: a stage that comes after those that tag and chunk, with the layers that it needs and writes.

use bincode::Options;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::layers::{Layer, LayerSet};
use crate::model::Stage;

/// What stands before the stage, in `bincode`.
#[derive(Serialize, Deserialize)]
struct Heading {
    needs: Vec<String>,
    writes: Vec<String>,
}

pub(super) fn heading(stage: &Stage) -> Vec<u8> {
    let names = |layers: LayerSet| {
        layers
            .iter()
            .map(|layer| layer.declaration().name.to_owned())
            .collect()
    };
    let heading = Heading {
        needs: names(stage.needs),
        writes: names(stage.writes),
    };
    // Writing to a vector cannot fail.
    bincode::options().serialize(&heading).unwrap_or_default()
}

/// What a stage with this `heading` needs and writes, or none if it names a layer of a later release.
pub(super) fn layers(heading: &[u8]) -> Result<Option<(LayerSet, LayerSet)>> {
    let options = bincode::options().with_limit(heading.len() as u64);
    let Heading { needs, writes } = options
        .deserialize(heading)
        .map_err(|error| Error::input("a stage's layers", error))?;
    let set = |names: Vec<String>| {
        names
            .iter()
            .map(|name| Layer::find(|layer| layer.name == name))
            .collect::<Option<LayerSet>>()
    };
    Ok(set(needs).zip(set(writes)))
}
