//! The map behind a language's word counts. The build script uses this file too, to make English's ahead of time.

use std::collections::BTreeMap;

/// The bytes of an `fst` map, from lines of a word in lower case, a space and its count.
///
/// A `+` after the count marks a plain word: one whose capital more often starts a sentence than a name. The empty
/// word has the count of all words. A word's value is twice its count, and one more if it is plain.
pub fn compile(text: &str) -> Vec<u8> {
    let value = |count: &str| {
        let number = count.trim_end_matches('+').parse::<u32>().unwrap_or(0);
        2 * u64::from(number) + u64::from(count.ends_with('+'))
    };
    let lines = text.lines().filter_map(|line| line.split_once(' '));
    let sorted = BTreeMap::from_iter(lines.map(|(word, count)| (word, value(count))));
    fst::Map::from_iter(sorted)
        .unwrap_or_default()
        .into_fst()
        .into_inner()
}
