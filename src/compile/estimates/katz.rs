//! Katz backoff (Katz 1987): seen events are discounted, and the rest goes to a lower-order model.

use std::collections::BTreeMap;

/// How often each symbol followed one history.
pub(crate) type Counts = BTreeMap<u32, u32>;

/// Good-Turing discounts apply up to this count.
const SMALL: usize = 5;

pub(crate) struct Katz {
    /// The discounted value of the counts 1 to [`SMALL`], if the counts of counts are regular.
    good_turing: Option<Vec<f64>>,
    absolute: f64,
}

/// The distribution after one history.
pub(crate) struct Smoothed {
    pub seen: Vec<(u32, f64)>,
    /// An unseen symbol has this times its lower-order probability.
    pub backoff: f64,
}

impl Katz {
    /// Fits the discounts to all the histories of one model.
    pub fn new<'c>(histories: impl IntoIterator<Item = &'c Counts>) -> Katz {
        let mut n = [0.0; SMALL + 2];
        for &count in histories
            .into_iter()
            .flat_map(Counts::values)
            .filter(|&&count| count as usize <= SMALL + 1)
        {
            n[count as usize] += 1.0;
        }
        // r·d_r, with d_r = (r*/r − c) / (1 − c), r* = (r+1) n_{r+1} / n_r and c = (k+1) n_{k+1} / n_1.
        let common = (SMALL + 1) as f64 * n[SMALL + 1] / n[1];
        let discounted =
            |r: usize| ((r + 1) as f64 * n[r + 1] / n[r] - r as f64 * common) / (1.0 - common);
        let counts: Vec<f64> = (1..=SMALL).map(discounted).collect();
        let regular = common < 1.0
            && counts
                .iter()
                .zip(1..)
                .all(|(&count, r)| count > f64::from(r) - 0.95 && count < f64::from(r));
        // Ney, Essen and Kneser 1994: D = n_1 / (n_1 + 2 n_2).
        let absolute = if n[1] > 0.0 {
            (n[1] / (n[1] + 2.0 * n[2])).clamp(0.1, 0.9)
        } else {
            0.5
        };
        Katz {
            good_turing: regular.then_some(counts),
            absolute,
        }
    }

    /// Smooths `counts` toward `lower`, a distribution that gives every seen symbol some probability.
    pub fn smooth(&self, counts: &Counts, lower: impl Fn(u32) -> f64) -> Smoothed {
        let total: f64 = counts.values().map(|&count| f64::from(count)).sum();
        let unseen = 1.0 - counts.keys().map(|&symbol| lower(symbol)).sum::<f64>();
        // With only large counts, Good-Turing would leave nothing for the unseen.
        let good_turing = self
            .good_turing
            .as_ref()
            .filter(|_| counts.values().any(|&count| count as usize <= SMALL));
        let discounted = |count: u32| match good_turing {
            _ if unseen < 1e-12 => f64::from(count),
            Some(small) => small
                .get(count as usize - 1)
                .copied()
                .unwrap_or(count.into()),
            None => f64::from(count) - self.absolute,
        };
        let seen: Vec<(u32, f64)> = counts
            .iter()
            .map(|(&symbol, &count)| (symbol, discounted(count) / total))
            .collect();
        let left = 1.0 - seen.iter().map(|seen| seen.1).sum::<f64>();
        Smoothed {
            seen,
            backoff: if unseen < 1e-12 { 1.0 } else { left / unseen },
        }
    }
}

/// Relative frequencies, with half a count added so that none is zero.
pub(crate) fn unigram(counts: impl IntoIterator<Item = (u32, u32)>) -> BTreeMap<u32, f64> {
    let mut all = BTreeMap::new();
    for (symbol, count) in counts {
        *all.entry(symbol).or_insert(0.5) += f64::from(count);
    }
    let total: f64 = all.values().sum();
    for count in all.values_mut() {
        *count /= total;
    }
    all
}
