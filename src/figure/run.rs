//! A run's chromatogram and its distribution, with other runs laid over them.

use super::{Axis, COLOURS, Figure, Ink, Layer, Mark, Series, VOLUME, extent, padded, sampled};
use crate::analysis::{Intervals, Outcome, Prepared, Results};
use crate::distribution::Distribution;
use crate::numeric::Interval;
use crate::trace::RegionKind;

/// How far a corrected peak may stretch an axis, as a multiple of the uncorrected height.
/// A taller one runs off the top, and leaves the measurement readable.
const HEADROOM: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Shown<'a> {
    pub name: &'a str,
    pub colour: [u8; 3],
    pub prepared: &'a Prepared,
    pub results: Option<&'a Results>,
}

/// It opens on the polymer's peak, however tall the solvent's are. Each overlay is scaled to the
/// height of that peak and set on its baseline.
pub fn chromatogram(run: Shown, overlays: &[Shown]) -> Figure {
    let Prepared { trace, baseline, limits, .. } = run.prepared;
    let ink = Ink::Own(run.colour);
    let height = |prepared: &Prepared| prepared.baseline.subtract_from(&prepared.trace.crop(prepared.limits)).height();
    let peak = trace.crop(*limits);
    let mut series = tinted_regions(run.prepared);

    let spans = overlays.iter().map(|other| other.prepared.limits).chain([*limits, run.prepared.baseline_ends()]);
    // Overlaid runs are shown as far as the end that they share.
    let end = run.prepared.low_mass_end.filter(|_| !overlays.is_empty()).map(|end| end.volume);
    let [from, to] = padded(extent(spans.flat_map(Interval::ends).chain(end)), 0.15);
    let whole = [trace.start, trace.end()];
    let x = if run.prepared.has_peak { [from.max(whole[0]), to.min(whole[1])] } else { whole };
    let mut right = None;
    if let Some(curve) = run.results.map(|results| &results.curve) {
        // Far from the peak a vendor's curve runs on to masses that mean nothing, and would flatten the axis.
        let whole = curve.range().unwrap_or(*limits);
        let near = Interval::new(whole.from.max(x[0].min(limits.from)), whole.to.min(x[1].max(limits.to)));
        let range = if near.width() > 0.0 { near } else { whole };
        let points = sampled(range.ends(), |volume| curve.log_mass(volume));
        right = Some(Axis::masses(padded(extent(points.iter().map(|point| point.1)), 0.08)));
        let is_measured = run.results.is_some_and(|results| results.route != crate::detectors::Route::Conventional);
        series.push(
            Series::new(if is_measured { "Molar mass" } else { "Calibration" }, Ink::Muted, Mark::Thin, points)
                .on_right_axis(),
        );
    }
    let own_height = height(run.prepared);
    for (other, height) in
        overlays.iter().map(|other| (other, height(other.prepared))).filter(|(_, height)| *height > 0.0)
    {
        let scale = own_height / height;
        let points = other.prepared.trace.points();
        let points =
            points.map(|(volume, y)| (volume, baseline.at(volume) + scale * (y - other.prepared.baseline.at(volume))));
        series.push(Series::new("", Ink::Own(other.colour), Mark::Thin, points).overlaid(true));
    }
    series.extend(
        (!overlays.is_empty())
            .then(|| Series::new("Overlays, scaled to its height", Ink::Muted, Mark::Thin, []).overlaid(true)),
    );
    let drawn = extent([baseline.ends(), *limits].into_iter().flat_map(Interval::ends));
    series.push(Series::new("Baseline", Ink::Strong, Mark::Dashed, sampled(drawn, |volume| baseline.at(volume))));
    let ends = extent([run.prepared.baseline_ends(), *limits].into_iter().flat_map(Interval::ends));
    series.push(Series { layer: Layer::Back, ..Series::new("Measured", ink, Mark::Line, trace.points()) });

    let framed = if run.prepared.has_peak { &peak } else { trace };
    let [low, mut high] = extent(framed.signal.iter().copied().chain(ends.map(|volume| baseline.at(volume))));
    if let Some(corrected) = run.results.and_then(|results| results.corrected.as_ref()) {
        let sharp = corrected.solution.sharp.map(|volume, y| y + baseline.at(volume));
        high = sharp.height().clamp(high, low + HEADROOM * (high - low));
        series.push(Series::new("Corrected", Ink::Corrected, Mark::Line, sharp.points()));
    }
    let y = Axis::linear("Detector signal", [low - 0.12 * (high - low), high + 0.1 * (high - low)]);
    Figure {
        right,
        rules: [&limits.ends()[..], &run.prepared.splits].concat(),
        ..Figure::new(Axis::linear(VOLUME, x), y, series)
    }
}

/// What counts, and each other region in the ink of its kind. No tint follows the run's colour, which may be a kind's.
fn tinted_regions(prepared: &Prepared) -> Vec<Series> {
    let Prepared { trace, baseline, limits, .. } = prepared;
    let outline = |stretch: Interval| {
        let part = trace.crop(stretch);
        let foot = sampled([part.end(), part.start], |volume| baseline.at(volume));
        part.points().chain(foot).collect::<Vec<_>>()
    };
    let mut series = vec![Series::new("", Ink::Own(COLOURS[0]), Mark::Area, outline(*limits))];
    for region in prepared.regions.iter().filter(|region| !region.counted) {
        let (label, ink) = match region.kind {
            RegionKind::Polymer => ("Polymer, not counted", Ink::Own(COLOURS[4])),
            RegionKind::SmallMolecule => ("Small molecule", Ink::Own(COLOURS[3])),
            RegionKind::Solvent => ("Solvent", Ink::Muted),
            RegionKind::Marker => ("Marker", Ink::GREEN),
            RegionKind::Disturbance => ("Disturbance", Ink::Own(COLOURS[2])),
        };
        let is_listed = series.iter().any(|earlier| earlier.label == label);
        series.push(Series::new(if is_listed { "" } else { label }, ink, Mark::Band, outline(region.stretch)));
    }
    series
}

/// `None` if no run has one. With overlays, every corrected curve is dashed in its run's colour.
/// `intervals` are the first run's.
pub fn distribution(runs: &[Shown], cumulative: bool, intervals: Option<&Intervals>) -> Option<Figure> {
    let runs: Vec<(&Shown, &Results)> = runs.iter().filter_map(|run| Some((run, run.results?))).collect();
    let is_alone = runs.len() == 1;
    let mut curves: Vec<(&str, Ink, Mark, &Distribution)> = Vec::new();
    for (run, results) in &runs {
        let ink = Ink::Own(run.colour);
        curves.push((
            if is_alone { "Uncorrected" } else { run.name },
            ink,
            Mark::Line,
            &results.uncorrected.distribution,
        ));
        curves.extend(results.corrected.as_ref().map(|corrected| match is_alone {
            true => ("Corrected", Ink::Corrected, Mark::Line, &corrected.outcome.distribution),
            false => ("", ink, Mark::Dashed, &corrected.outcome.distribution),
        }));
    }

    let own_curves = runs.first().map_or(0, |(_, results)| 1 + usize::from(results.corrected.is_some()));
    let along = |curve: &Distribution, values: &[f64]| {
        curve.log_mass.iter().copied().zip(values.iter().copied()).collect::<Vec<_>>()
    };
    let mut series: Vec<Series> = curves
        .iter()
        .enumerate()
        .map(|(i, (label, ink, mark, curve))| {
            Series::new(label, *ink, *mark, along(curve, &curve.density)).overlaid(i >= own_curves)
        })
        .collect();
    if curves.iter().any(|(_, _, mark, _)| *mark == Mark::Dashed) {
        series.push(Series::new("Corrected", Ink::Strong, Mark::Dashed, []).overlaid(true));
    }
    if let Some((intervals, (run, _))) = intervals.zip(runs.first()) {
        let band = &intervals.corrected.as_ref().unwrap_or(&intervals.uncorrected).band;
        let ink = if is_alone && intervals.corrected.is_some() { Ink::Corrected } else { Ink::Own(run.colour) };
        let outline =
            band.iter().map(|&[at, low, _]| (at, low)).chain(band.iter().rev().map(|&[at, _, high]| (at, high)));
        series.push(Series::new("95 % band", ink, Mark::Band, outline));
    }
    let measured = || runs.iter().map(|(_, results)| &results.uncorrected.distribution);
    let x = padded(extent(measured().flat_map(|curve| curve.log_mass.iter().copied())), 0.02);
    let [low, high] = extent(measured().flat_map(|curve| curve.density.iter().copied()));
    let tallest = extent(series.iter().flat_map(|series| &series.points).map(|point| point.1))[1];
    let y = [low.min(0.0), 1.08 * tallest.min(HEADROOM * high)];

    let mut right = None;
    if cumulative {
        right = Some(Axis::linear("Cumulative mass (%)", y.map(|end| 108.0 * end / y[1])));
        for (i, (_, ink, mark, curve)) in curves.iter().enumerate() {
            let shares: Vec<f64> = curve.cumulative.iter().map(|fraction| 100.0 * fraction).collect();
            let mark = if *mark == Mark::Line { Mark::Thin } else { *mark };
            series.push(Series::new("", *ink, mark, along(curve, &shares)).on_right_axis().overlaid(i >= own_curves));
        }
    }
    (!runs.is_empty()).then(|| Figure { right, ..Figure::new(Axis::masses(x), Axis::linear("dw / dlog M", y), series) })
}

pub fn number_distribution(results: &Results) -> Figure {
    let curve = |label, ink, Outcome { averages, distribution }: &Outcome| {
        Series::new(
            label,
            ink,
            Mark::Line,
            distribution.log_mass.iter().copied().zip(distribution.number_density(averages.mn)),
        )
    };
    let mut series = vec![curve("Uncorrected", Ink::BLUE, &results.uncorrected)];
    series.extend(results.corrected.iter().map(|corrected| curve("Corrected", Ink::Corrected, &corrected.outcome)));
    let figure = Figure::around("", "dn / dlog M", series);
    Figure { x: Axis::masses(figure.x.range), ..figure }
}
