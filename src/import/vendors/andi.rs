//! AIA/ANDI chromatograms in netCDF. Times are listed, or follow from a delay and an interval.

use crate::import::containers::netcdf::Dataset;
use crate::import::points::{self, Point};
use crate::import::tables::headings::{self, Scale};
use crate::import::{Export, GREATEST_POINT_COUNT, ImportError};
use crate::trace::{AxisUnit, DetectorRole, Run};

/// What the format's own library writes where it has no value.
const NO_VALUE: f64 = -9999.0;

pub fn read(bytes: &[u8]) -> Result<Export, ImportError> {
    let damaged = |cause| ImportError::damaged("netCDF file", cause);
    if bytes.get(3) == Some(&5) {
        let remedy = "Export it as AIA/ANDI netCDF (version 3), or as text".into();
        return Err(ImportError::Foreign { kind: "a netCDF file with 64-bit data".into(), remedy });
    }
    let dataset = Dataset::open(bytes).ok_or(damaged("its header cannot be read"))?;
    if !dataset.has("ordinate_values") {
        return Err(ImportError::NoTrace("netCDF".into()));
    }
    let numbers = |variable| dataset.numbers(variable, GREATEST_POINT_COUNT + 1);
    let scalar = |variable| numbers(variable)?.first().copied().filter(|value| value.abs() < 1e9 && *value != NO_VALUE);
    let signal = numbers("ordinate_values").ok_or(damaged("the signal ends early"))?;
    let listed =
        numbers("raw_data_retention").filter(|times| times.len() == signal.len() && times.first() < times.last());
    let even = || {
        let delay = scalar("actual_delay_time").unwrap_or(0.0);
        let by_length = || Some(scalar("actual_run_time_length")? / (signal.len() as f64 - 1.0));
        let interval = scalar("actual_sampling_interval").filter(|interval| *interval > 0.0).or_else(by_length)?;
        (interval > 0.0).then(|| (0..signal.len()).map(|i| delay + interval * i as f64).collect())
    };
    let times: Vec<f64> = listed.or_else(even).ok_or(damaged("it has no times"))?;
    let unit = dataset.text("retention_unit").or_else(|| dataset.text("retention_units")).unwrap_or_default();
    let scale = headings::scale(&unit).unwrap_or(Scale { unit: AxisUnit::Seconds, divisor: 1.0 });

    let mut export = Export { format: "andi", ..Export::default() };
    // A signal in counts may pass through −9999. Only where that lies far below all else is it a gap.
    let is_far_below = signal.iter().all(|value| *value == NO_VALUE || value.is_nan() || *value > NO_VALUE / 2.0);
    let is_measured = |time: f64, value: f64| {
        value.abs() < 1e30 && time.is_finite() && time != NO_VALUE && !(is_far_below && value == NO_VALUE)
    };
    let count = signal.len();
    let all = (1..).zip(times.into_iter().zip(signal)).filter(|(_, (time, value))| is_measured(*time, *value));
    let found: Vec<Point> =
        all.map(|(line, (time, signal))| Point { line, position: time / scale.divisor, signal }).collect();
    if found.len() < count {
        export.notices.push(format!("{} points have no value and were left out.", count - found.len()));
    }
    let name = dataset.text("detector_name").unwrap_or("Signal".to_owned());
    let mut detector = points::detector(&name, found, &mut export.notices)?;
    if detector.role == DetectorRole::Unknown {
        let unit = dataset.text("detector_unit").or_else(|| dataset.text("detector_units"));
        detector.role = headings::role_of_unit(&unit.unwrap_or_default());
    }
    let sample_name = dataset.text("sample_name").or_else(|| dataset.text("sample_id"));
    export.run = Run { sample_name, unit: Some(scale.unit), detectors: vec![detector], ..Run::default() };
    Ok(export)
}
