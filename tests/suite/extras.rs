//! Constraints, alternatives and confidence, on whole models. The decoder's own tests prove them exact.

use chunkfst::{Constraints, Sentence};

use crate::workspace::{TEST, Workspace, every_kind, parse};

#[test]
fn every_kind_gives_alternatives_and_confidence_that_agree_with_plain_decoding() {
    for model in every_kind() {
        for mut sentence in parse(TEST) {
            let plain = model.decoder().words(sentence.tokens().map(|token| token.text())).unwrap();
            model.decoder().retag(true).n_best(4).confidence(true).decode(&mut sentence).unwrap();
            assert_eq!(sentence, plain);
            assert_eq!(sentence.alternatives().next().map(|best| best.cost()), plain.cost());
            assert!(sentence.alternatives().map(|other| other.cost()).is_sorted());
            assert!(sentence.chunks().all(|chunk| (0.0..=1.0).contains(&chunk.confidence().unwrap())));
        }
    }
}

#[test]
fn every_kind_obeys_a_pinned_tag_and_the_learned_kinds_obey_chunks() {
    for model in every_kind() {
        let mut sentence = Sentence::from_words(["The", "old", "ferry", "leaves", "."]);
        model.decoder().decode_with(&mut sentence, &Constraints::new().tag(3, "NNS")).unwrap();
        assert_eq!(sentence.token(3).unwrap().tag(), Some("NNS"), "{model:?}");
        if ["integrated", "hmm", "perceptron"].contains(&model.kind().name()) {
            model
                .decoder()
                .decode_with(&mut sentence, &Constraints::new().require(1..3, "NP").outside(3..4))
                .unwrap();
            assert!(sentence.to_string().contains("[NP old/JJ ferry/NN] leaves/NNS ./."), "{sentence}");
        }
    }
}

#[test]
fn the_command_line_takes_constraints_from_a_column() {
    let (workspace, command) = (Workspace::new(), "chunkfst chunk --from conll --constraints 2");
    let pinned = workspace.pipe(command, "Time B-NP\nflies NNS/I-NP\nlike VBP\nan _\narrow _\n");
    assert_eq!(pinned, "[NP Time/NN flies/NNS] [VP like/VBP] [NP an/DT arrow/NN]\n");
    workspace.fails(command, "Go _\n\nTime O\nflies I-NP\n", 1, &[":3", "token 2"]);
}

#[test]
fn a_decoder_outlives_its_model_and_moves_to_another_thread() {
    let compiler = chunkfst::compile::Compiler::new("integrated".parse().unwrap());
    let mut decoder = compiler.compile(&parse("[NP the/DT cat/NN] [VP sat/VBD]")).unwrap().decoder();
    let sentence = std::thread::spawn(move || decoder.words(["the", "cat", "sat"]).unwrap()).join().unwrap();
    assert_eq!(sentence.to_string(), "[NP the/DT cat/NN] [VP sat/VBD]");
}

#[test]
fn jsonl_holds_alternatives_and_confidence() {
    let out = Workspace::new()
        .pipe("chunkfst chunk --to jsonl --n-best 3 --confidence", "Time flies like an arrow.");
    let sentence: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert_eq!(sentence["alternatives"].as_array().unwrap().len(), 3);
    assert_eq!(
        sentence["alternatives"][0],
        serde_json::json!({"chunks": sentence["chunks"], "cost": sentence["cost"]})
    );
    assert!(sentence["chunks"][0]["confidence"].as_f64().unwrap() > 0.0);
}
