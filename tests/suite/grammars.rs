//! Rule grammars, and graphs from elsewhere.

use chunkfst::compile::Grammar;
use chunkfst::{Model, Result};

use crate::workspace::{Workspace, in_repository};

fn compile(rules: &str) -> Result<Model> {
    Grammar::parse(rules)?.tagger(Model::english()).compile()
}

/// The brackets that `rules` put round these tags.
fn chunked(rules: &str, tags: &str) -> String {
    let sentence = compile(rules).unwrap().decoder().tagged(tags.split(' ').map(|tag| ("w", tag))).unwrap();
    sentence.to_string().replace("w/", "")
}

#[test]
fn each_type_of_rule_does_its_job() {
    let cases = [
        ("NP: {<DT>?<JJ>*<NN.*>+} # chunk", "[NP DT JJ NN NNS] VBD [NP DT NN]"),
        ("NP: {<.*>+}\n }<VBD|JJ>{", "[NP DT] JJ [NP NN NNS] VBD [NP DT NN]"),
        ("NP: {<.*>+}\n <VBD>}{<DT>", "[NP DT JJ NN NNS VBD] [NP DT NN]"),
        ("NP: {<DT|JJ|NN.*>}\n <NN>{}<NNS>", "[NP DT] [NP JJ] [NP NN NNS] VBD [NP DT] [NP NN]"),
        ("NP: <JJ>{<NN.*>}<NNS>", "DT JJ [NP NN] NNS VBD DT NN"),
        ("NP: {<DT|JJ|NN.*>{2,3}}", "[NP DT JJ NN] NNS VBD [NP DT NN]"),
        ("NP: {<DT><NN>}\nVP: {<VBD><NP>}", "DT JJ NN NNS [VP VBD DT NN]"),
        ("A: {^<DT>}\nB: <DT>{<NN>}$", "[A DT] JJ NN NNS VBD DT [B NN]"),
        ("NP: {<DT>|<DT><JJ>}", "[NP DT JJ] NN NNS VBD [NP DT] NN"),
    ];
    cases.iter().for_each(|(rules, expected)| {
        assert_eq!(chunked(rules, "DT JJ NN NNS VBD DT NN"), *expected, "{rules}")
    });
}

#[test]
fn a_mistake_gets_line_column_and_a_caret() {
    let error = compile("NP: {<DT>}\nVP: {<VB>)}").unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(2), Some(10)));
    assert!(error.to_string().contains("| VP: {<VB>)}\n  |          ^"), "{error}");
}

#[test]
fn a_pattern_that_needs_a_tag_set_is_refused_without_one() {
    assert!(
        Grammar::parse("NP: {<DT>?<NN.*>+}").unwrap().compile().unwrap_err().to_string().contains("<NN.*>")
    );
}

#[test]
fn the_shipped_grammars_find_their_phrases() {
    let phrases = |name: &str, text: &str| {
        let grammar = Grammar::load(in_repository(&format!("grammars/{name}.grammar"))).unwrap();
        let model =
            if name == "universal" { grammar } else { grammar.tagger(Model::english()) }.compile().unwrap();
        let sentence =
            model.decoder().tagged(text.split(' ').map(|token| token.split_once('/').unwrap())).unwrap();
        Vec::from_iter(sentence.chunks().map(|chunk| format!("{} {}", chunk.label(), chunk.text())))
            .join(", ")
    };
    let penn = "it/PRP has/VBZ lost/VBN two/CD degrees/NNS of/IN freedom/NN";
    assert_eq!(phrases("noun-phrases", penn), "NP it, NP two degrees, NP freedom");
    assert_eq!(phrases("terms", penn), "TERM degrees of freedom");
    assert_eq!(phrases("english", penn), "NP it, VP has lost, NP two degrees, PP of, NP freedom");
    assert_eq!(
        phrases("universal", "sie/PRON schlief/VERB in/ADP dem/DET Haus/NOUN"),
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
