//! One kernel from the fits of many standards.
//!
//! No standard is narrower than Poisson and some are much broader, so each fit is an upper
//! bound. σ(V) and τ(V) are therefore straight lines along the fits' lower envelope.

use super::{BroadeningError, Emg, Kernel, PeakFit, PoissonStandard};
use crate::numeric::Polynomial;

const LEAST_STANDARDS: usize = 3;
/// How closely even perfect standards follow a straight line, as a share of the kernel's SD.
const SCATTER: f64 = 0.025;
/// The most that one point can cost a line that passes below it, and one that passes above it.
/// A point above is just a broad standard; one below contradicts the line.
const COST_ABOVE: f64 = 4.0;
const COST_BELOW: f64 = 12.0;
const KNOTS: usize = 12;

struct Point {
    volume: f64,
    value: f64,
    error: f64,
}

/// The kernel, and for each fit whether σ(V) rests on it. `standard_at` gives the Poisson
/// standard that elutes at a volume, which fixes the anchor.
pub fn smooth_kernel(
    fits: &[Option<&PeakFit>],
    standard_at: impl Fn(f64) -> PoissonStandard,
) -> Result<(Kernel, Vec<bool>), BroadeningError> {
    let usable: Vec<&PeakFit> = fits.iter().flatten().copied().filter(|fit| fit.flaw.is_none()).collect();
    if usable.len() < LEAST_STANDARDS {
        let unfitted = "too few points lie across the peak";
        let flaw = fits.iter().find_map(|fit| fit.map_or(Some(unfitted), |fit| fit.flaw.as_deref()));
        let reason = flaw.map_or(String::new(), |flaw| format!(" ({flaw})"));
        return Err(BroadeningError::TooFewStandards { usable: usable.len(), total: fits.len(), reason });
    }
    let typical = crate::numeric::median(usable.iter().map(|fit| fit.sigma.hypot(fit.tau)));
    let point = |fit: &PeakFit, value: f64, error: f64| {
        // A small departure from Poisson matters most where the standard's own width dominates.
        let own_share = 0.02 * fit.own_sd.powi(2) / fit.sigma;
        Point { volume: fit.volume, value, error: error.hypot(SCATTER * typical).hypot(own_share) }
    };
    let sigmas: Vec<Point> = usable.iter().map(|fit| point(fit, fit.sigma, fit.sigma_error)).collect();
    let taus: Vec<Point> = usable.iter().map(|fit| point(fit, fit.tau, fit.tau_error)).collect();
    let range =
        usable.iter().fold([f64::MAX, f64::MIN], |[low, high], fit| [low.min(fit.volume), high.max(fit.volume)]);

    let (sigma_line, on_envelope) = lower_envelope(&sigmas, range, 0.0).ok_or(BroadeningError::Inconsistent)?;
    let (tau_line, _) = lower_envelope(&taus, range, 0.3 * typical).ok_or(BroadeningError::Inconsistent)?;
    let is_near = |point: &&Point| point.value < 1.25 * sigma_line.value(point.volume) + 2.0 * point.error;
    if sigmas.iter().filter(is_near).count() < LEAST_STANDARDS {
        return Err(BroadeningError::Inconsistent);
    }

    let mut volumes: Vec<f64> =
        (0..KNOTS).map(|k| range[0] + (range[1] - range[0]) * k as f64 / (KNOTS - 1) as f64).collect();
    volumes.dedup();
    let sigma: Vec<f64> = volumes.iter().map(|&volume| sigma_line.value(volume)).collect();
    let tau: Vec<f64> = volumes.iter().map(|&volume| tau_line.value(volume).max(0.0)).collect();
    let anchor = |k: usize| -standard_at(volumes[k]).apex_shift(&Emg::at_apex(sigma[k], tau[k]));
    let apex = (0..volumes.len()).map(anchor).collect();
    let mut flags = on_envelope.into_iter();
    let used =
        fits.iter().map(|fit| fit.is_some_and(|fit| fit.flaw.is_none()) && flags.next().unwrap_or(false)).collect();
    Ok((Kernel::Estimated { volumes, sigma, tau, apex }, used))
}

/// The cheapest of the lines through one or two points, refitted to the points near it. It may
/// at most double along the range, give or take `slack`.
fn lower_envelope(points: &[Point], range: [f64; 2], slack: f64) -> Option<(Polynomial, Vec<bool>)> {
    // A poor fit has a wide error, but that must not excuse a standard that is plainly broad.
    let deviation = |line: &Polynomial, point: &Point| match point.value - line.value(point.volume) {
        excess if excess > 0.0 => excess / point.error.min(0.06 * (point.value + slack)),
        excess => excess / point.error,
    };
    let cost = |line: &Polynomial| -> f64 {
        let each = |z: f64| (z * z).min(if z > 0.0 { COST_ABOVE } else { COST_BELOW });
        points.iter().map(|point| each(deviation(line, point))).sum()
    };
    let is_plausible = |line: &Polynomial| {
        let [a, b] = range.map(|volume| line.value(volume) + slack);
        a.max(b) < 2.0 * a.min(b)
    };
    let through = |a: &Point, b: &Point| {
        let slope = if a.volume == b.volume { 0.0 } else { (b.value - a.value) / (b.volume - a.volume) };
        Polynomial { centre: a.volume, scale: 1.0, coefficients: vec![a.value, slope] }
    };
    let candidates = points.iter().enumerate().flat_map(|(i, a)| points[i..].iter().map(move |b| through(a, b)));
    let best = candidates.filter(is_plausible).min_by(|a, b| cost(a).total_cmp(&cost(b)))?;

    let near: Vec<bool> = points.iter().map(|point| (-3.5..2.5).contains(&deviation(&best, point))).collect();
    let column = |f: fn(&Point) -> f64| {
        points.iter().zip(&near).filter(|(_, near)| **near).map(|(point, _)| f(point)).collect::<Vec<_>>()
    };
    let (volumes, values, weights) = (column(|p| p.volume), column(|p| p.value), column(|p| p.error.powi(-2)));
    let fit = |order: usize| Polynomial::fit_weighted(&volumes, &values, &weights, order);
    let line = fit(1).filter(|line| volumes.len() >= LEAST_STANDARDS && is_plausible(line)).or_else(|| fit(0))?;
    Some((line, near))
}
