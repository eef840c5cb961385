//! `chunkfst convert`

use chunkfst::corpus::Format;

use super::options::one_of;
use super::streaming::Streaming;

/// Rewrite a corpus in another format
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chunkfst convert treebank/ --from trees --to conll -o chunks.conll"
)]
pub struct Args {
    /// The output's format
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL, Format::name, Format::is_writable))]
    to: Format,
    #[command(flatten)]
    streaming: Streaming,
}

impl Args {
    pub fn run(self) -> chunkfst::Result<()> {
        self.streaming.run(self.to, None, |pipeline| pipeline)
    }
}
