//! AIA/ANDI chromatograms in netCDF. Times are listed, or follow from a delay and an interval.

use crate::import::containers::netcdf::Dataset;
use crate::import::points::{self, Point};
use crate::import::{Export, GREATEST_POINT_COUNT, ImportError};
use crate::trace::{AxisUnit, Run};

pub fn read(bytes: &[u8]) -> Result<Export, ImportError> {
    let damaged = |cause| ImportError::damaged("netCDF file", cause);
    let dataset = Dataset::open(bytes).ok_or(damaged("its header cannot be read"))?;
    if !dataset.has("ordinate_values") {
        return Err(ImportError::NoTrace("netCDF".into()));
    }
    let numbers = |variable| dataset.numbers(variable, GREATEST_POINT_COUNT + 1);
    let scalar = |variable| numbers(variable)?.first().copied().filter(|value| value.abs() < 1e9);
    let signal = numbers("ordinate_values").ok_or(damaged("the signal ends early"))?;
    let listed =
        numbers("raw_data_retention").filter(|times| times.len() == signal.len() && times.first() < times.last());
    let even = || {
        let (delay, interval) = (scalar("actual_delay_time").unwrap_or(0.0), scalar("actual_sampling_interval")?);
        Some((0..signal.len()).map(|i| delay + interval * i as f64).collect())
    };
    let times: Vec<f64> = listed.or_else(even).ok_or(damaged("it has no times"))?;

    let mut export = Export { format: "andi", ..Export::default() };
    // A value that was never written reads as about 10³⁷.
    let all =
        (1..).zip(times.into_iter().zip(signal)).map(|(line, (position, signal))| Point { line, position, signal });
    let (found, missing): (Vec<Point>, Vec<Point>) =
        all.partition(|point| point.signal.abs() < 1e30 && point.position.is_finite());
    export
        .notices
        .extend((!missing.is_empty()).then(|| format!("{} points have no value and were left out.", missing.len())));
    let detector =
        points::detector(&dataset.text("detector_name").unwrap_or("Signal".to_owned()), found, &mut export.notices)?;
    let unit = dataset.text("retention_unit").or_else(|| dataset.text("retention_units")).unwrap_or_default();
    let unit = if unit.to_lowercase().contains("min") { AxisUnit::Minutes } else { AxisUnit::Seconds };
    export.run =
        Run { sample_name: dataset.text("sample_name"), unit: Some(unit), detectors: vec![detector], ..Run::default() };
    Ok(export)
}
