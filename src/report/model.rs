//! What a report holds.

use std::sync::Arc;

use crate::analysis::multidetector::roles;
use crate::analysis::{
    AnalysisError, ColumnCalibration, Finding, Input, Intervals, Judgement, Method, PlateRun, Prepared, Replicates,
    Results, analyze,
};
use crate::detectors::Measures;
use crate::import::{Export, Layout, base_name};
use crate::saved::{Heading, MethodFile, Stored};
use crate::suitability::{Check, Dilution};
use crate::text::short_names;

/// The part that such a run has among a report's inputs.
pub(super) const HALF_CONCENTRATION: &str = "Half concentration";

#[derive(Clone, Debug)]
pub struct ReportedRun {
    pub name: String,
    /// The name of its sequence, if it is of one.
    pub sequence: Option<String>,
    /// Whether the report's plate count is of its column.
    pub has_plates: bool,
    pub input: Input,
    /// The files of its other channels.
    pub channels: Vec<Input>,
    pub format: &'static str,
    /// How a plain table's columns were read.
    pub layout: Option<Layout>,
    /// Its detectors, and what each measures.
    pub roles: Vec<(String, Measures)>,
    /// The one that it was read with: the method's, or the file's own.
    pub calibration: Option<ColumnCalibration>,
    pub blank: Option<Input>,
    /// The run at half the concentration.
    pub half: Option<(Input, Dilution)>,
    pub method: Method,
    /// The same, as a saved method holds it.
    pub method_file: serde_json::Value,
    pub judgement: Judgement,
    pub intervals: Option<Intervals>,
    /// Or why there is none.
    pub analysis: Result<(Arc<Prepared>, Arc<Results>), AnalysisError>,
}

impl ReportedRun {
    /// Analyses the run, unless that was `done`. `known` are the findings that do not come from the analysis.
    pub fn new(
        file: &str,
        export: &Export,
        saved: MethodFile,
        known: Vec<Finding>,
        done: Option<(Arc<Prepared>, Arc<Results>)>,
    ) -> Self {
        let method_file = serde_json::from_str(&saved.to_json()).unwrap_or_default();
        let MethodFile { method, acceptance } = saved;
        let fresh = || analyze(export, &method).map(|(prepared, results)| (Arc::new(prepared), Arc::new(results)));
        let analysis = done.map_or_else(fresh, Ok);
        let calibration =
            method.supplied.calibration.as_deref().cloned().or_else(|| Some(method.curve(export)?.into_owned().into()));
        Self {
            name: export.name(base_name(file)),
            sequence: None,
            has_plates: true,
            input: Input::new(file, export),
            channels: export.channel_files.iter().cloned().map(|(name, sha256)| Input { name, sha256 }).collect(),
            format: export.format,
            layout: export.preview.as_ref().map(|preview| preview.layout.clone()),
            roles: roles(export, &method.detectors),
            calibration: calibration.filter(|_| !export.is_distribution()),
            blank: None,
            half: None,
            method_file,
            judgement: Judgement::of(analysis.as_ref().map(|(_, results)| &**results), known, acceptance.as_ref()),
            intervals: None,
            analysis,
            method,
        }
    }

    pub fn results(&self) -> Option<&Results> {
        self.analysis.as_ref().ok().map(|(_, results)| &**results)
    }
}

#[derive(Clone, Debug)]
pub struct Report {
    pub heading: Heading,
    /// When it was made, in words.
    pub made: String,
    pub runs: Vec<ReportedRun>,
    /// It takes the place of any plate count in a calibration.
    pub plates: Option<PlateRun>,
}

impl Report {
    /// For a table or a legend: of each run's name, the part that tells it from the others.
    pub(super) fn short_names(&self) -> Vec<&str> {
        short_names(&self.runs.iter().map(|run| run.name.as_str()).collect::<Vec<_>>())
    }

    pub(super) fn spans_sequences(&self) -> bool {
        self.runs.iter().any(|run| run.sequence != self.runs[0].sequence)
    }

    pub fn checks(&self, run: &ReportedRun) -> Vec<Check> {
        let plates = self.plates.as_ref().filter(|_| run.has_plates).map(|plates| plates.test.count);
        let dilution = run.half.as_ref().map(|(_, dilution)| *dilution);
        run.results().map(|results| results.assessment.evidence.checks_with(plates, dilution)).unwrap_or_default()
    }

    pub fn replicates(&self) -> Vec<Replicates> {
        let members =
            self.runs.iter().filter_map(|run| Some((run.method.conditions.group_of(&run.name), run.results()?)));
        Replicates::of(&members.collect::<Vec<_>>())
    }

    /// Each one once, with the names of the runs that it gave a result for.
    pub(super) fn calibrations(&self) -> Vec<(&ColumnCalibration, Vec<&str>)> {
        let mut all: Vec<(&ColumnCalibration, Vec<&str>)> = Vec::new();
        for run in self.runs.iter().filter(|run| run.analysis.is_ok()) {
            let Some(calibration) = &run.calibration else { continue };
            match all.iter_mut().find(|(other, _)| *other == calibration) {
                Some((_, names)) => names.push(&run.name),
                None => all.push((calibration, vec![&run.name])),
            }
        }
        all
    }

    /// Every file once, with its part in the report.
    pub(super) fn inputs(&self) -> Vec<(&'static str, &Input)> {
        let columns = || self.runs.iter().filter_map(|run| run.method.supplied.calibration.as_deref());
        let plates =
            self.plates.iter().map(|run| &run.test).chain(columns().filter_map(|column| column.plates.as_ref()));
        let listed = (self.runs.iter().map(|run| ("Sample", &run.input)))
            .chain(self.runs.iter().flat_map(|run| &run.channels).map(|input| ("Other channel", input)))
            .chain(self.runs.iter().filter_map(|run| Some((HALF_CONCENTRATION, &run.half.as_ref()?.0))))
            .chain(self.runs.iter().filter_map(|run| Some(("Blank", run.blank.as_ref()?))))
            .chain(columns().flat_map(|column| &column.inputs).map(|input| ("Standard", input)))
            .chain(plates.map(|test| ("Plate count", &test.input)));
        let mut inputs = Vec::new();
        for input in listed {
            if !inputs.contains(&input) {
                inputs.push(input);
            }
        }
        inputs
    }
}
