//! Reading model-labelled text. A row is a word, its likely tags and its likely positions in a chunk, with
//! tabs between, such as `walks⇥VBZ 0.9 NNS 0.1⇥S-VP 0.9 E-NP 0.1`. It may go on with a column for the entity, and
//! then with three for the tree, and one for features. A blank line ends a sentence.

use std::path::Path;

use super::lessons::{Lessons, Target, Token};
use super::shape::Task;
use crate::error::{Error, Result, quote};
use crate::formats::Input;
use crate::input::read_text;

/// Adds the sentences under `path` to `lessons`, and returns how many tokens they have.
pub(super) fn read(path: &Path, lessons: &mut Lessons) -> Result<usize> {
    let before = lessons.tokens.len();
    for file in Input::paths([path])?.iter().filter_map(Input::path) {
        for (line, number) in read_text(file)?.lines().zip(1..) {
            if line.trim().is_empty() {
                lessons.end_sentence();
                continue;
            }
            let token = row(line, lessons).map_err(|error| error.at_line(number).in_file(file))?;
            lessons.tokens.push(token);
        }
        lessons.end_sentence();
    }
    match lessons.tokens.len() - before {
        0 => Err(Error::input("model-labelled text", "no sentences").in_file(path)),
        tokens => Ok(tokens),
    }
}

fn row(line: &str, lessons: &mut Lessons) -> Result<Token> {
    let cells: Vec<&str> = line.split('\t').collect();
    if ![3, 4, 7, 8].contains(&cells.len()) {
        return Err(Error::input(
            "a word, its tags and its chunk labels, with tabs between",
            quote(line),
        ));
    }
    let mut token = Token {
        word: lessons.words.add_ref(cells[0]),
        targets: Default::default(),
    };
    for (task, cell) in Task::ALL.into_iter().zip(&cells[1..]) {
        token.targets[task as usize] = target(cell, task, lessons)?;
    }
    Ok(token)
}

/// The three likeliest labels of `cell`, with their probabilities made to sum to one.
fn target(cell: &str, task: Task, lessons: &mut Lessons) -> Result<Target> {
    let mut labels = Vec::new();
    let mut fields = cell.split_whitespace();
    while let Some(name) = fields.next() {
        let number = lessons
            .label(task, name)
            .ok_or_else(|| Error::input("a label that the corpus has", quote(name)))?;
        let chance = fields.next().unwrap_or("");
        let probability = chance
            .parse::<f32>()
            .ok()
            .filter(|probability| *probability > 0.0 && *probability <= 1.0);
        labels.push((
            number as u16,
            probability.ok_or_else(|| Error::input("a probability above 0", quote(chance)))?,
        ));
    }
    labels.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut target = Target::default();
    labels.truncate(target.0.len());
    let sum: f32 = labels.iter().map(|label| label.1).sum();
    for (slot, (label, probability)) in target.0.iter_mut().zip(labels) {
        *slot = (label, probability / sum);
    }
    Ok(target)
}
