//! The layers after the trunk, the last of which gives the costs of labels.

use super::{Layer, Spotter, require};
use crate::decode::{ROW, Row};
use crate::error::Result;

/// Heads that are mostly wanted together share a branch, since its last layer is run in blocks of 32 outputs.
#[derive(Clone)]
pub(crate) struct Branch {
    pub layers: Vec<Layer>,
    /// The rows of one head after another, each head's filled up to whole blocks.
    pub last: Layer,
    pub heads: Vec<Head>,
    /// With one, the tokens that it passes over get the first label.
    pub spotter: Option<Spotter>,
}

/// The costs that one stage takes.
#[derive(Clone, Default)]
pub(crate) struct Head {
    pub name: String,
    pub labels: usize,
    /// Empty, or by tag number: what it adds to the labels of the next token, its own, and the one before.
    pub tag_rows: Vec<Row>,
    /// The same for what a tag also adds to its own token, where it is given against the network's opinion.
    pub overruling_rows: Vec<Row>,
    /// Empty, or the least cost of each label for a root, for a word after its head, and for one before it.
    pub side_rows: Vec<Row>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct HeadId {
    pub branch: usize,
    pub(super) head: usize,
}

impl HeadId {
    pub const TAGS: HeadId = HeadId { branch: 0, head: 0 };
    pub const CHUNKS: HeadId = HeadId { branch: 0, head: 1 };
}

impl Head {
    /// The rows of a lattice that one token takes.
    pub(super) fn rows(&self) -> usize {
        self.labels.div_ceil(ROW)
    }
}

impl Branch {
    /// The first branch of every network, whose heads are [`HeadId::TAGS`] and [`HeadId::CHUNKS`].
    pub fn of_tags_and_chunks(
        last: Layer,
        tags: usize,
        labels: usize,
        tag_rows: Vec<Row>,
        overruling_rows: Vec<Row>,
    ) -> Branch {
        let tags = Head {
            name: "tags".to_owned(),
            labels: tags,
            ..Head::default()
        };
        let chunks = Head {
            name: "chunks".to_owned(),
            labels,
            tag_rows,
            overruling_rows,
            ..Head::default()
        };
        Branch::new(Vec::new(), last, vec![tags, chunks])
    }

    pub fn new(layers: Vec<Layer>, last: Layer, heads: Vec<Head>) -> Branch {
        // Without the filling, the heads may take a block less.
        let (mut filling, mut start) = (Vec::new(), 0);
        for head in &heads {
            filling.extend(start + head.labels..start + head.rows() * ROW);
            start += head.rows() * ROW;
        }
        Branch {
            layers,
            last: Layer {
                matrix: last.matrix.skipping(filling),
                ..last
            },
            heads,
            spotter: None,
        }
    }

    /// Where the costs of head `index` start among those of one token.
    pub(super) fn start_of(&self, index: usize) -> usize {
        self.heads[..index].iter().map(|head| head.labels).sum()
    }

    /// How many costs one token has, with the filling after the last head.
    pub(super) fn width(&self) -> usize {
        self.start_of(self.heads.len()).next_multiple_of(ROW)
    }

    pub(super) fn check(&self, index: usize, labels: usize, tags: usize) -> Result<()> {
        let outputs: usize = self.heads.iter().map(|head| head.rows() * ROW).sum();
        let head = &self.heads[index];
        let reads_tags = !head.tag_rows.is_empty() || !head.overruling_rows.is_empty();
        let has_rows = head.tag_rows.len() == 3 * tags * head.rows()
            && head.overruling_rows.len() == tags * head.rows();
        require(
            self.last.distance == 0 && self.last.matrix.outputs() == outputs,
            "an output for each label",
        )?;
        require(
            (1..=labels).contains(&head.labels),
            "a network whose labels are the graph's",
        )?;
        require(
            [0, 3 * head.rows()].contains(&head.side_rows.len()),
            "rows for each side of a head",
        )?;
        require(
            self.spotter.is_none() || (self.heads.len() == 1 && !self.layers.is_empty()),
            "a spotter only on a branch with layers and one head",
        )?;
        require(!reads_tags || has_rows, "rows for each tag")
    }
}
