//! Choosing the words that get a row of their own, and what the rows start as.

use std::collections::BTreeMap;
use std::path::Path;

use hashbrown::HashMap;

use super::lessons::Lessons;
use super::restore;
use crate::error::{Error, Result};
use crate::input::read_text;
use crate::lexicon::WordMap;
use crate::lexicon::network::{FEATURES, Network, VECTOR, plain_spelling, rows_of};

/// How many rows for prefixes, suffixes and shapes there may be, beside a hundred for words.
const HASHED_IN_HUNDRED: usize = 38;
/// The typical size of the numbers that are taken from a file of vectors.
const VECTOR_SIZE: f32 = 0.15;

/// How a sentence's letter case may be changed, so that the network does not lean on it.
#[derive(Clone, Copy)]
pub(super) enum Case {
    Same,
    Lower,
    /// A capital on every longer word, as in a headline.
    Title,
    Upper,
}

pub(super) struct Entry {
    /// By [`Case`].
    pub rows: [[u32; FEATURES]; 4],
    /// How often its own row is left out, so that unknown words are learned too.
    pub dropout: f32,
}

pub(super) struct Vocabulary {
    pub words: WordMap,
    pub hashed: usize,
    /// By the number of a word in the lessons.
    pub entries: Vec<Entry>,
    pub first_rows: Vec<[f32; VECTOR]>,
}

fn plain(word: &str) -> String {
    let mut plain = String::new();
    plain_spelling(word, &mut plain);
    plain
}

fn in_title(word: &str) -> String {
    let mut letters = word.chars();
    match letters.next() {
        Some(first) if word.len() > 3 => first.to_uppercase().chain(letters).collect(),
        _ => word.to_owned(),
    }
}

impl Vocabulary {
    /// The words of `start` keep their rows, and the commonest others join them until there are `most_words`.
    pub fn new(lessons: &Lessons, start: Option<&Network>, most_words: usize) -> Vocabulary {
        let plains: Vec<String> = lessons.words.items.iter().map(|word| plain(word)).collect();
        let mut counts: HashMap<&str, usize> = HashMap::new();
        for token in &lessons.tokens {
            *counts.entry(&plains[token.word as usize]).or_default() += 1;
        }
        let mut common: Vec<&str> = counts.keys().copied().collect();
        common.sort_by_cached_key(|word| (std::cmp::Reverse(counts[word]), *word));
        let mut first_rows = start.map_or_else(|| vec![[0.0; VECTOR]], restore::rows);
        let hashed = start.map_or(
            (2 * common.len()).min(most_words.saturating_mul(HASHED_IN_HUNDRED) / 100) + 64,
            |start| start.hashed,
        );
        let mut hashed_rows = match start {
            Some(_) => first_rows.split_off(first_rows.len() - hashed),
            None => vec![[0.0; VECTOR]; hashed],
        };
        let known = start
            .into_iter()
            .flat_map(|start| start.words.iter())
            .filter(|word| (word.1 as usize) < first_rows.len());
        let mut words = BTreeMap::from_iter(known.map(|(word, row)| (word.to_vec(), row)));
        for word in common {
            if words.len() < most_words && !words.contains_key(word.as_bytes()) {
                // It starts as the unknown word that it has been.
                words.insert(word.into(), first_rows.len() as u32);
                first_rows.push(first_rows[0]);
            }
        }
        let words = WordMap::new(words);
        let hashed = first_rows.len()..first_rows.len() + hashed;
        first_rows.append(&mut hashed_rows);

        let entry = |(word, plain): (&String, &String)| {
            let rows =
                |word: &str| rows_of(word, plain, words.get(plain).unwrap_or(0), hashed.clone());
            let count = counts.get(plain.as_str()).copied().unwrap_or(0);
            let lower = if word.starts_with('-') {
                word.clone()
            } else {
                word.to_lowercase()
            };
            Entry {
                rows: [
                    rows(word),
                    rows(&lower),
                    rows(&in_title(word)),
                    rows(&word.to_uppercase()),
                ],
                dropout: 0.02 + 0.5 / (1.0 + count as f32),
            }
        };
        let entries = lessons.words.items.iter().zip(&plains).map(entry).collect();
        Vocabulary {
            words,
            hashed: hashed.len(),
            entries,
            first_rows,
        }
    }

    /// Starts the words' rows from a file of vectors.
    pub fn read_vectors(&mut self, path: &Path) -> Result<()> {
        read_vectors(&read_text(path)?, &self.words, &mut self.first_rows)
            .map_err(|error| error.in_file(path))
    }
}

/// Sets the row of each of `words` that `text` has a vector for.
fn read_vectors(text: &str, words: &WordMap, rows: &mut [[f32; VECTOR]]) -> Result<()> {
    for (line, number) in text.lines().zip(1..) {
        let mut fields = line.split_whitespace();
        let Some(word) = fields.next() else { continue };
        let numbers: Option<Vec<f32>> = fields
            .map(|field| field.parse().ok().filter(|x: &f32| x.abs() < 1e6))
            .collect();
        let found = numbers
            .as_ref()
            .map_or("something else".to_owned(), |numbers| {
                format!("{} numbers", numbers.len())
            });
        let vector = numbers.and_then(|numbers| numbers.try_into().ok());
        let vector =
            vector.ok_or_else(|| Error::input("a word and 64 numbers", found).at_line(number))?;
        if let Some(row) = words
            .get(plain(word))
            .filter(|&row| rows[row as usize] == [0.0; VECTOR])
        {
            rows[row as usize] = vector;
        }
    }
    let numbers = rows.as_flattened_mut();
    let count = numbers.iter().filter(|&&number| number != 0.0).count();
    if count == 0 {
        return Err(Error::input("a vector for some word of the corpus", "none"));
    }
    let size = (numbers
        .iter()
        .map(|&number| f64::from(number).powi(2))
        .sum::<f64>()
        / count as f64)
        .sqrt();
    for number in numbers {
        *number *= VECTOR_SIZE / (size as f32).max(1e-12);
    }
    Ok(())
}
