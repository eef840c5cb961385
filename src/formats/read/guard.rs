//! Running the reader of a binary format, so that a fault in another crate ends no run.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use crate::error::{Error, ErrorKind, Result};
use crate::formats::draft::Draft;
use crate::formats::file::File;
use crate::formats::syntax::Binary;
use crate::limits::READING_SECONDS;

/// The name of the threads that read binary formats. A panic in one is reported as an error.
pub(crate) const READING_THREAD: &str = "chunkfst-reading";

const TICK: Duration = Duration::from_millis(100);

/// The documents in `bytes`. The reading has a thread of its own, which may panic or never end.
pub(super) fn drafts(
    binary: &'static Binary,
    bytes: Vec<u8>,
    file: &Arc<File>,
) -> Result<Vec<Draft>> {
    let patience = Duration::from_secs(READING_SECONDS + (bytes.len() >> 17) as u64);
    let file = file.clone();
    guarded(patience, move || (binary.read)(bytes, &file))
}

fn guarded<T: Send + 'static>(
    patience: Duration,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    let (sender, receiver) = mpsc::channel();
    let thread = std::thread::Builder::new()
        .name(READING_THREAD.to_owned())
        .stack_size(16 << 20);
    thread.spawn(move || drop(sender.send(work())))?;
    // Time is counted in ticks, so that a process that was stopped for a while has lost only one.
    for _ in 0..patience.as_millis().div_ceil(TICK.as_millis()) {
        match receiver.recv_timeout(TICK) {
            Ok(result) => return result,
            Err(mpsc::RecvTimeoutError::Timeout) => {}
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                return Err(Error::input("a sound file", "one that its reader fails on"));
            }
        }
    }
    let expected = format!(
        "a file that can be read in {} seconds (the limit)",
        patience.as_secs()
    );
    Err(Error::mismatch(
        ErrorKind::Limit,
        expected,
        "one that takes longer",
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_or_a_wait_without_end_is_an_error() {
        let panicked = guarded::<()>(Duration::from_secs(60), || panic!("in another crate"));
        assert_eq!(panicked.unwrap_err().kind(), ErrorKind::Input);
        let (_open, never) = mpsc::channel::<()>();
        let stuck = guarded(Duration::from_millis(10), move || Ok(never.recv()));
        assert_eq!(stuck.unwrap_err().kind(), ErrorKind::Limit);
    }
}
