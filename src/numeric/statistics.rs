//! Summaries of samples. Each average is zero for an empty one.

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

pub fn rms(values: &[f64]) -> f64 {
    (super::dot(values, values) / values.len().max(1) as f64).sqrt()
}

/// The least and the greatest. Without any values, the least is the greater of the two.
pub fn extremes(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
}

/// The value nearest to the given fraction of the way through the sorted sample.
pub fn quantile(values: impl IntoIterator<Item = f64>, fraction: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    if values.is_empty() {
        return 0.0;
    }
    let rank = rank(values.len(), fraction);
    select(&mut values, rank)
}

fn rank(count: usize, fraction: f64) -> usize {
    (fraction * (count - 1) as f64).round() as usize
}

/// Quickselect. The standard one is several times slower when compiled for size, so it is left
/// only what is small, or does not shrink.
fn select(mut values: &mut [f64], mut rank: usize) -> f64 {
    while values.len() > 8 {
        let count = values.len();
        let [a, b, c] = [values[count / 6], values[count / 3], values[count - count / 4]];
        let pivot = a.min(b).max(a.max(b).min(c));
        let mut below = 0;
        for i in 0..count {
            let value = values[i];
            (values[i], values[below]) = (values[below], value);
            below += usize::from(value < pivot);
        }
        (values, rank) = if rank < below { (&mut values[..below], rank) } else { (&mut values[below..], rank - below) };
        if values.len() > count - count / 64 - 1 {
            break;
        }
    }
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// The lesser of the quantile and `cap`. Counting shows which, and is far quicker than selecting.
pub fn capped_quantile(values: impl Iterator<Item = f64> + Clone, fraction: f64, cap: f64) -> f64 {
    let (count, below) =
        values.clone().fold((0, 0), |(count, below), value| (count + 1, below + usize::from(value < cap)));
    if count > 0 && below <= rank(count, fraction) { cap } else { quantile(values, fraction).min(cap) }
}

pub fn capped_median(values: impl Iterator<Item = f64> + Clone, cap: f64) -> f64 {
    capped_quantile(values, 0.5, cap)
}

/// The half-width of the central 95 % of Student's t distribution.
pub fn student_95(freedom: usize) -> f64 {
    match freedom {
        0 | 1 => 12.706,
        2 => 4.303,
        // Its series in 1/freedom, within 0.2 % from three on.
        _ => [1.589, 2.556, 2.8225, 2.3723, 1.96].into_iter().fold(0.0, |sum, term| sum / freedom as f64 + term),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_are_those_of_the_sorted_sample() {
        let mut random = crate::numeric::Random::new(1);
        let noise: Vec<f64> = (0..501).map(|_| random.normal()).collect();
        let peak = (-250..=250).map(|i| f64::from(-i * i)).collect();
        for values in [noise.iter().map(|y| y.round()).collect(), noise, peak, vec![2.0; 501]] {
            let mut sorted: Vec<f64> = values.clone();
            sorted.sort_by(f64::total_cmp);
            for (k, expected) in sorted.into_iter().enumerate() {
                assert_eq!(quantile(values.clone(), k as f64 / 500.0), expected);
            }
        }
    }

    #[test]
    fn a_capped_median_is_the_lesser_of_the_two() {
        for (count, cap) in (0..7).flat_map(|count| (0..14).map(move |cap| (count, f64::from(cap) / 2.0))) {
            let values = (0..count).map(f64::from);
            assert_eq!(capped_median(values.clone(), cap), median(values).min(cap));
        }
    }

    #[test]
    fn students_t_matches_its_table() {
        for (freedom, tabulated) in [(3, 3.182), (5, 2.571), (30, 2.042)] {
            assert!((student_95(freedom) / tabulated - 1.0).abs() < 0.002);
        }
    }
}
