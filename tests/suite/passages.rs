//! `passages`, `documents` and `--context`.

use serde_json::json;

use crate::blocks::printed;
use crate::made;
use crate::workspace::{Workspace, rows};

#[test]
fn a_passage_ends_with_a_block_where_it_can() {
    let text = "# Pumps\n\n## Seals\n\nOne two. Three four.\n\nFive six. Seven eight. Nine ten. Eleven.\n\n# Lids\n\nTwelve.";
    let found = rows(&printed("passages --words 6 --to jsonl", "a.md", text));
    let found = Vec::from_iter(found.iter().map(|row| {
        [&row["heading"], &row["text"]]
            .map(|it| it.as_str().unwrap())
            .join(": ")
    }));
    let expected = [
        "Pumps: Pumps",
        "Pumps > Seals: Seals",
        "Pumps > Seals: One two. Three four.",
        "Pumps > Seals: Five six. Seven eight. Nine ten.",
        "Pumps > Seals: Eleven.",
        "Lids: Lids",
        "Lids: Twelve.",
    ];
    assert_eq!(found, expected);
}

fn random_block(random: &mut fastrand::Rng, count: &mut usize) -> String {
    let mut sentences = |most: usize| {
        let all = (0..random.usize(1..=most)).map(|_| {
            *count += 1;
            format!(
                "The pump number{count} {}failed.",
                "often ".repeat(*count % 7)
            )
        });
        Vec::from_iter(all).join(" ")
    };
    let [one, two, many] = [1, 2, 9].map(&mut sentences);
    match random.usize(..7) {
        0 => format!("<h{0}>{one}</h{0}>", random.usize(1..4)),
        1 => format!("<ul><li>{two}<li>{one}</ul>"),
        2 => format!("<table><tr><td>{one}<td><td>{two}</table>"),
        3 => format!("<nav>{one}</nav><pre><code>{two}</code></pre>"),
        _ => format!("<p>{many}</p>\n"),
    }
}

#[test]
fn the_passages_of_a_document_hold_each_sentence_once() {
    let mut random = fastrand::Rng::with_seed(39);
    for blocks in [1, 5, 40, 40, 40, 3000] {
        let mut count = 0;
        let page = String::from_iter((0..blocks).map(|_| random_block(&mut random, &mut count)));
        let words = random.usize(1..60);
        let run = |options: &str| {
            rows(&printed(
                &format!("passages --blocks all --to jsonl {options}"),
                "a.html",
                &page,
            ))
        };
        let (passages, sentences) = (run(&format!("--words {words}")), run("--sentences"));
        assert_eq!(sentences.len(), page.matches("failed.").count());
        let mut sentences = sentences.iter().peekable();
        for (number, passage) in passages.iter().enumerate() {
            let own = Vec::from_iter(std::iter::from_fn(|| {
                sentences.next_if(|it| it["end"].as_u64() <= passage["end"].as_u64())
            }));
            let words_of = |row: &serde_json::Value| {
                Vec::from_iter(
                    row["text"]
                        .as_str()
                        .unwrap()
                        .split_whitespace()
                        .map(String::from),
                )
            };
            assert_eq!(
                words_of(passage),
                Vec::from_iter(own.iter().flat_map(|it| words_of(it)))
            );
            assert_eq!(
                (&passage["passage"], &passage["start"]),
                (&json!(number), &own[0]["start"])
            );
            assert!(
                own.iter()
                    .all(|it| it["heading"] == passage["heading"] && it["kind"] == passage["kind"])
            );
            let is_one_row =
                passage["kind"] == "row" && !passage["text"].as_str().unwrap().contains('\n');
            assert!(
                words_of(passage).len() <= words || own.len() == 1 || is_one_row,
                "{passage}"
            );
        }
        assert_eq!(sentences.next(), None);
    }
}

#[test]
fn documents_says_what_became_of_each_file() {
    let workspace = Workspace::new();
    workspace.write("d/a.md", "# Pumps\n\nThey move water.");
    workspace.write("d/b.txt", "La bomba dejó de funcionar durante la noche, y los ingenieros tuvieron que cambiar el sello.");
    workspace.write("d/c.png", "");
    workspace.write("d/d.pdf", "%PDF-1.7\n1 0 obj");
    workspace.write(
        "d/e.pptx",
        made::pptx("<a:p><a:t>The lid</a:t></a:p>", "", "<a:p>"),
    );
    let outcome = workspace.run("chunkfst documents d --to jsonl", "");
    let shown = |row: &serde_json::Value| {
        json!(["format", "title", "language", "pages", "words", "status"].map(|field| &row[field]))
    };
    let found = rows(&outcome.out);
    let expected = [
        json!(["markdown", "Pumps", "en", null, 4, "read"]),
        json!(["text", null, "es", null, 16, "read"]),
        json!([null, null, null, null, 0, "passed over"]),
        json!([null, null, null, null, 0, "unread"]),
        json!(["pptx", null, "en", 2, 2, "partly read"]),
    ];
    assert_eq!(Vec::from_iter(found.iter().map(shown)), expected);
    assert!(found[4]["reason"].as_str().unwrap().contains("a.xml"));
    assert_eq!(outcome.code, Some(1));
}

#[test]
fn context_is_the_sentence_without_markup() {
    let page = "<p>It rained. The <b>Acme</b> Pump Group (APG)\n hired Ann Berg.";
    for command in [
        "phrases",
        "entities",
        "relations",
        "acronyms",
        "find -e <NNP>",
    ] {
        let found = rows(&printed(
            &format!("{command} --context --to jsonl"),
            "a.html",
            page,
        ));
        let last = found.last().unwrap();
        assert_eq!(
            (&last["sentence"], &last["context"]),
            (
                &json!(1),
                &json!("The Acme Pump Group (APG) hired Ann Berg.")
            )
        );
    }
}
