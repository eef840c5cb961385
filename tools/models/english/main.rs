//! The steps of `tools/models/english/build` that are written in Rust. The treebanks are under `CHUNKFST_CORPORA`.
//!
//! ```sh
//! english gold WORK                    # writes the treebanks as the teacher reads them
//! english student WORK MODEL [PASSES]  # trains MODEL further, on them and on WORK/labelled
//! english finish MODEL                 # renews its lemmas, its spotter, its rules for phrases and its pronouns
//! english pronouns MODEL               # renews just the last
//! english features MODEL               # renews its features, and changes no other layer
//! ```

mod conventions;
mod litbank;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use chunkfst::compile::{Grammar, Network};
use chunkfst::corpus::{Format, Input, Reader};
use chunkfst::{Model, Sentence};
use conventions::{CLASSIC_TAGS, Draft};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The MASC file whose text is also in CoNLL-2000, which must stay an outside test.
const IN_CONLL_2000: &str = "wsj_1640.mrg-NEW.mrg";
const TREEBANKS: [(&str, &str, Format); 5] = [
    ("gold-ewt", "ewt/train.conllu", Format::Conllu),
    ("gold-masc", "masc", Format::Trees),
    ("gold-gum", "gum/train", Format::Trees),
    ("gold-craft", "craft/train", Format::Trees),
    ("gold-eslspok", "eslspok.conllu.gz", Format::Conllu),
];
const PASSES: usize = 10;
const PHRASE_RULES: &str = include_str!("../../../grammars/penn.phrases");
const CREDIT: &str = "UD English EWT and ESLSpok, MASC, GUM, CRAFT and LitBank, and open text labelled by RoBERTa and by \
    spaCy's en_core_web_trf: docs/credits.md names their makers";

fn corpus(path: &str) -> Result<PathBuf> {
    let corpora =
        std::env::var_os("CHUNKFST_CORPORA").ok_or("set CHUNKFST_CORPORA: see docs/corpora.md")?;
    Ok(PathBuf::from(corpora).join("english").join(path))
}

fn read(path: &str, format: Format) -> Result<Vec<Sentence>> {
    let mut inputs = Input::paths([corpus(path)?])?;
    inputs.retain(|input| {
        input
            .path()
            .is_some_and(|path| !path.ends_with(IN_CONLL_2000))
    });
    inputs.retain(|input| {
        input
            .path()
            .is_some_and(|path| !path.ends_with("LICENSE.txt"))
    });
    Ok(Reader::new()
        .format(format)
        .sentences(inputs)
        .collect::<chunkfst::Result<_>>()?)
}

/// A treebank in the model's conventions.
fn treebank((_, path, format): (&str, &str, Format)) -> Result<Vec<Sentence>> {
    let mut sentences = Vec::new();
    for (index, sentence) in read(path, format)?.iter().enumerate() {
        if let Some(draft) = Draft::new(sentence, path == "masc") {
            sentences.push(draft.variant(index).sentence()?);
        }
    }
    Ok(sentences)
}

/// Rows of a word, its tag, and its position in its chunk, which is `_` in a treebank without chunks.
fn rows(sentence: &Sentence, out: &mut String) -> Result<()> {
    let outside = if sentence.chunks().len() == 0 {
        "_"
    } else {
        "O"
    };
    let mut positions = vec![outside.to_owned(); sentence.len()];
    for chunk in sentence.chunks() {
        for token in chunk.tokens() {
            let place = match (
                token == chunk.tokens().start,
                token + 1 == chunk.tokens().end,
            ) {
                (true, true) => 'S',
                (true, false) => 'B',
                (false, true) => 'E',
                (false, false) => 'I',
            };
            positions[token] = format!("{place}-{}", chunk.label());
        }
    }
    for (token, position) in sentence.tokens().zip(positions) {
        writeln!(
            out,
            "{}\t{}\t{position}",
            token.text(),
            token.tag().unwrap_or("")
        )?;
    }
    Ok(writeln!(out)?)
}

fn gold(work: &Path) -> Result<()> {
    for source in TREEBANKS {
        let mut text = String::new();
        for sentence in treebank(source)? {
            rows(&sentence, &mut text)?;
        }
        std::fs::write(work.join(source.0).with_extension("tsv"), text)?;
    }
    Ok(())
}

fn student(work: &Path, output: &str, passes: usize) -> Result<()> {
    let mut corpus = Vec::new();
    for source in TREEBANKS {
        corpus.extend(treebank(source)?);
    }
    let mut trees = read("ewt/train.conllu", Format::Conllu)?;
    trees.extend(read("gum/train.conllu.gz", Format::Conllu)?);
    let compiler = Network::new()
        .labelled(work.join("labelled"))
        .start(&Model::load(output)?)
        .treebank(trees)
        .passes(passes)
        .alternative_tags(CLASSIC_TAGS)
        .on_pass(|pass| eprintln!("pass {} of {}", pass.done, pass.total));
    Ok(pronouns(finish(compiler.compile(&corpus)?)?)?
        .with_detail("language", "English")
        .with_detail("licence", "CC BY-SA 4.0")
        .with_detail("credit", CREDIT)
        .save(output)?)
}

/// `model` with its lemmas, its spotter and its rules for phrases, which need no training of the network.
fn finish(model: Model) -> Result<Model> {
    let rules = Grammar::parse(PHRASE_RULES)?;
    let sample = TREEBANKS
        .map(treebank)
        .into_iter()
        .collect::<Result<Vec<_>>>()?;
    Ok(model
        .with_entity_spotter(&sample.concat())?
        .with_lemmas(&read("ewt/train.conllu", Format::Conllu)?)?
        .with_phrase_rules(&rules)?)
}

/// `model`, having learned whom pronouns mean.
fn pronouns(model: Model) -> Result<Model> {
    let mut text = Vec::new();
    for name in [
        "wikinews",
        "more-news",
        "wikipedia-2018",
        "wikipedia-2021",
        "simple-wikipedia",
        "squad-contexts",
    ] {
        text.push(Input::paths([corpus(&format!("text/{name}.txt.gz"))?])?);
    }
    let text = Reader::new()
        .format(Format::Text)
        .sentences(text.into_iter().flatten())
        .map_while(|sentence| sentence.ok());
    let mut chains = read("coreference/gum-train.conllu.gz", Format::Conllu)?;
    chains.extend(litbank::read(&corpus(
        "coreference/litbank-train.conll.gz",
    )?)?);
    Ok(model.with_pronouns(&chains, text)?)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["gold", work] => gold(work.as_ref()),
        ["student", work, model] => student(work.as_ref(), model, PASSES),
        ["student", work, model, passes] => student(work.as_ref(), model, passes.parse()?),
        ["finish", model] => Ok(pronouns(finish(Model::load(model)?)?)?.save(model)?),
["features", model] => {
            let treebank = read("ewt/train.conllu", Format::Conllu)?;
            let rules = Grammar::parse(PHRASE_RULES)?;
Ok(Model::load(model)?.with_features(&treebank)?.with_phrase_rules(&rules)?.save(model)?)
        }
        ["pronouns", model] => Ok(pronouns(Model::load(model)?)?.with_detail("credit", CREDIT).save(model)?),
        _ => Err("usage: english gold WORK, english finish MODEL, english pronouns MODEL, english features MODEL, or english student WORK MODEL [PASSES]".into()),
    }
}
