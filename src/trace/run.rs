//! One injection, as the instrument exported it.

use serde::{Deserialize, Serialize};

use super::Origin;
use crate::numeric::{Interval, capped_median, extremes};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum AxisUnit {
    Millilitres,
    Minutes,
    Seconds,
}

impl AxisUnit {
    /// The millilitres in one unit, at `flow` mL/min.
    pub fn millilitres(self, flow: f64) -> f64 {
        match self {
            Self::Millilitres => 1.0,
            Self::Minutes => flow,
            Self::Seconds => flow / 60.0,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Millilitres => "mL",
            Self::Minutes => "minutes",
            Self::Seconds => "seconds",
        }
    }
}

/// Where the flow marker eluted when the column was calibrated, and where in one run. Both are in mL.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct MarkerVolumes {
    pub reference: f64,
    pub observed: f64,
}

impl MarkerVolumes {
    /// The factor by which the run's volumes are corrected. Without a marker it is one.
    pub fn correction(marker: Option<Self>) -> f64 {
        marker.map_or(1.0, |marker| marker.reference / marker.observed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DetectorRole {
    RefractiveIndex,
    Ultraviolet,
    Infrared,
    LightScattering,
    DifferentialPressure,
    /// Pump pressure, temperature and the like.
    Auxiliary,
    Unknown,
}

impl DetectorRole {
    /// The role that a column heading or channel name suggests.
    pub fn from_name(name: &str) -> Self {
        let name = name.to_lowercase();
        // ASTRA puts the sample's name first, and the detector's in brackets.
        let name = name.rsplit_once("] (").map_or(name.as_str(), |(_, own)| own);
        let words: Vec<&str> = name.split(|c: char| !c.is_alphabetic()).collect();
        let has = |keys: &[&str]| keys.iter().any(|key| words.contains(key));
        if has(&["ls", "lals", "rals", "mals", "malls", "sld", "rayleigh", "scattering"]) && !has(&["evaporative"]) {
            Self::LightScattering
        } else if has(&["dp", "viscometer", "visco"]) {
            Self::DifferentialPressure
        } else if has(&["ip", "pressure", "temperature", "molar", "flow", "index", "no"]) && !has(&["refractive"]) {
            Self::Auxiliary
        } else if has(&["ri", "rid", "dri", "rix", "refractive"]) {
            Self::RefractiveIndex
        } else if has(&["uv", "dad", "vwd", "mwd", "pda", "absorbance", "mau"]) {
            Self::Ultraviolet
        } else if has(&["ir", "infrared"]) {
            Self::Infrared
        } else {
            Self::Unknown
        }
    }

    pub(crate) fn measures_concentration(self) -> bool {
        matches!(self, Self::RefractiveIndex | Self::Ultraviolet | Self::Infrared)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Detector {
    pub name: String,
    pub role: DetectorRole,
    /// Strictly ascending, in the run's unit.
    pub axis: Vec<f64>,
    pub signal: Vec<f64>,
}

impl Detector {
    /// The stretches of its axis in which three or more points are missing.
    pub fn gaps(&self) -> Vec<Interval> {
        let steps = || self.axis.windows(2).map(|pair| pair[1] - pair[0]);
        // No step is a gap unless the usual one is under a third of the longest.
        let step = capped_median(steps(), extremes(steps())[1] / 3.0);
        let stretches = self.axis.windows(2).map(|pair| Interval::new(pair[0], pair[1]));
        stretches.filter(|stretch| stretch.width() > 3.5 * step).collect()
    }

    /// The least and the greatest signal.
    pub fn extremes(&self) -> (f64, f64) {
        extremes(self.signal.iter().copied()).into()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Run {
    pub sample_name: Option<String>,
    /// The sequence (sample set) in which it was injected.
    pub sequence: Option<String>,
    pub origin: Origin,
    /// `None` when the file does not say.
    pub unit: Option<AxisUnit>,
    /// In mL/min.
    pub flow: Option<f64>,
    pub detectors: Vec<Detector>,
}

impl Run {
    /// The detector of that name in any letter case, or the first whose role the name suggests.
    pub fn detector_named(&self, name: &str) -> Option<&Detector> {
        let role = DetectorRole::from_name(name);
        let by_role = |detector: &&Detector| name.len() == 2 && role != DetectorRole::Unknown && detector.role == role;
        let by_name = self.detectors.iter().find(|detector| detector.name.eq_ignore_ascii_case(name));
        by_name.or_else(|| self.detectors.iter().find(by_role))
    }
}
