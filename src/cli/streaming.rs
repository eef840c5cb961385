//! The options that `chunk` and `convert` share.

use std::path::PathBuf;

use super::files::Files;
use super::options::one_of;
use super::output::Output;
use crate::corpus::{Format, Scheme, Writer};
use crate::{Pipeline, Result};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Color {
    Auto,
    Always,
    Never,
}

/// The options of `chunk` and `convert`.
#[derive(clap::Args)]
pub struct Streaming {
    /// Keep only the chunks with these labels, as in NP,VP
    #[arg(long, value_name = "LABELS", value_delimiter = ',')]
    only: Option<Vec<String>>,
    /// How conll and conllu output spell chunk tags
    #[arg(long, default_value_t, ignore_case = true, value_parser = one_of(Scheme::ALL, Scheme::name, |_| true))]
    scheme: Scheme,
    /// When to colour chunks by label
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: Color,
    #[command(flatten)]
    pub files: Files,
}

impl Streaming {
    /// Runs the pipeline that `configure` finishes. `also_read` are the other files that the run needs.
    pub fn run(
        &self,
        to: Format,
        also_read: Vec<PathBuf>,
        configure: impl FnOnce(Pipeline) -> Pipeline,
    ) -> Result<()> {
        let files = &self.files;
        let wanted = files.is_on_screen()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let color = self.color == Color::Always || (self.color == Color::Auto && wanted);

        // A bar would garble results that go to the same screen.
        let (inputs, reader) = files.open(!files.is_on_screen())?;
        let writer = Writer::new(to)?
            .scheme(self.scheme)
            .upos(reader.settings.upos)
            .color(color);
        let mut pipeline = configure(Pipeline::new(reader, writer).threads(files.threads()));
        if let Some(only) = &self.only {
            pipeline = pipeline.only(only);
        }
        let mut output = files.create(also_read)?;
        if let Output::Screen { keeps_colors } = &mut output {
            *keeps_colors = color && matches!(to, Format::Brackets | Format::Phrases);
        }
        let outcome = pipeline.run(inputs, &mut output);
        output.finish(outcome)
    }
}
