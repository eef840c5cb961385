//! The built-in model from raw text to records; and compiling, loading and decoding, for each kind that learns.
//!
//! It uses Wikinews and CoNLL-2000 if `CHUNKFST_CORPORA` is set, and the sample corpus otherwise.

#![allow(missing_docs, reason = "criterion's macros define a public function")]

use std::hint::black_box;
use std::io::{BufRead, BufReader};
use std::path::Path;

use chunkfst::corpus::{Format, Input, Reader, Writer};
use chunkfst::extract::{Extraction, OptionValue};
use chunkfst::phrases::Phrases;
use chunkfst::{Model, Pipeline, Result, Sentence, compile};
use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};

type Compiler = fn(&[Sentence]) -> Result<Model>;

const KINDS: [(&str, Compiler); 5] = [
    ("integrated", |corpus| {
        compile::Integrated::new().compile(corpus)
    }),
    ("hmm", |corpus| compile::Hmm::new().compile(corpus)),
    ("phi2", |corpus| compile::Phi2::new().compile(corpus)),
    ("chunk-bigram", |corpus| {
        compile::ChunkBigram::new().compile(corpus)
    }),
    ("perceptron", |corpus| {
        compile::Perceptron::new().passes(5).compile(corpus)
    }),
];

const COMMANDS: [&str; 10] = [
    "passages",
    "phrases",
    "terms",
    "keywords",
    "entities",
    "values",
    "redact",
    "relations",
    "quotes",
    "collocations",
];

/// Each step of the main job, and the other commands, on one thread. Every run has a new decoder, whose caches have met no word.
fn built_in(criterion: &mut Criterion) {
    let corpora = std::env::var_os("CHUNKFST_CORPORA");
    let path = corpora.map_or("samples/documents".into(), |corpora| {
        Path::new(&corpora).join("english/text/wikinews.txt.gz")
    });
    let mut text = Vec::new();
    let convert = Pipeline::new(Reader::new(), Writer::new(Format::Text).unwrap());
    convert
        .run(Input::paths([path]).unwrap(), &mut text)
        .unwrap();
    let text = String::from_utf8(text).unwrap();
    let model = Model::english();
    let bytes = model.to_bytes();
    let input = || [Input::text("news", std::io::Cursor::new(text.clone()))];

    let mut group = criterion.benchmark_group("english");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.bench_function("start", |bencher| {
        bencher.iter(|| Phrases::new(&Model::from_bytes(black_box(&bytes))?).text("Hello."))
    });
    group.throughput(Throughput::Elements(
        model
            .tokenize(&text)
            .iter()
            .map(|sentence| sentence.len() as u64)
            .sum(),
    ));
    group.bench_function("tokens", |bencher| bencher.iter(|| model.tokenize(&text)));
    group.bench_function("chunks", |bencher| {
        bencher.iter(|| model.decoder().text(&text).unwrap())
    });
    for command in COMMANDS {
        let extraction = Extraction::new(command, model).unwrap().threads(1);
        group.bench_function(command, |bencher| {
            bencher.iter(|| extraction.rows(input()).unwrap())
        });
    }
    let rules = OptionValue::Text("main = \"our\" -> \"or\" / [a-z] _".into());
    for (command, option, value) in [
        ("entities", "pronouns", OptionValue::Flag(true)),
        ("rewrite", "rules", rules),
    ] {
        let extraction = Extraction::new(command, model)
            .and_then(|it| it.threads(1).set(option, value))
            .unwrap();
        group.bench_function(format!("{command} with {option}"), |bencher| {
            bencher.iter(|| extraction.rows(input()).unwrap())
        });
    }
}

/// All layers of German, and cutting Chinese into words.
fn languages(criterion: &mut Criterion) {
    let Some(corpora) = std::env::var_os("CHUNKFST_CORPORA") else {
        return;
    };
    let text_of = |code: &str| {
        let file =
            std::fs::File::open(Path::new(&corpora).join(format!("languages/{code}/text.txt.gz")))
                .unwrap();
        let lines = BufReader::new(flate2::read::GzDecoder::new(file))
            .lines()
            .take(2000);
        String::from_iter(lines.map(|line| line.unwrap() + "\n\n"))
    };
    let [(german, in_german), (chinese, in_chinese)] =
        ["de", "zh"].map(|code| (Model::built_in(code).unwrap(), text_of(code)));
    let mut group = criterion.benchmark_group("languages");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.throughput(Throughput::Bytes(in_german.len() as u64));
    group.bench_function("all layers of German", |bencher| {
        bencher.iter(|| {
            german
                .decoder()
                .lemmas(true)
                .entities(true)
                .parse(true)
                .text(&in_german)
                .unwrap()
        })
    });
    group.throughput(Throughput::Bytes(in_chinese.len() as u64));
    group.bench_function("words of Chinese", |bencher| {
        bencher.iter(|| chinese.tokenize(&in_chinese))
    });
}

fn stages(criterion: &mut Criterion) {
    let corpora = std::env::var_os("CHUNKFST_CORPORA");
    let folder = corpora.map_or("samples".into(), |corpora| {
        Path::new(&corpora).join("conll2000")
    });
    let [train, mut test] =
        ["train.txt", "test.txt"].map(|name| Reader::new().read(folder.join(name)).unwrap());
    for (kind, compiler) in KINDS {
        let mut group = criterion.benchmark_group(kind);
        group.sample_size(10).sampling_mode(SamplingMode::Flat);
        group.bench_function("compile", |bencher| {
            bencher.iter(|| compiler(&train).unwrap())
        });
        let model = compiler(&train).unwrap();
        let bytes = model.to_bytes();
        // Tables are derived on first use, so loading counts up to the first sentence.
        let load = || {
            Model::from_bytes(black_box(&bytes))?
                .decoder()
                .words(["Hello"])
        };
        group.bench_function("load", |bencher| bencher.iter(|| load().unwrap()));
        group.throughput(Throughput::Elements(
            test.iter().map(|sentence| sentence.len() as u64).sum(),
        ));
        for (name, retag) in [("chunk", false), ("tag and chunk", true)] {
            let mut decoder = model.decoder().retag(retag);
            let gold = test.clone();
            group.bench_function(name, |bencher| {
                bencher.iter(|| {
                    test.iter_mut()
                        .for_each(|sentence| decoder.decode(sentence).unwrap())
                })
            });
            test = gold;
        }
    }
}

/// Compiling a map of 100,000 made-up words.
fn long_map(criterion: &mut Criterion) {
    let mut random = fastrand::Rng::with_seed(0);
    let mut word = || String::from_iter((0..8).map(|_| random.lowercase()));
    let lines = (0..100_000).map(|_| format!("{}\t{}\n", word(), word()));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("map.tsv"), String::from_iter(lines)).unwrap();
    let rules = folder.path().join("map.rules");
    std::fs::write(&rules, "main = file(\"map.tsv\")").unwrap();
    let mut group = criterion.benchmark_group("rewrite");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.bench_function("compile a long map", |bencher| {
        bencher.iter(|| chunkfst::rewrite::Rules::load(&rules).unwrap())
    });
}

criterion_group!(benches, built_in, languages, stages, long_map);
criterion_main!(benches);
