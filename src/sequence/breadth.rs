//! Whether a run that is named like a narrow standard has a narrow peak. Samples are often named for the mass that
//! their synthesis aimed at.

use std::f64::consts::LN_10;

use crate::calibration::{Calibration, CalibrationPoint};
use crate::trace::Peak;

/// Narrow standards are certified at a dispersity of 1.1 or less, and a few of the heaviest at up to this.
const GREATEST_DISPERSITY: f64 = 1.2;
/// In g/mol. Even the best standard has a dispersity of 1 + this / M.
const REPEAT_UNIT: f64 = 100.0;
/// A Gaussian's width at half height, in SDs.
const HALF_HEIGHT_WIDTH: f64 = 2.355;
/// So many standards show how wide a narrow peak is on their column.
const SERIES: usize = 3;
/// Without a series, a peak is broad if it is so many times as wide as the solvent's peaks,
const BROAD_AGAINST_SOLVENT: f64 = 3.0;
/// and this share of its volume, which is a dispersity of about 1.2 on a column that spans 4.5 decades.
const BROAD_SHARE: f64 = 0.065;
/// Where no solvent shows, the column may be a short one, whose narrow peaks reach this share.
const BROAD_SHARE_ON_ANY_COLUMN: f64 = 0.1;

/// A run with one standard, by its name.
pub(super) struct NamedPeak {
    pub peak: Peak,
    /// In g/mol.
    pub mass: Option<f64>,
    /// At half height, in mL.
    pub solvent_width: Option<f64>,
}

impl NamedPeak {
    fn is_broad_by_itself(&self) -> bool {
        let (width, volume) = (self.peak.width(), self.peak.apex);
        match self.solvent_width {
            Some(solvent) => width > BROAD_AGAINST_SOLVENT * solvent && width > BROAD_SHARE * volume,
            None => width > BROAD_SHARE_ON_ANY_COLUMN * volume,
        }
    }
}

/// For each of the `peaks`, whether it is too broad.
pub(super) fn too_broad(peaks: &[NamedPeak]) -> Vec<bool> {
    let mut by_width: Vec<&NamedPeak> = peaks.iter().collect();
    by_width.sort_by(|a, b| a.peak.width().total_cmp(&b.peak.width()));
    // The lower quartile is a standard's even if most of the runs are samples.
    let usual = by_width.get(peaks.len() / 4).filter(|usual| !usual.is_broad_by_itself());
    let points: Vec<CalibrationPoint> =
        peaks.iter().filter_map(|named| Some(CalibrationPoint::new(named.mass?, named.peak.apex))).collect();
    let line = Calibration::fit(&points, 1).ok().filter(|_| points.len() >= SERIES);
    let Some((usual, line)) = usual.zip(line) else {
        // A run without a mass bends no curve, and may be a cocktail whose peaks merge.
        return peaks.iter().map(|named| named.mass.is_some() && named.is_broad_by_itself()).collect();
    };

    let is_broad = |NamedPeak { peak, .. }: &NamedPeak| {
        // The variance of ln M is ln Đ, for a log-normal distribution.
        let scale = line.slope(peak.apex) * LN_10 / HALF_HEIGHT_WIDTH;
        let excess = scale.powi(2) * (peak.width().powi(2) - usual.peak.width().powi(2));
        excess - REPEAT_UNIT / line.mass(peak.apex) > GREATEST_DISPERSITY.ln()
    };
    peaks.iter().map(is_broad).collect()
}
