//! Sending a string through rules.

use std::sync::Arc;

use super::strings::StringGraph;
use crate::decode::{Lattice, Search, Trellis};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::limits;
use crate::wfst::{Cost, Label, StateId};

/// One way to rewrite a string.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// What is written.
    pub text: String,
    /// The least sum of the costs of the rules that write it.
    pub cost: f64,
}

/// Rewrites strings by some [`Rules`](super::Rules), in time linear in their length. Keep it for many strings.
pub struct Rewriter {
    rules: Arc<StringGraph>,
    search: Search,
    lattice: Lattice,
    trellis: Option<Trellis>,
}

impl Rewriter {
    pub(super) fn new(rules: Arc<StringGraph>) -> Rewriter {
        Rewriter {
            search: rules.search(),
            rules,
            lattice: Lattice::new(),
            trellis: None,
        }
    }

    /// The cheapest output for `text`. It is an error if the rules cannot read all of it.
    pub fn best(&mut self, text: &str) -> Result<Output> {
        let rules = &*self.rules;
        self.lattice.clear();
        self.lattice.offer_each(
            [rules.gap()]
                .into_iter()
                .chain(text.chars().map(|c| rules.alphabet.index(c))),
        );
        let path = self
            .search
            .best(&self.lattice)
            .map_err(|_| unreadable(rules, text))?;
        let mut written = String::with_capacity(text.len());
        for (mark, read) in path
            .marks
            .iter()
            .zip([None].into_iter().chain(text.chars().map(Some)))
        {
            if let Some(piece) = rules.piece(mark.bracket) {
                piece.write(read, &mut written);
            }
        }
        Ok(Output {
            text: written,
            cost: rounded(path.cost),
        })
    }

    /// Up to `n` different outputs for `text`, the cheapest first. They come from its 10,000 cheapest paths.
    pub fn n_best(&mut self, text: &str, n: usize) -> Result<Vec<Output>> {
        if n > limits::N_BEST {
            return Err(Error::limit(limits::N_BEST, "alternatives"));
        }
        let mut outputs = vec![self.best(text)?];
        if n <= 1 {
            return Ok(outputs);
        }
        let rules = &*self.rules;
        let trellis = self
            .trellis
            .get_or_insert_with(|| Trellis::new(rules.graph.clone(), 1.0));
        trellis.fill(&self.lattice, Vec::new())?;
        let read = Vec::from_iter([None].into_iter().chain(text.chars().map(Some)));
        // Two paths may write one string in different pieces, so it can take more than `n`.
        let mut wanted = n;
        loop {
            let paths = trellis.n_best(wanted, &|_| true);
            let is_all = paths.len() < wanted || wanted == limits::N_BEST;
            let mut seen = hashbrown::HashSet::<String>::from_iter(
                outputs.iter().map(|output| output.text.clone()),
            );
            for (cost, pieces) in paths {
                let mut text = String::new();
                for (tokens, label) in pieces {
                    rules.pieces[label.index()].write(read[tokens.start], &mut text);
                }
                outputs.extend(seen.insert(text.clone()).then(|| Output {
                    text,
                    cost: rounded(cost),
                }));
            }
            if outputs.len() >= n || is_all {
                outputs.truncate(n);
                return Ok(outputs);
            }
            wanted = (4 * wanted).min(limits::N_BEST);
        }
    }
}

/// `cost` without the error of its fixed point.
fn rounded(cost: Cost) -> f64 {
    (cost.nats() * 1e3).round() / 1e3
}

/// The error for `text`, at the first character that no path gets past.
fn unreadable(rules: &StringGraph, text: &str) -> Error {
    let step = |states: &[StateId], label: Label| {
        let mut next = Vec::from_iter(
            states
                .iter()
                .flat_map(|&state| rules.graph.matches(state, label))
                .map(|arc| arc.next),
        );
        next.sort_unstable();
        next.dedup();
        next
    };
    let mut states = step(&[rules.graph.start()], Label::at(rules.gap() as usize));
    let stuck = text.char_indices().find(|&(_, c)| {
        states = step(&states, rules.alphabet.label(c));
        states.is_empty()
    });
    let (at, found) = stuck.map_or((text.len(), "the end of the line".to_owned()), |(at, _)| {
        (at, quote(&text[at..]))
    });
    Error::mismatch(ErrorKind::NoPath, "text that the rules read", found).at(text, at)
}

impl std::fmt::Debug for Rewriter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Rewriter").finish_non_exhaustive()
    }
}
