//! The plate count of a run of a test solute.

use serde::{Deserialize, Serialize};

use crate::analysis::acquire::acquire;
use crate::analysis::{Analyser, AnalysisError, Finding, Input, Method, Polarity};
use crate::import::Export;
use crate::suitability::{PeakShape, PlateCount, SuitabilityError, check_column_length, test_peak};
use crate::trace::{Baseline, Trace};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PlateSettings {
    /// The solute's volume in mL; `None` takes the run's flow marker, or else its tallest peak.
    pub near: Option<f64>,
    /// In mm.
    pub column_length: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlateTest {
    pub input: Input,
    pub detector: String,
    pub count: PlateCount,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlateRun {
    pub test: PlateTest,
    /// Around the peak.
    pub trace: Trace,
    pub baseline: Baseline,
    pub findings: Vec<Finding>,
}

pub fn test_plates(
    name: &str,
    export: &Export,
    method: &Method,
    settings: PlateSettings,
) -> Result<PlateRun, AnalysisError> {
    // The automatic polarity looks for a polymer, and would take the solvent's dip for one.
    let mut method = method.for_reading();
    if method.reading.polarity == Polarity::Auto {
        method.reading.polarity = Polarity::Positive;
    }
    let analyser = Analyser::default();
    let run = acquire(export, &method, &analyser)?;
    let (trace, acquisition) = (&run.trace, &run.acquisition);
    let column_length = settings.column_length.map(check_column_length).transpose()?;
    let peak = test_peak(run.survey(), settings.near.or(acquisition.marker.map(|marker| marker.reference)))?;
    let baseline = run.local_baseline(&[peak]).ok_or(SuitabilityError::NoPeak)?;
    let count = PlateCount { peak: PeakShape::measure(trace, &baseline, &peak)?, column_length };
    let mut findings: Vec<Finding> = export.notices.iter().cloned().map(Finding::Import).collect();
    if count.peak.asymmetry.is_some_and(|asymmetry| !(0.67..1.5).contains(&asymmetry)) {
        findings.push(Finding::AsymmetricSolute);
    }
    Ok(PlateRun {
        trace: trace.crop([-2.0, 2.0].map(|widths| count.peak.apex + widths * count.peak.width())).bin_to_at_most(2000),
        test: PlateTest { input: Input::new(name, export), detector: acquisition.detector.clone(), count },
        baseline,
        findings,
    })
}
