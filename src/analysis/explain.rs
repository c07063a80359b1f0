//! The evidence by which a run's regions are told apart.

use super::Method;
use super::acquire::Acquired;
use super::multidetector::scattering_stretch;
use crate::calibration::Calibration;
use crate::import::Export;
use crate::numeric::Interval;
use crate::trace::{Evidence, Landmarks};

/// A Gaussian's width at half height, as a share of that between its tangents.
const HALF_HEIGHT_SHARE: f64 = 0.589;

pub(super) fn evidence(export: &Export, method: &Method, run: &Acquired) -> Evidence {
    let calibration = method.supplied.calibration.as_deref();
    let widths = calibration.iter().flat_map(|calibration| &calibration.points).filter_map(|point| point.width);
    let by_curve = method.curve(export).map(|curve| {
        let heaviest_standard = curve.range().map(|range| curve.mass(range.from));
        Landmarks::of_calibration(|mass| volume_of(&curve, mass, run.trace.span()), heaviest_standard)
    });
    Evidence {
        landmarks: by_curve.or_else(|| scattering_stretch(export, method, run).map(Landmarks::around)),
        narrowest_peak: widths.reduce(f64::min).map(|width| HALF_HEIGHT_SHARE * width),
        solvent_front: calibration.and_then(|calibration| calibration.solvent_front),
        marker: run.acquisition.marker.map(|marker| marker.reference),
        shared_peaks: calibration.map(|calibration| calibration.shared_peaks.clone()).unwrap_or_default(),
        blank_peaks: run.blank_peaks(method),
        is_upright: true,
    }
}

/// Where a mass elutes. One that is too heavy for the `run` is placed at its start. One that is too light is sought for
/// as long again, so that an export which ends early is read as the whole run would be.
pub(super) fn volume_of(curve: &Calibration, mass: f64, run: Interval) -> f64 {
    curve.volume_of(mass, run).unwrap_or_else(|| match curve.mass(run.middle()) > mass {
        true => curve.volume_of(mass, Interval::new(run.to, 2.0 * run.to)).unwrap_or(run.to),
        false => run.from,
    })
}
