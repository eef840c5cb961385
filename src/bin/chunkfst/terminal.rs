//! Standard output and standard error. Colour and progress appear only on a terminal.

use std::io::{IsTerminal, Write};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// The one progress bar. It stays hidden until a run proves long.
pub static PROGRESS: LazyLock<ProgressBar> = LazyLock::new(ProgressBar::hidden);

/// Moves the bar on, and shows it in this style once half a second has passed.
pub fn advance(by: u64, style: &str) {
    PROGRESS.inc(by);
    if PROGRESS.is_hidden()
        && PROGRESS.elapsed() > Duration::from_millis(500)
        && std::io::stderr().is_terminal()
    {
        PROGRESS.set_style(
            ProgressStyle::with_template(style).unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        PROGRESS.set_draw_target(ProgressDrawTarget::stderr());
    }
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn say(line: &str) {
    PROGRESS.suspend(|| drop(writeln!(std::io::stderr(), "{line}")));
}

/// Passes on a guess or a warning. A folder could give one for each file, so only the first few show.
pub fn warn(note: &str) {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    match COUNT.fetch_add(1, Ordering::Relaxed) {
        0..20 => say(&format!("warning: {note}")),
        20 => say("warning: further warnings are not shown"),
        _ => {}
    }
}

/// Writes a result to standard output.
pub fn print(result: impl std::fmt::Display) -> chunkfst::Result<()> {
    let mut out = std::io::stdout().lock();
    out.write_all(result.to_string().as_bytes())?;
    Ok(out.flush()?)
}

/// Ends the run as clap does for a bad command line.
pub fn misuse(message: &str) -> ! {
    clap::Error::raw(
        clap::error::ErrorKind::ArgumentConflict,
        format!("{message}\n"),
    )
    .exit()
}
