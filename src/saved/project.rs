//! A project: everything that the user has entered, the files that it is about, and the results that they gave.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Heading, MethodFile, RecordedResult, SimulatorSetup, Source, Stored, StoredError};
use crate::analysis::multidetector::KnownStandard;
use crate::analysis::{ColumnCalibration, PeakFacts, PlateSettings, Reporting, RoleRemark, Standard};
use crate::calibration::Conversion;
use crate::detectors::Detectors;
use crate::figure::OverlaySetup;
use crate::import::{Export, Layouts};
use crate::sequence::{CalibrationSetup, CorrectionSetup, EndSetup, Injection, Role, RunId, RunName, Setup, Summary};
use crate::suitability::Specification;

pub const MOST_RUNS: usize = 1000;
/// Later runs get greater ids, so a project's own must leave room for them.
const GREATEST_ID: RunId = RunId(1 << 30);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Project {
    pub shared: Shared,
    pub runs: Vec<RunSettings>,
    pub selected: Option<RunId>,
    /// Each file, deflated and in base64.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub sources: BTreeMap<String, String>,
}

impl Stored for Project {
    const KIND: &'static str = "project";
    /// Version 2 adds each run's `recorded` and its method's `baseline_course`. Version 3 adds a kernel's
    /// `tail`, the methods' `components` and further figures. An earlier version reads as having none of them.
    /// Version 4 has `further_sequences`, `low_mass_end`, methods and calibrations of version 4, a run's own `specification`, and its `note` as a code.
    const VERSION: u64 = 4;
}

/// The settings of no one run. See the fields of `Setup`, and of the workbench.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Shared {
    /// This and the next five fields are the first sequence's, and so are `template` and the conversion.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub name: String,
    pub flow: Option<f64>,
    pub calibration: CalibrationSetup,
    pub correction: CorrectionSetup,
    pub detectors: Detectors,
    #[serde(skip_serializing_if = "EndSetup::is_open")]
    pub low_mass_end: EndSetup,
    #[serde(rename = "quality")]
    pub further: FurtherSettings,
    pub simulator: SimulatorSetup,
    pub overlay: OverlaySetup,
    pub template: Option<MethodFile>,
    pub facts: PeakFacts,
    pub known: KnownStandard,
    pub cut: [Option<f64>; 2],
    pub fraction: Option<RunId>,
    pub is_example: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub further_sequences: Vec<StoredSetup>,
}

/// See the fields of `Setup`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct StoredSetup {
    name: String,
    flow: Option<f64>,
    calibration: CalibrationSetup,
    conversion: Conversion,
    correction: CorrectionSetup,
    detectors: Detectors,
    low_mass_end: EndSetup,
    template: Option<MethodFile>,
}

/// The conversion, the column's tests and the report's settings, which the format holds under one key.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FurtherSettings {
    pub conversion: Conversion,
    pub reporting: Reporting,
    pub plate_run: Option<RunName>,
    pub plates: PlateSettings,
    /// Runs, each with its repeat at half the concentration.
    pub halves: Vec<(RunName, RunName)>,
    pub history: Vec<(String, ColumnCalibration)>,
    pub heading: Heading,
    pub reports_one: bool,
}

impl Shared {
    /// With the settings that bear on the runs' numbers, and no others.
    pub fn of(setups: impl IntoIterator<Item = Setup>, reporting: Reporting) -> Self {
        let mut stored = setups.into_iter().map(
            |Setup { name, flow, calibration, conversion, correction, detectors, low_mass_end, template }| {
                StoredSetup {
                    name,
                    flow,
                    calibration,
                    conversion,
                    correction,
                    detectors,
                    low_mass_end,
                    template: template.map(Into::into),
                }
            },
        );
        let StoredSetup { name, flow, calibration, conversion, correction, detectors, low_mass_end, template } =
            stored.next().unwrap_or_default();
        let further = FurtherSettings { conversion, reporting, ..FurtherSettings::default() };
        Self {
            name,
            flow,
            calibration,
            correction,
            detectors,
            low_mass_end,
            further,
            template,
            further_sequences: stored.collect(),
            ..Self::default()
        }
    }

    /// Each sequence's low-mass end, in their order.
    pub fn low_mass_ends(&mut self) -> impl Iterator<Item = &mut EndSetup> {
        let further = self.further_sequences.iter_mut().map(|setup| &mut setup.low_mass_end);
        std::iter::once(&mut self.low_mass_end).chain(further)
    }

    /// One for each sequence.
    pub fn setups(&self) -> Vec<Setup> {
        let Self {
            name,
            flow,
            calibration,
            correction,
            detectors,
            low_mass_end,
            template,
            further,
            further_sequences,
            ..
        } = self.clone();
        let first = StoredSetup {
            name,
            flow,
            calibration,
            conversion: further.conversion,
            correction,
            detectors,
            low_mass_end,
            template,
        };
        let setup =
            |StoredSetup { name, flow, calibration, conversion, correction, detectors, low_mass_end, template }| {
                Setup {
                    name,
                    flow,
                    calibration,
                    conversion,
                    correction,
                    detectors,
                    low_mass_end,
                    template: template.map(|file| file.method),
                }
            };
        std::iter::once(first).chain(further_sequences).map(setup).collect()
    }
}

/// See the fields of `Injection`, and of the workbench's `RunState`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RunSettings {
    pub id: RunId,
    pub file: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub folder: String,
    /// The place of its sequence.
    #[serde(default)]
    pub sequence: usize,
    /// A key of `Project::sources`.
    pub source: String,
    pub layouts: Layouts,
    pub role: Role,
    pub colour: [u8; 3],
    pub overlay: bool,
    pub standards: Vec<Standard>,
    pub method: MethodFile,
    pub blank: Option<RunId>,
    pub own_calibration: Option<bool>,
    #[serde(default, deserialize_with = "super::earlier_sentences::remark")]
    pub note: Option<RoleRemark>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub specification: Option<Specification>,
    pub is_simulated: bool,
    pub label: Option<String>,
    pub value: Option<f64>,
    /// What a sample gave with these settings.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub recorded: Option<Arc<RecordedResult>>,
}

impl RunSettings {
    pub fn injection<T>(&self, summary: Summary, state: T) -> Injection<T> {
        let mut run = Injection::new(self.id, self.file.clone(), summary, state);
        if !self.folder.is_empty() {
            run.set_folder(&self.folder);
        }
        run.role = self.role;
        run.standards.clone_from(&self.standards);
        run.method = self.method.method.clone();
        run.rival = run.method.supplied.rival.take();
        run.acceptance.clone_from(&self.method.acceptance);
        run.blank = self.blank;
        run.own_calibration = self.own_calibration;
        run.remark = self.note;
        run.specification.clone_from(&self.specification);
        run.is_simulated = self.is_simulated;
        run
    }
}

/// The data of one of a project's runs.
pub struct ProjectRun {
    pub source: Arc<Source>,
    pub export: Export,
}

impl Project {
    /// Reads a project whole. It comes without its `sources`, and with the data of each of its runs.
    pub fn open(bytes: &[u8]) -> Result<(Self, Vec<ProjectRun>), StoredError> {
        let mut project = Self::from_json(bytes)?;
        let damaged = |cause: String| StoredError::Damaged { kind: Self::KIND.into(), cause };
        let is_listed_well = project.runs.is_sorted_by(|a, b| a.id < b.id)
            && project
                .runs
                .iter()
                .all(|run| run.id < GREATEST_ID && run.sequence <= project.shared.further_sequences.len());
        if project.runs.len() > MOST_RUNS || !is_listed_well {
            return Err(damaged("its runs are too many, or out of order".to_owned()));
        }
        let sources = std::mem::take(&mut project.sources);
        let mut runs = Vec::new();
        for run in &project.runs {
            let source =
                sources.get(&run.source).and_then(|text| Source::from_text(&run.source, text, run.layouts.clone()));
            let source = source.ok_or_else(|| damaged(format!("the data of “{}” is missing or altered", run.file)))?;
            let export = source
                .export(&run.file)
                .map_err(|cause| damaged(format!("“{}” cannot be read ({cause})", run.file)))?;
            runs.push(ProjectRun { source: Arc::new(source), export });
        }
        Ok((project, runs))
    }
}
