//! Rebuilds the built-in English model, byte for byte, from the folder that `CHUNKFST_CORPORA` names.
//!
//! ```sh
//! cargo run --release --example english -- grammars/english.cfst
//! ```

mod conventions;

use std::path::{Path, PathBuf};

use chunkfst::compile::Perceptron;
use chunkfst::corpus::{Format, Input, Reader};
use chunkfst::{Result, Sentence};
use conventions::{CLASSIC_TAGS, Draft};

/// The MASC file whose text is also in CoNLL-2000, which must stay an outside test.
const IN_CONLL_2000: &str = "wsj_1640.mrg-NEW.mrg";

fn read(path: &Path, format: Format) -> Result<Vec<Sentence>> {
    let mut inputs = Input::paths([path])?;
    inputs.retain(|input| input.path().is_some_and(|path| !path.ends_with(IN_CONLL_2000)));
    inputs.retain(|input| input.path().is_some_and(|path| !path.ends_with("LICENSE.txt")));
    Reader::new().format(format).sentences(inputs).collect()
}

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let corpora = std::env::var_os("CHUNKFST_CORPORA").ok_or("set CHUNKFST_CORPORA: see docs/corpora.md")?;
    let output = std::env::args_os().nth(1).ok_or("name the model file to write")?;
    let english = PathBuf::from(corpora).join("english");
    let sources =
        [("ewt/train.conllu", Format::Conllu), ("masc", Format::Trees), ("gum/train", Format::Trees)];
    let mut corpus = Vec::new();
    for (path, format) in sources {
        for (index, sentence) in read(&english.join(path), format)?.iter().enumerate() {
            let Some(draft) = Draft::new(sentence, path == "masc") else { continue };
            // A variant follows its original, so that both fall in one fold of the jackknife.
            for variant in draft.variants(index) {
                corpus.push(variant.sentence()?);
            }
        }
    }

    let model = Perceptron::new().alternative_tags(CLASSIC_TAGS).compile(&corpus)?;
    Ok(model.save(output)?)
}
