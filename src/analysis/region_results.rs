//! Each region's share and averages.

use serde::{Deserialize, Serialize};

use super::Prepared;
use crate::calibration::Calibration;
use crate::distribution::Averages;
use crate::trace::{Region, RegionKind};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RegionResult {
    pub region: Region,
    /// Its area, in % of all that is counted. A dip's is negative.
    pub share: f64,
    /// Uncorrected. Only polymer and small molecules have them.
    pub averages: Option<Averages>,
}

impl RegionResult {
    /// In order of elution. `curve` gives no masses outside the limits unless it is a calibration's.
    pub(super) fn all(prepared: &Prepared, curve: &Calibration, is_calibration: bool) -> Vec<Self> {
        let (whole, net) = (prepared.baseline.subtract_from(&prepared.trace), prepared.net());
        let total = prepared.between_limits(&net).area();
        let result = |&region: &Region| {
            let slices = if region.counted {
                prepared.between_limits(&net).crop(region.stretch)
            } else {
                whole.crop(region.stretch)
            };
            let is_sample = matches!(region.kind, RegionKind::Polymer | RegionKind::SmallMolecule);
            let has_masses = region.counted || (is_sample && is_calibration);
            let averages = if has_masses { Averages::of(&slices, curve).ok() } else { None };
            Self { region, share: 100.0 * slices.area() / total, averages }
        };
        prepared.regions.iter().map(result).collect()
    }
}
