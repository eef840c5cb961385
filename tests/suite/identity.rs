//! One name for each person, the links between names, and corrections.

use crate::workspace::{Workspace, rows};

fn cells(workspace: &Workspace, command: &str, text: &str, fields: &[&str]) -> Vec<String> {
    let found = rows(&workspace.pipe(&format!("chunkfst {command} --to jsonl"), text));
    let cell = |value: &serde_json::Value| value.as_str().map_or(value.to_string(), String::from);
    found
        .iter()
        .map(|row| Vec::from_iter(fields.iter().map(|field| cell(&row[field]))).join("|"))
        .collect()
}

const STORY: &str = "Maria Okafor met Daniel Moreno in Paris. Later, Mrs. Okafor thanked Moreno.";

#[test]
fn a_link_counts_the_sentences_with_both_names() {
    let workspace = Workspace::new();
    assert_eq!(
        cells(
            &workspace,
            "links --only PERSON",
            STORY,
            &["count", "documents"]
        ),
        ["2|1"]
    );
    let graph = workspace.pipe("chunkfst links --to graphml", STORY);
    assert_eq!(
        (
            graph.matches("<node ").count(),
            graph.matches("<edge ").count()
        ),
        (3, 3)
    );
    assert!(
        workspace
            .pipe("chunkfst links --to dot", STORY)
            .contains("[label=\"Maria Okafor\"]")
    );
}

#[test]
fn a_pronoun_gets_the_name_that_it_stands_for() {
    let text = "Maria Okafor runs the plant. She joined in May.";
    let found = cells(
        &Workspace::new(),
        "entities --pronouns --only PERSON",
        text,
        &["text", "name"],
    );
    assert_eq!(found, ["Maria Okafor|Maria Okafor", "She|Maria Okafor"]);
}

#[test]
fn a_list_adds_a_name_and_takes_one_away() {
    let workspace = Workspace::new();
    workspace.write("list.csv", "id,term,label\n1,plant,SITE\n2,Paris,O\n");
    let found = cells(
        &workspace,
        "entities --list list.csv",
        "Maria Okafor runs the plant in Paris.",
        &["text", "label"],
    );
    assert_eq!(found, ["Maria Okafor|PERSON", "plant|SITE"]);
}

#[test]
fn an_added_label_leaves_the_others_as_they_were() {
    let workspace = Workspace::new();
    let sentence = |part: &str| format!("We O\nreplaced O\nthe O\n{part} B-PART\ntoday O\n. O\n\n");
    workspace.write(
        "parts.conll",
        ["impeller", "gasket", "valve"].map(sentence).concat(),
    );
    workspace.ok("chunkfst compile entities --add parts.conll -o model");
    let found = cells(
        &workspace,
        "entities -m model",
        "Maria Okafor replaced the gasket in Paris.",
        &["text", "label"],
    );
    assert_eq!(found, ["Maria Okafor|PERSON", "gasket|PART", "Paris|GPE"]);
}

#[test]
fn a_quotation_is_whole_round_its_speaker_and_may_be_signed() {
    let text = "“It is old,” Maria Okafor said. “We will replace it.”\n\n“The new one is far too loud.” — Daniel Moreno\n";
    let found = cells(&Workspace::new(), "quotes", text, &["speaker", "quote"]);
    assert_eq!(
        found,
        [
            "Maria Okafor|It is old, We will replace it.",
            "Daniel Moreno|The new one is far too loud."
        ]
    );
}

#[test]
fn a_deadline_is_no_agent() {
    let text =
        "The bridge was finished by 1969. The rent must be paid by Monday. It was built by Ann.";
    assert_eq!(
        cells(&Workspace::new(), "relations", text, &["subject"]),
        ["", "", "", "", "Ann"]
    );
}

#[test]
fn shall_lays_a_duty_unless_it_defines_or_permits() {
    let text = "Acme shall pay the fee. Fee shall mean the price. Acme shall have the right. The term shall end. Acme shall end the lease.";
    assert_eq!(
        cells(&Workspace::new(), "relations", text, &["stance"]),
        ["required", "possible", "possible", "possible", "required"]
    );
}

#[test]
fn a_surname_goes_to_the_person_who_has_it_in_that_part_of_a_long_document() {
    let filler = "The pump is old. ".repeat(40);
    let text = format!(
        "Maria Okafor runs the plant. Later, Mrs. Okafor left. {filler}Daniel Okafor is a judge. Mr. Okafor said no. Later Okafor said that he was tired. \
         {filler}Maria Okafor met Daniel Okafor. A spokesman for Okafor declined to comment."
    );
    let found = cells(
        &Workspace::new(),
        "entities --only PERSON",
        &text,
        &["text", "name"],
    );
    let short = Vec::from_iter(found.iter().filter_map(|row| row.strip_prefix("Okafor|")));
    assert_eq!(
        short,
        ["Maria Okafor", "Daniel Okafor", "Daniel Okafor", "Okafor"]
    );
}

#[test]
fn a_defined_term_is_a_name_whatever_else_is_asked_for() {
    let text = "Acme Ltd (the \"Seller\") sells pumps. The Seller shall deliver them. Each Buyer shall pay.";
    for command in ["entities", "entities --pronouns --only ORG"] {
        let found = cells(&Workspace::new(), command, text, &["text", "name"]);
        assert_eq!(
            found,
            ["Acme Ltd|Acme Ltd", "Seller|Acme Ltd", "Seller|Acme Ltd"]
        );
    }
}

#[test]
fn a_rare_word_of_a_full_name_leads_to_it() {
    let text = "Maria Okafor joined Norvell Cloud Services LLC in May. Okafor thanked Moreno. Norvell renews it.";
    let found = cells(&Workspace::new(), "entities", text, &["text", "name"]);
    for row in ["Okafor|Maria Okafor", "Norvell|Norvell Cloud Services LLC"] {
        assert!(found.iter().any(|own| own == row), "{found:?}");
    }
}

#[test]
fn an_object_does_not_mean_its_own_subject() {
    let text = "Siemens closed the plant. The Harbour Safety Board (HSB) sued the company.";
    let found = cells(
        &Workspace::new(),
        "entities --pronouns",
        text,
        &["text", "name"],
    );
    assert!(
        found
            .iter()
            .all(|row| row != "the company|Harbour Safety Board"),
        "{found:?}"
    );
    assert!(
        found.iter().any(|row| row == "HSB|Harbour Safety Board"),
        "{found:?}"
    );
}
