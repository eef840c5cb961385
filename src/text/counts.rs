//! How often a language uses its words.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use fst::automaton::{Automaton, Str};
use fst::{IntoStreamer, Map, Streamer};

use super::count_map;

#[derive(Clone, Debug)]
pub(crate) struct Counts {
    /// What `compiled` is made of when it is first needed, which a short text may never do.
    text: Arc<str>,
    compiled: OnceLock<Compiled>,
    coverage: OnceLock<f64>,
}

/// See [`count_map::compile`] for what the map holds.
#[derive(Clone, Debug)]
struct Compiled {
    map: Map<Cow<'static, [u8]>>,
    total: f64,
}

impl Compiled {
    fn new(bytes: Cow<'static, [u8]>) -> Compiled {
        let map = Map::new(bytes).expect("`count_map` makes a sound map");
        Compiled {
            total: (map.get("").unwrap_or(0) / 2).max(1) as f64,
            map,
        }
    }
}

impl Counts {
    pub fn english() -> Counts {
        let bytes = include_bytes!(concat!(env!("OUT_DIR"), "/english.counts.fst"));
        Counts {
            compiled: Compiled::new(bytes.into()).into(),
            ..Counts::parse("")
        }
    }

    /// The counts in `text`, which has the syntax of `grammars/english.counts`.
    pub fn parse(text: &str) -> Counts {
        Counts {
            text: text.into(),
            compiled: OnceLock::new(),
            coverage: OnceLock::new(),
        }
    }

    fn compiled(&self) -> &Compiled {
        self.compiled
            .get_or_init(|| Compiled::new(count_map::compile(&self.text).into()))
    }

    fn value(&self, word: &str) -> u64 {
        self.compiled()
            .map
            .get(&*super::chars::lower(word))
            .unwrap_or(0)
    }

    /// The count of `word` in any letter case.
    pub fn of(&self, word: &str) -> u64 {
        self.value(word) / 2
    }

    /// The count of the first of `pieces`, of the first two together, and so on while some word starts so.
    pub fn of_prefixes<'p>(
        &self,
        pieces: impl Iterator<Item = &'p str>,
    ) -> impl Iterator<Item = u64> {
        let map = self.compiled().map.as_fst();
        let (mut node, mut value) = (map.root(), 0);
        pieces.map_while(move |piece| {
            for byte in piece.bytes() {
                let arc = node.transition(node.find_input(byte)?);
                value += arc.out.value();
                node = map.node(arc.addr);
            }
            Some(if node.is_final() {
                (value + node.final_output().value()) / 2
            } else {
                0
            })
        })
    }

    /// The share of all words that are `word`, in millionths.
    pub fn per_million(&self, word: &str) -> f64 {
        1e6 * self.of(word) as f64 / self.compiled().total
    }

    pub fn is_plain(&self, word: &str) -> bool {
        self.value(word) % 2 == 1
    }

    pub fn words(&self) -> Vec<String> {
        self.compiled()
            .map
            .range()
            .gt("")
            .into_stream()
            .into_str_keys()
            .unwrap_or_default()
    }

    /// The share of the words of new text that are here, by Good and Turing's estimate.
    pub fn coverage(&self) -> f64 {
        *self.coverage.get_or_init(|| {
            let values = self
                .compiled()
                .map
                .range()
                .gt("")
                .into_stream()
                .into_values();
            1.0 - values.iter().filter(|&value| value / 2 == 1).count() as f64
                / self.compiled().total
        })
    }

    /// Whether `start` is far more often the start of a plain word, two or more letters longer, than a word.
    pub fn is_cut_short(&self, start: &str) -> bool {
        let start = start.to_lowercase();
        let floor = 20 * self.of(&start) + 50;
        let mut longer = self
            .compiled()
            .map
            .search(Str::new(&start).starts_with())
            .into_stream();
        while let Some((word, value)) = longer.next() {
            if word.len() > start.len() + 1 && value % 2 == 1 && value / 2 > floor {
                return true;
            }
        }
        false
    }
}
