//! Figures as plain values, and their drawing on any plotters back end.

mod calibration;
mod column_tests;
mod components;
mod correction;
mod detectors;
mod draw;
mod frame;
mod kernel;
mod numbers;
mod overlay;
mod palette;
mod path;
mod png;
mod points;
mod run;
mod simulation;
pub mod svg;
mod ticks;

pub use calibration::{calibration_curve, calibration_overlay, calibration_residuals, standard_run};
pub use column_tests::{column_history, plate_tangents};
pub use components::{chain_lengths, components, components_residual, derivative, shares_along};
pub use correction::{comparison, lone_peak, refit, reinjection, residual};
pub use detectors::{SlicePlot, aligned_traces, detector_traces};
pub use draw::{Layer, OVERSAMPLING, Theme, draw};
pub use frame::Frame;
pub use kernel::{
    KernelQuantity, kernel_along_column, kernel_residuals, standard_fit, standards_on_apex, standards_residuals,
};
pub use numbers::Listing;
pub use overlay::{Content, Curves, Overlaid, OverlaySetup, Scaling, Width, overlay, shares};
pub use palette::{graded, run_colour};
pub use png::with_resolution;
pub use points::Points;
pub use run::{Shown, chromatogram, distribution, number_distribution};
pub use simulation::{chart, simulated_distributions};

/// Okabe and Ito's colour-blind-safe set, less its vermilion, which marks what is corrected.
pub const COLOURS: [[u8; 3]; 6] =
    [[0, 114, 178], [0, 158, 115], [204, 121, 167], [230, 159, 0], [86, 180, 233], [128, 128, 128]];

const VOLUME: &str = "Elution volume (mL)";
const MASS: &str = "Molar mass (g/mol)";

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub title: String,
    pub range: [f64; 2],
    /// Values are decimal logarithms, and are labelled as what they stand for.
    pub logarithmic: bool,
}

impl Axis {
    fn linear(title: &str, range: [f64; 2]) -> Self {
        Self { title: title.to_owned(), range, logarithmic: false }
    }

    fn masses(range: [f64; 2]) -> Self {
        Self { logarithmic: true, ..Self::linear(MASS, range) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Own([u8; 3]),
    Corrected,
    Strong,
    Muted,
}

impl Ink {
    const BLUE: Self = Self::Own([0, 114, 178]);
    const GREEN: Self = Self::Own([0, 158, 115]);

    fn ranked(rank: usize) -> Self {
        Self::Own(run_colour(rank))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Line,
    Thin,
    Dashed,
    /// The points outline a shape, which is tinted.
    Area,
    /// Likewise, but darker.
    Band,
    Dots,
    Rings,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// Empty for one that the legend leaves out.
    pub label: String,
    pub ink: Ink,
    pub mark: Mark,
    /// The lengths of its dashes and gaps in turn, in CSS pixels, if it is a line that needs them to stand out in grey.
    pub pattern: &'static [f64],
    pub points: Points,
    pub on_right_axis: bool,
    pub layer: Layer,
    /// Whether it is another run's, which stays as it is while the shown run is edited.
    pub is_overlay: bool,
}

impl Series {
    fn new(label: &str, ink: Ink, mark: Mark, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            label: label.to_owned(),
            ink,
            mark,
            points: points.into_iter().collect(),
            pattern: &[],
            on_right_axis: false,
            layer: Layer::Front,
            is_overlay: false,
        }
    }

    fn on_right_axis(self) -> Self {
        Self { on_right_axis: true, ..self }
    }

    fn overlaid(self, is_overlay: bool) -> Self {
        Self { is_overlay, layer: if is_overlay { Layer::Back } else { self.layer }, ..self }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub x: Axis,
    pub y: Axis,
    pub right: Option<Axis>,
    /// From back to front.
    pub series: Vec<Series>,
    /// Positions on x that are marked by a vertical line.
    pub rules: Vec<f64>,
    /// Texts, each set above a point.
    pub labels: Vec<((f64, f64), String)>,
}

impl Figure {
    fn new(x: Axis, y: Axis, series: Vec<Series>) -> Self {
        Self { x, y, right: None, series, rules: Vec::new(), labels: Vec::new() }
    }

    /// With linear axes that hold every series.
    fn around(x: &str, y: &str, series: Vec<Series>) -> Self {
        let mut figure = Self::new(Axis::linear(x, [0.0, 1.0]), Axis::linear(y, [0.0, 1.0]), series);
        [figure.x.range, figure.y.range] = figure.whole();
        figure
    }

    /// All that its back layer shows in `frame`.
    pub fn backdrop(&self, frame: &Frame) -> Self {
        let series = self.series.iter().filter(|series| series.layer == Layer::Back).cloned().collect();
        let right =
            self.right.clone().zip(frame.of_right_axis(self)).map(|(axis, frame)| Axis { range: frame.y, ..axis });
        Self {
            right,
            ..Self::new(Axis { range: frame.x, ..self.x.clone() }, Axis { range: frame.y, ..self.y.clone() }, series)
        }
    }

    /// With the axes and the overlays of `earlier`, if that has any.
    #[must_use]
    pub fn over(self, earlier: &Self) -> Self {
        let Some(place) = self.series.iter().position(|series| series.is_overlay) else { return self };
        let Self { x, y, right, series: overlays, .. } = earlier.clone();
        let mut series: Vec<Series> = self.series.into_iter().filter(|series| !series.is_overlay).collect();
        series.splice(place..place, overlays.into_iter().filter(|series| series.is_overlay));
        Self { x, y, right: right.or(self.right), series, ..self }
    }

    /// A point in words, for a cursor.
    pub fn describe(&self, (x, y): (f64, f64)) -> String {
        let word = |axis: &Axis, value: f64| {
            format!(
                "{} {}",
                axis.title,
                crate::text::significant(if axis.logarithmic { 10f64.powf(value) } else { value }, 4)
            )
        };
        format!("{} · {}", word(&self.x, x), word(&self.y, y))
    }

    /// The ranges of x and y that hold every series on the left axis.
    pub fn whole(&self) -> [[f64; 2]; 2] {
        let points = || self.series.iter().filter(|series| !series.on_right_axis).flat_map(|series| &series.points);
        [padded(extent(points().map(|point| point.0)), 0.01), padded(extent(points().map(|point| point.1)), 0.06)]
    }
}

/// The least and the greatest of `values`, never equal.
fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let finite = values.into_iter().filter(|value| value.is_finite());
    match crate::numeric::extremes(finite) {
        [low, high] if low > high => [0.0, 1.0],
        [low, high] if high - low <= 1e-12 * high.abs() => [low - 0.5 - 0.1 * low.abs(), high + 0.5 + 0.1 * high.abs()],
        range => range,
    }
}

fn padded([low, high]: [f64; 2], share: f64) -> [f64; 2] {
    [low - share * (high - low), high + share * (high - low)]
}

/// A function, sampled finely enough to look smooth.
fn sampled([from, to]: [f64; 2], f: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    (0..=200).map(|i| from + (to - from) * f64::from(i) / 200.0).map(|x| (x, f(x))).collect()
}
