//! Tables and JSON, as programs really write them.

use serde_json::{Value, json};

use crate::workspace::Workspace;

/// The texts of the file `name`, with `|` between them, and what was said on standard error.
fn texts(name: &str, content: &str, options: &str) -> (String, String) {
    let workspace = Workspace::new();
    workspace.write(name, content);
    let outcome = workspace.run(
        format!("chunkfst convert {name} --to text {options}").trim(),
        "",
    );
    assert_eq!(outcome.code, Some(0), "{content}: {}", outcome.err);
    (outcome.out.trim_end().replace("\n\n", "|"), outcome.err)
}

#[track_caller]
fn check(name: &str, cases: &[(&str, &str)]) {
    for (content, expected) in cases {
        assert_eq!(
            texts(name, content, ""),
            (expected.to_string(), String::new()),
            "{content}"
        );
    }
}

fn phrases(name: &str, content: &str, options: &str) -> Vec<Value> {
    let workspace = Workspace::new();
    workspace.write(name, content);
    let out = workspace.ok(format!("chunkfst phrases {name} --to jsonl {options}").trim());
    out.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn a_record_is_never_taken_for_the_header() {
    let rows = "0,text,The old pumps failed.\n1,image,The team left.\n";
    check(
        "a.csv",
        &[
            (
                &format!(",type,text\n{rows}"),
                "The old pumps failed.|The team left.",
            ),
            (",text\n0,text\n1,The lid\n", "text|The lid"),
            ("Exported,2024-03-01\nid,text\n1,The lid\n", "The lid"),
            ("Source,Shop\n\nid,text\n1,The lid\n", "The lid"),
        ],
    );
    let workspace = Workspace::new();
    workspace.write("a.csv", format!("id,type,body\n{rows}"));
    workspace.fails("chunkfst phrases a.csv", "", 0, &["`body` is read"]);
    workspace.write("a.csv", "id,type,body\nA,text,Pumps\nB,image,Valves\n");
    workspace.fails(
        "chunkfst phrases a.csv",
        "",
        1,
        &["a.csv:1", "`id`, `type`, `body`"],
    );
}

#[test]
fn a_stray_quote_joins_no_rows() {
    let expected = "\"Best pump ever.|The valve leaks.|The 5\" hose split.";
    let table = "id\ttext\n1\t\"Best pump ever.\n2\tThe valve leaks.\n3\tThe 5\" hose split.";
    check("a.csv", &[(&table.replace('\t', ","), expected)]);
    check(
        "a.tsv",
        &[
            (table, expected),
            (
                "id\ttext\n1\t\"Best pump\n2\tIt is 5\"\n",
                "\"Best pump|It is 5\"",
            ),
            (
                "id\ttext\n1\t\"Best\" is a word\n2\t\"Open\n",
                "\"Best\" is a word|\"Open",
            ),
            ("id\ttext\n1\t\"Two\nlines\"\n", "Two\nlines"),
        ],
    );
}

#[test]
fn every_dialect_is_read() {
    check(
        "a.csv",
        &[
            (
                "id,text\n1,\"The \\\"old\\\" pumps, too.\"\n",
                "The \"old\" pumps, too.",
            ),
            (
                "id,text\n1,\"The \"old\" pumps, too.\"\n",
                "The \"old\" pumps, too.",
            ),
            ("id,text\n1,\"In C:\\\"\n", "In C:\\"),
            (
                "id, text\n1, \"The pumps failed, badly.\"\n",
                "The pumps failed, badly.",
            ),
            (
                "\"id\" \"text\"\n\"1\" 7 \"The lid\"\n\"2\" 8 \"The box\"\n",
                "The lid|The box",
            ),
            (
                "id\ttext\n1\t7\tThe lid\n2\t8\tThe box\n",
                "The lid|The box",
            ),
            (
                "id,text,stars,date\n1,The lid\n2,The box,5,May\n",
                "The lid|The box",
            ),
            (
                "id,text\n1,The lid\n2,The box\nTotal:2\n",
                "The lid|The box",
            ),
            ("sep=^\nid^text\n1^Well, the lid\n", "Well, the lid"),
            ("text\nWell, the lid\nThe box\n", "Well, the lid|The box"),
        ],
    );
}

#[test]
fn a_text_field_wins_over_a_guess_at_a_corpus() {
    let wide = format!(
        "{}text\n{}The lid\n",
        "a_long_name,".repeat(4000),
        "1,".repeat(4000)
    );
    check(
        "a.csv",
        &[("text,label\npump,POS\n", "pump"), (&wide, "The lid")],
    );
    let tables = [
        "id\tdate\ttext\tprice\n1\t2024-03-01\tThe lid\t12.50\n",
        "id\ta\tb\tc\td\te\tf\tg\th\ttext\n1\t_\t_\t_\t_\t_\t_\t_\t_\tThe lid\n",
    ];
    for table in tables {
        check("a.tsv", &[(table, "The lid")]);
        assert_eq!(texts("a", table, "").0, "The lid");
    }
    check(
        "a.jsonl",
        &[(
            "{\"tokens\":[\"The\"],\"text\":\"The cat sat.\"}\n",
            "The cat sat.",
        )],
    );
}

#[test]
fn an_array_of_records_is_a_table() {
    let records =
        json!([{"id": 1, "text": "The pumps failed.\nThe café closed."}, {"text": "The lid"}]);
    let expected = "The pumps failed.\nThe café closed.|The lid";
    for value in [
        json!({"about": {"links": [{"to": "{"}]}, "data": records, "next": null}),
        records,
    ] {
        for written in [
            format!("{value}").replace('é', "\\u00e9"),
            format!("{value:#}"),
        ] {
            check("a.json", &[(&written, expected)]);
            assert_eq!(texts("a", &written, "").0, expected);
            assert_eq!(
                phrases("a.json", &written, "").last().unwrap()["doc"],
                "a.json:2"
            );
        }
    }
    check(
        "a.json",
        &[
            (
                "{\n  \"text\": \"The lid\"\n}\n{\n  \"text\": \"The box\"\n}\n",
                "The lid|The box",
            ),
            (
                "{\"text\": \"The lid\"}\n{\"text\": \"The box\"}\n",
                "The lid|The box",
            ),
            ("[\"The lid\", \"The box\"]", "The lid|The box"),
        ],
    );
    let long = format!(
        "{{\"page\":\"{}\",\"text\":\"The lid\"}}\n",
        "a b ".repeat(20_000)
    );
    assert_eq!(
        Workspace::new().pipe("chunkfst phrases", long.repeat(2)),
        "The lid\nThe lid\n"
    );
    let cut_short = "[{\"text\": \"The lid\"},\n";
    Workspace::new().fails(
        "chunkfst phrases --from json",
        cut_short,
        1,
        &["<stdin>:2", "the end of a JSON array"],
    );
}

#[test]
fn only_the_wanted_fields_must_be_sound() {
    let deep = format!(
        "{{\"a\":{}{},\"text\":\"The lid\"}}",
        "[".repeat(100_000),
        "]".repeat(100_000)
    );
    check(
        "a.jsonl",
        &[
            (
                "{\"score\":NaN,\"user\":\"a\\ud83d\",\"text\":\"The lid \\ud83d\\ude00\"}",
                "The lid 😀",
            ),
            (
                "{\"id\":1}\n{\"text\":\"The lid\"}\n{\"text\":null}\n",
                "The lid",
            ),
            (
                "{\"text\":1984}\n{\"text\":[\"The lid\",\"The box\"]}\n",
                "1984|The lid|The box",
            ),
            (&deep, "The lid"),
        ],
    );
}

#[test]
fn an_id_stays_as_it_was_written() {
    for id in ["12345678901234567890123", "1.10"] {
        let record = format!("{{\"id\":{id},\"text\":\"The lid\"}}");
        assert_eq!(phrases("a.jsonl", &record, "--id-field id")[0]["doc"], id);
    }
}

#[test]
fn markup_in_a_cell_is_taken_off() {
    let table = "text\nThe lid broke.<br />Great sound &amp; bass\n";
    assert_eq!(
        texts("a.csv", table, "").0,
        texts("a.csv", table, "--markup html").0
    );
    assert_eq!(
        texts("a.csv", table, "--markup html").0,
        "The lid broke.|Great sound & bass"
    );
    assert_eq!(phrases("a.csv", table, "--markup html")[1]["start"], 20);
    assert_eq!(
        texts("a.csv", "text\nThe **old** lid\n", "--markup markdown").0,
        "The old lid"
    );
}

#[test]
fn a_row_of_empty_cells_is_a_record() {
    assert_eq!(
        phrases("a.csv", "id,text\n,\n\n2,The lid\n", "")[0]["doc"],
        "a.csv:2"
    );
}

#[test]
fn several_text_fields_are_one_document_and_other_fields_are_kept() {
    let options = "--text-field title --text-field body --keep stars --keep head";
    let found = phrases(
        "a.jsonl",
        "{\"title\":\"A pump\",\"body\":\"The lid broke.\",\"stars\":4.0,\"head\":\"x\"}",
        options,
    );
    assert_eq!(
        found[1],
        json!({"doc": "a.jsonl:1", "sentence": 1, "text": "The lid", "start": 8, "end": 15, "head": "lid",
            "lemma": "lid", "stars": 4.0, "kept_head": "x"})
    );
    assert_eq!(
        Workspace::new().pipe(
            "chunkfst phrases --from csv --keep change --to csv",
            "text,change\nThe lid,-3\n"
        ),
        "doc,sentence,text,start,end,head,lemma,change\n-:1,0,The lid,0,7,lid,lid,-3\n"
            .replace("-:1", "'-:1")
    );
}
