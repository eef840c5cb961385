//! What is written, and where.

use crate::workspace::Workspace;

#[cfg(unix)]
#[test]
fn an_output_file_is_written_through_its_link_and_only_if_that_is_allowed() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let workspace = Workspace::new();
    symlink("gone", workspace.path("link")).unwrap();
    workspace.pipe("chunkfst convert --to brackets -o link", "Hi.");
    assert!(workspace.path("link").is_symlink());
    assert_eq!(workspace.read("gone"), b"Hi .\n");
    symlink("loop", workspace.path("loop")).unwrap();
    workspace.fails("chunkfst chunk -o loop", "Hi.", 1, &["symbolic links"]);
    std::fs::set_permissions(workspace.path("gone"), PermissionsExt::from_mode(0o444)).unwrap();
    workspace.fails("chunkfst chunk -o gone", "Bye.", 1, &["permission denied"]);
    assert_eq!(workspace.read("gone"), b"Hi .\n");
}

#[test]
fn a_dash_is_standard_output() {
    let workspace = Workspace::new();
    assert_eq!(
        workspace.pipe("chunkfst convert --to brackets -o -", "Hi."),
        "Hi .\n"
    );
    assert!(!workspace.path("-").exists());
}

#[test]
fn words_and_labels_of_any_length_are_written_whole() {
    let workspace = Workspace::new();
    for label in ["NP", &"L".repeat(16), &"L".repeat(17)] {
        workspace.write("rules", format!("{label}: {{<NN>}}"));
        workspace.ok("chunkfst compile grammar rules -o long.cfst");
        let (mut rows, mut conll, mut brackets) = (String::new(), String::new(), String::new());
        for word in (1..100).map(|length| "x".repeat(length)) {
            rows += &format!("a DT\n{word} NN\n\n");
            conll += &format!("a DT O\n{word} NN B-{label}\n\n");
            brackets += &format!("a/DT [{label} {word}/NN]\n");
        }
        let chunk = "chunkfst chunk -m long.cfst --columns word,tag --to";
        assert_eq!(workspace.pipe(&format!("{chunk} conll"), &rows), conll);
        assert_eq!(
            workspace.pipe(&format!("{chunk} brackets"), &rows),
            brackets
        );
    }
}

#[test]
fn conll_output_keeps_the_separator_of_its_input() {
    let out = Workspace::new().pipe(
        "chunkfst chunk --to conll",
        "New York\tNNP\tB-NP\n\nAnn\tNNP\tB-NP\n",
    );
    assert_eq!(out, "New York\tNNP\tB-NP\tB-NP\n\nAnn\tNNP\tB-NP\tB-NP\n\n");
}

#[test]
fn converting_first_puts_the_gold_chunk_tag_next_to_last() {
    let workspace = Workspace::new();
    let three = workspace.pipe(
        "chunkfst convert --to conll",
        "Ann NNP B-NP B-PER\nran VBD B-VP O\n",
    );
    assert_eq!(
        workspace.pipe("chunkfst chunk --to conll", three),
        "Ann NNP B-NP B-NP\nran VBD B-VP B-VP\n\n"
    );
}

#[test]
fn conllu_output_names_its_document_and_numbers_its_sentences() {
    let workspace = Workspace::new();
    workspace.write("a", "Dogs bark. Cats do not.");
    let out = workspace.ok("chunkfst chunk a --to conllu");
    let comments: Vec<&str> = out.lines().filter(|line| line.starts_with('#')).collect();
    assert_eq!(
        comments,
        [
            "# newdoc id = a",
            "# sent_id = a-1",
            "# text = Dogs bark.",
            "# sent_id = a-2",
            "# text = Cats do not."
        ]
    );
}

#[test]
fn predicted_tags_that_are_not_universal_stay_out_of_upos() {
    let out = Workspace::new().pipe(
        "chunkfst chunk --upos --retag --to conllu",
        "1\tdogs\t_\tNOUN\t_\t_\t_\t_\t_\t_\n",
    );
    assert!(out.starts_with("1\tdogs\t_\tNOUN\tNNS\t"), "{out}");
}

#[test]
fn alternatives_differ_in_the_labels_that_are_kept() {
    let out = Workspace::new().pipe("chunkfst chunk --only NP --n-best 4", "Dogs run");
    let sentence: serde_json::Value = serde_json::from_str(&out).unwrap();
    let alternatives = sentence["alternatives"].as_array().unwrap().iter();
    let distinct: std::collections::BTreeSet<String> =
        alternatives.map(|one| one["chunks"].to_string()).collect();
    assert_eq!(distinct.len(), 4);
}

#[test]
fn given_tags_have_no_accuracy() {
    let scores = Workspace::new().json("chunkfst eval test.txt --json");
    assert!(scores["tag_accuracy"].is_null() && scores["f1"].is_number());
}
