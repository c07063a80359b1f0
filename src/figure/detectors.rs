//! The plots of several detectors. A ratio is drawn as points only where it was measured.

use super::{Axis, Figure, Ink, MASS, Mark, Series, VOLUME, extent, padded};
use crate::analysis::multidetector::{Detected, Measured};
use crate::detectors::{Aligned, Measures, PowerLaw, Ratio, Slices};
use crate::numeric::Interval;
use crate::text::{Named, choices};
use crate::trace::Trace;

choices!(SlicePlot, "plot":
    Mass "mass" "Molar mass",
    Viscosity "viscosity" "Intrinsic viscosity",
    MarkHouwink "mark-houwink" "Mark-Houwink",
    Conformation "conformation" "Conformation",
    Size "size" "Hydrodynamic radius",
    Branching "branching" "Branching",
    Osmotic "osmotic" "Mn by osmometer",
    Composition "composition" "Composition");

const VISCOSITY: &str = "[η] (dL/g)";

/// Each scaled to its height between the `limits`.
pub fn detector_traces<'a>(traces: impl Iterator<Item = (&'a str, &'a Trace)>, limits: Interval) -> Figure {
    let series = |(rank, (name, trace)): (usize, (&str, &Trace))| {
        let height = trace.crop(limits).height();
        (height > 0.0).then(|| {
            Series::new(name, Ink::ranked(rank), Mark::Thin, trace.points().map(|(volume, y)| (volume, y / height)))
        })
    };
    let series = traces.enumerate().filter_map(series).collect();
    let y = Axis::linear("Signal over its height", [-0.1, 1.1]);
    Figure {
        rules: limits.ends().to_vec(),
        ..Figure::new(Axis::linear(VOLUME, padded(limits.ends(), 0.25)), y, series)
    }
}

pub fn aligned_traces(channels: &[Aligned], limits: Interval) -> Figure {
    let shown = channels.iter().filter(|own| own.role != Measures::InletPressure);
    detector_traces(shown.map(|own| (own.name.as_str(), &own.trace)), limits)
}

fn logarithmic(title: &str, values: impl IntoIterator<Item = f64>, least_span: f64) -> Axis {
    let [low, high] = padded(extent(values), 0.12);
    let lack = (least_span - (high - low)).max(0.0) / 2.0;
    Axis { logarithmic: true, ..Axis::linear(title, [low - lack, high + lack]) }
}

/// Uncorrected, then corrected.
fn views(detected: &Detected) -> impl Iterator<Item = (&Measured, Ink, &'static str)> {
    std::iter::once((&detected.uncorrected, Ink::BLUE, "Uncorrected"))
        .chain(detected.corrected.iter().map(|own| (own, Ink::Corrected, "Corrected")))
}

/// The concentration, tinted, on an axis of its own.
fn over_concentration(mut figure: Figure, concentration: &Trace) -> Figure {
    let height = concentration.height();
    let outline = concentration
        .points()
        .map(|(volume, c)| (volume, c / height))
        .chain([(concentration.end(), 0.0), (concentration.start, 0.0)]);
    figure.series.insert(0, Series::new("Concentration", Ink::Muted, Mark::Area, outline).on_right_axis());
    Figure { right: Some(Axis::linear("Concentration over its height", [0.0, 1.1])), ..figure }
}

/// Against volume. The fitted tails are dashed, and rules mark where the uncorrected ones begin.
fn along_column(detected: &Detected, title: &str, pick: impl Fn(&Slices) -> Option<Ratio>) -> Option<Figure> {
    let (mut series, mut values, mut rules) = (Vec::new(), Vec::new(), Vec::new());
    for (view, ink, label) in views(detected) {
        let Some(ratio) = pick(&view.slices) else { continue };
        let points: Vec<(usize, (f64, f64))> =
            view.slices.concentration.volumes().into_iter().zip(ratio.log.iter().copied()).enumerate().collect();
        let measured: Vec<(f64, f64)> =
            points.iter().filter(|(i, _)| ratio.is_measured(*i)).map(|(_, point)| *point).collect();
        for stretch in points.chunk_by(|a, b| ratio.is_measured(a.0) == ratio.is_measured(b.0)) {
            let mark = if ratio.is_measured(stretch[0].0) { Mark::Line } else { Mark::Dashed };
            series.push(Series::new("", ink, mark, stretch.iter().map(|(_, point)| *point)));
        }
        series.push(Series::new(label, ink, Mark::Line, []));
        if rules.is_empty() {
            rules = vec![measured.first()?.0, measured.last()?.0];
        }
        values.extend(measured.iter().map(|point| point.1));
    }
    rules.first()?;
    series.push(Series::new("Fitted", Ink::Strong, Mark::Dashed, []));
    let concentration = &detected.uncorrected.slices.concentration;
    let x = Axis::linear(VOLUME, padded([concentration.start, concentration.end()], 0.02));
    Some(over_concentration(Figure { rules, ..Figure::new(x, logarithmic(title, values, 0.4), series) }, concentration))
}

fn measured_points(mass: &Ratio, values: &Ratio) -> Vec<(f64, f64)> {
    (0..mass.log.len())
        .filter(|&i| mass.is_measured(i) && values.is_measured(i))
        .map(|i| (mass.log[i], values.log[i]))
        .collect()
}

fn over_masses(title: &str, series: Vec<Series>) -> Option<Figure> {
    let points = || series.iter().flat_map(|series| &series.points);
    points().next()?;
    let (x, y) =
        (logarithmic(MASS, points().map(|point| point.0), 0.3), logarithmic(title, points().map(|point| point.1), 0.3));
    Some(Figure::new(x, y, series))
}

/// With each view's power law.
fn against_mass(
    detected: &Detected,
    title: &str,
    pick: impl Fn(&Measured) -> (&Option<Ratio>, Option<PowerLaw>),
) -> Option<Figure> {
    let mut series = Vec::new();
    for (view, ink, label) in views(detected) {
        let (Some(mass), (Some(values), law)) = (&view.slices.mass, pick(view)) else { continue };
        let points = measured_points(mass, values);
        let ends = extent(points.iter().map(|point| point.0));
        series.push(Series::new(label, ink, Mark::Dots, points));
        series.extend(law.map(|law| {
            Series::new(
                &format!("slope {:.3}", law.exponent),
                ink,
                Mark::Dashed,
                ends.map(|log| (log, law.k.log10() + law.exponent * log)),
            )
        }));
    }
    over_masses(title, series)
}

fn branching(Measured { slices, .. }: &Measured) -> Option<Figure> {
    let one = |(name, ink, ratio): (&str, Ink, &Option<Ratio>)| {
        Some(Series::new(name, ink, Mark::Dots, measured_points(slices.mass.as_ref()?, ratio.as_ref()?)))
    };
    let both = [("g′", Ink::BLUE, &slices.g_prime), ("g", Ink::GREEN, &slices.g)];
    over_masses("Ratio to the linear polymer (uncorrected)", both.into_iter().filter_map(one).collect())
}

fn composition(detected: &Detected) -> Option<Figure> {
    let total = &detected.uncorrected.composition.as_ref()?.total;
    let one = |(view, ink, label): (&Measured, Ink, &str)| {
        let own = view.composition.as_ref()?;
        let points = own
            .total
            .volumes()
            .into_iter()
            .zip(&own.share_a)
            .filter_map(|(volume, share)| Some((volume, 100.0 * (*share)?)));
        Some(Series::new(label, ink, Mark::Dots, points))
    };
    let axes = (
        Axis::linear(VOLUME, padded([total.start, total.end()], 0.02)),
        Axis::linear("Unit A (mass %)", [-5.0, 105.0]),
    );
    Some(over_concentration(Figure::new(axes.0, axes.1, views(detected).filter_map(one).collect()), total))
}

impl SlicePlot {
    /// `None` if the run has no such quantity.
    pub fn figure(self, detected: &Detected) -> Option<Figure> {
        match self {
            Self::Mass => along_column(detected, MASS, |slices| slices.mass.clone()),
            Self::Viscosity => along_column(detected, VISCOSITY, |slices| slices.viscosity.clone()),
            Self::Size => along_column(detected, "Rh (nm)", Slices::hydrodynamic_radius),
            Self::Osmotic => along_column(detected, "Mn (g/mol)", |slices| slices.number_average.clone()),
            Self::MarkHouwink => {
                against_mass(detected, VISCOSITY, |view| (&view.slices.viscosity, view.properties.mark_houwink))
            }
            Self::Conformation => {
                against_mass(detected, "Rg (nm)", |view| (&view.slices.radius, view.properties.conformation))
            }
            Self::Branching => branching(&detected.uncorrected),
            Self::Composition => composition(detected),
        }
    }

    pub fn available(detected: &Detected) -> Vec<Self> {
        Self::all().filter(|plot| plot.figure(detected).is_some()).collect()
    }
}
