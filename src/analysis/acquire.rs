//! From a detector's own axis and signal to a clean trace over flow-corrected volume.

use std::cell::OnceCell;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::explain::evidence;
use super::flow_marker::find_marker;
use super::{Analyser, AnalysisError, Blank, Finding, Marker, Method, Polarity, Reading, Span};
use crate::broadening::Tail;
use crate::import::Export;
use crate::numeric::Interval;
use crate::suitability::local_evidence;
use crate::trace::{
    AxisUnit, Baseline, Detector, DetectorRole, Evidence, Explanation, MarkerVolumes, Peak, SharedPeak, Survey, Trace,
    bridged, despiked,
};

/// A run's flow counts as the calibration's if it is within this share of it.
const FLOW_AGREEMENT: f64 = 0.005;
/// No pump is so far off that the marker's correction lies outside this range.
const POSSIBLE_CORRECTIONS: std::ops::RangeInclusive<f64> = 0.8..=1.25;
/// A marker that moves the volumes by more than this share gets a note.
const USUAL_CORRECTION: f64 = 0.01;

/// The choices by which a file's numbers became a trace.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Acquisition {
    pub detector: String,
    pub unit: AxisUnit,
    /// In mL/min; `None` when the axis is volume already.
    pub flow: Option<f64>,
    /// Whether that flow is neither the file's nor the user's, but the calibration's or 1 mL/min.
    pub is_flow_assumed: bool,
    /// The name of the blank that was subtracted.
    pub blank: Option<String>,
    pub marker: Option<MarkerVolumes>,
    pub is_turned_over: bool,
    pub findings: Vec<Finding>,
}

impl Acquisition {
    /// Of a detector to which nothing has been done yet.
    pub(super) fn untouched(export: &Export, detector: &Detector, unit: AxisUnit) -> Self {
        Self {
            detector: detector.name.clone(),
            unit,
            flow: None,
            is_flow_assumed: false,
            blank: None,
            marker: None,
            is_turned_over: false,
            findings: export.notices.iter().cloned().map(Finding::Import).collect(),
        }
    }

    /// The corrected mL in one unit of the file's axis.
    pub fn scale(&self) -> f64 {
        self.unit.millilitres(self.flow.unwrap_or(1.0)) * MarkerVolumes::correction(self.marker)
    }
}

pub fn check_flow(flow: f64) -> Result<f64, AnalysisError> {
    if (1e-4..=1e3).contains(&flow) { Ok(flow) } else { Err(AnalysisError::Flow(flow)) }
}

/// One detector's trace, with the survey that all later steps share.
pub(super) struct Acquired<'a> {
    pub detector: &'a Detector,
    pub trace: Trace,
    pub acquisition: Acquisition,
    pub analyser: &'a Analyser,
    /// It is made when it is first asked for, and then follows the trace through its changes.
    survey: OnceCell<Arc<Survey>>,
    /// That of the upright trace.
    explanation: OnceCell<Arc<Explanation>>,
}

pub(super) fn acquire<'a>(
    export: &'a Export,
    method: &Method,
    analyser: &'a Analyser,
) -> Result<Acquired<'a>, AnalysisError> {
    if export.is_distribution() {
        return Err(AnalysisError::NoVolumes);
    }
    let reading = &method.reading;
    let detector = chosen_detector(export, reading.detector.as_deref())?;
    let acquisition = read_axis(export, detector, method)?;
    let mut trace = Trace::from_points(&detector.axis, &detector.signal).stretched(acquisition.scale());
    if reading.despike {
        trace = despiked(&trace);
    }
    let mut run =
        Acquired { detector, trace, acquisition, analyser, survey: OnceCell::new(), explanation: OnceCell::new() };
    if let Some(blank) = &method.supplied.blank {
        run.subtract(blank)?;
    }
    run.correct_flow(export, method)?;
    for &stretch in &reading.excluded {
        run.bridge(stretch);
    }
    run.turn_upright(export, method);
    Ok(run)
}

/// A run as a blank. A flow that neither `reading` nor the file gives is the `calibrated_flow`.
pub fn blank_of(
    name: &str,
    export: &Export,
    reading: &Reading,
    calibrated_flow: Option<f64>,
) -> Result<Blank, AnalysisError> {
    let mut reading = reading.clone().as_recorded();
    reading.flow = reading.flow.or(export.run.flow).or(calibrated_flow);
    // A blank that lacks the sample's detector gives its usual one, and the sample then needs review.
    reading.detector.take_if(|name| export.run.detector_named(name).is_none());
    let method = Method::from(reading);
    let analyser = Analyser::default();
    let run = acquire(export, &method, &analyser)?;
    Ok(Blank { name: name.to_owned(), detector: run.detector.name.clone(), trace: run.trace })
}

/// The peaks of a run of solvent alone, which any run of its sequence may have too.
pub fn blank_peaks(export: &Export, reading: &Reading) -> Result<Vec<SharedPeak>, AnalysisError> {
    let blank = blank_of("", export, reading, None)?;
    Ok(Survey::of(&blank.trace).peaks.iter().map(SharedPeak::of).collect())
}

pub(super) fn chosen_detector<'a>(export: &'a Export, name: Option<&str>) -> Result<&'a Detector, AnalysisError> {
    let run = &export.run;
    let available = || run.detectors.iter().map(|detector| detector.name.as_str()).collect::<Vec<_>>().join("; ");
    match name {
        Some(name) => run
            .detector_named(name)
            .ok_or_else(|| AnalysisError::NoSuchDetector { name: name.to_owned(), available: available() }),
        None => export.usual_detector().ok_or_else(|| AnalysisError::NoConcentrationDetector(available())),
    }
}

/// Settles the axis's unit and the flow: the user's, else the file's, else the calibration's, else an assumed one.
fn read_axis(export: &Export, detector: &Detector, method: &Method) -> Result<Acquisition, AnalysisError> {
    let unit = method.reading.unit.or(export.run.unit);
    let mut acquisition = Acquisition::untouched(export, detector, unit.unwrap_or(AxisUnit::Minutes));
    if unit.is_none() {
        acquisition.findings.push(Finding::AssumedUnit);
    }
    let stated_flow = method.reading.flow.or(export.run.flow);
    let calibrated_flow = method.supplied.calibration.as_ref().and_then(|calibration| calibration.flow);
    let flow = stated_flow.or(calibrated_flow).map(check_flow).transpose()?;
    if let Some((run, calibration)) = flow.zip(calibrated_flow)
        && (run / calibration - 1.0).abs() > FLOW_AGREEMENT
    {
        acquisition.findings.push(Finding::FlowDiffers { run, calibration });
    }
    if acquisition.unit != AxisUnit::Millilitres {
        // A file's curve over time gives the same masses at any flow, but a kernel's widths are in mL.
        let is_on_timed_curve = method.supplied.calibration.is_none() && export.vendor.is_curve_timed;
        if flow.is_none() && !(is_on_timed_curve && method.kernel().is_none()) {
            acquisition.findings.push(Finding::AssumedFlow);
        }
        acquisition.flow = Some(flow.unwrap_or(1.0));
        acquisition.is_flow_assumed = stated_flow.is_none();
    }
    Ok(acquisition)
}

fn slow_tail(method: &Method) -> Option<&Tail> {
    method.supplied.calibration.as_ref()?.kernel.as_ref()?.tail()
}

impl Acquired<'_> {
    pub fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| self.analyser.survey(&self.trace))
    }

    pub fn explanation(&self, export: &Export, method: &Method) -> &Explanation {
        self.explanation
            .get_or_init(|| self.analyser.explain(self.survey(), evidence(export, method, self), slow_tail(method)))
    }

    /// The automatic baseline under some of its `peaks`.
    pub fn local_baseline(&self, peaks: &[Peak]) -> Option<Baseline> {
        Some(self.analyser.explain(self.survey(), local_evidence(peaks)?, None).baseline())
    }

    /// The blanks' peaks on this run's corrected volumes. A run from which a blank was subtracted has none left.
    pub fn blank_peaks(&self, method: &Method) -> Vec<SharedPeak> {
        if self.acquisition.blank.is_some() {
            return Vec::new();
        }
        let factor = MarkerVolumes::correction(self.acquisition.marker);
        method.supplied.blank_peaks.iter().map(|peak| peak.stretched(factor)).collect()
    }

    fn subtract(&mut self, blank: &Blank) -> Result<(), AnalysisError> {
        if !blank.is_readable() {
            return Err(AnalysisError::UnreadableBlank(blank.name.clone()));
        }
        let (run, covered) = (self.trace.span(), blank.trace.span());
        if covered.to.min(run.to) - covered.from.max(run.from) < 0.5 * run.width() {
            return Err(AnalysisError::Blank(blank.name.clone()));
        }
        let margin = 0.01 * run.width();
        if covered.from > run.from + margin || covered.to < run.to - margin {
            self.acquisition.findings.push(Finding::BlankShorter);
        }
        if DetectorRole::from_name(&self.detector.name) != DetectorRole::from_name(&blank.detector) {
            self.acquisition.findings.push(Finding::BlankDetector(blank.detector.clone()));
        }
        self.trace = self.trace.map(|volume, y| y - blank.trace.at(volume));
        self.acquisition.blank = Some(blank.name.clone());
        Ok(())
    }

    fn correct_flow(&mut self, export: &Export, method: &Method) -> Result<(), AnalysisError> {
        let calibrated = method.supplied.calibration.as_ref().and_then(|calibration| calibration.marker);
        let marker = match (method.reading.marker, calibrated) {
            (Marker::Off, _) => None,
            (Marker::Auto, None) => export.vendor.marker,
            (Marker::Auto, Some(reference)) | (Marker::Near(reference), _) => {
                let front = method.supplied.calibration.as_ref().and_then(|calibration| calibration.solvent_front);
                let found = find_marker(self.survey(), reference, front);
                match found {
                    None => self.acquisition.findings.push(Finding::MarkerMissing { reference }),
                    Some(found) if found.is_doubtful => {
                        self.acquisition.findings.push(Finding::DoubtfulMarker { volume: found.apex });
                    }
                    Some(_) => {}
                }
                found.map(|found| MarkerVolumes { reference, observed: found.apex })
            }
            (Marker::Given { reference, observed }, _) => Some(MarkerVolumes { reference, observed }),
        };
        let Some(MarkerVolumes { reference, observed }) = marker else { return Ok(()) };
        let factor = MarkerVolumes::correction(marker);
        if !POSSIBLE_CORRECTIONS.contains(&factor) {
            return Err(AnalysisError::MarkerVolumes(reference, observed));
        }
        if marker != export.vendor.marker && (factor - 1.0).abs() > USUAL_CORRECTION {
            self.acquisition.findings.push(Finding::FlowCorrected { percent: 100.0 * (factor - 1.0) });
        }
        self.acquisition.marker = marker;
        self.trace.stretch(factor);
        if let Some(survey) = self.survey.take() {
            self.survey = Arc::new(Arc::unwrap_or_clone(survey).stretched(factor)).into();
        }
        Ok(())
    }

    /// A bridge takes peaks away, so a survey that was made to find the marker no longer holds.
    fn bridge(&mut self, stretch: Interval) {
        self.trace = bridged(&self.trace, stretch.ordered());
        self.survey.take();
    }

    fn turn_upright(&mut self, export: &Export, method: &Method) {
        let polarity = method.reading.polarity;
        // A file that was evaluated by its software is the right way up.
        if polarity == Polarity::Positive || (polarity == Polarity::Auto && export.vendor.limits.is_some()) {
            return;
        }
        if polarity == Polarity::Auto {
            if !self.points_down(export, method) {
                return;
            }
            self.acquisition.findings.push(Finding::Inverted);
        }
        self.trace = self.trace.map(|_, y| -y);
        if let Some(survey) = self.survey.take() {
            self.survey = Arc::new(survey.turned(&self.trace)).into();
        }
        self.acquisition.is_turned_over = true;
    }

    /// The polymer decides, unless limits are given and only the other side of the baseline has anything between them.
    fn points_down(&mut self, export: &Export, method: &Method) -> bool {
        let evidence = Evidence { is_upright: false, ..evidence(export, method, self) };
        let explanation = self.analyser.explain(self.survey(), evidence, slow_tail(method));
        let mut is_settled = false;
        if let Span::Between(limits) = method.integration.limits {
            let (limits, baseline) = (limits.ordered(), explanation.baseline());
            let sign = if explanation.is_turned { -1.0 } else { 1.0 };
            let net = self.trace.crop(limits).map(|volume, y| sign * y - baseline.at(volume));
            if -net.area() > net.map(|_, y| y.max(0.0)).area() && !limits.contains(explanation.main_apex()) {
                return !explanation.is_turned;
            }
            is_settled = true;
        }
        if explanation.is_polarity_doubtful && !is_settled {
            self.acquisition.findings.push(Finding::DoubtfulPolarity);
        }
        self.explanation.get_or_init(|| explanation).is_turned
    }
}
