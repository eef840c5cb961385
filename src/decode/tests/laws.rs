//! The graph operations against brute force, on the same random graphs.

use fastrand::Rng;

use super::for_random_cases;
use super::oracle::{self, Walk};
use crate::decode::Lattice;
use crate::wfst::{Builder, Cost, Graph, Label};

/// What a set of paths costs and writes, in a fixed order.
fn summary<'g>(walks: &[Walk<'g>]) -> Vec<(Cost, Vec<&'g str>)> {
    let mut all: Vec<_> = walks
        .iter()
        .map(|walk| (walk.cost, walk.written()))
        .collect();
    all.sort();
    all
}

/// The lattice that reads exactly these symbols of `graph`.
fn spelling(graph: &Graph, symbols: &[&str]) -> Lattice {
    let mut lattice = Lattice::new();
    for name in symbols.iter() {
        lattice
            .push([(graph.inputs().label(name).unwrap(), Cost::ZERO)])
            .unwrap();
    }
    lattice
}

#[test]
fn trimming_keeps_every_path() {
    let mut shrunk = 0;
    for_random_cases(|graph, lattice, walks, _| {
        let trimmed = graph.trim().unwrap();
        shrunk += usize::from(trimmed.state_count() < graph.state_count());
        assert_eq!(summary(&oracle::walks(&trimmed, lattice)), summary(walks));
    });
    assert!(shrunk > 100);
}

#[test]
fn a_graph_written_as_att_text_reads_back_with_the_same_best_path() {
    let folder = tempfile::tempdir().unwrap();
    let mut compared = 0;
    for seed in 0..150 {
        let mut random = Rng::with_seed(seed);
        let graph = oracle::graph(&mut random);
        let lattice = oracle::lattice(&mut random);
        graph.write_att(folder.path()).unwrap();
        let Some(best) = summary(&oracle::walks(&graph, &lattice)).into_iter().next() else {
            continue;
        };
        let copy = Graph::read_att(folder.path()).unwrap();
        assert!(
            copy.states()
                .flat_map(|state| copy.arcs(state))
                .all(|arc| ![Label::PHI, Label::RHO].contains(&arc.input()))
        );
        assert_eq!(
            summary(&oracle::walks(&copy, &lattice))[0],
            best,
            "seed {seed}"
        );
        compared += 1;
    }
    assert!(compared > 30, "{compared}");
}

/// `graph`, reading the symbols that the random graphs write.
fn reading_outputs(graph: &Graph) -> Graph {
    let mut builder = Builder::with_symbols(Default::default(), graph.outputs().clone());
    for name in ["[A", "]", "x", "[B", "y"] {
        builder.input(name);
    }
    for state in graph.states() {
        builder.add_state("");
        if let Some(cost) = graph.final_cost(state) {
            builder.set_final(state, cost);
        }
        for arc in graph.arcs(state).iter() {
            builder.add_arc(state, arc.input, arc.output, arc.cost, arc.next);
        }
    }
    builder.build().unwrap()
}

#[test]
fn composition_has_one_path_for_each_pair_of_paths() {
    let mut compared = 0;
    for_random_cases(|left, lattice, walks, random| {
        if walks.len() > 40 || walks.iter().any(|walk| walk.written().len() > 4) {
            return;
        }
        let right = reading_outputs(&oracle::graph(random));
        let mut expected = Vec::new();
        for first in walks {
            let seconds = oracle::walks(&right, &spelling(&right, &first.written()));
            expected.extend(
                seconds
                    .iter()
                    .map(|second| (first.cost + second.cost, second.written())),
            );
        }
        expected.sort();
        compared += usize::from(!expected.is_empty());
        assert_eq!(
            summary(&oracle::walks(&left.compose(&right).unwrap(), lattice)),
            expected
        );
    });
    assert!(compared > 100, "only {compared} compositions had a path");
}
