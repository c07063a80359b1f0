//! Searches along one variable.

/// The root of `f` between `low` and `high`, where it has opposite signs.
pub fn bisect(mut f: impl FnMut(f64) -> f64, mut low: f64, mut high: f64, tolerance: f64) -> f64 {
    let negative_at_low = f(low) < 0.0;
    while (high - low).abs() > tolerance {
        let middle = (low + high) / 2.0;
        if middle == low || middle == high {
            break;
        }
        if (f(middle) < 0.0) == negative_at_low { low = middle } else { high = middle }
    }
    (low + high) / 2.0
}

/// Where `f`, which has one maximum between `low` and `high`, is greatest. Golden section.
pub fn maximise(f: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    const RATIO: f64 = 0.618_033_988_749_895;
    for _ in 0..40 {
        let (left, right) = (high - RATIO * (high - low), low + RATIO * (high - low));
        if f(left) < f(right) { low = left } else { high = right }
    }
    (low + high) / 2.0
}
