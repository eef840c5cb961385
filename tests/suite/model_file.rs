//! Model files of every released format open, and damaged ones say what is wrong.

use chunkfst::{ErrorKind, Kind, Model};

use crate::invariants;
use crate::workspace::{Workspace, in_repository, parse};

/// The fixtures were written by the release that introduced their format, and must never be regenerated.
/// A line of `expected.txt` is a kind, a cost and a sentence; `unseen.txt` has words that no fixture knows.
#[test]
fn files_of_every_format_and_kind_load_and_decode_as_they_did() {
    for (version, list) in [
        (1, "expected"),
        (1, "unseen"),
        (2, "expected"),
        (2, "unseen"),
    ] {
        let folder = in_repository(&format!("tests/fixtures/format-{version}"));
        let expected = std::fs::read_to_string(folder.join(format!("{list}.txt"))).unwrap();
        assert_eq!(expected.lines().count(), if version == 1 { 7 } else { 10 });
        for line in expected.lines() {
            let [kind, cost, brackets] = line.split('\t').collect::<Vec<_>>()[..] else {
                panic!("{line}")
            };
            let model = Model::load(folder.join(format!("{kind}.cfst"))).unwrap();
            assert_eq!(
                (model.kind().name(), model.format_version()),
                (kind, version)
            );
            let gold = parse(brackets);
            let unknown = chunkfst::eval::evaluate(&model, &gold, true)
                .unwrap()
                .unknown_words();
            assert_eq!(unknown > 0, list == "unseen", "{kind}");
            for model in [Model::from_bytes(&model.to_bytes()).unwrap(), model] {
                let sentence = model
                    .decoder()
                    .words(gold[0].tokens().map(|token| token.text()))
                    .unwrap();
                assert_eq!(sentence.to_string(), brackets, "{kind}");
                assert!(
                    (sentence.cost().unwrap() - cost.parse::<f64>().unwrap()).abs() < 1e-3,
                    "{kind}"
                );
            }
        }
    }
}

/// The first release of format 2 wrote the file, and printed the tree.
#[test]
fn a_nested_grammar_with_a_condition_on_words_decodes_as_it_did() {
    let model = in_repository("tests/fixtures/format-2/nested.cfst");
    let command = format!(
        "chunkfst chunk -m {} --from brackets --to trees",
        model.display()
    );
    assert_eq!(
        Workspace::new()
            .pipe(
                &command,
                "the/DT lid/NN of/IN the/DT old/JJ pump/NN in/IN Paris/NNP"
            )
            .trim_end(),
        "(S (NP (DT the) (NN lid)) (PP (IN of) (NP (DT the) (JJ old) (NN pump))) (IN in) (NP (NNP Paris)))"
    );
}

/// It has the sections `branch` and `layer`.
#[test]
fn a_file_with_entities_a_parser_and_phrases_decodes_as_it_did() {
    let folder = in_repository("tests/fixtures/format-2");
    let model = Model::load(folder.join("entities.cfst")).unwrap();
    assert_eq!(model.kind(), Kind::Entities);
    let workspace = Workspace::new();
    workspace.write("model", model.to_bytes());
    let expected = std::fs::read_to_string(folder.join("entities.conllu")).unwrap();
    assert_eq!(
        workspace.pipe(
            "chunkfst chunk -m model --entities --parse --to conllu",
            "Le chat noir boit du café."
        ),
        expected
    );
    assert_eq!(
        workspace.pipe("chunkfst phrases -m model", "Le chat dort."),
        "Le chat\n"
    );
}

#[test]
fn a_file_of_rewrite_rules_rewrites_as_it_did() {
    let model = Model::load(in_repository("tests/fixtures/format-2/rewrite.cfst")).unwrap();
    assert_eq!(
        Some(&model.kind()),
        Kind::ALL.last(),
        "a new kind needs a fixture"
    );
    let workspace = Workspace::new();
    workspace.write("model", model.to_bytes());
    assert_eq!(
        workspace.pipe("chunkfst rewrite model", "The colours were organised.\n"),
        "The colors were organized.\n"
    );
}

#[test]
fn a_file_keeps_its_section_for_pronouns() {
    let file = std::fs::read(in_repository("tests/fixtures/format-2/pronouns.cfst")).unwrap();
    assert!(Model::from_bytes(&file).unwrap().to_bytes() == file);
    let workspace = Workspace::new();
    workspace.write("with", file);
    workspace.write(
        "without",
        std::fs::read(in_repository("tests/fixtures/format-2/entities.cfst")).unwrap(),
    );
    let found = workspace.pipe("chunkfst entities --pronouns -m with", "Le chat dort.");
    assert!(found.ends_with("chat\tANIMAL\t3\t7\tchat\n"), "{found}");
    workspace.fails(
        "chunkfst entities --pronouns -m without",
        "Le chat dort.",
        2,
        &["knows pronouns"],
    );
}

/// Without its section `spotter`, this model would take the first word for a name too.
#[test]
fn a_file_with_a_spotter_decodes_as_it_did() {
    let model = Model::load(in_repository("tests/fixtures/format-2/spotter.cfst")).unwrap();
    for model in [Model::from_bytes(&model.to_bytes()).unwrap(), model] {
        let words = "the cat saw the cat saw Omar".split(' ');
        let sentence = model.decoder().entities(true).words(words).unwrap();
        let names = sentence.entities().map(|name| name.text().to_string());
        assert_eq!(Vec::from_iter(names), ["Omar"]);
    }
}

#[test]
fn info_gives_the_version_of_the_file_and_the_options_of_its_kind() {
    let workspace = Workspace::new();
    workspace.write(
        "old",
        std::fs::read(in_repository("tests/fixtures/format-1/hmm.cfst")).unwrap(),
    );
    workspace.ok("chunkfst compile phi2 train.txt --window 3 -o new");
    assert_eq!(
        workspace.json("chunkfst info --json -m old")["format_version"],
        1
    );
    let new = workspace.json("chunkfst info --json -m new");
    assert_eq!(
        (&new["format_version"], &new["options"]["window"]),
        (&2.into(), &"3".into())
    );
}

#[test]
fn a_section_of_unknown_name_is_skipped_only_if_it_allows_that() {
    let file = std::fs::read(in_repository("tests/fixtures/format-2/phi2.cfst")).unwrap();
    let renamed = |name: &[u8]| {
        let mut file = file.clone();
        let row = file
            .windows(name.len())
            .position(|bytes| bytes == name)
            .unwrap();
        file[row] = b'z';
        Model::from_bytes(&invariants::repaired(&file))
    };
    assert_eq!(
        Vec::from_iter(renamed(b"part").unwrap().parts().map(|part| part.0)),
        ["chunker", "tagger", "no-end"]
    );
    assert!(
        renamed(b"stage")
            .unwrap_err()
            .to_string()
            .contains("newer release")
    );
}

#[test]
fn four_kinds_of_bad_model_get_four_messages() {
    for version in [1, 2] {
        check_messages(
            &std::fs::read(in_repository(&format!(
                "tests/fixtures/format-{version}/hmm.cfst"
            )))
            .unwrap(),
        );
    }
}

fn check_messages(good: &[u8]) {
    let workspace = Workspace::new();
    let changed = |at: usize, bits: u8| {
        Vec::from_iter(
            good.iter()
                .enumerate()
                .map(|(index, byte)| byte ^ if index == at { bits } else { 0 }),
        )
    };
    let cases = [
        (good[..good.len() / 2].to_vec(), "truncated"),
        (changed(100, 4), "damaged"),
        (changed(8, 64), "newer release"),
        (b"The DT B-NP".to_vec(), "not a model"),
    ];
    for (bytes, phrase) in cases {
        assert_eq!(
            Model::from_bytes(&bytes).unwrap_err().kind(),
            ErrorKind::Model
        );
        workspace.write("bad.cfst", bytes);
        workspace.fails(
            "chunkfst chunk -m bad.cfst",
            "Hello.",
            1,
            &["bad.cfst", phrase],
        );
    }
    assert!(
        (0..good.len()).all(|at| Model::from_bytes(&changed(at, 1)).is_err()
            && Model::from_bytes(&good[..at]).is_err())
    );
}
