//! One kernel from the fits of many standards.
//!
//! No standard is narrower than Poisson and some are much broader, so each fit is an upper
//! bound. σ(V) and τ(V) therefore follow the fits' lower envelope.

use serde::{Deserialize, Serialize};

use super::{EstimateError, PeakFit, PoissonStandard};
use crate::broadening::{BroadeningError, Estimated, Kernel, Profile, Shape};
use crate::numeric::{Polynomial, dot, extremes, median, student_95};
use crate::text::Named;

pub(super) const LEAST_STANDARDS: usize = 3;
/// How closely even perfect standards follow a straight line, as a share of the kernel's SD.
const SCATTER: f64 = 0.025;
/// The most that one point can cost a curve that passes below it, and one that passes above it.
/// A point above is just a broad standard; one below contradicts the curve.
const COST_ABOVE: f64 = 4.0;
const COST_BELOW: f64 = 12.0;
pub(super) const KNOTS: usize = 16;

/// How σ and τ may change along the column. The value is the polynomial's order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Variation {
    Constant = 0,
    #[default]
    Linear = 1,
    Smooth = 2,
}

impl Named for Variation {
    const KIND: &str = "variation";
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Constant, "constant", "Constant"),
        (Self::Linear, "linear", "Linear"),
        (Self::Smooth, "smooth", "Smooth curve"),
    ];
}

#[derive(Clone, Copy)]
struct Point {
    volume: f64,
    value: f64,
    error: f64,
}

/// The kernel, and for each fit whether σ(V) rests on it. `standard_at` gives the standard that
/// elutes at a volume, which fixes the anchor.
pub fn smooth_kernel(
    fits: &[Option<&PeakFit>],
    variation: Variation,
    standard_at: impl Fn(f64) -> PoissonStandard,
) -> Result<(Kernel, Vec<bool>), BroadeningError> {
    let usable: Vec<&PeakFit> = fits.iter().flatten().copied().filter(|fit| fit.flaw.is_none()).collect();
    if usable.len() < LEAST_STANDARDS {
        let flaw = fits.iter().find_map(|fit| fit.map_or(Some(EstimateError::TooFewPoints), |fit| fit.flaw));
        let reason = flaw.map_or(String::new(), |flaw| format!(" ({flaw})"));
        return Err(BroadeningError::TooFewStandards { usable: usable.len(), total: fits.len(), reason });
    }
    let shape = usable[0].widths.shape;
    let typical = median(usable.iter().map(|fit| fit.widths.profile().sd()));
    let point = |fit: &PeakFit, value: f64, error: f64| {
        // A small departure from Poisson matters most where the standard's own width dominates.
        let own_share = 0.02 * fit.own_sd.powi(2) / fit.widths.sigma;
        Point { volume: fit.volume, value, error: error.hypot(SCATTER * typical).hypot(own_share) }
    };
    let sigmas: Vec<Point> = usable.iter().map(|fit| point(fit, fit.widths.sigma, fit.sigma_error)).collect();
    let taus: Vec<Point> = usable.iter().map(|fit| point(fit, fit.widths.tau, fit.tau_error)).collect();
    let [from, to] = extremes(usable.iter().map(|fit| fit.volume));
    let mut volumes: Vec<f64> = (0..KNOTS).map(|k| from + (to - from) * k as f64 / (KNOTS - 1) as f64).collect();
    volumes.dedup();

    let sigma = Envelope::of(&sigmas, variation as usize, &volumes, 0.0).ok_or(BroadeningError::Inconsistent)?;
    let tau = Envelope::of(&taus, variation as usize, &volumes, 0.3 * typical).ok_or(BroadeningError::Inconsistent)?;
    let is_near = |point: &&Point| point.value < 1.25 * sigma.curve.value(point.volume) + 2.0 * point.error;
    if variation != Variation::Constant && sigmas.iter().filter(is_near).count() < LEAST_STANDARDS {
        return Err(BroadeningError::Inconsistent);
    }

    let along = |f: &dyn Fn(f64) -> f64| volumes.iter().map(|&volume| f(volume)).collect::<Vec<_>>();
    let profile = |volume: f64| Profile::new(shape, sigma.curve.value(volume), tau.curve.value(volume).max(0.0));
    let (a, b) = (&sigma.deviations, &tau.deviations);
    let table = Estimated {
        shape,
        sigma: along(&|volume| profile(volume).sigma),
        tau: along(&|volume| profile(volume).tau),
        apex: along(&|volume| -standard_at(volume).apex_shift(&profile(volume))),
        sigma_error: along(&|volume| sigma.error_at(volume)),
        tau_error: along(&|volume| if shape == Shape::Gaussian { 0.0 } else { tau.error_at(volume) }),
        correlation: (dot(a, b) / (dot(a, a) * dot(b, b)).sqrt().max(1e-300)).clamp(-0.9, 0.9),
        misfit: median(usable.iter().zip(&sigma.near).filter(|(_, near)| **near).map(|(fit, _)| fit.excess_misfit)),
        volumes,
        tail: None,
    };
    let mut flags = sigma.near.iter();
    let used =
        fits.iter().map(|fit| fit.is_some_and(|fit| fit.flaw.is_none()) && flags.next() == Some(&true)).collect();
    Ok((Kernel::Estimated(Box::new(table)), used))
}

struct Envelope {
    curve: Polynomial,
    /// For every point: whether the curve rests on it, and if so its distance in errors.
    near: Vec<bool>,
    deviations: Vec<f64>,
    members: Vec<Point>,
}

fn fit(points: &[Point], order: usize) -> Option<Polynomial> {
    let column = |f: fn(&Point) -> f64| points.iter().map(f).collect::<Vec<_>>();
    Polynomial::fit_weighted(&column(|p| p.volume), &column(|p| p.value), &column(|p| p.error.powi(-2)), order)
}

/// Every choice of up to `count` points.
fn subsets(points: &[Point], count: usize) -> Vec<Vec<Point>> {
    let mut subsets = vec![Vec::new()];
    for point in points {
        let longer: Vec<Vec<Point>> = subsets
            .iter()
            .filter(|set: &&Vec<Point>| set.len() < count)
            .map(|set| [set, &[*point][..]].concat())
            .collect();
        subsets.extend(longer);
    }
    subsets.split_off(1)
}

impl Envelope {
    /// The cheapest curve through some of the points, refitted to those near it. Along `volumes`
    /// a line may at most double, and a parabola quadruple, give or take `slack`.
    fn of(points: &[Point], order: usize, volumes: &[f64], slack: f64) -> Option<Self> {
        // A poor fit has a wide error, but that must not excuse a standard that is plainly broad.
        let deviation = |curve: &Polynomial, point: &Point| match point.value - curve.value(point.volume) {
            excess if excess > 0.0 => excess / point.error.min(0.06 * (point.value + slack)),
            excess => excess / point.error,
        };
        let cost = |curve: &Polynomial| -> f64 {
            let each = |z: f64| (z * z).min(if z > 0.0 { COST_ABOVE } else { COST_BELOW });
            points.iter().map(|point| each(deviation(curve, point))).sum()
        };
        let is_plausible = |curve: &Polynomial| {
            let values = || volumes.iter().map(|&volume| curve.value(volume) + slack);
            values().fold(f64::MIN, f64::max) < 2.0 * order.max(1) as f64 * values().fold(f64::MAX, f64::min)
        };
        let some: Vec<Point> = points.iter().copied().step_by(points.len().div_ceil(30)).collect();
        let candidates = subsets(&some, order + 1).into_iter().filter_map(|set| fit(&set, set.len() - 1));
        let (_, best) =
            candidates.filter(is_plausible).map(|curve| (cost(&curve), curve)).min_by(|a, b| a.0.total_cmp(&b.0))?;

        let near: Vec<bool> = points.iter().map(|point| (-3.5..2.5).contains(&deviation(&best, point))).collect();
        let members: Vec<Point> =
            points.iter().zip(&near).filter(|(_, near)| **near).map(|(point, _)| *point).collect();
        let orders = (0..=order).rev().filter(|&order| order == 0 || members.len() >= order + 2);
        let curve = orders.filter_map(|order| fit(&members, order)).find(is_plausible)?;
        let distance = |(point, near): (&Point, &bool)| {
            if *near { (point.value - curve.value(point.volume)) / point.error } else { 0.0 }
        };
        Some(Self { deviations: points.iter().zip(&near).map(distance).collect(), curve, near, members })
    }

    /// The curve's standard error by its points' own scatter, widened as Student's t is.
    fn error_at(&self, volume: f64) -> f64 {
        let order = self.curve.coefficients.len() - 1;
        let scale = match self.members.len() - order - 1 {
            0 => 2.0,
            freedom => (dot(&self.deviations, &self.deviations) / freedom as f64).sqrt() * student_95(freedom) / 1.96,
        };
        // The fit is linear in its points: move each by its error alone.
        let effect = |moved: usize| {
            let points = self
                .members
                .iter()
                .enumerate()
                .map(|(i, point)| Point { value: if i == moved { point.error } else { 0.0 }, ..*point });
            fit(&points.collect::<Vec<_>>(), order).map_or(0.0, |curve| curve.value(volume).powi(2))
        };
        scale * (0..self.members.len()).map(effect).sum::<f64>().sqrt()
    }
}
