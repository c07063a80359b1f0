//! Numbers as people read them, and as the cells of files hold them.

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
    let (digits, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.').to_owned() + exponent } else { text }
}

/// `value` to nine significant digits, without an exponent where that is short.
pub fn nine_digits(value: f64) -> String {
    let mut text = Vec::new();
    push_nine_digits(&mut text, value);
    String::from_utf8(text).unwrap_or_default()
}

/// `head`, then a comma-separated line for each row of `columns`. One that has ended leaves its cell empty.
pub fn with_rows(head: String, columns: &[&[f64]]) -> String {
    let (mut text, count) = (head.into_bytes(), columns.iter().map(|column| column.len()).max().unwrap_or(0));
    text.reserve(12 * count * columns.len());
    for row in 0..count {
        for (i, column) in (1..).zip(columns) {
            if let Some(value) = column.get(row) {
                push_nine_digits(&mut text, *value);
            }
            text.push(if i < columns.len() { b',' } else { b'\n' });
        }
    }
    String::from_utf8(text).unwrap_or_default()
}

/// The standard formatting would take most of the time of correcting a long trace.
fn push_nine_digits(text: &mut Vec<u8>, value: f64) {
    const POWERS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    let size = value.abs();
    if !(1e-290..1e290).contains(&size) {
        return if value == 0.0 { text.push(b'0') } else { text.extend(format!("{value:e}").bytes()) };
    }
    // From the binary exponent and log₁₀2 ≈ 78913/2¹⁸, the decimal one or one less.
    let mut exponent = (((size.to_bits() >> 52) as i32 - 1023) * 78_913) >> 18;
    let mut scaled = size * POWERS.get((8 - exponent) as usize).copied().unwrap_or_else(|| 10f64.powi(8 - exponent));
    if scaled >= 999_999_999.5 {
        (scaled, exponent) = (scaled / 10.0, exponent + 1);
    }
    let whole = (scaled + 0.5) as u32;
    let (lead, rest) = (whole / 100_000_000, eight_digits(whole % 100_000_000));
    // A byte for each digit, from the lowest byte up; and how many there are before the last zeros.
    let (digits, count) = (u128::from(lead) | u128::from(rest) << 8, 9 - rest.leading_zeros() as usize / 8);

    // Writing all sixteen bytes and cutting back is quicker than writing some.
    let push = |text: &mut Vec<u8>, digits: u128, count: usize| {
        text.extend_from_slice(&(digits | u128::from_le_bytes([b'0'; 16])).to_le_bytes());
        text.truncate(text.len() - 16 + count);
    };
    let is_plain = (-5..15).contains(&exponent);
    let shift = if is_plain { exponent } else { 0 };
    let (zeros, point) = ((-shift).max(0) as usize, shift.max(0) as usize + 1);
    if value < 0.0 {
        text.push(b'-');
    }
    push(text, digits << (8 * zeros), point);
    if point < zeros + count {
        text.push(b'.');
        push(text, digits << (8 * zeros) >> (8 * point), zeros + count - point);
    }
    if !is_plain {
        text.extend_from_slice(if exponent < 0 { b"e-" } else { b"e" });
        let places = exponent.unsigned_abs().ilog10() as usize + 1;
        push(text, u128::from(eight_digits(exponent.unsigned_abs())) >> (8 * (8 - places)), places);
    }
}

/// The digits of a number below 10⁸, a byte each, the first in the lowest. It is split into halves,
/// quarters and eighths, and one multiplication divides all the parts.
fn eight_digits(number: u32) -> u64 {
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (twos - 10 * tens) << 8
}

/// A finite number in a file, with a decimal point or a decimal comma and either kind of minus.
/// What people type is read by [`NumberKind`](super::NumberKind).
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
            let rounded = format!("{value:.8e}").parse::<f64>().unwrap();
            let is_plain = (1e-5..1e15).contains(&rounded.abs());
            assert_eq!(nine_digits(value), if is_plain { rounded.to_string() } else { format!("{rounded:e}") });
        }
    }

    #[test]
    fn a_short_column_leaves_empty_cells() {
        assert_eq!(with_rows("a,b\n".to_owned(), &[&[0.5], &[-0.0, 2e-120]]), "a,b\n0.5,0\n,2e-120\n");
    }

    #[test]
    fn reads_only_finite_numbers() {
        assert_eq!(parse_number(" −1,5e2 "), Some(-150.0));
        for text in ["NaN", "inf", "1e999", "", "1,2,3"] {
            assert_eq!(parse_number(text), None);
        }
    }
}
