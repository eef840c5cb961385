//! Rules that rewrite, and the values that they find.

use chunkfst::compile::Rewrite;
use chunkfst::rewrite::Rules;
use serde_json::json;

use crate::blocks::printed;
use crate::workspace::{Workspace, check_generated, in_repository, rows};

#[test]
fn each_operator_does_what_the_manual_says() {
    for (rule, input, output) in [
        (r#""one":"1" | "two":"2""#, "two", "2"),
        (r#""PN" ("-" | " "):"" [0-9]{4} <0.5>"#, "PN-0042", "PN0042"),
        (r#""c" -> "s" / _ [ei]"#, "circé 東京 ace", "sircé 東京 ase"),
        (
            r#"("ph" -> "f") @ ("f" -> "v" / ^ _)"#,
            "photograph",
            "votograf",
        ),
        (
            r#""" -> "," / [0-9] _ ([0-9]{3})+ $"#,
            "1234567",
            "1,234,567",
        ),
        (r#""a" -> "b" / "b" _"#, "baaa", "bbbb"),
        (r#"([a-z]+ - "us") "":"!" | .* <1>"#, "us", "us"),
        (r#"("a":"b"? [^a])* [a]+:"""#, "axyaa", "bxy"),
        (r#"" "+ -> " " / _ [^ ]"#, " a   b\t", " a b\t"),
        (r#""":"none""#, "", "none"),
    ] {
        let rules = Rules::parse(&format!("main = {rule}")).unwrap();
        assert_eq!(
            rules.rewriter().unwrap().best(input).unwrap().text,
            output,
            "{rule}"
        );
    }
}

#[test]
fn the_best_outputs_all_differ() {
    let rules = Rules::parse(r#"main = ("a":"x" | "aa":"xx" | "a":"y" <1>)*"#).unwrap();
    let outputs = rules.rewriter().unwrap().n_best("aaa", 20).unwrap();
    assert_eq!(
        Vec::from_iter(outputs.iter().map(|output| output.cost)),
        [0.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 3.0]
    );
}

#[test]
fn a_mistake_has_its_line_and_column() {
    for (rules, line, column, words) in [
        ("a = \"x\"\nmain = a b", 2, 10, "defined above"),
        ("main = (\"x\"\n  | \"y", 2, 5, "close this string"),
        ("main = \"x\" <cheap>", 1, 12, "a cost"),
        ("main = \"x\":.", 1, 8, "definite text"),
        ("main = \"a\":\"b\" - \"a\"", 1, 8, "`-`"),
        ("main = (\"\":\"a\")*", 1, 8, "for ever"),
        ("main = .* \"a\" .{40}", 1, 8, "too many"),
        ("main = ((\"a\"{999}){999}){999}", 1, 8, "too many"),
    ] {
        let error = Rules::parse(rules).unwrap_err();
        assert_eq!(
            (error.line(), error.column()),
            (Some(line), Some(column)),
            "{error}"
        );
        assert!(error.to_string().contains(words), "{error}");
    }
    assert!(
        Rules::parse(&format!("main = {}", "(".repeat(100_000)))
            .unwrap_err()
            .to_string()
            .contains("the limit")
    );
}

#[test]
fn changed_rules_are_refused_or_run() {
    let mut random = fastrand::Rng::with_seed(41);
    let sound = Vec::from_iter(
        r#"main = (("a" | [b-d]+):"x" <1> | .)* @ ("x" -> "yz"? / ^ _ [^a]{1,2})"#.chars(),
    );
    let runs = (0..400).filter(|_| {
        let mut changed = sound.clone();
        changed[random.usize(7..sound.len())] = sound[random.usize(..sound.len())];
        crate::invariants::rewriting(&String::from_iter(changed))
    });
    assert!(runs.count() > 40);
}

#[test]
fn rules_are_a_kind_of_model() {
    let workspace = Workspace::new();
    workspace.write("rules/colours.tsv", "red\trot\nred\troth\t1\nblue\tblau\n");
    workspace.write(
        "rules/a.rules",
        "colour = file(\"colours.tsv\")\nmain = colour\n  (\"  \" colour)*\n",
    );
    workspace.ok("chunkfst compile rewrite rules/a.rules -o a.cfst");
    for rules in ["rules/a.rules", "a.cfst"] {
        assert_eq!(
            workspace.pipe(&format!("chunkfst rewrite {rules}"), "red  blue\r\nblue"),
            "rot  blau\nblau\n"
        );
    }
    assert_eq!(
        workspace.pipe("chunkfst rewrite a.cfst --n-best 5 --to csv", "red"),
        "input,rank,text,cost\nred,1,rot,0\nred,2,roth,1\n"
    );
    workspace.fails(
        "chunkfst rewrite a.cfst",
        "red\nblur\n",
        1,
        &["<stdin>:2:4", "`r`"],
    );
    workspace.fails("chunkfst chunk -m a.cfst", "red", 2, &["chunkfst rewrite"]);
    assert!(
        workspace
            .ok("chunkfst dot -m a.cfst")
            .contains("rewrite model: main")
    );
    workspace.ok("chunkfst export -m a.cfst --att out");
    assert!(
        String::from_utf8(workspace.read("out/graph.txt"))
            .unwrap()
            .contains("\tU+0020\t")
    );

    workspace.write(
        "b.rules",
        r#"main = ("":"[NP" "DT"? "JJ"* "NN"+ "":"]" <1> | . <2>)*"#,
    );
    workspace.ok("chunkfst compile rewrite b.rules --over tags -o b.cfst");
    assert_eq!(
        workspace.pipe("chunkfst chunk -m b.cfst", "The old pump failed."),
        "[NP The/DT old/JJ pump/NN] failed/VBD ./.\n"
    );
}

#[test]
fn a_graph_that_would_lose_something_is_refused() {
    let workspace = Workspace::new();
    workspace.write("g/graph.txt", "0 0 VBN JJ\n0\n");
    workspace.write("g/input.syms", "<eps> 0\nVBN 1\n");
    workspace.write("g/output.syms", "<eps> 0\nJJ 1\n");
    workspace.fails("chunkfst compile att g -o a.cfst", "", 1, &["VBN:JJ"]);
    workspace.write("a.grammar", "NP: {<DT><NN>}\nPP: {<IN><NP>}\n");
    workspace.ok("chunkfst compile grammar a.grammar -o a.cfst");
    workspace.fails(
        "chunkfst export -m a.cfst --att out",
        "",
        2,
        &["--part chunker"],
    );
    workspace.write(
        "deep.mrg",
        format!("{}(NN cat){}", "(NP (DT a) ".repeat(70), ")".repeat(70)),
    );
    workspace.fails(
        "chunkfst compile cascade deep.mrg -o a.cfst",
        "",
        1,
        &["60 levels"],
    );
}

#[test]
fn the_built_in_rules_are_those_of_their_grammar() {
    let model = Rewrite::new()
        .compile_file(in_repository("grammars/english.values"))
        .unwrap();
    check_generated("grammars/english.values.cfst", &model.to_bytes());
}

/// Each value of `text`, as `LABEL value unit`.
fn values(text: &str, options: &str) -> String {
    let found = rows(&printed(
        format!("values --to jsonl {options}").trim(),
        "a.txt",
        text,
    ));
    let shown = |row: &serde_json::Value| {
        ["label", "value", "unit"]
            .map(|field| row[field].as_str().unwrap_or(""))
            .join(" ")
            .trim()
            .to_owned()
    };
    Vec::from_iter(found.iter().map(shown)).join("; ")
}

#[test]
fn amounts_and_codes_get_their_normal_forms() {
    for (text, expected) in [
        (
            "It lost -$3 million, or 1.1 billion yen.",
            "MONEY -3000000 $; MONEY 1100000000 JPY",
        ),
        (
            "Pay One Hundred and Five Dollars and ten cents.",
            "MONEY 105.1 $",
        ),
        (
            "We saw two million three hundred thousand and six birds.",
            "CARDINAL 2300006",
        ),
        (
            "Add 1 1/2 cups at 180°C for 2 hours and 5 minutes.",
            "QUANTITY 1.5 cup; QUANTITY 180 °C; DURATION PT2H5M",
        ),
        (
            "Use 4111 1111 1111 1111 or GB82 WEST 1234 5698 7654 32.",
            "CARD 4111111111111111; IBAN GB82WEST12345698765432",
        ),
        ("Not 4111111111111112, and not 999.1.1.1.", ""),
        (
            "Ask (415) 555-0132 at 10.0.0.1 or https://example.com/a?b=1.",
            "PHONE 4155550132; IP 10.0.0.1; URL https://example.com/a?b=1",
        ),
        (
            "She lives at 12 Mill Lane, Apt 4.",
            "ADDRESS 12 Mill Lane, Apt 4",
        ),
    ] {
        assert_eq!(values(text, ""), expected);
    }
}

#[test]
fn a_date_has_a_value_only_where_that_is_no_guess() {
    let text = "It broke on Friday. It will be mended on 3 January. We paid on 02/03/2024, not on February 30, 2024.";
    assert_eq!(values(text, ""), "DATE; DATE; DATE; DATE");
    assert_eq!(
        values(text, "--date 2024-12-18 --date-order day-first"),
        "DATE 2024-12-13; DATE 2025-01-03; DATE 2024-03-02; DATE"
    );
    assert_eq!(
        values("LEEDS, May 15, 2024 - It rained yesterday.", ""),
        "DATE 2024-05-15; DATE 2024-05-14"
    );
    assert_eq!(
        values("It opened on May 15, 2024. It rained yesterday.", ""),
        "DATE 2024-05-15; DATE"
    );
    let value = |name: &str, content: &str, options: &str| {
        rows(&printed(
            &format!("values --to jsonl{options}"),
            name,
            content,
        ))
        .remove(0)
    };
    assert_eq!(
        value(
            "a.eml",
            "Date: 4 Mar 2025 09:00 +0100\nSubject: Hi\n\nCome tomorrow.",
            ""
        )["value"],
        "2025-03-05"
    );
    let row = value(
        "a.csv",
        "text,day\nCome tomorrow.,4 March 2025\n",
        " --date-field day",
    );
    assert_eq!(
        (&row["value"], row.get("day")),
        (&json!("2025-03-05"), None)
    );
}

#[test]
fn a_rule_of_one_s_own_gives_what_it_writes() {
    let workspace = Workspace::new();
    workspace.write("a.rules", "PART = \"PN\" (\"-\" | \" \"):\"\" [0-9]{4}\n");
    let found = workspace.pipe(
        "chunkfst values --rules a.rules --to csv",
        "Fit PN\n0042, not XPN-0043 or PN-00445.",
    );
    assert_eq!(
        found,
        "doc,sentence,text,label,value,number,unit,start,end\n-,0,\"PN\n0042\",PART,PN0042,,,4,11\n"
    );
    workspace.fails(
        "chunkfst values --rules a.rules --only DATE",
        "",
        2,
        &["PART"],
    );
}
