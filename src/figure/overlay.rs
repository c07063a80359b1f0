//! Several runs in one figure, for a paper.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::palette::patterns;
use super::svg::{needed_height, svg_in_cm};
use super::{Axis, Figure, Ink, MASS, Mark, Series, VOLUME, components, extent, padded, shares_along};
use crate::analysis::{Outcome, Prepared, Results};
use crate::text::{choices, significant};

choices!(Content, "figure":
    Distributions "distributions" "Distributions",
    Chromatograms "chromatograms" "Chromatograms",
    Trend "trend" "Mn and Đ against a value",
    Components "components" "The selected run’s components",
    Shares "shares" "Components’ shares against a value");

choices!(Width, "width": Single "single" "One column, 8.3 cm", Double "double" "Two columns, 17.1 cm", Other "other" "Another size");

impl Content {
    pub fn is_against_value(self) -> bool {
        matches!(self, Self::Trend | Self::Shares)
    }
}

impl Width {
    /// Width and height in cm.
    pub fn size(self) -> [f64; 2] {
        match self {
            Self::Single => [8.3, 6.5],
            Self::Double => [17.1, 9.0],
            Self::Other => [12.0, 8.0],
        }
    }
}

choices!(Scaling, "scaling": Height "height" "Equal height", Area "area" "Equal area", AsMeasured "none" "As measured");

choices!(Curves, "curves": Uncorrected "uncorrected" "Uncorrected", Corrected "corrected" "Corrected", Both "both" "Both");

/// The share of a curve's height below which it cannot be told from the axis.
const FAINT: f64 = 0.004;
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
    /// Whether all lines are solid. Otherwise those of like lightness get patterns, so that they differ in grey.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_solid: bool,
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
            size: Width::Single.size(),
            is_solid: false,
            dpi: 300.0,
        }
    }
}

impl OverlaySetup {
    pub fn width(&self) -> Width {
        [Width::Single, Width::Double].into_iter().find(|width| width.size()[0] == self.size[0]).unwrap_or(Width::Other)
    }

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
                let bound =
                    self.results.and_then(|results| results.corrected.as_ref()?.bound()).filter(|_| is_corrected);
                let dispersity = bound.unwrap_or(dispersity);
                format!("{name}: Mn\u{a0}{mn}, Mw\u{a0}{mw}, Đ\u{a0}{dispersity}")
            }
            None if name == self.label => name.to_owned(),
            None => String::new(),
        }
    }
}

/// `None` if no run has anything to show.
pub fn overlay(runs: &[Overlaid], setup: &OverlaySetup) -> Option<Figure> {
    let mut figure = match setup.content {
        Content::Distributions | Content::Chromatograms => curves(runs, setup)?,
        Content::Trend => trend(runs, setup)?,
        Content::Components => components(runs.iter().find_map(|run| run.results?.composition.as_ref())?),
        Content::Shares => shares(runs, &setup.value_title)?,
    };
    let ends = setup.range.map(|end| end.map(|end| if figure.x.logarithmic { end.log10() } else { end }));
    let [from, to] = [0, 1].map(|i| ends[i].filter(|end| end.abs() < 1e30).unwrap_or(figure.x.range[i]));
    if (to - from).abs() > 1e-6 * from.abs().max(to.abs()) {
        figure.x.range = [from.min(to), from.max(to)];
    }
    Some(figure)
}

/// Against the runs' values, or against their order if they have none.
pub fn shares(runs: &[Overlaid], value_title: &str) -> Option<Figure> {
    let has_values = runs.iter().any(|run| run.value.is_some());
    let mut points = Vec::new();
    for (number, run) in (1..).zip(runs) {
        let value = if has_values { run.value } else { Some(f64::from(number)) };
        points.extend(value.zip(run.results.and_then(|results| results.composition.as_ref())));
    }
    shares_along(&points, if has_values { value_title } else { "Run" })
}

/// An axis's title, with what the runs' masses are relative to.
fn with_basis(title: &str, runs: &[Overlaid]) -> String {
    let bases: BTreeSet<&str> = runs.iter().filter_map(|run| run.results?.basis.split(" (").next()).collect();
    let named = if bases.len() > 2 { "on several bases".to_owned() } else { Vec::from_iter(bases).join(" or ") };
    format!("{title}, {named}")
}

fn curves(runs: &[Overlaid], setup: &OverlaySetup) -> Option<Figure> {
    let mut layers: Vec<Vec<Series>> = Vec::new();
    // Dashes mark the corrected curves where both kinds are drawn.
    let may_dash = !setup.is_solid && !setup.stacked && setup.curves != Curves::Both;
    for (run, pattern) in runs.iter().zip(patterns(&runs.iter().map(|run| run.colour).collect::<Vec<_>>())) {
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
            let (label, scaled) = (run.legend(setup, is_corrected), points.into_iter().map(|(x, y)| (x, y / scale)));
            let pattern = if may_dash { pattern } else { &[] };
            (scale > 0.0).then(|| Series { pattern, ..Series::new(&label, Ink::Own(run.colour), mark, scaled) })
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
    // Faint tails, which may run on for decades, are left off the axis.
    let visible = |series: &Series| {
        let [foot, top] = extent(series.points.iter().map(|point| point.1));
        let points = series.points.iter().filter(|point| point.1 - foot > FAINT * (top - foot));
        points.map(|point| point.0).collect::<Vec<f64>>()
    };
    let x = padded(extent(series.iter().filter(|series| !series.points.is_empty()).flat_map(visible)), 0.06);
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
