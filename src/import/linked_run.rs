//! A run in few bytes, for links: a line of JSON, then each detector's numbers.
//!
//! Numbers are whole multiples of a step, stored as second differences in zigzag varints. Short
//! decimals come back exactly, and any others to a billionth of their range.

use serde::{Deserialize, Serialize};

use crate::calibration::Calibration;
use crate::import::tables::distribution;
use crate::import::{Export, GREATEST_POINT_COUNT, ImportError, VendorAnalysis, VendorResults, side_by_side};
use crate::numeric::Interval;
use crate::trace::{AxisUnit, Detector, DetectorRole, MarkerVolumes, Origin, Run, Trace};

/// The number is the format's version.
pub(super) const MAGIC: &[u8] = b"elugram-run 1\n";
const MOST_STEPS: f64 = (1 << 30) as f64;

/// value = offset + count / steps_per_unit
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Scale(f64, f64);

#[derive(Serialize, Deserialize)]
struct Channel {
    name: String,
    role: DetectorRole,
    points: usize,
    ends: [f64; 2],
    /// `None` for even steps.
    axis: Option<Scale>,
    signal: Scale,
}

#[derive(Serialize, Deserialize)]
struct Header {
    /// Of the original file.
    sha256: String,
    is_distribution: bool,
    sample_name: Option<String>,
    sequence: Option<String>,
    unit: Option<AxisUnit>,
    flow: Option<f64>,
    notices: Vec<String>,
    channels: Vec<Channel>,
    calibration: Option<Calibration>,
    basis: Option<String>,
    /// The baseline, the limits, and the marker's reference and observed volume.
    spans: [Option<Interval>; 3],
    baseline_heights: Vec<(String, [f64; 2])>,
    zeroes_negative_slices: bool,
    results: Vec<VendorResults>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_curve_timed: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    has_trapezoid_slices: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_side_by_side: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    concentration_detector: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    origin: Option<Origin>,
}

fn encode(values: &[f64], bytes: &mut Vec<u8>) -> Scale {
    let size = values.iter().fold(0.0, |size: f64, value| size.max(value.abs()));
    let range = values.iter().fold(0.0, |range: f64, value| range.max((value - values[0]).abs()));
    let is_exact = |steps: &f64| {
        range * steps <= MOST_STEPS
            && size * steps < 1e15
            && values.iter().all(|value| (value * steps).round() / steps == *value)
    };
    let decimal = std::iter::successors(Some(1.0), |steps| Some(10.0 * steps)).take(16).find(is_exact);
    let scale = decimal.map_or(Scale(values[0], MOST_STEPS / range.max(1e-200)), |steps| Scale(0.0, steps));
    let (mut last, mut slope) = (0_i64, 0_i64);
    for value in values {
        let count = ((value - scale.0) * scale.1).round() as i64;
        let bend = count - last - slope;
        (slope, last) = (count - last, count);
        let mut rest = ((bend << 1) ^ (bend >> 63)) as u64;
        while rest >= 128 {
            bytes.push(rest as u8 | 128);
            rest >>= 7;
        }
        bytes.push(rest as u8);
    }
    scale
}

fn decode(bytes: &mut impl Iterator<Item = u8>, points: usize, Scale(offset, steps): Scale) -> Option<Vec<f64>> {
    let (mut last, mut slope) = (0_i64, 0_i64);
    let next = |_| {
        let mut zigzag = 0_u64;
        for shift in (0..64).step_by(7) {
            let byte = bytes.next()?;
            zigzag |= u64::from(byte & 127) << shift;
            if byte < 128 {
                break;
            }
        }
        slope = slope.checked_add((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))?;
        last = last.checked_add(slope)?;
        Some(offset + last as f64 / steps).filter(|value| value.abs() < 1e30)
    };
    (0..points).map(next).collect()
}

/// With the detectors that are `wanted`.
pub fn compact(export: &Export, wanted: impl Fn(&Detector) -> bool) -> Vec<u8> {
    let (Export { run, vendor, .. }, mut numbers) = (export, Vec::new());
    let channel = |own: &Detector| {
        // Where the analysis would take the axis for even, its ends say all.
        let is_even = Trace::from_points(&own.axis, &own.signal).signal == own.signal;
        let axis = (!is_even).then(|| encode(&own.axis, &mut numbers));
        let ends = [own.axis[0], own.axis[own.axis.len() - 1]];
        Channel {
            name: own.name.clone(),
            role: own.role,
            points: own.axis.len(),
            ends,
            axis,
            signal: encode(&own.signal, &mut numbers),
        }
    };
    let header = Header {
        channels: run.detectors.iter().filter(|own| wanted(own)).map(channel).collect(),
        sha256: export.sha256.clone(),
        is_side_by_side: export.format == side_by_side::FORMAT,
        is_distribution: export.is_distribution(),
        sample_name: run.sample_name.clone(),
        sequence: run.sequence.clone(),
        unit: run.unit,
        flow: run.flow,
        notices: export.notices.clone(),
        calibration: vendor.calibration.clone(),
        basis: vendor.basis.clone(),
        spans: [
            vendor.baseline,
            vendor.limits,
            vendor.marker.map(|marker| Interval::new(marker.reference, marker.observed)),
        ],
        baseline_heights: vendor.baseline_heights.clone(),
        zeroes_negative_slices: vendor.zeroes_negative_slices,
        results: vendor.results.clone(),
        concentration_detector: vendor.detector.clone(),
        origin: Some(run.origin.clone()).filter(|origin| *origin != Origin::default()),
        is_curve_timed: vendor.is_curve_timed,
        has_trapezoid_slices: vendor.has_trapezoid_slices,
    };
    [MAGIC, &serde_json::to_vec(&header).unwrap_or_default(), b"\n", &numbers].concat()
}

/// Of what follows `MAGIC`.
pub(super) fn read(bytes: &[u8]) -> Result<Export, ImportError> {
    let damaged = |cause: &str| ImportError::damaged("linked run", cause);
    let (line, numbers) = bytes.split_at(bytes.iter().position(|byte| *byte == b'\n').ok_or(damaged("no header"))?);
    let header: Header = serde_json::from_slice(line).map_err(|error| damaged(&error.to_string()))?;
    let mut numbers = numbers[1..].iter().copied();
    let detector = |Channel { name, role, points, ends: [first, last], axis, signal }: Channel| {
        (2..=GREATEST_POINT_COUNT).contains(&points).then_some(())?;
        let even = || {
            (0..points)
                .map(|i| if i + 1 == points { last } else { first + (last - first) * i as f64 / (points - 1) as f64 })
                .collect()
        };
        let axis = axis.map_or_else(|| Some(even()), |scale| decode(&mut numbers, points, scale))?;
        let signal = decode(&mut numbers, points, signal)?;
        (axis.is_sorted_by(|a, b| a < b) && last - first < 1e30).then_some(Detector { name, role, axis, signal })
    };
    let detectors: Option<Vec<Detector>> = header.channels.into_iter().map(detector).collect();
    let detectors = detectors.filter(|all| !all.is_empty()).ok_or(damaged("its numbers are incomplete"))?;
    let Header {
        sha256,
        sample_name,
        sequence,
        unit,
        flow,
        notices,
        calibration,
        basis,
        baseline_heights,
        zeroes_negative_slices,
        results,
        ..
    } = header;
    let [baseline, limits, marker] = header.spans;
    Ok(Export {
        format: match (header.is_distribution, header.is_side_by_side) {
            (true, _) => distribution::FORMAT,
            (_, true) => side_by_side::FORMAT,
            _ => "link",
        },
        run: Run { sample_name, sequence, origin: header.origin.unwrap_or_default(), unit, flow, detectors },
        vendor: VendorAnalysis {
            calibration,
            basis,
            baseline,
            limits,
            marker: marker.map(|ends| MarkerVolumes { reference: ends.from, observed: ends.to }),
            baseline_heights,
            zeroes_negative_slices,
            results,
            detector: header.concentration_detector,
            is_curve_timed: header.is_curve_timed,
            has_trapezoid_slices: header.has_trapezoid_slices,
            ..VendorAnalysis::default()
        },
        notices,
        sha256,
        ..Export::default()
    })
}
