//! Every search against brute force, on seeded random graphs.

mod laws;
mod oracle;
mod shortcuts;

use std::ops::Range;

use fastrand::Rng;
use oracle::Walk;

use super::frontier::{Frontiers, Sizes};
use super::moves::Moves;
use super::table::Columns;
use super::{Constraints, Lattice, Meaning, Path, Search, Table, Trellis};
use crate::ErrorKind;
use crate::wfst::{Builder, Cost, Graph, Label};

type Chunks<'g> = Vec<(Range<usize>, &'g str)>;

/// Runs `check` on many small cases, and makes sure that plenty of them have a choice of paths.
fn for_random_cases(mut check: impl FnMut(&Graph, &Lattice, &[Walk], &mut Rng)) {
    let mut with_choice = 0;
    for seed in 0..1500 {
        let mut random = Rng::with_seed(seed);
        let graph = oracle::graph(&mut random);
        let lattice = oracle::lattice(&mut random);
        let walks = oracle::walks(&graph, &lattice);
        with_choice += usize::from(walks.len() > 3);
        println!("seed {seed}");
        check(&graph, &lattice, &walks, &mut random);
    }
    assert!(
        with_choice > 400,
        "only {with_choice} cases had several paths"
    );
}

fn assert_cheapest(graph: &Graph, path: Option<&Path>, walks: &[Walk]) {
    assert_eq!(
        path.map(Path::cost),
        walks.iter().map(|walk| walk.cost).min()
    );
    let Some(path) = path else { return };
    let found = (
        path.cost(),
        path.inputs(),
        path.tags(graph),
        path.chunks(graph),
    );
    assert!(
        walks
            .iter()
            .any(|walk| (walk.cost, walk.inputs.clone(), walk.tags(), walk.chunks()) == found)
    );
}

/// The path by frontiers whose tables are so small that they overflow.
fn by_frontiers(graph: &Graph, lattice: &Lattice) -> Option<Path> {
    let (mut path, mut frontiers) = (Path::default(), Frontiers::default());
    frontiers.sizes = Sizes {
        cells: 16,
        pairs: 24,
    };
    frontiers
        .best(
            &mut Moves::new(graph.clone().into(), 1.0),
            lattice,
            &[],
            true,
            &mut path,
        )
        .ok()
        .map(|_| path)
}

/// The portable instruction set, and each vector set that this processor has.
fn instruction_sets() -> Vec<pulp::Arch> {
    let mut all = vec![pulp::Arch::Scalar, pulp::Arch::new()];
    #[cfg(target_arch = "x86_64")]
    all.extend(pulp::x86::V3::try_new().map(pulp::Arch::V3));
    all.dedup_by_key(|arch| std::mem::discriminant(arch));
    all
}

/// The path that the table gives under every instruction set, which must be one and the same.
fn by_table<T: super::table::Lane>(graph: &Graph, lattice: &Lattice) -> Option<Path>
where
    Columns<T>: Default,
{
    let table = Table::<T>::new(&graph.clone().into())?;
    let paths = instruction_sets().into_iter().map(|arch| {
        let mut path = Path::default();
        Columns::<T>::default()
            .best(arch, &table, lattice, &[], &mut path)
            .then_some(path)
    });
    let mut paths: Vec<Option<Path>> = paths.collect();
    let summary = |path: &Option<Path>| path.as_ref().map(|path| (path.cost, path.marks.clone()));
    assert!(paths.iter().all(|path| summary(path) == summary(&paths[0])));
    paths.swap_remove(0)
}

fn named<'g>(graph: &'g Graph, chunks: Vec<(Range<usize>, Label)>) -> Chunks<'g> {
    chunks
        .into_iter()
        .map(|(tokens, label)| (tokens, Meaning::of(graph, label).opens().unwrap()))
        .collect()
}

#[test]
fn viterbi_equals_brute_force() {
    for_random_cases(|graph, lattice, walks, _| {
        let mut search = Search::new(graph).unwrap();
        // The second run reuses whatever the first has cached.
        for _ in 0..2 {
            let path = search
                .best(lattice)
                .map_err(|error| assert_eq!(error.kind(), ErrorKind::NoPath));
            assert_cheapest(graph, path.ok(), walks);
        }
        assert_cheapest(graph, by_frontiers(graph, lattice).as_ref(), walks);
    });
}

#[test]
fn the_wide_table_equals_brute_force_under_every_instruction_set() {
    let mut taken = 0;
    for_random_cases(|graph, lattice, walks, _| {
        if let Some(path) = by_table::<u32>(graph, lattice) {
            taken += 1;
            assert_cheapest(graph, Some(&path), walks);
        }
    });
    assert!(taken > 500, "the table served only {taken} cases");
}

#[test]
fn all_three_searches_take_the_same_path_among_ties() {
    let mut tied = 0;
    for seed in 0..4000 {
        let mut random = Rng::with_seed(seed);
        let graph = oracle::coarse(&oracle::graph(&mut random));
        let mut lattice = Lattice::new();
        for _ in 0..random.usize(1..5) {
            let mut labels =
                [0, 1, 2].map(|label| (Label::at(label), Cost::new(random.u8(..2).into())));
            random.shuffle(&mut labels);
            lattice
                .push(labels.into_iter().take(random.usize(1..=3)))
                .unwrap();
        }
        let Some(path) = by_table::<u32>(&graph, &lattice) else {
            continue;
        };
        let mut trellis = Trellis::new(graph.clone().into(), 1.0);
        trellis.fill(&lattice, Vec::new()).unwrap();
        assert_eq!(by_frontiers(&graph, &lattice).unwrap(), path, "seed {seed}");
        assert_eq!(trellis.best(), path, "seed {seed}");
        let cheapest = oracle::walks(&graph, &lattice)
            .into_iter()
            .filter(|walk| walk.cost == path.cost);
        tied += usize::from(cheapest.count() > 1);
    }
    assert!(tied > 800, "only {tied} cases had a tie");
}

#[test]
fn the_narrow_table_equals_brute_force_under_every_instruction_set() {
    let mut taken = 0;
    for seed in 0..600 {
        let mut random = Rng::with_seed(seed);
        let (labels, tokens) = [(3, 5), (5, 4), (33, 2), (70, 2)][seed as usize % 4];
        let spread = [4, 2000, 16_000, i16::MAX][random.usize(..4)];
        let (graph, lattice) = oracle::dense(&mut random, labels, tokens, spread);
        let walks = oracle::walks(&graph, &lattice);
        assert_cheapest(
            &graph,
            Search::new(&graph).unwrap().best(&lattice).ok(),
            &walks,
        );
        if let Some(path) = by_table::<u16>(&graph, &lattice) {
            taken += 1;
            assert_cheapest(&graph, Some(&path), &walks);
        }
    }
    assert!(taken > 300, "the table served only {taken} cases");
}

#[test]
fn narrow_lanes_do_not_overflow_on_long_sentences() {
    for (seed, spread) in [(1, 100), (2, 4000), (3, i16::MAX)] {
        let (graph, lattice) = oracle::dense(&mut Rng::with_seed(seed), 40, 1500, spread);
        let expected = by_frontiers(&graph, &lattice).unwrap().cost();
        assert_eq!(
            Search::new(&graph).unwrap().best(&lattice).unwrap().cost(),
            expected
        );
        assert!(
            spread == i16::MAX
                || by_table::<u16>(&graph, &lattice).is_some_and(|path| path.cost() == expected)
        );
    }
}

fn assert_n_best(graph: &Graph, trellis: &Trellis, walks: &[Walk]) {
    let mut expected: Vec<(Cost, Chunks)> = Vec::new();
    let mut sorted: Vec<&Walk> = walks.iter().collect();
    sorted.sort_by_key(|walk| walk.cost);
    for walk in sorted {
        if !expected.iter().any(|seen| seen.1 == walk.chunks()) {
            expected.push((walk.cost, walk.chunks()));
        }
    }
    let found: Vec<_> = trellis
        .n_best(7, &|_| true)
        .into_iter()
        .map(|(cost, chunks)| (cost, named(graph, chunks)))
        .collect();
    assert!(
        found
            .iter()
            .map(|found| found.0)
            .eq(expected.iter().take(7).map(|expected| expected.0))
    );
    assert!(
        found
            .iter()
            .enumerate()
            .all(|(at, one)| expected.contains(one) && !found[..at].contains(one))
    );
}

fn assert_posteriors(graph: &Graph, trellis: &Trellis, walks: &[Walk], temperature: f64) {
    let mass = |walk: &Walk| (-walk.cost.nats() / temperature).exp();
    let total = walks.iter().map(mass).sum::<f64>();
    let posteriors = trellis.posteriors();
    let tokens = walks[0].inputs.len();
    for span in (0..tokens).flat_map(|start| (start + 1..=tokens).map(move |end| start..end)) {
        let with = walks
            .iter()
            .filter(|walk| walk.chunks().contains(&(span.clone(), "A")));
        let found = posteriors
            .of(span.clone(), graph.outputs().label("[A").unwrap())
            .unwrap();
        assert!(
            (found - with.map(mass).sum::<f64>() / total).abs() < 1e-6,
            "{span:?}: {found}"
        );
    }
}

#[test]
fn n_best_lists_and_posteriors_equal_brute_force() {
    for_random_cases(|graph, lattice, walks, random| {
        let temperature = [1.0, 0.5, 3.0][random.usize(..3)];
        let mut trellis = Trellis::new(graph.clone().into(), temperature);
        assert_eq!(trellis.fill(lattice, Vec::new()).is_ok(), !walks.is_empty());
        if !walks.is_empty() && lattice.len() > 0 {
            assert_n_best(graph, &trellis, walks);
            assert_posteriors(graph, &trellis, walks, temperature);
        }
    });
}

#[test]
fn constrained_paths_equal_brute_force() {
    let mut narrowed = 0;
    for_random_cases(|graph, lattice, all, random| {
        let mut constraints = Constraints::new();
        let mut walks = all.to_vec();
        for _ in 0..random.usize(1..3).min(lattice.len()) {
            let start = random.usize(..lattice.len());
            let span = start..random.usize(start + 1..=lattice.len().min(start + 2));
            let touches =
                |chunk: &(Range<usize>, &str)| chunk.0.start < span.end && span.start < chunk.0.end;
            let rule = random.u8(..5);
            constraints = match rule {
                0 => constraints.require(span.clone(), "A"),
                1 => constraints.forbid(span.clone(), "A"),
                2 => constraints.exclude(span.clone(), "A"),
                3 => constraints.outside(span.clone()),
                _ => constraints.tag(start, "x"),
            };
            walks.retain(|walk| match rule {
                0 | 1 => walk.chunks().contains(&(span.clone(), "A")) == (rule == 0),
                2 => !walk
                    .chunks()
                    .iter()
                    .any(|chunk| chunk.1 == "A" && touches(chunk)),
                3 => !walk.chunks().iter().any(touches),
                // An arc that writes no tag leaves the pinned one in place.
                _ => walk.tags()[start].is_none_or(|tag| tag == "x"),
            });
        }
        let demands = constraints
            .chunk_demands()
            .into_iter()
            .chain(constraints.tag_demands())
            .collect();
        let mut trellis = Trellis::new(graph.clone().into(), 1.0);
        assert_cheapest(
            graph,
            trellis
                .fill(lattice, demands)
                .ok()
                .map(|()| trellis.best())
                .as_ref(),
            &walks,
        );
        if !walks.is_empty() && walks.len() < all.len() {
            narrowed += 1;
            assert_n_best(graph, &trellis, &walks);
            assert_posteriors(graph, &trellis, &walks, 1.0);
        }
    });
    assert!(narrowed > 200, "constraints narrowed only {narrowed} cases");
}

#[test]
fn extras_stay_finite_and_exact_on_100_000_tokens() {
    let mut builder = Builder::new();
    let state = builder.add_state("");
    let word = builder.input("w");
    let open = builder.output("[A");
    let close = builder.output("]");
    builder.add_arc(state, word, open, Cost::new(40.0), state);
    builder.add_arc(state, word, close, Cost::new(41.0), state);
    builder.set_final(state, Cost::ZERO);
    let graph = builder.build().unwrap();
    let mut lattice = Lattice::new();
    for _ in 0..100_000 {
        lattice.push([(word, Cost::ZERO)]).unwrap();
    }
    let mut trellis = Trellis::new(graph.clone().into(), 1.0);
    trellis
        .fill(&lattice, Constraints::new().outside(7..8).chunk_demands())
        .unwrap();
    let costs: Vec<f64> = trellis
        .n_best(3, &|_| true)
        .iter()
        .map(|chunking| chunking.0.nats())
        .collect();
    assert_eq!(costs, [4_000_001.0, 4_000_002.0, 4_000_002.0]);
    // Tokens are independent here, so a chunk has the probability 1 / (1 + e⁻¹).
    assert!((trellis.posteriors().of(99_000..99_001, open).unwrap() - 0.731_058_6).abs() < 1e-6);
}
