//! The sentence splitter, the tokenizer and the built-in model.

use chunkfst::Model;
use chunkfst::corpus::{Format, Reader};

use crate::invariants;
use crate::workspace::{Workspace, parse};

/// Tokens with spaces between them, and sentences with ` | `.
fn split(text: &str) -> String {
    let sentences = Reader::new().format(Format::Text).parse(text).unwrap();
    let words = sentences
        .iter()
        .map(|one| Vec::from_iter(one.tokens().map(|token| token.text())).join(" "));
    Vec::from_iter(words).join(" | ")
}

#[test]
fn a_word_of_any_length_ends_at_its_last_letter() {
    for word in (3..40).map(|length| "Zaz".repeat(14)[..length].to_owned()) {
        assert_eq!(
            split(&format!("{word}, {word}{{ {word}] or {word} alone")),
            format!("{word} , {word} {{ {word} ] or {word} alone")
        );
    }
}

#[test]
fn tokens_and_sentences_follow_ewt() {
    let cases = [
        (
            "Dr. J. R. Hart left at 5 p.m. She ran.",
            "Dr. J. R. Hart left at 5 p.m. | She ran .",
        ),
        (
            "It cost $1,200.50, or 3.5%!",
            "It cost $ 1,200.50 , or 3.5 % !",
        ),
        (
            "I can't; she’s Ann’s, we'll go.",
            "I ca n't ; she ’s Ann ’s , we 'll go .",
        ),
        (
            "See https://example.org/a?b=1. Mail a.b@example.org.",
            "See https://example.org/a?b=1 . | Mail a.b@example.org .",
        ),
        (
            "“Stop!” he said. “Why?” No reply.",
            "“ Stop ! ” he said . | “ Why ? ” | No reply .",
        ),
        (
            "A well-known e-mail (old) :) 👩‍🔬🎉",
            "A well - known e-mail ( old ) :) 👩‍🔬 🎉",
        ),
        (
            "A line that is\nwrapped here. Next\n \nA heading",
            "A line that is wrapped here . | Next | A heading",
        ),
        ("¿Qué pasó? Пока, мир.", "¿ Qué pasó ? | Пока , мир ."),
    ];
    for (text, expected) in cases.iter() {
        assert_eq!(split(text), *expected);
    }
}

#[test]
fn headlines_and_other_scripts_keep_every_token() {
    for text in [
        "STORM CLOSES THE OLD BRIDGE",
        "no full stop after the last noun",
        "東京は晴れ。明日は雨。🎉 “ok”",
    ] {
        invariants::tokenizer(text);
    }
    let headline = &Model::english()
        .decoder()
        .text("STORM CLOSES THE OLD BRIDGE")
        .unwrap()[0];
    assert_eq!(
        headline.chunks().next_back().unwrap().text(),
        "THE OLD BRIDGE"
    );
}

#[test]
fn a_streamed_file_splits_as_the_whole_string_does() {
    let text = "Mr. Hé went home. “Why?” she\r\nasked.\r\n\r\nNo stop here ".repeat(20_000);
    let streamed = parse(&text);
    let whole = Model::english().decoder().text(&text).unwrap();
    let ranges = |all: &[chunkfst::Sentence]| {
        Vec::from_iter(
            all.iter()
                .map(|one| Vec::from_iter(one.tokens().map(|token| token.range()))),
        )
    };
    assert!(ranges(&streamed) == ranges(&whole));
}

#[test]
fn the_built_in_model_takes_classic_penn_tokens() {
    let expected = "[NP A/DT well-known/JJ firm/NN] (/( [NP Acme/NNP] )/) [VP sold/VBD] [NP it/PRP] [PP to/TO] [NP us/PRP] ./.\n";
    let outcome = Workspace::new().run("chunkfst chunk", expected);
    assert_eq!((outcome.out.as_str(), outcome.err.as_str()), (expected, ""));
    let words = Model::english()
        .decoder()
        .words("A well-known firm -LRB- Acme -RRB- won".split(' '))
        .unwrap();
    assert_eq!(
        words.to_string(),
        "[NP A/DT well-known/JJ firm/NN] -LRB-/-LRB- [NP Acme/NNP] -RRB-/-RRB- [VP won/VBD]"
    );
}
