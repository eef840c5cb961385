//! Constraints, alternatives and confidence, on whole models. The decoder's own tests prove them exact.

use std::collections::BTreeSet;

use chunkfst::wfst::Cost;
use chunkfst::{Chunk, Constraints, Sentence};

use crate::workspace::{TEST, Workspace, every_kind, parse};

#[test]
fn every_kind_gives_alternatives_and_confidence_that_agree_with_plain_decoding() {
    for model in every_kind() {
        for mut sentence in parse(TEST) {
            let plain = model
                .decoder()
                .words(sentence.tokens().map(|token| token.text()))
                .unwrap();
            model
                .decoder()
                .retag(true)
                .n_best(4)
                .confidence(true)
                .decode(&mut sentence)
                .unwrap();
            assert_eq!(sentence, plain);
            let spans = |chunks: &mut dyn Iterator<Item = Chunk>| {
                format!(
                    "{:?}",
                    Vec::from_iter(chunks.map(|chunk| (chunk.tokens(), chunk.label())))
                )
            };
            let distinct = BTreeSet::from_iter(
                sentence
                    .alternatives()
                    .map(|other| spans(&mut other.chunks())),
            );
            let has_one_path = ["phi2", "grammar"].contains(&model.kind().name());
            assert_eq!(
                distinct.len(),
                if has_one_path { 1 } else { 4 },
                "{model:?}"
            );
            assert!(
                sentence
                    .alternatives()
                    .map(|other| other.cost())
                    .is_sorted()
            );
            // Requiring the chunks of an alternative is another way to its cost.
            for other in sentence.alternatives() {
                let mut constraints = Constraints::new();
                for token in (0..plain.len())
                    .filter(|token| other.chunks().all(|chunk| !chunk.tokens().contains(token)))
                {
                    constraints = constraints.outside(token..token + 1);
                }
                for chunk in other.chunks() {
                    constraints = constraints.require(chunk.tokens(), chunk.label());
                }
                let mut forced = plain.clone();
                model
                    .decoder()
                    .retag(true)
                    .decode_with(&mut forced, &constraints)
                    .unwrap();
                assert_eq!(forced.cost(), Some(other.cost()), "{model:?}");
            }
        }
    }
}

#[test]
fn confidence_is_the_share_of_the_paths_that_have_the_chunk() {
    let mut builder = chunkfst::wfst::Builder::new();
    let state = builder.add_state("");
    let noun = builder.input("NN");
    for (bracket, probability) in [("[A", 0.6), ("[B", 0.3), ("]", 0.1)] {
        let output = builder.output(bracket);
        builder.add_arc(
            state,
            noun,
            output,
            Cost::from_probability(probability),
            state,
        );
    }
    builder.set_final(state, Cost::ZERO);
    let model = chunkfst::compile::Att::new()
        .compile(&builder.build().unwrap())
        .unwrap();
    let sentence = model
        .decoder()
        .n_best(9)
        .confidence(true)
        .tagged([("cat", "NN")])
        .unwrap();
    let found = sentence.alternatives().map(|other| {
        other
            .chunks()
            .next()
            .map(|chunk| (100.0 * chunk.confidence().unwrap()).round())
    });
    assert_eq!(Vec::from_iter(found), [Some(60.0), Some(30.0), None]);
}

#[test]
fn every_kind_obeys_a_pinned_tag_and_the_learned_kinds_obey_chunks() {
    for model in every_kind() {
        let mut sentence = Sentence::from_words(["The", "old", "ferry", "leaves", "."]);
        let noun = if model.kind().name() == "language" {
            "NOUN"
        } else {
            "NNS"
        };
        model
            .decoder()
            .decode_with(&mut sentence, &Constraints::new().tag(3, noun))
            .unwrap();
        assert_eq!(sentence.token(3).unwrap().tag(), Some(noun), "{model:?}");
        if ["integrated", "hmm", "perceptron"].contains(&model.kind().name()) {
            model
                .decoder()
                .decode_with(
                    &mut sentence,
                    &Constraints::new().require(1..3, "NP").outside(3..4),
                )
                .unwrap();
            assert!(
                sentence
                    .to_string()
                    .contains("[NP old/JJ ferry/NN] leaves/NNS ./."),
                "{sentence}"
            );
        }
    }
}

#[test]
fn the_command_line_takes_constraints_from_a_column() {
    let workspace = Workspace::new();
    let command = "chunkfst chunk --from conll --constraints 2";
    let pinned = workspace.pipe(
        command,
        "Time B-NP\nflies NNS/I-NP\nlike VBP\nan _\narrow _\n",
    );
    assert_eq!(
        pinned,
        "[NP Time/NN flies/NNS] [VP like/VBP] [NP an/DT arrow/NN]\n"
    );
    workspace.fails(
        command,
        "Go _\n\nTime O\nflies I-NP\n",
        1,
        &[":3", "token 2"],
    );
}

#[test]
fn a_decoder_outlives_its_model_and_moves_to_another_thread() {
    let compiler = chunkfst::compile::Compiler::new("hmm".parse().unwrap());
    let mut decoder = compiler
        .compile(&parse("[NP the/DT cat/NN] [VP sat/VBD]"))
        .unwrap()
        .decoder();
    let sentence = std::thread::spawn(move || decoder.words(["the", "cat", "sat"]).unwrap())
        .join()
        .unwrap();
    assert_eq!(sentence.to_string(), "[NP the/DT cat/NN] [VP sat/VBD]");
}

#[test]
fn jsonl_holds_alternatives_and_confidence() {
    let json = |options: &str| -> serde_json::Value {
        let out = Workspace::new().pipe(
            &format!("chunkfst chunk --to jsonl{options}"),
            "Time flies like an arrow.",
        );
        serde_json::from_str(&out).unwrap()
    };
    let plain = json("");
    let alternatives = json(" --n-best 3")["alternatives"]
        .as_array()
        .unwrap()
        .clone();
    assert_eq!(
        alternatives[0],
        serde_json::json!({"chunks": plain["chunks"], "cost": plain["cost"]})
    );
    for (better, worse) in [(0, 1), (1, 2), (0, 2)] {
        assert_ne!(
            alternatives[better]["chunks"],
            alternatives[worse]["chunks"]
        );
        assert!(alternatives[better]["cost"].as_f64() <= alternatives[worse]["cost"].as_f64());
    }
    let confidence = json(" --confidence")["chunks"][0]["confidence"]
        .as_f64()
        .unwrap();
    assert!(confidence > 0.1 && confidence < 1.0, "{confidence}");
}
