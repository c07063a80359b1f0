//! A straight line.

use serde::{Deserialize, Serialize};

/// y = intercept + slope·x. It is stored as an array of the two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub struct Line {
    pub intercept: f64,
    pub slope: f64,
}

impl Line {
    pub const ZERO: Self = Self::constant(0.0);

    pub const fn new(intercept: f64, slope: f64) -> Self {
        Self { intercept, slope }
    }

    pub const fn constant(value: f64) -> Self {
        Self::new(value, 0.0)
    }

    pub fn at(self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }

    #[must_use]
    pub fn scaled(self, factor: f64) -> Self {
        Self::new(self.intercept * factor, self.slope * factor)
    }
}

impl From<[f64; 2]> for Line {
    fn from([intercept, slope]: [f64; 2]) -> Self {
        Self::new(intercept, slope)
    }
}

impl From<Line> for [f64; 2] {
    fn from(line: Line) -> Self {
        [line.intercept, line.slope]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_stored_as_its_intercept_and_its_slope() {
        let line: Line = serde_json::from_str("[0.5,-0.25]").unwrap();
        assert_eq!((line.at(4.0), serde_json::to_string(&line).unwrap().as_str()), (-0.5, "[0.5,-0.25]"));
    }
}
