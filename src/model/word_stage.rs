//! The stage that cuts characters into words. To the decoder, a word is a chunk of characters.

use std::sync::{Mutex, PoisonError};

use super::{Runner, Stage};
use crate::lexicon::FIRST_TAG;
use crate::sentence::{Sentence, TokenData};
use crate::text::characters::WordCutter;

pub(crate) struct WordStage {
    stage: Stage,
    /// Text is cut before any decoder sees it, so the threads borrow their scratch space from here.
    idle: Mutex<Vec<(Runner, Sentence)>>,
}

impl WordStage {
    pub fn new(stage: Stage) -> WordStage {
        WordStage {
            stage,
            idle: Mutex::default(),
        }
    }
}

impl WordCutter for WordStage {
    fn starts(&self, text: &str, characters: &[TokenData], classes: &[u32]) -> Vec<bool> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        let (mut runner, mut sentence) =
            spare.unwrap_or_else(|| (Runner::new(&self.stage), Sentence::new()));
        sentence.clear();
        sentence.text.push_str(text);
        sentence.tokens.extend_from_slice(characters);
        let tags = Vec::from_iter(classes.iter().map(|class| FIRST_TAG + class));
        let starts = match runner.best(&sentence, &tags) {
            Ok(path) => path.marks.iter().map(|mark| !mark.continues()).collect(),
            // Only a damaged graph has no path.
            Err(_) => vec![true; characters.len()],
        };
        idle().push((runner, sentence));
        starts
    }
}

impl std::fmt::Debug for WordStage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("WordStage").finish_non_exhaustive()
    }
}
