//! Round values along an axis.

use super::Axis;
use crate::text::significant;

/// Positions with their labels; a minor tick's is empty. About `count` are labelled, and always enough to read the
/// scale from: three, or two powers of ten.
pub fn ticks(axis: &Axis, range: [f64; 2], count: f64) -> Vec<(f64, String)> {
    let least = if axis.logarithmic { 2 } else { 3 };
    let is_readable = |ticks: &Vec<(f64, String)>| ticks.iter().filter(|(_, label)| !label.is_empty()).count() >= least;
    let mut tries = [1.0, 1.4, 2.0, 3.0, 5.0].into_iter().map(|factor| about(axis, range, factor * count.max(1.0)));
    tries.find(is_readable).unwrap_or_else(|| about(axis, range, count))
}

fn about(axis: &Axis, [low, high]: [f64; 2], count: f64) -> Vec<(f64, String)> {
    if !axis.logarithmic {
        return round_values([low, high], count);
    }
    if !(low > -30.0 && high < 30.0) {
        return Vec::new();
    }
    if high - low < 0.7 {
        let masses = round_values([low, high].map(|log| 10f64.powf(log)), 0.7 * count);
        return masses.into_iter().map(|(mass, label)| (mass.log10(), label)).collect();
    }
    let per_decade = count / (high - low);
    let mut ticks = Vec::new();
    for power in low.floor() as i32..=high.floor() as i32 {
        for digit in 1..if per_decade < 0.5 { 2 } else { 10 } {
            let label = match digit {
                1 if power % (0.7 / per_decade).ceil() as i32 == 0 => power_of_ten(power),
                3 if per_decade <= 2.0 && high - low < 2.0 => format!("3×{}", power_of_ten(power)),
                2 | 5 if per_decade > 2.6 || (per_decade > 2.0 && high - low < 2.0) => {
                    format!("{digit}×{}", power_of_ten(power))
                }
                _ => String::new(),
            };
            ticks.push((f64::from(power) + f64::from(digit).log10(), label));
        }
    }
    ticks.retain(|(position, _)| (low..=high).contains(position));
    ticks
}

fn power_of_ten(power: i32) -> String {
    let raised = |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    format!("10{}", power.to_string().chars().map(raised).collect::<String>())
}

/// Multiples of 1, 2 or 5 times a power of ten.
fn round_values([low, high]: [f64; 2], count: f64) -> Vec<(f64, String)> {
    let rough = (high - low) / count.max(2.5);
    if !(rough.is_finite() && rough > 1e-13 * low.abs().max(high.abs())) {
        return Vec::new();
    }
    let unit = 10f64.powf(rough.log10().floor());
    let step =
        [1.0, 2.0, 5.0].map(|digit| digit * unit).into_iter().find(|step| *step >= 0.7 * rough).unwrap_or(10.0 * unit);
    let last_digit = (step * 1.001).log10().floor();
    let label = |value: f64| {
        let digits = ((value.abs() * 1.000_001).log10().floor() - last_digit + 1.0) as usize;
        match value.abs() {
            0.0 => "0".to_owned(),
            _ if !(-4.0..=5.0).contains(&last_digit) => {
                format!("{value:.*e}", digits.saturating_sub(1)).replace('-', "−")
            }
            _ => significant(value, digits),
        }
    };
    ((low / step).ceil() as i64..=(high / step).floor() as i64)
        .map(|k| k as f64 * step)
        .map(|value| (value, label(value)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis, count: f64) -> Vec<String> {
        ticks(axis, axis.range, count).into_iter().map(|(_, label)| label).filter(|label| !label.is_empty()).collect()
    }

    #[test]
    fn labels_are_round() {
        assert_eq!(labels(&Axis::linear("", [-0.6, 1.2]), 4.0), ["−0.5", "0", "0.5", "1.0"]);
        assert_eq!(labels(&Axis::linear("", [0.0, 4100.0]), 2.0), ["0", "2,000", "4,000"]);
        assert_eq!(labels(&Axis::linear("", [0.0, 3.1e-7]), 3.0), ["0", "1e−7", "2e−7", "3e−7"]);
        assert_eq!(labels(&Axis::masses([2.5, 5.5]), 5.0), ["10³", "10⁴", "10⁵"]);
        assert_eq!(labels(&Axis::masses([3.9, 4.8]), 5.0), ["10⁴", "2×10⁴", "5×10⁴"]);
    }

    /// A plot that is 8.3 cm wide has room for about three labels, and one on a phone for two.
    #[test]
    fn a_narrow_plot_has_enough_labels_wherever_its_range_lies() {
        for (from, width) in
            (0..40).flat_map(|i| (1..60).map(move |j| (3.0 + 0.137 * f64::from(i), 0.09 * f64::from(j))))
        {
            for count in [2.0, 3.3] {
                let (volumes, masses) = (Axis::linear("", [from, from + width]), Axis::masses([from, from + width]));
                assert!((3..=7).contains(&labels(&volumes, count).len()), "{:?}", labels(&volumes, count));
                assert!((2..=6).contains(&labels(&masses, count).len()), "{from} {width} {:?}", labels(&masses, count));
            }
        }
    }

    #[test]
    fn a_collapsed_or_endless_range_has_none() {
        for range in [[1.0, 1.0], [0.0, f64::INFINITY], [f64::NAN, 1.0]] {
            assert!(labels(&Axis::linear("", range), 5.0).is_empty() && labels(&Axis::masses(range), 5.0).is_empty());
        }
    }
}
