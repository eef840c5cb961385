//! The command line's contract.

use std::io::{Read, Write};

use crate::workspace::{TRAIN, Workspace};

#[test]
fn output_is_the_same_at_any_number_of_threads_and_on_the_portable_path() {
    let workspace = Workspace::new();
    workspace.write(
        "big.txt",
        (0..150)
            .map(|n| TRAIN.replace("old", &format!("old{n}")))
            .collect::<String>(),
    );
    workspace.ok("chunkfst compile integrated train.txt -o m.cfst");
    for options in ["--retag", "--retag -m m.cfst"] {
        let line = format!("chunkfst chunk big.txt --to jsonl {options}");
        let one = workspace.ok(&format!("{line} --threads 1"));
        assert_eq!(one.lines().count(), 150 * TRAIN.lines().count());
        assert!(workspace.ok(&format!("{line} --threads 5")) == one);
        assert!(
            workspace
                .command(&line)
                .env("CHUNKFST_PORTABLE", "1")
                .output()
                .unwrap()
                .stdout
                == one.as_bytes()
        );
    }
}

#[test]
fn eval_and_info_print_the_promised_fields() {
    let workspace = Workspace::new();
    let report = workspace.run("chunkfst compile hmm train.txt -o m.cfst", "");
    assert!(report.out.is_empty() && report.err.contains("wpwp entries: "));
    let has = |line, names: &str| {
        let object = workspace.json(line);
        for name in names.split(' ') {
            assert!(!object[name].is_null(), "{name} in {object}");
        }
    };
    has(
        "chunkfst info -m m.cfst --json",
        "kind format_version states arcs lexicon_entries",
    );
    has(
        "chunkfst eval test.txt -m m.cfst --retag --json",
        "sentences tokens tag_accuracy precision recall f1 by_type",
    );
    workspace.write("trees", crate::workspace::sample("trees"));
    let rates = "no_crossing dominated sentences_no_crossing sentences_dominated mean_chunk_length single_token_chunks";
    has("chunkfst eval trees --json", rates);
}

#[test]
fn cross_validation_scores_each_sentence_once_with_a_model_that_never_saw_it() {
    let workspace = Workspace::new();
    let scores =
        workspace.json("chunkfst eval train.txt --folds 4 --kind integrated --retag --json");
    assert_eq!(scores["sentences"], TRAIN.lines().count());
    assert!(
        scores["unknown_words"].as_u64().unwrap() > 100 && scores["f1"].as_f64().unwrap() < 95.0
    );
}

#[test]
fn a_tag_map_is_written_and_then_renames_the_input() {
    let workspace = Workspace::new();
    workspace.write("source.txt", "The/ART old/ADJ cat/NOUN sat/PAST\n");
    assert!(
        workspace
            .run("chunkfst map-tags source.txt --target train.txt -o map", "")
            .err
            .contains("4 unique")
    );
    assert!(
        String::from_utf8(workspace.read("map"))
            .unwrap()
            .contains("NOUN\tNN\n")
    );
    assert_eq!(
        workspace.ok("chunkfst chunk source.txt --tag-map map"),
        "[NP The/DT old/JJ cat/NN] [VP sat/VBD]\n"
    );
}

#[test]
fn folders_are_read_in_name_order_and_labels_can_be_picked() {
    let workspace = Workspace::new();
    std::fs::create_dir(workspace.path("texts")).unwrap();
    workspace.write("texts/b", "The second\nfile ended.");
    workspace.write("texts/a", "The first file began.");
    assert_eq!(
        workspace.pipe(
            "chunkfst chunk texts - --only NP --to phrases",
            "It came last."
        ),
        "The first file\nThe second file\nIt\n"
    );
    assert!(
        workspace
            .ok("chunkfst chunk texts --color always")
            .contains("\u{1b}[")
    );
}

#[test]
fn bad_usage_exits_2_and_bad_input_exits_1() {
    let workspace = Workspace::new();
    for line in [
        "chunk --to brown",
        "compile hmm train.txt -o m --passes 3",
        "compile hmm train.txt -o m --contexts xyz",
        "eval --folds 3",
    ] {
        workspace.fails(&format!("chunkfst {line}"), "", 2, &["error"]);
    }
    workspace.fails("chunkfst chunk missing.txt", "", 1, &["missing.txt"]);
    workspace.fails("chunkfst dot --part XP", "", 1, &["chunker, tagger"]);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let workspace = Workspace::new();
    workspace.write("big.txt", TRAIN.repeat(500));
    let mut child = workspace.command("chunkfst chunk big.txt").spawn().unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 10])
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn output_streams_before_the_input_ends() {
    let mut child = Workspace::new()
        .command("chunkfst chunk")
        .current_dir(".")
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let feeder = std::thread::spawn(move || while stdin.write_all(TRAIN.as_bytes()).is_ok() {});
    let mut start = [0; 10];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    assert_eq!(&start, b"[NP The/DT");
    child.wait().unwrap();
    feeder.join().unwrap();
}

#[test]
fn every_command_has_an_example_and_completions() {
    let workspace = Workspace::new();
    let completions = workspace.ok("chunkfst completions bash");
    for command in [
        "chunk",
        "compile",
        "eval",
        "dot",
        "info",
        "export",
        "convert",
        "map-tags",
        "completions",
    ] {
        let help = workspace.ok(&format!("chunkfst {command} --help"));
        assert!(
            help.split_once("Example")
                .unwrap()
                .1
                .contains(&format!("chunkfst {command}"))
        );
        assert!(completions.contains(command));
    }
}

#[test]
fn a_drawing_has_clusters_and_says_what_it_leaves_out() {
    let workspace = Workspace::new();
    workspace.ok("chunkfst compile integrated train.txt -o m.cfst");
    let top = workspace.ok("chunkfst dot -m m.cfst --top 10");
    let all = workspace.ok("chunkfst dot -m m.cfst --top 0");
    assert!(
        top.contains("subgraph cluster") && top.contains("left out"),
        "{top}"
    );
    let arcs = &workspace.json("chunkfst info -m m.cfst --json")["arcs"];
    assert_eq!(*arcs, all.matches(" -> ").count());
}
