//! Folders that hold anything, and runs that are not lost.

use crate::workspace::Workspace;

const PNG: &[u8] = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR";

fn mixed() -> Workspace {
    let workspace = Workspace::new();
    workspace.write("d/a.txt", "The old pumps failed.");
    workspace.write("d/notes/b.md", "The valve leaks.");
    workspace.write("d/logo.png", PNG);
    workspace.write("d/photo", PNG);
    workspace.write("d/Thumbs.db", b"\xd0\xcf\x11\xe0");
    workspace.write("d/icon.svg", "<svg><path fill-rule=\"evenodd\"/></svg>");
    workspace.write("d/app.js", "const thing = 1;");
    workspace.write("d/configure", "#!/bin/sh\necho the thing");
    workspace.write("d/package.json", "{\n \"name\": \"thing\"\n}\n");
    workspace.write("d/metadata.csv", "file,year\na.txt,2020\n");
    workspace.write("d/target/CACHEDIR.TAG", "");
    workspace.write("d/target/made.txt", "The build ran.");
    workspace
}

#[test]
fn what_is_no_document_is_passed_over_with_one_note() {
    let outcome = mixed().run("chunkfst phrases d", "");
    assert_eq!(outcome.out, "The old pumps\nThe valve\n");
    assert_eq!(
        outcome.err,
        "warning: passed over 3 data files, 2 files of a build or a package, 2 files of code, 2 images and \
         1 table with no text field; `--include` names the files to read\n"
    );
    assert_eq!(outcome.code, Some(0));
}

#[test]
#[cfg(unix)]
fn broken_links_loops_and_pipes_end_no_run() {
    let workspace = mixed();
    std::os::unix::fs::symlink("nowhere", workspace.path("d/gone.txt")).unwrap();
    std::os::unix::fs::symlink("..", workspace.path("d/notes/up")).unwrap();
    std::os::unix::fs::symlink("a.txt", workspace.path("d/same.txt")).unwrap();
    workspace.ok("mkfifo d/pipe.txt");
    let outcome = workspace.run("chunkfst phrases d", "");
    assert_eq!(outcome.out, "The old pumps\nThe valve\n");
    for kind in [
        "1 link to nothing",
        "2 links to what is read already",
        "1 special file",
    ] {
        assert!(outcome.err.contains(kind), "{}", outcome.err);
    }
}

#[test]
fn globs_choose_the_files() {
    let workspace = mixed();
    for (options, expected) in [
        ("--include *.MD", "The valve\n"),
        (
            "--include *.{md,txt} --exclude a.*",
            "The valve\nThe build\n",
        ),
        ("--exclude notes", "The old pumps\n"),
        ("--include notes/**", "The valve\n"),
        ("--exclude d/notes/*.md", "The old pumps\n"),
    ] {
        assert_eq!(
            workspace.ok(&format!("chunkfst phrases d {options}")),
            expected,
            "{options}"
        );
    }
    assert!(
        workspace
            .ok("chunkfst convert d --include *.js --to text")
            .contains("const thing")
    );
}

#[test]
fn a_document_that_cannot_be_read_is_named_and_the_run_goes_on() {
    let workspace = Workspace::new();
    workspace.write("d/a.rtf", "{\\rtf1 The hose}");
    workspace.write(
        "d/b.jsonl",
        "{\"text\":\"The lid\"}\n{\"text\":\n{\"text\":\"The box\"}\n",
    );
    for (line, code) in [
        ("chunkfst phrases d", 1),
        ("chunkfst phrases d/a.rtf d/b.jsonl --keep-going", 0),
    ] {
        let outcome = workspace.run(line, "");
        assert_eq!(
            (outcome.code, &*outcome.out),
            (Some(code), "The lid\nThe box\n")
        );
        assert!(
            outcome.err.contains("a.rtf: ") && outcome.err.contains("b.jsonl:2:"),
            "{}",
            outcome.err
        );
    }
    workspace.fails("chunkfst phrases d/b.jsonl", "", 1, &["b.jsonl:2:"]);
    workspace.fails(
        "chunkfst phrases d --include *.rtf",
        "",
        1,
        &["a.rtf", "pandoc"],
    );
    workspace.write("d/c.txt", crate::workspace::TRAIN);
    workspace.fails("chunkfst compile hmm d -o m.cfst", "", 1, &["a.rtf"]);
    workspace.fails("chunkfst eval d", "", 1, &["a.rtf"]);
}

#[test]
fn output_into_a_folder_is_no_input() {
    let workspace = mixed();
    for _ in 0..2 {
        workspace.ok("chunkfst phrases d -o d/y.tsv");
        assert_eq!(
            workspace.ok("chunkfst phrases d"),
            "The old pumps\nThe valve\n"
        );
    }
    let file = std::fs::File::create(workspace.path("d/z.txt")).unwrap();
    assert!(
        workspace
            .command("chunkfst phrases d --threads 1")
            .stdout(file)
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(workspace.read("d/z.txt"), b"The old pumps\nThe valve\n");
}

#[test]
fn no_text_gets_a_note_with_its_cause() {
    let workspace = Workspace::new();
    workspace.write("empty/.hidden", "The pump");
    workspace.fails(
        "chunkfst terms empty",
        "",
        1,
        &["expected a document", "hidden"],
    );
    workspace.fails(
        "chunkfst terms --against train.txt test.txt",
        "",
        2,
        &["before `--against`"],
    );
    workspace.write("code.html", "<pre>pump.fail(1);</pre>");
    workspace.fails("chunkfst terms code.html", "", 0, &["no text", "<pre>"]);
}

#[test]
fn a_note_that_many_files_share_is_given_once() {
    let workspace = Workspace::new();
    for name in ["a", "b", "c"] {
        workspace.write(
            &format!("d/{name}.txt"),
            "# Pumps\n\nSee [the list](a.html).\n",
        );
    }
    let notes = workspace.run("chunkfst terms d", "").err;
    assert_eq!(notes.lines().count(), 1);
    assert!(
        notes.contains("a.txt and 2 more files: read as Markdown"),
        "{notes}"
    );
}

#[test]
fn the_extension_of_the_output_picks_its_format() {
    let workspace = mixed();
    for (options, name, start) in [
        ("", "a.csv", "term,"),
        ("", "a.jsonl", "{\"term\""),
        (" --to tsv", "b.csv", "term\t"),
    ] {
        workspace.ok(&format!("chunkfst terms d/a.txt -o {name}{options}"));
        assert!(workspace.read(name).starts_with(start.as_bytes()), "{name}");
    }
    workspace.ok("chunkfst phrases d/a.txt -o a.tsv.gz");
    let mut unpacked = String::new();
    let packed = workspace.read("a.tsv.gz");
    std::io::Read::read_to_string(
        &mut flate2::read::GzDecoder::new(&packed[..]),
        &mut unpacked,
    )
    .unwrap();
    assert_eq!(unpacked, workspace.ok("chunkfst phrases d/a.txt --to tsv"));
    workspace.fails("chunkfst terms d/a.txt -o a.xlsx", "", 2, &["xlsx"]);
}

#[test]
fn a_run_that_is_killed_leaves_the_old_output_whole() {
    use std::io::Write;
    let workspace = Workspace::new();
    workspace.write("out/a.txt", "old");
    let mut child = workspace
        .command("chunkfst phrases -o out/a.txt")
        .spawn()
        .unwrap();
    // This returns only once the command is reading, and so has started its output.
    let text = "The old pumps failed. ".repeat(50_000);
    child
        .stdin
        .as_mut()
        .unwrap()
        .write_all(text.as_bytes())
        .unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(workspace.read("out/a.txt"), b"old");
    let names = workspace
        .path("out")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name());
    assert_eq!(
        names
            .filter(|name| !name.to_string_lossy().starts_with('.'))
            .count(),
        1
    );
}

#[test]
fn codes_for_a_terminal_are_no_part_of_the_text() {
    let text = "\x1b[32mThe \x1b[1mold\x1b[0m pumps failed.\x1b[0m \x1b]8;;a.html\x07The l\x08lid\x1b]8;;\x1b\\ broke.";
    let workspace = Workspace::new();
    assert_eq!(
        workspace
            .pipe("chunkfst phrases --to csv", text)
            .lines()
            .skip(1)
            .collect::<Vec<_>>(),
        [
            "-,0,The old pumps,5,26,pumps,old pump",
            "-,1,The lid,51,60,lid,lid"
        ]
    );
    assert_eq!(
        workspace.pipe("chunkfst phrases --from lines", text),
        "The old pumps\nThe lid\n"
    );
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs `script`, for a terminal"]
fn a_terminal_gets_no_control_character_of_a_text_or_a_name() {
    let workspace = Workspace::new();
    workspace.write(
        "a\x1b[2J.csv",
        "id,text\n\x1b[31m\x07,The pump\x07 failed\n1,2,3\n",
    );
    for line in ["phrases --to tsv --id-field id", "chunk"] {
        let shell = format!("'{}' {line} a*.csv", env!("CARGO_BIN_EXE_chunkfst"));
        let shown = workspace
            .command("script -qc")
            .arg(shell)
            .arg("/dev/null")
            .output()
            .unwrap()
            .stdout;
        let shown = String::from_utf8(shown).unwrap();
        assert!(
            shown.contains("a␛[2J.csv:3") && shown.contains('␇'),
            "{shown:?}"
        );
        assert!(
            !shown.contains('\x07') && !shown.contains("\x1b[2J"),
            "{shown:?}"
        );
    }
}

#[test]
fn corpora_of_other_tags_share_one_note_and_an_empty_marker_is_passed_over() {
    let workspace = Workspace::new();
    for name in ["d/a.conll", "d/b.conll", "d/c.conll"] {
        workspace.write(
            name,
            "Le DET B-NP\nchat NOUN I-NP\ndort VERB B-VP\n\n".repeat(5),
        );
    }
    workspace.write("d/py.typed", "");
    assert_eq!(
        workspace.run("chunkfst terms d", "").err,
        "warning: d/a.conll and 2 more files: expected the model's tags, found mostly others; see `--retag` and \
         `--tag-map`\nwarning: passed over 1 empty file; `--include` names the files to read\n"
    );
}

#[test]
fn what_a_tool_has_made_is_not_read() {
    for mark in [
        "CACHEDIR.TAG",
        ".rustc_info.json",
        "pyvenv.cfg",
        "conda-meta/history",
    ] {
        let workspace = Workspace::new();
        workspace.write("d/note.txt", "The pump failed.");
        workspace.write("d/made/log.txt", "The build ran.");
        workspace.write(&format!("d/made/{mark}"), "");
        let text = workspace.ok("chunkfst convert d --to text");
        assert_eq!(text.trim(), "The pump failed.", "{mark}");
    }
}

#[test]
fn the_output_never_replaces_a_document_of_the_folder() {
    let workspace = Workspace::new();
    workspace.write("g/notes.txt", "The pump failed.");
    workspace.write("g/more.txt", "The seal leaked.");
    workspace.write("g/table.csv", "doc,text\n1,The motor ran.\n");
    for command in ["terms", "entities", "chunk"] {
        for name in ["g/notes.txt", "g/table.csv"] {
            let before = workspace.read(name);
            let line = format!("chunkfst {command} g --to jsonl -o {name}");
            workspace.fails(&line, "", 1, &["also an input"]);
            assert_eq!(workspace.read(name), before);
        }
    }
    workspace.ok("chunkfst terms g --exclude notes.txt -o g/notes.txt");
    assert!(workspace.read("g/notes.txt").starts_with(b"term\t"));
}

#[test]
fn our_own_results_are_no_documents_and_can_be_replaced() {
    let workspace = Workspace::new();
    workspace.write(
        "f/a.txt",
        "Ann Lee fixed the main pump (MP). The main pump ran.",
    );
    let terms = workspace.ok("chunkfst terms f");
    for command in [
        "terms",
        "keywords",
        "acronyms",
        "entities",
        "relations",
        "relations --count",
    ] {
        for format in ["html", "csv", "tsv", "jsonl"] {
            let line = format!("chunkfst {command} f --to {format} -o f/out.{format}");
            workspace.ok(&line);
            workspace.ok(&line);
        }
        assert_eq!(workspace.ok("chunkfst terms f"), terms, "{command}");
    }
}

#[test]
fn what_is_excluded_is_left_out_however_it_is_spelled() {
    let workspace = Workspace::new();
    workspace.write("d/open.txt", "The pump failed.");
    for folder in ["Q1 [draft]", "private", "Re\u{301}sume\u{301}s"] {
        workspace.write(&format!("d/{folder}/a.txt"), "The secret leaked.");
    }
    let absolute = workspace.path("d/private");
    for private in ["private\\*", absolute.to_str().unwrap()] {
        let mut command = workspace.command("chunkfst phrases d");
        for glob in ["Q1 [draft]", private, "R\u{e9}sum\u{e9}s"] {
            command.args(["--exclude", glob]);
        }
        assert_eq!(command.output().unwrap().stdout, b"The pump\n");
    }
    workspace.fails(
        "chunkfst phrases d --exclude {private,x",
        "",
        2,
        &["a glob"],
    );
}
