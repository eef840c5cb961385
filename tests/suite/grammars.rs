//! Rule grammars, and graphs from elsewhere.

use chunkfst::compile::Grammar;
use chunkfst::{Model, Result};

use crate::workspace::{Workspace, in_repository};

fn compile(rules: &str) -> Result<Model> {
    Grammar::parse(rules)?.tagger(Model::english()).compile()
}

/// The brackets that `rules` put round these tags.
fn chunked(rules: &str, tags: &str) -> String {
    let sentence = compile(rules)
        .unwrap()
        .decoder()
        .tagged(tags.split(' ').map(|tag| ("w", tag)))
        .unwrap();
    sentence.to_string().replace("w/", "")
}

#[test]
fn each_type_of_rule_does_its_job() {
    let cases = [
        (
            "NP: {<DT>?<JJ>*<NN.*>+} # chunk",
            "[NP DT JJ NN NNS] VBD [NP DT NN]",
        ),
        (
            "NP: {<.*>+}\n }<VBD|JJ>{",
            "[NP DT] JJ [NP NN NNS] VBD [NP DT NN]",
        ),
        (
            "NP: {<.*>+}\n <VBD>}{<DT>",
            "[NP DT JJ NN NNS VBD] [NP DT NN]",
        ),
        (
            "NP: {<DT|JJ|NN.*>}\n <NN>{}<NNS>",
            "[NP DT] [NP JJ] [NP NN NNS] VBD [NP DT] [NP NN]",
        ),
        ("NP: <JJ>{<NN.*>}<NNS>", "DT JJ [NP NN] NNS VBD DT NN"),
        (
            "NP: {<DT|JJ|NN.*>{2,3}}",
            "[NP DT JJ NN] NNS VBD [NP DT NN]",
        ),
        (
            "NP: {<DT><NN>}\nVP: {<VBD><NP>}",
            "DT JJ NN NNS [VP VBD DT NN]",
        ),
        (
            "A: {^<DT>}\nB: <DT>{<NN>}$",
            "[A DT] JJ NN NNS VBD DT [B NN]",
        ),
        ("NP: {<DT>|<DT><JJ>}", "[NP DT JJ] NN NNS VBD [NP DT] NN"),
    ];
    for (rules, expected) in cases.iter() {
        assert_eq!(
            chunked(rules, "DT JJ NN NNS VBD DT NN"),
            *expected,
            "{rules}"
        );
    }
}

#[test]
fn a_mistake_gets_line_column_and_a_caret() {
    let error = compile("NP: {<DT>}\nVP: {<VB>)}").unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(2), Some(10)));
    assert!(
        error.to_string().contains("| VP: {<VB>)}\n  |          ^"),
        "{error}"
    );
}

#[test]
fn a_pattern_that_needs_a_tag_set_is_refused_without_one() {
    assert!(
        Grammar::parse("NP: {<DT>?<NN.*>+}")
            .unwrap()
            .compile()
            .unwrap_err()
            .to_string()
            .contains("<NN.*>")
    );
}

#[test]
fn the_shipped_grammars_find_their_phrases() {
    let phrases = |name: &str, text: &str| {
        let grammar = Grammar::load(in_repository(&format!("grammars/{name}.grammar"))).unwrap();
        let model = if name == "universal" {
            grammar
        } else {
            grammar.tagger(Model::english())
        }
        .compile()
        .unwrap();
        let sentence = model
            .decoder()
            .tagged(text.split(' ').map(|token| token.split_once('/').unwrap()))
            .unwrap();
        Vec::from_iter(
            sentence
                .chunks()
                .map(|chunk| format!("{} {}", chunk.label(), chunk.text())),
        )
        .join(", ")
    };
    let penn = "it/PRP has/VBZ lost/VBN two/CD degrees/NNS of/IN freedom/NN";
    assert_eq!(
        phrases("noun-phrases", penn),
        "NP it, NP two degrees, NP freedom"
    );
    assert_eq!(phrases("terms", penn), "TERM degrees of freedom");
    assert_eq!(
        phrases("english", penn),
        "NP it, VP has lost, NP two degrees, PP of, NP freedom"
    );
    assert_eq!(
        phrases(
            "universal",
            "sie/PRON schlief/VERB in/ADP dem/DET Haus/NOUN"
        ),
        "NP sie, VP schlief, PP in dem Haus"
    );
}

#[test]
fn export_and_import_round_trip() {
    let workspace = Workspace::new();
    for kind in ["integrated", "phi2", "chunk-bigram"] {
        workspace.ok(&format!("chunkfst compile {kind} train.txt -o a.cfst"));
        workspace.ok("chunkfst export -m a.cfst --att graph");
        workspace.ok("chunkfst compile att graph --tagger a.cfst -o b.cfst");
        assert_eq!(
            workspace.ok("chunkfst chunk test.txt -m b.cfst"),
            workspace.ok("chunkfst chunk test.txt -m a.cfst"),
            "{kind}"
        );
    }
}

/// Writes an OpenFst folder `g` whose symbols are numbered in order.
fn write_graph(workspace: &Workspace, inputs: &str, outputs: &str, arcs: &str) {
    let table = |names: &str| {
        String::from_iter(
            ["<eps>"]
                .into_iter()
                .chain(names.split(' '))
                .zip(0..)
                .map(|(name, at)| format!("{name} {at}\n")),
        )
    };
    std::fs::create_dir_all(workspace.path("g")).unwrap();
    workspace.write("g/input.syms", table(inputs));
    workspace.write("g/output.syms", table(outputs));
    workspace.write("g/graph.txt", arcs);
}

#[test]
fn the_fourth_field_of_an_acceptor_is_a_weight() {
    let workspace = Workspace::new();
    for weight in ["2", "0.5"] {
        write_graph(
            &workspace,
            "NN DT",
            "NN DT",
            &format!("0 0 NN {weight}\n0\n"),
        );
        assert!(
            workspace
                .run("chunkfst compile att g --tagger none -o m", "")
                .err
                .contains("opens no chunk")
        );
        let cost = Model::load(workspace.path("m"))
            .unwrap()
            .decoder()
            .tagged([("a", "NN")])
            .unwrap()
            .cost();
        assert_eq!(cost, weight.parse().ok());
    }
}

#[test]
fn a_graph_may_write_chunk_tags() {
    let workspace = Workspace::new();
    write_graph(
        &workspace,
        "DT NN VB",
        "B-NP I-NP O",
        "0 0 DT B-NP\n0 0 NN I-NP\n0 0 VB O\n0\n",
    );
    workspace.ok("chunkfst compile att g -o m");
    assert_eq!(
        workspace.pipe("chunkfst chunk -m m", "a/DT b/NN c/VB d/NN\n"),
        "[NP a/DT b/NN] c/VB [NP d/NN]\n"
    );
}

#[test]
fn a_graph_that_reads_none_of_the_tagger_s_tags_is_refused() {
    let workspace = Workspace::new();
    workspace.ok("chunkfst export --att e");
    workspace.fails("chunkfst compile att e -o m", "", 1, &["the tagger's tags"]);
}

#[test]
fn rules_come_from_standard_input_and_leave_other_tags_outside() {
    let workspace = Workspace::new();
    workspace.pipe(
        "chunkfst compile grammar - --tagger none -o m",
        "NP: {<NN>}\n",
    );
    let outcome = workspace.run("chunkfst chunk -m m", "a/DT cat/NN sat/VBD\n");
    assert_eq!(
        (outcome.out.as_str(), outcome.err.as_str()),
        ("a/DT [NP cat/NN] sat/VBD\n", "")
    );
}

#[test]
fn patterns_mean_what_a_writer_of_nltk_grammars_expects() {
    assert_eq!(chunked("X: {<\\(>}", "-LRB- ( NN"), "[X -LRB-] [X (] NN");
    assert_eq!(
        chunked("X: {<(?!VB).*>+}", "DT NN VBD RB"),
        "[X DT NN] VBD [X RB]"
    );
    assert_eq!(
        chunked("Noun Phrase: {<NN>}", "DT NN"),
        "DT [Noun␣Phrase NN]"
    );
    assert_eq!(
        chunked("X: {<...>}\nY: {<.*>}", "NNS Q DT"),
        "[Y NNS] [Y Q] [Y DT]"
    );
    assert_eq!(chunked("X: {<...>}", "NNS Q DT"), "[X NNS] Q DT");
    let dead = compile("NP: {<DT|PRP$>}").unwrap();
    assert!(
        dead.details()
            .any(|(_, value)| value.contains("PRP$") && value.contains("\\$"))
    );
}

#[test]
fn a_later_stage_may_have_a_condition_on_words() {
    let rules = "NP: {<DT>?<JJ>*<NN.*>+}\nPP: {<IN{word=of}><NP>}";
    let grammar = chunkfst::compile::Grammar::parse(rules).unwrap();
    let model = grammar
        .tagger(chunkfst::Model::english())
        .compile()
        .unwrap();
    let sentences = model
        .decoder()
        .text("The lid of the box fell on the floor.")
        .unwrap();
    let found = Vec::from_iter(
        sentences[0]
            .constituents()
            .map(|it| format!("{} {}", it.label(), it.text())),
    );
    assert_eq!(
        found,
        ["NP The lid", "PP of the box", "NP the box", "NP the floor"]
    );
}
