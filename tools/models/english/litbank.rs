//! LitBank's chains of coreference, which are in the columns of CoNLL-2012, as `Entity=` in CoNLL-U.

use std::io::read_to_string;
use std::path::Path;

use chunkfst::Sentence;
use chunkfst::corpus::{Format, Reader};

use super::Result;

pub fn read(path: &Path) -> Result<Vec<Sentence>> {
    let text = read_to_string(flate2::read::GzDecoder::new(std::fs::File::open(path)?))?;
    let mut conllu = String::new();
    for line in text.lines() {
        match Vec::from_iter(line.split('\t'))[..] {
            [_, _, index, word, .., chains] => {
                let (id, marks) = (index.parse::<usize>()? + 1, marks(chains));
                conllu += &format!("{id}\t{word}{}\tEntity={marks}\n", "\t_".repeat(7));
            }
            _ if line.starts_with("#begin") => conllu += "# newdoc\n",
            _ if line.is_empty() => conllu += "\n",
            _ => {}
        }
    }
    Ok(Reader::new().format(Format::Conllu).parse(&conllu)?)
}

/// The brackets of one word, such as `(3|(7)`, with the mentions that only open there first, since they are the outer ones.
fn marks(chains: &str) -> String {
    let mut marks = Vec::from_iter(chains.split('|'));
    marks.sort_by_key(|mark| (!mark.starts_with('('), mark.ends_with(')')));
    marks.concat()
}
