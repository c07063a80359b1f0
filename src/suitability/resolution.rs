//! Resolution for each decade of molar mass (ASTM D5296, 12.2).

use serde::{Deserialize, Serialize};

use crate::calibration::{Calibration, CalibrationPoint};
use crate::numeric::Interval;

pub const LEAST_RESOLUTION: f64 = 1.7;
/// The ratios of two masses that pass for "about ten".
pub(super) const ABOUT_TEN: std::ops::RangeInclusive<f64> = 4.0..=25.0;

/// Rs = 2(V₂ − V₁) / [(W₁ + W₂)·log₁₀(M₁/M₂)], Eq 3. Our copy of the standard has lost the
/// division sign; only with it is Rs free of units, and does Eq 4 follow.
pub fn resolution(volumes: [f64; 2], widths: [f64; 2], masses: [f64; 2]) -> f64 {
    2.0 * (volumes[1] - volumes[0]) / ((widths[0] + widths[1]) * (masses[0] / masses[1]).log10())
}

/// Rs = 1 / [−0.5·S·(W₁ + W₂)], Eq 4, with S = dlog₁₀M/dV.
pub fn slope_resolution(slope: f64, widths: [f64; 2]) -> f64 {
    1.0 / (-0.5 * slope * (widths[0] + widths[1]))
}

/// Two standards about tenfold apart, the heavier first.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Decade {
    pub masses: [f64; 2],
    pub volumes: [f64; 2],
    pub widths: [f64; 2],
    /// By Eq 3, and by Eq 4 with the curve's mean slope between them.
    pub from_peaks: f64,
    pub from_slope: f64,
}

/// The lowest signal between two neighbours in a cocktail.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Valley {
    /// The heavier first.
    pub masses: [f64; 2],
    /// Of the lower peak's height.
    pub percent: f64,
}

fn measured(points: &[CalibrationPoint]) -> impl Iterator<Item = (&CalibrationPoint, f64)> {
    points.iter().filter_map(|point| Some((point, point.width.filter(|width| point.used && *width > 0.0)?)))
}

fn mean_slope(curve: &Calibration, Interval { from, to }: Interval) -> f64 {
    if from == to { curve.slope(from) } else { (curve.log_mass(to) - curve.log_mass(from)) / (to - from) }
}

/// Pairs that cover the standards from the heaviest down, each as near to tenfold as they allow.
pub fn decades(points: &[CalibrationPoint], curve: &Calibration) -> Vec<Decade> {
    let mut standards: Vec<_> = measured(points).collect();
    standards.sort_by(|a, b| b.0.mp.total_cmp(&a.0.mp));
    standards.dedup_by_key(|(point, _)| point.mp);
    let partner = |own: usize, others: std::ops::Range<usize>| {
        let ratio = |other: usize| standards[own.min(other)].0.mp / standards[own.max(other)].0.mp;
        let distance = |other: &usize| (ratio(*other).log10() - 1.0).abs();
        others.filter(|&other| ABOUT_TEN.contains(&ratio(other))).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    };
    let (mut pairs, mut heavier) = (Vec::new(), 0);
    while heavier + 1 < standards.len() {
        let lighter = partner(heavier, heavier + 1..standards.len());
        pairs.extend(lighter.map(|lighter| [heavier, lighter]));
        heavier = lighter.unwrap_or(heavier + 1);
    }
    if pairs.last().is_some_and(|pair| pair[1] < heavier) {
        pairs.extend(partner(heavier, 0..heavier).map(|other| [other, heavier]));
    }
    let decade = |pair: [usize; 2]| {
        let pair = pair.map(|i| standards[i]);
        let (masses, volumes) = (pair.map(|(point, _)| point.mp), pair.map(|(point, _)| point.volume));
        let widths = pair.map(|(_, width)| width);
        let from_slope = slope_resolution(mean_slope(curve, volumes.into()), widths);
        Decade { masses, volumes, widths, from_peaks: resolution(volumes, widths, masses), from_slope }
    };
    pairs.into_iter().map(decade).collect()
}

/// Eq 4 for a sample that elutes `between` two volumes, with the widths of the standards nearest to them.
pub fn resolution_across(points: &[CalibrationPoint], curve: &Calibration, between: Interval) -> Option<f64> {
    let width_near = |volume: f64| {
        let distance = |point: &CalibrationPoint| (point.volume - volume).abs();
        measured(points).min_by(|a, b| distance(a.0).total_cmp(&distance(b.0))).map(|(_, width)| width)
    };
    Some(slope_resolution(mean_slope(curve, between), [width_near(between.from)?, width_near(between.to)?]))
}
