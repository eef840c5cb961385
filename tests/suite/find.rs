//! Searching for the terms of a list, and for patterns.

use std::ops::Range;

use chunkfst::Model;
use chunkfst::corpus::Input;
use chunkfst::extract::{Extraction, OptionValue, Value};

use crate::workspace::Workspace;

fn search(option: &str, texts: &[&str]) -> Extraction {
    let value = OptionValue::Texts(texts.iter().map(|&text| text.to_owned()).collect());
    Extraction::new("find", Model::english())
        .unwrap()
        .threads(1)
        .set(option, value)
        .unwrap()
}

fn exact(search: Extraction) -> Extraction {
    search.set("exact", OptionValue::Flag(true)).unwrap()
}

/// These fields of each match in `text`, with `|` between them.
fn found(search: &Extraction, text: &str, fields: &[&str]) -> Vec<String> {
    let rows = search.rows([Input::text("text", text.as_bytes())]).unwrap();
    let cell = |row: usize, field: &str| match rows.row(row).nth(
        rows.fields()
            .iter()
            .position(|it| it.name() == field)
            .unwrap(),
    ) {
        Some(Value::Text(text)) => text.to_owned(),
        Some(Value::Integer(number)) => number.to_string(),
        _ => String::new(),
    };
    (0..rows.len())
        .map(|row| Vec::from_iter(fields.iter().map(|field| cell(row, field))).join("|"))
        .collect()
}

#[test]
fn terms_match_by_lemma_or_spelling_leftmost_and_longest() {
    let list = search(
        "list",
        &[
            "valve",
            "gate valve\tPART",
            "mouse",
            "Coca-Cola",
            "Acme Inc.",
            "women's shoe",
        ],
    );
    let text =
        "Two Gate Valves and a valve hid mice, coca-cola and women’s shoes from Acme Inc. today.";
    assert_eq!(
        found(&list, text, &["label", "text"]),
        [
            "PART|Gate Valves",
            "valve|valve",
            "mouse|mice",
            "Coca-Cola|coca-cola",
            "women's shoe|women’s shoes",
            "Acme Inc.|Acme Inc."
        ]
    );
    assert_eq!(
        found(
            &exact(list),
            "Two Gate Valves and a valve hid.",
            &["left", "text", "right", "start"]
        ),
        ["Two Gate Valves and a|valve|hid.|22"]
    );
}

#[test]
fn a_list_may_come_from_a_spreadsheet_and_its_idle_lines_get_a_warning() {
    let workspace = Workspace::new();
    let utf_16 = Vec::from_iter(
        "\u{feff}pump\tP\r\n\"nuts, bolts\"\tN\r\n"
            .encode_utf16()
            .flat_map(u16::to_le_bytes),
    );
    workspace.write(
        "a.csv",
        "\u{feff}term,label\r\npump,P\r\n\"nuts, bolts\",N\r\n,\r\n",
    );
    workspace.write(
        "b.csv",
        "Label;Term;Note\nP;pump;\"two\nlines\"\nN;nuts, bolts;\n",
    );
    workspace.write("c.txt", utf_16);
    for list in ["a.csv", "b.csv", "c.txt"] {
        let counted = workspace.pipe(
            &format!("chunkfst find --list {list} --count"),
            "Pumps need nuts, bolts and a term for a pump.",
        );
        assert_eq!(
            counted,
            "label\ttext\tcount\tdocuments\nP\tpump\t2\t1\nN\tnuts, bolts\t1\t1\n"
        );
    }
    workspace.write("idle.txt", "pump\nIt broke. We left\n");
    workspace.fails(
        "chunkfst find --list idle.txt",
        "A pump.",
        0,
        &["warning", "idle.txt:2", "end of a sentence"],
    );
    workspace.fails("chunkfst find", "A pump.", 2, &["--list"]);
}

#[test]
fn patterns_name_their_parts_and_ask_of_any_layer() {
    let text = "Google paid $5 million. The old fans were very loud.";
    let opinions = search(
        "pattern",
        &["(?<thing><JJ>*<NN.*>+)<{lemma=be}>(?<how><RB>+)?(?<opinion><JJ>)"],
    );
    assert_eq!(
        found(&opinions, text, &["thing", "how", "opinion"]),
        ["old fans|very|loud"]
    );
    for (pattern, right) in [
        (
            "<{entity=ORG}>+<{upos=VERB}><{entity=MONEY}>+",
            "Google paid $5 million",
        ),
        (
            "<{chunk=B-NP}><{chunk=I-NP}>*<{relation=cop}>",
            "The old fans were",
        ),
        ("<{word=old}>{<{relation=nsubj}>}", "fans"),
        ("^<DT>", "The"),
    ] {
        assert_eq!(
            found(&search("pattern", &[pattern]), text, &["text"]),
            [right]
        );
    }
    let both = search("pattern", &["ADJ: (?<a><JJ>)$", "ADV: (?<b><RB>)"]);
    assert_eq!(
        found(&both, "very small", &["label", "a", "b"]),
        ["ADV||very", "ADJ|small|"]
    );
}

#[test]
fn a_condition_may_name_a_list_and_a_table_is_a_concordance() {
    let workspace = Workspace::new();
    workspace.write("parts.txt", "gate valve\nseal\n");
    let text = "Both gate valves broke at once. The seal held, but a new seal broke.";
    assert_eq!(
        workspace.pipe(
            "chunkfst find -e <{list=parts.txt}>+<{lemma=break}> --to table",
            text
        ),
        "-                      Both [gate valves broke] at once.\n-  The seal held, but a new [seal broke] .\n"
    );
    assert!(
        workspace
            .pipe(
                "chunkfst find --list parts.txt --from text --to html",
                "<i> seal"
            )
            .contains("&lt;i&gt; <mark>seal")
    );
}

#[test]
fn a_list_in_lower_case_finds_initials() {
    let list = search("list", &["john f. kennedy", "e. coli", "é. zola"]);
    let text = "John F. Kennedy met É. Zola. They grew E. coli there.";
    assert_eq!(
        found(&list, text, &["text"]),
        ["John F. Kennedy", "É. Zola", "E. coli"]
    );
}

#[test]
fn passing_over_sentences_loses_no_match() {
    let text = "The mice went home. Nothing else happened. A worse seal was fitted. Old pumps leak. It ends here.";
    let cases = [
        ("<{lemma=mouse}><{lemma=go}>", "mice went"),
        ("<{lemma=bad}><NN>", "worse seal"),
        ("<{word=zebra}>?<JJ><NNS>", "Old pumps"),
        ("(<{word=zebra}>|<JJ>)<NNS>", "Old pumps"),
        ("<{word=zebra}>|<VBZ{lemma=end}>", "ends"),
        ("<{word=nothing}>{<RB>}", "else"),
    ];
    for (pattern, right) in cases {
        assert_eq!(
            found(&search("pattern", &[pattern]), text, &["text"]),
            [right],
            "{pattern}"
        );
    }
    let both = search("pattern", &["<{lemma=fit}>"])
        .set("list", OptionValue::Texts(vec!["the mouse".into()]))
        .unwrap();
    assert_eq!(found(&both, text, &["text"]), ["The mice", "fitted"]);
}

#[test]
fn a_pattern_that_cannot_work_is_refused() {
    let workspace = Workspace::new();
    for (pattern, message) in [
        ("pump", "<{word=pump}>"),
        ("<NOUN>", "upos=NOUN"),
        ("<{entity=PER}>", "PERSON"),
        ("(?<text><NN>)", "no field has"),
        ("(?<a><DT>){<NN>}", "inside the match"),
        ("<NN>{501}", "500"),
        ("<.*>{40}<NN><.*>{40}", "states"),
    ] {
        let outcome = workspace.run(&format!("chunkfst find -e {pattern}"), "A pump.");
        assert!(
            outcome.code != Some(0) && outcome.err.contains(message),
            "{pattern}: {}",
            outcome.err
        );
    }
}

const WORDS: [&str; 3] = ["cat", "dog", "hen"];

/// A pattern, and what it means.
enum Pattern {
    Word(usize),
    Both(Box<[Pattern; 2]>),
    Either(Box<[Pattern; 2]>),
    Repeated(Box<Pattern>),
    Optional(Box<Pattern>),
}

impl Pattern {
    fn random(depth: usize, chance: &mut fastrand::Rng) -> Pattern {
        let kind = if depth == 0 { 0 } else { chance.u8(..6) };
        let word = chance.usize(..WORDS.len());
        let mut part = || Pattern::random(depth - 1, chance);
        match kind {
            0 => Pattern::Word(word),
            1 => Pattern::Either(Box::new([part(), part()])),
            2 => Pattern::Repeated(Box::new(part())),
            3 => Pattern::Optional(Box::new(part())),
            _ => Pattern::Both(Box::new([part(), part()])),
        }
    }

    fn text(&self) -> String {
        match self {
            Pattern::Word(word) => format!("<{{word={}}}>", WORDS[*word]),
            Pattern::Both(parts) => parts[0].text() + &parts[1].text(),
            Pattern::Either(parts) => format!("({}|{})", parts[0].text(), parts[1].text()),
            Pattern::Repeated(part) => format!("({})+", part.text()),
            Pattern::Optional(part) => format!("({})?", part.text()),
        }
    }

    fn matches(&self, words: &[&str]) -> bool {
        let cuts = || (0..=words.len()).map(|at| words.split_at(at));
        match self {
            Pattern::Word(word) => words == [WORDS[*word]],
            Pattern::Both(parts) => cuts().any(|(a, b)| parts[0].matches(a) && parts[1].matches(b)),
            Pattern::Either(parts) => parts.iter().any(|part| part.matches(words)),
            Pattern::Repeated(part) => {
                part.matches(words)
                    || cuts()
                        .skip(1)
                        .any(|(a, b)| !b.is_empty() && part.matches(a) && self.matches(b))
            }
            Pattern::Optional(part) => words.is_empty() || part.matches(words),
        }
    }
}

/// The start and end, in characters, of the leftmost and longest runs of `words` that pass.
fn brute_force(words: &[&str], passes: impl Fn(Range<usize>) -> bool) -> Vec<String> {
    let offset = |word: usize| {
        words[..word]
            .iter()
            .map(|word| word.len() + 1)
            .sum::<usize>()
    };
    let (mut found, mut start) = (Vec::new(), 0);
    while start < words.len() {
        let end = (start + 1..=words.len()).rfind(|&end| passes(start..end));
        found.extend(end.map(|end| format!("{}|{}", offset(start), offset(end) - 1)));
        start = end.unwrap_or(start + 1);
    }
    found
}

#[test]
fn lists_and_patterns_find_what_brute_force_does() {
    let mut chance = fastrand::Rng::with_seed(3);
    let mut matches = 0;
    for _ in 0..150 {
        let mut some = |choice: &[&'static str], most: usize| {
            Vec::from_iter(
                (0..chance.usize(1..=most)).map(|_| choice[chance.usize(..choice.len())]),
            )
        };
        let forms = ["cat", "dog", "hen", "cats", "dogs", "Hen"];
        let (words, inflected) = (some(&WORDS, 9), some(&forms, 12));
        let terms = Vec::from_iter((0..6).map(|_| some(&forms, 3)));
        let lines = Vec::from_iter(terms.iter().map(|term| term.join(" ")));
        let list = search("list", &Vec::from_iter(lines.iter().map(String::as_str)));
        let decoded = Model::english()
            .decoder()
            .lemmas(true)
            .words(&inflected)
            .unwrap();
        let is_form = |(token, word): (usize, &&str)| {
            [
                inflected[token],
                decoded.token(token).unwrap().lemma().unwrap(),
            ]
            .iter()
            .any(|form| form.eq_ignore_ascii_case(word))
        };
        // A term that ends in a plural also stands for its singular.
        let singulars = Vec::from_iter(terms.iter().map(|term| {
            let (last, first) = term.split_last().unwrap();
            [first, &[last.trim_end_matches('s')]].concat()
        }));
        let loosely = brute_force(&inflected, |run| {
            terms
                .iter()
                .chain(&singulars)
                .any(|term| term.len() == run.len() && run.clone().zip(term).all(is_form))
        });
        assert_eq!(
            found(&list, &inflected.join(" "), &["start", "end"]),
            loosely
        );
        let exactly = brute_force(&inflected, |run| {
            terms.iter().any(|term| *term == inflected[run.clone()])
        });
        assert_eq!(
            found(&exact(list), &inflected.join(" "), &["start", "end"]),
            exactly
        );

        let [first, second] = [3, 2].map(|depth| Pattern::random(depth, &mut chance));
        let named = search(
            "pattern",
            &[&format!("(?<a>{})(?<b>{})", first.text(), second.text())],
        );
        for parts in found(&named, &words.join(" "), &["a", "b", "text"]) {
            let parts = Vec::from_iter(
                parts
                    .split('|')
                    .map(|part| Vec::from_iter(part.split_whitespace())),
            );
            assert!(
                first.matches(&parts[0])
                    && second.matches(&parts[1])
                    && parts[..2].concat() == parts[2]
            );
        }
        let whole = Pattern::Both(Box::new([first, second]));
        let right = brute_force(&words, |run| whole.matches(&words[run]));
        assert_eq!(
            found(&named, &words.join(" "), &["start", "end"]),
            right,
            "{}",
            whole.text()
        );
        matches += right.len() + exactly.len();
    }
    assert!(matches > 100, "{matches}");
}
