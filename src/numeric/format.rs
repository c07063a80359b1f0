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

/// Appends `value` to nine significant digits, without an exponent where that is short. This is
/// for long tables: the standard formatting would take most of the time of writing them.
pub fn push_nine_digits(text: &mut String, value: f64) {
    let size = value.abs();
    if !(1e-290..1e290).contains(&size) {
        return if value == 0.0 { text.push('0') } else { text.push_str(&format!("{value:e}")) };
    }
    // From the binary exponent and log₁₀2 ≈ 78913/2¹⁸, the decimal one or one less.
    let mut exponent = (((size.to_bits() >> 52) as i32 - 1023) * 78_913) >> 18;
    let mut scaled = size * 10f64.powi(8 - exponent);
    if scaled >= 999_999_999.5 {
        (scaled, exponent) = (scaled / 10.0, exponent + 1);
    }
    // The nine digits, between the zeros that a small or a large number needs.
    const FIRST: usize = 8;
    let (mut whole, mut digits, mut end) = ((scaled + 0.5) as u32, [b'0'; 32], 0);
    for place in (FIRST..FIRST + 9).rev() {
        end = end.max(if whole % 10 == 0 { 0 } else { place + 1 });
        (digits[place], whole) = (b'0' + (whole % 10) as u8, whole / 10);
    }
    let digits = str::from_utf8(&digits).unwrap_or_default();

    let is_plain = (-5..15).contains(&exponent);
    let point = (FIRST + 1).saturating_add_signed(if is_plain { exponent as isize } else { 0 });
    if value < 0.0 {
        text.push('-');
    }
    text.push_str(&digits[FIRST.min(point - 1)..point]);
    if point < end {
        text.push('.');
        text.push_str(&digits[point..end]);
    }
    if !is_plain {
        text.extend(["e", &exponent.to_string()]);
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
    fn nine_digits_are_those_of_the_standard_formatting() {
        let mut random = crate::numeric::Random::new(1);
        let drawn = (0..20_000).map(|_| random.normal() * (15.0 * random.normal()).exp());
        for value in drawn.chain([1.0, 0.1, 1e-5, 9.999_999_999_9e-6, 1000.0, 999.999_999_99, 1e14, 1e15, -2.5e-300]) {
            let (mut text, rounded) = (String::new(), format!("{value:.8e}").parse::<f64>().unwrap());
            push_nine_digits(&mut text, value);
            let is_plain = (1e-5..1e15).contains(&rounded.abs());
            assert_eq!(text, if is_plain { rounded.to_string() } else { format!("{rounded:e}") });
        }
    }

    #[test]
    fn reads_only_finite_numbers() {
        assert_eq!(parse_number(" −1,5e2 "), Some(-150.0));
        for text in ["NaN", "inf", "1e999", "", "1,2,3"] {
            assert_eq!(parse_number(text), None);
        }
    }
}
