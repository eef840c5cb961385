//! Rows of `relations` and `quotes` that must read true by themselves.

use crate::workspace::{Workspace, rows};

/// These `fields` of each row that `command` finds in `text`.
fn found(command: &str, text: &str, fields: &[&str]) -> Vec<String> {
    let printed = Workspace::new().pipe(&format!("chunkfst {command} --to jsonl"), text);
    let cell = |value: &serde_json::Value| value.as_str().map_or(value.to_string(), String::from);
    let line = |row: &serde_json::Value| {
        Vec::from_iter(fields.iter().map(|field| cell(&row[field]))).join("|")
    };
    rows(&printed).iter().map(line).collect()
}

fn assert_has(text: &str, fields: &[&str], row: &str) {
    let all = found("relations", text, fields);
    assert!(all.iter().any(|own| own == row), "{row} in {all:?}");
}

#[test]
fn a_negation_covers_a_whole_list_that_ends_in_or() {
    let text = "The tenant shall not paint, alter or sell the house.";
    assert_eq!(
        found("relations", text, &["lemma", "negated"]),
        ["paint|true", "alter|true", "sell|true"]
    );
}

#[test]
fn what_is_agreed_is_a_duty_only_if_it_says_so() {
    let fields = ["lemma", "stance"];
    assert_has(
        "The parties agree that the tenant shall pay the rent.",
        &fields,
        "pay|required",
    );
    assert_has(
        "The parties agree that the landlord owns the house.",
        &fields,
        "own|reported",
    );
    assert_has(
        "The court ordered that Holt pay the fine.",
        &fields,
        "pay|required",
    );
}

#[test]
fn what_nobody_is_bound_to_do_is_no_duty() {
    for text in [
        "No party is required to pay the fee.",
        "The tenant may agree to pay the fee.",
        "The tenant has no duty to pay the fee.",
    ] {
        assert_has(text, &["lemma", "stance"], "pay|possible");
    }
}

#[test]
fn a_right_or_a_release_is_no_duty() {
    for text in [
        "The tenant shall have ten days to pay.",
        "The rent shall be ten dollars.",
        "The tenant shall not be liable for the loss.",
        "Nothing in this lease shall limit the landlord.",
        "The garden shall be owned by the landlord.",
    ] {
        assert_eq!(
            found("relations --stance required", text, &["lemma"]),
            [""; 0],
            "{text}"
        );
    }
    let text = "The tenant shall be obliged to pay the rent.";
    assert_eq!(
        found("relations", text, &["subject", "lemma", "stance"]),
        ["The tenant|pay|required"]
    );
}

#[test]
fn only_some_phrases_with_no_deny_their_verb() {
    let fields = ["lemma", "negated"];
    assert_has(
        "At no extra cost, the agent repaired the pump.",
        &fields,
        "repair|false",
    );
    assert_has(
        "At no time did the agent repair the pump.",
        &fields,
        "repair|true",
    );
    let text = "In no event shall the agent repair the pump.";
    assert_eq!(
        found("relations", text, &["object", "negated"]),
        ["the pump|true"]
    );
}

#[test]
fn an_aim_and_a_question_after_a_label_are_no_facts() {
    let fields = ["lemma", "stance"];
    assert_has("Our plan is to sell the house.", &fields, "sell|possible");
    assert_has(
        "Reporter: When did you sell the house?",
        &fields,
        "sell|asked",
    );
}

#[test]
fn an_object_keeps_the_infinitive_that_it_leads_to() {
    assert_has(
        "Holt wants the crew to leave.",
        &["lemma", "object", "clause"],
        "want|the crew|to leave",
    );
}

#[test]
fn a_refusal_is_that_of_its_owner() {
    let fields = ["subject", "lemma", "negated"];
    assert_has(
        "Holt's refusal to sign the deal angered the board.",
        &fields,
        "Holt|sign|true",
    );
}

#[test]
fn a_signature_is_for_the_quotation_before_it() {
    let text = "“The pump is old.” ― Maria Okafor\n“It works well enough.” ― Daniel Moreno";
    assert_eq!(
        found("quotes", text, &["speaker", "quote"]),
        [
            "Maria Okafor|The pump is old.",
            "Daniel Moreno|It works well enough."
        ]
    );
}

#[cfg(feature = "languages")]
#[test]
fn the_modals_and_passives_of_other_languages_give_one_true_row() {
    for (code, text, row) in [
        (
            "fr",
            "Le locataire ne doit pas vendre la maison.",
            "Le locataire|la maison|required|true",
        ),
        (
            "pt",
            "A empresa pode fechar a fábrica.",
            "A empresa|a fábrica|possible|false",
        ),
        (
            "ja",
            "政府は借金を返済しなければならない。",
            "政府|借金|required|false",
        ),
        (
            "ja",
            "社員は秘密を漏らしてはならない。",
            "社員|秘密|required|true",
        ),
        (
            "ja",
            "彼は家を売らないかもしれない。",
            "彼|家|possible|true",
        ),
        (
            "ja",
            "契約は社長によって署名された。",
            "社長|契約|fact|false",
        ),
    ] {
        let command = format!("relations --language {code}");
        assert_eq!(
            found(&command, text, &["subject", "object", "stance", "negated"]),
            [row]
        );
    }
}

#[test]
fn what_is_only_thought_of_or_still_to_come_is_no_fact() {
    let fields = ["lemma", "negated", "stance"];
    for (text, row) in [
        (
            "Holt decided against signing the deal.",
            "sign|false|possible",
        ),
        (
            "Holt thought about selling the house.",
            "sell|false|possible",
        ),
        ("Holt has yet to sign the deal.", "sign|true|fact"),
        ("Holt must have signed the deal.", "sign|false|possible"),
        (
            "In the event that the pump fails, Holt ends the lease.",
            "fail|false|conditional",
        ),
        (
            "In the event that the pump fails, Holt ends the lease.",
            "end|false|conditional",
        ),
    ] {
        assert_has(text, &fields, row);
    }
}

#[test]
fn a_dateline_is_no_subject() {
    for dateline in [
        "PARIS (Reuters) -",
        "NEW YORK, Jan. 5 (AP) —",
        "LONDON, March 4, 2025 --",
        "WASHINGTON —",
    ] {
        let text = format!("{dateline} Renault sold its plant.");
        assert_eq!(
            found("relations", &text, &["subject", "sentence"]),
            ["Renault|1"]
        );
    }
    assert_eq!(
        found(
            "passages --sentences",
            "IBM - Sony talks failed.",
            &["passage"]
        ),
        ["0"]
    );
}

#[test]
fn a_clause_that_is_a_subject_is_shown_whole() {
    let text = "It is clear that the pump failed.";
    assert_has(text, &["subject", "object"], "that the pump failed|clear");
    assert_has(text, &["lemma", "under"], "fail|is clear");
}

#[test]
#[cfg(feature = "languages")]
fn other_languages_refuse_suppose_and_name_in_their_own_ways() {
    for (code, text, fields, row) in [
        (
            "es",
            "María se negó a firmar el contrato.",
            ["verb", "negated", "stance"],
            "firmar|true|fact",
        ),
        (
            "de",
            "Anna Müller soll das Geld gestohlen haben.",
            ["verb", "negated", "stance"],
            "gestohlen|false|possible",
        ),
        (
            "ja",
            "契約が終了した場合、借主は鍵を返す。",
            ["verb", "negated", "stance"],
            "終了|false|conditional",
        ),
        (
            "fr",
            "Le président Paul Girard a reçu la directrice.",
            ["verb", "subject", "subject_name"],
            "reçu|Le président Paul Girard|Paul Girard",
        ),
        (
            "es",
            "Ayer llegó María García López. García firmó el contrato.",
            ["verb", "subject", "subject_name"],
            "firmó|García|María García López",
        ),
    ] {
        let all = found(&format!("relations --language {code}"), text, &fields);
        assert!(all.iter().any(|own| own == row), "{row} in {all:?}");
    }
}

#[test]
fn single_marks_make_a_quotation_unless_they_lie_inside_one() {
    let fields = ["speaker", "quote", "direct"];
    for [open, close] in [["'", "'"], ["‘", "’"]] {
        let text = format!(
            "{open}We lost the farm,{close} said Tom Hale. {open}The banks took it.{close}"
        );
        assert_eq!(
            found("quotes", &text, &fields),
            ["Tom Hale|We lost the farm, The banks took it.|true"]
        );
        assert_has(&text, &["lemma", "stance"], "take|reported");
    }
    let inner = "We met. He shouted 'Stop!' at us. We left";
    assert_eq!(
        found("quotes", &format!("\"{inner},\" Holt said."), &fields),
        [format!("Holt|{inner}|true")]
    );
    assert_has(
        "The farmers' union met. It sold the farm.",
        &["lemma", "stance"],
        "sell|fact",
    );
}

#[test]
fn only_what_was_said_is_a_quotation() {
    for text in [
        "Holt did not say that he would sell.",
        "Holt declined to say whether anyone was hurt.",
    ] {
        assert_eq!(found("quotes", text, &["quote"]), [""; 0], "{text}");
    }
    let text = "\"It was chaos,\" a witness, who asked not to be named, told Reuters.";
    assert_eq!(
        found("quotes", text, &["verb", "quote"]),
        ["told|It was chaos"]
    );
    assert_eq!(
        found(
            "quotes",
            "Maria Okafor: \"We will stay here.\"",
            &["speaker", "quote"]
        ),
        ["Maria Okafor|We will stay here."]
    );
}

#[test]
fn not_every_item_of_a_list_is_a_fact() {
    let fields = ["subject", "object", "negated", "stance"];
    assert_eq!(
        found("relations", "Either Ann or Bob took the key.", &fields),
        ["Ann|the key|false|possible", "Bob|the key|false|possible"]
    );
    assert_eq!(
        found("relations", "Ann sold the cows, not the horses.", &fields),
        ["Ann|the cows|false|fact", "Ann|the horses|true|fact"]
    );
    assert_has(
        "Ann did not sell cows or horses.",
        &fields,
        "Ann|horses|true|fact",
    );
    assert_has(
        "The court cleared Bob of killing Tom.",
        &fields,
        "Bob|Tom|false|possible",
    );
}
