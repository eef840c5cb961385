//! Relating two tag sets through the words that they share (Chen and Lee 1995, section 3).
//!
//! The words of a source tag vote for the target tags that they have. Ties go to the tag with the most
//! similar name, and then to the tag that the source tag's alphabetical neighbours map to.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::formats::TagMap;
use crate::sentence::Sentence;

crate::named::named_enum! {
    /// How much each shared word counts.
    #[derive(Default)]
    Votes {
        /// Each use of a word in the source votes, split as its tags are in the target.
        #[default]
        Frequency = "frequency",
        /// Each word gives one vote to each of its target tags, as in the paper.
        Types = "types",
    }
}

/// How many source tags have one target, several, or none, after a step of the mapper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MapCounts {
    /// The step: `votes`, `similar name` or `neighbours`.
    pub step: &'static str,
    /// Source tags with one target.
    pub unique: usize,
    /// Source tags with several targets.
    pub multiple: usize,
    /// Source tags none of whose words are in the target corpus.
    pub unmatched: usize,
}

/// The outcome of relating two tag sets.
///
/// ```
/// use chunkfst::corpus::{Reader, TagMapper, Votes};
///
/// let source = Reader::new().parse("the/DET cat/NOUN sleeps/VERB")?;
/// let target = Reader::new().parse("the/DT dog/NN saw/VBD a/DT cat/NN")?;
/// let mapper = TagMapper::new(&source, &target, Votes::Frequency)?;
/// assert_eq!(mapper.map().to_string(), "DET\tDT\nNOUN\tNN\n");
/// # Ok::<(), chunkfst::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TagMapper {
    /// Each source tag, in order, with its remaining targets; the commonest target comes first.
    candidates: Vec<(String, Vec<String>)>,
    steps: Vec<MapCounts>,
}

type Counts<'a> = BTreeMap<&'a str, BTreeMap<&'a str, f64>>;

impl TagMapper {
    /// Relates the tags of `source` to those of `target`.
    pub fn new(source: &[Sentence], target: &[Sentence], votes: Votes) -> Result<TagMapper> {
        let mut words = Counts::new();
        let mut tags = Counts::new();
        let mut sizes = BTreeMap::<&str, usize>::new();
        for (word, tag) in tagged_words(source) {
            *words.entry(tag).or_default().entry(word).or_default() += 1.0;
        }
        for (word, tag) in tagged_words(target) {
            *tags.entry(word).or_default().entry(tag).or_default() += 1.0;
            *sizes.entry(tag).or_default() += 1;
        }
        if words.is_empty() || tags.is_empty() {
            let which = if words.is_empty() { "source" } else { "target" };
            return Err(Error::input(
                "tagged words",
                format!("none in the {which} corpus"),
            ));
        }
        let elect = |words: &BTreeMap<&str, f64>| {
            let mut tally = BTreeMap::<&str, f64>::new();
            for (targets, uses) in words
                .iter()
                .filter_map(|(word, uses)| Some((tags.get(word)?, uses)))
            {
                let total: f64 = targets.values().sum();
                for (tag, count) in targets {
                    *tally.entry(tag).or_default() += if votes == Votes::Types {
                        1.0
                    } else {
                        uses * count / total
                    };
                }
            }
            let mut winners: Vec<String> = tally.keys().map(|&tag| tag.to_owned()).collect();
            keep_best(&mut winners, |tag| (tally[tag] * 1e6).round() as u64);
            winners.sort_by_key(|tag| Reverse(sizes[tag.as_str()]));
            winners
        };
        let candidates = words
            .iter()
            .map(|(&tag, words)| (tag.to_owned(), elect(words)))
            .collect();
        let mut mapper = TagMapper {
            candidates,
            steps: Vec::new(),
        };
        mapper.count("votes");
        for (source, targets) in &mut mapper.candidates {
            keep_best(targets, |target| common_characters(source, target));
        }
        mapper.count("similar name");
        mapper.follow_neighbours();
        mapper.count("neighbours");
        Ok(mapper)
    }

    /// The second rule: three tags on each side vote, if they start with the same character.
    fn follow_neighbours(&mut self) {
        let before = self.candidates.clone();
        for (index, (source, targets)) in self.candidates.iter_mut().enumerate() {
            let near = &before[index.saturating_sub(3)..before.len().min(index + 4)];
            let kin = || {
                near.iter().filter(|(other, _)| {
                    other != source && other.chars().next() == source.chars().next()
                })
            };
            keep_best(targets, |target| {
                kin().filter(|(_, theirs)| theirs[..] == [target]).count()
            });
        }
    }

    fn count(&mut self, step: &'static str) {
        let with = |count| {
            self.candidates
                .iter()
                .filter(|(_, targets)| targets.len().min(2) == count)
                .count()
        };
        self.steps.push(MapCounts {
            step,
            unique: with(1),
            multiple: with(2),
            unmatched: with(0),
        });
    }

    /// The counts after the vote and after each of the two rules.
    pub fn steps(&self) -> &[MapCounts] {
        &self.steps
    }

    /// Each source tag with the targets that remain for it.
    pub fn candidates(&self) -> impl Iterator<Item = (&str, &[String])> {
        self.candidates
            .iter()
            .map(|(source, targets)| (source.as_str(), &targets[..]))
    }

    /// The map. Of several targets it takes the commonest; a tag with none is left out.
    pub fn map(&self) -> TagMap {
        let pairs = self
            .candidates
            .iter()
            .filter_map(|(source, targets)| Some((source.clone(), targets.first()?.clone())));
        TagMap(pairs.collect())
    }
}

fn tagged_words(sentences: &[Sentence]) -> impl Iterator<Item = (&str, &str)> {
    sentences
        .iter()
        .flat_map(Sentence::tokens)
        .filter_map(|token| Some((token.text(), token.tag()?)))
}

fn keep_best<S: Ord>(tags: &mut Vec<String>, score: impl Fn(&str) -> S) {
    let best = tags.iter().map(|tag| score(tag)).max();
    tags.retain(|tag| Some(score(tag)) == best);
}

/// How many characters of `target` can be paired with one of `source`.
fn common_characters(source: &str, target: &str) -> usize {
    let mut free: Vec<char> = source.chars().collect();
    target
        .chars()
        .filter_map(|c| {
            free.iter()
                .position(|&other| other == c)
                .map(|at| free.swap_remove(at))
        })
        .count()
}
