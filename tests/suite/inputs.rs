//! Files as people really bring them.

use std::io::Write;

use chunkfst::corpus::{Format, Reader};
use chunkfst::{ErrorKind, Model, Sentence, compile};

use crate::workspace::{Workspace, every_kind, lines, parse, sample};

pub fn readable() -> impl Iterator<Item = (Format, String)> {
    Format::ALL
        .iter()
        .filter(|format| format.is_readable() && crate::made::around(**format, "").is_none())
        .map(|&format| (format, sample(format.name())))
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

#[test]
fn encodings_line_ends_and_gzip_read_as_the_clean_file() {
    for (format, clean) in readable() {
        let marked = format!("\u{feff}{clean}");
        let copies: [(&str, Vec<u8>); 9] = [
            ("mark", marked.clone().into()),
            (
                "UTF-16LE",
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            ),
            (
                "UTF-16BE",
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            ),
            ("CRLF", clean.replace('\n', "\r\n").into()),
            ("CR", clean.replace('\n', "\r").into()),
            ("no final newline", clean.trim_end().into()),
            ("gzip", gzip(clean.as_bytes())),
            ("Latin-1", latin1(&clean)),
            (
                "loose blanks",
                clean
                    .replace("\n\n", "\n \t\n\n\n")
                    .replace('\n', "  \n")
                    .into(),
            ),
        ];
        let expected = Reader::new().format(format).parse(&clean).unwrap();
        assert_eq!(expected.len(), 3, "{format}");
        for (name, copy) in copies {
            assert_eq!(lines(&parse(copy)), lines(&expected), "{format}, {name}");
        }
    }
}

#[test]
fn a_legacy_encoding_gets_one_note_and_can_be_overridden() {
    let workspace = Workspace::new();
    let file = latin1(&sample("conll"));
    let guessed = workspace.run("chunkfst convert --to brackets", &file);
    assert_eq!(guessed.out, sample("brackets"));
    assert!(
        guessed.err.lines().count() == 1 && guessed.err.to_lowercase().contains("1252"),
        "{}",
        guessed.err
    );
    let named = workspace.run("chunkfst convert --to brackets --encoding koi8-r", &file);
    assert!(named.out.contains("cafИ") && named.err.is_empty());
}

#[test]
fn conll_spacing_comments_headers_and_spreadsheets_read_as_the_clean_file() {
    let clean = sample("conll");
    let copies = [
        clean.replace(' ', "\t"),
        clean.replace(' ', "    "),
        format!(
            "# sent_id = 4\n{}",
            clean.replace("\n\nZ", "\n\n# a comment\nZ")
        ),
        format!("word pos chunk\n{clean}"),
        clean
            .lines()
            .map(|line| Vec::from_iter(line.rsplit(' ')).join(" ") + "\n")
            .collect(),
        format!(
            "Word;POS;Chunk\n{}",
            clean.replace(' ', ";").replace("\n\n", "\n;;\n")
        ),
        format!(
            "word,pos,chunk\n{}",
            clean.replace(',', "\",\"").replace(' ', ",")
        ),
    ];
    for copy in copies.iter() {
        assert_eq!(lines(&parse(copy)), sample("brackets"), "{copy}");
    }
    Workspace::new().fails(
        "chunkfst convert --to brackets",
        format!("My chunked corpus, May\n\n{clean}"),
        1,
        &[":1", "title"],
    );
}

#[test]
fn a_hash_that_is_tagged_hash_is_a_token_even_on_the_first_line() {
    assert_eq!(lines(&parse("# # B-NP\n5 CD I-NP\n")), "[NP #/# 5/CD]\n");
}

#[test]
fn document_breaks_are_kept_in_output_but_not_trained_on_or_scored() {
    let workspace = Workspace::new();
    workspace.write(
        "docs.conll",
        format!("-DOCSTART- -X- O\n\n{}", sample("conll")).repeat(2),
    );
    workspace.ok("chunkfst compile hmm docs.conll -o m.cfst");
    assert!(!workspace.ok("chunkfst info -m m.cfst").contains("-X-"));
    let scores = workspace.json("chunkfst eval docs.conll -m m.cfst --json");
    assert_eq!(
        (scores["sentences"].as_u64(), scores["tokens"].as_u64()),
        (Some(6), Some(38))
    );
    assert_eq!(
        workspace
            .ok("chunkfst chunk docs.conll -m m.cfst --to conll")
            .matches("-DOCSTART-")
            .count(),
        2
    );
}

#[test]
fn a_token_may_hold_a_space() {
    for (text, word) in [
        ("New York\tNNP\tB-NP\nwon\tVBD\tB-VP\n", "New York"),
        ("10\u{a0}000 CD B-NP\nwon VBD B-VP\n", "10\u{a0}000"),
    ] {
        let sentence = &parse(text)[0];
        assert_eq!(
            (sentence.len(), sentence.token(0).unwrap().text()),
            (2, word)
        );
        assert_eq!(&parse(sentence.to_string())[0], sentence);
    }
}

#[test]
fn two_and_four_columns_are_told_apart() {
    assert_eq!(
        lines(&parse("Oslo NNP B-NP B-LOC\nwon VBD B-VP O\n")),
        "[NP Oslo/NNP] [VP won/VBD]\n"
    );
    assert_eq!(lines(&parse("Oslo NNP\nwon VBD\n")), "Oslo/NNP won/VBD\n");
    assert_eq!(
        lines(&parse("Oslo B-NP\nwon B-VP\n")),
        "[NP Oslo] [VP won]\n"
    );
    let entities = Reader::new()
        .columns("word,tag,_,chunk")
        .unwrap()
        .parse("Oslo NNP B-NP B-LOC\nwon VBD B-VP O\n");
    assert_eq!(lines(&entities.unwrap()), "[LOC Oslo/NNP] won/VBD\n");
}

#[test]
fn malformed_input_names_its_place_and_leaves_the_old_output_whole() {
    let workspace = Workspace::new();
    let cases = [
        (
            sample("conll").replace("sold VBD B-VP", "sold VBD"),
            "bad:3",
        ),
        (sample("conll").replace("B-PP", "Q-PP"), "bad:5"),
        (sample("brackets").replace("rise/VB]", "rise/VB"), "bad:3"),
        (sample("trees").replacen("(. .)) )", "(. .))", 1), "bad:1"),
        (sample("conllu").replace("\tsold\t_", "\tsold"), "bad:4"),
        (sample("wsj-pos").replace("NNS ]", "NNS"), "bad:"),
        (sample("susanne").replace("[Vd.Vd]", "[Vd.Vx]"), "bad:4"),
        (sample("brown").replace("paid/vbd", "paid"), "bad:3"),
    ];
    for (content, place) in cases {
        workspace.write("bad", content);
        for command in [
            "compile perceptron bad -o old",
            "convert bad --to conll -o old",
        ] {
            workspace.write("old", "precious");
            workspace.fails(
                &format!("chunkfst {command}"),
                "",
                1,
                &[place, "expected", "found"],
            );
            assert_eq!(workspace.read("old"), b"precious");
        }
    }
    assert_eq!(
        std::fs::read_dir(workspace.path("")).unwrap().count(),
        4,
        "no temporary file is left"
    );
}

#[test]
fn tags_of_another_set_give_one_warning_or_an_error() {
    let workspace = Workspace::new();
    let few = workspace.run("chunkfst chunk", "the/DT cat/NOUN sat/VBD ./.\n".repeat(5));
    assert!(
        few.code == Some(0) && few.err.lines().count() == 1 && few.err.contains("NOUN"),
        "{}",
        few.err
    );
    workspace.fails(
        "chunkfst chunk",
        "the/DET cat/NOUN sat/VERB ./.\n",
        1,
        &["NOUN", "--retag"],
    );
    workspace.fails(
        "chunkfst chunk --from brackets",
        "the/dt cat/nn sat/vbd ./.\n",
        1,
        &["nn", "case"],
    );
    assert!(
        workspace
            .pipe("chunkfst chunk --retag", "the/DET cat/NOUN sat/VERB ./.\n")
            .contains("cat/NN]")
    );
}

#[test]
fn nothing_in_gives_nothing_out() {
    let workspace = Workspace::new();
    for (format, _) in readable() {
        assert_eq!(
            workspace.pipe(&format!("chunkfst chunk --from {format}"), " \n\n"),
            ""
        );
    }
    assert_eq!(workspace.ok("chunkfst chunk"), "");
    workspace.fails("chunkfst compile hmm - -o m.cfst", "", 1, &["no sentences"]);
    for model in every_kind() {
        assert!(
            model.decoder().words([""; 0]).unwrap().is_empty()
                && model.decoder().text("").unwrap().is_empty()
        );
        assert_eq!(model.decoder().words(["", "cat", ""]).unwrap().len(), 3);
    }
}

#[test]
fn a_corpus_without_chunks_is_pointed_to_phi2() {
    for kind in ["integrated", "hmm", "chunk-bigram"] {
        Workspace::new().fails(
            &format!("chunkfst compile {kind} - -o m.cfst"),
            sample("brown"),
            1,
            &["no chunks", "phi2"],
        );
    }
}

#[test]
fn every_kind_takes_a_million_tokens_and_a_huge_one() {
    let words = ["the", "old", "cat", "sat", "on", "it", "and"]
        .into_iter()
        .cycle()
        .take(1_000_000);
    let long = Sentence::from_words(words);
    let huge = "é".repeat(300_000);
    for model in every_kind() {
        let mut sentence = long.clone();
        model.decoder().decode(&mut sentence).unwrap();
        // Far from both ends, each period is chunked as in a short sentence of the same words.
        let short = model
            .decoder()
            .words(
                long.tokens()
                    .take(1_000_000 % 7 + 7 * 20)
                    .map(|token| token.text()),
            )
            .unwrap();
        let period = |sentence: &Sentence, start: usize| {
            let chunks = sentence
                .chunks()
                .filter(|chunk| (start..start + 7).contains(&chunk.tokens().start));
            Vec::from_iter(chunks.map(|chunk| format!("{} {}", chunk.label(), chunk.text())))
        };
        assert!(
            sentence.len() == 1_000_000 && sentence.chunks().len() > 200_000,
            "{model:?}"
        );
        for start in [70, 700_000, 999_915] {
            assert_eq!(period(&sentence, start), period(&short, 70), "{model:?}");
        }
        assert_eq!(
            model.decoder().text(&format!("A {huge} sat.")).unwrap()[0]
                .token(1)
                .unwrap()
                .text(),
            huge
        );
    }
}

#[test]
fn input_past_a_limit_is_refused_by_name() {
    let grammar = |rule: String| {
        compile::Grammar::parse(&format!("NP: {{{rule}}}"))?
            .tagger(Model::english())
            .compile()
    };
    let refusals = [
        Reader::new()
            .parse(format!(
                "{}(NN a){}",
                "(NP ".repeat(100_000),
                ")".repeat(100_000)
            ))
            .unwrap_err(),
        grammar(format!(
            "{}<NN>{}",
            "(".repeat(100_000),
            ")".repeat(100_000)
        ))
        .unwrap_err(),
        grammar("(<NN>{1000}){1000}".into()).unwrap_err(),
        grammar("<NN|DT>*<NN><NN|DT>{30}".into()).unwrap_err(),
    ];
    for error in refusals {
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
        assert!(
            error.to_string().len() < 500 && error.to_string().contains("at most"),
            "{error}"
        );
    }
}

#[test]
fn an_output_that_is_also_an_input_is_refused() {
    let workspace = Workspace::new();
    for command in [
        "compile hmm train.txt",
        "chunk train.txt",
        "convert . --to conll",
        "map-tags test.txt --target train.txt",
    ] {
        workspace.fails(
            &format!("chunkfst {command} -o ./train.txt"),
            "",
            1,
            &["also an input"],
        );
        assert_eq!(
            workspace.read("train.txt"),
            crate::workspace::TRAIN.as_bytes()
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for command in ["compile hmm train.txt", "chunk train.txt"] {
        Workspace::new().fails(
            &format!("chunkfst {command} -o /dev/full"),
            "",
            1,
            &["/dev/full", "space"],
        );
    }
}

#[test]
fn a_kill_in_mid_output_leaves_the_old_file_whole() {
    let workspace = Workspace::new();
    workspace.write("old", "precious");
    let mut child = workspace.command("chunkfst chunk -o old").spawn().unwrap();
    // Far more than the pipe and the buffers hold, so output has begun when this returns.
    child
        .stdin
        .as_mut()
        .unwrap()
        .write_all(sample("conll").repeat(40_000).as_bytes())
        .unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(workspace.read("old"), b"precious");
}
