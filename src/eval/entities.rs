//! Scoring entities against a corpus whose chunks are names.
//!
//! Most open corpora mark only people, organisations and places. Against those, OntoNotes' types are merged to match, and
//! a leading `the` or a final `'s` is no part of a name on either side.

use std::collections::BTreeSet;

use crate::model::Model;
use crate::sentence::Sentence;

const COARSE: [(&str, &[&str]); 3] = [
    ("PER", &["PER", "PERSON"]),
    ("ORG", &["ORG", "ORGANIZATION", "ORGANISATION"]),
    ("LOC", &["LOC", "LOCATION", "GPE", "FAC", "FACILITY"]),
];

/// What the chunks of a gold corpus are compared with.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spans {
    Chunks,
    Entities,
    CoarseEntities,
}

fn coarse(label: &str) -> Option<&'static str> {
    let is_among = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(label));
    COARSE
        .iter()
        .find(|kind| is_among(kind.1))
        .map(|kind| kind.0)
}

impl Spans {
    /// For a corpus whose chunks have these `labels`.
    pub fn of(labels: &BTreeSet<&str>, model: &Model) -> Spans {
        let own = BTreeSet::from_iter(model.entity_labels());
        let is_coarse = !labels.contains("GPE")
            && !labels.is_subset(&own)
            && labels.iter().any(|label| coarse(label).is_some());
        let chunks = model
            .labels()
            .filter(|label| labels.contains(label))
            .count();
        match own.intersection(labels).count() {
            _ if is_coarse && own.iter().any(|label| coarse(label).is_some()) && chunks == 0 => {
                Spans::CoarseEntities
            }
            entities if entities > chunks => Spans::Entities,
            _ => Spans::Chunks,
        }
    }

    /// `names`, whose chunks are entities, as they are compared.
    pub fn compared(self, names: &Sentence) -> Sentence {
        let mut compared = names.clone();
        if self == Spans::CoarseEntities {
            compared.clear_chunks();
            compared.mark_as_chunked();
            for name in names.chunks() {
                let mut tokens = name.tokens();
                tokens.start += usize::from(names.word(tokens.start).eq_ignore_ascii_case("the"));
                tokens.end -= usize::from(matches!(names.word(tokens.end - 1), "'s" | "’s"));
                if let Some(label) = coarse(name.label()).filter(|_| !tokens.is_empty()) {
                    compared.add_chunk(tokens, label);
                }
            }
        }
        compared
    }
}
