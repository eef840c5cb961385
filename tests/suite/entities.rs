//! Entities: the command, the formats that show them, and labels of one's own.

use chunkfst::compile::{Entities, Language};
use chunkfst::corpus::Reader;
use chunkfst::{Constraints, Model, Sentence};

use crate::workspace::{Workspace, in_repository, parse};

const NEWS: &str = "Angela Merkel met the Bank of America in Paris on Monday.";
const DRUGS: &str = "Take O\naspirin B-DRUG\ndaily O\n\nShe O\nneeds O\nfolic B-DRUG\nacid I-DRUG\n\nHe O\nslept O\n";

fn names(sentence: &Sentence) -> Vec<String> {
    sentence
        .entities()
        .map(|name| format!("{} {}", name.text(), name.label()))
        .collect()
}

#[test]
fn entities_are_found_only_on_request_and_change_no_other_layer() {
    let plain = Model::english().decoder().text(NEWS).unwrap().remove(0);
    let mut named = Model::english()
        .decoder()
        .entities(true)
        .text(NEWS)
        .unwrap()
        .remove(0);
    assert_eq!(names(&plain), [""; 0]);
    assert_eq!(
        names(&named),
        [
            "Angela Merkel PERSON",
            "Bank of America ORG",
            "Paris GPE",
            "Monday DATE"
        ]
    );
    assert_eq!(named, plain);
    Model::english().decoder().decode(&mut named).unwrap();
    assert_eq!(named.entities().len(), 0);
    assert_eq!(Model::english().entity_labels().count(), 18);
}

#[test]
fn the_command_gives_offsets_and_confidence_and_filters() {
    let workspace = Workspace::new();
    assert_eq!(
        workspace
            .pipe("chunkfst entities --only GPE,DATE", format!("Él… {NEWS}"))
            .split_once("Paris")
            .unwrap()
            .1
            .replace("-\t1", "-\t0"),
        "\tGPE\t45\t50\tParis\n-\t0\tMonday\tDATE\t54\t60\tMonday\n"
    );
    let row = workspace.pipe(
        "chunkfst entities --only PERSON --confidence --to jsonl",
        NEWS,
    );
    let row: serde_json::Value = serde_json::from_str(&row).unwrap();
    assert!((0.5..=1.0).contains(&row["confidence"].as_f64().unwrap()));
    workspace.fails(
        "chunkfst entities --only PER",
        NEWS,
        2,
        &["PERSON", "`PER`"],
    );
    workspace.ok("chunkfst compile hmm train.txt -o hmm.cfst");
    workspace.fails(
        "chunkfst entities -m hmm.cfst",
        NEWS,
        2,
        &["compile entities"],
    );
}

#[test]
fn a_surname_counts_with_the_one_full_name_that_it_can_mean() {
    let workspace = Workspace::new();
    workspace.write(
        "a.txt",
        "Angela Merkel spoke first. Later, Merkel said that she was tired.",
    );
    workspace.write("b.txt", "Then Merkel said that she would go.");
    assert_eq!(
        workspace.ok("chunkfst entities a.txt b.txt --only PERSON --count"),
        "text\tlabel\tcount\tdocuments\nAngela Merkel\tPERSON\t3\t2\n"
    );
    workspace.write("c.txt", "Max Merkel said that he was late.");
    assert_eq!(
        workspace.ok("chunkfst entities a.txt b.txt c.txt --only PERSON --count"),
        "text\tlabel\tcount\tdocuments\nAngela Merkel\tPERSON\t2\t1\nMax Merkel\tPERSON\t1\t1\nMerkel\tPERSON\t1\t1\n"
    );
}

#[test]
fn every_format_shows_entities() {
    let workspace = Workspace::new();
    for (format, shown) in [
        ("brackets", "[GPE Paris/NNP]"),
        ("phrases", "Bank of America\nParis\n"),
        ("conll", "\nParis NNP B-NP B-GPE\n"),
        ("conllu", "\tNER=I-ORG|Chunk=B-PP\n"),
        ("trees", "(GPE (NNP Paris))"),
        ("html", "data-label=\"GPE\""),
        (
            "jsonl",
            r#""entities":[{"label":"PERSON","tokens":[0,2],"head":1,"text":"Angela Merkel","start":0,"end":13}"#,
        ),
    ] {
        let out = workspace.pipe(&format!("chunkfst chunk --entities --to {format}"), NEWS);
        assert!(out.contains(shown), "{out}");
    }
}

#[test]
fn alternatives_constraints_drawings_and_scores_work_on_entities() {
    let workspace = Workspace::new();
    let mut decoder = Model::english()
        .decoder()
        .entities(true)
        .n_best(3)
        .confidence(true);
    let sentence = decoder.words(["We", "like", "Paris"]).unwrap();
    let costs = Vec::from_iter(sentence.entity_alternatives().map(|it| it.cost()));
    assert!(costs.len() == 3 && costs.is_sorted() && sentence.alternatives().len() == 3);
    assert!(
        sentence
            .entities()
            .chain(sentence.chunks())
            .all(|it| it.confidence().is_some())
    );

    let pinned = workspace.pipe(
        "chunkfst chunk --entities --from conll --constraints 2",
        "We _\nlike _\nParis S-PERSON\n",
    );
    assert_eq!(pinned, "We/PRP like/VBP [PERSON Paris/NNP]\n");
    assert!(
        workspace
            .ok("chunkfst dot --entities --top 0 --sentence Paris")
            .contains("S-GPE")
    );
    assert!(
        workspace
            .ok("chunkfst dot --part entities --top 0")
            .contains("I-LAW")
    );

    for (labels, f1) in [
        (["PERSON", "GPE"], 100.0),
        (["PER", "LOC"], 100.0),
        (["PER", "ORG"], 50.0),
    ] {
        workspace.write(
            "gold.conll",
            format!(
                "Angela B-{0}\nMerkel I-{0}\nlives O\nin O\nParis B-{1}\n",
                labels[0], labels[1]
            ),
        );
        assert_eq!(workspace.json("chunkfst eval gold.conll --json")["f1"], f1);
    }
}

#[test]
fn labels_of_ones_own_are_learned_on_top_of_any_model() {
    let french = Language::new()
        .compile(
            &Reader::new()
                .read(in_repository("samples/treebank.conllu"))
                .unwrap(),
        )
        .unwrap();
    for base in [Model::english(), &french] {
        let model = Entities::new(base).compile(&parse(DRUGS)).unwrap();
        let model = Model::from_bytes(&model.to_bytes()).unwrap();
        let words = ["She", "needs", "folic", "acid"];
        let found = model
            .decoder()
            .entities(true)
            .parse(base.has_parser())
            .words(words)
            .unwrap();
        assert_eq!(names(&found), ["folic acid DRUG"]);
        assert_eq!(found, base.decoder().words(words).unwrap());
    }
    Workspace::new().fails(
        "chunkfst compile entities - --from conll -o none.cfst",
        "Take VB\n",
        1,
        &["no entities"],
    );
}

#[test]
fn a_spotter_is_fitted_to_unlabelled_text() {
    let (people, places) = (["Ann Lee", "Omar", "Jo Smith"], ["Leeds", "New York"]);
    let mut text = String::new();
    for day in 0..300 {
        let (person, place) = (people[day % 3], places[day % 2]);
        text += &format!("{person} took {day} boxes to {place}, and then she slept. It was cold. ");
    }
    let sample = Model::english().tokenize(&text);
    let model = Model::english().clone().with_entity_spotter(&sample);
    let model = Model::from_bytes(&model.unwrap().to_bytes()).unwrap();
    assert_ne!(model.to_bytes(), Model::english().to_bytes());
    let mut decoder = model.decoder().entities(true);
    let found = decoder.text("Then Ann Lee drove to Leeds.").unwrap();
    assert_eq!(names(&found[0]), ["Ann Lee PERSON", "Leeds GPE"]);

    let too_short = model.with_entity_spotter(&sample[..9]).unwrap_err();
    assert!(too_short.to_string().contains("1000 tokens"), "{too_short}");
    let other = Model::load(in_repository("tests/fixtures/format-2/network.cfst")).unwrap();
    let no_branch = other.with_entity_spotter(&sample).unwrap_err();
    assert!(
        no_branch.to_string().contains("finds entities"),
        "{no_branch}"
    );
}

#[test]
fn a_constraint_holds_at_tokens_that_the_spotter_passes_over() {
    let mut sentence = Sentence::from_words("she fed the old cat and then slept".split(' '));
    let mut decoder = Model::english().decoder().entities(true);
    let constraints = Constraints::new().require(3..5, "PERSON");
    decoder.decode_with(&mut sentence, &constraints).unwrap();
    assert_eq!(names(&sentence), ["old cat PERSON"]);
}

#[test]
fn names_are_found_all_along_a_sentence_of_several_windows() {
    let clause = "and then the old driver said that Maria Lopez had left early ,".split(' ');
    let words = clause.cycle().take(13 * 700);
    let sentence = Model::english().decoder().entities(true).words(words);
    assert_eq!(names(&sentence.unwrap()), ["Maria Lopez PERSON"; 700]);
}

#[test]
fn marked_rows_need_no_note_whatever_the_letter_case_of_their_labels() {
    let workspace = Workspace::new();
    for label in ["DRUG", "drug", "Medicine"] {
        workspace.write("marked", format!("{DRUGS}\n{DRUGS}").replace("DRUG", label));
        let outcome = workspace.run("chunkfst convert marked --to brackets", "");
        assert!(
            outcome.out.contains(&format!("[{label} folic acid]")),
            "{}",
            outcome.out
        );
        assert_eq!(outcome.err, "");
    }
}
