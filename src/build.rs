//! Compiles English's word counts, so that no run has to, and lists the other languages' models that are here.

#[path = "text/count_map.rs"]
mod count_map;

use std::path::PathBuf;

const COUNTS: &str = "grammars/english.counts";
/// The packed crate has no models in this folder.
const LANGUAGES: &str = "grammars/languages";

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed={COUNTS}\ncargo::rerun-if-changed={LANGUAGES}");
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    std::fs::write(
        folder.join("english.counts.fst"),
        count_map::compile(&std::fs::read_to_string(COUNTS)?),
    )?;
    std::fs::write(folder.join("languages.rs"), model_files()?)
}

/// An expression for each model's code and bytes.
fn model_files() -> std::io::Result<String> {
    let is_wanted = std::env::var_os("CARGO_FEATURE_LANGUAGES").is_some();
    let mut entries = Vec::new();
    for entry in std::fs::read_dir(LANGUAGES)? {
        let name = entry?.file_name();
        if let Some(code) = name
            .to_str()
            .and_then(|name| name.strip_suffix(".cfst"))
            .filter(|_| is_wanted)
        {
            let path =
                format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/{LANGUAGES}/{code}.cfst")"#);
            // A copy of the package that lacks the file may share this one's build folder.
            println!("cargo::rerun-if-changed={LANGUAGES}/{code}.cfst");
            entries.push(format!("({code:?}, include_bytes!({path}))"));
        }
    }
    entries.sort();
    Ok(format!("&[{}]", entries.join(", ")))
}
