//! An `fst` map that is safe to search whatever bytes it was loaded from.
//!
//! The `fst` crate trusts the addresses inside its nodes and panics on a bad one, so loading walks the
//! nodes once and checks them against the crate's format 3.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(try_from = "Vec<u8>", into = "Vec<u8>")]
pub(super) struct WordMap(fst::Map<Vec<u8>>);

impl WordMap {
    pub fn new(entries: BTreeMap<Vec<u8>, u32>) -> WordMap {
        // The keys of a `BTreeMap` are sorted and distinct, which is all that building needs.
        WordMap(
            fst::Map::from_iter(entries.into_iter().map(|(key, value)| (key, value.into())))
                .unwrap_or_default(),
        )
    }

    pub fn get(&self, key: impl AsRef<[u8]>) -> Option<u32> {
        self.0.get(key).map(|value| value as u32)
    }

    pub fn len(&self) -> usize {
        self.0.len().min(u32::MAX as usize)
    }
}

impl From<WordMap> for Vec<u8> {
    fn from(map: WordMap) -> Vec<u8> {
        map.0.into_fst().into_inner()
    }
}

impl TryFrom<Vec<u8>> for WordMap {
    type Error = &'static str;

    fn try_from(bytes: Vec<u8>) -> Result<WordMap, Self::Error> {
        check_nodes(&bytes)
            .and_then(|()| fst::Map::new(bytes).ok())
            .map(WordMap)
            .ok_or("a malformed word list")
    }
}

/// The version and type come before the nodes; the length, root address and checksum after.
const HEADER: usize = 16;
const FOOTER: usize = 20;

fn number(bytes: &[u8]) -> usize {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte))
}

/// Nodes lie end to end, the root last, and each is read backwards from its address. Every
/// transition must lead to the address of an earlier node, or to 0, the node with no transitions.
fn check_nodes(bytes: &[u8]) -> Option<()> {
    let end = bytes.len().checked_sub(FOOTER).filter(|&end| end >= HEADER && number(&bytes[..8]) == 3)?;
    let root = number(&bytes[end + 8..end + 16]);
    if root != if end == HEADER { 0 } else { end - 1 } {
        return None;
    }
    let (mut nodes, mut is_target) = (&bytes[HEADER..end], vec![false; end]);
    while !nodes.is_empty() {
        is_target[HEADER + nodes.len() - 1] = false;
        let (before, deltas, width) = split_node(nodes)?;
        for delta in deltas.chunks(width).map(number).filter(|&delta| delta != 0) {
            is_target[(HEADER + before.len()).checked_sub(delta)?] = true;
        }
        nodes = before;
    }
    (!is_target.contains(&true)).then_some(())
}

/// The nodes before the last of `nodes`, then how far back that one's transitions lead, and the width
/// of each distance.
fn split_node(mut nodes: &[u8]) -> Option<(&[u8], &[u8], usize)> {
    let mut take = |count: usize| nodes.split_off(nodes.len().checked_sub(count)?..);
    let state = take(1)?[0];
    let extra = take(usize::from(state & 0x3F == 0))?;
    if state >> 6 == 0b11 {
        return Some((nodes, &[1], 1));
    }
    let single = state >> 6 == 0b10;
    let count = match extra {
        _ if single => 1,
        [1] => 256,
        [count] => usize::from(*count),
        _ => usize::from(state & 0x3F),
    };
    let sizes = usize::from(take(1)?[0]);
    let (width, output_width) = (sizes >> 4, sizes & 15);
    let index = take(if count > 32 { 256 } else { 0 })?;
    take(if single { 0 } else { count })?;
    let deltas = take(count * width)?;
    take((count + usize::from(state >> 6 == 0b01)) * output_width)?;
    // Outputs of four bytes cannot overflow when they are summed along a key.
    let sound = (count == 0 || (1..=4).contains(&width)) && output_width <= 4 && index.len() % 256 == 0;
    sound.then_some((nodes, deltas, width.max(1)))
}
