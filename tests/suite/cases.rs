//! The small texts of `tests/cases.jsonl`: model-written and model-labelled samples of what users bring.

use chunkfst::corpus::{Input, Reader};
use chunkfst::extract::PhraseOptions;
use chunkfst::extract::{self, Extraction};
use chunkfst::{Model, Sentence};
use serde_json::Value;

fn decoded(name: &str, text: &str) -> Vec<Sentence> {
    let mut decoder = Model::english().decoder().lemmas(true);
    let mut sentences: Vec<Sentence> = Reader::new()
        .sentences([Input::stream(name, text.as_bytes())])
        .collect::<Result<_, _>>()
        .unwrap();
    for sentence in &mut sentences {
        decoder.decode(sentence).unwrap();
    }
    sentences
}

/// The tags and chunks, without the words.
fn shape(sentences: &[Sentence]) -> Vec<String> {
    let tags = sentences
        .iter()
        .flat_map(Sentence::tokens)
        .map(|token| token.tag().unwrap().to_owned());
    let chunks = sentences.iter().flat_map(Sentence::chunks);
    tags.chain(chunks.map(|chunk| format!("{} {:?}", chunk.label(), chunk.tokens())))
        .collect()
}

fn strings(value: &Value) -> Vec<&str> {
    value
        .as_array()
        .into_iter()
        .flatten()
        .map(|item| item.as_str().unwrap())
        .collect()
}

/// These `fields` of each record that `command` finds in `text`.
fn records(command: &str, text: &str, fields: &[&str]) -> Vec<Vec<String>> {
    let input = Input::stream("case.txt", text.as_bytes());
    let rows = Extraction::new(command, Model::english())
        .unwrap()
        .rows([input])
        .unwrap();
    let cell = |field: &str, row: usize| {
        let column = rows
            .fields()
            .iter()
            .position(|it| it.name() == field)
            .unwrap();
        match rows.column(column).nth(row) {
            Some(extract::Value::Text(text)) => text.to_owned(),
            _ => String::new(),
        }
    };
    (0..rows.len())
        .map(|row| fields.iter().map(|field| cell(field, row)).collect())
        .collect()
}

/// The records of a case, if they are wrong.
fn wrong_records(case: &Value, text: &str) -> Option<Vec<Vec<String>>> {
    if let Some(right) = case["acronyms"].as_object() {
        let found = records("acronyms", text, &["short", "long"]);
        let is_right =
            |pair: &Vec<String>| right.get(&pair[0]).is_some_and(|long| *long == pair[1]);
        return (found.len() != right.len() || !found.iter().all(is_right)).then_some(found);
    }
    let rows = |name: &str| Some(Vec::from_iter(case[name].as_array()?.iter().map(strings)));
    if let Some(right) = rows("entities") {
        return Some(records("entities", text, &["text", "label"])).filter(|found| *found != right);
    }
    if let Some(right) = rows("relations") {
        let found = records("relations", text, &["subject_head", "lemma", "object_head"]);
        return (!right
            .iter()
            .all(|row| found.iter().any(|found| found == row)))
        .then_some(found);
    }
    let found = records("terms", text, &["term"]);
    let has = |term: &str| found.iter().any(|row| row[0].eq_ignore_ascii_case(term));
    let holds = strings(&case["terms"]).into_iter().all(has)
        && !strings(&case["no_terms"]).into_iter().any(has);
    (!holds).then_some(found)
}

/// The rows that the command of a case gives, unless they include each of its `rows` and none of its `no_rows`.
fn wrong_rows(case: &Value, text: &str) -> Option<String> {
    let command = [
        &[case["command"].as_str()?, "--to", "jsonl"],
        &strings(&case["flags"])[..],
    ]
    .concat()
    .join(" ");
    let printed =
        crate::blocks::printed(&command, case["file"].as_str().unwrap_or("case.txt"), text);
    let found = crate::workspace::rows(&printed);
    let is_same = |own: &Value, wanted: &Value| {
        own == wanted
            || (own.is_number() && own.as_f64() == wanted.as_f64())
            || (own == "" && wanted.is_null())
    };
    let is_found = |row: &Value| {
        found.iter().any(|own| {
            row.as_object()
                .unwrap()
                .iter()
                .all(|(field, wanted)| is_same(&own[field], wanted))
        })
    };
    let listed = |name: &str| case[name].as_array().into_iter().flatten();
    (!listed("rows").all(is_found) || listed("no_rows").any(is_found)).then_some(printed)
}

/// What a case gave, if that is wrong.
fn fault(case: &Value) -> Option<String> {
    let text = case["text"].as_str().unwrap();
    if case["command"].is_string() {
        return wrong_rows(case, text);
    }
    let sentences = decoded(case["file"].as_str().unwrap_or("case.txt"), text);
    let tokens = || sentences.iter().flat_map(Sentence::tokens);
    let has = |word: &str| tokens().any(|token| token.text() == word);
    let has_tag = |(word, tag): (&String, &Value)| {
        tokens().any(|token| {
            token.text() == word && token.tag().unwrap().starts_with(tag.as_str().unwrap())
        })
    };
    let has_lemma = |(word, lemma): (&String, &Value)| {
        tokens().any(|token| token.text() == word && token.lemma() == lemma.as_str())
    };
    if let Some(records) = wrong_records(case, text) {
        return Some(format!("{records:?}\n"));
    }
    let flags = strings(&case["flags"]);
    let options = PhraseOptions::default()
        .bare(flags.contains(&"--bare"))
        .long(flags.contains(&"--long"));
    let found = options
        .pronouns(flags.contains(&"--pronouns"))
        .finder(Model::english())
        .unwrap()
        .text(text)
        .unwrap();
    let phrases: Vec<&str> = found.iter().map(|phrase| phrase.text.as_str()).collect();
    let holds = strings(&case["has"])
        .iter()
        .all(|phrase| phrases.contains(phrase))
        && (case["only"].is_null() || strings(&case["only"]) == phrases)
        && case["sentences"]
            .as_u64()
            .is_none_or(|count| count == sentences.len() as u64)
        && strings(&case["tokens"]).into_iter().all(has)
        && !strings(&case["no_tokens"]).into_iter().any(has)
        && case["like"]
            .as_str()
            .is_none_or(|clean| shape(&decoded("case.txt", clean)) == shape(&sentences))
        && case["tags"].as_object().into_iter().flatten().all(has_tag)
        && case["lemmas"]
            .as_object()
            .into_iter()
            .flatten()
            .all(has_lemma);
    (!holds).then(|| format!("{phrases:?} {}", crate::workspace::lines(&sentences)))
}

/// Checks that the cases of one part hold, but for those with these texts, which must all still fail.
fn check(part: &str, known_failures: &[&str]) {
    let all = include_str!("../cases.jsonl")
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    let cases: Vec<Value> = all.filter(|case| case["part"] == part).collect();
    let faults = cases
        .iter()
        .filter_map(|case| Some((case["text"].as_str().unwrap(), fault(case)?)));
    let (failures, results): (Vec<&str>, String) = faults.unzip();
    assert!(cases.len() >= 4);
    assert_eq!(failures, known_failures, "{results}");
}

#[test]
fn documents_are_split_as_a_reader_would() {
    check("documents", &[]);
}

#[test]
fn phrases_are_cut_as_a_reader_would() {
    check(
        "phrases",
        &[
            "The up-to-date map shows the road.",
            "After a storm repairs are often slow.",
            "Last week prices fell again.",
            "They sent the school new books.",
        ],
    );
}

#[test]
fn commands_questions_and_headlines_get_their_tags() {
    check(
        "english",
        &[
            "Sort entries alphabetically.",
            "Fed Raises Rates",
            "Storm hits coast, floods homes",
        ],
    );
}

#[test]
fn words_get_their_lemmas_and_make_their_terms() {
    check(
        "words",
        &[
            "ive tried the blender and im glad its quiet",
            "The garden hose leaks.",
        ],
    );
}

#[test]
fn acronyms_are_found_where_they_are_defined() {
    check("acronyms", &[]);
}

#[test]
fn entities_get_their_edges_and_their_labels() {
    check(
        "entities",
        &[
            "Marisol is a nurse, and Devin drives a bus.",
            "The road is closed. Sgt Owen Tarrant said the driver was unhurt.",
            "Send questions to Nadia Brandt - nbrandt@example.com",
            "The teacher gave Emma Oliver's notebook by mistake.",
        ],
    );
}

#[test]
fn relations_say_who_did_what() {
    check("relations", &[]);
}

#[test]
fn dates_and_sums_get_their_values() {
    check("values", &[]);
}

#[test]
fn short_names_and_pronouns_get_their_names() {
    check("identity", &[]);
}

#[test]
fn a_row_has_the_stance_of_its_sentence() {
    check("stance", &[]);
}

#[test]
fn speech_gets_its_speaker() {
    check("quotes", &[]);
}
