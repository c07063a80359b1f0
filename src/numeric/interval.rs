//! A stretch of an axis.

use serde::{Deserialize, Serialize};

/// The values between two ends, such as the volumes between a peak's limits. It is stored as an array of the two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub struct Interval {
    pub from: f64,
    pub to: f64,
}

impl Interval {
    pub const fn new(from: f64, to: f64) -> Self {
        Self { from, to }
    }

    /// The same ends in ascending order.
    #[must_use]
    pub fn ordered(self) -> Self {
        Self::new(self.from.min(self.to), self.from.max(self.to))
    }

    pub fn width(self) -> f64 {
        self.to - self.from
    }

    pub fn middle(self) -> f64 {
        self.from.midpoint(self.to)
    }

    /// The lower end is inside, and the upper end is not.
    pub fn contains(self, value: f64) -> bool {
        self.from <= value && value < self.to
    }

    pub fn ends(self) -> [f64; 2] {
        [self.from, self.to]
    }

    #[must_use]
    pub fn map(self, mut change: impl FnMut(f64) -> f64) -> Self {
        Self::new(change(self.from), change(self.to))
    }
}

impl From<[f64; 2]> for Interval {
    fn from([from, to]: [f64; 2]) -> Self {
        Self::new(from, to)
    }
}

impl From<(f64, f64)> for Interval {
    fn from((from, to): (f64, f64)) -> Self {
        Self::new(from, to)
    }
}

impl From<Interval> for [f64; 2] {
    fn from(interval: Interval) -> Self {
        interval.ends()
    }
}
