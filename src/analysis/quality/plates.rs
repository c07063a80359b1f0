//! The plate count of a run of a test solute.

use serde::{Deserialize, Serialize};

use super::Input;
use crate::analysis::axis::acquire;
use crate::analysis::{AnalysisError, Method, Polarity};
use crate::import::Export;
use crate::suitability::{PeakShape, PlateCount, SuitabilityError, check_column_length, local_baseline, test_peak};
use crate::trace::{Baseline, Survey, Trace};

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
    pub warnings: Vec<String>,
}

/// Only the `method`'s way of reading the run counts.
pub fn test_plates(name: &str, export: &Export, method: &Method, settings: PlateSettings) -> Result<PlateRun, String> {
    if export.is_distribution() {
        return Err(AnalysisError::NoVolumes.to_string());
    }
    // The automatic polarity looks for a polymer, and would take the solvent's dip for one.
    let polarity = if method.polarity == Polarity::Auto { Polarity::Positive } else { method.polarity };
    let (_, trace, acquisition) =
        acquire(export, &Method { polarity, ..method.reading() }).map_err(|error| error.to_string())?;
    let measure = || -> Result<_, SuitabilityError> {
        let column_length = settings.column_length.map(check_column_length).transpose()?;
        let survey = Survey::of(&trace);
        let peak = test_peak(&survey, settings.near.or(acquisition.marker.map(|[reference, _]| reference)))?;
        let baseline = local_baseline(&trace, &survey, vec![peak]).ok_or(SuitabilityError::NoPeak)?;
        Ok((PlateCount { peak: PeakShape::measure(&trace, &baseline, &peak)?, column_length }, baseline))
    };
    let (count, baseline) = measure().map_err(|error| error.to_string())?;
    let mut warnings: Vec<String> = export.notices.clone();
    if count.peak.asymmetry.is_some_and(|asymmetry| !(0.67..1.5).contains(&asymmetry)) {
        warnings.push(
            "The peak is far from symmetrical. The plate count assumes a Gaussian, and is only a guide here."
                .to_owned(),
        );
    }
    Ok(PlateRun {
        trace: trace.crop([-2.0, 2.0].map(|widths| count.peak.apex + widths * count.peak.width())).bin_to_at_most(2000),
        test: PlateTest { input: Input::new(name, export), detector: acquisition.detector, count },
        baseline,
        warnings,
    })
}
