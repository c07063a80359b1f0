//! Where a figure's values fall on a surface. Lengths are in CSS pixels, from the top left.

use super::Figure;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub size: [f64; 2],
    /// The edges of the plotting area.
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    /// The values that it spans.
    pub x: [f64; 2],
    pub y: [f64; 2],
}

impl Frame {
    pub fn new(figure: &Figure, [width, height]: [f64; 2]) -> Self {
        let (left, top) = (62.0, 12.0);
        let right = (width - if figure.right.is_some() { 62.0 } else { 18.0 }).max(left + 1.0);
        Self {
            size: [width, height],
            left,
            right,
            top,
            bottom: (height - 42.0).max(top + 1.0),
            x: figure.x.range,
            y: figure.y.range,
        }
    }

    pub fn position(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (rescale(x, self.x, [self.left, self.right]), rescale(y, self.y, [self.bottom, self.top]))
    }

    pub fn value(&self, (across, down): (f64, f64)) -> (f64, f64) {
        (rescale(across, [self.left, self.right], self.x), rescale(down, [self.bottom, self.top], self.y))
    }

    /// The ranges of x and y between two positions, unless they are too narrow or wide to draw.
    pub fn between(&self, a: (f64, f64), b: (f64, f64)) -> Option<[[f64; 2]; 2]> {
        let (a, b) = (self.value(a), self.value(b));
        let ranges = [[a.0.min(b.0), a.0.max(b.0)], [a.1.min(b.1), a.1.max(b.1)]];
        let is_drawable = |[low, high]: &[f64; 2]| high - low > 1e-6 * low.abs().max(high.abs()) && high - low < 1e40;
        ranges.iter().all(is_drawable).then_some(ranges)
    }

    /// The frame of the right axis. One that is not a mass axis zooms with the left one.
    pub(super) fn of_right_axis(&self, figure: &Figure) -> Option<Self> {
        let axis = figure.right.as_ref()?;
        let y = if axis.logarithmic { axis.range } else { self.y.map(|end| rescale(end, figure.y.range, axis.range)) };
        Some(Self { y, ..*self })
    }

    pub fn contains(&self, (across, down): (f64, f64)) -> bool {
        (self.left - 0.5..=self.right + 0.5).contains(&across) && (self.top - 0.5..=self.bottom + 0.5).contains(&down)
    }

    pub fn nearest_inside(&self, (across, down): (f64, f64)) -> (f64, f64) {
        (across.clamp(self.left, self.right), down.clamp(self.top, self.bottom))
    }
}

fn rescale(value: f64, from: [f64; 2], to: [f64; 2]) -> f64 {
    to[0] + (to[1] - to[0]) * (value - from[0]) / (from[1] - from[0])
}
