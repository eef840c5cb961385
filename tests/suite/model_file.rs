//! Model files of every released format open, and damaged ones say what is wrong.

use chunkfst::{ErrorKind, Kind, Model};

use crate::workspace::{Workspace, in_repository};

/// The fixtures were written by the release that introduced their format, and must never be regenerated.
#[test]
fn format_1_files_of_every_kind_load_and_decode_as_they_did() {
    let expected = std::fs::read_to_string(in_repository("tests/fixtures/format-1/expected.txt")).unwrap();
    assert_eq!(expected.lines().count(), 7);
    for line in expected.lines() {
        let [kind, cost, brackets] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let model = Model::load(in_repository(&format!("tests/fixtures/format-1/{kind}.cfst"))).unwrap();
        assert_eq!(model.kind(), kind.parse::<Kind>().unwrap());
        for model in [Model::from_bytes(&model.to_bytes()).unwrap(), model] {
            let sentence = model.decoder().words("The café will rise .".split(' ')).unwrap();
            assert_eq!(sentence.to_string(), brackets, "{kind}");
            assert!((sentence.cost().unwrap() - cost.parse::<f64>().unwrap()).abs() < 1e-3, "{kind}");
        }
    }
}

#[test]
fn four_kinds_of_bad_model_get_four_messages() {
    let (workspace, good) =
        (Workspace::new(), std::fs::read(in_repository("tests/fixtures/format-1/hmm.cfst")).unwrap());
    let changed = |at: usize, bits: u8| {
        Vec::from_iter(good.iter().enumerate().map(|(index, byte)| byte ^ if index == at { bits } else { 0 }))
    };
    let cases = [
        (good[..good.len() / 2].to_vec(), "truncated"),
        (changed(100, 4), "damaged"),
        (changed(8, 64), "newer release"),
        (b"The DT B-NP".to_vec(), "not a model"),
    ];
    for (bytes, phrase) in cases {
        assert_eq!(Model::from_bytes(&bytes).unwrap_err().kind(), ErrorKind::Model);
        workspace.write("bad.cfst", bytes);
        workspace.fails("chunkfst chunk -m bad.cfst", "Hello.", 1, &["bad.cfst", phrase]);
    }
    assert!(
        (0..good.len())
            .all(|at| Model::from_bytes(&changed(at, 1)).is_err() && Model::from_bytes(&good[..at]).is_err())
    );
}
