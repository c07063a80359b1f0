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
    let rank = (fraction * (values.len() - 1) as f64).round() as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// The lesser of the median and `cap`. Counting shows which, and is far quicker than finding a median.
pub fn capped_median(values: impl Iterator<Item = f64> + Clone, cap: f64) -> f64 {
    let (count, below) =
        values.clone().fold((0, 0), |(count, below), value| (count + 1, below + usize::from(value < cap)));
    if count > 0 && below <= count / 2 { cap } else { median(values).min(cap) }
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
