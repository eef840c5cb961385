//! Terms with their spellings, details and groups; keywords; acronyms.

use chunkfst::Model;
use chunkfst::phrases::{Phrases, Terms};

use crate::workspace::{Workspace, documents, in_repository};

/// Each term of `text` with its count, in alphabetical order.
fn terms(text: &str) -> Vec<String> {
    let found = Terms::new(Model::english())
        .read(documents([text]))
        .unwrap();
    let mut terms = Vec::from_iter(found.iter().map(|it| format!("{} {}", it.term, it.count)));
    terms.sort();
    terms
}

fn lemma(sentence: &str, word: &str) -> String {
    let sentences = Model::english()
        .decoder()
        .lemmas(true)
        .text(sentence)
        .unwrap();
    let token = sentences[0]
        .tokens()
        .find(|token| token.text() == word)
        .unwrap();
    token.lemma().unwrap().to_owned()
}

fn with_reviews() -> Workspace {
    let workspace = Workspace::new();
    workspace.write(
        "reviews.csv",
        std::fs::read(in_repository("samples/documents/reviews.csv")).unwrap(),
    );
    workspace
}

#[test]
fn awkward_plurals_get_their_lemmas() {
    let pairs = "lenses lens, viruses virus, statuses status, potatoes potato, hypotheses hypothesis, matrices matrix, \
        loaves loaf, phenomena phenomenon, geese goose, shelves shelf, bonuses bonus, houses house, valves valve, shoes shoe";
    for (plural, singular) in pairs.split(", ").filter_map(|pair| pair.split_once(' ')) {
        assert_eq!(lemma(&format!("These {plural} are new."), plural), singular);
    }
}

#[test]
fn a_term_is_one_row_in_all_its_spellings() {
    assert_eq!(
        terms(
            "We deploy on Kubernetes. Kubernetes restarts the pod. We compared Nomad with Kubernetes."
        )[0],
        "Kubernetes 3"
    );
    assert_eq!(
        terms("The keyspace is full. We split the key space. A keyspace is cheap."),
        ["keyspace 3"]
    );
    assert_eq!(
        terms("We run a key-value store. The key value store is fast. Our key-value store is old."),
        ["key-value store 3"]
    );
    assert_eq!(
        terms("We measured the flow rate (FR). The FR fell. The flow rate rose.").len(),
        1
    );
}

#[test]
fn a_name_with_an_initial_keeps_its_capital_and_its_ending() {
    let found = Terms::new(Model::english())
        .top(0)
        .read(documents([
            "The water had E. coli in it. They also grew C. elegans.",
        ]))
        .unwrap();
    for name in ["E. coli", "C. elegans"] {
        let term = found.iter().find(|term| term.term == name);
        assert_eq!(term.map(|term| &*term.lemma), Some(name), "{found:?}");
    }
}

#[test]
fn terms_keep_their_digits_and_the_modifiers_that_they_always_have() {
    assert_eq!(
        terms("We sell a 4K TV. The 5G network is slow. It has a 3.5mm jack."),
        ["3.5mm jack 1", "4K TV 1", "5G network 1"]
    );
    let found = terms(
        "Multiple sclerosis is rare. Whole milk is sold. They drank the whole bottle. It has multiple doors.",
    );
    let found = Vec::from_iter(found.iter().map(|term| term.to_lowercase()));
    assert_eq!(
        found,
        [
            "bottle 1",
            "doors 1",
            "multiple sclerosis 1",
            "whole milk 1"
        ]
    );
    let text = "We use the least squares method. The least squares method is old. I like the least squares method.";
    assert_eq!(terms(text), ["least squares method 3"]);
}

#[test]
fn a_lemma_has_one_letter_case() {
    let found = Phrases::new(Model::english())
        .text("Transport Layer Security protects it.")
        .unwrap();
    assert!(
        ["Transport Layer Security", "transport layer security"].contains(&&*found[0].lemma),
        "{found:?}"
    );
}

#[test]
fn abbreviations_of_papers_end_no_sentence_and_a_missing_space_hides_no_end() {
    for text in [
        "It follows from Thm. 4 above.",
        "We saw Quercus spp. and others.",
        "See Proc. Natl. Acad. Sci. 14 now.",
    ] {
        assert_eq!(Model::english().tokenize(text).len(), 1, "{text}");
    }
    assert!(terms("It runs on my TV.Alexa is great.").contains(&"TV 1".to_owned()));
}

#[test]
fn rules_that_can_find_nothing_are_refused() {
    let workspace = Workspace::new();
    workspace.write("other.grammar", "TERM: {<NN>}");
    workspace.fails(
        "chunkfst phrases --rules other.grammar",
        "A pump.",
        1,
        &["`NP`", "TERM"],
    );
}

#[test]
fn details_count_mentions_inside_longer_phrases() {
    let text = "The sound is poor. The sound quality is low. I hate the sound quality. We set the flow rate (FR). The flow-rate fell.";
    let rows = Workspace::new().pipe("chunkfst terms --details --to jsonl", text);
    let rows = Vec::from_iter(
        rows.lines()
            .map(|row| serde_json::from_str::<serde_json::Value>(row).unwrap()),
    );
    let row = |term: &str| rows.iter().find(|row| row["term"] == term).unwrap();
    assert_eq!([&row("sound")["count"], &row("sound")["mentions"]], [1, 3]);
    assert_eq!(row("sound")["example"], "The sound is poor.");
    assert_eq!(row("flow rate")["acronym"], "FR");
    assert!(
        row("flow rate")["variants"]
            .to_string()
            .contains("flow-rate")
    );
}

#[test]
fn groups_are_compared_by_their_documents() {
    let workspace = with_reviews();
    let rows = workspace.ok("chunkfst terms reviews.csv --by stars --top 1");
    let rows = Vec::from_iter(rows.lines().map(|row| Vec::from_iter(row.split('\t'))));
    assert_eq!(rows[0][..2], ["group", "term"]);
    assert_eq!(
        [rows[1][0], rows[2][0], rows[2][1]],
        ["1", "5", "flow rate"]
    );
    workspace.fails(
        "chunkfst terms reviews.csv --by colour",
        "",
        1,
        &["colour", "stars"],
    );

    let loud = format!(
        "stars,text\n1,{}\n1,A leak.\n1,A leak.\n5,A joy.\n5,A joy.\n",
        "The noise. ".repeat(30)
    );
    let rows = workspace.pipe("chunkfst terms --from csv --by stars --top 1", loud);
    assert!(rows.contains("\n1\tleak\t"), "{rows}");
}

#[test]
fn filters_leave_terms_out() {
    let workspace = with_reviews();
    workspace.write("stop.txt", "Flow-Rates\n");
    let listed = |options: &str| {
        let rows = workspace.ok(&format!("chunkfst terms reviews.csv {options}"));
        Vec::from_iter(
            rows.lines()
                .skip(1)
                .map(|row| row.split('\t').next().unwrap().to_lowercase()),
        )
    };
    assert_eq!(listed("--min-count 2 --max-words 1"), ["refund", "motor"]);
    assert_eq!(listed("--min-documents 3").len(), 3);
    assert_eq!(listed("--min-words 3"), ["good flow rate"]);
    assert_eq!(listed("--sort count --top 5")[3..], ["refund", "motor"]);
    assert!(!listed("--stop stop.txt").contains(&"flow rate".to_owned()));
}

#[test]
fn the_keywords_of_a_document_depend_on_it_alone_at_any_length() {
    let workspace = with_reviews();
    let long =
        "Zorblat cleans the intake filter of a centrifugal pump. We ran Zorblat for a week.\n\n"
            .repeat(4000);
    workspace.write("long.txt", &long);
    let alone = workspace.ok("chunkfst keywords long.txt --threads 1");
    let among =
        workspace.ok("chunkfst keywords reviews.csv long.txt test.txt --from text --threads 3");
    assert!(
        among.contains(alone.split_once('\n').unwrap().1),
        "{alone}{among}"
    );
    assert!(
        alone.contains("\tZorblat\tZorblat\t8000\t0\t7\t"),
        "{alone}"
    );
}

#[test]
fn keywords_have_no_near_copies() {
    let text = "The water pump seal leaks badly. We replaced the old water pump seal. Water pump seals are cheap.";
    let rows = Workspace::new().pipe("chunkfst keywords", text);
    assert_eq!(
        rows.matches("pump seal\t").count(),
        2,
        "one keyword and its lemma: {rows}"
    );
}

#[test]
fn acronyms_have_the_offsets_of_their_long_forms_and_can_be_counted() {
    let workspace = Workspace::new();
    let text = "Café fans use a heat pump (HP). The HP (heat pump) hums.";
    let rows = workspace.pipe("chunkfst acronyms", text);
    assert!(rows.contains("\t0\tHP\theat pump\t16\t25\n"), "{rows}");
    assert_eq!(
        workspace.pipe("chunkfst acronyms --count", text),
        "short\tlong\tcount\tdocuments\nHP\theat pump\t2\t1\n"
    );
}

/// The best term of `texts`, with its count.
fn best(texts: &[String]) -> (String, usize) {
    let found = Terms::new(Model::english()).read(documents(texts.iter()));
    let best = found.unwrap().swap_remove(0);
    (best.term, best.count)
}

fn on_impellers() -> Vec<String> {
    let verbs = "cracked rusted turned stopped broke rattled failed jammed".split(' ');
    verbs.map(|verb| format!("The impeller {verb}.")).collect()
}

#[test]
fn boilerplate_is_counted_but_does_not_rank() {
    let mut texts = on_impellers();
    // It is numbered and wrapped in many ways.
    for number in 0..300 {
        let space = if number % 2 == 0 { " " } else { "\n" };
        texts.push(format!(
            "We disclaim all{space}merchantability in {number}."
        ));
    }
    assert_eq!(best(&texts), ("impeller".into(), 8));
    let all = Terms::new(Model::english()).read(documents(texts.iter()));
    let counts = Vec::from_iter(all.unwrap().iter().map(|term| term.count));
    assert!(counts.contains(&300), "{counts:?}");
}

#[test]
fn signatures_files_and_letters_rank_under_a_term() {
    let mut rng = fastrand::Rng::with_seed(0);
    for pattern in [
        "Zoltan Quibbleworth <@example.org>",
        "We changed configure.ac for @.",
        "We measured the θ for @.",
    ] {
        let mut texts = on_impellers();
        let uses = if pattern.contains('<') { 2000 } else { 30 };
        for _ in 0..uses {
            let word = String::from_iter((0..8).map(|_| rng.lowercase()));
            texts.push(
                pattern
                    .replace("<@", &format!("<{word}@"))
                    .replace(" @", &format!(" {word}")),
            );
        }
        assert_eq!(best(&texts).0, "impeller", "{pattern}");
    }
}

#[test]
fn a_species_keeps_its_capital_and_a_unit_is_no_term() {
    let terms = |command: &str, text: &str| {
        crate::workspace::Workspace::new().pipe(&format!("chunkfst {command} --to tsv"), text)
    };
    assert!(
        terms("terms", "Helicobacter pylori causes ulcers.").contains("\nHelicobacter pylori\t")
    );
    let found = terms(
        "terms",
        "We added 5 μg of protein. After 3 wk we added 20 μg and 2 eggs.",
    );
    assert!(
        found.contains("protein")
            && found.contains("egg")
            && !found.contains("μg")
            && !found.contains("wk"),
        "{found}"
    );
    let found = terms(
        "keywords",
        "The P&L statement was late. The auditor read the P&L statement in the office.",
    );
    assert!(found.contains("\t1\tP&L statement\t"), "{found}");
}

#[test]
fn an_aside_or_the_end_of_a_name_defines_no_acronym() {
    let text = "We used a mild acrylic resin kit (Mark). The Council of State Officers of the Northway Commission (COSO) met.";
    let found = crate::workspace::Workspace::new().pipe("chunkfst acronyms", text);
    assert!(
        !found.contains("Mark") && !found.contains("\tCommission"),
        "{found}"
    );
}
