//! The evidence by which a run's regions are told apart.

use super::Method;
use super::acquire::Acquired;
use crate::calibration::Calibration;
use crate::import::Export;
use crate::numeric::Interval;
use crate::trace::{DetectorRole, Evidence, Landmarks, Peak, Trace};

/// A Gaussian's width at half height, as a share of that between its tangents.
const HALF_HEIGHT_SHARE: f64 = 0.589;
/// A peak of scattered light under this share of the tallest does not show where the polymer is.
const LEAST_SCATTERING: f64 = 0.05;

pub(super) fn evidence(export: &Export, method: &Method, run: &Acquired) -> Evidence {
    let calibration = method.supplied.calibration.as_deref();
    let widths = calibration.iter().flat_map(|calibration| &calibration.points).filter_map(|point| point.width);
    let by_curve = method.curve(export).map(|curve| landmarks(&curve, run.trace.span()));
    Evidence {
        landmarks: by_curve.or_else(|| scattering_stretch(export, run).map(Landmarks::around)),
        narrowest_peak: widths.reduce(f64::min).map(|width| HALF_HEIGHT_SHARE * width),
        solvent_front: calibration.and_then(|calibration| calibration.solvent_front),
        marker: run.acquisition.marker.map(|marker| marker.reference),
        shared_peaks: calibration.map(|calibration| calibration.shared_peaks.clone()).unwrap_or_default(),
        blank_peaks: run.blank_peaks(method),
        shelf: calibration.and_then(|calibration| calibration.shelf),
        is_upright: true,
    }
}

/// A mass that does not elute within the `run` is placed at the end beyond which it would.
fn landmarks(curve: &Calibration, run: Interval) -> Landmarks {
    let volume_of = |mass: f64| {
        let beyond = if curve.mass(run.middle()) > mass { run.to } else { run.from };
        curve.volume_of(mass, run).unwrap_or(beyond)
    };
    Landmarks::of_calibration(volume_of, curve.range().map(|range| curve.mass(range.from)))
}

/// Without a calibration: where light is scattered, as it hardly is by a solvent or a drifting baseline.
fn scattering_stretch(export: &Export, run: &Acquired) -> Option<Interval> {
    let detector = export.run.detectors.iter().find(|detector| detector.role == DetectorRole::LightScattering)?;
    let scattered = Trace::from_points(&detector.axis, &detector.signal).stretched(run.acquisition.scale());
    let mut peaks = run.analyser.survey(&scattered).substantial_peaks();
    let least = LEAST_SCATTERING * Peak::tallest(&peaks);
    peaks.retain(|peak| peak.prominence > least);
    let (first, last) = (peaks.first()?, peaks.last()?);
    // The concentration peaks later than the scattering, which favours long chains.
    Some(Interval::new(first.onset(), last.flanks.to + last.width()))
}
