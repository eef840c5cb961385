//! What must hold for any bytes at all. The quick property tests and the fuzz targets share these.

use std::sync::LazyLock;

use chunkfst::compile::{Att, Grammar, Integrated, Templates};
use chunkfst::corpus::{Format, HeadRules, Reader, TagMap, Writer};
use chunkfst::wfst::Graph;
use chunkfst::{Constraints, Model, Sentence};

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    Integrated::new().compile(&Reader::new().parse(include_str!("../../samples/train.txt")).unwrap()).unwrap()
});

fn written(sentences: &[Sentence], format: Format) -> Vec<u8> {
    let (mut writer, mut out) = (Writer::new(format).unwrap(), Vec::new());
    sentences.iter().for_each(|sentence| writer.write(sentence, &mut out).unwrap());
    out
}

/// Whatever reads can be decoded and written in every format, and keeps its tokens in `brackets`.
pub fn reader(format: Option<Format>, bytes: &[u8]) {
    let read = format.into_iter().fold(Reader::new(), Reader::format).parse(bytes);
    let Ok(mut sentences) = read.map_err(|error| error.to_string()) else { return };
    let mut decoder = MODEL.decoder().retag(true);
    sentences.iter_mut().for_each(|sentence| decoder.decode(sentence).unwrap());
    for format in [Format::Conll, Format::Conllu, Format::Phrases] {
        assert!(String::from_utf8(written(&sentences, format)).is_ok());
    }
    for line in written(&sentences, Format::Jsonl).split_inclusive(|&byte| byte == b'\n') {
        serde_json::from_slice::<serde_json::Value>(line).unwrap();
    }
    let utf8 = Reader::new().format(Format::Brackets).encoding("utf-8").unwrap();
    let again = utf8.parse([b"\n", &written(&sentences, Format::Brackets)[..]].concat()).unwrap();
    let shape = |all: &[Sentence]| {
        Vec::from_iter(all.iter().filter(|one| !one.is_empty()).map(|one| (one.len(), one.chunks().len())))
    };
    assert_eq!(shape(&again), shape(&sentences));
}

/// Offsets are exact, and nothing but white space lies between tokens.
pub fn tokenizer(text: &str) {
    let mut done = if text.starts_with('\u{feff}') { 3 } else { 0 };
    for sentence in MODEL.decoder().text(text).unwrap() {
        assert!(!sentence.is_empty());
        for token in sentence.tokens() {
            let range = token.range().unwrap();
            assert!(!range.is_empty() && text[done..range.start].trim().is_empty(), "{token:?} in {text:?}");
            assert_eq!(&text[range.clone()], token.text());
            done = range.end;
        }
        sentence.chunks().for_each(|chunk| assert_eq!(text[chunk.range().unwrap()], chunk.text()));
    }
    assert_eq!(text[done..].trim(), "");
}

/// Everything that a model offers gives a result or an error.
fn exercise(model: &Model) {
    let tags: Vec<&str> = model.tags().take(3).chain(["?"]).collect();
    let tagged = Sentence::from_tagged(tags.iter().map(|tag| ("the", tag)));
    for sentence in [Sentence::from_words(["The", "cat", "sat", "Zoë", "42", "."]), tagged] {
        let mut decoded = sentence.clone();
        if model.decoder().n_best(3).confidence(true).decode(&mut decoded).is_ok() {
            assert_eq!(decoded.len(), sentence.len());
            assert!(decoded.chunks().all(|chunk| chunk.tokens().contains(&chunk.head())));
            written(&[decoded], Format::Jsonl);
        }
        let _ = model.decoder().decode_with(&mut sentence.clone(), &Constraints::new().outside(0..1));
        let _ = model.decoder().trellis_dot(&sentence, 2);
    }
    assert!(
        model.parts().all(|(name, _)| model.dot(Some(name)).unwrap().top(5).to_string().contains("digraph"))
    );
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
            let Some(section) = sections.split_off_mut(..length) else { break };
            row[20..24].copy_from_slice(&crc32fast::hash(section).to_le_bytes());
        }
    }
    let length = (payload.len() as u64).to_le_bytes();
    let checksum = crc32fast::hash(&payload[..summed]).to_le_bytes();
    [&b"\x89CFST\r\n\x1a"[..], &version.to_le_bytes(), &length, &checksum, &payload].concat()
}

/// Repairs a model file, and uses whatever loads. Returns whether it did.
pub fn model(file: &[u8]) -> bool {
    Model::from_bytes(&repaired(file)).map(|model| exercise(&model)).is_ok()
}

/// A grammar that compiles has a path for every sentence. The other small languages never panic.
pub fn rules(text: &str) {
    let _ = (
        Templates::parse(text),
        TagMap::parse(text),
        HeadRules::parse(text),
        Constraints::parse(text.split(' ')),
    );
    let compiled = Grammar::parse(text).and_then(|grammar| grammar.tagger(&MODEL).compile());
    if let Ok(model) = compiled.map_err(|error| error.to_string()) {
        assert_eq!(model.decoder().words(["The", "old", "cat", "sat", "."]).unwrap().len(), 5);
    }
}

/// The three files of an AT&T graph, with `===` lines between them.
pub fn att(text: &str) {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in ["graph.txt", "input.syms", "output.syms"].iter().zip(text.split("===\n")) {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    if let Ok(model) = Graph::read_att(folder.path()).and_then(|graph| Att::new().compile(&graph)) {
        exercise(&model);
    }
}
