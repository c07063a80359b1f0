//! One run of a sequence: what its file says, and what has been decided about it.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::names::{Proposal, date_in};
use crate::analysis::{Acceptance, Method, RoleRemark, Standard};
use crate::detectors::Measures;
use crate::import::{Export, Preview, base_name};
use crate::suitability::Specification;
use crate::text::choices;
use crate::text::{NumberError, read_masses};
use crate::trace::{AxisUnit, Profile, Survey, Trace};

const COARSE_POINTS: usize = 900;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct RunId(pub(crate) u32);

choices!(Role, "role":
    Sample "sample" "Sample",
    Standard "standard" "Standard",
    Blank "blank" "Blank",
    Marker "marker" "Marker");

impl Role {
    pub(super) fn holds_polymer(self) -> bool {
        matches!(self, Self::Sample | Self::Standard)
    }
}

/// Names a run in a way that outlasts a visit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RunName {
    pub(super) file: String,
    pub(super) digest: u32,
}

impl RunName {
    pub fn of<T>(run: &Injection<T>) -> Self {
        Self { file: run.file.clone(), digest: run.summary.digest }
    }
}

/// What a sequence needs to know of an export. The export itself may stay in another thread.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub name: String,
    pub format: String,
    pub sequence: Option<String>,
    /// Its volumes are in the unit of the file's axis.
    pub profile: Profile,
    pub detectors: Vec<String>,
    /// What the detectors' names suggest that they measure.
    pub measures: Vec<Measures>,
    /// The one that is read unless the user chooses another.
    pub usual_detector: Option<String>,
    pub unit: Option<AxisUnit>,
    pub flow: Option<f64>,
    pub has_calibration: bool,
    pub has_baseline: bool,
    pub has_limits: bool,
    /// Whether the file holds its software's result for a polymer.
    pub has_polymer_result: bool,
    pub is_distribution: bool,
    pub preview: Option<Preview>,
    /// Equal for equal files.
    pub digest: u32,
    /// Equal for equal files whose tables are read in the same way.
    pub fingerprint: u32,
}

impl Summary {
    pub fn of(export: &Export, file: &str) -> Self {
        let detectors = &export.run.detectors;
        let mut hasher = DefaultHasher::new();
        (&export.sha256, export.preview.as_ref().map(|preview| &preview.layout)).hash(&mut hasher);
        Self {
            name: export.name(base_name(file)),
            format: export.format.to_owned(),
            sequence: export.run.sequence.clone(),
            profile: profile_of(export),
            detectors: detectors.iter().map(|detector| detector.name.clone()).collect(),
            measures: detectors.iter().map(|detector| Measures::proposed(detector.role, &detector.name)).collect(),
            usual_detector: export.usual_detector().map(|detector| detector.name.clone()),
            unit: export.run.unit,
            flow: export.run.flow,
            has_calibration: export.vendor.calibration.is_some(),
            has_baseline: export.vendor.baseline.is_some(),
            has_limits: export.vendor.limits.is_some(),
            has_polymer_result: export.vendor.has_polymer(),
            is_distribution: export.is_distribution(),
            preview: export.preview.clone(),
            digest: export.sha256.get(..8).and_then(|start| u32::from_str_radix(start, 16).ok()).unwrap_or(0),
            fingerprint: hasher.finish() as u32,
        }
    }
}

/// A coarse look is enough to find the solvent, and costs little beside reading the file.
fn profile_of(export: &Export) -> Profile {
    let origin = &export.run.origin;
    match export.usual_detector().filter(|_| !export.is_distribution()) {
        Some(detector) => {
            let trace = Trace::from_points(&detector.axis, &detector.signal).bin_to_at_most(COARSE_POINTS);
            Profile::of(origin, &Survey::of(&trace))
        }
        None => Profile { origin: origin.clone(), ..Profile::default() },
    }
}

/// The nearer a name is to the run, the more it counts.
fn date_of(summary: &Summary, path: &str) -> Option<u32> {
    let names = summary.profile.origin.date.as_deref().into_iter().chain([summary.name.as_str()]);
    names.chain(path.rsplit(['/', '\\'])).find_map(date_in)
}

/// The folders of a path, or nothing.
pub fn folder_of(path: &str) -> &str {
    path.rsplit_once(['/', '\\']).map_or("", |(folder, _)| folder)
}

#[derive(Clone, Debug)]
pub struct Injection<T> {
    pub id: RunId,
    pub file: String,
    /// The folders that it came in.
    pub folder: String,
    /// In days since 1970: as its file states it, or else its names.
    pub date: Option<u32>,
    /// The name of another sequence that it fits just as well, until the user has placed it.
    pub rival: Option<String>,
    /// Where an inspection found its standards, for each number of them that it may hold.
    pub(super) sketches: Vec<Vec<f64>>,
    pub summary: Summary,
    pub role: Role,
    /// Heaviest first. They count only in the role of a standard.
    pub standards: Vec<Standard>,
    /// The settings that are the run's own. `Sequence::method` joins them with the shared ones.
    pub method: Method,
    /// The run whose trace is subtracted from this one's.
    pub blank: Option<RunId>,
    /// Whether to use the calibration in the file; `None` decides by what else is loaded.
    pub own_calibration: Option<bool>,
    /// `None` leaves it to the shared one.
    pub specification: Option<Specification>,
    pub remark: Option<RoleRemark>,
    pub acceptance: Option<Acceptance>,
    /// It comes from the simulator, and its method holds its instrument.
    pub is_simulated: bool,
    /// The polymer that its name mentions.
    pub(super) material: Option<&'static str>,
    /// What a front end keeps with it.
    pub state: T,
}

impl<T> Injection<T> {
    pub fn new(id: RunId, file: String, summary: Summary, state: T) -> Self {
        let proposal = Proposal::from_names(&summary.name, &file);
        // A blank and a marker hold no polymer, so such a word in the name of a run that does says something else.
        let is_misnamed = summary.has_polymer_result && matches!(proposal.role, Role::Blank | Role::Marker);
        Self {
            id,
            folder: folder_of(&file).to_owned(),
            date: date_of(&summary, &file),
            rival: None,
            sketches: Vec::new(),
            role: if summary.is_distribution || is_misnamed { Role::Sample } else { proposal.role },
            standards: proposal.masses.into_iter().map(Standard::of_mass).collect(),
            method: Method::default(),
            blank: None,
            own_calibration: None,
            specification: None,
            remark: None,
            acceptance: None,
            is_simulated: false,
            material: proposal.material,
            state,
            file,
            summary,
        }
    }

    /// For a file whose name came without its folders, one of which may give its date.
    pub fn set_folder(&mut self, folder: &str) {
        self.date = date_of(&self.summary, &format!("{folder}/{}", base_name(&self.file)));
        folder.clone_into(&mut self.folder);
    }

    /// Whether its axis is time, and not volume.
    pub fn is_timed(&self) -> bool {
        self.method.reading.unit.or(self.summary.unit) != Some(AxisUnit::Millilitres)
    }

    pub fn lacks_flow(&self) -> bool {
        self.is_timed() && self.summary.flow.is_none()
    }

    /// A simulated run brings its own calibration, kernel and constants, unless the user chose the shared ones.
    pub fn has_own_instrument(&self) -> bool {
        self.is_simulated && self.own_calibration != Some(false)
    }

    /// In g/mol, heaviest first.
    pub fn masses(&self) -> Vec<f64> {
        self.standards.iter().map(|standard| standard.mp).collect()
    }

    /// A standard whose mass stays keeps what was set for it.
    pub fn replace_masses(&mut self, masses: &[f64]) {
        let standard =
            |mp: &f64| self.standards.iter().copied().find(|old| old.mp == *mp).unwrap_or(Standard::of_mass(*mp));
        self.standards = masses.iter().map(standard).collect();
    }

    /// Replaces one standard's mass by those in `text`: several make a cocktail, none removes it.
    pub fn set_masses(&mut self, index: usize, text: &str) -> Result<(), NumberError> {
        let masses = read_masses(text)?;
        let old = (index < self.standards.len()).then(|| self.standards.remove(index));
        match (old, &masses[..]) {
            (Some(old), &[mp]) => self.standards.push(Standard { mp, ..old }),
            _ => self.standards.extend(masses.into_iter().map(Standard::of_mass)),
        }
        self.standards.sort_by(|a, b| b.mp.total_cmp(&a.mp));
        Ok(())
    }
}
