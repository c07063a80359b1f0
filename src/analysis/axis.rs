//! From a detector's own axis and signal to a clean trace over flow-corrected volume.

use serde::{Deserialize, Serialize};

use super::marker::find_marker;
use super::prepare::polymer_volumes;
use super::{AnalysisError, Blank, Marker, Method, Polarity, Span, Warning};
use crate::import::Export;
use crate::trace::{AxisUnit, Detector, DetectorRole, Peak, Survey, Surveyor, Trace, bridged, despiked};

/// The choices by which a file's numbers became a trace.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Acquisition {
    pub detector: String,
    pub unit: AxisUnit,
    /// In mL/min; `None` when the axis is volume already.
    pub flow: Option<f64>,
    /// Whether that flow is neither the file's nor the user's, but the calibration's or 1 mL/min.
    pub is_flow_assumed: bool,
    /// The flow marker's reference volume, and its volume in this run.
    pub marker: Option<[f64; 2]>,
    pub warnings: Vec<Warning>,
}

impl Acquisition {
    /// The corrected mL in one unit of the file's axis.
    pub fn scale(&self) -> f64 {
        self.unit.millilitres(self.flow.unwrap_or(1.0))
            * self.marker.map_or(1.0, |[reference, observed]| reference / observed)
    }
}

pub fn check_flow(flow: f64) -> Result<f64, AnalysisError> {
    if (1e-4..=1e3).contains(&flow) { Ok(flow) } else { Err(AnalysisError::Flow(flow)) }
}

pub(super) struct Acquired<'a> {
    pub detector: &'a Detector,
    pub trace: Trace,
    pub acquisition: Acquisition,
    /// That of `trace`, if the marker or the polarity called for one.
    pub survey: Option<Survey>,
}

pub fn acquire<'a>(export: &'a Export, method: &Method) -> Result<(&'a Detector, Trace, Acquisition), AnalysisError> {
    acquire_with_survey(export, method, &mut Surveyor::default())
        .map(|Acquired { detector, trace, acquisition, .. }| (detector, trace, acquisition))
}

pub(super) fn acquire_with_survey<'a>(
    export: &'a Export,
    method: &Method,
    surveyor: &mut Surveyor,
) -> Result<Acquired<'a>, AnalysisError> {
    let run = &export.run;
    let unset = Method::default();
    let method = if export.is_distribution() { &unset } else { method };
    let available = || run.detectors.iter().map(|detector| detector.name.as_str()).collect::<Vec<_>>().join("; ");
    let detector = match &method.detector {
        Some(name) => run
            .detector_named(name)
            .ok_or_else(|| AnalysisError::NoSuchDetector { name: name.clone(), available: available() }),
        None => run.default_detector().ok_or_else(|| AnalysisError::NoConcentrationDetector(available())),
    }?;

    let mut warnings: Vec<Warning> = export.notices.iter().cloned().map(Warning::Import).collect();
    let unit = method.unit.or(run.unit).unwrap_or_else(|| {
        warnings.push(Warning::AssumedUnit);
        AxisUnit::Minutes
    });
    let calibrated_flow = method.calibration.as_ref().and_then(|calibration| calibration.flow);
    let flow = method.flow.or(run.flow).or(calibrated_flow);
    flow.map(check_flow).transpose()?;
    if let Some((run, calibration)) = flow.zip(calibrated_flow).filter(|(a, b)| (a / b - 1.0).abs() > 0.005) {
        warnings.push(Warning::FlowDiffers { run, calibration });
    }
    let is_time = unit != AxisUnit::Millilitres;
    warnings.extend((is_time && flow.is_none()).then_some(Warning::AssumedFlow));

    let flow = is_time.then(|| flow.unwrap_or(1.0));
    let is_flow_assumed = is_time && method.flow.or(run.flow).is_none();
    let mut acquisition =
        Acquisition { detector: detector.name.clone(), unit, flow, is_flow_assumed, marker: None, warnings };
    let mut trace = Trace::from_points(&detector.axis, &detector.signal).stretched(acquisition.scale());
    if method.despike {
        trace = despiked(&trace);
    }
    if let Some(blank) = &method.blank {
        trace = less_blank(&trace, &detector.name, blank, &mut acquisition.warnings)?;
    }

    let mut survey = None;
    let mut near = |reference: f64| {
        find_marker(survey.insert(surveyor.survey(&trace)), reference).map(|observed| Some([reference, observed]))
    };
    let marker = match method.marker {
        Marker::Auto => method
            .calibration
            .as_ref()
            .and_then(|calibration| calibration.marker)
            .map_or(Ok(export.vendor.marker), near)?,
        Marker::Off => None,
        Marker::Near(reference) => near(reference)?,
        Marker::Given { reference, observed } => Some([reference, observed]),
    };
    if let Some([reference, observed]) = marker.filter(|[a, b]| !(0.8..=1.25).contains(&(a / b))) {
        return Err(AnalysisError::MarkerVolumes(reference, observed));
    }
    acquisition.marker = marker;
    let factor = marker.map_or(1.0, |[reference, observed]| reference / observed);
    if marker != export.vendor.marker && (factor - 1.0).abs() > 0.01 {
        acquisition.warnings.push(Warning::FlowCorrected { percent: 100.0 * (factor - 1.0) });
    }

    trace =
        method.excluded.iter().fold(trace.stretched(factor), |trace, [a, b]| bridged(&trace, [a.min(*b), a.max(*b)]));
    let mut survey = survey.filter(|_| method.excluded.is_empty()).map(|survey| survey.stretched(factor));
    // A file that was evaluated by its software is the right way up.
    let is_evaluated = export.vendor.limits.is_some() || export.is_distribution();
    if method.polarity == Polarity::Negative {
        trace = trace.map(|_, y| -y);
        survey = survey.map(|survey| survey.turned(&trace));
    } else if method.polarity == Polarity::Auto && !is_evaluated {
        let (upright, upside_down) = (survey.get_or_insert_with(|| surveyor.survey(&trace)), trace.map(|_, y| -y));
        let turned = upright.turned(&upside_down);
        if points_down(upright, &turned, polymer_window(export, method, &trace)) {
            acquisition.warnings.push(Warning::Inverted);
            (trace, survey) = (upside_down, Some(turned));
        }
    }
    Ok(Acquired { detector, trace, acquisition, survey })
}

/// A run as the blank for others that `method` reads.
pub fn blank_of(name: &str, export: &Export, method: &Method) -> Result<Blank, AnalysisError> {
    let Method { unit, flow, detector, calibration, despike, .. } = method.clone();
    let method = Method {
        unit,
        flow,
        detector,
        calibration,
        despike,
        marker: Marker::Off,
        polarity: Polarity::Positive,
        ..Method::default()
    };
    let (detector, trace, _) = acquire(export, &method)?;
    Ok(Blank { name: name.to_owned(), detector: detector.name.clone(), trace })
}

fn less_blank(
    trace: &Trace,
    detector: &str,
    blank: &Blank,
    warnings: &mut Vec<Warning>,
) -> Result<Trace, AnalysisError> {
    let other = &blank.trace;
    if other.count() < 2
        || other.step <= 0.0
        || other.end().min(trace.end()) - other.start.max(trace.start) < 0.5 * (trace.end() - trace.start)
    {
        return Err(AnalysisError::Blank(blank.name.clone()));
    }
    let margin = 0.01 * (trace.end() - trace.start);
    warnings.extend(
        (other.start > trace.start + margin || other.end() < trace.end() - margin).then_some(Warning::BlankShorter),
    );
    let roles = [detector, &blank.detector].map(DetectorRole::from_name);
    warnings.extend((roles[0] != roles[1]).then(|| Warning::BlankDetector(blank.detector.clone())));
    Ok(trace.map(|volume, y| y - other.at(volume)))
}

/// Where a polymer can elute, if anything says so.
fn polymer_window(export: &Export, method: &Method, trace: &Trace) -> Option<[f64; 2]> {
    if let Span::Between([a, b]) = method.limits {
        Some([a.min(b), a.max(b)])
    } else {
        polymer_volumes(export, method, trace).map(|polymer| polymer.possible)
    }
}

/// Whether the first thing to elute `within` those volumes is a dip and not a peak.
fn points_down(upright: &Survey, turned: &Survey, within: Option<[f64; 2]>) -> bool {
    let peaks = |survey: &Survey| {
        let mut peaks = survey.substantial_peaks();
        peaks.retain(|peak| within.is_none_or(|[from, to]| (from..to).contains(&peak.apex)));
        peaks
    };
    let mut down = peaks(turned);
    // A valley between peaks, or a sagging baseline, is no peak upside down.
    down.retain(|dip| turned.smoothed.at(dip.apex) > 0.6 * dip.prominence && dip.width() < 0.3 * dip.apex);
    let up = peaks(upright);
    let dwarfs =
        |dip: &Peak, peak: &Peak| dip.area() > 30.0 * peak.area() && dip.width() > peak.width() && within.is_some();
    down.iter().take(1).any(|dip| {
        up.first().is_none_or(|peak| {
            (dip.apex < peak.apex && dip.area() > 0.2 * peak.area()) || up.iter().all(|peak| dwarfs(dip, peak))
        })
    })
}
