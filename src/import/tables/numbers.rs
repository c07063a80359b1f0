//! Numbers with either decimal mark, and with or without separators between thousands.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    pub(in crate::import) fn parse(self, cell: &str) -> Option<f64> {
        if self == Self::Point
            && let Ok(value) = cell.parse::<f64>()
        {
            return Some(value).filter(|value| value.is_finite());
        }
        if self == Self::Comma && cell.bytes().all(|byte| byte.is_ascii_digit() || b",+-eE".contains(&byte)) {
            return cell.replacen(',', ".", 1).parse().ok().filter(|value: &f64| value.is_finite());
        }
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));
        let groups: Vec<&str> = whole.split([other, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
        let lead = groups[0].trim_start_matches(['-', '−', '+']);
        let is_group = |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
        if groups.len() > 1
            && !((1..=3).contains(&lead.len()) && !lead.starts_with('0') && groups[1..].iter().all(is_group))
        {
            return None;
        }
        let text = format!("{}{}{fraction}", groups.concat(), if whole.len() < cell.len() { "." } else { "" });
        text.replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
    }
}

pub(in crate::import) fn is_number(cell: &str) -> bool {
    is_plain_number(cell) || DecimalMark::Point.parse(cell).or_else(|| DecimalMark::Comma.parse(cell)).is_some()
}

/// Whether a cell is empty, or says that it has no value.
pub(in crate::import) fn is_absent(cell: &str) -> bool {
    const MARKS: [&str; 11] = ["", "-", "--", "–", "—", "n/a", "na", "n.a.", "#n/a", "#nv", "nan"];
    cell.len() <= 4 && MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
}

/// The minutes in `h:mm:ss` or `m:ss`, whose seconds may have decimals.
pub(in crate::import) fn clock_minutes(cell: &str) -> Option<f64> {
    let (larger, seconds) = cell.rsplit_once(':')?;
    let is_digits = |text: &str| (1..=6).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
    let whole = |text: &str| text.parse::<f64>().ok().filter(|_| is_digits(text));
    let minutes = match larger.split_once(':') {
        Some((hours, minutes)) => 60.0 * whole(hours)? + whole(minutes).filter(|minutes| *minutes < 60.0)?,
        None => whole(larger)?,
    };
    let has_two_digits = seconds.split(['.', ',']).next().is_some_and(|digits| digits.len() == 2 && is_digits(digits));
    let seconds = crate::text::parse_number(seconds).filter(|seconds| has_two_digits && *seconds <= 60.0)?;
    Some(minutes + seconds / 60.0)
}

/// Such as `-1.5` or `2,5e-03`, and too short to overflow. Telling that is quicker than reading it.
fn is_plain_number(cell: &str) -> bool {
    fn after_digits(text: &[u8]) -> Option<&[u8]> {
        let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (1..100).contains(&count).then(|| &text[count..])
    }
    let rest = match after_digits(cell.strip_prefix('-').unwrap_or(cell).as_bytes()) {
        Some([b'.' | b',', fraction @ ..]) => after_digits(fraction),
        other => other,
    };
    matches!(rest, Some([] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', b'0'..=b'9']))
}

/// What some cells say about their decimal mark.
#[derive(Clone, Copy, Default)]
pub(in crate::import) struct Evidence {
    points: usize,
    commas: usize,
    /// Cells such as `1,234` and `1.234`, which read either way.
    unsure_commas: usize,
    unsure_points: usize,
}

impl Evidence {
    pub fn add(&mut self, cell: &str) {
        match (DecimalMark::Point.parse(cell), DecimalMark::Comma.parse(cell)) {
            (Some(_), None) => self.points += 1,
            (None, Some(_)) => self.commas += 1,
            (Some(a), Some(b)) if a != b && cell.contains(',') => self.unsure_commas += 1,
            (Some(a), Some(b)) if a != b => self.unsure_points += 1,
            _ => {}
        }
    }

    pub fn and(self, other: Self) -> Self {
        Self {
            points: self.points + other.points,
            commas: self.commas + other.commas,
            unsure_commas: self.unsure_commas + other.unsure_commas,
            unsure_points: self.unsure_points + other.unsure_points,
        }
    }

    pub fn mark(self) -> Option<DecimalMark> {
        (self.points + self.commas > 0).then_some(if self.commas > self.points {
            DecimalMark::Comma
        } else {
            DecimalMark::Point
        })
    }

    /// Without any sure cell, a point is taken for a decimal point, but a comma is in doubt.
    pub fn is_doubtful(self) -> bool {
        self.unsure_commas > self.unsure_points
    }
}
