//! One run on the workbench.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Source;
use crate::analysis::{Blank, Method, Prepared, Results, Standard};
use crate::calibration::{StandardName, parse_masses};
use crate::detectors::Measures;
use crate::figure::COLOURS;
use crate::import::{Export, Preview};
use crate::trace::AxisUnit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct RunId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    Sample,
    Standard,
    Blank,
    Marker,
}

/// What the page needs to know of an export, which itself stays with the engine.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub name: String,
    pub format: String,
    pub sequence: Option<String>,
    pub detectors: Vec<String>,
    /// What their names suggest.
    pub measures: Vec<Measures>,
    pub unit: Option<AxisUnit>,
    pub flow: Option<f64>,
    pub has_calibration: bool,
    pub has_baseline: bool,
    pub has_limits: bool,
    pub is_distribution: bool,
    pub preview: Option<Preview>,
    /// Equal for equal files.
    pub digest: u32,
    pub source: Arc<Source>,
}

impl Summary {
    pub(super) fn of(export: &Export, file: &str, source: Arc<Source>) -> Self {
        Self {
            name: export.name(file.rsplit('/').next().unwrap_or(file)),
            format: export.format.to_owned(),
            sequence: export.run.sequence.clone(),
            detectors: export.run.detectors.iter().map(|detector| detector.name.clone()).collect(),
            measures: export.run.detectors.iter().map(|own| Measures::proposed(own.role, &own.name)).collect(),
            unit: export.run.unit,
            flow: export.run.flow,
            has_calibration: export.vendor.calibration.is_some(),
            has_baseline: export.vendor.baseline.is_some(),
            has_limits: export.vendor.limits.is_some(),
            is_distribution: export.is_distribution(),
            preview: export.preview.clone(),
            digest: export.sha256.get(..8).and_then(|start| u32::from_str_radix(start, 16).ok()).unwrap_or(0),
            source,
        }
    }
}

/// The engine's latest word on a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Analysis {
    pub prepared: Option<Arc<Prepared>>,
    pub results: Result<Arc<Results>, String>,
}

/// The inputs to which an analysis belongs.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Stamp {
    pub method: Method,
    pub own_calibration: bool,
    pub shared_revision: u64,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub id: RunId,
    pub file: String,
    pub summary: Summary,
    pub role: Role,
    pub colour: [u8; 3],
    pub overlay: bool,
    /// Heaviest first. They count only in the role of a standard.
    pub standards: Vec<Standard>,
    /// The settings that are the run's own. The calibration and the correction are shared.
    pub method: Method,
    /// The run whose trace is subtracted from this one's.
    pub blank: Option<RunId>,
    /// Whether to use the calibration in the file; `None` decides by what else is loaded.
    pub own_calibration: Option<bool>,
    /// Why its role is not what its name suggests.
    pub note: Option<String>,
    /// It comes from the simulator, and its method holds its instrument.
    pub is_simulated: bool,
    /// Its name in a figure, if not its own.
    pub label: Option<String>,
    /// A time, a conversion or the like, to plot its averages against.
    pub value: Option<f64>,
    pub analysis: Option<Analysis>,
    /// A blank's trace, ready to be subtracted.
    pub(super) as_blank: Option<Arc<Blank>>,
    pub(super) material: Option<&'static str>,
    /// What `analysis` answers, and whether it includes the correction.
    pub(super) answered: Option<(Stamp, bool)>,
}

impl Entry {
    pub(super) fn new(id: RunId, file: String, summary: Summary) -> Self {
        let own = file.rsplit('/').next().unwrap_or(&file);
        let stem = own.rsplit_once('.').map_or(own, |(stem, _)| stem);
        let names = [summary.name.as_str(), stem];
        let readings = names.map(StandardName::read);
        let reading = readings.iter().find(|reading| reading.is_standard).unwrap_or(&readings[0]);
        let begins_with = |keys: &[&str]| {
            let first_word =
                |name: &str| name.to_lowercase().split(|c: char| !c.is_alphabetic()).next().map(String::from);
            names.into_iter().filter_map(first_word).any(|word| keys.contains(&word.as_str()))
        };
        let role = if summary.is_distribution {
            Role::Sample
        } else if reading.is_standard || begins_with(&["calib", "calibration", "cocktail", "std", "standard"]) {
            Role::Standard
        } else if begins_with(&["blank"]) {
            Role::Blank
        } else if begins_with(&["marker"]) {
            Role::Marker
        } else {
            Role::Sample
        };
        Self {
            id,
            role,
            colour: COLOURS[0],
            overlay: false,
            standards: reading.masses.iter().map(|&mp| Standard { mp, volume: None, used: true }).collect(),
            method: Method::default(),
            blank: None,
            own_calibration: None,
            note: None,
            is_simulated: false,
            label: None,
            value: None,
            analysis: None,
            material: reading.material.map(|material| material.name),
            as_blank: None,
            answered: None,
            file,
            summary,
        }
    }

    pub(super) fn take_colour(&mut self, rank: usize) {
        self.colour = COLOURS[rank % COLOURS.len()];
    }

    /// Whether its axis is time, and not volume.
    pub fn is_timed(&self) -> bool {
        self.method.unit.or(self.summary.unit) != Some(AxisUnit::Millilitres)
    }

    pub fn lacks_flow(&self) -> bool {
        self.is_timed() && self.summary.flow.is_none()
    }

    pub fn prepared(&self) -> Option<&Prepared> {
        self.analysis.as_ref()?.prepared.as_deref()
    }

    pub fn results(&self) -> Option<&Results> {
        self.analysis.as_ref()?.results.as_deref().ok()
    }

    /// Replaces one standard's mass by those in `text`: several make a cocktail, none removes it.
    pub fn set_masses(&mut self, index: usize, text: &str) -> Result<(), String> {
        let masses = parse_masses(text).map_err(|error| error.to_string())?;
        let old = (index < self.standards.len()).then(|| self.standards.remove(index));
        let kept = old.filter(|_| masses.len() == 1).unwrap_or(Standard { mp: 0.0, volume: None, used: true });
        self.standards.extend(masses.into_iter().map(|mp| Standard { mp, ..kept }));
        self.standards.sort_by(|a, b| b.mp.total_cmp(&a.mp));
        Ok(())
    }
}
