//! Standard output and standard error. Colour and progress appear only on a terminal.

use std::io::{IsTerminal, Write};
use std::sync::LazyLock;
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

/// `bytes` with a picture, such as `␛`, for each character that a terminal would obey. With `keeps_escapes`, the
/// escape characters are those of our own colours, and the text's own have been made U+001A.
pub fn as_text(bytes: &[u8], keeps_escapes: bool) -> Vec<u8> {
    let mut shown = Vec::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        let picture = |c: char| match c {
            '\n' | '\t' => c,
            '\x1b' if keeps_escapes => c,
            '\x1a' if keeps_escapes => '␛',
            ..' ' => char::from_u32(0x2400 + u32::from(c)).unwrap_or(c),
            _ if c.is_control() || crate::formats::page::turns_text_round(c) => {
                char::REPLACEMENT_CHARACTER
            }
            _ => c,
        };
        shown.extend(String::from_iter(chunk.valid().chars().map(picture)).bytes());
        shown.extend(chunk.invalid());
    }
    shown
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn say(line: &str) {
    let shown = as_text(format!("{line}\n").as_bytes(), false);
    PROGRESS.suspend(|| drop(std::io::stderr().write_all(&shown)));
}

/// Passes on a guess or a warning.
pub fn warn(note: &str) {
    say(&format!("warning: {note}"));
}

/// Writes a result to standard output.
pub fn print(result: impl std::fmt::Display) -> crate::Result<()> {
    let mut bytes = result.to_string().into_bytes();
    let mut out = std::io::stdout().lock();
    if out.is_terminal() {
        bytes = as_text(&bytes, false);
    }
    out.write_all(&bytes)?;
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
