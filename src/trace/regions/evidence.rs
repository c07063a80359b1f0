//! What is known of a run besides its trace. All volumes are in mL.

use serde::{Deserialize, Serialize};

use crate::numeric::Interval;
use crate::trace::Peak;

/// In g/mol. No column separates anything heavier, so what elutes earlier is a disturbance.
const HEAVIEST_POLYMER: f64 = 1e8;
/// A curve is trusted up to this many times the mass of its heaviest standard.
const TRUSTED_EXTRAPOLATION: f64 = 10.0;
/// In g/mol. Nor is any curve trusted beyond this, where few standards are made and chains break in the column.
/// Only a run's main peak is polymer there.
const HEAVIEST_TRUSTED: f64 = 1e7;
/// In g/mol. Even a column for heavy chains alone, or a poorly extrapolated curve, puts no solvent above this.
const CERTAIN_POLYMER: f64 = 10_000.0;
/// In g/mol. A separate peak below this is a small molecule.
const LIGHTEST_POLYMER: f64 = 1000.0;
/// In g/mol. Without polymer, a peak that rises only below this is no sample.
const LIGHTEST_SAMPLE: f64 = 400.0;
/// In g/mol. A peak below this is the solvent's, with its water and air.
const HEAVIEST_SOLVENT: f64 = 150.0;
/// A column's narrow peaks are about this share of the small molecules' volume wide, which is a fifth of a decade.
const PEAK_WIDTH: f64 = 1.0 / 40.0;
/// Two runs' peaks are the same if their apexes lie within this share of their width,
pub(in crate::trace) const SAME_PLACE: f64 = 0.3;
/// their widths within this factor,
const SAME_WIDTH: f64 = 2.0;
/// and their heights within this factor.
const SAME_HEIGHT: f64 = 3.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Evidence {
    pub landmarks: Option<Landmarks>,
    /// The width at half height of the narrowest peak that the column gives.
    pub narrowest_peak: Option<f64>,
    /// Where the solvent's peaks begin in the standards' runs.
    pub solvent_front: Option<f64>,
    /// The apex of the flow marker.
    pub marker: Option<f64>,
    /// Those of all the standards' runs.
    pub shared_peaks: Vec<SharedPeak>,
    pub blank_peaks: Vec<SharedPeak>,
    /// Whether the trace is known to be the right way up.
    pub is_upright: bool,
}

impl Evidence {
    /// Whether the standards or a blank have that peak too.
    pub(super) fn explains(&self, peak: &Peak) -> bool {
        self.shared_peaks.iter().chain(&self.blank_peaks).any(|shared| shared.is_like_peak(peak))
    }

    /// The volume after which every apex is known to be the solvent's or the marker's.
    pub(super) fn solvent_start(&self) -> f64 {
        let Some(landmarks) = self.landmarks else { return f64::MAX };
        let before_marker = self.marker.map(|apex| apex - landmarks.width());
        self.solvent_front.into_iter().chain(before_marker).fold(f64::MAX, f64::min).max(landmarks.certain)
    }
}

/// A peak that a blank has, or that all standards' runs have whatever their standards. It belongs to the system.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SharedPeak {
    pub apex: f64,
    /// At half height.
    pub width: f64,
    pub height: f64,
}

impl SharedPeak {
    /// Whether a peak of another run is this one, and not polymer that elutes with it.
    pub(crate) fn is_like_peak(&self, peak: &Peak) -> bool {
        let is_within = |ratio: f64, factor: f64| (1.0 / factor..factor).contains(&ratio);
        (peak.apex - self.apex).abs() < SAME_PLACE * self.width
            && is_within(peak.width() / self.width, SAME_WIDTH)
            && is_within(peak.prominence / self.height, SAME_HEIGHT)
    }

    pub(crate) fn of(peak: &Peak) -> Self {
        Self { apex: peak.apex, width: peak.width(), height: peak.prominence }
    }

    /// With its volumes multiplied by `factor`.
    pub(crate) fn stretched(self, factor: f64) -> Self {
        Self { apex: factor * self.apex, width: factor * self.width, ..self }
    }
}

/// The volumes at which telling masses elute, in ascending order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Landmarks {
    /// No polymer elutes before this.
    pub heaviest: f64,
    /// Before this, only a main peak is polymer.
    pub earliest: f64,
    /// Before this, a mass is a long extrapolation.
    pub trusted: f64,
    /// No solvent elutes before this.
    pub certain: f64,
    pub small_molecules: f64,
    pub lightest_sample: f64,
    pub solvent: f64,
    /// Whether they come from a calibration, and not merely from where peaks lie.
    pub are_calibrated: bool,
}

impl Landmarks {
    /// From a calibration: `volume_of` gives the volume at which a mass elutes.
    pub fn of_calibration(volume_of: impl Fn(f64) -> f64, heaviest_standard: Option<f64>) -> Self {
        let trusted = heaviest_standard.map_or(HEAVIEST_TRUSTED, |mass| TRUSTED_EXTRAPOLATION * mass);
        Self {
            heaviest: volume_of(HEAVIEST_POLYMER),
            earliest: volume_of(HEAVIEST_TRUSTED),
            trusted: volume_of(trusted.min(HEAVIEST_TRUSTED)),
            certain: volume_of(CERTAIN_POLYMER),
            small_molecules: volume_of(LIGHTEST_POLYMER),
            lightest_sample: volume_of(LIGHTEST_SAMPLE),
            solvent: volume_of(HEAVIEST_SOLVENT),
            are_calibrated: true,
        }
    }

    /// From other knowledge of where the polymer's peaks lie.
    pub fn around(Interval { from, to }: Interval) -> Self {
        Self {
            heaviest: from,
            earliest: from,
            trusted: from,
            certain: to,
            small_molecules: to,
            lightest_sample: to,
            solvent: to,
            are_calibrated: false,
        }
    }

    /// The column's peak width, by which every length in the reading of a run is scaled.
    pub fn width(self) -> f64 {
        PEAK_WIDTH * self.small_molecules
    }

    /// Where the apex of a polymer's peak can lie.
    pub fn polymer(self) -> Interval {
        Interval { from: self.earliest, to: self.small_molecules }
    }
}
