//! Compiles English's word counts, so that no run has to.

#[path = "text/count_map.rs"]
mod count_map;

fn main() -> std::io::Result<()> {
    const COUNTS: &str = "grammars/english.counts";
    println!("cargo::rerun-if-changed={COUNTS}");
    let folder = std::path::PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    std::fs::write(
        folder.join("english.counts.fst"),
        count_map::compile(&std::fs::read_to_string(COUNTS)?),
    )
}
