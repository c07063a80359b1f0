//! From a detector's own axis and signal to a clean trace over flow-corrected volume.

use std::cell::OnceCell;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::flow_marker::find_marker;
use super::polarity::points_down;
use super::prepare::polymer_volumes;
use super::{Analyser, AnalysisError, Blank, Marker, Method, Polarity, Reading, Span, Warning};
use crate::import::Export;
use crate::numeric::Interval;
use crate::trace::{AxisUnit, Detector, DetectorRole, MarkerVolumes, Run, Survey, Trace, bridged, despiked};

/// A run's flow counts as the calibration's if it is within this share of it.
const FLOW_AGREEMENT: f64 = 0.005;
/// No pump is so far off that the marker's correction lies outside this range.
const POSSIBLE_CORRECTIONS: std::ops::RangeInclusive<f64> = 0.8..=1.25;
/// A marker that moves the volumes by more than this share gets a warning.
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
    pub warnings: Vec<Warning>,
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
            warnings: export.notices.iter().cloned().map(Warning::Import).collect(),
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
    let detector = chosen_detector(&export.run, reading.detector.as_deref())?;
    let acquisition = read_axis(export, detector, method)?;
    let mut trace = Trace::from_points(&detector.axis, &detector.signal).stretched(acquisition.scale());
    if reading.despike {
        trace = despiked(&trace);
    }
    let mut run = Acquired { detector, trace, acquisition, analyser, survey: OnceCell::new() };
    if let Some(blank) = &reading.blank {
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
    // A blank that lacks the sample's detector gives its usual one, and the sample then gets a warning.
    reading.detector.take_if(|name| export.run.detector_named(name).is_none());
    let method = Method::from(reading);
    let analyser = Analyser::default();
    let run = acquire(export, &method, &analyser)?;
    Ok(Blank { name: name.to_owned(), detector: run.detector.name.clone(), trace: run.trace })
}

pub(super) fn chosen_detector<'a>(run: &'a Run, name: Option<&str>) -> Result<&'a Detector, AnalysisError> {
    let available = || run.detectors.iter().map(|detector| detector.name.as_str()).collect::<Vec<_>>().join("; ");
    match name {
        Some(name) => run
            .detector_named(name)
            .ok_or_else(|| AnalysisError::NoSuchDetector { name: name.to_owned(), available: available() }),
        None => run.default_detector().ok_or_else(|| AnalysisError::NoConcentrationDetector(available())),
    }
}

/// Settles the axis's unit and the flow: the user's, else the file's, else the calibration's, else an assumed one.
fn read_axis(export: &Export, detector: &Detector, method: &Method) -> Result<Acquisition, AnalysisError> {
    let unit = method.reading.unit.or(export.run.unit);
    let mut acquisition = Acquisition::untouched(export, detector, unit.unwrap_or(AxisUnit::Minutes));
    if unit.is_none() {
        acquisition.warnings.push(Warning::AssumedUnit);
    }
    let stated_flow = method.reading.flow.or(export.run.flow);
    let calibrated_flow = method.calibration.as_ref().and_then(|calibration| calibration.flow);
    let flow = stated_flow.or(calibrated_flow).map(check_flow).transpose()?;
    if let Some((run, calibration)) = flow.zip(calibrated_flow)
        && (run / calibration - 1.0).abs() > FLOW_AGREEMENT
    {
        acquisition.warnings.push(Warning::FlowDiffers { run, calibration });
    }
    if acquisition.unit != AxisUnit::Millilitres {
        if flow.is_none() {
            acquisition.warnings.push(Warning::AssumedFlow);
        }
        acquisition.flow = Some(flow.unwrap_or(1.0));
        acquisition.is_flow_assumed = stated_flow.is_none();
    }
    Ok(acquisition)
}

impl Acquired<'_> {
    pub fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| self.analyser.survey(&self.trace))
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
            self.acquisition.warnings.push(Warning::BlankShorter);
        }
        if DetectorRole::from_name(&self.detector.name) != DetectorRole::from_name(&blank.detector) {
            self.acquisition.warnings.push(Warning::BlankDetector(blank.detector.clone()));
        }
        self.trace = self.trace.map(|volume, y| y - blank.trace.at(volume));
        self.acquisition.blank = Some(blank.name.clone());
        Ok(())
    }

    fn correct_flow(&mut self, export: &Export, method: &Method) -> Result<(), AnalysisError> {
        let calibrated = method.calibration.as_ref().and_then(|calibration| calibration.marker);
        let marker = match (method.reading.marker, calibrated) {
            (Marker::Off, _) => None,
            (Marker::Auto, None) => export.vendor.marker,
            (Marker::Auto, Some(reference)) | (Marker::Near(reference), _) => {
                Some(MarkerVolumes { reference, observed: find_marker(self.survey(), reference)? })
            }
            (Marker::Given { reference, observed }, _) => Some(MarkerVolumes { reference, observed }),
        };
        let Some(MarkerVolumes { reference, observed }) = marker else { return Ok(()) };
        let factor = MarkerVolumes::correction(marker);
        if !POSSIBLE_CORRECTIONS.contains(&factor) {
            return Err(AnalysisError::MarkerVolumes(reference, observed));
        }
        if marker != export.vendor.marker && (factor - 1.0).abs() > USUAL_CORRECTION {
            self.acquisition.warnings.push(Warning::FlowCorrected { percent: 100.0 * (factor - 1.0) });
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
        let upside_down = self.trace.map(|_, y| -y);
        if polarity == Polarity::Auto {
            let turned = self.survey().turned(&upside_down);
            if !points_down(self.survey(), &turned, polymer_window(export, method, &self.trace)) {
                return;
            }
            self.acquisition.warnings.push(Warning::Inverted);
            self.survey = Arc::new(turned).into();
        } else if let Some(survey) = self.survey.take() {
            self.survey = Arc::new(survey.turned(&upside_down)).into();
        }
        self.trace = upside_down;
        self.acquisition.is_turned_over = true;
    }
}

/// Where a polymer can elute, if anything says so.
fn polymer_window(export: &Export, method: &Method, trace: &Trace) -> Option<Interval> {
    match method.integration.limits {
        Span::Between(limits) => Some(limits.ordered()),
        Span::File | Span::Auto => polymer_volumes(export, method, trace).map(|polymer| polymer.possible),
    }
}
