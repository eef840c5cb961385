//! The lexicon that looks at the words and tags around a token, through templates.
//!
//! [`Tables`] are what a model file holds. The plan that runs them is derived on first use.

mod cuckoo;
mod letters;
mod lookup;
mod plan;
mod tables;
mod template;
mod vocabulary;

use std::sync::OnceLock;

pub(super) use plan::Cache;
use plan::Plan;
pub(crate) use tables::{Combine, Entries, Entry, Keys, Tables};
pub use template::Templates;
pub(crate) use template::{Field, Template};
pub(crate) use vocabulary::Vocabulary;

use super::TagId;
use crate::decode::Lattice;
use crate::sentence::Sentence;

pub(crate) struct Contexts {
    pub tables: Tables,
    plan: OnceLock<Plan>,
}

impl From<Tables> for Contexts {
    fn from(tables: Tables) -> Contexts {
        Contexts {
            tables,
            plan: OnceLock::new(),
        }
    }
}

impl Contexts {
    /// A lexicon over `labels` labels with these entries for each template of `vocabulary`.
    pub fn new(
        vocabulary: &Vocabulary,
        combine: Combine,
        labels: usize,
        entries: Vec<Vec<Entry>>,
    ) -> Contexts {
        Tables::new(
            vocabulary.keys.clone(),
            &vocabulary.values,
            combine,
            labels,
            entries,
        )
        .into()
    }

    pub(super) fn fill(
        &self,
        sentence: &Sentence,
        tags: &[TagId],
        cache: &mut Cache,
        lattice: &mut Lattice,
    ) {
        let plan = self.plan.get_or_init(|| Plan::new(&self.tables));
        plan.fill(&self.tables, sentence, tags, cache, lattice);
    }
}
