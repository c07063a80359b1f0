//! A calibration from the run of one broad standard.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::{
    AnalysisError, CalibrationReport, CalibrationSettings, ColumnCalibration, Input, Method, Supplied, calibrate_table,
    prepare,
};
use crate::broadening::invert;
use crate::calibration::{Calibration, cumulative_points};
use crate::import::Export;
use crate::numeric::Stop;
use crate::text::grouped;

/// What the standard's certificate gives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Known {
    Averages {
        mn: f64,
        mw: f64,
    },
    /// Masses, each with the fraction below it.
    Cumulative(Vec<[f64; 2]>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BroadOrigin {
    /// What was known, in words.
    pub known: String,
    /// Whether the kernel was taken out first. If not, the curve makes up for the broadening of
    /// samples that are like the standard.
    pub is_corrected: bool,
    /// Why the inversion that took it out stopped. It is saved only if that did not converge.
    #[serde(default, skip_serializing_if = "is_converged")]
    pub stop: Stop,
}

fn is_converged(stop: &Stop) -> bool {
    stop.is_converged()
}

/// The `method`'s kernel, if it has one, is taken out of the trace and saved with the curve.
pub fn calibrate_broad(
    name: &str,
    export: &Export,
    method: &Method,
    known: &Known,
    settings: &CalibrationSettings,
) -> CalibrationReport {
    let marker = settings.marker.or(method.supplied.calibration.as_ref().and_then(|calibration| calibration.marker));
    let settings = CalibrationSettings { marker, ..settings.clone() };
    let pass = |calibration: Option<Arc<ColumnCalibration>>| -> Result<CalibrationReport, AnalysisError> {
        let reading = method.reading.clone().with_marker_near(marker);
        let supplied = Supplied { calibration, ..method.supplied.clone() };
        let prepared = prepare(export, &Method { reading, supplied, ..method.clone() })?;
        prepared.require_peak()?;
        let (slices, stop) = match method.kernel() {
            Some(kernel) => {
                let solution = invert(&prepared.net(), prepared.limits, kernel, &method.broadening.correction)?;
                (solution.sharp, solution.stop)
            }
            None => (prepared.between_limits(&prepared.net()), Stop::Converged),
        };
        let (mut report, known) = match known {
            &Known::Averages { mn, mw } => (
                CalibrationReport::bare(Ok(settings.column(Calibration::from_averages(&slices, mn, mw)?))),
                format!("Mn {} and Mw {}", grouped(mn), grouped(mw)),
            ),
            Known::Cumulative(rows) => (
                calibrate_table(&cumulative_points(&slices, rows), &settings),
                "its cumulative distribution".to_owned(),
            ),
        };
        if let Ok(column) = &mut report.calibration {
            column.broad = Some(BroadOrigin { known, is_corrected: method.kernel().is_some(), stop });
            column.kernel = method.kernel().cloned();
            column.flow = prepared.acquisition.flow;
            column.inputs = vec![Input::new(name, export)];
        }
        Ok(report)
    };
    // Automatic limits depend on the calibration, so the second pass has those that samples will get.
    let report = pass(method.supplied.calibration.clone()).and_then(|first| match first.calibration {
        Ok(column) => pass(Some(Arc::new(column))),
        Err(_) => Ok(first),
    });
    report.unwrap_or_else(|error| CalibrationReport::bare(Err(error)))
}
