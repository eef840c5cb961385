//! Seeded, quick versions of the fuzz targets.

use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::invariants;
use crate::workspace::{in_repository, sample};

/// `original` with a few bytes changed, dropped, or copied from elsewhere in it.
fn mutated(original: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..bytes.len());
        let from = random.usize(..original.len());
        match random.u8(..4) {
            0 => bytes[at] = random.u8(..),
            1 => bytes[at] ^= 1,
            2 => drop(bytes.drain(at..bytes.len().min(at + 4))),
            _ => drop(bytes.splice(
                at..at,
                original[from..].iter().copied().take(random.usize(1..12)),
            )),
        }
    }
    bytes
}

#[test]
fn damaged_corpora_give_sentences_or_an_error() {
    let mut random = Rng::with_seed(1);
    for (format, original) in crate::inputs::readable() {
        let mut read = 0;
        for _ in 0..300 {
            let given = Some(format).filter(|_| random.bool());
            read += usize::from(invariants::reader(
                given,
                &mutated(original.as_bytes(), &mut random),
            ));
        }
        assert!(read > 30, "{format}: only {read} were read");
    }
}

#[test]
fn damaged_grammars_and_graphs_give_a_model_or_an_error() {
    let mut random = Rng::with_seed(2);
    let graph = sample("att");
    let grammar = "NP: {<DT>?(<JJ>|<NN.*>){1,3}} # noun\n }<JJ>{\n <DT>}{<NN>\nPP: <VB.>{<IN><NP>}\n<NP>{}<NP>";
    let mut compiled = [0, 0];
    for _ in 0..400 {
        compiled[0] += usize::from(invariants::rules(&String::from_utf8_lossy(&mutated(
            grammar.as_bytes(),
            &mut random,
        ))));
        compiled[1] += usize::from(invariants::att(&String::from_utf8_lossy(&mutated(
            graph.as_bytes(),
            &mut random,
        ))));
    }
    assert!(
        compiled.iter().all(|count| (10..390).contains(count)),
        "{compiled:?} compiled"
    );
}

#[test]
fn a_damaged_model_with_a_repaired_checksum_is_refused_or_decodes() {
    let mut random = Rng::with_seed(3);
    for version in [1, 2] {
        let folder = in_repository(&format!("tests/fixtures/format-{version}"));
        let expected = std::fs::read_to_string(folder.join("expected.txt")).unwrap();
        let kinds = expected
            .lines()
            .map(|line| line.split('\t').next().unwrap());
        for kind in kinds.chain((version == 2).then_some("spotter")) {
            let file = std::fs::read(folder.join(format!("{kind}.cfst"))).unwrap();
            let loaded = (0..400)
                .filter(|_| invariants::model(&mutated(&file, &mut random)))
                .count();
            assert!((5..395).contains(&loaded), "{kind}: {loaded} loaded");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_tokenizer_loses_nothing_but_white_space(
        text in r#"(?s)(.|\s|[ .'"’@:/-]|[a-zA-Z0-9]{1,4}|n't|http://|Mr\.|\x{200d}|\x{feff}|\p{M}){0,40}"#
    ) {
        invariants::tokenizer(&text);
    }
}
