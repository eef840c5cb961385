//! Every fuzz target, in one program so that the library is instrumented once. `TARGET` picks one.

#![no_main]

#[path = "../../tests/suite/invariants.rs"]
mod invariants;

use std::sync::LazyLock;

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("TARGET").expect("TARGET names a target"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match TARGET.as_str() {
    "model" => _ = invariants::model(bytes),
    "tokenizer" => invariants::tokenizer(&String::from_utf8_lossy(bytes)),
    "rules" => invariants::rules(&String::from_utf8_lossy(bytes)),
    "att" => invariants::att(&String::from_utf8_lossy(bytes)),
    "guess" => invariants::reader(None, bytes),
    format => invariants::reader(Some(format.parse().expect("TARGET names a target")), bytes),
});
