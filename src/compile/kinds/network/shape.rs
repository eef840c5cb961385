//! The layers of a network that is trained here, and what each branch learns.

/// A label on each token that a network can learn, in the order of the columns of model-labelled text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Task {
    Tags,
    Chunks,
    Entities,
    UniversalTags,
    Hexatags,
    Relations,
    Features,
}

impl Task {
    pub const ALL: [Task; 7] = [
        Task::Tags,
        Task::Chunks,
        Task::Entities,
        Task::UniversalTags,
        Task::Hexatags,
        Task::Relations,
        Task::Features,
    ];

    /// The name of its head in a model file.
    pub fn name(self) -> &'static str {
        [
            "tags",
            "chunks",
            "entities",
            "universal tags",
            "hexatags",
            "relations",
            "features",
        ][self as usize]
    }
}

/// What a layer reads, and what becomes of its outputs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mix {
    /// Reads the vectors of three words, and makes the first channels.
    Words,
    /// Reads a third of the channels from each side, at this distance, and adds to them.
    Shift(usize),
    /// See [`scan`](crate::lexicon::network::scan).
    Scan,
    /// Reads the channels, and scores the labels of one task after another.
    Scores,
}

/// Layers that run one after another: the trunk, or a branch.
pub(super) struct Stack {
    pub mixes: &'static [Mix],
    pub tasks: &'static [Task],
    /// What its gradient counts for in the trunk.
    pub pull: f32,
}

use Mix::{Scan, Scores, Shift, Words};

/// Places in [`STACKS`].
pub(super) const TRUNK: usize = 0;
pub(super) const TAGS_AND_CHUNKS: usize = 1;
pub(super) const ENTITIES: usize = 2;
pub(super) const FEATURES: usize = 4;

pub(super) const STACKS: [Stack; 5] = [
    Stack {
        mixes: &[Words, Shift(1), Shift(2), Shift(4), Shift(1)],
        tasks: &[],
        pull: 0.0,
    },
    Stack {
        mixes: &[Scores],
        tasks: &[Task::Tags, Task::Chunks],
        pull: 1.0,
    },
    Stack {
        mixes: &[Scan, Shift(1), Scan, Shift(1), Scores],
        tasks: &[Task::Entities],
        pull: 0.8,
    },
    Stack {
        mixes: &[Scan, Shift(1), Scan, Shift(1), Scan, Shift(1), Scores],
        tasks: &[Task::UniversalTags, Task::Hexatags, Task::Relations],
        pull: 0.4,
    },
    Stack {
        mixes: &[Scan, Shift(1), Scores],
        tasks: &[Task::Features],
        pull: 0.6,
    },
];
