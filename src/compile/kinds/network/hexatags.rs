//! TextRules a tree as [labels](crate::layers::tree), and the automaton whose paths are the labels that spell trees.

use crate::decode::open_symbol;
use crate::error::Result;
use crate::layers::tree::HEXATAGS;
use crate::wfst::{Builder, Cost, Graph};

/// The most unfinished subtrees that a path holds at once. Treebanks seldom need more than six.
const DEEPEST: usize = 8;
/// A longer sentence is not learned from, since lifting its arcs would be slow.
pub(super) const LONGEST: usize = 400;

/// The tree `heads`, with each arc that crosses another lifted, the shortest first.
pub(super) fn projective(mut heads: Vec<Option<usize>>) -> Vec<Option<usize>> {
    loop {
        let is_under = |word: usize, head: usize| {
            std::iter::successors(Some(word), |&it| heads[it]).any(|it| it == head)
        };
        let crosses = |&(word, head): &(usize, usize)| {
            !(word.min(head) + 1..word.max(head)).all(|it| is_under(it, head))
        };
        let arcs = heads
            .iter()
            .enumerate()
            .filter_map(|(word, &head)| Some((word, head?)));
        match arcs
            .filter(crosses)
            .min_by_key(|&(word, head)| word.abs_diff(head))
        {
            Some((word, head)) => heads[word] = heads[head],
            None => return heads,
        }
    }
}

/// The label of each word of a projective tree.
pub(super) fn spell(heads: &[Option<usize>]) -> Vec<String> {
    let mut labels = vec![String::new(); heads.len()];
    if let Some(root) = heads.iter().position(Option::is_none) {
        let (_, last) = spell_under(root, heads, &mut labels);
        labels[last].push('.');
    }
    labels
}

/// Spells the words under `head` and the gaps between them, and returns the first and the last of those words.
fn spell_under(head: usize, heads: &[Option<usize>], labels: &mut [String]) -> (usize, usize) {
    let order = (0..head).rev().chain(head + 1..heads.len());
    let dependents = Vec::from_iter(order.filter(|&word| heads[word] == Some(head)));
    // Each part is a right child if what it is joined to next lies to its left.
    let is_right = |step: usize| {
        dependents
            .get(step)
            .copied()
            .or(heads[head])
            .is_some_and(|next| next < head)
    };
    labels[head].push(if is_right(0) { 'r' } else { 'l' });
    let (mut first, mut last) = (head, head);
    for (step, &dependent) in dependents.iter().enumerate() {
        let (start, end) = spell_under(dependent, heads, labels);
        let (gap, arrow) = if dependent < head {
            (end, '>')
        } else {
            (last, '<')
        };
        labels[gap].extend([if is_right(step + 1) { 'R' } else { 'L' }, arrow]);
        (first, last) = (first.min(start), last.max(end));
    }
    (first, last)
}

/// The depth after `label` at `depth`, where 0 is the end. A left word adds a subtree, and a right gap joins two.
fn depth_after(label: &str, depth: usize) -> Option<usize> {
    let depth = depth + usize::from(label.starts_with('l'));
    match label.as_bytes()[1] {
        b'.' => (depth == 1).then_some(0),
        gap => depth
            .checked_sub(usize::from(gap == b'R'))
            .filter(|depth| (1..=DEEPEST).contains(depth)),
    }
}

/// The inputs of the [`graph`]: each hexatag, by its number, at each depth that it may come at. An input has one arc,
/// so the search can take its quickest layout.
pub(super) fn inputs() -> impl Iterator<Item = (usize, usize)> {
    let all = (0..HEXATAGS.len()).flat_map(|label| (0..=DEEPEST).map(move |depth| (label, depth)));
    all.filter(|&(label, depth)| depth_after(HEXATAGS[label], depth).is_some())
}

pub(super) fn graph() -> Result<Graph> {
    let mut builder = Builder::new();
    let depths =
        Vec::from_iter((0..=DEEPEST).map(|depth| builder.add_state(format!("depth {depth}"))));
    let end = builder.add_state("tree");
    builder.set_final(end, Cost::ZERO);
    for (label, depth) in inputs() {
        let name = HEXATAGS[label];
        let next = depth_after(name, depth)
            .filter(|&next| next > 0)
            .map_or(end, |next| depths[next]);
        let (input, output) = (
            builder.input(&format!("{name}{depth}")),
            builder.output(&open_symbol(name)),
        );
        builder.add_arc(depths[depth], input, output, Cost::ZERO, next);
    }
    builder.build()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::decode::Meaning;
    use crate::layers::tree;

    type Tree = Vec<Option<usize>>;

    fn read(labels: &[&str]) -> Tree {
        let mut heads = Vec::new();
        tree::read(labels.iter().copied(), &mut heads);
        heads
            .into_iter()
            .map(|head| head.map(|head| head as usize))
            .collect()
    }

    /// Of all the ways to give each word a head, those with one root, no cycle and no crossing.
    fn projective_trees(words: usize) -> BTreeSet<Tree> {
        let heads = |number: usize| {
            Vec::from_iter((0..words).map(|word| {
                Some(number / words.pow(word as u32) % words).filter(|&head| head != word)
            }))
        };
        let is_tree = |heads: &Tree| {
            let ends = |word: usize| {
                std::iter::successors(Some(word), |&it| heads[it])
                    .nth(words)
                    .is_none()
            };
            // The root's arc comes from past the last word.
            let arcs = || {
                heads.iter().enumerate().map(|(word, head)| {
                    (
                        word.min(head.unwrap_or(words)),
                        word.max(head.unwrap_or(words)),
                    )
                })
            };
            let crosses = arcs().any(|a| arcs().any(|b| a.0 < b.0 && b.0 < a.1 && a.1 < b.1));
            heads.iter().filter(|head| head.is_none()).count() == 1
                && (0..words).all(ends)
                && !crosses
        };
        (0..words.pow(words as u32))
            .map(heads)
            .filter(is_tree)
            .collect()
    }

    #[test]
    fn the_paths_of_the_automaton_are_exactly_the_projective_trees() {
        let graph = graph().unwrap();
        let mut paths = vec![(graph.start(), Vec::new())];
        for (words, count) in (1..=6).zip([1, 2, 7, 30, 143, 728]) {
            let mut longer = Vec::new();
            for (state, labels) in &paths {
                for arc in graph.arcs(*state) {
                    longer.push((
                        arc.next,
                        [
                            &labels[..],
                            &[Meaning::of(&graph, arc.output).opens().unwrap()],
                        ]
                        .concat(),
                    ));
                }
            }
            paths = longer;
            let whole = Vec::from_iter(
                paths
                    .iter()
                    .filter(|path| graph.final_cost(path.0).is_some())
                    .map(|path| &path.1),
            );
            let trees = projective_trees(words);
            assert_eq!(trees.len(), count);
            assert_eq!(
                BTreeSet::from_iter(whole.iter().map(|labels| read(labels))),
                trees
            );
            for tree in trees {
                let labels = spell(&tree);
                assert_eq!(
                    read(whole.iter().find(|path| ***path == labels).unwrap()),
                    tree
                );
                assert_eq!(projective(tree.clone()), tree);
            }
        }
    }

    #[test]
    fn an_arc_that_crosses_is_lifted() {
        assert_eq!(
            projective(vec![Some(1), None, Some(0)]),
            [Some(1), None, Some(1)]
        );
    }
}
