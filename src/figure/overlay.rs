//! Several runs in one figure, for a paper.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::svg::{needed_height, svg_in_cm};
use super::{Axis, Figure, Ink, MASS, Mark, Series, VOLUME, extent, padded};
use crate::analysis::{Outcome, Prepared, Results};
use crate::numeric::interpolate;
use crate::text::{choices, significant};

choices!(Content, "figure":
    Distributions "distributions" "Distributions",
    Chromatograms "chromatograms" "Chromatograms",
    Trend "trend" "Mn and Đ against a value");

choices!(Scaling, "scaling": Height "height" "Equal height", Area "area" "Equal area", AsMeasured "none" "As measured");

choices!(Curves, "curves": Uncorrected "uncorrected" "Uncorrected", Corrected "corrected" "Corrected", Both "both" "Both");

/// A figure is laid out 15 % larger than it is shown and then shrunk, which sets its text in 7 to 8 pt.
const LAYOUT_PER_CM: f64 = 1.15 * 96.0 / 2.54;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct OverlaySetup {
    pub content: Content,
    pub scaling: Scaling,
    pub curves: Curves,
    pub stacked: bool,
    /// Whether the legend gives Mn, Mw and Đ.
    pub prints_averages: bool,
    /// What the runs' values are, such as "Time (h)".
    pub value_title: String,
    /// The ends of the x axis, in the unit that it is labelled in.
    pub range: [Option<f64>; 2],
    /// Width and height in cm.
    pub size: [f64; 2],
    pub dpi: f64,
}

impl Default for OverlaySetup {
    fn default() -> Self {
        let (content, scaling, curves, value_title) =
            (Content::default(), Scaling::default(), Curves::default(), "Time (h)".to_owned());
        Self {
            content,
            scaling,
            curves,
            stacked: false,
            prints_averages: false,
            value_title,
            range: [None; 2],
            size: [12.0, 8.0],
            dpi: 300.0,
        }
    }
}

impl OverlaySetup {
    /// The figure as SVG whose width and height are in cm. A long legend makes it taller than `size`.
    pub fn svg(&self, figure: &Figure) -> String {
        svg_in_cm(figure, self.layout(), self.layout()[0] / LAYOUT_PER_CM)
    }

    /// The width and height of that image at `dpi`.
    pub fn pixels(&self, figure: &Figure) -> [u32; 2] {
        let size = [self.layout()[0], needed_height(figure, self.layout())];
        size.map(|length| (length / LAYOUT_PER_CM / 2.54 * self.dpi).round() as u32)
    }

    fn layout(&self) -> [f64; 2] {
        self.size.map(|cm| cm.clamp(4.0, 40.0) * LAYOUT_PER_CM)
    }
}

/// A colour of a series, from dark violet at 0 to light green at 1, which also reads in grey.
pub fn graded(share: f64) -> [u8; 3] {
    let stops =
        [[68.0, 58.0, 35.0, 60.0, 170.0], [20.0, 82.0, 138.0, 180.0, 205.0], [100.0, 140.0, 142.0, 115.0, 50.0]];
    stops.map(|levels| interpolate(&[0.0, 0.25, 0.5, 0.75, 1.0], &levels, share) as u8)
}

#[derive(Clone, Copy)]
pub struct Overlaid<'a> {
    pub label: &'a str,
    pub colour: [u8; 3],
    pub value: Option<f64>,
    /// False for a file that was a finished distribution.
    pub has_trace: bool,
    pub prepared: &'a Prepared,
    pub results: Option<&'a Results>,
}

impl Curves {
    /// For each curve of a run, whether it is the corrected one.
    fn kinds(self) -> &'static [bool] {
        match self {
            Self::Uncorrected => &[false],
            Self::Corrected => &[true],
            Self::Both => &[false, true],
        }
    }
}

impl Overlaid<'_> {
    fn outcome(&self, is_corrected: bool) -> Option<&Outcome> {
        if is_corrected { Some(&self.results?.corrected.as_ref()?.outcome) } else { Some(&self.results?.uncorrected) }
    }

    /// Between the limits, with the area under them.
    fn curve(&self, content: Content, is_corrected: bool) -> Option<(Vec<(f64, f64)>, f64)> {
        if content == Content::Distributions {
            let own = &self.outcome(is_corrected)?.distribution;
            return Some((own.log_mass.iter().copied().zip(own.density.iter().copied()).collect(), 1.0));
        }
        let trace = match is_corrected {
            true => self.results?.corrected.as_ref()?.solution.sharp.clone(),
            false => self.prepared.net().crop(self.prepared.limits),
        };
        (self.has_trace && self.prepared.has_peak).then(|| (trace.points().collect(), trace.area()))
    }

    fn legend(&self, setup: &OverlaySetup, is_corrected: bool) -> String {
        let name = if is_corrected && setup.curves == Curves::Both { "corrected" } else { self.label };
        match self.outcome(is_corrected).filter(|_| setup.prints_averages) {
            Some(Outcome { averages, .. }) => {
                let [mn, mw, dispersity] = [(averages.mn, 3), (averages.mw, 3), (averages.dispersity, 3)]
                    .map(|(value, digits)| significant(value, digits));
                format!("{name}: Mn\u{a0}{mn}, Mw\u{a0}{mw}, Đ\u{a0}{dispersity}")
            }
            None if name == self.label => name.to_owned(),
            None => String::new(),
        }
    }
}

/// `None` if no run has anything to show.
pub fn overlay(runs: &[Overlaid], setup: &OverlaySetup) -> Option<Figure> {
    let mut figure = if setup.content == Content::Trend { trend(runs, setup) } else { curves(runs, setup) }?;
    let ends = setup.range.map(|end| end.map(|end| if figure.x.logarithmic { end.log10() } else { end }));
    let [from, to] = [0, 1].map(|i| ends[i].filter(|end| end.abs() < 1e30).unwrap_or(figure.x.range[i]));
    if (to - from).abs() > 1e-6 * from.abs().max(to.abs()) {
        figure.x.range = [from.min(to), from.max(to)];
    }
    Some(figure)
}

/// An axis's title, with what the runs' masses are relative to.
fn with_basis(title: &str, runs: &[Overlaid]) -> String {
    let bases: BTreeSet<&str> = runs.iter().filter_map(|run| run.results?.basis.split(" (").next()).collect();
    let named = if bases.len() > 2 { "on several bases".to_owned() } else { Vec::from_iter(bases).join(" or ") };
    format!("{title}, {named}")
}

fn curves(runs: &[Overlaid], setup: &OverlaySetup) -> Option<Figure> {
    let mut layers: Vec<Vec<Series>> = Vec::new();
    for run in runs {
        // A corrected curve shares the scale of the measured one beside it, so their areas compare.
        let mut scale = None;
        let one = |&is_corrected: &bool| {
            let (points, area) = run.curve(setup.content, is_corrected)?;
            let height = extent(points.iter().map(|point| point.1))[1];
            let scale = *scale.get_or_insert(match setup.scaling {
                Scaling::Height => height,
                Scaling::Area => area,
                Scaling::AsMeasured => 1.0,
            });
            let mark = if is_corrected && setup.curves == Curves::Both { Mark::Dashed } else { Mark::Line };
            (scale > 0.0).then(|| {
                Series::new(
                    &run.legend(setup, is_corrected),
                    Ink::Own(run.colour),
                    mark,
                    points.into_iter().map(|(x, y)| (x, y / scale)),
                )
            })
        };
        layers.extend(
            Some(setup.curves.kinds().iter().filter_map(one).collect::<Vec<_>>()).filter(|layer| !layer.is_empty()),
        );
    }
    layers.first()?;
    let heights =
        |layers: &[Vec<Series>]| extent(layers.iter().flatten().flat_map(|series| &series.points).map(|point| point.1));
    let gap = if setup.stacked { 1.08 * heights(&layers)[1] } else { 0.0 };
    for (rank, layer) in (0..).zip(layers.iter_mut().rev()) {
        for series in layer {
            series.points = series.points.iter().map(|&(x, y)| (x, y + gap * f64::from(rank))).collect();
        }
    }
    let [low, high] = heights(&layers);
    let mut series: Vec<Series> = layers.into_iter().flatten().collect();
    let x = padded(extent(series.iter().flat_map(|series| &series.points).map(|point| point.0)), 0.03);
    let has_dashes = series.iter().any(|series| series.mark == Mark::Dashed && series.label.is_empty());
    series.extend(has_dashes.then(|| Series::new("Corrected", Ink::Strong, Mark::Dashed, [])));

    let quantity = match (setup.content, setup.scaling) {
        (Content::Distributions, Scaling::Height) => "dw / dlog M, normalised",
        (Content::Distributions, _) => "dw / dlog M",
        (_, Scaling::Height) => "Signal, normalised",
        (_, Scaling::Area) => "Signal over its area (1/mL)",
        (_, Scaling::AsMeasured) => "Signal",
    };
    let notes = [(setup.curves == Curves::Corrected, ", corrected"), (setup.stacked, ", offset")];
    let title =
        notes.into_iter().filter(|(applies, _)| *applies).fold(quantity.to_owned(), |title, (_, note)| title + note);
    let x = if setup.content == Content::Distributions {
        Axis { title: with_basis(MASS, runs), ..Axis::masses(x) }
    } else {
        Axis::linear(VOLUME, x)
    };
    Some(Figure::new(x, Axis::linear(&title, [low.min(0.0) - 0.02 * high, 1.05 * high]), series))
}

/// Mn on the left axis and Đ on the right, for the runs that have a value.
fn trend(runs: &[Overlaid], setup: &OverlaySetup) -> Option<Figure> {
    let mut series = Vec::new();
    for &is_corrected in setup.curves.kinds() {
        let found = || runs.iter().filter_map(|run| Some((run.value?, run.outcome(is_corrected)?.averages)));
        let (ink, suffix) = if is_corrected { (Ink::Corrected, ", corrected") } else { (Ink::BLUE, "") };
        series.push(Series::new(&format!("Mn{suffix}"), ink, Mark::Dots, found().map(|(value, own)| (value, own.mn))));
        series.push(
            Series::new(&format!("Đ{suffix}"), ink, Mark::Rings, found().map(|(value, own)| (value, own.dispersity)))
                .on_right_axis(),
        );
    }
    series.retain(|series| !series.points.is_empty());
    series.first()?;
    let points = |is_right: bool| {
        series.iter().filter(move |series| series.on_right_axis == is_right).flat_map(|series| &series.points)
    };
    let greatest = |is_right: bool| points(is_right).map(|point| point.1).fold(0.0, f64::max);
    let x = Axis::linear(&setup.value_title, padded(extent(points(false).map(|point| point.0)), 0.06));
    let (y, right) = (
        Axis::linear(&with_basis("Mn (g/mol)", runs), [0.0, 1.1 * greatest(false)]),
        Axis::linear("Đ", [1.0, 1.0 + (3.0 * (greatest(true) - 1.0)).max(0.1)]),
    );
    Some(Figure { right: Some(right), ..Figure::new(x, y, series) })
}
