//! Operations on sampled values.

use super::{add_scaled, dot};

/// Linear interpolation on ascending `x`, constant beyond its ends.
pub fn interpolate(x: &[f64], y: &[f64], at: f64) -> f64 {
    match x.partition_point(|&x| x <= at) {
        0 => y.first().copied().unwrap_or(0.0),
        i if i == x.len() => y[i - 1],
        i => y[i - 1] + (y[i] - y[i - 1]) * (at - x[i - 1]) / (x[i] - x[i - 1]),
    }
}

pub fn argmax(values: &[f64]) -> usize {
    (0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0)
}

/// The whole convolution, which is one shorter than the two together.
pub fn convolve(values: &[f64], taps: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; (values.len() + taps.len()).saturating_sub(1)];
    for (lag, tap) in taps.iter().enumerate().filter(|(_, tap)| **tap != 0.0) {
        add_scaled(&mut sums[lag..], *tap, values);
    }
    sums
}

/// Convolution with a Gaussian whose SD is `width` samples. The window narrows towards the
/// ends, so that a straight line stays straight.
pub fn smooth(values: &[f64], width: f64) -> Vec<f64> {
    if width < 0.3 {
        return values.to_vec();
    }
    let reach = ((4.0 * width).ceil() as usize).min(values.len());
    let weights: Vec<f64> =
        (0..=2 * reach).map(|k| (-0.5 * ((k as f64 - reach as f64) / width).powi(2)).exp()).collect();
    let total: f64 = weights.iter().sum();
    (0..values.len())
        .map(|i| {
            let side = reach.min(i).min(values.len() - 1 - i);
            let weights = &weights[reach - side..=reach + side];
            dot(weights, &values[i - side..]) / if side == reach { total } else { weights.iter().sum() }
        })
        .collect()
}
