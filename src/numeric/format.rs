//! Numbers to and from the text that people read and type.

/// `value` to `digits` significant digits, with thousands separated: `59,450`.
pub fn significant(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return "–".into();
    }
    let scientific = format!("{:.*e}", digits.saturating_sub(1), value.abs());
    let exponent: i32 = scientific.split('e').nth(1).and_then(|e| e.parse().ok()).unwrap_or(0);
    let sign = if value < 0.0 { "−" } else { "" };
    if !(-5..12).contains(&exponent) {
        return format!("{sign}{scientific}");
    }
    let decimals = usize::try_from(digits as i32 - 1 - exponent).unwrap_or(0);
    let mut text = format!("{:.decimals$}", scientific.parse().unwrap_or(value.abs()));
    let whole = text.find('.').unwrap_or(text.len());
    for position in (1..=whole.saturating_sub(1) / 3).map(|group| whole - 3 * group) {
        text.insert(position, ',');
    }
    format!("{sign}{text}")
}

/// Every digit that was typed, up to eight, with thousands separated: `88,500`.
pub fn grouped(value: f64) -> String {
    let text = significant(value, 8);
    if text.contains('.') && !text.contains('e') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

/// A finite number, with a decimal point or a decimal comma and either kind of minus.
pub fn parse_number(text: &str) -> Option<f64> {
    let text = text.trim();
    let value = text.parse::<f64>().or_else(|_| text.replace('−', "-").replacen(',', ".", 1).parse());
    value.ok().filter(|value| value.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_and_groups() {
        let cases = [(59_449.9, "59,450"), (1_118_400.0, "1,118,000"), (147.04, "147.0"), (999.96, "1,000")];
        for (value, text) in cases {
            assert_eq!(significant(value, 4), text);
        }
        assert_eq!(significant(-0.012_34, 2), "−0.012");
        assert_eq!(significant(f64::NAN, 4), "–");
    }

    #[test]
    fn reads_only_finite_numbers() {
        assert_eq!(parse_number(" −1,5e2 "), Some(-150.0));
        for text in ["NaN", "inf", "1e999", "", "1,2,3"] {
            assert_eq!(parse_number(text), None);
        }
    }
}
