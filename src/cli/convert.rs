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
    /// The output's format [default: the extension of -o]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL, Format::name, Format::is_writable))]
    to: Option<Format>,
    #[command(flatten)]
    streaming: Streaming,
}

impl ConvertCommand {
    pub fn run(self) -> crate::Result<()> {
        let files = &self.streaming.files;
        let to = match self.to {
            Some(to) => Some(to),
            None => files.named_format(Format::is_writable)?,
        };
        let Some(to) = to else {
            super::terminal::misuse(
                "name the output's format with `--to`, or by the extension of `-o`",
            )
        };
        // A converted file is as good an input as any, so one that lies in a folder is never taken for old output.
        self.streaming
            .run(to, files.files.clone(), |pipeline| pipeline)
    }
}
