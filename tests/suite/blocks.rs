//! Text, markup and tables: what is read, and as which kind of block.

use crate::workspace::Workspace;

/// What `command` prints for a file of this `name` and `content`.
pub fn printed(command: &str, name: &str, content: impl AsRef<[u8]>) -> String {
    let workspace = Workspace::new();
    workspace.write(name, content);
    workspace.ok(&format!("chunkfst {command} {name}"))
}

/// The blocks that are read by default, with `|` between them.
pub fn read(name: &str, content: impl AsRef<[u8]>) -> String {
    printed("convert --to text", name, content)
        .trim_end_matches('\n')
        .replace("\n\n", "|")
}

/// Each passage of any kind, as `kind: text`.
pub fn kinds(name: &str, content: impl AsRef<[u8]>) -> Vec<String> {
    let rows = crate::workspace::rows(&printed("passages --blocks all --to jsonl", name, content));
    rows.iter()
        .map(|row| {
            format!(
                "{}: {}",
                row["kind"].as_str().unwrap(),
                row["text"].as_str().unwrap()
            )
        })
        .collect()
}

#[test]
fn prose_that_looks_like_markup_is_kept() {
    for (name, content, expected) in [
        (
            "a.md",
            "Parliament raised\nimport duties on the country's steel\nand on coal.",
            "Parliament raised import duties on the country's steel and on coal.",
        ),
        (
            "a.md",
            "import Tabs from './tabs';\n\nThe lid broke.",
            "The lid broke.",
        ),
        (
            "a.md",
            " ```\ncode\n```\n\nThe lid broke.",
            "The lid broke.",
        ),
        (
            "a.md",
            "It costs $5 in the US and 7$ in Canada.",
            "It costs $5 in the US and 7$ in Canada.",
        ),
        (
            "a.md",
            "!!! Do not open the valve.",
            "!!! Do not open the valve.",
        ),
        (
            "a.html",
            "<pre>The tenant shall pay\nthe rent.\n\nThe owner shall mend the roof.</pre>",
            "The tenant shall pay the rent.|The owner shall mend the roof.",
        ),
        (
            "a.html",
            "<p>We met in <st1:City>Paris</st1:City><o:p></o:p>, France.",
            "We met in Paris, France.",
        ),
        (
            "a.html",
            "<script>a = '</scripts> code';</script><script/>code</script><p>The lid",
            "The lid",
        ),
        (
            "a.html",
            "<p>5 mol<sup>-1</sup> an inch<sup>2</sup> of pumps<sup>2</sup>",
            "5 mol⁻¹ an inch² of pumps",
        ),
        (
            "a.txt",
            "Title, text, and more are here.\nThe pump failed, so we left, sadly.",
            "Title, text, and more are here.\nThe pump failed, so we left, sadly.",
        ),
        (
            "a.txt",
            "Item/Part A/B and/or C/D",
            "Item/Part A/B and/or C/D",
        ),
    ] {
        assert_eq!(read(name, content), expected);
    }
    assert!(
        printed(
            "phrases --to tsv",
            "a.txt",
            "We left , and the pump failed .\n"
        )
        .contains("the pump\t14\t22")
    );
}

#[test]
fn the_records_of_json_are_those_of_its_outermost_array() {
    for json in [
        r#"{"query":{"text":"pump"},"results":[{"text":"The seal failed."}]}"#,
        r#"[{"id":1,"replies":[{"text":"A reply."}]},{"id":2,"text":"The seal failed."}]"#,
    ] {
        assert_eq!(read("a.json", json), "The seal failed.");
    }
}

#[test]
fn a_stray_comma_in_every_row_is_an_error() {
    let workspace = Workspace::new();
    workspace.write(
        "a.csv",
        "id,text\n1,The seal failed,5\n2,The pump works,4\n",
    );
    workspace.fails("chunkfst phrases a.csv", "", 1, &["a.csv:2", "2 fields"]);
}

#[test]
fn a_table_is_read_from_its_one_column_of_prose() {
    let workspace = Workspace::new();
    let review = "The lid &amp; the box came late.<br>Both were wet.";
    workspace.write("a.csv", format!("id,name,review\n1,Ann Berg,{review}\n"));
    workspace.write(
        "a.jsonl",
        format!("{{\"name\":\"Ann Berg\",\"review\":\"{review}\"}}\n"),
    );
    for name in ["a.csv", "a.jsonl"] {
        let outcome = workspace.run(&format!("chunkfst convert {name} --to text"), "");
        assert_eq!(
            outcome.out,
            "The lid & the box came late.\n\nBoth were wet.\n"
        );
        assert!(outcome.err.contains("`review` is read"), "{}", outcome.err);
    }
    assert_eq!(
        workspace
            .ok("chunkfst convert a.csv --to text --markup none")
            .trim(),
        review
    );
    workspace.write("b.csv", format!("question,answer\n{review},{review}\n"));
    workspace.fails("chunkfst phrases b.csv", "", 1, &["`question`, `answer`"]);
}

#[test]
fn an_old_encoding_is_told_from_its_letters() {
    let polish =
        "Łódź jest dużym miastem w środkowej Polsce, które słynie z przemysłu włókienniczego.";
    assert_eq!(
        read("a.txt", encoding_rs::WINDOWS_1250.encode(polish).0),
        polish
    );
    let page = encoding_rs::ISO_2022_JP
        .encode("<meta charset=\"iso-2022-jp\"><p>犬が寝る。")
        .0;
    assert_eq!(read("a.html", page), "犬が寝る。");
}

#[test]
fn a_page_and_its_markdown_have_the_same_blocks() {
    let page = "<h1>Pumps</h1><p>They move water.<ul><li>One lid</ul><pre><code>run(1);</code></pre>\
        <table><tr><th>Item<th>2023<th>2024<tr><td>Rent<td><td><p>$500<tr><td>Fee<td>$70<td></table>";
    let markdown = "# Pumps\n\nThey move water.\n\n- One lid\n\n```\nrun(1);\n```\n\n|Item|2023|2024|\n|-|-|-|\n|Rent||$500|\n|Fee|$70||\n";
    let expected = [
        "heading: Pumps",
        "paragraph: They move water.",
        "item: One lid",
        "code: run(1);",
        "row: Item\t2023\t2024\nRent\t\t$500\nFee\t$70\t",
    ];
    for (name, content) in [("a.html", page), ("a.md", markdown)] {
        assert_eq!(kinds(name, content), expected);
        assert_eq!(
            read(name, content),
            "Pumps|They move water.|One lid|Item\t2023\t2024|Rent\t\t$500|Fee\t$70\t"
        );
        assert_eq!(
            printed("convert --to text --blocks code,item", name, content),
            "One lid\n\nrun(1);\n"
        );
    }
}

#[test]
fn a_menu_is_a_kind_of_block() {
    let page = "<nav><a href=a>Home page</a></nav><main><p>The pump failed in the night.</main>";
    assert_eq!(
        kinds("a.html", page),
        [
            "menu: Home page",
            "paragraph: The pump failed in the night."
        ]
    );
    assert_eq!(
        printed("convert --to text --blocks menu", "a.html", page),
        "Home page\n"
    );
}

#[test]
fn a_damaged_file_of_a_folder_is_named_and_the_rest_is_written() {
    let workspace = Workspace::new();
    let packed = crate::inputs::gzip("The hose burst. ".repeat(50).as_bytes());
    workspace.write("d/a.txt", "The pump failed.");
    workspace.write("d/b.txt.gz", &packed[..packed.len() - 12]);
    workspace.fails("chunkfst phrases d -o out.txt", "", 1, &["b.txt.gz"]);
    assert!(workspace.read("out.txt").starts_with(b"The pump\n"));
}

#[test]
fn a_no_break_space_hides_no_heading() {
    assert_eq!(
        kinds("a.md", "##\u{a0}Pumps\nThe seal failed."),
        ["heading: Pumps", "paragraph: The seal failed."]
    );
}
