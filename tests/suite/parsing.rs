//! Chunks that nest: cascades and grammars. Also the longer automata of `integrated`.

use chunkfst::compile::{Cascade, Integrated};
use chunkfst::eval::Scores;
use chunkfst::wfst::{Graph, Label, StateId};

use crate::workspace::{TRAIN, Workspace, parse};

const TREES: &str = include_str!("../../samples/trees.mrg");

#[test]
fn a_cascade_gives_back_its_trees_from_raw_text() {
    let workspace = Workspace::new();
    workspace.pipe("chunkfst compile cascade - -o m", TREES.repeat(3));
    let text = "The cat sat on the mat. The owner of the boat left. The café will rise. She said that the boat sank.";
    let expected: String = TREES
        .lines()
        .map(|tree| format!("(ROOT {tree})\n"))
        .collect();
    assert_eq!(
        workspace.pipe("chunkfst chunk -m m --to trees", text),
        expected
    );
    assert_eq!(
        workspace.pipe("chunkfst chunk -m m --only PP --to phrases", text),
        "on the mat\nof the boat\n"
    );
    assert_eq!(
        workspace
            .ok("chunkfst dot -m m --sentence The\tcafé\twill\trise.")
            .matches("->")
            .count(),
        8
    );
    workspace.write("trees", TREES);
    assert_eq!(
        workspace.json("chunkfst eval trees -m m --json")["bracket_f1"],
        100.0
    );
    let endless = workspace.pipe("chunkfst chunk -m m --to trees", "of the boat ".repeat(400));
    assert_eq!(
        (endless.lines().count(), endless.matches("boat").count()),
        (1, 400)
    );
    workspace.fails(
        "chunkfst compile cascade train.txt -o m",
        "",
        1,
        &["a treebank"],
    );
}

#[test]
fn brackets_are_counted_as_evalb_counts_them() {
    let mut predicted =
        parse("(S (NP (DT The) (NN cat)) (VP (VBD sat) (PRT (RP down))) (. .))").remove(0);
    Cascade::new()
        .compile(&[predicted.clone(), predicted.clone()])
        .unwrap()
        .decoder()
        .decode(&mut predicted)
        .unwrap();
    assert_eq!(predicted.constituents().len(), 4);
    // S, the NP once and ADVP for PRT are right, wherever the stop hangs. The second NP and both VPs are missed.
    let gold = parse(
        "(ROOT (S (NP-SBJ (NP (DT The) (NN cat))) (VP (VP (VBD sat))) (ADVP (RP down) (. .))))",
    );
    let mut scores = Scores::new();
    scores.add(&gold[0], &predicted).unwrap();
    let brackets = scores.brackets().unwrap();
    assert_eq!(
        (
            brackets.gold,
            brackets.predicted,
            brackets.correct,
            brackets.f1()
        ),
        (6, 4, 3, 60.0)
    );
}

#[test]
fn a_grammar_nests_and_loops() {
    let workspace = Workspace::new();
    workspace.write("rules", "NP: {<NN>}\nPP: {<IN><NP|BIG>}\nBIG: {<NP><PP>}\n");
    let input = "in/IN time/NN of/IN war/NN\n";
    workspace.ok("chunkfst compile grammar rules -o m");
    assert_eq!(
        workspace.pipe("chunkfst chunk -m m --to trees", input),
        "(S (PP (IN in) (NP (NN time))) (PP (IN of) (NP (NN war))))\n"
    );
    assert_eq!(
        workspace.pipe("chunkfst chunk -m m --only NP --to phrases", input),
        "time\nwar\n"
    );
    assert_eq!(
        workspace.pipe("chunkfst chunk -m m", input),
        "[PP in/IN time/NN] [PP of/IN war/NN]\n"
    );
    workspace.write("rules", "P: {<IN><N>}\nN: {<NN><P>?}\n");
    workspace.ok("chunkfst compile grammar rules --loop 2 -o m");
    assert_eq!(
        workspace.pipe("chunkfst chunk -m m --to trees", "of/IN war/NN\n"),
        "(S (P (IN of) (N (NN war))))\n"
    );
}

/// The probability that `state` gives to `label`, or to ending, after any backoff.
fn probability(graph: &Graph, state: StateId, label: Option<Label>) -> f64 {
    let arc = |label| graph.arcs(state).iter().find(|arc| arc.input() == label);
    let own = label.map_or(graph.final_cost(state), |label| {
        arc(label).map(|arc| arc.cost())
    });
    let backed_off = || {
        arc(Label::PHI).map(|arc| arc.cost().probability() * probability(graph, arc.next(), label))
    };
    own.map(|cost| cost.probability())
        .or_else(backed_off)
        .unwrap_or(0.0)
}

#[test]
fn every_state_of_every_order_sums_to_one_and_any_tags_have_a_path() {
    let mut sizes = Vec::new();
    for compiler in (1..=5)
        .map(|order| Integrated::new().order(order))
        .chain([Integrated::new().infer(true)])
    {
        let model = compiler.compile(&parse(TRAIN)).unwrap();
        for (name, graph) in model.parts().filter(|part| part.0 != "chunker") {
            for state in graph.states() {
                let labels = graph
                    .inputs()
                    .iter()
                    .map(|(label, _)| Some(label))
                    .chain([None]);
                let sum: f64 = labels.map(|label| probability(graph, state, label)).sum();
                assert!(
                    (sum - 1.0).abs() < 1e-3,
                    "{compiler:?} {name} {state:?}: {sum}"
                );
            }
        }
        assert!(
            model
                .decoder()
                .tagged(model.tags().map(|tag| ("w", tag)))
                .is_ok()
        );
        sizes.push(model.graph().state_count());
    }
    assert!(sizes[..5].is_sorted_by(|a, b| a < b), "{sizes:?}");
    assert!(Integrated::new().order(6).compile(&parse(TRAIN)).is_err());
}

#[test]
fn longer_histories_and_inferred_states_see_further_than_a_bigram() {
    let corpus = parse("[X a/A b/B] [Y c/C]\n[X d/D b/B c/C]\n".repeat(60));
    let is_right = |compiler: Integrated| {
        let scores =
            chunkfst::eval::evaluate(&compiler.compile(&corpus).unwrap(), &corpus, false).unwrap();
        scores.chunks().unwrap().f1() == 100.0
    };
    assert_eq!(
        [
            Integrated::new(),
            Integrated::new().order(3),
            Integrated::new().infer(true)
        ]
        .map(is_right),
        [false, true, true]
    );
}
