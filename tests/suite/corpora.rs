//! The accuracy that the docs promise, on the real corpora.

use std::collections::HashSet;

use chunkfst::corpus::{Format, Input, Reader};
use chunkfst::extract::PhraseOptions;
use chunkfst::phrases::Terms;
use chunkfst::{Model, Sentence};

use crate::workspace::{Workspace, corpus};

impl Workspace {
    /// Checks the scores of `chunkfst eval {arguments}`.
    #[track_caller]
    fn reaches(&self, arguments: &str, floors: &[(&str, f64)]) {
        let scores = self.json(&format!("chunkfst eval --json {arguments}"));
        for (name, floor) in floors {
            assert!(
                scores[name].as_f64().unwrap() >= *floor,
                "{arguments}: {name} is {}",
                scores[name]
            );
        }
    }
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn integrated_reaches_its_figures() {
    let workspace = Workspace::new();
    workspace.ok("chunkfst compile integrated @conll2000/train.txt -o m");
    workspace.reaches("@conll2000/test.txt -m m", &[("f1", 86.8)]);
    workspace.reaches(
        "@conll2000/test.txt -m m --retag",
        &[("f1", 85.0), ("tag_accuracy", 96.3)],
    );
    workspace.ok("chunkfst compile integrated @conll2000/train.txt --lexicalize 500 -o m");
    workspace.reaches("@conll2000/test.txt -m m", &[("f1", 90.14)]);
    workspace
        .ok("chunkfst compile integrated @conll2000/train.txt --order 3 --lexicalize 500 -o m");
    workspace.reaches("@conll2000/test.txt -m m", &[("f1", 91.3)]);
    workspace.ok("chunkfst compile integrated @wsj-sample/train -o m");
    workspace.reaches("@wsj-sample/test -m m", &[("f1", 94.0)]);
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn hmm_reaches_its_figures_and_agrees_with_converted_trees() {
    let workspace = Workspace::new();
    workspace.ok("chunkfst compile hmm @conll2000/train.txt --contexts none -o m");
    workspace.reaches("@conll2000/test.txt -m m", &[("f1", 88.0)]);
    workspace.ok("chunkfst compile hmm @conll2000/train.txt -o m");
    workspace.reaches("@conll2000/test.txt -m m", &[("f1", 92.12)]);
    workspace.ok("chunkfst compile hmm @conll2000/train.txt --keep-all -o all");
    let entries = |name| {
        workspace.json(&format!("chunkfst info --json -m {name}"))["lexicon_entries"]
            .as_u64()
            .unwrap()
    };
    assert!(entries("m") * 5 <= entries("all"));
    workspace.ok("chunkfst convert @wsj-sample/trees --to conll -o wsj");
    assert_eq!(
        workspace.json("chunkfst eval wsj -m m --json")["tokens"],
        94_084
    );
    workspace.reaches("wsj -m m", &[("f1", 91.0)]);
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn the_chen_models_reach_their_figures_through_a_tag_map() {
    let workspace = Workspace::new();
    workspace.ok("chunkfst map-tags @susanne/train --target @brown -o map");
    let map = String::from_utf8(workspace.read("map")).unwrap();
    for pair in ["CC\tCC", "IW\tIN", "NN1ux\tNN", "NNJ2\tNNS", "VBM\tBEM"] {
        assert!(map.lines().any(|line| line == pair), "{pair}");
    }
    workspace.ok("chunkfst compile phi2 @brown --no-end brown -o m");
    let four = "@susanne/test/A01 @susanne/test/G01 @susanne/test/J01 @susanne/test/N01 -m m --tag-map map";
    workspace.reaches(
        four,
        &[
            ("dominated", 90.5),
            ("no_crossing", 72.0),
            ("mean_chunk_length", 2.2),
        ],
    );
    workspace.ok("chunkfst compile chunk-bigram @susanne/train --tag-map map -o m");
    workspace.reaches(
        "@susanne/test -m m --tag-map map",
        &[
            ("dominated", 98.0),
            ("no_crossing", 94.5),
            ("mean_chunk_length", 1.55),
        ],
    );
}

/// The expected calibration error of chunk confidence, over ten bins, in percent.
fn calibration_error(model: &Model, gold: &[Sentence]) -> f64 {
    let mut decoder = model.decoder().confidence(true);
    let mut bins = [0.0; 10];
    let mut chunks = 0.0;
    for gold in gold {
        let mut predicted = gold.clone();
        decoder.decode(&mut predicted).unwrap();
        for chunk in predicted.chunks() {
            let right = gold
                .chunks()
                .any(|other| (other.tokens(), other.label()) == (chunk.tokens(), chunk.label()));
            let confidence = chunk.confidence().unwrap();
            bins[((confidence * 10.0) as usize).min(9)] += confidence - f64::from(right);
            chunks += 1.0;
        }
    }
    100.0 * bins.iter().map(|gap| gap.abs()).sum::<f64>() / chunks
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn the_perceptron_reaches_its_figures_and_is_calibrated() {
    let workspace = Workspace::new();
    workspace.ok("chunkfst compile perceptron @conll2000/train.txt -o m");
    workspace.reaches("@conll2000/test.txt -m m", &[("f1", 94.1)]);
    workspace.reaches(
        "@conll2000/test.txt -m m --retag",
        &[("f1", 93.4), ("tag_accuracy", 97.9)],
    );
    assert!(workspace.read("m").len() <= 6_000_000);
    let test = Reader::new().read(corpus("conll2000/test.txt")).unwrap();
    let error = calibration_error(&Model::load(workspace.path("m")).unwrap(), &test);
    println!("expected calibration error {error:.2}%");
    assert!(error <= 2.0);
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn the_built_in_model_reaches_its_figures() {
    let workspace = Workspace::new();
    workspace.reaches("@conll2000/test.txt --retag", &[("f1", 94.3)]);
    workspace.reaches("@english/gum/dev --retag", &[("f1", 94.7)]);
    workspace.reaches("@english/craft/dev --retag", &[("f1", 93.0)]);
    let ewt = Reader::new()
        .read(corpus("english/ewt/dev.conllu"))
        .unwrap();
    let [tags, lemmas] = agreement(Model::english(), &ewt, str::to_owned);
    let [lower_case, _] = agreement(Model::english(), &ewt, str::to_lowercase);
    let mut gum = Reader::new().read(corpus("english/gum/dev")).unwrap();
    for sentence in &mut gum {
        sentence.clear_tags();
    }
    let error = calibration_error(Model::english(), &gum);
    println!(
        "tags {tags:.2}, in lower case {lower_case:.2}, lemmas {lemmas:.2}, calibration error {error:.2}"
    );
    assert!(tags >= 96.0 && lower_case >= 94.9 && lemmas >= 96.3 && error < 2.0);
}

/// The percentages of tags and of lemmas that `model` gets right from the words, once they are `spelled`. `TO`
/// counts as `IN` and all punctuation as one tag, since treebanks differ there.
fn agreement(model: &Model, gold: &[Sentence], spelled: fn(&str) -> String) -> [f64; 2] {
    let class = |tag: &str| match tag {
        "TO" => "IN".to_owned(),
        "," | "." | ":" | "``" | "''" | "(" | ")" | "-LRB-" | "-RRB-" | "HYPH" | "NFP" => {
            ".".to_owned()
        }
        _ => tag.to_owned(),
    };
    let mut decoder = model.decoder().lemmas(true);
    let mut right = [0.0; 2];
    for gold in gold {
        let found = decoder
            .words(gold.tokens().map(|token| spelled(token.text())))
            .unwrap();
        for (gold, found) in gold.tokens().zip(found.tokens()) {
            right[0] += f64::from(gold.tag().map(class) == found.tag().map(class));
            right[1] += f64::from(gold.lemma() == found.lemma());
        }
    }
    right.map(|count| 100.0 * count / gold.iter().map(Sentence::len).sum::<usize>() as f64)
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn phrases_and_terms_find_what_people_marked() {
    let plain = |text: &str| {
        text.to_lowercase()
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
    };
    let mut finder = PhraseOptions::default()
        .bare(true)
        .finder(Model::english())
        .unwrap();
    let [mut keys, mut candidates, mut both] = [0.0; 3];
    for line in std::fs::read_to_string(corpus("terms/inspec-train.jsonl"))
        .unwrap()
        .lines()
    {
        let record: serde_json::Value = serde_json::from_str(line).unwrap();
        let text = record["text"].as_str().unwrap();
        let marked = record["key_phrases"]
            .as_array()
            .unwrap()
            .iter()
            .map(|key| plain(key.as_str().unwrap()));
        let marked: HashSet<String> = marked.filter(|key| plain(text).contains(key)).collect();
        let found: HashSet<String> = finder
            .text(text)
            .unwrap()
            .iter()
            .map(|phrase| plain(&phrase.text))
            .collect();
        keys += marked.len() as f64;
        candidates += found.len() as f64;
        both += found.intersection(&marked).count() as f64;
    }
    let [corp, equi] = ["corp", "equi"].map(|field| {
        let list =
            std::fs::read_to_string(corpus(&format!("terms/acter-{field}/terms.txt"))).unwrap();
        let marked: HashSet<String> = list.lines().map(plain).collect();
        let texts = Input::paths([corpus(&format!("terms/acter-{field}/texts"))]).unwrap();
        let terms = Terms::new(Model::english()).top(200).read(texts).unwrap();
        terms
            .iter()
            .filter(|term| marked.contains(&plain(&term.term)))
            .count() as f64
            / 2.0
    });
    let [recall, precision] = [keys, candidates].map(|all| 100.0 * both / all);
    println!(
        "Inspec: {recall:.1}% found, {precision:.1}% of candidates; ACTER: corp {corp}%, equi {equi}%"
    );
    assert!(recall >= 81.0 && precision >= 22.0 && corp >= 52.0 && equi >= 85.0);
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn the_cascade_reaches_its_figure() {
    let files = Input::paths([corpus("wsj-sample/trees")]).unwrap();
    let (test, train): (Vec<_>, Vec<_>) = files
        .into_iter()
        .partition(|file| file.path().unwrap().to_string_lossy().ends_with("0.mrg"));
    let [test, train] = [test, train].map(|files| {
        Reader::new()
            .sentences(files)
            .collect::<Result<Vec<_>, _>>()
            .unwrap()
    });
    let model = chunkfst::compile::Cascade::new().compile(&train).unwrap();
    let f1 = chunkfst::eval::evaluate(&model, test, false)
        .unwrap()
        .brackets()
        .unwrap()
        .f1();
    assert!(f1 >= 82.5, "{f1}");
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn portuguese_reaches_its_figures() {
    let [train, dev] = ["train", "dev"].map(|split| {
        Reader::new()
            .upos(true)
            .read(corpus(&format!("ud/pt/{split}.conllu.gz")))
            .unwrap()
    });
    let [tags, lemmas] = agreement(
        &chunkfst::compile::Language::new().compile(&train).unwrap(),
        &dev,
        str::to_owned,
    );
    assert!(tags >= 96.5 && lemmas >= 97.5, "{tags} {lemmas}");
}

/// The spans of tokens and the ends of sentences, counted in characters that are not white space.
fn spans(sentences: &[Sentence]) -> [HashSet<(usize, usize)>; 2] {
    let mut at = 0;
    let mut tokens = HashSet::new();
    let mut ends = HashSet::new();
    for sentence in sentences {
        for length in sentence
            .tokens()
            .map(|token| token.text().chars().filter(|c| !c.is_whitespace()).count())
        {
            tokens.insert((at, at + length));
            at += length;
        }
        ends.insert((at, at));
    }
    [tokens, ends]
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn the_tokenizer_reaches_its_figures_on_ewt() {
    let file = std::fs::read_to_string(corpus("english/ewt/dev.conllu")).unwrap();
    let mut text = String::new();
    for line in file.lines() {
        text.extend(
            (line.starts_with("# newpar") || line.starts_with("# newdoc")).then_some("\n\n"),
        );
        text.extend(line.strip_prefix("# text ="));
    }
    let gold = spans(&Reader::new().parse(&file).unwrap());
    let found = spans(&Reader::new().format(Format::Text).parse(&text).unwrap());
    let [tokens, sentences] = [0, 1].map(|at| {
        200.0 * gold[at].intersection(&found[at]).count() as f64
            / (gold[at].len() + found[at].len()) as f64
    });
    println!("token F1 {tokens:.2}, sentence-boundary F1 {sentences:.2}");
    assert!(tokens >= 99.3 && sentences >= 94.2);
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn the_format_of_every_corpus_file_is_guessed() {
    let folders = [
        ("conll2000", Format::Conll),
        ("wsj-sample/train", Format::WsjPos),
        ("wsj-sample/test", Format::WsjPos),
        ("wsj-sample/trees", Format::Trees),
        ("susanne", Format::Susanne),
        ("brown", Format::Brown),
        ("english/masc", Format::Trees),
        ("english/gum/train", Format::Trees),
        ("english/gum/dev", Format::Trees),
        ("english/gum/dev.conllu.gz", Format::Conllu),
        ("english/ewt", Format::Conllu),
    ];
    for (folder, format) in folders {
        for input in Input::paths([corpus(folder)]).unwrap() {
            let path = input.path().unwrap();
            let format = if path.ends_with("LICENSE.txt") {
                Format::Text
            } else {
                format
            };
            let expected = Reader::new().format(format).read(path).unwrap();
            assert!(
                !expected.is_empty() && Reader::new().read(path).unwrap() == expected,
                "{path:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn entities_and_trees_reach_their_figures() {
    let workspace = Workspace::new();
    workspace.reaches("@names/world-news.conll", &[("f1", 69.0)]);
    workspace.reaches("@names/ewt-dev.conll", &[("f1", 66.0)]);
    workspace.reaches("@english/ewt/dev.conllu", &[("las", 84.0)]);
    workspace.ok("chunkfst compile entities @names/music-train.conll -o music");
    workspace.reaches("@names/music-dev.conll -m music", &[("f1", 50.0)]);
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn relations_has_every_subject_with_its_object_in_gold_trees() {
    let mut found = HashSet::new();
    for row in Workspace::new()
        .ok("chunkfst relations @english/ewt/dev.conllu --to jsonl")
        .lines()
    {
        let row: serde_json::Value = serde_json::from_str(row).unwrap();
        let [subject, verb, object] =
            ["subject_head", "verb", "object_head"].map(|field| row[field].as_str().unwrap());
        found.insert([subject, verb.split(' ').next().unwrap(), object].map(str::to_owned));
    }
    let (mut count, mut missed) = (0, Vec::new());
    for block in std::fs::read_to_string(corpus("english/ewt/dev.conllu"))
        .unwrap()
        .split("\n\n")
    {
        let words = Vec::from_iter(
            block
                .lines()
                .map(|line| Vec::from_iter(line.split('\t')))
                .filter(|cells| cells.len() == 10),
        );
        for verb in &words {
            // A relative pronoun gives way to its noun.
            let dependent = |relation: &str| {
                words
                    .iter()
                    .find(|it| it[6] == verb[0] && it[7] == relation && !it[4].starts_with('W'))
            };
            if let Some((subject, object)) = dependent("nsubj").zip(dependent("obj")) {
                count += 1;
                let triple = [subject[1], verb[1], object[1]].map(str::to_owned);
                missed.extend((!found.contains(&triple)).then_some(triple));
            }
        }
    }
    assert!(count > 500 && missed.is_empty(), "{missed:?}");
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn an_exact_search_for_5000_terms_agrees_with_a_plain_matcher() {
    let workspace = Workspace::new();
    workspace.write(
        "list",
        workspace.ok("chunkfst phrases @terms/acter-equi/texts @terms/acter-corp/texts"),
    );
    let lines = String::from_utf8(workspace.read("list")).unwrap();
    let lines = std::collections::BTreeSet::from_iter(
        lines
            .lines()
            .filter(|line| !line.contains(['.', '!', '?', '"'])),
    );
    let lines = Vec::from_iter(lines.into_iter().take(5000));
    workspace.write("list", lines.join("\n"));
    let words = |sentence: &Sentence| {
        Vec::from_iter(
            sentence
                .tokens()
                .map(|token| token.normal_form().to_owned()),
        )
    };
    let terms = HashSet::<_>::from_iter(
        lines
            .iter()
            .map(|line| words(&Model::english().tokenize(line)[0])),
    );
    let mut right = Vec::new();
    for sentence in Reader::new()
        .read(corpus("terms/acter-equi/texts"))
        .unwrap()
    {
        let (words, mut start) = (words(&sentence), 0);
        while start < words.len() {
            let end = (start + 1..=words.len()).rfind(|&end| terms.contains(&words[start..end]));
            right.extend(end.map(|_| {
                sentence
                    .token(start)
                    .unwrap()
                    .characters()
                    .unwrap()
                    .start
                    .to_string()
            }));
            start = end.unwrap_or(start + 1);
        }
    }
    let rows = workspace.ok("chunkfst find @terms/acter-equi/texts --list list --exact");
    assert_eq!(
        Vec::from_iter(
            rows.lines()
                .skip(1)
                .map(|row| row.split('\t').nth(4).unwrap())
        ),
        right
    );
    assert!(lines.len() == 5000 && right.len() > 5000);
}
