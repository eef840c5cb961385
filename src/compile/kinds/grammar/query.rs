//! A pattern to search for, compiled to two graphs over [classes](super::query_classes) of tokens.
//!
//! The first is that of a grammar with one rule, and brackets the matches. The second reads one match, and says which
//! atom took each of its tokens, from which its named parts follow.

use std::ops::Range;
use std::sync::Arc;

use super::atom::Atom;
use super::automaton::Automaton;
use super::pattern::{Glushkov, Pattern};
use super::query_classes::Classifier;
use super::query_clues::Clues;
use super::{rule, syntax};
use crate::decode::{Lattice, Prepared, Search, open_symbol};
use crate::error::{Error, Result, quote};
use crate::layers::LayerSet;
use crate::model::Model;
use crate::sentence::Sentence;
use crate::wfst::{Builder, Cost, Graph, Label, StateId, Symbols};

const MOST_PART_ARCS: usize = 2_000_000;

pub(crate) struct Query {
    /// Its own, or else the pattern.
    pub label: String,
    /// The names of its parts.
    pub names: Vec<String>,
    /// On its conditions that are unlikely to do what was meant.
    pub warnings: Vec<String>,
    pub clues: Option<Clues>,
    classifier: Classifier,
    /// The graphs of the matches and of the parts.
    graphs: [(Arc<Graph>, Arc<Prepared>); 2],
    parts: Vec<(usize, Range<usize>)>,
}

impl Query {
    pub fn new(pattern: &str, model: &Model) -> Result<Query> {
        let syntax::Search {
            label,
            rule,
            atoms,
            names,
        } = syntax::parse_search(pattern)?;
        let label = label.unwrap_or_else(|| pattern.trim().to_owned());
        let classifier = Classifier::new(&atoms, model)?;
        let classes = &classifier.classes;
        let inputs = Symbols(
            (0..classes.len())
                .map(|class| format!("class {class}"))
                .collect(),
        );
        let automaton = rule::apply(&rule, &Automaton::anything(classes.len()), classes, &[])?
            .finish_stage(0)?;
        let matches = super::graph(
            &automaton,
            inputs.clone(),
            &Vec::from_iter(0..classes.len() as u32),
            &["MATCH".to_owned()],
        )?;
        let mut glushkov = Glushkov::default();
        let parts = parts_graph(
            &rule.parts[1],
            &mut glushkov,
            if names.is_empty() { &[] } else { classes },
            inputs,
        )?;
        if let Some((_, name)) = names
            .iter()
            .enumerate()
            .find(|(at, _)| glushkov.parts.iter().all(|part| part.0 != *at))
        {
            return Err(Error::input(
                "a named part with a pattern, inside the match",
                quote(name),
            ));
        }
        let graphs = [matches, parts].map(|graph| (Arc::new(graph), Arc::default()));
        let warnings = warnings(&atoms, model);
        let whole = Pattern::Sequence(rule.parts.into());
        Ok(Query {
            label,
            names,
            warnings,
            clues: Clues::of(&whole, &atoms, &model.text_rules().counts),
            classifier,
            graphs,
            parts: glushkov.parts,
        })
    }

    /// The names of the parts of `pattern`.
    pub fn part_names(pattern: &str) -> Result<Vec<String>> {
        Ok(syntax::parse_search(pattern)?.names)
    }

    /// The layers that its conditions look at.
    pub fn needs(&self) -> LayerSet {
        self.classifier.needs
    }

    /// The files that its conditions name.
    pub fn lists(&self) -> &[String] {
        &self.classifier.lists
    }

    pub fn runner(&self) -> QueryRunner<'_> {
        let searches = self
            .graphs
            .clone()
            .map(|(graph, prepared)| Search::shared(graph, prepared));
        QueryRunner {
            query: self,
            searches,
            classes: Vec::new(),
            lattice: Lattice::new(),
        }
    }
}

fn warnings(atoms: &[Atom], model: &Model) -> Vec<String> {
    let conditions = atoms
        .iter()
        .flat_map(|atom| &atom.conditions)
        .filter(|condition| condition.0.is_text());
    let is_regex = |word: &&String| {
        [".*", ".+", "\\w", "\\d", "]+", "]*"]
            .iter()
            .any(|sign| word.contains(sign))
    };
    if let Some(word) = conditions.flat_map(|condition| &condition.1).find(is_regex) {
        return vec![format!(
            "{} is taken letter for letter; a regular expression comes after `word~` or `lemma~`",
            quote(word)
        )];
    }
    let cut = super::unmatchable_words(atoms, model.text_rules());
    Vec::from_iter(cut.map(|words| {
        format!("in raw text these are several tokens, which no one condition matches: {words}")
    }))
}

/// Glushkov's automaton for `body`, whose arcs write the position that they lead to. An earlier position is cheaper, so
/// each part takes as much as it can.
fn parts_graph(
    body: &Pattern,
    glushkov: &mut Glushkov,
    classes: &[Vec<bool>],
    inputs: Symbols,
) -> Result<Graph> {
    let ends = glushkov.add(body);
    let mut builder = Builder::with_symbols(inputs, Symbols::default());
    let state = |position: usize| StateId(position as u32 + 1);
    let start = builder.add_state("start");
    let mut outputs = Vec::new();
    for position in 0..glushkov.atoms.len() {
        builder.add_state(position.to_string());
        outputs.push(builder.output(&open_symbol(&position.to_string())));
    }
    ends.last
        .iter()
        .for_each(|last| builder.set_final(state(last), Cost::ZERO));
    let follows = glushkov
        .follows
        .iter()
        .enumerate()
        .map(|(position, &follows)| (state(position), follows));
    let steps = follows
        .chain([(start, ends.first)])
        .flat_map(|(from, follows)| follows.iter().map(move |next| (from, next)));
    if steps.clone().count() * classes.len() > MOST_PART_ARCS {
        return Err(Error::limit(
            MOST_PART_ARCS,
            "arcs for a pattern with named parts",
        ));
    }
    for (from, next) in steps {
        for class in (0..classes.len()).filter(|&class| classes[class][glushkov.atoms[next]]) {
            builder.add_arc(
                from,
                Label::at(class),
                outputs[next],
                Cost(next as i64),
                state(next),
            );
        }
    }
    builder.build()
}

/// The tokens of one match, and those of each named part that it has.
pub(crate) type Found = (Range<usize>, Vec<Option<Range<usize>>>);

/// Runs one query on sentence after sentence.
pub(crate) struct QueryRunner<'q> {
    query: &'q Query,
    searches: [Search; 2],
    classes: Vec<u32>,
    lattice: Lattice,
}

impl QueryRunner<'_> {
    /// The leftmost, longest matches. `is_listed` takes the place of one of the query's lists, and a token.
    pub fn matches(
        &mut self,
        sentence: &Sentence,
        is_listed: impl Fn(usize, usize) -> bool,
    ) -> Result<Vec<Found>> {
        let query = self.query;
        query
            .classifier
            .classify(sentence, is_listed, &mut self.classes);
        self.lattice.clear();
        self.lattice.offer_each(self.classes.iter().copied());
        let spans = self.searches[0]
            .best(&self.lattice)?
            .chunks(&query.graphs[0].0);
        spans
            .into_iter()
            .map(|(tokens, _)| Ok((tokens.clone(), self.parts(tokens)?)))
            .collect()
    }

    fn parts(&mut self, tokens: Range<usize>) -> Result<Vec<Option<Range<usize>>>> {
        let mut parts: Vec<Option<Range<usize>>> = vec![None; self.query.names.len()];
        if parts.is_empty() {
            return Ok(parts);
        }
        self.lattice.clear();
        self.lattice
            .offer_each(self.classes[tokens.clone()].iter().copied());
        for (token, mark) in tokens.zip(&self.searches[1].best(&self.lattice)?.marks) {
            for (name, _) in self
                .query
                .parts
                .iter()
                .filter(|part| part.1.contains(&mark.bracket.index()))
            {
                parts[*name].get_or_insert(token..token).end = token + 1;
            }
        }
        Ok(parts)
    }
}
