//! A network in format 2. It has a section of its own, since stages share it, and so has each branch but the first.

use super::lexicon::{read_words, write_words};
use crate::decode::Row;
use crate::error::{Error, Result};
use crate::lexicon::network::{Branch, Head, HeadId, Layer, Matrix, Network, Spotter};
use crate::model::file::fields::{In, Out};
use crate::vector::Scaling;

pub(super) fn write(network: &Network, out: &mut Out) {
    write_words(&network.words, out);
    out.count(network.hashed);
    out.array(&network.rows);
    out.array(&network.steps);
    write_matrix(&network.first, out);
    out.count(network.layers.len());
    for layer in network.layers.iter().chain([&network.branches[0].last]) {
        write_layer(layer, out);
    }
    let chunks = network.head(HeadId::CHUNKS);
    out.count(network.head(HeadId::TAGS).labels);
    out.count(chunks.labels);
    for rows in [&chunks.tag_rows, &chunks.overruling_rows] {
        write_rows(rows, out);
    }
}

pub(super) fn read(fields: &mut In, lasting: &'static [u8]) -> Result<Network> {
    Ok(Network {
        words: read_words(fields)?,
        hashed: fields.small()?,
        rows: fields.rows(lasting)?,
        steps: fields.array()?,
        first: read_matrix(fields)?,
        layers: fields.list(read_layer)?,
        branches: vec![Branch::of_tags_and_chunks(
            read_layer(fields)?,
            fields.small::<u16>()?.into(),
            fields.small::<u16>()?.into(),
            read_rows(fields)?,
            read_rows(fields)?,
        )],
    })
}

pub(super) fn write_branch(branch: &Branch, out: &mut Out) {
    out.count(branch.layers.len());
    for layer in &branch.layers {
        out.count(layer.scans.into());
        write_layer(layer, out);
    }
    write_layer(&branch.last, out);
    out.count(branch.heads.len());
    for head in &branch.heads {
        out.string(&head.name);
        out.count(head.labels);
        write_rows(&head.side_rows, out);
    }
}

pub(super) fn read_branch(fields: &mut In) -> Result<Branch> {
    let layers = fields.list(|fields| {
        Ok(Layer {
            scans: fields.small::<u8>()? != 0,
            ..read_layer(fields)?
        })
    })?;
    let last = read_layer(fields)?;
    let heads = fields.list(|fields| {
        Ok(Head {
            name: fields.string()?,
            labels: fields.small::<u16>()?.into(),
            side_rows: read_rows(fields)?,
            ..Head::default()
        })
    })?;
    Ok(Branch::new(layers, last, heads))
}

pub(super) fn write_spotter(spotter: &Spotter, out: &mut Out) {
    out.array(&spotter.weights);
    out.number(spotter.threshold.cast_unsigned().into());
    out.count(spotter.margin.into());
}

pub(super) fn read_spotter(fields: &mut In) -> Result<Spotter> {
    let weights = fields.array()?.try_into();
    Ok(Spotter {
        weights: weights.map_err(|_| Error::input("a weight for each channel", "otherwise"))?,
        threshold: fields.small::<u32>()?.cast_signed(),
        margin: fields.small()?,
    })
}

fn write_rows(rows: &[Row], out: &mut Out) {
    out.array(&Vec::from_iter(rows.iter().map(|row| row.0)));
}

fn read_rows(fields: &mut In) -> Result<Vec<Row>> {
    Ok(fields.array()?.into_iter().map(Row).collect())
}

fn write_layer(layer: &Layer, out: &mut Out) {
    out.count(layer.distance);
    out.array(&layer.gains);
    write_matrix(&layer.matrix, out);
}

fn read_layer(fields: &mut In) -> Result<Layer> {
    Ok(Layer {
        scans: false,
        distance: fields.small()?,
        gains: fields
            .array()?
            .try_into()
            .map_err(|_| Error::input("a gain for each channel", "otherwise"))?,
        matrix: read_matrix(fields)?,
    })
}

fn write_matrix(matrix: &Matrix, out: &mut Out) {
    out.array(&matrix.weights);
    let numbers = |scaling: &Scaling| [scaling.centre, scaling.scale, scaling.bias];
    out.array(&Vec::from_iter(matrix.scalings.iter().map(numbers)));
}

fn read_matrix(fields: &mut In) -> Result<Matrix> {
    let weights = fields.array()?;
    let scaling = |[centre, scale, bias]: [i16; 3]| Scaling {
        centre,
        scale,
        bias,
    };
    Matrix::new(weights, fields.array()?.into_iter().map(scaling).collect())
}
