//! From the standards' masses and volumes to a curve, with its residuals.

use serde::{Deserialize, Serialize};

use crate::analysis::{AnalysisError, ColumnCalibration, JointOutcome, Logbook, check_flow};
use crate::broadening::{AlignedPeak, EstimateError, Estimator, PeakFit, Shape, Variation, schnoll_bitai};
use crate::calibration::{
    Advice, Calibration, CalibrationError, CalibrationPoint, Certified, Form, Material, left_out_residual,
};
use crate::import::CalibrationTable;
use crate::trace::AxisUnit;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CalibrationSettings {
    /// `None` follows the advice.
    pub order: Option<usize>,
    /// A monotonic spline in place of the polynomial.
    pub spline: bool,
    /// The standards' weights and dispersities, by their masses.
    pub certificates: Vec<Certified>,
    pub logbook: Box<Logbook>,
    /// The standards' polymer.
    pub material: Option<String>,
    /// In g/mol; `None` takes the material's, or polystyrene's.
    pub repeat_unit: Option<f64>,
    /// The flow marker's reference volume, in mL.
    pub marker: Option<f64>,
    /// Whether to seek one, if none is given.
    pub detect_marker: bool,
    /// The kernel's. Schnöll-Bitai's methods give an EMG whatever the shape.
    pub shape: Shape,
    pub variation: Variation,
    pub estimator: Estimator,
    /// Their σs, in mL.
    pub smoothing: Option<f64>,
}

impl CalibrationSettings {
    /// A curve with what these settings say of it.
    pub fn column(&self, curve: Calibration) -> ColumnCalibration {
        ColumnCalibration {
            material: self.material.clone(),
            marker: self.marker,
            logbook: Logbook::clone(&self.logbook),
            ..curve.into()
        }
    }

    pub fn certified(&self, mp: f64) -> Certified {
        self.certificates
            .iter()
            .copied()
            .find(|certified| certified.mp == mp)
            .unwrap_or(Certified { mp, ..Certified::default() })
    }

    /// Replaces what is known of the standard of that mass.
    pub fn certify(&mut self, certified: Certified) -> Result<(), CalibrationError> {
        certified.check()?;
        self.certificates.retain(|other| other.mp != certified.mp);
        if certified.weight.is_some() || certified.dispersity.is_some() {
            self.certificates.push(certified);
        }
        Ok(())
    }

    pub fn smoothing(&self) -> f64 {
        self.smoothing.unwrap_or(schnoll_bitai::USUAL_SMOOTHING)
    }

    pub fn check(&self) -> Result<(), AnalysisError> {
        match (self.repeat_unit(), self.smoothing()) {
            (mass, _) if !(10.0..=1e4).contains(&mass) => Err(AnalysisError::RepeatUnit(mass)),
            (_, smoothing) if !(0.0..=1.0).contains(&smoothing) => Err(AnalysisError::Smoothing(smoothing)),
            _ => Ok(()),
        }
    }

    pub fn repeat_unit(&self) -> f64 {
        let material = self.material.as_deref().and_then(Material::named).unwrap_or(Material::POLYSTYRENE);
        self.repeat_unit.unwrap_or(material.repeat_unit)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CalibrationRow {
    /// Indices of the run, and of the standard in it. For a table: 0, and the row.
    pub run: usize,
    pub standard: usize,
    pub point: CalibrationPoint,
    /// In % of M.
    pub residual: Option<f64>,
    /// Likewise, against the curve of the other masses.
    pub left_out: Option<f64>,
    pub fit: Option<PeakFit>,
    /// Why there is no fit, if the standard has a peak.
    pub fit_error: Option<EstimateError>,
    /// Whether the kernel's σ rests on that fit.
    pub on_envelope: bool,
    /// Its peak as the fit of all standards at once describes it.
    pub aligned: Option<AlignedPeak>,
}

impl CalibrationRow {
    /// What the kernel makes of this standard, in a few words.
    pub fn verdict(&self) -> String {
        if !self.point.used {
            return "left out of the calibration".to_owned();
        }
        let Some(fit) = &self.fit else {
            return self.fit_error.unwrap_or(EstimateError::NoPeak).to_string();
        };
        let verdict = match &fit.flaw {
            Some(flaw) => flaw.to_string(),
            None if self.on_envelope => "used".to_owned(),
            None => "off the lower envelope".to_owned(),
        };
        if fit.stop.is_converged() { verdict } else { format!("{verdict}; {}", EstimateError::NotConverged) }
    }
}

/// Holds whatever could be worked out, so that a failed calibration can be seen and mended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CalibrationReport {
    pub rows: Vec<CalibrationRow>,
    /// The runs that gave no points, and why.
    pub problems: Vec<(usize, AnalysisError)>,
    /// The polynomial's, unless the curve is a spline.
    pub order: usize,
    pub advice: Option<Advice>,
    /// `None` unless the kernel comes from all standards at once.
    pub joint: Option<JointOutcome>,
    pub calibration: Result<ColumnCalibration, AnalysisError>,
}

impl CalibrationReport {
    /// Of a curve without points.
    pub fn bare(calibration: Result<ColumnCalibration, AnalysisError>) -> Self {
        Self { rows: Vec::new(), problems: Vec::new(), order: 1, advice: None, joint: None, calibration }
    }

    /// A saved calibration's points against its curve.
    pub fn of_saved(calibration: &ColumnCalibration) -> Self {
        let order = calibration.curve.coefficients().map_or(1, |coefficients| coefficients.len() - 1);
        let rows = bare_rows(&calibration.points, Some(&calibration.curve));
        Self { rows, order, ..Self::bare(Ok(calibration.clone())) }
    }
}

fn bare_rows(points: &[CalibrationPoint], curve: Option<&Calibration>) -> Vec<CalibrationRow> {
    let row = |(standard, point): (usize, &CalibrationPoint)| {
        let residual = curve.map(|curve| curve.residual(point));
        let left_out = curve.and_then(|curve| left_out_residual(points, point, curve.form()?));
        CalibrationRow {
            run: 0,
            standard,
            point: *point,
            residual,
            left_out,
            fit: None,
            fit_error: None,
            on_envelope: false,
            aligned: None,
        }
    };
    points.iter().enumerate().map(row).collect()
}

/// From a table, less the standards whose masses are `left_out`. Its times become volumes by `flow`, in mL/min, or
/// else at 1 mL/min. The calibration records that flow, so that runs which state none are read at the same.
pub fn calibrate_listed(
    table: &CalibrationTable,
    flow: Option<f64>,
    left_out: &[f64],
    settings: &CalibrationSettings,
) -> CalibrationReport {
    let flow = Some(flow.unwrap_or(1.0)).filter(|_| table.unit != AxisUnit::Millilitres);
    if let Some(Err(error)) = flow.map(check_flow) {
        return CalibrationReport::bare(Err(error));
    }
    let mut points = table.points(flow.unwrap_or(1.0));
    for point in &mut points {
        point.used = !left_out.contains(&point.mp);
    }
    let mut report = calibrate_table(&points, settings);
    if let Ok(column) = &mut report.calibration {
        column.flow = flow;
    }
    report
}

/// From points without peaks, and so without a kernel.
pub fn calibrate_table(points: &[CalibrationPoint], settings: &CalibrationSettings) -> CalibrationReport {
    let certify = |point: &CalibrationPoint| {
        let Certified { weight, dispersity, .. } = settings.certified(point.mp);
        CalibrationPoint { weight, dispersity: dispersity.or(point.dispersity), ..*point }
    };
    let points: Vec<CalibrationPoint> = points.iter().map(certify).collect();
    let advice = Advice::of(&points);
    let order = settings.order.or(advice.as_ref().map(|advice| advice.order)).unwrap_or(1);
    let form = if settings.spline { Form::Spline } else { Form::Polynomial(order) };
    let curve =
        settings.certificates.iter().try_for_each(Certified::check).and_then(|()| Calibration::fit_as(&points, form));
    CalibrationReport {
        rows: bare_rows(&points, curve.as_ref().ok()),
        problems: Vec::new(),
        order,
        advice,
        joint: None,
        calibration: curve
            .map(|curve| ColumnCalibration { points, ..settings.column(curve) })
            .map_err(AnalysisError::from),
    }
}
