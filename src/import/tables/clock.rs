//! An axis that is written as a clock shows it, such as `0:12:30.5`. It is rewritten in minutes, and then read as any other.

use crate::import::tables::headings::{squeezed, words};
use crate::import::tables::numbers::clock_minutes;

/// In minutes. An axis that starts later than this, and later than it is long, shows the time of day.
const LATEST_START: f64 = 60.0;

/// The lines of a text with their clock readings in minutes.
pub struct Rewritten {
    pub lines: Vec<String>,
    /// The first reading, if it is a time of day from which the others are counted.
    pub start: Option<String>,
}

/// The first clock reading in a line: its place and its minutes.
fn reading(line: &str) -> Option<(std::ops::Range<usize>, f64)> {
    let colon = line.find(':')?;
    let start = line[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    // A comma is a decimal mark only where something else parts the cells.
    let may_have_comma =
        line.contains(['\t', ';']) || line[..start].ends_with('"') || line.trim().contains(' ') && !line.contains(", ");
    let belongs = |c: char| c.is_ascii_digit() || matches!(c, ':' | '.') || (c == ',' && may_have_comma);
    let end = line[colon..].find(|c| !belongs(c)).map_or(line.len(), |length| colon + length);
    Some((start..end, clock_minutes(&line[start..end])?))
}

/// `None` unless most of the lines hold a reading.
pub fn in_minutes(lines: &[&str]) -> Option<Rewritten> {
    let sample =
        || lines.iter().step_by(lines.len() / 100 + 1).filter(|line| line.contains(|c: char| c.is_ascii_digit()));
    if 2 * sample().filter(|line| reading(line).is_some()).count() <= sample().count() {
        return None;
    }
    // A title may hold a time too, but it has more words than the rows.
    let usual_words = words(lines[lines.len() / 2]).len();
    let is_row = |line: &&&str| words(line).iter().filter(|word| *word != "e").count() <= usual_words;
    let mut readings = lines.iter().filter(is_row).filter_map(|line| Some((line, reading(line)?)));
    let (first_line, (place, first)) = readings.next()?;
    let (_, (_, last)) = readings.next_back()?;
    let counts_hours = first_line[place.clone()].matches(':').count() == 1
        && lines.iter().take(50).map(|line| squeezed(line)).any(|line| line.contains("hmm") && !line.contains("mmss"));
    let factor = if counts_hours { 60.0 } else { 1.0 };
    let is_time_of_day = first < last && factor * first > LATEST_START && first > last - first;
    let origin = if is_time_of_day { first } else { 0.0 };
    let rewrite = |line: &&str| match reading(line) {
        Some((place, minutes)) => {
            format!("{}{:.8}{}", &line[..place.start], factor * (minutes - origin), &line[place.end..])
        }
        None => (*line).to_owned(),
    };
    Some(Rewritten {
        lines: lines.iter().map(rewrite).collect(),
        start: is_time_of_day.then(|| first_line[place].to_owned()),
    })
}
