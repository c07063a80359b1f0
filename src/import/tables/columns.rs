//! From a table to a run: which column is the axis, and which are signals. This reads plain text,
//! spreadsheets, and the tables of Agilent OpenLab, Wyatt ASTRA and OMNISEC.

use crate::import::points::{self, LEAST_POINT_COUNT, Point};
use crate::import::tables::detection::Table;
use crate::import::tables::distribution;
use crate::import::tables::headings::{has_word, is_axis, is_mass, unit};
use crate::import::tables::numbers::Evidence;
use crate::import::{Column, DecimalMark, Export, ImportError, Layout, Preview};
use crate::trace::{AxisUnit, DetectorRole, Run};

type Numbers = Vec<Vec<Option<f64>>>;

/// The one table in a part of a vendor's export, which begins after so many lines.
pub fn read_known(lines: &[&str], lines_before: usize) -> Result<Export, ImportError> {
    let tables = Table::find("", lines, lines_before)?;
    let [table] = &tables[..] else {
        return Err(tables.get(1).map_or(ImportError::NoTable, |second| {
            ImportError::damaged("export", format!("text interrupts the data before {}", second.place))
        }));
    };
    let (numbers, _) = numbers(table, None);
    build(table, &numbers, &Layout { columns: propose(table, &numbers).0, ..Layout::default() })
}

pub fn read(
    sheets: &[(&str, Vec<&str>)],
    is_workbook: bool,
    layout_for: &dyn Fn(&str) -> Layout,
) -> Result<Export, ImportError> {
    let tables: Vec<Table> = sheets
        .iter()
        .map(|(name, lines)| Table::find(name, lines, 0))
        .collect::<Result<Vec<_>, _>>()?
        .into_iter()
        .flatten()
        .collect();
    let first = tables.first().ok_or(ImportError::NoTable)?;
    let shape = format!("{} tables: {}", tables.len(), first.headings.join("|").to_lowercase());
    let given = layout_for(&shape);
    let index = given.table.filter(|index| *index < tables.len());
    let table = &tables[index.unwrap_or(0)];
    let (numbers, doubtful_cell) = numbers(table, given.decimal);
    let (proposed, is_sure) = propose(table, &numbers);
    let is_given = given.columns.len() == proposed.len();
    let columns = if is_given { given.columns.clone() } else { proposed };
    let axis = columns.iter().position(|column| *column == Column::Axis);
    let layout = Layout {
        table: index,
        unit: given.unit.or_else(|| unit(&table.headings[axis?])),
        decimal: given.decimal,
        columns,
    };
    let preview = Preview {
        shape,
        tables: tables.iter().take(50).map(|table| table.place.clone()).collect(),
        headings: table.headings.clone(),
        rows: table.rows().take(6).map(|cells| cells.map(String::from).collect()).collect(),
        layout: layout.clone(),
    };

    let is_named = table.headings.iter().any(|heading| is_axis(heading));
    let mass = table.headings.iter().position(|heading| is_mass(heading)).filter(|_| !is_named && !is_given);
    let cause = if given.table.is_some_and(|index| index >= tables.len()) || (tables.len() > 1 && index.is_none()) {
        format!("The file holds {} table(s), at {}. Say which to read.", tables.len(), preview.tables.join(" and "))
    } else if let Some(cell) = doubtful_cell {
        format!("The comma in “{cell}” may be a decimal mark, or may separate thousands. Say which it is.")
    } else if !given.columns.is_empty() && !is_given {
        format!(
            "The table has {} columns of numbers, not {}. Give each its role.",
            table.headings.len(),
            given.columns.len()
        )
    } else if let Some(mass) = mass {
        let density = (0..numbers.len())
            .find(|&i| i != mass && !is_mass(&table.headings[i]) && !distribution::is_cumulative(&table.headings[i]));
        let density = density.ok_or(ImportError::Foreign {
            kind: "a cumulative distribution".into(),
            remedy: "Export dw/dlog M, or the raw trace".into(),
        })?;
        let mut notices = table.notices();
        let points = column_points(table, &numbers, [mass, density], false, &mut notices);
        return distribution::read(&table.headings[mass], &table.headings[density], points, notices);
    } else if axis.is_none() || !layout.columns.iter().any(|column| matches!(column, Column::Signal(_))) {
        "A run needs a column of times or volumes, and one of signals. Say which they are.".to_owned()
    } else if !is_given && (!is_sure || (is_workbook && !is_named && numbers.len() > 2)) {
        "No heading says which column is the time or volume, and the numbers leave it open. Say which it is.".to_owned()
    } else {
        match build(table, &numbers, &layout) {
            Ok(export) => {
                return Ok(Export { format: format_of(table, is_workbook), preview: Some(preview), ..export });
            }
            Err(error) if is_given => error.to_string(),
            Err(error) => return Err(error),
        }
    };
    Err(ImportError::Ambiguous { cause, preview: Box::new(preview) })
}

fn format_of(table: &Table, is_workbook: bool) -> &'static str {
    let headed = |words: &[&str]| table.headings.iter().any(|heading| has_word(heading, words));
    if table.headings.iter().step_by(2).all(|heading| is_axis(heading)) && headed(&["dri", "rayleigh"]) {
        "astra"
    } else if headed(&["ret"]) && headed(&["rals", "lals", "dp"]) {
        "omnisec"
    } else if is_workbook {
        "spreadsheet"
    } else {
        "delimited"
    }
}

/// Each column's numbers; and a cell that reads two ways, if nothing in the table says which.
fn numbers<'a>(table: &Table<'a>, given: Option<DecimalMark>) -> (Numbers, Option<&'a str>) {
    let mut each = vec![Evidence::default(); table.headings.len()];
    for cells in table.sample() {
        each.iter_mut().zip(cells).for_each(|(evidence, cell)| evidence.add(cell));
    }
    let overall = each.iter().copied().fold(Evidence::default(), Evidence::and);
    let marks: Vec<DecimalMark> =
        each.iter().map(|own| given.or(own.mark()).or(overall.mark()).unwrap_or(DecimalMark::Point)).collect();
    let mut numbers: Numbers = marks.iter().map(|_| Vec::with_capacity(table.height())).collect();
    for cells in table.rows() {
        numbers
            .iter_mut()
            .zip(marks.iter().zip(cells))
            .for_each(|(column, (mark, cell))| column.push(mark.parse(cell)));
    }
    let is_open = given.or(overall.mark()).is_none() && overall.is_doubtful();
    (numbers, is_open.then(|| table.sample().flatten().find(|cell| cell.contains(','))).flatten())
}

/// The columns' roles, and whether the axis is beyond doubt.
fn propose(table: &Table, numbers: &Numbers) -> (Vec<Column>, bool) {
    let values = |i: usize| numbers[i].iter().flatten().copied();
    let steps = |i: usize| values(i).zip(values(i).skip(1)).map(|(a, b)| b - a);
    let is_ordered = |i: &usize| {
        let count = |keep: fn(&f64) -> bool| steps(*i).filter(keep).count();
        let (up, down) = (count(|step| *step > 0.0), count(|step| *step < 0.0));
        20 * up.min(down) < up.max(down) && 2 * up.max(down) > steps(*i).count()
    };
    let is_counter = |i: usize| steps(i).all(|step| step == 1.0);
    let all = 0..numbers.len();
    let mut axes: Vec<usize> = all.clone().filter(|&i| is_axis(&table.headings[i])).collect();
    let mut skipped: Vec<usize> = all.clone().filter(|&i| has_word(&table.headings[i], &["step"])).collect();
    let mut is_sure = true;
    if axes.is_empty() {
        let ordered: Vec<usize> = all.clone().filter(is_ordered).collect();
        // Row numbers may stand before the axis. Unquoted decimal commas leave only whole numbers.
        let is_indexed = ordered.len() > 1 && numbers.len() > 2 && is_counter(ordered[0]);
        is_sure = !is_indexed && (ordered.first() == Some(&0) || numbers.len() == 2 && ordered.is_empty());
        axes = vec![ordered.get(usize::from(is_indexed)).copied().unwrap_or(0)];
        axes.extend(
            all.clone().filter(|&i| i > axes[0] && table.headings[i].eq_ignore_ascii_case("x:")).collect::<Vec<_>>(),
        );
        skipped.extend(ordered.first().filter(|_| is_indexed));
    }
    // Where time and volume stand side by side, the volume needs no flow.
    let is_volume = |axis: &usize| unit(&table.headings[*axis]) == Some(AxisUnit::Millilitres);
    if axes.iter().any(is_volume) {
        skipped.extend(axes.iter().filter(|axis| !is_volume(axis)));
    }
    let role = |i: usize| match i {
        _ if skipped.contains(&i) || (i < axes[0] && is_counter(i)) => Column::Skip,
        _ if axes.contains(&i) => Column::Axis,
        _ => Column::Signal(DetectorRole::from_name(&table.headings[i])),
    };
    (all.map(role).collect(), is_sure)
}

/// A column that `may_end` before the others has no gaps merely for that.
fn column_points(
    table: &Table,
    numbers: &Numbers,
    [axis, signal]: [usize; 2],
    may_end: bool,
    notices: &mut Vec<String>,
) -> Vec<Point> {
    let (mut points, mut skipped) = (Vec::with_capacity(table.height()), Vec::new());
    for (line, pair) in table.line_numbers().zip(numbers[axis].iter().zip(&numbers[signal])) {
        match pair {
            (Some(position), Some(signal)) => points.push(Point { line, position: *position, signal: *signal }),
            (None, None) if may_end => {}
            _ => skipped.push(line),
        }
    }
    points::report_skipped(&skipped, notices);
    points
}

fn build(table: &Table, numbers: &Numbers, layout: &Layout) -> Result<Export, ImportError> {
    let axes: Vec<usize> = (0..numbers.len()).filter(|&i| layout.columns[i] == Column::Axis).collect();
    let named_unit = unit(&table.headings[*axes.first().ok_or(ImportError::NoTable)?]);
    let mut export = Export {
        run: Run { unit: layout.unit.or(named_unit), ..Run::default() },
        notices: table.notices(),
        ..Export::default()
    };
    let signals = layout
        .columns
        .iter()
        .enumerate()
        .filter_map(|(i, column)| if let Column::Signal(role) = column { Some((i, *role)) } else { None });
    let count = signals.clone().count();
    for (number, (signal, role)) in (1..).zip(signals) {
        let axis = axes.iter().copied().rfind(|&axis| axis < signal).unwrap_or(axes[0]);
        let scale = unit(&table.headings[axis])
            .zip(named_unit)
            .map_or(1.0, |(own, first)| own.millilitres(1.0) / first.millilitres(1.0));
        let mut found = column_points(table, numbers, [axis, signal], axes.len() > 1, &mut export.notices);
        found.iter_mut().for_each(|point| point.position *= scale);
        let name = match table.headings[signal].as_str() {
            "" if count == 1 => "Signal".to_owned(),
            "" => format!("Signal {number}"),
            heading => heading.to_owned(),
        };
        if found.len() < LEAST_POINT_COUNT && count > 1 {
            export.notices.push(format!("{name} has too few points, and was left out."));
            continue;
        }
        // Readings that are never integrated, such as a vendor's masses, may well have gaps.
        let mut unheeded = Vec::new();
        let notices = if role == DetectorRole::Auxiliary { &mut unheeded } else { &mut export.notices };
        let mut detector = points::detector(&name, found, notices)?;
        detector.role = role;
        export.run.detectors.push(detector);
    }
    points::distinguish(&mut export.run.detectors);
    if export.run.detectors.is_empty() { Err(ImportError::NoTable) } else { Ok(export) }
}
