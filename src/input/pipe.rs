//! Reading a pipe or a terminal in a way that can be given up.
//!
//! A read from one may block for ever. So a thread of its own does the reading, and is left behind if
//! the run ends first.

use std::io::{Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use super::READ_SIZE;
use super::bytes::{Bytes, read_some};

pub(crate) struct Pipe {
    pieces: Receiver<std::io::Result<Vec<u8>>>,
    piece: Cursor<Vec<u8>>,
    stopped: Arc<AtomicBool>,
}

impl Pipe {
    /// Reads `bytes` until they end or `stopped` is set.
    pub fn new(mut bytes: Bytes<'static>, stopped: Arc<AtomicBool>) -> std::io::Result<Pipe> {
        let (sender, pieces) = sync_channel(1);
        std::thread::Builder::new().spawn(move || {
            let mut buffer = vec![0; READ_SIZE];
            loop {
                let piece =
                    read_some(&mut bytes, &mut buffer).map(|count| buffer[..count].to_vec());
                let goes_on = piece.as_ref().is_ok_and(|piece| !piece.is_empty());
                if sender.send(piece).is_err() || !goes_on {
                    return;
                }
            }
        })?;
        Ok(Pipe {
            pieces,
            piece: Cursor::default(),
            stopped,
        })
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        while self.piece.position() == self.piece.get_ref().len() as u64 {
            if self.stopped.load(Ordering::Relaxed) {
                return Err(std::io::Error::other("the run has ended"));
            }
            match self.pieces.recv_timeout(Duration::from_millis(50)) {
                Ok(piece) => self.piece = Cursor::new(piece?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        self.piece.read(buffer)
    }
}
