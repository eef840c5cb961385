//! Every fuzz target, in one program so that the library is instrumented once. `TARGET` picks one.

#![no_main]

#[path = "../../tests/suite/invariants.rs"]
mod invariants;

use std::sync::LazyLock;

static TARGET: LazyLock<String> =
    LazyLock::new(|| std::env::var("TARGET").expect("TARGET names a target"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match TARGET.as_str() {
    "model" => _ = invariants::model(bytes),
    "tokenizer" => invariants::tokenizer(&String::from_utf8_lossy(bytes)),
    "rules" => _ = invariants::rules(&String::from_utf8_lossy(bytes)),
    "att" => _ = invariants::att(&String::from_utf8_lossy(bytes)),
    "offsets" => _ = invariants::offsets(&String::from_utf8_lossy(bytes)),
    "guess" => _ = invariants::reader(None, bytes),
    format => _ = invariants::reader(Some(format.parse().expect("TARGET names a target")), bytes),
});
