//! Input that is easy to take for something else.

use chunkfst::corpus::Reader;

use crate::inputs::gzip;
use crate::workspace::{Workspace, lines, parse};

#[track_caller]
fn reads_as(input: &str, expected: &str) {
    assert_eq!(lines(&parse(input)).trim_end(), expected, "{input}");
}

#[track_caller]
fn warns(line: &str, input: impl AsRef<[u8]>, phrase: &str) {
    let outcome = Workspace::new().run(line, input);
    assert!(
        outcome.code == Some(0) && outcome.err.contains(phrase),
        "{line}: {}",
        outcome.err
    );
}

#[test]
fn the_layouts_of_the_shared_tasks_give_their_words_and_tags() {
    reads_as(
        "# global.columns = ID FORM UPOS\n1-2\tDogsbark\t_\n1\tDogs\tNOUN\n2\tbark\tVERB\n",
        "Dogs/NOUN bark/VERB",
    );
    reads_as(
        "1\tDogs\tdog\tN\tNNS\t_\t2\tSBJ\n2\t.\t.\t.\t.\t_\t1\tP\n",
        "Dogs/NNS ./.",
    );
    let rows = "1 Dogs dog dog NNS NNS _ _ 0 0 ROOT ROOT _ _\n2 . . . . . _ _ 1 1 P P _ _\n";
    reads_as(
        &format!("{rows}\n{}", rows.replace('\n', " A0\n")),
        "Dogs/NNS ./.\nDogs/NNS ./.",
    );
    reads_as(
        "#begin document (d)\nd 0 0 Dogs NNS (TOP(NP* - - - - * -\nd 0 1 . . *)) - - - - * -\n#end document\n",
        "Dogs/NNS ./.",
    );
    warns(
        "chunkfst chunk",
        "tea\t3\tkg\nrice\t4\tkg\n",
        "looks like a table",
    );
}

#[test]
fn chunk_tags_are_read_in_other_spellings() {
    for tags in [
        ["B_NP", "I_NP", "I_NP"],
        ["b-np", "i-np", "i-np"],
        ["NP-B", "NP-I", "NP-I"],
        ["B-NP", "M-NP", "E-NP"],
    ] {
        reads_as(
            &format!(
                "The DT {}\nold JJ {}\ncat NN {}\n",
                tags[0], tags[1], tags[2]
            ),
            "[NP The/DT old/JJ cat/NN]",
        );
    }
}

#[test]
fn trees_may_be_nltk_s_and_may_have_comments() {
    reads_as("(S (NP The/DT cat/NN))\n", "[NP The/DT cat/NN]");
    reads_as(
        "(S\n  (MINE the/DT old/JJ cat/NN)\n  sat/VBD\n  down/RP\n  ./.)",
        "[MINE the/DT old/JJ cat/NN] sat/VBD down/RP ./.",
    );
    reads_as("(S (NP (NN TCP/IP)))", "[NP TCP/IP/NN]");
    let workspace = Workspace::new();
    let convert = "chunkfst convert --from trees --to brackets";
    assert_eq!(
        workspace.pipe(convert, "# a)\n(S (NP (NN cat))) # b (\n"),
        "[NP cat/NN]\n"
    );
    workspace.fails(convert, "(S (NP the cat))", 1, &["(NN cat)"]);
}

#[test]
fn a_treebank_of_another_language_gets_a_warning_and_can_have_its_own_table() {
    let german = "(S (NP (ART Die) (NN Katze)) (VVFIN liegt) (PP (APPR auf) (NN Holz)))\n";
    for tree in [german, "(IP (NP (NN 猫)) (VP (VV 吃) (NP (NN 鱼))))\n"] {
        warns("chunkfst convert --to brackets", tree, "--chunking");
    }
    let workspace = Workspace::new();
    workspace.write("table", "head NP NN\nhead PP NN\nhead S VVFIN\nloose always ART APPR\nopener NP ART\nopener PP APPR\n");
    let expected = "[NP Die/ART Katze/NN] [S liegt/VVFIN] [PP auf/APPR Holz/NN]\n";
    assert_eq!(
        workspace.pipe("chunkfst convert --to brackets --chunking table", german),
        expected
    );
}

#[test]
fn short_text_is_no_corpus() {
    for text in [
        "TCP/IP\n",
        "Type O\n",
        "Austin TX\nDallas TX\n",
        "Vitamin C\nVitamin D\n",
    ] {
        let words: String = parse(text)
            .iter()
            .flat_map(|one| one.tokens())
            .map(|token| token.text())
            .collect();
        assert_eq!(words, text.replace([' ', '\n'], ""));
    }
    warns(
        "chunkfst chunk --retag",
        "Austin TX\n".repeat(30),
        "--from text",
    );
}

#[test]
fn the_verdict_on_tags_does_not_depend_on_their_order() {
    let workspace = Workspace::new();
    let [strange, known] =
        [("a/XX\n", 30_000), ("a/DT\n", 100_000)].map(|(line, count)| line.repeat(count));
    for input in [strange.clone() + &known, known + &strange] {
        assert_eq!(
            workspace.pipe("chunkfst chunk", input).lines().count(),
            130_000
        );
    }
    workspace.fails(
        "chunkfst chunk",
        "a/DT\n".repeat(29_000) + &strange,
        1,
        &["XX"],
    );
}

#[test]
fn a_tar_archive_is_refused_and_joined_gzip_files_are_not() {
    let mut tar = vec![0; 10_240];
    tar[0] = b'a';
    tar[257..262].copy_from_slice(b"ustar");
    assert!(
        Reader::new()
            .parse(gzip(&tar))
            .unwrap_err()
            .to_string()
            .contains("tar archive")
    );
    assert_eq!(
        lines(&parse([gzip(b"Hi "), gzip(b"there\n")].concat())),
        "Hi there\n"
    );
}

#[test]
fn encodings_are_known_by_python_s_names() {
    let read = |name: &str, bytes: &[u8]| {
        lines(&Reader::new().encoding(name).unwrap().parse(bytes).unwrap())
    };
    let cases: [(&str, &[u8]); 7] = [
        ("utf-16", b"\xfe\xff\0H\0\xe9\0\n"),
        ("utf-16", b"H\0\xe9\0\n\0"),
        ("utf_16_le", b"H\0\xe9\0"),
        ("utf-16-be", b"\0H\0\xe9"),
        ("utf_8_sig", "Hé".as_bytes()),
        ("mac_roman", b"H\x8e"),
        ("latin_1", b"H\xe9"),
    ];
    for (name, bytes) in cases {
        assert_eq!(read(name, bytes), "Hé\n", "{name}");
    }
    assert_eq!(read("cp932", b"\x94\x4c"), "猫\n");
}

#[test]
fn words_of_conllu_with_no_space_between_them_are_joined() {
    let mut sentences =
        parse("1\tA\t_\t_\tNN\t_\t_\t_\t_\tSpaceAfter=No\n2\t4\t_\t_\tCD\t_\t_\t_\t_\t_\n");
    sentences[0].push_chunk(0..2, "NP").unwrap();
    assert_eq!(sentences[0].chunks().next().unwrap().text(), "A4");
}

#[test]
fn a_column_of_predictions_and_missing_blank_lines_get_warnings() {
    warns(
        "chunkfst eval -",
        "The DT B-NP O\ncat NN I-NP O\n",
        "column 4",
    );
    warns(
        "chunkfst compile integrated - -o m",
        "cat NN B-NP\n".repeat(30_000),
        "blank lines",
    );
}

#[test]
fn two_returns_before_a_line_feed_are_one_line_end() {
    reads_as(
        "The DT B-NP\r\r\ncat NN I-NP\r\r\n\r\r\nGo VB B-VP\r\r\n",
        "[NP The/DT cat/NN]\n[VP Go/VB]",
    );
    reads_as("It is a\r\r\nlong line.\r\r\n", "It is a long line .");
}

#[test]
fn a_given_tag_guides_its_neighbours_as_a_constraint_does() {
    let workspace = Workspace::new();
    workspace.write(
        "corpus",
        ["to/TO work/VB\n"; 5].concat()
            + &"to/IN work/NN\nat/IN sea/NN\nat/IN rest/NN\nto/TO rest/VB\n".repeat(4),
    );
    // A tagger that sees one word alone can only learn of its neighbour through the graph.
    workspace.write("templates", "[tagger]\nword[0]\n[chunker]\nword[0]\n");
    workspace.ok("chunkfst compile perceptron corpus --templates templates -o m");
    assert_eq!(
        workspace.pipe("chunkfst chunk -m m", "to work\n"),
        "to/TO work/VB\n"
    );
    for options in ["--columns word,tag", "--constraints 2"] {
        assert_eq!(
            workspace.pipe(&format!("chunkfst chunk -m m {options}"), "to IN\nwork _\n"),
            "to/IN work/NN\n"
        );
    }
}

#[test]
fn brackets_with_a_tag_on_only_some_words_are_refused() {
    for line in ["They can/VBP fish\n", "can/MD fish\n"] {
        Workspace::new().fails(
            "chunkfst chunk --from brackets",
            line,
            1,
            &["expected", "found"],
        );
    }
}

#[test]
fn a_stage_with_no_templates_takes_the_usual_ones() {
    let workspace = Workspace::new();
    workspace.write("templates", "[chunker]\ntag[0]\n");
    workspace.ok("chunkfst compile perceptron train.txt --templates templates -o m");
    assert!(
        workspace.json("chunkfst eval test.txt -m m --retag --json")["tag_accuracy"]
            .as_f64()
            .unwrap()
            > 85.0
    );
}

#[test]
fn markup_in_a_treebank_is_not_a_word_with_its_tag() {
    reads_as("( (CODE </DOC>))\n(S (NP (NN cat)))\n", "[NP cat/NN]");
}
