//! A quick guess at which tokens a branch has to read.
//!
//! Most tokens are plainly in no entity, and one sum over the trunk's channels can tell so. The branch then reads the
//! others and their neighbours, as if they were the whole sentence.

use super::{Channels, WIDTH};
use crate::decode::{ROW, Row};

/// The cost of any label but the first at a token that is not read, which is 24 nats. A constraint can still ask for one.
pub(super) const UNREAD_COST: i16 = 24 * 256;

#[derive(Clone)]
pub(crate) struct Spotter {
    pub weights: [i8; WIDTH],
    /// A token is spotted if its [score](Spotter::score) is at least this.
    pub threshold: i32,
    /// So many tokens on each side of a spotted one are read too.
    pub margin: u8,
}

impl Spotter {
    #[inline(always)]
    pub fn score(&self, channels: &Channels) -> i32 {
        let mut sum = 0;
        for (Row(channels), weights) in channels.iter().zip(self.weights.as_chunks::<ROW>().0) {
            for (&channel, &weight) in channels.iter().zip(weights) {
                sum += i32::from(channel) * i32::from(weight);
            }
        }
        sum
    }

    /// Appends the places of the `tokens` to read, in order.
    #[inline(always)]
    pub(super) fn choose(&self, tokens: &[Channels], read: &mut Vec<usize>) {
        let margin = usize::from(self.margin);
        let mut done = 0;
        for (token, channels) in tokens.iter().enumerate() {
            if self.score(channels) >= self.threshold {
                let end = tokens.len().min(token + margin + 1);
                read.extend(done.max(token.saturating_sub(margin))..end);
                done = end;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spotted_tokens_are_read_once_with_their_margins() {
        let spotter = Spotter {
            weights: [1; WIDTH],
            threshold: WIDTH as i32,
            margin: 1,
        };
        let tokens = [1, 0, 1, 0, 0, 0, 0, 1].map(|channel| [Row([channel; ROW]); WIDTH / ROW]);
        let mut read = Vec::new();
        spotter.choose(&tokens, &mut read);
        assert_eq!(read, [0, 1, 2, 3, 6, 7]);
    }
}
