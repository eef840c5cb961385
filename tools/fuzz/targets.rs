//! Every fuzz target, in one program so that the library is instrumented once. `TARGET` picks one.

#![no_main]

#[path = "../../tests/suite/invariants.rs"]
mod invariants;
#[path = "../../tests/suite/made.rs"]
mod made;

use std::sync::LazyLock;

static TARGET: LazyLock<String> =
    LazyLock::new(|| std::env::var("TARGET").expect("TARGET names a target"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match TARGET.as_str() {
    "model" => _ = invariants::model(bytes),
    "tokenizer" => invariants::tokenizer(&String::from_utf8_lossy(bytes)),
    "rules" => _ = invariants::rules(&String::from_utf8_lossy(bytes)),
    "rewriting" => _ = invariants::rewriting(&String::from_utf8_lossy(bytes)),
    "att" => _ = invariants::att(&String::from_utf8_lossy(bytes)),
    "offsets" => _ = invariants::offsets(&String::from_utf8_lossy(bytes)),
    "guess" => _ = invariants::reader(None, bytes),
    format => {
        // A changed byte of an archive would fail its checksum, so the bytes are the part that holds the text.
        let format = format.parse().expect("TARGET names a target");
        let file = made::around(format, &String::from_utf8_lossy(bytes));
        invariants::reader(Some(format), file.as_deref().unwrap_or(bytes));
    }
});
