//! The built-in models other than English, and the way that documents find theirs. The sentences are model-written.

#![cfg(feature = "languages")]

use chunkfst::Model;

use crate::workspace::{Workspace, corpus, in_repository, rows};

/// For each language: a text, one of its phrases, a person in it, and the predicate that it denies.
const TEXTS: [[&str; 5]; 8] = [
    [
        "de",
        "Die Ministerin Anna Becker hat den neuen Vertrag nicht unterschrieben. Sie wohnt seit dem 3. Mai in Berlin.",
        "den neuen Vertrag",
        "Anna Becker",
        "unterschrieben",
    ],
    [
        "es",
        "La ministra Ana Torres no firmó el nuevo contrato. Vive en Madrid con su familia.",
        "el nuevo contrato",
        "Ana Torres",
        "firmó",
    ],
    [
        "fr",
        "La ministre Anne Dupont n'a pas signé le nouveau contrat. Elle habite à Paris avec sa famille.",
        "le nouveau contrat",
        "Anne Dupont",
        "signé",
    ],
    [
        "it",
        "La ministra Anna Rossi non ha firmato il nuovo contratto. Vive a Roma con la sua famiglia.",
        "il nuovo contratto",
        "Anna Rossi",
        "firmato",
    ],
    [
        "nl",
        "Minister Anna Jansen heeft het nieuwe contract niet ondertekend. Zij woont met haar gezin in Utrecht.",
        "het nieuwe contract",
        "Anna Jansen",
        "ondertekend",
    ],
    [
        "pt",
        "A ministra Ana Costa não assinou o novo contrato. Ela mora em Lisboa com a sua família.",
        "o novo contrato",
        "Ana Costa",
        "assinou",
    ],
    [
        "zh",
        "经理王小明没有签署合同。他住在北京。",
        "合同",
        "王小明",
        "签署",
    ],
    [
        "ja",
        "田中太郎は契約を結ばなかった。彼は東京に住んでいる。",
        "契約",
        "田中太郎",
        "結ば",
    ],
];
const ENGLISH: &str = "Maria Okafor met Daniel Moreno. They tested the old pumps.";
const RUSSIAN: &str =
    "Правительство вчера объявило о новой реформе, которая беспокоит многих людей.";

/// A folder with a file for each language.
fn with_every_language() -> Workspace {
    let workspace = Workspace::new();
    workspace.write("all/en.txt", ENGLISH);
    for [code, text, ..] in TEXTS {
        workspace.write(&format!("all/{code}.txt"), text);
    }
    workspace
}

fn values(workspace: &Workspace, command: &str, code: &str, field: &str) -> Vec<String> {
    let found = rows(&workspace.ok(&format!("chunkfst {command} all/{code}.txt --to jsonl")));
    found
        .iter()
        .map(|row| row[field].as_str().unwrap_or("").to_owned())
        .collect()
}

#[test]
fn each_document_goes_to_the_model_of_its_language() {
    let workspace = with_every_language();
    for [code, _, phrase, person, denied] in TEXTS {
        assert_eq!(values(&workspace, "documents", code, "language"), [code]);
        let phrases = values(&workspace, "phrases", code, "text");
        assert!(phrases.iter().any(|found| found == phrase), "{phrases:?}");
        assert_eq!(
            values(&workspace, "entities --only PERSON", code, "text"),
            [person]
        );
        let relations =
            rows(&workspace.ok(&format!("chunkfst relations all/{code}.txt --to jsonl")));
        assert!(
            relations
                .iter()
                .any(|row| row["verb"] == denied && row["negated"] == true),
            "{relations:?}"
        );
        assert_eq!(
            values(&workspace, "passages --sentences", code, "text").len(),
            2,
            "{code}"
        );
        assert!(Model::built_in(code).unwrap().to_bytes().len() <= 5_000_000);
    }
}

#[test]
fn a_mixed_folder_or_table_gives_what_its_documents_give_alone() {
    let workspace = with_every_language();
    let mut codes = Model::LANGUAGES;
    codes.sort_unstable();
    for command in ["entities", "keywords", "chunk --parse"] {
        let alone = |code| {
            workspace.ok(&format!(
                "chunkfst {command} all/{code}.txt --language {code} --to jsonl"
            ))
        };
        assert_eq!(
            workspace.ok(&format!("chunkfst {command} all --to jsonl --threads 2")),
            codes.map(alone).concat()
        );
    }
    workspace.write("lines", TEXTS.map(|text| text[1]).join("\n"));
    let phrases = workspace.ok("chunkfst phrases lines --from lines");
    assert!(
        TEXTS.iter().all(|text| phrases.contains(text[2])),
        "{phrases}"
    );
}

#[test]
fn a_term_is_weighed_in_its_own_language_and_shown_as_it_is_written() {
    let workspace = with_every_language();
    workspace.write(
        "all/fr.txt",
        "La sécurité sociale rembourse les soins. Le gouvernement réforme la sécurité sociale. "
            .repeat(3),
    );
    let score = |terms: Vec<serde_json::Value>| {
        terms
            .into_iter()
            .find(|row| row["term"] == "sécurité sociale")
            .unwrap()["score"]
            .clone()
    };
    let terms =
        |path: &str| rows(&workspace.ok(&format!("chunkfst terms {path} --top 0 --to jsonl")));
    assert_eq!(score(terms("all")), score(terms("all/fr.txt")));
    workspace.write(
        "all/de.txt",
        "Der Vertrag regelt die Miete. Die Verträge enden im Mai, und die Miete steigt.",
    );
    assert!(values(&workspace, "terms", "de", "term").contains(&"Vertrag".to_owned()));
}

#[test]
fn what_no_model_or_option_can_serve_is_lost_alone() {
    let workspace = with_every_language();
    workspace.write("ru.txt", RUSSIAN);
    for (line, kept, lost) in [
        (
            "phrases ru.txt all/en.txt",
            "the old pumps",
            "ru.txt: its language is `ru`",
        ),
        (
            "entities --pronouns all/de.txt all/en.txt",
            "Daniel Moreno",
            "knows pronouns",
        ),
        ("values all/de.txt all/en.txt", "doc", "English"),
        ("find -e <NNS> all/de.txt all/en.txt", "pumps", "de.txt"),
        (
            "find -e <ADJ><NOUN> all/de.txt all/en.txt",
            "neuen Vertrag",
            "en.txt",
        ),
        (
            "redact all/de.txt all/en.txt",
            "[PERSON 1] met",
            "document 1 is not in the model's language",
        ),
    ] {
        let outcome = workspace.run(&format!("chunkfst {line}"), "");
        assert_eq!(outcome.code, Some(1), "{line}: {}", outcome.err);
        let lost_word = if lost == "en.txt" { "pumps" } else { "Becker" };
        assert!(
            outcome.out.contains(kept) && !outcome.out.contains(lost_word),
            "{line}: {}",
            outcome.out
        );
        assert!(outcome.err.contains(lost), "{line}: {}", outcome.err);
    }
    assert!(workspace.ok("chunkfst passages ru.txt").contains("реформе"));
    workspace.ok("chunkfst phrases ru.txt --language en");
    workspace.fails(
        "chunkfst phrases ru.txt --language ru",
        "",
        2,
        &["has a model"],
    );
}

#[test]
fn short_or_odd_english_stays_english() {
    let lines = "Love it\nworks gr8, no probs\nAnn met Bob\nann.berg@example.com\nde facto ban\nDie Hard\nla la land\nΔt = 5 μs\nThe sign said 出口.";
    let found = rows(&Workspace::new().pipe("chunkfst documents --from lines --to jsonl", lines));
    assert_eq!(found.len(), 9);
    assert!(found.iter().all(|row| row["language"] == "en"), "{found:?}");
}

#[test]
fn a_sentence_ends_after_the_closing_mark_of_german_and_french() {
    for (code, text, first) in [
        (
            "de",
            "Er sagte: „Es regnet.“ Dann ging er.",
            "Er sagte: „Es regnet.“",
        ),
        (
            "fr",
            "Il a dit : « Il pleut. » Puis il est parti.",
            "Il a dit : « Il pleut. »",
        ),
    ] {
        let sentences = Model::built_in(code).unwrap().tokenize(text);
        assert_eq!(
            (sentences.len(), sentences[0].plain_text()),
            (2, first.to_owned())
        );
    }
}

#[test]
fn a_file_with_a_stage_for_words_cuts_as_it_did() {
    let model = Model::load(in_repository("tests/fixtures/format-2/words.cfst")).unwrap();
    for model in [Model::from_bytes(&model.to_bytes()).unwrap(), model] {
        let sentence = model.tokenize("小猫明天工作").remove(0);
        assert_eq!(
            Vec::from_iter(sentence.tokens().map(|token| token.text())),
            ["小猫", "明天", "工作"]
        );
    }
}

#[test]
#[ignore = "needs the corpora"]
fn no_english_document_is_taken_for_another_language() {
    let files = [
        "inspec-train.jsonl",
        "semeval2010.jsonl.gz",
        "kpcrowd.jsonl.gz",
        "ab3p.jsonl.gz",
        "acter-corp/texts",
        "acter-equi/texts",
    ];
    for file in files {
        let path = corpus("terms").join(file);
        let found = rows(
            &Workspace::new().ok(&format!("chunkfst documents {} --to jsonl", path.display())),
        );
        let foreign = Vec::from_iter(found.iter().filter(|row| row["language"] != "en"));
        // One story of KPCrowd is in Indonesian.
        let expected: &[&str] = if file.starts_with("kpcrowd") {
            &["id"]
        } else {
            &[]
        };
        assert!(found.len() > 10);
        assert_eq!(
            Vec::from_iter(foreign.iter().map(|row| row["language"].as_str().unwrap())),
            expected,
            "{foreign:?}"
        );
    }
}

#[test]
#[cfg(unix)]
fn a_list_from_a_pipe_serves_every_language() {
    let found = with_every_language().pipe(
        "chunkfst find all --list /dev/stdin --to jsonl",
        "Berlin\nMadrid\npump\n",
    );
    let texts = Vec::from_iter(rows(&found).iter().map(|row| row["text"].clone()));
    assert_eq!(texts, ["Berlin", "pumps", "Madrid"]);
}

#[test]
fn a_german_noun_keeps_its_capital_in_a_collocation() {
    let heads = values(
        &with_every_language(),
        "collocations --word vertrag",
        "de",
        "head",
    );
    assert!(heads.iter().any(|head| head == "Vertrag"), "{heads:?}");
}
