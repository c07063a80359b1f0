//! One run under every correction for several detectors.

use serde::{Deserialize, Serialize};

use super::{Detection, Measured};
use crate::analysis::{Analyser, AnalysisError, Method, Prepared};
use crate::detectors::{DetectorError, PowerLaw, Remedy, Route, kernel_free_mn, sigma_from_slope};
use crate::distribution::Averages;
use crate::import::Export;
use crate::text::Named;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RemedyRow {
    pub method: String,
    pub title: String,
    pub mn: Option<f64>,
    pub mw: Option<f64>,
    pub mz: Option<f64>,
    pub dispersity: Option<f64>,
    pub mark_houwink: Option<PowerLaw>,
    /// What was done, with any caution, or why there is no result.
    pub note: String,
}

impl RemedyRow {
    pub(crate) fn of(method: &str, title: &str, averages: Averages, mark_houwink: Option<PowerLaw>) -> Self {
        let Averages { mn, mw, mz, dispersity, .. } = averages;
        Self {
            mn: Some(mn),
            mw: Some(mw),
            mz,
            dispersity: Some(dispersity),
            mark_houwink,
            ..Self::failed(method, title, "")
        }
    }

    pub(crate) fn failed(method: &str, title: &str, note: impl ToString) -> Self {
        Self { method: method.to_owned(), title: title.to_owned(), note: note.to_string(), ..Self::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RemedyComparison {
    pub rows: Vec<RemedyRow>,
    /// The kernel's σ in mL, from how much flatter the masses by light scattering fall than the calibration.
    pub sigma_from_slope: Option<f64>,
}

pub fn compare_remedies(
    export: &Export,
    prepared: &Prepared,
    method: &Method,
) -> Result<RemedyComparison, AnalysisError> {
    let route = method.evaluation.route;
    let analyser = Analyser::default();
    let detection = Detection::of(export, prepared, method, &analyser)?.filter(|_| route != Route::Conventional);
    let detection = detection.ok_or(DetectorError::Missing("a route other than the conventional one".to_owned()))?;
    let row = |name: &str, title: &str, Measured { slices, properties, .. }: &Measured| {
        Ok::<_, AnalysisError>(RemedyRow::of(
            name,
            title,
            slices.averages(0..slices.concentration.count())?,
            properties.mark_houwink,
        ))
    };
    let measured = detection.uncorrected()?;
    let mut rows = vec![row("uncorrected", "Uncorrected", &measured)?];
    for remedy in route.remedies() {
        let (name, title) = (remedy.name(), remedy.title());
        let lack = if remedy == Remedy::ShiftByHand { "No shift is typed." } else { "There is no kernel." };
        rows.push(detection.corrected(remedy).map_or(RemedyRow::failed(name, title, lack), |done| {
            let done = done.and_then(|done| {
                let cautions: String = done.findings.iter().map(|finding| format!(" {finding}")).collect();
                Ok(RemedyRow { note: format!("{}.{cautions}", done.description), ..row(name, title, &done.measured)? })
            });
            done.unwrap_or_else(|error| RemedyRow::failed(name, title, error))
        }));
    }

    let mut sigma = None;
    if let Some(mass) = measured.slices.mass.as_ref().filter(|_| route.scatters()) {
        let (name, title, trace) = ("kernel-free", "Kernel-free (Eq 14)", &measured.slices.concentration);
        let conventional = detection.curve.as_ref().ok_or(AnalysisError::NoCalibration).and_then(|curve| {
            sigma = sigma_from_slope(trace, mass, curve.steepness(crate::trace::locate_apex(trace)));
            Ok(Averages::of(&prepared.between_limits(&prepared.net()), curve)?)
        });
        let scattered = measured.slices.averages(0..trace.count())?;
        rows.push(conventional.map_or_else(
            |error| RemedyRow::failed(name, title, error),
            |conventional| {
                let mn = kernel_free_mn(scattered.mw, scattered.dispersity, conventional.dispersity);
                let note = "Baumgarten’s Eq 14. It holds if the calibration has this polymer’s slope.";
                RemedyRow {
                    mn: Some(mn),
                    mw: Some(scattered.mw),
                    dispersity: Some(scattered.mw / mn),
                    ..RemedyRow::failed(name, title, note)
                }
            },
        ));
    }
    Ok(RemedyComparison { rows, sigma_from_slope: sigma })
}
