//! Web pages, Markdown, spreadsheets and JSON Lines.

use chunkfst::corpus::{Format, Reader};
use chunkfst::{ErrorKind, Model};
use serde_json::Value;

use crate::workspace::{Workspace, lines, parse, sample};

/// Each sentence of `chunk --to jsonl` as its document, its index and where it starts.
fn places(workspace: &Workspace, arguments: &str, input: &str) -> Vec<String> {
    let out = workspace.pipe(&format!("chunkfst chunk --to jsonl {arguments}"), input);
    let place = |one: Value| {
        format!(
            "{} {} {}",
            one["doc"].as_str().unwrap(),
            one["sentence"],
            one["tokens"][0]["start"]
        )
    };
    out.lines()
        .map(|line| place(serde_json::from_str(line).unwrap()))
        .collect()
}

#[test]
fn every_format_of_document_gives_the_sentences_of_its_plain_text() {
    for format in [
        Format::Lines,
        Format::Html,
        Format::Markdown,
        Format::Csv,
        Format::Jsonl,
        Format::Json,
    ] {
        let read = Reader::new()
            .format(format)
            .parse(sample(format.name()))
            .unwrap();
        assert_eq!(lines(&read), lines(&parse(sample("text"))), "{format}");
    }
}

#[test]
fn each_sentence_names_its_document_and_its_index() {
    let workspace = Workspace::new();
    for format in ["text", "lines", "csv", "jsonl", "html", "conll"] {
        workspace.write(&format!("a.{format}"), sample(format));
    }
    let cases = [
        (
            "a.text -",
            ["a.text 0 0", "a.text 1 32", "a.text 2 55", "- 0 0"].as_slice(),
        ),
        (
            "a.lines --from lines",
            &["a.lines:1 0 0", "a.lines:1 1 32", "a.lines:2 0 0"],
        ),
        ("a.csv", &["a.csv:1 0 0", "a.csv:1 1 32", "a.csv:3 0 0"]),
        ("a.jsonl --id-field id", &["1 0 0", "1 1 32", "3 0 0"]),
        ("a.html", &["a.html 0 69", "a.html 1 108", "a.html 2 152"]),
        (
            "a.conll",
            &["a.conll 0 null", "a.conll 1 null", "a.conll 2 null"],
        ),
    ];
    for (arguments, expected) in cases {
        assert_eq!(
            places(&workspace, arguments, "Hello."),
            expected,
            "{arguments}"
        );
    }
}

#[test]
fn indices_run_on_through_a_file_of_many_blocks() {
    let workspace = Workspace::new();
    for (format, last) in [
        ("text", "big 8999"),
        ("conll", "big 8999"),
        ("html", "big 8999"),
        ("lines", "big:6000 0"),
    ] {
        let ending = if format == "lines" { "" } else { "\n" };
        workspace.write("big", (sample(format) + ending).repeat(3000));
        let found = places(&workspace, &format!("big --from {format} --threads 3"), "");
        assert!(found[8999].starts_with(last), "{format}: {}", found[8999]);
    }
}

#[test]
fn spreadsheets_read_as_the_clean_file_however_they_were_saved() {
    let clean = sample("csv");
    let semicolons = clean
        .replace("id,", "id;")
        .replace("1,", "1;")
        .replace("2,", "2;")
        .replace("3,", "3;");
    let copies = [
        semicolons.replace(';', "\t"),
        format!("sep=;\r\n{semicolons}"),
        format!(
            "Reviews in May,\n,\n\n{}",
            clean.replace("id,text", "ID, Text")
        ),
        clean.replace("\n2,", "\n\n2,"),
        semicolons,
    ];
    for copy in copies {
        let read = Reader::new().format(Format::Csv).parse(&copy).unwrap();
        assert_eq!(lines(&read), lines(&parse(sample("text"))), "{copy}");
        assert_eq!(read[2].document(), Some("<string>:3"), "{copy}");
    }
}

#[test]
fn a_table_of_texts_is_no_corpus_and_a_table_of_tokens_is() {
    let workspace = Workspace::new();
    workspace.write(
        "a.csv",
        "text,label\nThe pump broke,NEG\nGood,POS\nIt works well,POS\n",
    );
    workspace.write("b.csv", "word,pos,chunk\nThe,DT,B-NP\npump,NN,I-NP\n");
    assert_eq!(
        workspace.ok("chunkfst convert a.csv b.csv --to brackets"),
        "The pump broke\nGood\nIt works well\n[NP The/DT pump/NN]\n"
    );
}

#[test]
fn a_broken_record_gets_an_error_with_its_line() {
    let workspace = Workspace::new();
    let cases = [
        ("a.csv", "id,body\n1,Hello\n", ["a.csv:1", "`id`, `body`"]),
        (
            "a.csv",
            "id,text\n1,Hello\n2,Well, well\n",
            ["a.csv:3", "2 fields"],
        ),
        (
            "a.csv",
            "id,text\n1,Hello\n2,\"Well\n3,Bye\n",
            ["a.csv:3", "to close"],
        ),
        (
            "a.jsonl",
            "{\"text\": \"Hi\"}\n{\"text\": {}}\n",
            ["a.jsonl:2", "a string"],
        ),
        (
            "a.jsonl",
            "{\"body\": \"Hi\"}\n\n{\"body\": \"Hi\"}\n",
            ["a.jsonl", "`body`"],
        ),
        (
            "a.jsonl",
            "{\"text\": \"Hi\"}\n{\"text\": \"Hi\n",
            ["a.jsonl:2", "JSON object"],
        ),
        (
            "a.jsonl",
            &format!("{{\"a\": {}", "[".repeat(100_000)),
            ["a.jsonl:1", "a whole value"],
        ),
        ("a.rtf", "{\\rtf1", ["a.rtf", "pandoc"]),
    ];
    for (name, content, phrases) in cases {
        workspace.write(name, content);
        workspace.fails(&format!("chunkfst chunk {name}"), "", 1, &phrases);
    }
    let nested = "{\"review\": {\"body\": \"Good tea\"}}\n{\"review\": null}\n";
    assert_eq!(
        lines(
            &Reader::new()
                .text_fields(["review.body"])
                .parse(nested)
                .unwrap()
        ),
        "Good tea\n"
    );
    assert_eq!(
        Reader::new()
            .text_fields(["review"])
            .parse(nested)
            .unwrap_err()
            .kind(),
        ErrorKind::Input
    );
}

#[test]
fn deep_markup_is_read() {
    for (format, opener) in [(Format::Html, "<div>"), (Format::Markdown, ">")] {
        let read = Reader::new()
            .format(format)
            .parse(opener.repeat(100_000) + "Deep down")
            .unwrap();
        assert_eq!(lines(&read), "Deep down\n");
    }
}

#[test]
fn the_user_s_abbreviations_end_no_sentence() {
    let workspace = Workspace::new();
    workspace.write("mine", "Tele.\nzona\n");
    let text = "Ring the Tele. Bureau in zona. Nine today.";
    assert_eq!(
        workspace
            .pipe("chunkfst convert --to brackets", text)
            .lines()
            .count(),
        3
    );
    assert_eq!(
        workspace.pipe("chunkfst convert --to brackets --abbreviations mine", text),
        "Ring the Tele. Bureau in zona. Nine today .\n"
    );
}

#[test]
fn no_chunk_ends_inside_a_hyphenated_word() {
    let text = "They check-in and log-out, then the pick-me-up he-said-she-said go-between ran-off up-to-date.";
    let perceptron = chunkfst::compile::Perceptron::new()
        .compile(&parse(crate::workspace::TRAIN))
        .unwrap();
    for model in [Model::english(), &perceptron] {
        let sentence = &model.decoder().n_best(5).text(text).unwrap()[0];
        assert_eq!(*sentence, model.decoder().text(text).unwrap()[0]);
        for chunk in sentence.alternatives().flat_map(|other| other.chunks()) {
            let range = chunk.range().unwrap();
            let edges = [
                &text[range.start.saturating_sub(1)..=range.start],
                &text[range.end - 1..text.len().min(range.end + 1)],
            ];
            assert!(!edges.concat().contains('-'), "{chunk:?}");
        }
    }
}

#[test]
fn no_kind_cuts_a_hyphenated_word_and_alternatives_agree_on_the_cost() {
    let text = "The well-known sea-boat has re-painted the left-over deck at sun-up. Two gull-like crews sat by-and-by.";
    for model in crate::workspace::every_kind()
        .into_iter()
        .filter(|model| !matches!(model.kind().name(), "phi2" | "grammar"))
    {
        let plain = model.decoder().text(text).unwrap();
        for (plain, ranked) in plain
            .iter()
            .zip(model.decoder().n_best(3).text(text).unwrap())
        {
            let edges = plain
                .chunks()
                .flat_map(|chunk| [chunk.range().unwrap().start, chunk.range().unwrap().end]);
            assert!(
                edges
                    .into_iter()
                    .all(|at| !text[..at].ends_with('-') && !text[at..].starts_with('-')),
                "{plain}"
            );
            assert!(
                ranked
                    .alternatives()
                    .all(|other| other.cost() >= plain.cost().unwrap()),
                "{plain}"
            );
        }
    }
}
