//! Costs in fixed point, so that sums are exact and ties fall the same way on every machine.

use std::ops::Add;

/// A cost in nats (−ln p), in steps of 2⁻¹⁶. An arc's cost lies within ±4096; a path's has no such limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cost(pub(crate) i64);

impl Cost {
    /// The cost of a certain event.
    pub const ZERO: Cost = Cost(0);
    /// Steps in one nat.
    pub(crate) const NAT: i64 = 1 << 16;
    /// The most steps on one arc, either way.
    pub(crate) const LIMIT: i64 = 4096 * Cost::NAT;

    /// The nearest cost to `nats`. Infinities and NaN give a cost that no graph or lattice accepts.
    pub fn new(nats: f64) -> Cost {
        let far = (1_i64 << 52) as f64;
        Cost(if nats.is_nan() {
            far
        } else {
            (nats * Cost::NAT as f64).round().clamp(-far, far)
        } as i64)
    }

    /// −ln `probability`.
    pub fn from_probability(probability: f64) -> Cost {
        Cost::new(-libm::log(probability))
    }

    /// This cost in nats.
    pub fn nats(self) -> f64 {
        self.0 as f64 / Cost::NAT as f64
    }

    /// e to the power of minus this cost.
    pub fn probability(self) -> f64 {
        libm::exp(-self.nats())
    }

    pub(crate) fn check(self) -> crate::Result<()> {
        if self.0.unsigned_abs() <= Cost::LIMIT as u64 {
            Ok(())
        } else {
            Err(crate::Error::mismatch(
                crate::ErrorKind::Limit,
                "a cost within ±4096",
                self.nats(),
            ))
        }
    }
}

impl Add for Cost {
    type Output = Cost;

    fn add(self, other: Cost) -> Cost {
        Cost(self.0.saturating_add(other.0))
    }
}
