//! Models of other languages, from a few model-written and model-labelled sentences of French.

use crate::workspace::{Workspace, in_repository, rows};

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
fn a_treebank_with_no_dependencies_is_refused() {
    let workspace = Workspace::new();
    let rows =
        "1\t猫\t猫\tNOUN\t_\t_\t2\tnsubj\t_\tSpaceAfter=No\n2\t睡\t睡\tVERB\t_\t_\t0\troot\t_\t_\n";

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
fn text_in_another_language_than_that_of_a_named_model_gets_one_warning() {
    let workspace = Workspace::new();
    workspace.write("model", chunkfst::Model::english().to_bytes());
    workspace.write("fr", "Le gouvernement a annoncé hier une nouvelle réforme des retraites qui inquiète les syndicats.");
    workspace.write(
        "ru",
        "Правительство вчера объявило о новой реформе, которая беспокоит многих людей.",
    );
    workspace.write("en", "Phosphorylation of the kinase inhibits apoptosis in murine fibroblasts, but not in hepatocytes.");
    for (files, warnings) in [("fr", 1), ("ru", 1), ("fr ru fr", 1), ("en", 0)] {
        assert_eq!(
            workspace
                .run(&format!("chunkfst phrases -m model {files}"), "")
                .err
                .matches("compile language")
                .count(),
            warnings,
            "{files}"
        );
    }
}

/// A treebank of sentences whose words have no spaces between them, and all depend on the last.
fn unspaced(sentences: &[&str]) -> String {
    let mut text = String::new();
    for sentence in sentences {
        let count = sentence.split(' ').count();
        for (word, id) in sentence.split(' ').zip(1..) {
            let (tag, head, relation) = if id == count {
                ("VERB", 0, "root")
            } else {
                ("NOUN", count, "nsubj")
            };
            text += &format!(
                "{id}\t{word}\t{word}\t{tag}\t_\t_\t{head}\t{relation}\t_\tSpaceAfter=No\n"
            );
        }
        text += "\n";
    }
    text
}

#[test]
fn a_treebank_with_no_spaces_teaches_to_cut_words() {
    let workspace = Workspace::new();
    workspace.write(
        "zh.conllu",
        unspaced(&[
            "小猫 今天 睡觉",
            "老师 明天 工作",
            "猫 明天 睡觉",
            "老师 今天 走",
            "小猫 走",
        ]),
    );
    workspace.ok("chunkfst compile language zh.conllu -o zh");
    let cut = workspace.pipe("chunkfst chunk -m zh --to conll", "小猫明天工作 老师2024走");
    let words = Vec::from_iter(cut.lines().filter_map(|line| line.split(' ').next()));
    assert_eq!(words[..4], ["小猫", "明天", "工作", "老师"]);
    assert!(words.iter().any(|word| word.contains("2024")), "{words:?}");
    assert!(
        workspace
            .ok("chunkfst dot -m zh --part words")
            .contains("WORD")
    );
    let file = String::from_utf8_lossy(&workspace.read("zh")).into_owned();
    assert!(
        !file.contains("小猫今天睡觉"),
        "a sentence was taken for a contraction"
    );
}

#[test]
fn features_are_learned_and_scored() {
    let workspace = Workspace::new();
    let row = |word: &str, tag: &str, features: &str, id: usize| {
        format!(
            "{id}\t{word}\t{word}\t{tag}\t_\t{features}\t{}\t{}\t_\t_\n",
            2 - id + usize::from(id == 1),
            if id == 1 { "nsubj" } else { "root" }
        )
    };
    let pairs = [
        ("chats", "Plur", "dorment"),
        ("chat", "Sing", "dort"),
        ("chiens", "Plur", "vont"),
        ("chien", "Sing", "va"),
    ];
    let treebank = pairs.map(|(noun, number, verb)| {
        row(noun, "NOUN", &format!("Number={number}"), 1) + &row(verb, "VERB", "_", 2) + "\n"
    });
    workspace.write("fr.conllu", treebank.concat());
    workspace.ok("chunkfst compile language fr.conllu --features -o with");
    let sentence = &rows(&workspace.pipe("chunkfst chunk -m with --features", "chats dorment"))[0];
    assert_eq!(sentence["tokens"][0]["features"], "Number=Plur");
    assert!(sentence["tokens"][1]["features"].is_null());
    assert_eq!(
        workspace.json("chunkfst eval fr.conllu -m with --json")["feature_accuracy"],
        100.0
    );
    workspace.ok("chunkfst compile language fr.conllu -o without");
    workspace.fails(
        "chunkfst chunk -m without --features",
        "chats",
        2,
        &["language --features"],
    );
}

#[test]
fn english_has_features() {
    let workspace = Workspace::new();
    let text = "The pumps failed and the seal leaks.";
    let parsed = workspace.pipe("chunkfst chunk --parse --to conllu", text);
    assert!(
        parsed.contains("\tNNS\tNumber=Plur\t") && parsed.contains("Tense=Past"),
        "{parsed}"
    );
    let found = workspace.pipe(
        "chunkfst find -e <NN.*{feature=Number=Sing}> --to jsonl",
        text,
    );
    assert_eq!(
        Vec::from_iter(rows(&found).iter().map(|row| row["text"].clone())),
        ["seal"]
    );
}
