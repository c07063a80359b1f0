//! Numbers as people type them, with their units; and which decimal mark a column of them has.

use super::TableError;
use super::records::Record;
use crate::import::DecimalMark;
use crate::import::tables::headings::{MassScale, scale};
use crate::import::tables::numbers::{Evidence, clock_minutes, is_number};
use crate::text::grouped;
use crate::text::multiplier;

/// In g/mol.
const POSSIBLE_MASSES: std::ops::Range<f64> = 50.0..1e10;

pub fn is_unit(word: &str) -> bool {
    let is_axis_unit =
        word.chars().all(char::is_alphabetic) && scale(word).is_some() && !word.to_lowercase().starts_with('v');
    word == "%" || multiplier(&word.to_lowercase()).is_some() || is_axis_unit
}

/// A cell such as `12.5`, `88.5 kDa`, `1.2 × 10^6` or `12:30`.
#[derive(Clone, Copy)]
pub struct Quantity<'a> {
    digits: &'a str,
    exponent: i32,
    /// Empty if there is none.
    pub unit: &'a str,
}

impl<'a> Quantity<'a> {
    pub fn of(cell: &'a str) -> Option<Self> {
        // A footnote's star is no part of the number.
        let cell = cell.trim_end_matches(['*', ' ']);
        if !cell.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '.' | '+' | '-' | '−')) {
            return None;
        }
        let number = cell.trim_end_matches(|c: char| c.is_alphabetic() || matches!(c, '/' | '%'));
        let unit = &cell[number.len()..];
        let (digits, exponent) = match number.trim_end().split_once(['x', '×', '·', '*']) {
            Some((digits, power)) => (digits.trim_end(), power_of_ten(power)?),
            None => (number.trim_end(), 0),
        };
        let is_valid = (is_number(digits) || clock_minutes(digits).is_some()) && (unit.is_empty() || is_unit(unit));
        (is_valid && !digits.ends_with(',')).then_some(Self { digits, exponent, unit })
    }

    /// With that decimal mark, or with the other where only that one makes a number of it.
    pub fn number(self, mark: DecimalMark) -> Option<f64> {
        let other = if mark == DecimalMark::Point { DecimalMark::Comma } else { DecimalMark::Point };
        Some(mark.parse(self.digits).or(other.parse(self.digits))? * 10f64.powi(self.exponent))
    }

    pub fn clock_minutes(self) -> Option<f64> {
        clock_minutes(self.digits)
    }

    /// A number that is known to be small, so that any point or comma in it is a decimal mark.
    pub fn small_number(self) -> Option<f64> {
        self.number(self.mark().unwrap_or(DecimalMark::Point))
    }

    /// Its last point or comma, taken for a decimal mark.
    pub fn mark(self) -> Option<DecimalMark> {
        let last = self.digits.chars().rfind(|c| matches!(c, '.' | ','))?;
        Some(if last == '.' { DecimalMark::Point } else { DecimalMark::Comma })
    }

    /// In g/mol. A unit in the cell takes precedence over the heading's.
    fn mass(self, scale: MassScale, mark: DecimalMark) -> Option<f64> {
        let mass = match self.unit {
            "" => scale.mass(self.number(mark)?),
            unit => self.number(mark)? * multiplier(&unit.to_lowercase())?,
        };
        // 1.07 kDa must be 1,070 exactly, since a standard is known by its mass.
        format!("{mass:.11e}").parse().ok().filter(|mass| POSSIBLE_MASSES.contains(mass))
    }
}

/// The exponent in `10^6` or `10⁶`.
fn power_of_ten(text: &str) -> Option<i32> {
    let exponent = text.trim().strip_prefix("10")?;
    let raised =
        || "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip(0..).find(|(digit, _)| exponent.chars().eq([*digit])).map(|(_, value)| value);
    exponent.strip_prefix('^').and_then(|digits| digits.parse().ok()).or_else(raised)
}

/// What is known of a table's decimal mark.
#[derive(Clone, Copy)]
pub struct Marks {
    given: Option<DecimalMark>,
    shown: Option<DecimalMark>,
}

impl Marks {
    /// The `small` columns hold numbers below a thousand, such as volumes and dispersities.
    pub fn of(rows: &[&Record], small: &[usize], given: Option<DecimalMark>) -> Self {
        let cells = rows.iter().flat_map(|row| row.filled());
        let mut in_small = rows.iter().flat_map(|row| small.iter().map(|column| row.cell(*column)));
        Self { given, shown: sure_mark(cells).or_else(|| in_small.find_map(|cell| Quantity::of(cell)?.mark())) }
    }
}

fn sure_mark<'a>(cells: impl Iterator<Item = &'a str>) -> Option<DecimalMark> {
    let mut evidence = Evidence::default();
    for quantity in cells.filter_map(Quantity::of) {
        evidence.add(quantity.digits);
    }
    evidence.mark()
}

/// The masses in one column of `rows`, in g/mol; `None` where a cell holds no number. `disorder` counts how badly a
/// reading fits the rest of the table.
///
/// Where `1.250` reads two ways, the masses must be possible, and then fit the rest. What that leaves open is settled
/// by the other numbers' decimal mark, or else asked.
pub fn masses(
    rows: &[&Record],
    column: usize,
    scale: MassScale,
    marks: Marks,
    disorder: &dyn Fn(&[Option<f64>]) -> usize,
) -> Result<Vec<Option<f64>>, TableError> {
    use DecimalMark::{Comma, Point};
    let cells: Vec<Option<Quantity>> = rows.iter().map(|row| Quantity::of(row.cell(column))).collect();
    let reading =
        |mark: DecimalMark| -> Vec<Option<f64>> { cells.iter().map(|cell| (*cell)?.mass(scale, mark)).collect() };
    let (with_point, with_comma) = (reading(Point), reading(Comma));
    let better = |faults: &dyn Fn(&[Option<f64>]) -> usize| match faults(&with_point).cmp(&faults(&with_comma)) {
        std::cmp::Ordering::Less => Some(Point),
        std::cmp::Ordering::Greater => Some(Comma),
        std::cmp::Ordering::Equal => None,
    };
    let doubtful = (0..rows.len()).find(|&i| with_point[i].zip(with_comma[i]).is_some_and(|(a, b)| a != b));
    let settled = better(&|masses| masses.iter().filter(|mass| mass.is_none()).count()).or(marks.given);
    let mark = match (settled, doubtful) {
        (Some(mark), _) => mark,
        (None, None) => Point,
        (None, Some(i)) => {
            let cell = rows[i].cell(column);
            let in_column = || sure_mark(rows.iter().map(|row| row.cell(column)));
            let by_custom = || customary_mark(cells[i]?, scale, marks.shown);
            better(disorder).or_else(in_column).or_else(by_custom).ok_or_else(|| TableError::DecimalMark {
                line: rows[i].line,
                cell: cell.to_owned(),
                masses: [with_point[i], with_comma[i]].map(|mass| mass.map(grouped).unwrap_or_default()),
            })?
        }
    };
    let masses = if mark == Point { with_point } else { with_comma };
    match (0..rows.len()).find(|&i| cells[i].is_some() && masses[i].is_none()) {
        Some(i) => Err(TableError::Mass { line: rows[i].line, cell: rows[i].cell(column).to_owned() }),
        None => Ok(masses),
    }
}

/// For a mass with three digits after its point or comma, in a table whose other numbers have the decimal mark `shown`.
fn customary_mark(mass: Quantity, scale: MassScale, shown: Option<DecimalMark>) -> Option<DecimalMark> {
    let unit = multiplier(&mass.unit.to_lowercase()).or(scale.unit).unwrap_or(1.0);
    match (mass.mark()?, shown) {
        (own, Some(shown)) if own != shown || unit > 1.0 => Some(shown),
        // Nobody gives g/mol to three decimals, and 459,000 is how most suppliers print a mass.
        (DecimalMark::Comma, _) if unit == 1.0 => Some(DecimalMark::Point),
        (own, _) if unit > 1.0 && !mass.unit.is_empty() => Some(own),
        _ => None,
    }
}
