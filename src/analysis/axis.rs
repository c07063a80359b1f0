//! From a detector's own axis to flow-corrected volume.

use serde::{Deserialize, Serialize};

use super::{AnalysisError, Marker, Method, Warning};
use crate::import::Export;
use crate::trace::{AxisUnit, Detector, Survey, Trace, locate_apex};

/// How far from its reference a flow marker is sought.
const MARKER_WINDOW: f64 = 0.05;

/// The choices by which a file's numbers became a trace.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Acquisition {
    pub detector: String,
    pub unit: AxisUnit,
    /// In mL/min; `None` when the axis is volume already.
    pub flow: Option<f64>,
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

pub fn acquire<'a>(export: &'a Export, method: &Method) -> Result<(&'a Detector, Trace, Acquisition), AnalysisError> {
    let run = &export.run;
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
    let mut acquisition = Acquisition { detector: detector.name.clone(), unit, flow, marker: None, warnings };
    let as_recorded = Trace::from_points(&detector.axis, &detector.signal);
    let scaled = |scale: f64| Trace {
        start: as_recorded.start * scale,
        step: as_recorded.step * scale,
        signal: as_recorded.signal.clone(),
    };

    let near = |reference: f64| {
        find_marker(&scaled(acquisition.scale()), reference).map(|observed| Some([reference, observed]))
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
    Ok((detector, scaled(acquisition.scale()), acquisition))
}

/// The apex of the substantial peak, or failing one the dip, nearest to `reference`.
fn find_marker(trace: &Trace, reference: f64) -> Result<f64, AnalysisError> {
    let survey = Survey::of(trace);
    let distance = |apex: f64| (apex / reference - 1.0).abs();
    let signed = survey.peaks.iter().map(|peak| (peak, 1.0)).chain(survey.dips.iter().map(|dip| (dip, -1.0)));
    let near: Vec<_> = signed.filter(|(peak, _)| distance(peak.apex) <= MARKER_WINDOW).collect();
    let tallest = near.iter().map(|(peak, _)| peak.prominence).fold(0.0, f64::max);
    let substantial = near.into_iter().filter(|(peak, _)| peak.prominence > 0.1 * tallest);
    let (peak, sign) = substantial
        .min_by(|a, b| distance(a.0.apex).total_cmp(&distance(b.0.apex)))
        .ok_or(AnalysisError::NoMarker(reference))?;
    let foot = sign * survey.smoothed.at(peak.apex) - peak.prominence;
    let apex = || locate_apex(&survey.level.crop(peak.flanks).map(|_, y| sign * y - foot));
    Ok(if peak.clipped { peak.flanks[0].midpoint(peak.flanks[1]) } else { apex() })
}
