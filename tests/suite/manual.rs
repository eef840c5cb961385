//! Runs the `console` blocks of the README and the docs, and compares what they print.

#![cfg(unix)]

use std::path::Path;

use crate::workspace::{Workspace, in_repository};

#[test]
fn every_console_example_prints_what_the_manual_shows() {
    let pages = std::fs::read_dir(in_repository("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let binaries = Path::new(env!("CARGO_BIN_EXE_chunkfst")).parent().unwrap();
    let search_path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for page in pages
        .filter(|page| page.extension().is_some_and(|end| end == "md"))
        .chain([in_repository("README.md")])
    {
        let workspace = Workspace::new();
        let text = std::fs::read_to_string(&page).unwrap();
        for folder in ["samples", "grammars"] {
            std::os::unix::fs::symlink(in_repository(folder), workspace.path(folder)).unwrap();
        }
        let blocks = text
            .split("```console")
            .skip(1)
            .map(|rest| rest.split_once("```").unwrap().0);
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
            let script = format!(
                "exec 2>&1; {}",
                line.replace("cargo run --release -q --", "chunkfst")
            );
            let output = workspace
                .command("sh -c")
                .arg(script)
                .env("PATH", &search_path)
                .output()
                .unwrap();
            assert_eq!(
                String::from_utf8_lossy(&output.stdout).trim_end(),
                shown.trim_end(),
                "{page:?}: {line}"
            );
            count += 1;
        }
    }
    assert!(count >= 15, "only {count} examples were found");
}
