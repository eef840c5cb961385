//! The `network` kind, and the built-in model as one.

use chunkfst::compile::Network;

use crate::workspace::{TEST, TRAIN, Workspace, in_repository, parse};

#[test]
fn it_learns_tags_chunks_or_both() {
    let score = |corpus: &str| {
        chunkfst::eval::evaluate(
            &Network::new().passes(12).compile(&parse(corpus)).unwrap(),
            parse(corpus),
            true,
        )
        .unwrap()
    };
    let both = score(TRAIN);
    assert!(
        both.tag_accuracy().unwrap() > 97.0 && both.chunks().unwrap().f1() > 95.0,
        "{both}"
    );
    assert_eq!(
        score(&"the/DT cat/NN sat/VBD on/IN a/DT mat/NN\n".repeat(9)).tag_accuracy(),
        Some(100.0)
    );
    assert_eq!(
        score(&"[NP the cat] [VP sat] on [NP a mat]\n".repeat(9))
            .chunks()
            .unwrap()
            .f1(),
        100.0
    );
}

#[test]
fn it_learns_words_that_only_model_labelled_text_has() {
    let workspace = Workspace::new();
    let rows =
        "The\tDT 1\tB-NP 1\nquokka\tNN 0.9 JJ 0.1\tE-NP 1\nglorps\tVBD 0.8 NNS 0.2\tS-VP 0.8\n\n";
    workspace.write("labelled", rows.repeat(20));
    workspace.write("vectors", format!("quokka{}\n", " 0.5".repeat(64)));
    let compile =
        "chunkfst compile network train.txt --labelled labelled --vectors vectors --passes 6 -o m";
    workspace.ok(compile);
    assert_eq!(
        workspace.pipe("chunkfst chunk -m m", "The quokka glorps"),
        "[NP The/DT quokka/NN] [VP glorps/VBD]\n"
    );
    workspace.write("vectors", "cat 1 2\n");
    workspace.fails(compile, "", 1, &["vectors:1", "64 numbers", "2 numbers"]);
    for (row, fault) in [
        ("a\tXY 1\t", "XY"),
        ("a\tNN 7\t", "probability"),
        ("a NN 1", "tabs"),
    ] {
        workspace.write("labelled", format!("{rows}{row}\n"));
        workspace.fails(compile, "", 1, &["labelled:5", fault]);
    }
}

#[test]
fn given_tags_inform_the_chunks() {
    let mut decoder = chunkfst::Model::english().decoder();
    assert_eq!(
        decoder
            .tagged([("Prices", "NNS"), ("rise", "VBP")])
            .unwrap()
            .chunks()
            .len(),
        2
    );
    assert_eq!(
        decoder
            .tagged([("Price", "NN"), ("rises", "NNS")])
            .unwrap()
            .chunks()
            .len(),
        1
    );
    assert_eq!(
        decoder
            .tagged([("Price", "NN"), ("rises", "VBZ")])
            .unwrap()
            .chunks()
            .len(),
        2
    );
}

#[test]
fn output_is_the_same_on_every_instruction_set() {
    let workspace = Workspace::new();
    workspace.write(
        "text",
        std::fs::read_to_string(in_repository("docs/models.md")).unwrap() + TEST,
    );
    let [widest, avx2, portable] = ["", "avx2", "1"].map(|set| {
        let mut command =
            workspace.command("chunkfst chunk text --from text --entities --parse --to jsonl");
        command
            .env("CHUNKFST_PORTABLE", set)
            .output()
            .unwrap()
            .stdout
    });
    assert!(widest.len() > 50_000 && widest == avx2 && widest == portable);
}

#[test]
fn a_model_that_takes_the_built_in_tagger_takes_its_licence() {
    let workspace = Workspace::new();
    workspace.pipe("chunkfst compile grammar - -o m", "NP: {<NN>}");
    assert!(workspace.ok("chunkfst info -m m").contains("CC BY-SA 4.0"));
    assert!(chunkfst::Model::english().to_bytes().len() <= 9_000_000);
}
