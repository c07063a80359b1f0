//! A table that is already a molar mass distribution. It becomes a run along an axis that stands
//! for mass, 10 − log₁₀M, with the calibration that undoes that.

use std::f64::consts::LN_10;

use crate::calibration::Calibration;
use crate::import::points::{self, Point};
use crate::import::tables::headings::{MassScale, has_word, squeezed};
use crate::import::{Export, ImportError};
use crate::trace::{AxisUnit, Detector, DetectorRole, Run};

pub const FORMAT: &str = "distribution";

/// A column counts as normalised if its total is within this share of 1 or of 100.
const NORMALISED: f64 = 0.02;

/// What each number of a distribution is a share per.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Weighting {
    Log,
    NaturalLog,
    Mass,
    /// The share of the row's own slice, however wide that is.
    Slice,
}

impl Weighting {
    /// Of a heading that spells out its derivative, such as `dwt/d(log M)`.
    fn stated(heading: &str) -> Option<Self> {
        let squeezed = squeezed(heading);
        let has = |keys: &[&str]| keys.iter().any(|key| squeezed.contains(key));
        if has(&["/dln"]) || squeezed.starts_with("wlnm") {
            Some(Self::NaturalLog)
        } else if has(&["/dlog", "/dlg", "dwdlog", "dwtdlog"]) || squeezed.starts_with("wlogm") {
            Some(Self::Log)
        } else {
            has(&["/dm", "dwdm", "dwtdm"]).then_some(Self::Mass)
        }
    }

    /// Of a heading that only hints at it.
    fn suggested(heading: &str) -> Self {
        let is_share =
            has_word(heading, &["fraction", "share", "percent", "slice", "area", "wi"]) || heading.contains('%');
        if is_share && !has_word(heading, &["differential", "diff"]) { Self::Slice } else { Self::Log }
    }

    fn name(self, by_number: bool) -> String {
        let symbol = if by_number { 'n' } else { 'w' };
        match self {
            Self::Log => format!("d{symbol}/dlog M"),
            Self::NaturalLog => format!("d{symbol}/dln M"),
            Self::Mass => format!("d{symbol}/dM"),
            Self::Slice => format!("each slice's {} fraction", if by_number { "number" } else { "weight" }),
        }
    }

    /// What turns a number into a share per decade, at a slice that is `width` decades wide.
    fn factor(self, log_mass: f64, width: f64) -> f64 {
        match self {
            Self::Log => 1.0,
            Self::NaturalLog => LN_10,
            Self::Mass => LN_10 * 10f64.powf(log_mass),
            Self::Slice => 1.0 / width,
        }
    }
}

/// Whether it spells out a derivative by the molar mass.
pub fn is_density(heading: &str) -> bool {
    Weighting::stated(heading).is_some()
}

pub fn is_cumulative(heading: &str) -> bool {
    ["cumul", "integr"].iter().any(|key| heading.to_lowercase().contains(key)) || has_word(heading, &["cum"])
}

/// Whether it counts molecules, and not their mass.
pub fn is_by_number(heading: &str) -> bool {
    squeezed(heading).starts_with("dn/d")
        || (has_word(heading, &["number", "mole"]) && has_word(heading, &["fraction"]))
}

/// Whether it names a share of the sample, however vaguely.
pub fn is_share(heading: &str) -> bool {
    is_density(heading) || has_word(heading, &["fraction", "w", "wt", "wi", "wf", "dw", "differential", "mmd", "mwd"])
}

/// `points` have the masses, as written, for positions.
pub fn read(
    mass_heading: &str,
    heading: &str,
    mut points: Vec<Point>,
    mut notices: Vec<String>,
) -> Result<Export, ImportError> {
    let mut scale = MassScale::of(mass_heading);
    if scale.unit.is_none_or(|unit| unit == 1.0) && points.iter().all(|point| point.position < 10.0) {
        scale.base = scale.base.or(Some(10.0));
    }
    // An even grid of masses often begins at zero, where there is no polymer.
    points.retain(|point| scale.base.is_some() || point.position != 0.0);
    for point in &mut points {
        let log_mass = scale.log_mass(point.position);
        if !(-2.0..12.0).contains(&log_mass) {
            let cause = format!("line {} holds no possible molar mass", point.line);
            return Err(ImportError::damaged("distribution", cause));
        }
        point.position = 10.0 - log_mass;
    }
    let mut detector = points::detector(heading, points, &mut Vec::new())?;
    detector.role = DetectorRole::Unknown;

    let weighting = Weighting::stated(heading).unwrap_or_else(|| weighting_by_total(&detector, heading, scale));
    let by_number = is_by_number(heading);
    detector.signal = per_decade(&detector, weighting).collect();
    if by_number {
        for (density, position) in detector.signal.iter_mut().zip(&detector.axis) {
            *density *= 10f64.powf(10.0 - position);
        }
    }
    notices.push(format!(
        "This table is already a distribution; “{heading}” is read as {}. No baseline, calibration or correction applies.",
        weighting.name(by_number)
    ));
    let run = Run { unit: Some(AxisUnit::Millilitres), detectors: vec![detector], ..Run::default() };
    let mut export = Export { format: FORMAT, run, notices, ..Export::default() };
    export.vendor.calibration = Calibration::from_coefficients(&[10.0, -1.0], None).ok();
    export.vendor.basis = Some("as the table gives them".to_owned());
    Ok(export)
}

/// In decades. Each slice reaches halfway to its neighbours, and the outer ones as far outwards as inwards.
fn widths(axis: &[f64]) -> impl Iterator<Item = f64> {
    (0..axis.len()).map(|i| {
        let (before, after) = (i.saturating_sub(1), (i + 1).min(axis.len() - 1));
        (axis[after] - axis[before]) / (after - before) as f64
    })
}

fn per_decade(table: &Detector, weighting: Weighting) -> impl Iterator<Item = f64> {
    let slices = table.axis.iter().zip(widths(&table.axis));
    slices.zip(&table.signal).map(move |((position, width), value)| value * weighting.factor(10.0 - position, width))
}

/// The weighting under which the column adds up to 1 or to 100 %; failing that, the one that its heading suggests.
fn weighting_by_total(table: &Detector, heading: &str, scale: MassScale) -> Weighting {
    let total = |weighting: Weighting| {
        let slices = per_decade(table, weighting).zip(widths(&table.axis));
        let total: f64 = slices.map(|(density, width)| density * width).sum();
        if weighting == Weighting::Mass { total / scale.unit.unwrap_or(1.0) } else { total }
    };
    let suggested = Weighting::suggested(heading);
    let totals =
        [suggested, Weighting::Log, Weighting::Slice, Weighting::Mass].map(|weighting| (weighting, total(weighting)));
    // On slices of 0.01 decades, a density that integrates to 1 also adds up to 100.
    let wholes = if heading.contains('%') { [100.0, 1.0] } else { [1.0, 100.0] };
    let normalised = |whole: f64| totals.iter().find(|(_, total)| (total / whole - 1.0).abs() < NORMALISED);
    wholes.into_iter().find_map(normalised).map_or(suggested, |(weighting, _)| *weighting)
}
