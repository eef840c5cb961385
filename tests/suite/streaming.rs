//! The same bytes are read the same way, however they arrive and whatever stands round them.

use std::io::{BufRead, BufReader, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use chunkfst::corpus::{Format, Input, Reader, Writer};
use chunkfst::{Model, Pipeline};
use fastrand::Rng;

use crate::inputs::{gzip, readable};
use crate::invariants;
use crate::workspace::Workspace;

/// Gives a few bytes at a time, as a pipe may.
struct Trickle<'b>(&'b [u8], Rng, usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.1.usize(1..=self.2).min(buffer.len());
        self.0.read(&mut buffer[..count])
    }
}

fn converted(reader: &Reader, bytes: impl Read + Send) -> Result<String, String> {
    let mut out = Vec::new();
    let pipeline = Pipeline::new(reader.clone(), Writer::new(Format::Jsonl).unwrap()).threads(1);
    pipeline
        .run([Input::stream("input", bytes)], &mut out)
        .map_err(|error| error.to_string())?;
    Ok(String::from_utf8(out).unwrap())
}

/// Text made of the pieces that splitting and guessing look at.
fn random_text(random: &mut Rng, pieces: usize) -> String {
    const PIECES: &str = "The |the |cat |Dogs |bark|vitamin C|Dr|approx|TX|O|NN|A/B|IP|and/or|well-|known|I|1|23|.|. |. |! |? |, |: \
        | |\n|\n|\n\n|\r\n|- |1. |(|) |\"|[3]|é|ﬁ|\u{200b}|’s |。|\t|#|_|;|<p>|</p>|&amp;|*|`|[|]|> ";
    let all: Vec<&str> = PIECES.split('|').collect();
    (0..pieces)
        .map(|_| all[random.usize(..all.len())])
        .collect()
}

#[test]
fn input_cut_at_random_places_reads_as_the_whole_does() {
    let mut random = Rng::with_seed(4);
    let mut files: Vec<(Format, Vec<u8>)> = vec![
        (
            Format::Conll,
            b"1 Dogs NNS\n\n1 Cats NNS\n2 run VBP\n\n".to_vec(),
        ),
        (
            Format::Conll,
            b"-DOCSTART- -X- -X- O\n\nAnn NNP B-NP B-PER\nran VBD B-VP O\n".to_vec(),
        ),
        (
            Format::Brackets,
            b"Hi/UH\n[NP the/DT cat/NN]\r\r\n".to_vec(),
        ),
        (Format::Text, b"plain\ncaf\xe9 \xe0 Paris\n".to_vec()),
    ];
    for (format, sample) in readable() {
        files.push((
            format,
            (sample.clone() + "\n")
                .repeat(300)
                .replace('\n', "\r\n")
                .into(),
        ));
        files.push((
            format,
            format!("\u{feff}{sample}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect(),
        ));
        files.push((format, gzip(sample.as_bytes())));
    }
    for format in [Format::Text, Format::Html, Format::Markdown, Format::Lines] {
        files.extend((0..15).map(|_| (format, random_text(&mut random, 1500).into())));
    }
    for (format, bytes) in files {
        for reader in [Reader::new(), Reader::new().format(format)] {
            let whole = converted(&reader, &bytes[..]);
            let most = if bytes.len() > 8000 { 3000 } else { 40 };
            let cut = converted(&reader, Trickle(&bytes, random.fork(), most));
            let [cut, whole] = [cut, whole].map(|read| read.unwrap_or_else(|error| error));
            assert_eq!(
                cut.lines().zip(whole.lines()).find(|pair| pair.0 != pair.1),
                None,
                "{format}"
            );
            assert_eq!(cut.len(), whole.len(), "{format}");
        }
        assert!(
            converted(&Reader::new().format(format), &bytes[..]).is_ok_and(|out| !out.is_empty()),
            "{format}"
        );
    }
}

#[test]
fn a_guess_drops_no_character_without_saying_so() {
    let mut random = Rng::with_seed(5);
    let mut silent = 0;
    for case in 0..6000 {
        let text = random_text(&mut random, 1 + case % 14);
        let noted = Arc::new(AtomicBool::new(false));
        let flag = noted.clone();
        let read = Reader::new()
            .on_warning(move |_| flag.store(true, Ordering::Relaxed))
            .parse(&text);
        let Some(sentences) = read.ok().filter(|_| !noted.load(Ordering::Relaxed)) else {
            continue;
        };
        let words: String = sentences
            .iter()
            .flat_map(|one| one.tokens())
            .map(|token| token.text())
            .collect();
        assert_eq!(
            words.replace(char::is_whitespace, ""),
            text.replace(char::is_whitespace, ""),
            "{text:?}"
        );
        silent += 1;
    }
    assert!(
        silent > 4000,
        "only {silent} texts were read without a note"
    );
}

#[test]
fn a_paragraph_is_read_the_same_alone_as_among_others() {
    let mut random = Rng::with_seed(6);
    let split = |text: &str| {
        Vec::from_iter(
            Model::english()
                .tokenize(text)
                .iter()
                .map(ToString::to_string),
        )
    };
    for _ in 0..2000 {
        let paragraphs = [0; 3].map(|_| random_text(&mut random, 14).trim().to_owned());
        let alone: Vec<String> = paragraphs
            .iter()
            .flat_map(|paragraph| split(paragraph))
            .collect();
        assert_eq!(split(&paragraphs.join("\n\n")), alone, "{paragraphs:?}");
    }
}

#[test]
fn every_offset_slices_its_token_out_of_the_source() {
    let mut random = Rng::with_seed(7);
    let mut tokens = 0;
    for _ in 0..1000 {
        tokens += invariants::offsets(&random_text(&mut random, 30));
    }
    assert!(tokens > 50_000, "only {tokens} tokens were checked");
}

#[test]
fn a_program_that_waits_for_each_answer_gets_it() {
    let workspace = Workspace::new();
    for (format, question) in [
        ("conll", "The DT\ncat NN\n\n"),
        ("brackets", "The/DT cat/NN\n"),
        ("lines", "The cat\n"),
    ] {
        let mut child = workspace
            .command(&format!("chunkfst chunk --from {format}"))
            .spawn()
            .unwrap();
        child
            .stdin
            .as_mut()
            .unwrap()
            .write_all(question.as_bytes())
            .unwrap();
        let mut answer = String::new();
        BufReader::new(child.stdout.take().unwrap())
            .read_line(&mut answer)
            .unwrap();
        assert_eq!(answer, "[NP The/DT cat/NN]\n");
        child.wait().unwrap();
    }
}

#[test]
fn a_stop_is_seen_inside_a_short_text() {
    let asked = std::sync::atomic::AtomicUsize::new(0);
    let reader = Reader::default()
        .keep_going(true)
        .stop_when(move || asked.fetch_add(1, Ordering::Relaxed) >= 3);
    let text = "The pump failed. ".repeat(20);
    let rows = chunkfst::extract::Extraction::new("phrases", Model::english())
        .unwrap()
        .reader(reader)
        .rows([Input::text("short", text.as_bytes())]);
    assert!(rows.err().unwrap().to_string().contains("interrupted"));
}
