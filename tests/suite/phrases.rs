//! Phrases, lemmas and terms.

use chunkfst::Model;
use chunkfst::phrases::{Phrases, Terms};

use crate::workspace::{Workspace, documents};

const REPORT: &str = "The results show that the impeller failed. Two impellers were worn. The results are clear.\n\
    We replaced the gate valves. A new gate valve costs little. The Gate Valve is old. The results were good.";

#[test]
fn every_format_has_the_fields_of_a_phrase() {
    let workspace = Workspace::new();
    workspace.write("a.txt", "Hi. Zoë saw the old, grey\nmice.");
    let json = r#"{"doc":"a.txt","sentence":1,"text":"the old, grey\nmice","start":12,"end":30,"head":"mice","lemma":"old, grey mouse"}"#;
    let csv = "a.txt,1,\"the old, grey\nmice\",12,30,mice,\"old, grey mouse\"";
    for (format, last) in [
        ("lines", "the old, grey mice"),
        ("jsonl", json),
        ("csv", csv),
        ("tsv", "grey mice\t12\t30\tmice\told, grey mouse"),
    ] {
        let printed = workspace.ok(&format!("chunkfst phrases a.txt --to {format}"));
        assert!(printed.trim_end().ends_with(last), "{printed}");
    }
}

#[test]
fn lemmas_undo_endings_and_know_irregular_words() {
    let sentence = Model::english()
        .decoder()
        .lemmas(true)
        .text("The children were carrying valves to London.")
        .unwrap()
        .remove(0);
    let lemmas: Vec<&str> = sentence
        .tokens()
        .map(|token| token.lemma().unwrap())
        .collect();
    assert_eq!(
        lemmas,
        ["the", "child", "be", "carry", "valve", "to", "London", "."]
    );
    let workspace = Workspace::new();
    workspace.ok("chunkfst compile hmm train.txt -o m");
    assert_ne!(
        workspace.run("chunkfst chunk -m m --lemmas", "Cats.").code,
        Some(0)
    );
}

#[test]
fn rules_of_ones_own_can_name_words_and_lemmas() {
    let workspace = Workspace::new();
    workspace.write(
        "rules",
        "NP: {<JJ>*<NN.*{lemma=valve|mouse}>(<IN{word=of}><NN>)?}",
    );
    assert_eq!(
        workspace.pipe(
            "chunkfst phrases --rules rules",
            "Old valves of brass hid the pump from mice in town."
        ),
        "Old valves of brass\nmice\n"
    );
}

#[test]
fn terms_are_grouped_counted_and_ranked_above_common_words() {
    let terms = Terms::new(Model::english())
        .top(0)
        .read(documents(REPORT.lines()))
        .unwrap();
    let find = |lemma: &str| {
        terms
            .iter()
            .position(|term| term.lemma.eq_ignore_ascii_case(lemma))
            .unwrap()
    };
    let counts = |lemma| (terms[find(lemma)].count, terms[find(lemma)].documents);
    assert_eq!(
        ["impeller", "gate valve", "result"].map(counts),
        [(2, 1), (2, 1), (3, 2)]
    );
    assert!(find("impeller") < find("result") && find("gate valve") < find("result"));
    let workspace = Workspace::new();
    workspace.write("other.txt", "The impeller and the gate valve broke.");
    let best = workspace.pipe(
        "chunkfst terms --against other.txt --top 1 --to jsonl",
        REPORT,
    );
    assert!(best.contains(r#""lemma":"result""#), "{best}");
}

#[test]
fn phrases_and_terms_are_the_same_on_any_number_of_threads() {
    let workspace = Workspace::new();
    workspace.write(
        "long",
        (0..1500)
            .map(|number| format!("{REPORT} Part A{number} broke.\n"))
            .collect::<String>(),
    );
    for command in ["phrases --to tsv", "terms --top 0"] {
        let [one, three] = [1, 3].map(|threads| {
            workspace.ok(&format!(
                "chunkfst {command} long --from lines --threads {threads}"
            ))
        });
        assert!(one == three && one.lines().count() > 4, "{command}");
    }
    assert_eq!(Phrases::new(Model::english()).text("").unwrap(), []);
}

#[test]
fn pages_keep_text_as_text() {
    let workspace = Workspace::new();
    for command in ["chunk", "terms"] {
        let page = workspace.pipe(
            &format!("chunkfst {command} --from text --to html"),
            "The <script>alert(1)</script> tag broke the \"page\".",
        );
        assert!(
            page.contains("&lt;")
                && page.contains("&quot;")
                && !page.contains("<script")
                && page.ends_with("</html>\n")
        );
    }
}

#[test]
fn the_built_in_model_holds_today_s_rules() {
    let rules =
        chunkfst::compile::Grammar::load(crate::workspace::in_repository("grammars/penn.phrases"))
            .unwrap();
    let renewed = Model::english().clone().with_phrase_rules(&rules).unwrap();
    assert!(
        renewed.to_bytes() == Model::english().to_bytes(),
        "run `cargo run --example english finish grammars/english.cfst`"
    );
}
