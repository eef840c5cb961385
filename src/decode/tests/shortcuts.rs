//! The beam, the merged table and the joints, which spare a slower search, against that search.

use super::*;
use crate::decode::{Beam, ROW, Row};

#[test]
fn a_beam_gives_the_same_path_as_none_or_else_gives_up() {
    let (mut held, mut gave_up) = (0, 0);
    for seed in 0..600 {
        let mut random = Rng::with_seed(seed);
        let labels = [5, 32, 40, 70][seed as usize % 4];
        // The last costs of labels are so far apart that lanes saturate. Those of moves must fit a table.
        let spread = [2000, 8000, i16::MAX][seed as usize % 3];
        let (mut graph, _) = oracle::dense(&mut random, labels, 0, spread.min(8000));
        let mut lattice = Lattice::new();
        lattice.offer_all(random.usize(1..7), labels as u32);
        // Whole nats, so that many paths tie.
        let is_coarse = seed % 5 < 3;
        if is_coarse {
            graph = oracle::coarse(&graph);
        }
        for row in &mut lattice.rows {
            *row = Row([(); ROW].map(|()| random.i16(-spread..=spread)));
            if is_coarse {
                *row = Row(row.0.map(|cost| cost / 1024 * 256));
            }
        }
        let table = Table::<u16>::new(&graph.clone().into()).unwrap();
        let joints = Vec::from_iter((1..lattice.len() as u32).filter(|_| random.u8(..4) == 0));
        let mut expected = Path::default();
        let mut moves = Moves::new(graph.into(), 1.0);
        let found = Frontiers::default().best(&mut moves, &lattice, &joints, false, &mut expected);
        let expected = found.ok().map(|()| expected);
        for arch in instruction_sets() {
            for beam in [0, 256, 700, 1500, 16384] {
                let mut path = Path::default();
                if Beam::default().search(arch, &table, &lattice, &joints, beam, &mut path) {
                    assert_eq!(Some(path), expected, "seed {seed}, beam {beam}");
                    held += 1;
                } else {
                    gave_up += 1;
                }
            }
        }
    }
    assert!(
        held > 300 && gave_up > 300,
        "{held} held and {gave_up} gave up"
    );
}

#[test]
fn joined_paths_equal_brute_force() {
    let mut narrowed = 0;
    for_random_cases(|graph, lattice, all, random| {
        let joints = Vec::from_iter((1..lattice.len() as u32).filter(|_| random.bool()));
        let mut walks = all.to_vec();
        walks.retain(|walk| {
            joints
                .iter()
                .all(|&joint| walk.is_joined_at(joint as usize))
        });
        let cheapest = |walks: &[Walk]| walks.iter().map(|walk| walk.cost).min();
        narrowed += usize::from(!walks.is_empty() && cheapest(&walks) != cheapest(all));

        let mut path = Path::default();
        let mut moves = Moves::new(graph.clone().into(), 1.0);
        let found = Frontiers::default().best(&mut moves, lattice, &joints, true, &mut path);
        assert_cheapest(graph, found.ok().map(|()| &path), &walks);

        let mut search = Search::new(graph).unwrap();
        let expected = if walks.is_empty() { all } else { &walks };
        assert_cheapest(graph, search.best_joined(lattice, &joints).ok(), expected);
    });
    assert!(narrowed > 80, "joints mattered in only {narrowed} cases");
}

#[test]
fn a_merged_table_gives_the_same_path_as_frontiers_or_else_gives_up() {
    let (mut held, mut gave_up) = (0, 0);
    for_random_cases(|graph, lattice, _, _| {
        // Whole nats, so that many paths tie.
        for graph in [graph.clone(), oracle::coarse(graph)] {
            let Some(table) = Table::<u32>::merged(&graph.clone().into()) else {
                continue;
            };
            let expected = by_frontiers(&graph, lattice);
            for arch in instruction_sets() {
                let mut path = Path::default();
                if Columns::default().best(arch, &table, lattice, &[], &mut path) {
                    assert_eq!(Some(path), expected);
                    held += 1;
                } else {
                    gave_up += usize::from(expected.is_some());
                }
            }
        }
    });
    assert!(
        held > 300 && gave_up > 30,
        "{held} held and {gave_up} gave up"
    );
}
