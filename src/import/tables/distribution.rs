//! A table that is already a molar mass distribution. It becomes a run along an axis that stands
//! for mass, 10 − log₁₀M, with the calibration that undoes that.

use crate::calibration::Calibration;
use crate::import::points::{self, Point};
use crate::import::tables::detection::has_word;
use crate::import::{Export, ImportError};
use crate::trace::{AxisUnit, DetectorRole, Run};

pub const FORMAT: &str = "distribution";

pub fn is_mass(heading: &str) -> bool {
    let is_density = ["dw", "w(", "fraction", "cumul"].iter().any(|key| heading.to_lowercase().contains(key));
    !is_density
        && has_word(heading, &["molar", "molecular", "logm", "logmw", "log", "mw", "m", "mol", "da", "kda", "mass"])
}

pub fn is_cumulative(heading: &str) -> bool {
    ["cumul", "integr"].iter().any(|key| heading.to_lowercase().contains(key))
}

/// `points` have the masses, as written, for positions.
pub fn read(
    mass_heading: &str,
    heading: &str,
    mut points: Vec<Point>,
    mut notices: Vec<String>,
) -> Result<Export, ImportError> {
    let is_logarithm = mass_heading.to_lowercase().contains("log")
        || points.iter().all(|point| point.position < 10.0) && !has_word(mass_heading, &["kda", "kg"]);
    let per_mass = heading.to_lowercase().replace(' ', "").contains("dw/dm");
    let shift = if has_word(mass_heading, &["kda", "kg"]) { 3.0 } else { 0.0 };
    for point in &mut points {
        let log_mass = shift + if is_logarithm { point.position } else { point.position.log10() };
        if !(-2.0..12.0).contains(&log_mass) {
            return Err(ImportError::damaged(
                "distribution",
                format!("line {} holds no possible molar mass", point.line),
            ));
        }
        (point.position, point.signal) =
            (10.0 - log_mass, point.signal * if per_mass { 10f64.powf(log_mass) } else { 1.0 });
    }
    let mut detector = points::detector(heading, points, &mut Vec::new())?;
    detector.role = DetectorRole::Unknown;
    let density = if per_mass { "dw/dM" } else { "dw/dlog M" };
    notices.push(format!("This table is already a distribution; “{heading}” is read as {density}. No baseline, calibration or correction applies."));
    let run = Run { unit: Some(AxisUnit::Millilitres), detectors: vec![detector], ..Run::default() };
    let mut export = Export { format: FORMAT, run, notices, ..Export::default() };
    export.vendor.calibration = Calibration::from_coefficients(&[10.0, -1.0], None).ok();
    export.vendor.basis = Some("as the table gives them".to_owned());
    Ok(export)
}
