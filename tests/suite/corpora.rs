//! The accuracy that the docs promise, on the real corpora.

use std::collections::HashSet;

use chunkfst::corpus::{Format, Input, Reader};
use chunkfst::{Model, Sentence};

use crate::workspace::{Workspace, corpus};

impl Workspace {
    /// Checks the scores of `chunkfst eval {arguments}`.
    #[track_caller]
    fn reaches(&self, arguments: &str, floors: &[(&str, f64)]) {
        let scores = self.json(&format!("chunkfst eval --json {arguments}"));
        for (name, floor) in floors {
            assert!(scores[name].as_f64().unwrap() >= *floor, "{arguments}: {name} is {}", scores[name]);
        }
    }
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn integrated_reaches_its_figures() {
    let workspace = Workspace::new();
    workspace.ok("chunkfst compile integrated @conll2000/train.txt -o m");
    workspace.reaches("@conll2000/test.txt -m m", &[("f1", 86.8)]);
    workspace.reaches("@conll2000/test.txt -m m --retag", &[("f1", 85.0), ("tag_accuracy", 96.3)]);
    workspace.ok("chunkfst compile integrated @conll2000/train.txt --lexicalize 500 -o m");
    workspace.reaches("@conll2000/test.txt -m m", &[("f1", 90.14)]);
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
    workspace.reaches("@conll2000/test.txt -m m", &[("f1", 91.4)]);
    workspace.ok("chunkfst compile hmm @conll2000/train.txt --keep-all -o all");
    let entries = |name| {
        workspace.json(&format!("chunkfst info --json -m {name}"))["lexicon_entries"].as_u64().unwrap()
    };
    assert!(entries("m") * 5 <= entries("all"));
    workspace.ok("chunkfst convert @wsj-sample/trees --to conll -o wsj");
    assert_eq!(workspace.json("chunkfst eval wsj -m m --json")["tokens"], 94_084);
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
    workspace.reaches(four, &[("dominated", 90.5), ("no_crossing", 72.0), ("mean_chunk_length", 2.2)]);
    workspace.ok("chunkfst compile chunk-bigram @susanne/train --tag-map map -o m");
    workspace.reaches(
        "@susanne/test -m m --tag-map map",
        &[("dominated", 98.0), ("no_crossing", 94.5), ("mean_chunk_length", 1.55)],
    );
}

/// The expected calibration error of chunk confidence, over ten bins, in percent.
fn calibration_error(model: &Model, gold: &[Sentence]) -> f64 {
    let (mut decoder, mut bins, mut chunks) = (model.decoder().confidence(true), [0.0; 10], 0.0);
    for gold in gold {
        let mut predicted = gold.clone();
        decoder.decode(&mut predicted).unwrap();
        for chunk in predicted.chunks() {
            let right =
                gold.chunks().any(|other| (other.tokens(), other.label()) == (chunk.tokens(), chunk.label()));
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
    workspace.reaches("@conll2000/test.txt -m m --retag", &[("f1", 93.4), ("tag_accuracy", 97.9)]);
    assert!(workspace.read("m").len() <= 6_000_000);
    let test = Reader::new().read(corpus("conll2000/test.txt")).unwrap();
    let error = calibration_error(&Model::load(workspace.path("m")).unwrap(), &test);
    println!("expected calibration error {error:.2}%");
    assert!(error <= 2.0);
}

#[test]
#[ignore = "needs CHUNKFST_CORPORA"]
fn the_built_in_model_reaches_its_figures() {
    Workspace::new().reaches("@english/ewt/dev.conllu --retag", &[("tag_accuracy", 94.0)]);
    Workspace::new().reaches("@conll2000/test.txt --retag", &[("f1", 91.0)]);
    assert!(Model::english().to_bytes().len() <= 6_000_000);
}

/// The spans of tokens and the ends of sentences, counted in characters that are not white space.
fn spans(sentences: &[Sentence]) -> [HashSet<(usize, usize)>; 2] {
    let (mut at, mut tokens, mut ends) = (0, HashSet::new(), HashSet::new());
    for sentence in sentences {
        for length in
            sentence.tokens().map(|token| token.text().chars().filter(|c| !c.is_whitespace()).count())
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
    let (file, mut text) =
        (std::fs::read_to_string(corpus("english/ewt/dev.conllu")).unwrap(), String::new());
    for line in file.lines() {
        text.extend((line.starts_with("# newpar") || line.starts_with("# newdoc")).then_some("\n\n"));
        text.extend(line.strip_prefix("# text ="));
    }
    let gold = spans(&Reader::new().parse(&file).unwrap());
    let found = spans(&Reader::new().format(Format::Text).parse(&text).unwrap());
    let [tokens, sentences] = [0, 1].map(|at| {
        200.0 * gold[at].intersection(&found[at]).count() as f64 / (gold[at].len() + found[at].len()) as f64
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
        ("english/gum", Format::Trees),
        ("english/ewt", Format::Conllu),
    ];
    for (folder, format) in folders {
        for input in Input::paths([corpus(folder)]).unwrap() {
            let path = input.path().unwrap();
            let format = if path.ends_with("LICENSE.txt") { Format::Text } else { format };
            let expected = Reader::new().format(format).read(path).unwrap();
            assert!(!expected.is_empty() && Reader::new().read(path).unwrap() == expected, "{path:?}");
        }
    }
}
