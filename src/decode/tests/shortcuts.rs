//! The beam and the joints, which spare a slower search, against that search.

use super::*;
use crate::decode::table::Beam;
use crate::decode::{ROW, Row};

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
fn rows_of_costs_take_a_table_even_where_a_label_has_several_slots_and_no_arc_a_cost() {
    // A counter of depth: one label goes down, and the other up.
    let mut builder = crate::wfst::Builder::new();
    let depths = Vec::from_iter((0..4).map(|depth| builder.add_state(depth.to_string())));
    let [push, pop] = ["push", "pop"].map(|name| builder.input(name));
    for pair in depths.windows(2) {
        builder.add_arc(pair[0], push, Label::EPSILON, Cost::ZERO, pair[1]);
        builder.add_arc(pair[1], pop, Label::EPSILON, Cost::ZERO, pair[0]);
    }
    builder.set_final(depths[0], Cost::ZERO);
    let graph = builder.build().unwrap();
    let mut lattice = Lattice::new();
    lattice.offer_all(4, 2);
    for row in &mut lattice.rows[..2] {
        row.0[1] = 256;
    }
    let prepared = crate::decode::Prepared::default();
    let layout = prepared.layout(&graph.clone().into(), &lattice);
    assert!(matches!(layout, crate::decode::search::Layout::Wide(_)));
    assert_eq!(
        Search::new(&graph)
            .unwrap()
            .best(&lattice)
            .unwrap()
            .inputs(),
        [push, push, pop, pop]
    );
}
