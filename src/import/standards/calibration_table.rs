//! Tables that give each molar mass one other number: its time or volume, or the share of a broad standard below it.

use super::TableError;
use super::columns::{Columns, Role};
use super::quantities::{self, Marks, Quantity};
use super::records::{Record, Records};
use crate::calibration::CalibrationPoint;
use crate::import::DecimalMark;
use crate::import::tables::distribution::{is_cumulative, is_density};
use crate::import::tables::headings::{Scale, has_word, is_axis, scale, unit};
use crate::import::tables::numbers::is_absent;
use crate::trace::{AxisUnit, DetectorRole};

/// In mL or in minutes. Outside this range, a point or comma before three digits has been misread.
const USUAL_POSITIONS: std::ops::Range<f64> = 0.05..1000.0;

#[derive(Clone, Debug, PartialEq)]
pub struct CalibrationTable {
    /// Their volumes are in `unit`.
    points: Vec<CalibrationPoint>,
    /// A time without a unit is in minutes, and a column without a heading in mL.
    pub unit: AxisUnit,
    /// In mL/min, if a title states it.
    pub flow: Option<f64>,
    /// The heading of times that have no unit.
    unitless: Option<String>,
    /// About the rows that were left out.
    omissions: Vec<String>,
}

impl CalibrationTable {
    /// Takes the user's word for the unit of its axis.
    pub fn set_unit(&mut self, unit: AxisUnit) {
        (self.unit, self.unitless) = (unit, None);
    }

    /// What was assumed or passed over.
    pub fn notices(&self) -> Vec<String> {
        let assumed = self.unitless.iter().map(|heading| format!("“{heading}” has no unit, and is read as minutes."));
        assumed.chain(self.omissions.iter().cloned()).collect()
    }

    /// With volumes in mL. Times become volumes by `flow`, in mL/min.
    pub fn points(&self, flow: f64) -> Vec<CalibrationPoint> {
        let in_millilitres = |point: &CalibrationPoint| CalibrationPoint {
            volume: point.volume * self.unit.millilitres(flow),
            ..*point
        };
        self.points.iter().map(in_millilitres).collect()
    }
}

/// From a text or a workbook. `decimal` settles numbers that read two ways.
pub fn read_calibration_table(bytes: &[u8], decimal: Option<DecimalMark>) -> Result<CalibrationTable, TableError> {
    let records = Records::of(&table_text(bytes)?);
    let turned = records.transposed();
    let pairs = Pairs::find(&records, &turned, Partner::Position)?;
    let (rows, omissions) = pairs.rows(&records)?;

    let heading = pairs.columns.heading(pairs.partner);
    let first = rows.first().and_then(|row| Quantity::of(row.cell(pairs.partner)));
    let is_clock = first.is_some_and(|cell| cell.clock_minutes().is_some());
    let stated = if is_clock { Some(MINUTES) } else { first.and_then(|cell| scale(cell.unit)).or(scale(heading)) };
    let is_time = is_axis(heading) || has_word(heading, &["t", "tr", "retention"]);
    let unitless = (stated.is_none() && is_time).then(|| heading.to_owned());
    let scale = stated.unwrap_or(if is_time { MINUTES } else { Scale { unit: AxisUnit::Millilitres, divisor: 1.0 } });
    let read = |row: &&Record| position(row.cell(pairs.partner), scale).ok_or_else(|| pairs.fault(row));
    let positions: Vec<f64> = rows.iter().map(read).collect::<Result<_, _>>()?;

    let dispersities = pairs.columns.with_role(Role::Dispersity).first().copied();
    let small: Vec<usize> = dispersities.into_iter().chain((scale.divisor == 1.0).then_some(pairs.partner)).collect();
    let marks = Marks::of(&rows, &small, decimal);
    let disorder = |masses: &[Option<f64>]| count_rises(&positions, masses);
    let masses = quantities::masses(&rows, pairs.mass, pairs.columns.mass_scale(pairs.mass), marks, &disorder)?;
    let point = |((row, position), mass): ((&&Record, &f64), Option<f64>)| {
        let dispersity = dispersities.and_then(|column| Quantity::of(row.cell(column))?.small_number());
        let dispersity = dispersity.filter(|dispersity| (1.0..100.0).contains(dispersity));
        Some(CalibrationPoint { dispersity, ..CalibrationPoint::new(mass?, *position) })
    };
    let points = rows.iter().zip(&positions).zip(masses).filter_map(point).collect();
    Ok(CalibrationTable { points, unit: scale.unit, flow: stated_flow(&records.rows), unitless, omissions })
}

/// The text of a file, or of the workbook's sheet that holds a calibration.
pub fn table_text(bytes: &[u8]) -> Result<String, TableError> {
    let mut texts = Records::texts(bytes)?;
    texts.retain(|text| !text.trim().is_empty());
    let sheet = if texts.len() > 1 { texts.iter().position(|text| is_held_by(&Records::of(text))) } else { None };
    texts.into_iter().nth(sheet.unwrap_or(0)).ok_or(TableError::Empty)
}

/// Masses, each with the fraction below it, from a table in % or in fractions that counts from either end. Rows at
/// none or all of the mass fix no volume, and are dropped.
pub fn read_cumulative_table(bytes: &[u8]) -> Result<Vec<[f64; 2]>, TableError> {
    let records = Records::of(&table_text(bytes)?);
    let turned = records.transposed();
    let pairs = Pairs::find(&records, &turned, Partner::Share)?;
    let (rows, _) = pairs.rows(&records)?;
    let share = |row: &&Record| {
        let share = Quantity::of(row.cell(pairs.partner)).and_then(Quantity::small_number);
        share.filter(|share| (0.0..=100.0).contains(share)).ok_or_else(|| pairs.fault(row))
    };
    let shares: Vec<f64> = rows.iter().map(share).collect::<Result<_, _>>()?;
    let masses = pairs.columns.masses(&rows, pairs.mass, Marks::of(&rows, &[pairs.partner], None))?;
    let mut rows: Vec<[f64; 2]> =
        masses.into_iter().zip(shares).filter_map(|(mass, share)| Some([mass?, share])).collect();
    rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let whole = if rows.iter().all(|row| row[1] <= 1.0) { 1.0 } else { 100.0 };
    let falls = rows.first().zip(rows.last()).is_some_and(|(first, last)| first[1] > last[1]);
    for row in &mut rows {
        row[1] = if falls { 1.0 - row[1] / whole } else { row[1] / whole };
    }
    rows.retain(|row| row[1] > 0.0 && row[1] < 1.0);
    if rows.is_sorted_by(|a, b| a[1] < b[1]) { Ok(rows) } else { Err(TableError::CumulativeOrder) }
}

/// Whether it lists standards with their times or volumes. A table of slices has those too, but also a signal.
pub(super) fn is_held_by(records: &Records) -> bool {
    if !records.is_short() {
        return false;
    }
    let turned = records.transposed();
    let Ok(pairs) = Pairs::find(records, &turned, Partner::Position) else { return false };
    let is_signal = |heading: &String| {
        let is_detector = !matches!(DetectorRole::from_name(heading), DetectorRole::Unknown | DetectorRole::Auxiliary);
        (is_detector || is_density(heading) || has_word(heading, &["response", "signal", "intensity"]))
            && Role::of(heading) == Role::Other
    };
    let columns = &pairs.columns;
    if columns.headings.iter().any(is_signal) || columns.headings.iter().any(|heading| is_cumulative(heading)) {
        return false;
    }
    if !columns.of_masses().is_empty() {
        return !columns.with_role(Role::Axis).is_empty();
    }
    // Without headings, the masses must fall with the volume by more than a decade, which no chromatogram does.

    let point = |row: &Record| {
        Some((Quantity::of(row.cell(pairs.partner))?.small_number()?, size(Quantity::of(row.cell(pairs.mass))?)?))
    };
    let (positions, masses): (Vec<f64>, Vec<f64>) = columns.body.iter().filter_map(point).unzip();
    let [least, greatest] = crate::numeric::extremes(masses.iter().copied());
    let masses: Vec<Option<f64>> = masses.into_iter().map(Some).collect();
    positions.len() >= 3 && least >= 50.0 && greatest > 10.0 * least && count_rises(&positions, &masses) == 0
}

const MINUTES: Scale = Scale { unit: AxisUnit::Minutes, divisor: 1.0 };

/// What stands beside each mass.
#[derive(Clone, Copy, PartialEq)]
enum Partner {
    Position,
    Share,
}

/// The column of masses and the one that goes with it.
struct Pairs<'a> {
    columns: Columns<'a>,
    mass: usize,
    partner: usize,
    kind: Partner,
}

impl<'a> Pairs<'a> {
    fn find(records: &'a Records, turned: &'a Records, kind: Partner) -> Result<Self, TableError> {
        records.check_length()?;
        let unclear = || match kind {
            Partner::Position => TableError::Columns("the time or volume".into(), "Volume (mL) and Mp (g/mol)".into()),
            Partner::Share => TableError::Columns("the share below it".into(), "M (g/mol) and Cumulative %".into()),
        };
        let columns =
            Columns::headed(records).or_else(|| Columns::headed(turned)).or_else(|| Columns::bare(records, 2));
        let Some(columns) = columns else {
            return Err(records.rows.last().map_or(TableError::Empty, |row| fault(row, kind)));
        };
        let headed_partner = match kind {
            // Where time and volume stand side by side, the volume needs no flow.
            Partner::Position => {
                let is_time = |column: &usize| unit(columns.heading(*column)) != Some(AxisUnit::Millilitres);
                // Numbered columns, such as RT1 and RT2, hold repeats whose mean has a column of its own.
                let is_repeat = |column: &usize| columns.heading(*column).contains(char::is_numeric);
                columns.with_role(Role::Axis).into_iter().min_by_key(|column| (is_time(column), is_repeat(column)))
            }
            Partner::Share => columns.headings.iter().position(|heading| is_cumulative(heading)),
        };
        let headed_mass = columns.of_masses().first().copied();
        let mut others = columns.numeric();
        others.retain(|column| ![headed_mass, headed_partner].contains(&Some(*column)));
        let greatest = |column: usize| {
            columns.body.iter().filter_map(|row| size(Quantity::of(row.cell(column))?)).fold(0.0, f64::max)
        };
        let (mass, partner) = match (headed_mass, headed_partner, &others[..]) {
            (Some(mass), Some(partner), _) | (Some(mass), None, &[partner]) | (None, Some(partner), &[mass]) => {
                (mass, partner)
            }
            (None, None, &[first, second]) => {
                // A volume may have three decimals, so the two are compared as they would be as masses and as volumes.
                let is_first = match (is_whole(&columns, first), is_whole(&columns, second)) {
                    (true, false) if greatest(first) >= 1000.0 => true,
                    (false, true) if greatest(second) >= 1000.0 => false,
                    _ => greatest(first) > greatest(second),
                };
                if is_first { (first, second) } else { (second, first) }
            }
            _ => return Err(unclear()),
        };
        Ok(Self { columns, mass, partner, kind })
    }

    /// The rows that hold both numbers, and notices of those that were left out.
    fn rows(&self, records: &Records) -> Result<(Vec<&'a Record>, Vec<String>), TableError> {
        let is_complete = |row: &Record| row.has_number(self.mass) && row.has_number(self.partner);
        let end = self.columns.body.iter().rposition(is_complete).map_or(0, |last| last + 1);
        let (mut rows, mut notices) = (Vec::new(), Vec::new());
        for (i, row) in self.columns.body.iter().enumerate() {
            let cells = [row.cell(self.mass), row.cell(self.partner)];
            let starts_with_word =
                row.filled().next().is_some_and(|cell| !cell.starts_with(|c: char| c.is_ascii_digit()));
            let has_gap =
                cells.into_iter().any(is_absent) && (row.has_number(self.mass) || row.has_number(self.partner));
            if row.is_summary() {
                continue;
            }
            if is_complete(row) {
                rows.push(row);
            } else if has_gap || (starts_with_word && i >= end && row.count_numbers() > 0) {
                notices.push(format!("Line {}, “{}”, lacks a number and was left out.", row.line, row.text()));
            } else if !starts_with_word || row.count_numbers() > 0 {
                return Err(self.fault(row));
            }
        }
        self.columns.check_width(records, &rows)?;
        // Without headings, a faulty first row looks like a title.
        let above = self.columns.titles.last().filter(|row| self.columns.headings.is_empty() && row.has_number(0));
        match (above, &rows[..]) {
            (Some(row), _) if row.cells.len() > 1 => Err(self.fault(row)),
            (_, []) => Err(self.columns.body.first().map_or(TableError::Empty, |row| self.fault(row))),
            _ => Ok((rows, notices)),
        }
    }

    fn fault(&self, row: &Record) -> TableError {
        fault(row, self.kind)
    }
}

fn fault(row: &Record, kind: Partner) -> TableError {
    let expected = if kind == Partner::Position { "a volume" } else { "a share in %" };
    TableError::Line { line: row.line, text: row.text(), expected: expected.into() }
}

/// The most that a cell could mean as a mass, in g/mol.
fn size(cell: Quantity) -> Option<f64> {
    let factor = if cell.unit.is_empty() { 1.0 } else { crate::text::multiplier(&cell.unit.to_lowercase())? };
    Some(factor * cell.number(DecimalMark::Point)?.max(cell.number(DecimalMark::Comma)?))
}

/// Whether no number of the column has a point or a comma.
fn is_whole(columns: &Columns, column: usize) -> bool {
    columns.body.iter().filter_map(|row| Quantity::of(row.cell(column))).all(|cell| cell.mark().is_none())
}

/// In the scale's unit.
fn position(cell: &str, scale: Scale) -> Option<f64> {
    let cell = Quantity::of(cell)?;
    let readings = [cell.small_number(), cell.number(DecimalMark::Point), cell.number(DecimalMark::Comma)];
    let mut readings = readings.into_iter().flatten().map(|number| number / scale.divisor).peekable();
    let plain = readings.peek().copied();
    let usual = readings.find(|position| USUAL_POSITIONS.contains(&(position * scale.unit.millilitres(1.0))));
    cell.clock_minutes().or(usual).or(plain).filter(|position| *position > 0.0 && *position < 1e9)
}

/// How often the mass rises from one position to the next.
fn count_rises(positions: &[f64], masses: &[Option<f64>]) -> usize {
    let mut points: Vec<(f64, f64)> =
        positions.iter().zip(masses).filter_map(|(x, mass)| Some((*x, (*mass)?))).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points.windows(2).filter(|pair| pair[1].1 > pair[0].1).count()
}

/// In mL/min, from a line such as `Flow rate: 0.8 mL/min`.
fn stated_flow(rows: &[Record]) -> Option<f64> {
    rows.iter().find_map(|row| {
        let text = row.filled().collect::<Vec<_>>().join(" ").to_lowercase();
        let (_, after) = ["flow", "fluss", "débit"].iter().find_map(|key| text.split_once(key))?;
        let digits = after.trim_start_matches(|c: char| !c.is_ascii_digit());
        let length = digits.find(|c: char| !c.is_ascii_digit() && !matches!(c, '.' | ',')).unwrap_or(digits.len());
        let flow = crate::text::parse_number(digits[..length].trim_end_matches(['.', ',']))?;
        let is_rate = after.replace(' ', "").contains("ml/min");
        Some(flow).filter(|flow| is_rate && (1e-4..=1e3).contains(flow))
    })
}
