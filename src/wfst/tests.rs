//! Each operation on random transducers, against the same operation on the lists of their paths.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::{Cost, Edge, Label, Node, Transducer};

/// The least cost of each pair of an input and an output.
type Relation = BTreeMap<(Vec<Label>, Vec<Label>), Cost>;

/// Only strings up to this length are compared.
const LONGEST: usize = 4;
const LETTERS: [Label; 2] = [Label(3), Label(4)];

/// A transducer whose arcs all lead onwards, so that all its paths are short enough to be listed.
fn random(rng: &mut Rng) -> Transducer {
    let mut state = |from: u32| {
        let label = |rng: &mut Rng| [Label::EPSILON, LETTERS[0], LETTERS[1]][rng.usize(..3)];
        let count = if from < 3 { rng.usize(1..4) } else { 0 };
        let edge = |_| Edge {
            input: label(rng),
            output: label(rng),
            cost: Cost(rng.i64(0..3)),
            next: rng.u32(from + 1..4),
        };
        Node {
            edges: (0..count).map(edge).collect(),
            ending: (from == 3 || rng.bool()).then(|| Cost(rng.i64(0..2))),
        }
    };
    Transducer {
        states: (0..4).map(&mut state).collect(),
    }
}

fn cheapest(paths: impl IntoIterator<Item = ((Vec<Label>, Vec<Label>), Cost)>) -> Relation {
    let mut relation = Relation::new();
    for (pair, cost) in paths
        .into_iter()
        .filter(|(pair, _)| pair.0.len().max(pair.1.len()) <= LONGEST)
    {
        relation
            .entry(pair)
            .and_modify(|old| *old = cost.min(*old))
            .or_insert(cost);
    }
    relation
}

fn paths(machine: &Transducer) -> Relation {
    let mut best = BTreeMap::new();
    let mut waiting = vec![((0, Vec::new(), Vec::new()), Cost::ZERO)];
    while let Some((place, cost)) = waiting.pop() {
        if place.1.len().max(place.2.len()) > LONGEST
            || best.get(&place).is_some_and(|&old| old <= cost)
        {
            continue;
        }
        best.insert(place.clone(), cost);
        for edge in &machine.states[place.0 as usize].edges {
            let with = |string: &[Label], label: Label| {
                string
                    .iter()
                    .copied()
                    .chain(label.is_ordinary().then_some(label))
                    .collect()
            };
            waiting.push((
                (
                    edge.next,
                    with(&place.1, edge.input),
                    with(&place.2, edge.output),
                ),
                cost + edge.cost,
            ));
        }
    }
    cheapest(
        best.into_iter()
            .filter_map(|((state, input, output), cost)| {
                Some((
                    (input, output),
                    cost + machine.states[state as usize].ending?,
                ))
            }),
    )
}

/// What `join` makes of each path of `left` with each of `right`.
fn joined(
    left: &Relation,
    right: &Relation,
    join: impl Fn([&Vec<Label>; 4]) -> Option<(Vec<Label>, Vec<Label>)>,
) -> Relation {
    let pairs = left
        .iter()
        .flat_map(|first| right.iter().map(move |second| (first, second)));
    cheapest(pairs.filter_map(|((first, a), (second, b))| {
        Some((join([&first.0, &first.1, &second.0, &second.1])?, *a + *b))
    }))
}

fn in_a_row(left: &Relation, right: &Relation) -> Relation {
    joined(left, right, |[a, b, c, d]| {
        Some(([&a[..], c].concat(), [&b[..], d].concat()))
    })
}

#[test]
fn each_operation_gives_the_paths_that_define_it() {
    let mut rng = Rng::with_seed(41);
    for _ in 0..300 {
        let (a, b) = (random(&mut rng), random(&mut rng));
        let (left, right) = (paths(&a), paths(&b));
        type Labels = Vec<Label>;
        let each = |change: fn(Labels, Labels) -> (Labels, Labels)| {
            cheapest(
                left.clone()
                    .into_iter()
                    .map(|((input, output), cost)| (change(input, output), cost)),
            )
        };
        assert_eq!(
            paths(&a.union(&b)),
            cheapest(left.clone().into_iter().chain(right.clone()))
        );
        assert_eq!(paths(&a.concatenate(&b)), in_a_row(&left, &right));
        assert_eq!(
            paths(&a.cross(&b)),
            joined(&left, &right, |[input, _, _, output]| Some((
                input.clone(),
                output.clone()
            )))
        );
        assert_eq!(
            paths(&a.compose(&b).unwrap()),
            joined(&left, &right, |[a, b, c, d]| (b == c)
                .then(|| (a.clone(), d.clone())))
        );
        assert_eq!(paths(&a.invert()), each(|input, output| (output, input)));
        assert_eq!(
            paths(&a.project_input()),
            each(|input, _| (input.clone(), input))
        );
        assert_eq!(
            paths(&a.project_output()),
            each(|_, output| (output.clone(), output))
        );
        let kept = left
            .clone()
            .into_iter()
            .filter(|(pair, _)| right.keys().all(|other| other.0 != pair.0));
        assert_eq!(paths(&a.difference(&b).unwrap()), cheapest(kept));
    }
}

#[test]
fn repeating_gives_the_powers_and_optimising_keeps_the_paths() {
    let mut rng = Rng::with_seed(41);
    for _ in 0..300 {
        let a = random(&mut rng);
        let left = paths(&a);

        let once_more = |power: &Relation| Some(in_a_row(power, &left));
        let powers = Vec::from_iter(
            std::iter::successors(Some(paths(&Transducer::string([]))), once_more)
                .take(2 * LONGEST + 1),
        );
        assert_eq!(
            paths(&a.repeat(1, Some(3))),
            cheapest(powers[1..=3].iter().flat_map(Clone::clone))
        );
        let (closure, expected) = (a.closure(), cheapest(powers.into_iter().flatten()));
        assert_eq!(paths(&closure), expected);
        let [plain, deterministic, minimal] = [
            Transducer::remove_epsilons,
            Transducer::determinize,
            Transducer::minimize,
        ]
        .map(|operation| operation(&closure).unwrap());
        assert!(
            [&plain, &deterministic, &minimal]
                .iter()
                .all(|machine| paths(machine) == expected && !machine.edges().any(Edge::is_silent))
        );
        let letter = |edge: &Edge| (edge.input, edge.output, edge.cost);
        assert!(deterministic.states.iter().all(|state| {
            state
                .edges
                .windows(2)
                .all(|pair| letter(&pair[0]) < letter(&pair[1]))
        }));
        assert!(minimal.state_count() <= deterministic.state_count());
    }
}

#[test]
fn a_rule_rewrites_as_a_scan_from_left_to_right_does() {
    let mut rng = Rng::with_seed(42);
    for _ in 0..400 {
        let [from, to, left, right] = [1..3, 0..2, 0..3, 0..3].map(|lengths| {
            Vec::from_iter((0..rng.usize(lengths)).map(|_| LETTERS[rng.usize(..2)]))
        });
        let [a, b, before, after] =
            [&from, &to, &left, &right].map(|string| Transducer::string(string.iter().copied()));
        let found = paths(&a.cross(&b).in_context(&before, &after, &LETTERS).unwrap());
        // One path for each string of up to four letters.
        assert_eq!(found.len(), 31);
        for (input, output) in found.keys() {
            let (mut expected, mut rest) = (Vec::new(), &input[..]);
            while let Some((&first, later)) = rest.split_first() {
                let changed = rest
                    .strip_prefix(&from[..])
                    .filter(|after| expected.ends_with(&left) && after.starts_with(&right));
                expected.extend(changed.map_or(vec![first], |_| to.clone()));
                rest = changed.unwrap_or(later);
            }
            assert_eq!(output, &expected);
        }
    }
}
