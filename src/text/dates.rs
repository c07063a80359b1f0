//! Dates as ISO 8601 writes them, from 1970 on. The engine has no clock; the front ends give the time.

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("“{0}” is not a date. Give it as 2026-03-31.")]
pub struct NoDate(String);

fn month_lengths(year: u32) -> [u32; 12] {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    [31, 28 + u32::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
}

/// Each month's year, number and length.
fn months() -> impl Iterator<Item = (u32, u32, u32)> {
    (1970..3000).flat_map(|year| (1..).zip(month_lengths(year)).map(move |(month, length)| (year, month, length)))
}

/// The days since 1970 began.
pub fn day_number(date: &str) -> Option<u32> {
    let parts: Vec<u32> = date.split('-').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let [year, month, day] = parts[..] else { return None };
    months().find(|&(y, m, length)| (y, m) == (year, month) && (1..=length).contains(&day))?;
    Some(months().take_while(|&(y, m, _)| (y, m) < (year, month)).map(|(.., length)| length).sum::<u32>() + day - 1)
}

pub fn check_date(text: &str) -> Result<String, NoDate> {
    day_number(text).map(date_of_day).ok_or_else(|| NoDate(text.to_owned()))
}

/// The date of a `day_number`.
pub fn date_of_day(day: u32) -> String {
    date_at(86_400.0 * f64::from(day))
}

/// In UTC, `seconds` after 1970 began.
pub fn date_at(seconds: f64) -> String {
    let mut days = (seconds / 86_400.0) as u32;
    for (year, month, length) in months() {
        if days < length {
            return format!("{year}-{month:02}-{:02}", days + 1);
        }
        days -= length;
    }
    String::new()
}

pub fn time_at(seconds: f64) -> String {
    let minutes = (seconds / 60.0) as u64;
    format!("{} {:02}:{:02} UTC", date_at(seconds), minutes / 60 % 24, minutes % 60)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_go_both_ways() {
        assert_eq!(time_at(1e9), "2001-09-09 01:46 UTC");
        assert_eq!(check_date("2024-2-29").unwrap(), "2024-02-29");
        assert!(
            ["2023-02-29", "31-03-2026", "2026-13-01", "2026-01-00", ""].iter().all(|text| check_date(text).is_err())
        );
    }
}
