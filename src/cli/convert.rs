//! `chunkfst convert`

use crate::corpus::Format;

use super::options::one_of;
use super::streaming::Streaming;

/// Rewrite a corpus in another format, or print the text of documents
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  chunkfst convert page.html --to text\n  chunkfst convert treebank/ --from trees --to conll -o chunks.conll"
)]
pub struct ConvertCommand {
    /// The output's format
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL, Format::name, Format::is_writable))]
    to: Format,
    #[command(flatten)]
    streaming: Streaming,
}

impl ConvertCommand {
    pub fn run(self) -> crate::Result<()> {
        // A converted file is as good an input as any, so one that lies in a folder is never taken for old output.
        self.streaming
            .run(self.to, &self.streaming.files.files, |pipeline| pipeline)
    }
}
