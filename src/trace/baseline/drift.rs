//! The overall course of a run's baseline, which peaks cannot tilt.

use crate::numeric::{Polynomial, capped_quantile, median};
use crate::trace::Trace;

/// The line that passes closest to two fifths of the run; or a parabola, if one passes far closer
/// to half of it.
pub fn drift(trace: &Trace) -> Polynomial {
    let length = (trace.count() / 30).max(1);
    let middle = |block: usize| trace.volume(block * length) + trace.step * (length - 1) as f64 / 2.0;
    let blocks = trace.signal.chunks_exact(length).enumerate();
    let levels: Vec<(f64, f64)> = blocks.map(|(i, block)| (middle(i), median(block.iter().copied()))).collect();
    // The curve that misses a `share` of the levels by least, if by less than `least`; and that miss.
    let closest = |curves: Vec<Polynomial>, share: f64, mut least: f64| {
        let mut best = None;
        for curve in curves {
            let miss = capped_quantile(levels.iter().map(|(volume, y)| (y - curve.value(*volume)).abs()), share, least);
            if miss < least {
                (best, least) = (Some(curve), miss);
            }
        }
        best.map(|curve| (curve, least))
    };

    let slope = |i: usize, j: usize| (levels[j].1 - levels[i].1) / (levels[j].0 - levels[i].0);
    let through = |i: usize, j: usize, bend: f64| Polynomial {
        centre: levels[i].0,
        scale: 1.0,
        coefficients: vec![levels[i].1, slope(i, j) - bend * (levels[j].0 - levels[i].0), bend],
    };
    let count = levels.len();
    let pairs = |gap: usize| (0..count).flat_map(move |i| (i + gap.max(1)..count).map(move |j| (i, j)));
    let Some((line, miss)) = closest(pairs(count / 3).map(|(i, j)| through(i, j, 0.0)).collect(), 0.4, f64::MAX) else {
        return Polynomial::from_powers(vec![0.0]);
    };
    let triples =
        pairs(2 * count / 3).flat_map(|(i, j)| (i + 5..j.saturating_sub(4)).step_by(2).map(move |k| (i, k, j)));
    let parabolas = triples.map(|(i, k, j)| through(i, j, (slope(k, j) - slope(i, k)) / (levels[j].0 - levels[i].0)));
    closest(parabolas.collect(), 0.5, 0.15 * miss).map_or(line, |(parabola, _)| parabola)
}
