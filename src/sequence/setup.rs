//! The settings that the runs of one sequence share, as the user entered them.

use serde::{Deserialize, Serialize};

use super::{EndSetup, RunName};
use crate::analysis::{
    AnalysisError, CalibrationReport, CalibrationSettings, ColumnCalibration, KernelChoice, Known, Method, Uncertainty,
    calibrate_listed,
};
use crate::broadening::{Correction, Kernel, Preset, Shape, Widths};
use crate::calibration::{Calibration, CalibrationError, Conversion};
use crate::detectors::Detectors;
use crate::import::{CalibrationTable, DecimalMark, TableError, read_calibration_table, read_cumulative_table};
use crate::numeric::{Interval, Line};
use crate::text::NumberKind;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setup {
    /// It is empty until runs have been sorted into the sequence.
    pub name: String,
    /// In mL/min, for the runs whose files give none.
    pub flow: Option<f64>,
    pub calibration: CalibrationSetup,
    pub conversion: Conversion,
    pub correction: CorrectionSetup,
    pub detectors: Detectors,
    pub low_mass_end: EndSetup,
    /// A method that was opened, for the samples that are added later.
    pub template: Option<Method>,
}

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
    /// The table's decimal mark, where its numbers leave that open.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal: Option<DecimalMark>,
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
    /// The table as it is read. It is `None` unless one is the source.
    pub fn listed(&self) -> Option<Result<CalibrationTable, TableError>> {
        let is_entered = self.source == CalibrationSource::Table && !self.table.trim().is_empty();
        is_entered.then(|| read_calibration_table(self.table.as_bytes(), self.decimal))
    }

    /// The outcome of a source that needs no run. It is `None` until something is entered. A table of times that
    /// states no flow is read at `flow`.
    pub(super) fn entered(&self, settings: &CalibrationSettings, flow: Option<f64>) -> Option<CalibrationReport> {
        let bare = CalibrationReport::bare;
        match self.source {
            CalibrationSource::Table => Some(match self.listed()? {
                Ok(table) => calibrate_listed(&table, table.flow.or(flow), &self.left_out, settings),
                Err(error) => bare(Err(error.into())),
            }),
            CalibrationSource::Coefficients if !self.coefficients.trim().is_empty() => {
                Some(bare(self.typed_curve(settings)))
            }
            CalibrationSource::Saved => {
                self.saved.as_ref().map(|(_, calibration)| CalibrationReport::of_saved(calibration))
            }
            CalibrationSource::Broad => self.broad.known()?.err().map(|error| bare(Err(error.into()))),
            _ => None,
        }
    }

    fn typed_curve(&self, settings: &CalibrationSettings) -> Result<ColumnCalibration, AnalysisError> {
        let range = match self.range {
            [Some(from), Some(to)] => Some(Interval::new(from, to)),
            [None, None] => None,
            _ => return Err(AnalysisError::HalfRange),
        };
        let coefficients =
            NumberKind::Coefficient.read_list(&self.coefficients).map_err(CalibrationError::Coefficient)?;
        Ok(settings.column(Calibration::from_coefficients(&coefficients, range)?))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum BroadKnowledge {
    #[default]
    Averages,
    Cumulative,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BroadSetup {
    pub run: Option<RunName>,
    pub knowledge: BroadKnowledge,
    /// Mn and Mw.
    pub averages: [Option<f64>; 2],
    pub cumulative: String,
    pub with_kernel: bool,
}

impl BroadSetup {
    /// `None` until it is entered.
    pub(super) fn known(&self) -> Option<Result<Known, TableError>> {
        match self.knowledge {
            BroadKnowledge::Averages => Some(Ok(Known::Averages { mn: self.averages[0]?, mw: self.averages[1]? })),
            BroadKnowledge::Cumulative if self.cumulative.trim().is_empty() => None,
            BroadKnowledge::Cumulative => {
                Some(read_cumulative_table(self.cumulative.as_bytes()).map(Known::Cumulative))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum KernelSource {
    #[default]
    Standards,
    Typed,
    Preset,
    /// The fitted kernel of a method that came without its calibration.
    Method,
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

impl Setup {
    pub(super) fn kernel(&self) -> KernelChoice {
        let CorrectionSetup { source, shape, sigma, tau, preset, .. } = self.correction;
        let line = |[intercept, slope]: [Option<f64>; 2]| Line::new(intercept.unwrap_or(0.0), slope.unwrap_or(0.0));
        match source {
            KernelSource::Standards => KernelChoice::Calibration,
            KernelSource::Typed if sigma[0].is_some() => {
                KernelChoice::Given(Kernel::Linear { shape, sigma: line(sigma), tau: line(tau) })
            }
            KernelSource::Preset => KernelChoice::Given(Kernel::Preset(preset)),
            KernelSource::Method => {
                self.template.as_ref().map_or(KernelChoice::Off, |method| method.broadening.kernel.clone())
            }
            KernelSource::Typed | KernelSource::Off => KernelChoice::Off,
        }
    }

    /// For a new sequence beside this one: how samples are evaluated, but nothing that belongs to this column.
    pub(super) fn for_another_column(&self) -> Self {
        let is_off = self.correction.source == KernelSource::Off;
        let correction = CorrectionSetup {
            source: if is_off { KernelSource::Off } else { KernelSource::Standards },
            ..self.correction
        };
        let (calibration, low_mass_end) = Default::default();
        Self { name: String::new(), calibration, correction, low_mass_end, ..self.clone() }
    }
}

impl CorrectionSetup {
    /// Types in one peak's estimate, as a constant kernel.
    pub fn adopt(&mut self, Widths { shape, sigma, tau }: Widths) {
        let constant = |width: f64| [Some((width * 1e4).round() / 1e4), None];
        *self = Self { source: KernelSource::Typed, shape, sigma: constant(sigma), tau: constant(tau), ..*self };
    }
}
