//! Each run's method: its own settings joined with the shared ones, and how one run's settings reach others.

use std::sync::Arc;

use super::{CalibrationSource, Injection, KernelSource, Role, RunId, Sequence, Summary};
use crate::analysis::{
    Acceptance, Broadening, ColumnCalibration, KernelChoice, Method, Prepared, Reading, Reporting, Supplied,
};
use crate::broadening::Kernel;
use crate::detectors::{Detectors, Measures};

impl<T> Sequence<T> {
    /// Every setting of a run's analysis, except what is to be reported.
    pub(super) fn method(&self, run: &Injection<T>) -> Method {
        let setup = &self.setup;
        if run.summary.is_distribution {
            let conversion = setup.conversion.clone();
            let (conditions, components) = (run.method.conditions.clone(), run.method.components.clone());
            return Method { conversion, conditions, components, ..Method::default() };
        }
        let (kernel, conversion) = if run.has_own_instrument() {
            (run.method.broadening.kernel.clone(), &run.method.conversion)
        } else {
            (setup.kernel(), &setup.conversion)
        };
        Method {
            reading: self.reading(run),
            supplied: Supplied {
                calibration: self.calibration_of(run).cloned(),
                low_mass_end: self.low_mass_end_of(run),
                rival: run.rival.clone(),
                ..self.blanks_of(run)
            },
            integration: run.method.integration.clone(),
            conversion: conversion.clone(),
            broadening: Broadening {
                kernel,
                correction: setup.correction.settings,
                uncertainty: setup.correction.uncertainty,
            },
            detectors: if run.is_simulated { &run.method.detectors } else { &setup.detectors }.clone(),
            evaluation: run.method.evaluation.clone(),
            conditions: run.method.conditions.clone(),
            reporting: Reporting::default(),
            components: run.method.components.clone(),
        }
    }

    /// How a run is read: by its own settings, and at the shared flow if it needs one.
    pub fn reading(&self, run: &Injection<T>) -> Reading {
        let mut reading = run.method.reading.clone();
        if run.summary.flow.is_none() {
            reading.flow = reading.flow.or(self.setup.flow);
        }
        if run.role.holds_polymer() { reading } else { reading.as_recorded() }
    }

    /// All that makes a trace of a run, for the work that needs no calibration.
    pub fn method_to_read(&self, run: &Injection<T>) -> Method {
        Method { supplied: self.blanks_of(run), ..self.reading(run).into() }
    }

    fn blanks_of(&self, run: &Injection<T>) -> Supplied {
        let own = run.method.supplied.blank.clone().filter(|_| run.role.holds_polymer());
        Supplied { blank: self.trace_of_blank(run).or(own), blank_peaks: self.blank_peaks(run), ..Supplied::default() }
    }

    /// The run that is subtracted from this one.
    pub fn blank_run(&self, run: &Injection<T>) -> Option<&Injection<T>> {
        self.run(run.blank?).filter(|blank| run.role.holds_polymer() && blank.role == Role::Blank)
    }

    /// `None` leaves the run to the curve in its file.
    pub(super) fn calibration_of<'a>(&'a self, run: &'a Injection<T>) -> Option<&'a Arc<ColumnCalibration>> {
        if run.has_own_instrument() {
            run.method.supplied.calibration.as_ref()
        } else if self.uses_own_calibration(run) {
            None
        } else {
            self.column()
        }
    }

    /// A file's own calibration serves until one is entered, or made on the same instrument.
    pub fn uses_own_calibration(&self, run: &Injection<T>) -> bool {
        let is_replaced = || {
            let same_format = || self.with_role(Role::Standard).any(|other| other.summary.format == run.summary.format);
            self.column().is_some() && (self.setup.calibration.source != CalibrationSource::Standards || same_format())
        };
        run.has_own_instrument()
            || (run.summary.has_calibration && run.own_calibration.unwrap_or_else(|| !is_replaced()))
    }

    /// The settings by which that run's detectors are read: a simulated run's own, and otherwise the shared ones.
    pub fn detectors_mut(&mut self, run: Option<RunId>) -> &mut Detectors {
        match run.and_then(|id| self.injections.get_mut(&id)) {
            Some(run) if run.is_simulated => &mut run.method.detectors,
            _ => &mut self.setup.detectors,
        }
    }

    /// The kernel that corrects runs on the shared calibration.
    pub fn kernel(&self) -> Option<Kernel> {
        match self.setup.kernel() {
            KernelChoice::Calibration => self.column()?.kernel.clone(),
            KernelChoice::Off => None,
            KernelChoice::Given(kernel) => Some(kernel),
        }
    }

    pub fn adopt_calibration(&mut self, file: &str, calibration: ColumnCalibration) {
        self.setup.calibration.saved = Some((file.to_owned(), calibration));
        self.setup.calibration.source = CalibrationSource::Saved;
    }

    /// A saved method's shared settings replace the sequence's, and its others those of every sample, present or to
    /// come. Its calibration and kernel hold only if it `is_of_this_column`. Returns how many samples took them.
    pub(super) fn adopt_method(
        &mut self,
        file: &str,
        mut method: Method,
        acceptance: Option<&Acceptance>,
        is_of_this_column: bool,
    ) -> usize {
        let calibration = method.supplied.calibration.take();
        let end = method.supplied.low_mass_end.take();
        self.adopt_low_mass_end(end, calibration.as_deref().filter(|_| is_of_this_column));
        if is_of_this_column {
            if let Some(calibration) = calibration {
                self.adopt_calibration(file, Arc::unwrap_or_clone(calibration));
            }
            self.adopt_kernel(method.broadening.kernel.clone());
        }
        let setup = &mut self.setup;
        setup.correction.settings = method.broadening.correction;
        setup.correction.uncertainty = method.broadening.uncertainty;
        setup.conversion = method.conversion.clone();

        setup.detectors = std::mem::take(&mut method.detectors);
        let mut count = 0;
        for run in self.runs_mut().filter(|run| run.role == Role::Sample && !run.is_simulated) {
            run.method = method.clone();
            run.acceptance = acceptance.cloned();
            run.specification = None;
            // The method says which blank is subtracted, if any.
            run.blank = None;
            count += 1;
        }
        self.setup.template = Some(method);
        count
    }

    fn adopt_kernel(&mut self, kernel: KernelChoice) {
        let correction = &mut self.setup.correction;
        correction.source = match kernel {
            KernelChoice::Calibration => KernelSource::Standards,
            KernelChoice::Off => KernelSource::Off,
            KernelChoice::Given(Kernel::Linear { shape, sigma, tau }) => {
                correction.shape = shape;
                correction.sigma = [Some(sigma.intercept), Some(sigma.slope)];
                correction.tau = [Some(tau.intercept), Some(tau.slope)];
                KernelSource::Typed
            }
            KernelChoice::Given(Kernel::Preset(preset)) => {
                correction.preset = preset;
                KernelSource::Preset
            }
            KernelChoice::Given(Kernel::Estimated(_)) => KernelSource::Method,
        };
    }

    /// Gives the `targets` the detector, baseline, limits, split lines, cleaning, route and components of the run `source`, as
    /// they stand in `prepared`. The source keeps its results. Each file's axis and marker, and what was injected,
    /// stay its own. Returns the targets that lack such a detector, and so keep theirs.
    pub fn apply_settings(&mut self, source: RunId, prepared: &Prepared, targets: &[RunId]) -> Vec<RunId> {
        let Some(run) = self.run(source).filter(|run| !run.summary.is_distribution) else { return Vec::new() };
        let (method, blank) = (run.method.clone(), run.blank);
        let integration = method.integration.pinned(prepared);
        let detector = &prepared.acquisition.detector;
        let measures = run.summary.measured_by(detector);
        let mut lacking = Vec::new();
        for run in self.runs_mut().filter(|run| run.id == source || targets.contains(&run.id)) {
            if run.summary.is_distribution {
                continue;
            }
            if !run.read_detector_like(detector, measures) {
                lacking.push(run.id);
            }
            run.method.supplied.blank.clone_from(&method.supplied.blank);
            let reading = &mut run.method.reading;
            reading.polarity = method.reading.polarity;
            reading.despike = method.reading.despike;
            reading.excluded.clone_from(&method.reading.excluded);
            run.method.integration = integration.clone();
            run.method.evaluation = method.evaluation.clone();
            run.method.components.clone_from(&method.components);
            run.blank = blank;
        }
        lacking
    }
}

impl<T> Injection<T> {
    /// Returns whether it has such a detector.
    pub(super) fn read_detector_like(&mut self, detector: &str, measures: Option<Measures>) -> bool {
        let Some(name) = self.summary.detector_like(detector, measures) else { return false };
        // A run with one detector has no choice, and needs no setting.
        self.method.reading.detector = Some(name.to_owned()).filter(|_| self.summary.detectors.len() > 1);
        true
    }
}

impl Summary {
    pub(super) fn measured_by(&self, detector: &str) -> Option<Measures> {
        let index = self.detectors.iter().position(|name| name == detector)?;
        Some(self.measures[index]).filter(|measures| *measures != Measures::Nothing)
    }

    /// Its detector of that name, or else the first that measures the same.
    fn detector_like(&self, detector: &str, measures: Option<Measures>) -> Option<&str> {
        let by_name = self.detectors.iter().position(|name| name.eq_ignore_ascii_case(detector));
        let index = by_name.or_else(|| self.measures.iter().position(|other| Some(*other) == measures))?;
        Some(&self.detectors[index])
    }
}
