//! What must hold for any bytes at all. The quick property tests and the fuzz targets share these.

use std::sync::LazyLock;

use chunkfst::compile::{Att, Grammar, Integrated, Templates};
use chunkfst::corpus::{Format, HeadRules, Reader, TagMap, Writer};
use chunkfst::wfst::Graph;
use chunkfst::{Constraints, Model, Sentence};

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    Integrated::new()
        .compile(
            &Reader::new()
                .parse(include_str!("../../samples/train.txt"))
                .unwrap(),
        )
        .unwrap()
});

fn written(sentences: &[Sentence], format: Format) -> Vec<u8> {
    let mut writer = Writer::new(format).unwrap();
    let mut out = Vec::new();
    for sentence in sentences.iter() {
        writer.write(sentence, &mut out).unwrap();
    }
    out
}

/// Whatever reads can be decoded and written in every format, and keeps its tokens in `brackets`. Returns whether it read.
pub fn reader(format: Option<Format>, bytes: &[u8]) -> bool {
    let read = format
        .into_iter()
        .fold(Reader::new(), Reader::format)
        .parse(bytes);
    let Ok(mut sentences) = read.map_err(|error| error.to_string()) else {
        return false;
    };
    let mut decoder = MODEL.decoder().retag(true);
    for sentence in sentences.iter_mut() {
        decoder.decode(sentence).unwrap();
    }
    for format in [Format::Conll, Format::Conllu, Format::Phrases] {
        assert!(String::from_utf8(written(&sentences, format)).is_ok());
    }
    for line in written(&sentences, Format::Jsonl).split_inclusive(|&byte| byte == b'\n') {
        serde_json::from_slice::<serde_json::Value>(line).unwrap();
    }
    let utf8 = Reader::new()
        .format(Format::Brackets)
        .encoding("utf-8")
        .unwrap();
    let again = utf8
        .parse([b"\n", &written(&sentences, Format::Brackets)[..]].concat())
        .unwrap();
    let shape = |all: &[Sentence]| {
        Vec::from_iter(
            all.iter()
                .filter(|one| !one.is_empty())
                .map(|one| (one.len(), one.chunks().len())),
        )
    };
    assert_eq!(shape(&again), shape(&sentences));
    true
}

/// In every format of document, the offsets of `jsonl` slice each token out of `text`. Returns how many there were.
pub fn offsets(text: &str) -> usize {
    let text = &format!(" {}", text.replace(['\0', '\u{feff}'], ""));
    let line = &text.replace(['\n', '\r'], " ");
    let files = [
        (Format::Text, text, text.clone()),
        (Format::Html, text, text.clone()),
        (Format::Markdown, text, text.clone()),
        (Format::Lines, line, format!("\n{line}\n")),
        (
            Format::Csv,
            text,
            format!("id,text\n1,\"{}\"\n", text.replace('"', "\"\"")),
        ),
        (
            Format::Jsonl,
            text,
            serde_json::json!({"text": text}).to_string(),
        ),
    ];
    let mut count = 0;
    for (format, source, file) in files {
        let Ok(sentences) = Reader::new()
            .format(format)
            .markup(Format::Text)
            .unwrap()
            .parse(file)
        else {
            continue;
        };
        let characters: Vec<char> = source.chars().collect();
        for sentence in sentences {
            let object: serde_json::Value =
                serde_json::from_slice(&written(std::slice::from_ref(&sentence), Format::Jsonl))
                    .unwrap();
            for (token, fields) in sentence.tokens().zip(object["tokens"].as_array().unwrap()) {
                let [start, end] =
                    ["start", "end"].map(|name| fields[name].as_u64().unwrap() as usize);
                let slice: String = characters[start..end].iter().collect();
                assert_eq!(source[token.range().unwrap()], slice, "{format}: {text:?}");
                // Markup may stand inside a token, but never round it.
                let has_markup = matches!(format, Format::Html | Format::Markdown);
                let starts_alike =
                    slice.chars().next() == token.text().chars().next() || slice.starts_with('&');
                let ends_alike = slice.chars().next_back() == token.text().chars().next_back()
                    || slice.contains('&');
                assert!(
                    slice == token.text() || (has_markup && starts_alike && ends_alike),
                    "{format}: {token:?} in {text:?}"
                );
                count += 1;
            }
        }
    }
    count
}

/// Offsets are exact, and nothing but white space lies between tokens.
pub fn tokenizer(text: &str) {
    let mut done = if text.starts_with('\u{feff}') { 3 } else { 0 };
    for sentence in MODEL.decoder().text(text).unwrap() {
        assert!(!sentence.is_empty());
        for token in sentence.tokens() {
            let range = token.range().unwrap();
            assert!(
                !range.is_empty() && text[done..range.start].trim().is_empty(),
                "{token:?} in {text:?}"
            );
            assert_eq!(&text[range.clone()], token.text());
            done = range.end;
        }
        for chunk in sentence.chunks() {
            assert_eq!(text[chunk.range().unwrap()], chunk.text());
        }
    }
    assert_eq!(text[done..].trim(), "");
}

/// Everything that a model offers gives a result or an error.
fn exercise(model: &Model) {
    let tags: Vec<&str> = model.tags().take(3).chain(["?"]).collect();
    let tagged = Sentence::from_tagged(tags.iter().map(|tag| ("the", tag)));
    for sentence in [
        Sentence::from_words(["The", "cat", "sat", "Zoë", "42", "."]),
        tagged,
    ] {
        let mut decoded = sentence.clone();
        if model
            .decoder()
            .entities(model.entity_labels().next().is_some())
            .n_best(3)
            .confidence(true)
            .decode(&mut decoded)
            .is_ok()
        {
            assert_eq!(decoded.len(), sentence.len());
            assert!(
                decoded
                    .chunks()
                    .all(|chunk| chunk.tokens().contains(&chunk.head()))
            );
            written(&[decoded], Format::Jsonl);
        }
        let _ = model
            .decoder()
            .decode_with(&mut sentence.clone(), &Constraints::new().outside(0..1));
        let _ = model.decoder().trellis_dot(&sentence, 2);
    }
    assert!(model.parts().all(|(name, _)| {
        model
            .dot(Some(name))
            .unwrap()
            .top(5)
            .to_string()
            .contains("digraph")
    }));
}

/// A model file with its magic, its length and its checksums made right.
pub fn repaired(file: &[u8]) -> Vec<u8> {
    let mut payload = file.get(24..).unwrap_or_default().to_vec();
    let version: u32 = if file.get(8) == Some(&1) { 1 } else { 2 };
    let mut summed = payload.len();
    if version == 2 && payload.len() > 8 {
        summed = payload.len().min(8 + 32 * usize::from(payload[0]));
        let (table, mut sections) = payload.split_at_mut(summed);
        for row in table[8..].chunks_exact_mut(32) {
            let length = u32::from_le_bytes(row[24..28].try_into().unwrap()) as usize;
            let Some(section) = sections.split_off_mut(..length) else {
                break;
            };
            row[20..24].copy_from_slice(&crc32fast::hash(section).to_le_bytes());
        }
    }
    let length = (payload.len() as u64).to_le_bytes();
    let checksum = crc32fast::hash(&payload[..summed]).to_le_bytes();
    [
        &b"\x89CFST\r\n\x1a"[..],
        &version.to_le_bytes(),
        &length,
        &checksum,
        &payload,
    ]
    .concat()
}

/// Repairs a model file, and uses whatever loads. Returns whether it did.
pub fn model(file: &[u8]) -> bool {
    Model::from_bytes(&repaired(file))
        .map(|model| exercise(&model))
        .is_ok()
}

/// A grammar that compiles has a path for every sentence. The other small languages never panic.
pub fn rules(text: &str) -> bool {
    let _ = (
        Templates::parse(text),
        TagMap::parse(text),
        HeadRules::parse(text),
        Constraints::parse(text.split(' ')),
    );
    let compiled = Grammar::parse(text).and_then(|grammar| grammar.tagger(&MODEL).compile());
    let Ok(model) = compiled.map_err(|error| error.to_string()) else {
        return false;
    };
    assert_eq!(
        model
            .decoder()
            .words(["The", "old", "cat", "sat", "."])
            .unwrap()
            .len(),
        5
    );
    true
}

/// Rules that rewrite are refused, or else give outputs whose costs rise from that of the best.
pub fn rewriting(text: &str) -> bool {
    // Rules may name files, which a fuzzer must not open.
    let Some(Ok(rules)) = (!text.contains("file")).then(|| chunkfst::rewrite::Rules::parse(text))
    else {
        return false;
    };
    if let Ok(mut rewriter) = rules.rewriter() {
        for line in ["", "a", "ab é"] {
            if let Ok(outputs) = rewriter.n_best(line, 3) {
                assert_eq!(outputs[0], rewriter.best(line).unwrap());
                assert!(outputs.is_sorted_by(|first, second| first.cost <= second.cost));
            }
        }
    }
    true
}

/// The three files of an AT&T graph, with `===` lines between them.
pub fn att(text: &str) -> bool {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in ["graph.txt", "input.syms", "output.syms"]
        .iter()
        .zip(text.split("===\n"))
    {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    Graph::read_att(folder.path())
        .and_then(|graph| Att::new().compile(&graph))
        .map(|model| exercise(&model))
        .is_ok()
}
