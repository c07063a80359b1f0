//! Which steps a sequence still needs, and the outcomes of those that are done.

use std::sync::Arc;

use super::names::stem;
use super::steps::{BroadStandard, MarkerRun, NarrowStandards, RunToRead};
use super::{CalibrationSetup, CalibrationSource, Injection, Role, RunId, Sequence, Step, StepOutcome};
use crate::analysis::{
    Analyser, AnalysisError, Blank, Broadening, CalibrationReport, CalibrationRow, CalibrationSettings,
    ColumnCalibration, Finding, KernelChoice, Logbook, Method, Reading, RoleRemark,
};
use crate::import::Export;
use crate::text::date_of_day;
use crate::trace::SharedPeak;

/// So many runs show whether a marker was added to the vials.
const MOST_WITNESSES: usize = 5;

#[derive(Clone, Debug, PartialEq)]
pub struct Calibrated {
    /// The runs that the report's rows count.
    pub runs: Vec<RunId>,
    pub report: CalibrationReport,
}

impl Calibrated {
    pub fn rows_of(&self, id: RunId) -> impl Iterator<Item = &CalibrationRow> {
        self.report.rows.iter().filter(move |row| self.runs.get(row.run) == Some(&id))
    }

    pub fn problem_of(&self, id: RunId) -> Option<&AnalysisError> {
        self.report.problems.iter().find(|(run, _)| self.runs.get(*run) == Some(&id)).map(|(_, problem)| problem)
    }
}

/// What the present calibration was made from.
#[derive(Debug, Default)]
enum Basis {
    #[default]
    Nothing,
    Step(Step),
    Entered {
        setup: Box<CalibrationSetup>,
        marker: Option<f64>,
        flow: Option<f64>,
    },
}

#[derive(Debug, Default)]
pub(super) struct Resolution {
    blanks: Vec<(RunToRead, Arc<Blank>)>,
    pub(super) blank_peaks: Vec<(RunToRead, Vec<SharedPeak>)>,
    markers: Vec<(MarkerRun, Option<f64>)>,
    basis: Basis,
    calibrated: Option<Calibrated>,
    /// The calibration of `calibrated`, which the runs' methods share.
    column: Option<Arc<ColumnCalibration>>,
    /// The last step that found no polymer from which to propose a low-mass end.
    pub(super) fruitless: Option<Step>,
    has_open_step: bool,
}

impl Resolution {
    fn set_calibration(&mut self, basis: Basis, calibrated: Option<Calibrated>) {
        let column = calibrated.as_ref().and_then(|calibrated| calibrated.report.calibration.as_ref().ok());
        if column != self.column.as_deref() {
            self.column = column.cloned().map(Arc::new);
        }
        (self.basis, self.calibrated) = (basis, calibrated);
    }
}

impl<T> Sequence<T> {
    /// The first step whose outcome is missing or out of date. Call it after every edit, and until it gives `None`;
    /// only then are the runs' methods final.
    pub fn next_step(&mut self) -> Option<Step> {
        let step = self
            .next_blank()
            .or_else(|| self.next_blank_peaks())
            .or_else(|| self.next_marker())
            .or_else(|| self.next_calibration());
        // A calibration that was just entered may give a blank its flow.
        let step = step.or_else(|| self.next_blank()).or_else(|| self.next_blank_peaks());
        let step = step.or_else(|| self.next_low_mass_end());
        self.resolution.has_open_step = step.is_some();
        step
    }

    pub fn accept(&mut self, step: Step, outcome: StepOutcome) {
        match (step, outcome) {
            (Step::Blank(run), StepOutcome::Blank(blank)) => self.resolution.blanks.push((run, blank)),
            (Step::BlankPeaks(run), StepOutcome::BlankPeaks(peaks)) => self.resolution.blank_peaks.push((run, peaks)),
            (Step::Marker(run), StepOutcome::Marker(volume)) => self.resolution.markers.push((run, volume)),
            (step, StepOutcome::LowMassEnd(place)) => self.accept_low_mass_end(step, place),
            (step, StepOutcome::Calibration(report)) => {
                let runs = match &step {
                    Step::NarrowStandards(standards) => standards.runs.iter().map(|(run, _)| run.id).collect(),
                    _ => Vec::new(),
                };
                self.resolution.set_calibration(Basis::Step(step), Some(Calibrated { runs, report: *report }));
            }
            _ => {}
        }
    }

    /// Performs every step at once, for a front end that holds the exports itself.
    pub fn resolve<'a>(&mut self, export_of: &dyn Fn(RunId) -> &'a Export) {
        let analyser = Analyser::for_standards();
        while let Some(step) = self.next_step() {
            let outcome = step.perform(export_of, &analyser);
            self.accept(step, outcome);
        }
    }

    /// Whether the last call of `next_step` found nothing to do.
    pub fn is_resolved(&self) -> bool {
        !self.resolution.has_open_step
    }

    pub fn calibrated(&self) -> Option<&Calibrated> {
        self.resolution.calibrated.as_ref()
    }

    pub fn column(&self) -> Option<&Arc<ColumnCalibration>> {
        self.resolution.column.as_ref()
    }

    /// The flow marker's reference volume: as typed, or else from a run in the role of marker.
    pub fn marker(&self) -> Option<f64> {
        let measured = || self.with_role(Role::Marker).find_map(|run| self.reference_from(run)?);
        self.setup.calibration.settings.marker.or_else(measured)
    }

    /// `None` until the run has been read as a marker's.
    fn reference_from(&self, run: &Injection<T>) -> Option<Option<f64>> {
        self.resolution.markers.iter().find(|(read, _)| read.run.id == run.id).map(|(_, reference)| *reference)
    }

    /// What the sequence has to say about a run: its role, and the age of its calibration.
    pub fn findings_on(&self, run: &Injection<T>) -> Vec<Finding> {
        let is_idle_marker = run.role == Role::Marker && self.reference_from(run) == Some(None);
        let remark = run.remark.or(is_idle_marker.then_some(RoleRemark::IdleMarker)).map(Finding::Role);
        let calibration = self.calibration_of(run).filter(|_| run.role == Role::Sample);
        remark.into_iter().chain(calibration.and_then(|calibration| calibration.age_on(run.date?))).collect()
    }

    /// The trace of the run that is `run`'s blank. Until that has been read, it is one that gives an error.
    pub(super) fn trace_of_blank(&self, run: &Injection<T>) -> Option<Arc<Blank>> {
        let wanted = self.blank_to_read(run)?;
        let known = self.resolution.blanks.iter().find(|(read, _)| *read == wanted);
        let name = &self.run(wanted.id)?.summary.name;
        Some(known.map_or_else(|| Arc::new(Blank::unreadable(name)), |(_, blank)| blank.clone()))
    }

    fn blank_to_read(&self, run: &Injection<T>) -> Option<RunToRead> {
        Some(self.read_beside(self.blank_run(run)?, run))
    }

    /// A `blank` is read as the `run` that it serves, except where it has a setting of its own.
    pub(super) fn read_beside(&self, blank: &Injection<T>, run: &Injection<T>) -> RunToRead {
        let (of_blank, of_run) = (&blank.method.reading, run.method.reading.for_its_blank());
        // A standard's blank is needed before there is a calibration.
        let calibration = if self.is_calibrant(run) { None } else { self.calibration_of(run) };
        let assumed_flow = self.setup.flow.or(calibration.and_then(|calibration| calibration.flow));
        let reading = Reading {
            unit: of_blank.unit.or(of_run.unit),
            flow: of_blank.flow.or(of_run.flow).or(blank.summary.flow).or(assumed_flow),
            detector: of_blank.detector.clone().or(of_run.detector),
            despike: of_blank.despike || of_run.despike,
            excluded: of_blank.excluded.clone(),
            ..Reading::default()
        };
        RunToRead::new(blank, reading)
    }

    fn is_calibrant(&self, run: &Injection<T>) -> bool {
        run.role == Role::Standard || self.broad_run().is_some_and(|broad| broad.id == run.id)
    }

    fn broad_run(&self) -> Option<&Injection<T>> {
        let calibration = &self.setup.calibration;
        self.named(calibration.broad.run.as_ref().filter(|_| calibration.source == CalibrationSource::Broad)?)
    }

    fn next_blank(&mut self) -> Option<Step> {
        let wanted: Vec<RunToRead> = self.runs().filter_map(|run| self.blank_to_read(run)).collect();
        let known = &mut self.resolution.blanks;
        known.retain(|(read, _)| wanted.contains(read));
        wanted.into_iter().find(|run| known.iter().all(|(read, _)| read != run)).map(Step::Blank)
    }

    fn next_marker(&mut self) -> Option<Step> {
        let flow_of_standards = self.with_role(Role::Standard).find_map(|run| self.stated_flow(run));
        let to_read = |run: &Injection<T>| {
            RunToRead::new(run, Reading { flow: self.stated_flow(run).or(flow_of_standards), ..self.reading(run) })
        };
        let role = if self.with_role(Role::Standard).next().is_some() { Role::Standard } else { Role::Sample };
        let witnesses = || {
            let runs = self.with_role(role).filter(|run| !run.summary.is_distribution).take(MOST_WITNESSES);
            runs.map(|run| RunToRead::new(run, self.reading(run).as_recorded())).collect()
        };
        let marker_run = |run: &Injection<T>| MarkerRun {
            run: to_read(run),
            witnesses: witnesses(),
            standards: Box::new(self.narrow_standards(CalibrationSettings::default())),
        };
        let wanted: Vec<MarkerRun> = self.with_role(Role::Marker).map(marker_run).collect();
        let known = &mut self.resolution.markers;
        known.retain(|(read, _)| wanted.contains(read));
        wanted.into_iter().find(|run| known.iter().all(|(read, _)| read != run)).map(Step::Marker)
    }

    fn next_calibration(&mut self) -> Option<Step> {
        let marker = self.marker();
        let setup = &self.setup.calibration;
        // The logbook changes no fit, so it is left out of the step and written into its outcome.
        let settings = CalibrationSettings { marker, logbook: Box::default(), ..setup.settings.clone() };
        let step = match setup.source {
            CalibrationSource::Standards => Some(self.narrow_standards(settings))
                .filter(|standards| !standards.runs.is_empty())
                .map(|standards| Step::NarrowStandards(Box::new(standards))),
            CalibrationSource::Broad => self.broad_standard(settings).map(Box::new).map(Step::BroadStandard),
            CalibrationSource::Table | CalibrationSource::Coefficients | CalibrationSource::Saved => None,
        };
        let flow = self.table_flow();
        match (step, &self.resolution.basis) {
            (Some(step), Basis::Step(done)) if step == *done => {}
            (Some(step), _) => return Some(step),
            (None, Basis::Entered { setup: done, marker: done_marker, flow: done_flow })
                if **done == *setup && *done_marker == marker && *done_flow == flow => {}
            (None, _) => {
                let report = setup.entered(&CalibrationSettings { marker, ..setup.settings.clone() }, flow);
                let basis = Basis::Entered { setup: Box::new(setup.clone()), marker, flow };
                self.resolution.set_calibration(basis, report.map(|report| Calibrated { runs: Vec::new(), report }));
            }
        }
        self.label_calibration();
        None
    }

    /// Gives the calibration what changes no fit: its name, its logbook, and the profile of its runs if it has none.
    fn label_calibration(&mut self) {
        let Some(column) = self.column() else { return };
        let setup = &self.setup.calibration;
        let saved = setup.saved.as_ref().filter(|_| setup.source == CalibrationSource::Saved);
        let (name, mut logbook) = match saved {
            Some((file, saved)) => (saved.name.clone().unwrap_or(stem(file).to_owned()), saved.logbook.clone()),
            None => (self.name().to_owned(), Logbook::clone(&setup.settings.logbook)),
        };
        let profile = if setup.source == CalibrationSource::Standards {
            logbook.date = logbook.date.or(self.date().map(date_of_day));
            column.profile.clone()
        } else {
            saved.and_then(|(_, saved)| saved.profile.clone()).or_else(|| self.profile_of_samples(&column.curve))
        };
        if (column.name.as_ref(), &column.logbook, &column.profile) == (Some(&name), &logbook, &profile) {
            return;
        }
        let labelled = ColumnCalibration { name: Some(name), logbook, profile, ..ColumnCalibration::clone(column) };
        if let Some(calibrated) = &mut self.resolution.calibrated {
            calibrated.report.calibration = Ok(labelled.clone());
        }
        self.resolution.column = Some(Arc::new(labelled));
    }

    fn narrow_standards(&self, settings: CalibrationSettings) -> NarrowStandards {
        let with_masses = |run: &Injection<T>| (RunToRead::new(run, self.method_to_read(run)), run.standards.clone());
        NarrowStandards {
            runs: self.with_role(Role::Standard).map(with_masses).collect(),
            settings: CalibrationSettings { material: self.material(), ..settings },
        }
    }

    /// `None` until what is known of it has been entered correctly.
    fn broad_standard(&self, settings: CalibrationSettings) -> Option<BroadStandard> {
        let (broad, correction) = (&self.setup.calibration.broad, &self.setup.correction);
        let known = broad.known()?.ok()?;
        let kernel = if broad.with_kernel { self.setup.kernel() } else { KernelChoice::Off };
        let mut narrow = None;
        if broad.with_kernel {
            let mut standards =
                self.narrow_standards(CalibrationSettings { order: None, spline: false, ..settings.clone() });
            if kernel != KernelChoice::Calibration {
                standards.runs.clear();
            }
            narrow = Some(standards);
        }
        let run = self.broad_run().map(|run| {
            let method = Method {
                integration: run.method.integration.clone(),
                broadening: Broadening { kernel, correction: correction.settings, ..Broadening::default() },
                ..self.method_to_read(run)
            };
            (RunToRead::new(run, Reading::default()), method)
        });
        Some(BroadStandard { run, known, settings, narrow })
    }
}
