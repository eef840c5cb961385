//! `chunkfst map-tags`

use std::io::Write;
use std::path::PathBuf;

use crate::corpus::{Format, TagMapper, Votes};

use super::options::{Reading, inputs, one_of};
use super::terminal;

/// Relate one corpus's tags to another's, through the words that they share
#[derive(clap::Args)]
#[command(after_help = "Example:
  chunkfst map-tags susanne/train --target brown -o susanne.map
  chunkfst eval susanne/test --tag-map susanne.map -m brown.cfst")]
pub struct MapTagsCommand {
    /// The corpus whose tags are to be renamed
    #[arg(value_name = "SOURCE", required = true)]
    source: Vec<PathBuf>,
    /// The corpus that has the tags wanted
    #[arg(long, value_name = "CORPUS", num_args = 1.., required = true)]
    target: Vec<PathBuf>,
    /// The target's format [default: a guess from the content]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL, Format::name, Format::is_readable))]
    target_from: Option<Format>,
    /// The map to write: SOURCE<tab>TARGET on each line, for you to correct
    #[arg(short, long, value_name = "MAP")]
    output: PathBuf,
    /// Weigh each word by its frequency, or give each word type one vote as the paper does
    #[arg(long, default_value_t, value_parser = one_of(Votes::ALL, Votes::name, |_| true))]
    votes: Votes,
    #[command(flatten)]
    reading: Reading,
}

impl MapTagsCommand {
    pub fn run(self) -> crate::Result<()> {
        let mut file = self
            .reading
            .create(&self.output, [&self.source[..], &self.target].concat())?;
        let reader = self.reading.second_reader(self.target_from)?;
        let target: Vec<_> = reader
            .sentences(inputs(&self.target)?)
            .collect::<Result<_, _>>()?;
        let mapper = TagMapper::new(&self.reading.read(&self.source)?, &target, self.votes)?;
        file.write_all(mapper.map().to_string().as_bytes())?;
        file.commit()?;
        for counts in mapper.steps() {
            let unique = counts.unique;
            let multiple = counts.multiple;
            let unmatched = counts.unmatched;
            terminal::say(&format!(
                "after {}: {unique} unique, {multiple} multiple, {unmatched} unmatched",
                counts.step
            ));
        }
        let tied = mapper.candidates().filter(|(_, targets)| targets.len() > 1);
        let tied: Vec<String> = tied
            .map(|(source, targets)| format!("{source} ({})", targets.join(" ")))
            .collect();
        let unmatched: Vec<String> = mapper
            .candidates()
            .filter(|pair| pair.1.is_empty())
            .map(|pair| pair.0.into())
            .collect();
        for (what, tags) in [
            ("tied, so mapped to the first", tied),
            ("not in the map", unmatched),
        ] {
            (!tags.is_empty()).then(|| terminal::say(&format!("{what}: {}", tags.join(", "))));
        }
        Ok(())
    }
}
