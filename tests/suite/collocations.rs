//! Pairs of words, and the conditions and lists of a search.

use crate::workspace::{Workspace, rows};

fn column(workspace: &Workspace, command: &str, text: &str, field: &str) -> Vec<String> {
    let found = rows(&workspace.pipe(&format!("chunkfst {command} --to jsonl"), text));
    found
        .iter()
        .map(|row| row[field].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn each_measure_equals_a_plain_computation_from_the_parse() {
    let (mut random, workspace) = (fastrand::Rng::with_seed(3), Workspace::new());
    let sentence = |_| {
        let verb = random
            .choice(["replaced", "cleaned", "checked", "ordered"])
            .unwrap();
        format!(
            "She {verb} the {}. ",
            random
                .choice(["pump", "seal", "valve", "filter", "motor"])
                .unwrap()
        )
    };
    let text = String::from_iter((0..60).map(sentence));
    let mut pairs = Vec::new();
    for tree in workspace
        .pipe("chunkfst chunk --parse --lemmas --to conllu", &text)
        .split("\n\n")
    {
        let words = Vec::from_iter(
            tree.lines()
                .filter(|line| !line.starts_with('#'))
                .map(|line| Vec::from_iter(line.split('\t'))),
        );
        for word in words.iter().filter(|word| word[7] == "obj") {
            pairs
                .push([words[word[6].parse::<usize>().unwrap() - 1][2], word[2]].map(String::from));
        }
    }
    assert_eq!(pairs.len(), 60);
    for measure in ["logdice", "phi2"] {
        let found = rows(&workspace.pipe(
            &format!("chunkfst collocations --top 0 --measure {measure} --to jsonl"),
            &text,
        ));
        assert_eq!(
            found
                .iter()
                .map(|row| row["count"].as_u64().unwrap())
                .sum::<u64>(),
            60
        );
        for row in found {
            let count = |keep: &dyn Fn(&[String; 2]) -> bool| {
                pairs.iter().filter(|pair| keep(pair)).count() as f64
            };
            let (x, y) = (
                count(&|pair| row["head"] == pair[0]),
                count(&|pair| row["dependent"] == pair[1]),
            );
            let f = count(&|pair| row["head"] == pair[0] && row["dependent"] == pair[1]);
            let expected = match measure {
                "logdice" => 14.0 + (2.0 * f / (x + y)).log2(),
                _ => (f * 60.0 - x * y).powi(2) / (x * y * (60.0 - x) * (60.0 - y)),
            };
            assert!(
                (row["score"].as_f64().unwrap() - expected).abs() < 1e-3,
                "{row}"
            );
        }
    }
}

#[test]
fn an_adjective_is_one_row_before_its_noun_and_after_it() {
    let text = "It has poor sound. The sound is poor. It does not work.";
    let found = rows(&Workspace::new().pipe("chunkfst collocations --to jsonl", text));
    let row = |head: &str| found.iter().find(|row| row["head"] == head).unwrap();
    assert_eq!(
        (&row("sound")["dependent"], &row("sound")["count"]),
        (&"poor".into(), &2.into())
    );
    assert_eq!(
        (&row("work")["negated"], &row("work")["text"]),
        (&true.into(), &"not work".into())
    );
}

#[test]
fn a_condition_takes_a_regular_expression_a_negation_or_a_head() {
    let workspace = Workspace::new();
    let text = "The Pump is leaking, and we made a plan for the pump in 2024.";
    for (pattern, expected) in [
        ("<{word~.*ING}>", "leaking"),
        ("<{word~\\d{4}}>", "2024"),
        ("<NN.*{lemma!=pump}>", "plan"),
        ("<DT{word!~t.*}>", "a"),
        ("<{spelling=Pump}>", "Pump"),
        ("<{relation=obj}{head.lemma=make}>", "plan"),
    ] {
        assert_eq!(
            column(&workspace, &format!("find -e {pattern}"), text, "text"),
            [expected],
            "{pattern}"
        );
    }
    assert!(
        workspace
            .run("chunkfst find -e <{word=.*ing}>", text)
            .err
            .contains("word~")
    );
    workspace.fails("chunkfst find -e <{relation!=nope}>", text, 1, &["nope"]);
}

#[test]
fn a_term_matches_in_any_inflection_or_spelling() {
    let workspace = Workspace::new();
    workspace.write("list", "pumps\nknockout\nset-up\nUS\n");
    let found = column(
        &workspace,
        "find --list list",
        "The pump leaks. Knock-out mice help us. The US has a setup.",
        "text",
    );
    assert_eq!(found, ["pump", "Knock-out", "US", "setup"]);
    workspace.write("long", "word ".repeat(65));
    workspace.fails("chunkfst find --list long", "A word.", 1, &["64 tokens"]);
}

#[test]
fn overlap_gives_every_match_under_every_label() {
    let workspace = Workspace::new();
    workspace.write(
        "list",
        "pump\tPART\npump\tASSET\nolive oil\tFOOD\noil filter\tPART\n",
    );
    let text = "The pump has olive oil filters.";
    assert_eq!(
        column(&workspace, "find --list list --overlap", text, "label"),
        ["PART", "ASSET", "FOOD", "PART"]
    );
    assert_eq!(
        column(&workspace, "find --list list", text, "label"),
        ["PART", "FOOD"]
    );
    assert!(
        workspace
            .run("chunkfst find --list list", text)
            .err
            .contains("--overlap")
    );
}

#[test]
fn a_stop_list_is_a_table_and_its_words_lead_no_term() {
    let workspace = Workspace::new();
    workspace.write("stop.csv", "term,count\nkernel,3\nbatch,2\n");
    assert_eq!(
        column(
            &workspace,
            "terms --stop stop.csv",
            "The kernel has a batch scheduler.",
            "term"
        ),
        ["scheduler"]
    );
}
