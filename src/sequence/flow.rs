//! The flow by which times become volumes.

use super::{CalibrationSource, Injection, Role, RunId, Sequence};
use crate::analysis::{BaselineKind, Marker, Span, Splits};

impl<T> Sequence<T> {
    /// The run's own flow, else its file's, else the shared one. It is `None` for an axis that is volume already.
    pub fn stated_flow(&self, run: &Injection<T>) -> Option<f64> {
        run.method.reading.flow.or(run.summary.flow).or(self.setup.flow).filter(|_| run.is_timed())
    }

    /// The flow of a saved calibration or of a table of times, which serves where no other is stated.
    pub fn calibrated_flow(&self) -> Option<f64> {
        let has_flow = matches!(self.setup.calibration.source, CalibrationSource::Saved | CalibrationSource::Table);
        self.column().filter(|_| has_flow)?.flow
    }

    /// The flow for a calibration table of times: the shared one, or else the one on which all runs that state one agree.
    pub fn table_flow(&self) -> Option<f64> {
        let mut stated = self.runs().filter_map(|run| run.method.reading.flow.or(run.summary.flow));
        let agreed = stated.next().filter(|first| stated.all(|flow| flow == *first));
        self.setup.flow.or(agreed).filter(|_| self.setup.calibration.source == CalibrationSource::Table)
    }

    /// Sets the flow of one run, or the shared one. Volumes that were set by hand follow their peaks.
    pub fn set_flow(&mut self, run: Option<RunId>, flow: Option<f64>) {
        let (before, shared_before) = (self.flows(), self.setup.flow);
        match run.and_then(|id| self.run_mut(id)) {
            Some(run) => run.method.reading.flow = flow,
            None => self.setup.flow = flow,
        }
        let factors: Vec<f64> = self.flows().into_iter().zip(before).map(|(after, before)| after / before).collect();
        let mut have_standards_moved = false;
        for (run, factor) in self.runs_mut().zip(factors).filter(|(_, factor)| *factor != 1.0) {
            have_standards_moved |= run.role == Role::Standard;
            run.scale_volumes(factor);
        }
        if have_standards_moved && let Some(marker) = &mut self.setup.calibration.settings.marker {
            *marker *= self.setup.flow.unwrap_or(1.0) / shared_before.unwrap_or(1.0);
        }
    }

    /// The mL in a minute of each run's axis, or one where that axis is volume.
    fn flows(&self) -> Vec<f64> {
        let flow = |run: &Injection<T>| self.stated_flow(run).or(self.calibrated_flow().filter(|_| run.is_timed()));
        self.runs().map(|run| flow(run).unwrap_or(1.0)).collect()
    }
}

impl<T> Injection<T> {
    /// Scales everything that was set by hand in mL.
    fn scale_volumes(&mut self, factor: f64) {
        let (reading, integration) = (&mut self.method.reading, &mut self.method.integration);
        let mut intervals: Vec<_> =
            reading.excluded.iter_mut().chain(self.method.evaluation.baselines.values_mut()).collect();
        if let BaselineKind::Between(ends, _) = &mut integration.baseline {
            intervals.push(ends);
        }
        if let Span::Between(ends) = &mut integration.limits {
            intervals.push(ends);
        }
        intervals.extend(integration.regions.iter_mut().map(|choice| &mut choice.stretch));
        let mut volumes: Vec<&mut f64> =
            intervals.into_iter().flat_map(|ends| [&mut ends.from, &mut ends.to]).collect();
        volumes.extend(&mut integration.baseline_via);
        volumes.extend(self.standards.iter_mut().filter_map(|standard| standard.volume.as_mut()));
        if let Splits::At(splits) = &mut integration.splits {
            volumes.extend(splits);
        }
        match &mut reading.marker {
            Marker::Near(reference) => volumes.push(reference),
            Marker::Given { reference, observed } => volumes.extend([reference, observed]),
            Marker::Auto | Marker::Off => {}
        }
        for volume in volumes {
            *volume *= factor;
        }
    }
}
