//! Models of other languages, from a few model-written and model-labelled sentences of French.

use crate::workspace::{Workspace, in_repository};

fn with_french() -> Workspace {
    let workspace = Workspace::new();
    workspace.write(
        "fr.conllu",
        std::fs::read(in_repository("samples/treebank.conllu")).unwrap(),
    );
    workspace.ok("chunkfst compile language fr.conllu -o fr");
    workspace
}

#[test]
fn chunks_come_from_dependencies() {
    let workspace = with_french();
    let derived = workspace.ok("chunkfst convert fr.conllu --derive-chunks --to brackets");
    let lines: Vec<&str> = derived.lines().collect();
    assert_eq!(
        lines[0],
        "[NP Le/DET prix/NOUN] [PP de/ADP] [NP le/DET café/NOUN noir/ADJ] [VP monte/VERB] ./PUNCT"
    );
    assert_eq!(
        lines[4],
        "[NP L'/DET eau/NOUN] [ADVP n'/ADV] [VP a/AUX pas/ADV coulé/VERB] ./PUNCT"
    );
    assert!(lines[5].ends_with(
        "[SBAR que/SCONJ] [NP le/DET chat/NOUN] [VP est/AUX] [ADJP très/ADV petit/ADJ] ./PUNCT"
    ));
    workspace.write("table", "chunk N NOUN\njoin N amod\n");
    assert!(
        workspace
            .ok("chunkfst convert fr.conllu --derive-chunks --chunking table --to phrases")
            .starts_with("prix\ncafé noir\n")
    );
    workspace.write("table", "chunk N NOUN\njion N amod\n");
    workspace.fails(
        "chunkfst convert fr.conllu --derive-chunks --chunking table --to phrases",
        "",
        1,
        &["table:2", "jion"],
    );
    assert!(
        !workspace
            .ok("chunkfst convert fr.conllu --to brackets")
            .contains('[')
    );
}

#[test]
fn raw_text_is_split_as_the_treebank_is() {
    let workspace = with_french();
    let text = "M. Roux a vendu l’eau du jardin. La grand-mère monte-elle ?";
    let rows = workspace.pipe("chunkfst chunk -m fr --to conllu", text);
    let words: Vec<&str> = rows
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.split('\t').nth(1).unwrap_or("|"))
        .collect();
    assert_eq!(
        words.join(" "),
        "M. Roux a vendu l’ eau du de le jardin . | La grand-mère monte -elle ? |"
    );
    let sentence: serde_json::Value =
        serde_json::from_str(&workspace.pipe("chunkfst chunk -m fr --to jsonl", "Du café"))
            .unwrap();
    let places = [0, 1, 2].map(|at| {
        format!(
            "{} {} {}",
            sentence["tokens"][at]["text"],
            sentence["tokens"][at]["start"],
            sentence["tokens"][at]["end"]
        )
    });
    assert_eq!(places, ["\"De\" 0 2", "\"le\" 0 2", "\"café\" 3 7"]);
}

#[test]
fn phrases_and_terms_follow_the_language() {
    let workspace = with_french();
    let text = "Le prix du café noir monte. Les chats noirs dorment dans le jardin.";
    assert_eq!(
        workspace.pipe("chunkfst phrases -m fr", text),
        "Le prix\ncafé noir\nLes chats noirs\nle jardin\n"
    );
    assert_eq!(
        workspace.pipe("chunkfst phrases -m fr --long --bare", text),
        "prix du café noir\nchats noirs\njardin\n"
    );
    assert!(
        workspace
            .pipe("chunkfst terms -m fr", text)
            .contains("chats noirs\tchat noir\t1\t1")
    );
}

#[test]
fn a_treebank_with_no_spaces_or_no_dependencies_is_refused() {
    let workspace = Workspace::new();
    let rows =
        "1\t猫\t猫\tNOUN\t_\t_\t2\tnsubj\t_\tSpaceAfter=No\n2\t睡\t睡\tVERB\t_\t_\t0\troot\t_\t_\n";
    workspace.fails(
        "chunkfst compile language - -o m",
        rows,
        1,
        &["spaces between words"],
    );
    workspace.fails(
        "chunkfst compile language - -o m",
        rows.replace("\t2\tnsubj", "\t_\t_"),
        1,
        &["HEAD", "<stdin>:1"],
    );
    workspace.fails(
        "chunkfst compile language train.txt -o m",
        "",
        1,
        &["conllu"],
    );
}

#[test]
fn text_in_another_language_gets_one_warning() {
    let workspace = Workspace::new();
    workspace.write("fr", "Le gouvernement a annoncé hier une nouvelle réforme des retraites qui inquiète les syndicats.");
    workspace.write(
        "ru",
        "Правительство вчера объявило о новой реформе, которая беспокоит многих людей.",
    );
    workspace.write("en", "Phosphorylation of the kinase inhibits apoptosis in murine fibroblasts, but not in hepatocytes.");
    for (files, warnings) in [("fr", 1), ("ru", 1), ("fr ru fr", 1), ("en", 0)] {
        assert_eq!(
            workspace
                .run(&format!("chunkfst phrases {files}"), "")
                .err
                .matches("compile language")
                .count(),
            warnings,
            "{files}"
        );
    }
}
