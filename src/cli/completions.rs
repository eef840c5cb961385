//! `chunkfst completions`

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(chunkfst completions bash)")]
pub struct CompletionsCommand {
    /// The shell
    shell: clap_complete::Shell,
}

impl CompletionsCommand {
    pub fn run(self, mut command: clap::Command) -> crate::Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "chunkfst", &mut script);
        super::terminal::print(String::from_utf8_lossy(&script))
    }
}
