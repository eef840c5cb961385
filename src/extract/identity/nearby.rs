//! The people whom a document has named lately. In a long one, a surname may be several people's, each in their own stretch of it.

use hashbrown::HashMap;

/// A person is near for so many sentences after a mention.
const NEAR: usize = 30;

/// The last person who had a word in their name.
struct Bearer {
    referent: usize,
    sentence: usize,
    /// The last sentence in which another had it.
    rival: Option<usize>,
}

/// By the first or the last word of a full name.
#[derive(Default)]
pub(super) struct Nearby(HashMap<String, Bearer>);

impl Nearby {
    /// Notes that `sentence` mentions `referent`, by a name that has this `key`.
    pub fn add(&mut self, key: &str, referent: usize, sentence: usize) {
        let mut words = key.split(' ');
        for word in words.next().into_iter().chain(words.next_back()) {
            let bearer = self.0.entry_ref(word).or_insert(Bearer {
                referent,
                sentence,
                rival: None,
            });
            if bearer.referent != referent {
                bearer.rival = Some(bearer.sentence);
            }
            (bearer.referent, bearer.sentence) = (referent, sentence);
        }
    }

    /// The only person near `sentence` who has `word` in their name.
    pub fn only(&self, word: &str, sentence: usize) -> Option<usize> {
        let is_near = |other: usize| other + NEAR >= sentence;
        let bearer = self.0.get(word)?;
        (is_near(bearer.sentence) && !bearer.rival.is_some_and(is_near)).then_some(bearer.referent)
    }
}
