//! Time and memory that grow no faster than the input. Memory is capped, so a test fails if it grows.

#![cfg(target_os = "linux")]

use std::io::Write;

use chunkfst::corpus::{Format, Reader};

use crate::workspace::Workspace;

impl Workspace {
    /// The output of the shell's `script`, in which `chunkfst` runs on two threads with this much memory.
    fn capped(&self, megabytes: usize, script: &str) -> String {
        let program = env!("CARGO_BIN_EXE_chunkfst");
        let capped = format!(
            "(ulimit -d {}; '{program}' \"$@\" --threads 2 || echo failed >&2)",
            megabytes << 10
        );
        let output = self
            .command("sh -c")
            .arg(format!("chunkfst() {{ {capped}; }}; {script}"))
            .output()
            .unwrap();
        assert!(
            !String::from_utf8_lossy(&output.stderr).contains("failed"),
            "{script}: {output:?}"
        );
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }
}

#[test]
fn an_error_ends_the_run_while_its_input_is_still_open() {
    let mut child = Workspace::new()
        .command("chunkfst chunk --from trees --threads 2")
        .current_dir(".")
        .spawn()
        .unwrap();
    let mut open = child.stdin.take().unwrap();
    open.write_all(b"(NN a) stray (NN b)\n").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn text_with_no_white_space_is_cut_into_sentences() {
    let script = "yes a, | tr -d '\\n' | head -c 1000000 | chunkfst chunk --to conll | grep -c .";
    assert_eq!(Workspace::new().capped(250, script), "1000000");
    let script =
        "yes a | tr -d '\\n' | head -c 100000000 | chunkfst chunk --to conll | tr -cd a | wc -c";
    assert_eq!(Workspace::new().capped(250, script), "100000000");
}

#[test]
fn numbered_sentences_and_spreadsheets_stream() {
    let numbered = "seq 3000000 | sed 's/$/ cat NN/' | chunkfst convert --columns sentence,word,tag --to brackets | wc -l";
    assert_eq!(Workspace::new().capped(40, numbered), "3000000");
    let rows = "(echo id,text; yes '7,\"Tea, please. It is cold in this old and draughty room\"' | head -1000000)";
    assert_eq!(
        Workspace::new().capped(
            40,
            &format!("{rows} | chunkfst convert --from csv --to brackets | wc -l")
        ),
        "2000000"
    );
}

#[test]
fn examples_of_terms_are_short_however_long_their_sentence() {
    let script =
        "seq 10000 | tr 0-9 a-j | sed 's/.*/the &x,/' | chunkfst terms --top 1 --to html | wc -c";
    assert!(
        Workspace::new()
            .capped(150, script)
            .parse::<usize>()
            .is_ok_and(|bytes| (1000..8000).contains(&bytes))
    );
}

#[test]
fn a_long_sentence_takes_about_a_kilobyte_a_token() {
    let script =
        "seq 250000 | tr '0-9\\n' 'a-j ' | chunkfst chunk --from tokens --to conll | grep -c .";
    assert_eq!(Workspace::new().capped(450, script), "250000");
}

#[test]
fn a_leaf_of_a_million_words_is_one_token() {
    let sentences = Reader::new()
        .format(Format::Trees)
        .parse(format!("(NN {})", "word ".repeat(1_000_000)))
        .unwrap();
    assert_eq!(
        sentences.last().unwrap().token(0).unwrap().text().len(),
        4_999_999
    );
}

#[test]
fn constraints_alternatives_and_confidence_stay_small_on_a_long_sentence() {
    let options = "--from conll --constraints 2 --n-best 2 --confidence";
    let script = format!(
        "yes 'cat !VP' | head -20000 | chunkfst chunk {options} | tr , '\\n' | grep -c '\"text\":\"cat\"$'"
    );
    assert!(
        Workspace::new()
            .capped(200, &script)
            .parse::<usize>()
            .unwrap()
            >= 20_000
    );
}
