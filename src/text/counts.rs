//! How often a language uses its words.

use std::borrow::Cow;

/// Sorted lines of a word in lower case, a space and its count, searched just as they are stored.
///
/// A `+` after the count marks a plain word: one whose capital more often starts a sentence than a
/// name. The empty word has the count of all words.
#[derive(Clone, Debug)]
pub(crate) struct Counts(pub Cow<'static, str>);

impl Counts {
    pub fn english() -> Counts {
        Counts(include_str!("../../grammars/english.counts").into())
    }

    /// The lines from the first whose word is not less than `word`, each as its word and the rest.
    fn from(&self, word: &str) -> impl Iterator<Item = (&str, &str)> {
        let bytes = self.0.as_bytes();
        let mut range = 0..bytes.len();
        while !range.is_empty() {
            let middle = range.start + range.len() / 2;
            let start = bytes[..middle]
                .iter()
                .rposition(|&byte| byte == b'\n')
                .map_or(0, |at| at + 1);
            let length = bytes[start..]
                .iter()
                .take_while(|&&byte| byte != b'\n')
                .count();
            let key = bytes[start..start + length]
                .iter()
                .take_while(|&&byte| byte != b' ');
            if key.lt(word.as_bytes()) {
                range.start = (start + length + 1).min(bytes.len());
            } else {
                range.end = start;
            }
        }
        self.0[range.start..]
            .lines()
            .filter_map(|line| line.split_once(' '))
    }

    fn entry(&self, word: &str) -> Option<&str> {
        let word = word.to_lowercase();
        self.from(&word)
            .next()
            .filter(|line| line.0 == word)
            .map(|line| line.1)
    }

    /// The count of `word` in any letter case.
    pub fn of(&self, word: &str) -> u64 {
        self.entry(word).map_or(0, count)
    }

    /// The share of all words that are `word`, in millionths.
    pub fn per_million(&self, word: &str) -> f64 {
        1e6 * self.of(word) as f64 / self.total()
    }

    /// The same for every word.
    pub fn all_per_million(&self) -> impl Iterator<Item = (&str, f64)> {
        let total = self.total();
        self.from("!")
            .map(move |(word, entry)| (word, 1e6 * count(entry) as f64 / total))
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.from("!").map(|line| line.0)
    }

    fn total(&self) -> f64 {
        self.0
            .lines()
            .next()
            .map_or(1, |line| count(line.trim()).max(1)) as f64
    }

    /// The share of the words of new text that are here, by Good and Turing's estimate.
    pub fn coverage(&self) -> f64 {
        1.0 - self.from("!").filter(|line| count(line.1) == 1).count() as f64 / self.total()
    }

    pub fn is_plain(&self, word: &str) -> bool {
        self.entry(word).is_some_and(|entry| entry.ends_with('+'))
    }

    /// Whether `start` is far more often the start of a plain word, two or more letters longer, than a word.
    pub fn is_cut_short(&self, start: &str) -> bool {
        let start = start.to_lowercase();
        let floor = 20 * self.of(&start) + 50;
        let mut longer = self
            .from(&start)
            .take_while(|line| line.0.starts_with(&start));
        longer.any(|(word, entry)| {
            word.len() > start.len() + 1 && entry.ends_with('+') && count(entry) > floor
        })
    }
}

fn count(entry: &str) -> u64 {
    entry
        .trim_end_matches('+')
        .parse::<u32>()
        .map_or(0, u64::from)
}
