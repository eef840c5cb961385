//! What each format holds, and that what is written reads back.

use chunkfst::Sentence;
use chunkfst::corpus::{Format, Reader, Scheme, Writer};
use serde_json::json;

use crate::workspace::{TRAIN, Workspace, lines, parse, sample};

fn written(mut writer: Writer, sentences: &[Sentence]) -> String {
    let mut out = Vec::new();
    for sentence in sentences.iter() {
        writer.write(sentence, &mut out).unwrap();
    }
    String::from_utf8(out).unwrap()
}

#[test]
fn each_sample_reads_as_its_format_defines() {
    for format in ["conll", "conllu", "trees", "brackets"] {
        assert_eq!(
            lines(&parse(sample(format))),
            sample("brackets"),
            "{format}"
        );
    }
    let second = |format| parse(sample(format))[1].to_string();
    assert_eq!(
        second("wsj-pos"),
        "[NP Zoë/NNP] paid/VBD [NP #/# 40/CD] ,/, sadly/RB ./."
    );
    assert_eq!(
        second("brown"),
        "Zoë/NP paid/VBD #/NN 40/CD ,/, sadly/RB ./."
    );
    assert_eq!(
        second("susanne"),
        "[NP Zoë/NP1f] [VP paid/VVDv] [NP #/NNU 40/MC] ,/YC sadly/RR ./YF"
    );
    assert_eq!(parse(sample("text")), parse(sample("tokens")));
    assert!(
        lines(&parse(sample("wsj-pos"))).starts_with("[NP The/DT café/NN] sold/VBD [NP 3/4/CD]")
    );
    assert!(lines(&parse(sample("brown"))).ends_with("rise/FW ./.\n"));
}

#[test]
fn trees_become_the_chunks_of_conll_2000() {
    let tree = "( (S (NP (NP (NNP Ann) (POS 's)) (ADJP (RB very) (JJ old)) (NN car))\n\u{a0} (VP (VBD did) (RB not) \
        (VP (VB want) (S (NP (-NONE- *)) (VP (TO to) (VP (VB start) (PRT (RP up)) \
        (SBAR (IN because) ( (S (NP (PRP it)) (VP (VBD was) (ADJP (JJ cold)))))))))))))";
    let expected = "[NP Ann/NNP] [NP 's/POS very/RB old/JJ car/NN] [VP did/VBD not/RB want/VB to/TO start/VB] \
        [PRT up/RP] [SBAR because/IN] [NP it/PRP] [VP was/VBD] [ADJP cold/JJ]\n";
    assert_eq!(lines(&parse(tree)), expected);
}

#[test]
fn every_scheme_is_spelled_rightly_and_reads_back() {
    let sentences = parse("[NP-SBJ a/X b/X c/X] [NP-SBJ d/X] e/X [VP f/X]");
    let spellings = [
        (Scheme::Iob2, "BIIBOB"),
        (Scheme::Iob1, "IIIBOI"),
        (Scheme::Iobes, "BIESOS"),
        (Scheme::Bilou, "BILUOU"),
    ];
    for (scheme, prefixes) in spellings {
        let text = written(
            Writer::new(Format::Conll).unwrap().scheme(scheme),
            &sentences,
        );
        assert_eq!(
            text.lines()
                .filter_map(|line| line.get(4..5))
                .collect::<String>(),
            prefixes
        );
        assert_eq!(parse(text), sentences);
    }
    assert_eq!(
        lines(&parse("a X I-NP\nb X I-VP\nc X O\nd X I-VP\ne X I-VP\n")),
        "[NP a/X] [VP b/X] c/X [VP d/X e/X]\n"
    );
}

#[test]
fn bare_chunk_tags_make_chunks_labelled_x() {
    assert_eq!(
        lines(&parse("the DT B\ncafé NN I\nshut VBD O\n\n".repeat(4))),
        "[X the/DT café/NN] shut/VBD\n".repeat(4)
    );
}

#[test]
fn awkward_words_split_at_the_last_separator_and_read_back() {
    let sentences =
        parse(r"3/4/CD 1\/2/CD //SYM [NP http://a.b/c/NN] [/-LRB- [NP snake_case/NN] ]/-RRB-");
    let words: Vec<&str> = sentences[0].tokens().map(|token| token.text()).collect();
    assert_eq!(
        words,
        ["3/4", r"1\/2", "/", "http://a.b/c", "[", "snake_case", "]"]
    );
    assert_eq!(
        parse("the_DT snake_case_NN")[0],
        Sentence::from_tagged([("the", "DT"), ("snake_case", "NN")])
    );
    for format in [Format::Brackets, Format::Conll, Format::Conllu] {
        for corpus in [sentences.clone(), parse(TRAIN)] {
            assert_eq!(
                parse(written(Writer::new(format).unwrap(), &corpus)),
                corpus,
                "{format}"
            );
        }
    }
}

#[test]
fn conllu_keeps_its_other_lines_and_falls_back_to_upos() {
    let row = |id: &str, word: &str, upos: &str, misc: &str| {
        format!("{id}\t{word}\t_\t{upos}\t_\t_\t_\t_\t_\t{misc}\n")
    };
    let file = |first: &str, second: &str| {
        let rows = [
            row("1-2", "del", "_", "_"),
            row("1", "de", "ADP", first),
            row("2", "el", "DET", second),
            row("2.1", "x", "X", "_"),
        ];
        format!("# text = del\n{}\n", rows.concat())
    };
    let mut sentences = parse(file("_", "SpaceAfter=No"));
    assert_eq!(lines(&sentences), "de/ADP el/DET\n");
    sentences[0].push_chunk(0..2, "PP").unwrap();
    assert_eq!(
        written(Writer::new(Format::Conllu).unwrap(), &sentences),
        file("Chunk=B-PP", "SpaceAfter=No|Chunk=I-PP")
    );
    assert!(
        lines(&Reader::new().upos(true).parse(sample("conllu")).unwrap())
            .starts_with("[NP The/DET café/NOUN]")
    );
}

#[test]
fn conll_output_keeps_every_column_and_appends_the_prediction() {
    let workspace = Workspace::new();
    let input = "The XX B-VP one\ncat NN O two\nsat VBD O three\n";
    let expected = "The DT B-VP one B-NP\ncat NN O two I-NP\nsat VBD O three B-VP\n\n";
    assert_eq!(
        workspace.pipe("chunkfst chunk --to conll --retag", input),
        expected
    );
    assert_eq!(
        workspace.pipe("chunkfst chunk --to conll", "The cat sat"),
        "The DT B-NP\ncat NN I-NP\nsat VBD B-VP\n\n"
    );
}

#[test]
fn jsonl_counts_code_points_and_escapes_what_it_must() {
    let out = Workspace::new().pipe(
        "chunkfst chunk --to jsonl",
        "\u{feff}Zoë \"x\u{1}\\\".\r\n\r\nThe cat",
    );
    let all: Vec<serde_json::Value> = out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let words: String = all[0]["tokens"]
        .as_array()
        .unwrap()
        .iter()
        .map(|token| token["text"].as_str().unwrap())
        .collect();
    assert_eq!(words, "Zoë\"x\u{1}\\\".");
    assert_eq!(
        all[1]["tokens"][1],
        json!({"text": "cat", "tag": "NN", "start": 18, "end": 21})
    );
    assert_eq!(
        all[1]["chunks"],
        json!([{"label": "NP", "tokens": [0, 2], "head": 1, "text": "The cat", "start": 14, "end": 21}])
    );
    assert!(all[1]["cost"].is_number());
}

#[test]
fn prose_is_not_mistaken_for_a_corpus() {
    let prose = [
        "Use input/output and/or TCP/IP, he said.",
        "(See the appendix (page 4).) It helps.",
        "STOCKS FALL AGAIN\nMAYOR QUITS OVER TAX",
        "Dear Ann,\n\nThanks again.\n\nBest wishes,\nBob",
        "[1] A. Author, Some Title. [2] B. Author, More.",
        "Run /usr/bin/env or see https://example.org/a/B now.",
    ];
    for text in prose {
        assert_eq!(
            parse(text),
            Reader::new().format(Format::Text).parse(text).unwrap(),
            "{text}"
        );
    }
}
