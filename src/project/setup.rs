//! The settings that all runs share, as the user entered them.

use serde::{Deserialize, Serialize};

use super::quality::BroadSetup;
use crate::analysis::{
    CalibrationReport, CalibrationSettings, ColumnCalibration, KernelChoice, Uncertainty, calibrate_table,
};
use crate::broadening::{Correction, Kernel, Preset, Shape, Widths};
use crate::calibration::{Calibration, parse_coefficients, parse_table};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CalibrationSource {
    #[default]
    Standards,
    Table,
    Coefficients,
    Saved,
    Broad,
}

/// The entries for every source are kept, so that trying another loses nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CalibrationSetup {
    pub source: CalibrationSource,
    pub settings: CalibrationSettings,
    pub table: String,
    /// The masses of the table's rows that are left out.
    pub left_out: Vec<f64>,
    pub coefficients: String,
    /// Where the coefficients hold, in mL.
    pub range: [Option<f64>; 2],
    /// A file's name and its calibration.
    pub saved: Option<(String, ColumnCalibration)>,
    pub broad: BroadSetup,
}

impl CalibrationSetup {
    /// The outcome of any source but runs. `None` until something is entered.
    pub(super) fn report(&self) -> Option<CalibrationReport> {
        let bare = CalibrationReport::bare;
        match self.source {
            CalibrationSource::Table if !self.table.trim().is_empty() => Some(match parse_table(&self.table) {
                Ok(mut points) => {
                    points.iter_mut().for_each(|point| point.used = !self.left_out.contains(&point.mp));
                    calibrate_table(&points, &self.settings)
                }
                Err(error) => bare(Err(error.to_string())),
            }),
            CalibrationSource::Coefficients if !self.coefficients.trim().is_empty() => Some(bare(self.typed_curve())),
            CalibrationSource::Saved => {
                self.saved.as_ref().map(|(_, calibration)| CalibrationReport::of_saved(calibration))
            }
            CalibrationSource::Broad => self.broad.report(),
            _ => None,
        }
    }

    fn typed_curve(&self) -> Result<ColumnCalibration, String> {
        let range = match self.range {
            [Some(from), Some(to)] => Some([from, to]),
            [None, None] => None,
            _ => return Err("The range has one end only. Give both, or neither.".to_owned()),
        };
        let curve =
            parse_coefficients(&self.coefficients).and_then(|values| Calibration::from_coefficients(&values, range));
        curve.map(|curve| self.settings.column(curve)).map_err(|error| error.to_string())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum KernelSource {
    #[default]
    Standards,
    Typed,
    Preset,
    Off,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CorrectionSetup {
    pub source: KernelSource,
    pub shape: Shape,
    /// Intercept and slope over volume.
    pub sigma: [Option<f64>; 2],
    pub tau: [Option<f64>; 2],
    pub preset: Preset,
    pub settings: Correction,
    pub uncertainty: Uncertainty,
}

impl CorrectionSetup {
    pub(super) fn kernel(&self) -> KernelChoice {
        let line = |typed: [Option<f64>; 2]| typed.map(Option::unwrap_or_default);
        match self.source {
            KernelSource::Standards => KernelChoice::Calibration,
            KernelSource::Typed if self.sigma[0].is_some() => {
                KernelChoice::Given(Kernel::Linear { shape: self.shape, sigma: line(self.sigma), tau: line(self.tau) })
            }
            KernelSource::Preset => KernelChoice::Given(Kernel::Preset(self.preset)),
            KernelSource::Typed | KernelSource::Off => KernelChoice::Off,
        }
    }

    /// Types in one peak's estimate, as a constant kernel.
    pub fn adopt(&mut self, Widths { shape, sigma, tau }: Widths) {
        let constant = |width: f64| [Some((width * 1e4).round() / 1e4), None];
        *self = Self { source: KernelSource::Typed, shape, sigma: constant(sigma), tau: constant(tau), ..*self };
    }
}
