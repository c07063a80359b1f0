//! The analysis that an instrument's software stored beside the raw data.

use serde::{Deserialize, Serialize};

use crate::calibration::Calibration;
use crate::numeric::Interval;
use crate::trace::MarkerVolumes;

/// In g/mol. Of the peaks that a vendor evaluated, a lighter one is taken for the solvent's or an additive's.
pub(super) const LEAST_POLYMER_MASS: f64 = 1000.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct VendorAnalysis {
    /// The software's name; empty when the file holds no analysis.
    pub software: &'static str,
    /// The detector that the file names as the one that measures concentration.
    pub detector: Option<String>,
    pub calibration: Option<Calibration>,
    /// Whether the file gives that curve over time. It is held over the volumes at the file's flow, or at 1 mL/min.
    pub is_curve_timed: bool,
    /// What its masses are, if not merely relative to it.
    pub basis: Option<String>,
    /// In mL, before the flow correction.
    pub baseline: Option<Interval>,
    /// By detector name, the baseline's heights where they cannot be read from the trace.
    pub baseline_heights: Vec<(String, [f64; 2])>,
    /// In mL, after the flow correction.
    pub limits: Option<Interval>,
    pub marker: Option<MarkerVolumes>,
    pub zeroes_negative_slices: bool,
    /// Whether the software gives each slice the mean of its own height and the next one's.
    pub has_trapezoid_slices: bool,
    pub results: Vec<VendorResults>,
}

impl VendorAnalysis {
    /// Whether the file's curve gives masses that its software converted from those of the standards.
    pub fn is_curve_converted(&self) -> bool {
        self.basis.as_ref().is_some_and(|basis| basis.contains("Mark-Houwink"))
    }

    /// Whether the software found a polymer in the run.
    pub fn has_polymer(&self) -> bool {
        self.results.iter().any(|results| results.mw.is_some_and(|mw| mw >= LEAST_POLYMER_MASS))
    }
}

/// Masses are in g/mol.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct VendorResults {
    pub software: String,
    pub detector: String,
    /// True when they seem to come from light scattering, and not from the calibration.
    pub from_light_scattering: bool,
    pub mn: Option<f64>,
    pub mw: Option<f64>,
    pub mz: Option<f64>,
    pub mz_plus_1: Option<f64>,
    pub mp: Option<f64>,
    pub dispersity: Option<f64>,
}
