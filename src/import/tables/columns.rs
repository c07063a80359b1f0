//! From a table to a run. This reads plain text, spreadsheets, and the tables of Agilent OpenLab, Wyatt ASTRA and OMNISEC.

use crate::import::points::{self, LEAST_POINT_COUNT, Point};
use crate::import::side_by_side::{Block, runs_of, without_unit};
use crate::import::tables::detection::Table;
use crate::import::tables::headings::{MassScale, Scale, has_word, is_axis, is_mass, scale, unit};
use crate::import::tables::numbers::Evidence;
use crate::import::tables::{clock, distribution, proposal, tabulated_curve};
use crate::import::{Column, DecimalMark, Export, ImportError, Layout, Preview};
use crate::trace::{AxisUnit, DetectorRole, Run};

/// A table with masses and no more rows than this lists standards.
const MOST_STANDARDS: usize = 50;

type Numbers = Vec<Vec<Option<f64>>>;
type Sheet<'a> = (&'a str, Vec<&'a str>);

/// The one table in a part of a vendor's export, which begins after so many lines.
pub fn read_known(lines: &[&str], lines_before: usize) -> Result<Export, ImportError> {
    let tables = Table::find("", lines, lines_before)?;
    let [table] = &tables[..] else {
        return Err(tables.get(1).map_or(ImportError::NoTable, |second| {
            ImportError::damaged("export", format!("text interrupts the data before {}", second.place))
        }));
    };
    let (numbers, _) = numbers(table, None);
    let layout = Layout { columns: proposal::roles(&table.headings, &numbers).0, ..Layout::default() };
    Ok(build(table, &numbers, &layout)?.0)
}

pub fn read(sheets: &[Sheet], is_workbook: bool, layout_for: &dyn Fn(&str) -> Layout) -> Result<Export, ImportError> {
    let tables = find_tables(sheets)?;
    let rewritten: Vec<Option<clock::Rewritten>> = sheets.iter().map(|(_, lines)| clock::in_minutes(lines)).collect();
    // Beside another axis, a clock is only the time of day.
    let has_axis = |table: &Table| proposal::has_axis(&table.headings, &numbers(table, None).0);
    if rewritten.iter().all(Option::is_none) || tables.iter().any(has_axis) {
        return read_tables(&tables, is_workbook, layout_for);
    }

    let clocked = sheets.iter().zip(&rewritten).filter_map(|((name, _), clock)| Some((*name, clock.as_ref()?)));
    let sheets: Vec<Sheet> =
        clocked.map(|(name, clock)| (name, clock.lines.iter().map(String::as_str).collect())).collect();
    let mut tables = find_tables(&sheets)?;
    for table in &mut tables {
        // Whatever its heading says, the axis now holds minutes.
        let axis = table.headings.iter().position(|heading| is_axis(heading)).unwrap_or(0);
        "Time (min)".clone_into(&mut table.headings[axis]);
    }
    let mut export = read_tables(&tables, is_workbook, layout_for)?;
    if let Some(start) = rewritten.iter().flatten().find_map(|clock| clock.start.as_ref()) {
        export.notices.push(format!("The times are those of the day. The first, {start}, is taken for the injection."));
    }
    Ok(export)
}

fn find_tables<'a>(sheets: &'a [Sheet<'a>]) -> Result<Vec<Table<'a>>, ImportError> {
    let each = sheets.iter().map(|(name, lines)| Table::find(name, lines, 0));
    Ok(each.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
}

/// The only table that is no list of standards, if there is just one.
fn only_run(tables: &[Table]) -> Option<usize> {
    let lists_standards =
        |table: &Table| table.height() <= MOST_STANDARDS && table.headings.iter().any(|heading| is_mass(heading));
    let mut runs = (0..tables.len()).filter(|&i| tables.len() == 1 || !lists_standards(&tables[i]));
    runs.next().filter(|_| runs.next().is_none())
}

fn read_tables(
    tables: &[Table],
    is_workbook: bool,
    layout_for: &dyn Fn(&str) -> Layout,
) -> Result<Export, ImportError> {
    let first = tables.first().ok_or(ImportError::NoTable)?;
    let shape = format!("{} tables: {}", tables.len(), first.headings.join("|").to_lowercase());
    let given = layout_for(&shape);
    let index = given.table.or(only_run(tables).filter(|_| tables.len() > 1)).filter(|index| *index < tables.len());
    let table = &tables[index.unwrap_or(0)];
    let (numbers, doubtful_cell) = numbers(table, given.decimal);
    let (proposed, is_sure) = proposal::roles(&table.headings, &numbers);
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

    let count_axes = layout.columns.iter().filter(|column| **column == Column::Axis).count();
    let is_named = table.headings.iter().any(|heading| is_axis(heading));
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
    } else if let Some(found) = proposal::distribution(&table.headings, &numbers).filter(|_| !is_given) {
        return read_distribution(table, &numbers, &found);
    } else if axis.is_none() || !layout.columns.iter().any(|column| matches!(column, Column::Signal(_))) {
        "A run needs a column of times or volumes, and one of signals. Say which they are.".to_owned()
    } else if !is_given && (!is_sure || (is_workbook && !is_named && numbers.len() > 2 * count_axes)) {
        "No heading says which column is the time or volume, and the numbers leave it open. Say which it is.".to_owned()
    } else {
        match build(table, &numbers, &layout) {
            Ok((mut export, blocks)) => {
                export.side_by_side = runs_of(blocks, &export.run.detectors);
                adopt_listed_curve(table, &numbers, &layout, &mut export);
                return Ok(Export { format: format_of(table, is_workbook), preview: Some(preview), ..export });
            }
            Err(error) if is_given => error.to_string(),
            Err(error) => return Err(error),
        }
    };
    Err(ImportError::Ambiguous { cause, preview: Box::new(preview) })
}

fn read_distribution(table: &Table, numbers: &Numbers, found: &proposal::Distribution) -> Result<Export, ImportError> {
    let has_cumulative = table.headings.iter().any(|heading| distribution::is_cumulative(heading));
    let share = found.share.ok_or(if has_cumulative {
        ImportError::Foreign {
            kind: "a cumulative distribution".into(),
            remedy: "Export dw/dlog M, or the raw trace".into(),
        }
    } else {
        ImportError::OnlyCalibration
    })?;
    let mut notices = table.notices();
    let points = column_points(table, numbers, [found.mass, share], false, &mut notices);
    distribution::read(&table.headings[found.mass], &table.headings[share], points, notices)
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

/// A column that `may_end` before the others has no gaps merely for that. Rows of 0, 0 at its end are padding.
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
    // An axis that falls may well end at zero.
    if let Some(last) = points.iter().rposition(|point| point.position != 0.0 || point.signal != 0.0)
        && points[last].position > points[0].position.max(0.0)
    {
        points.truncate(last + 1);
    }
    points::report_skipped(&skipped, notices);
    points
}

/// The unit of the run's axis, and what the numbers below `heading` are divided by to be in it.
fn axis_scale(heading: &str, first_heading: &str, layout: &Layout) -> (Option<AxisUnit>, f64) {
    let first = scale(first_heading);
    let unit = layout.unit.or(first.map(|first| first.unit));
    let Some((first, own)) = first.map(|first| (first, scale(heading).unwrap_or(first))) else { return (unit, 1.0) };
    // The user's word for another unit is about the numbers as they stand.
    let first_divisor = if unit == Some(first.unit) { first.divisor } else { 1.0 };
    let size = |scale: Scale| scale.unit.millilitres(1.0) / scale.divisor;
    (unit, if own == first { first_divisor } else { first_divisor * size(first) / size(own) })
}

/// With every signal as a detector of one run; and which of those share an axis.
fn build(table: &Table, numbers: &Numbers, layout: &Layout) -> Result<(Export, Vec<Block>), ImportError> {
    let axes: Vec<usize> = (0..numbers.len()).filter(|&i| layout.columns[i] == Column::Axis).collect();
    let first_heading = &table.headings[*axes.first().ok_or(ImportError::NoTable)?];
    let mut export = Export {
        run: Run { unit: axis_scale(first_heading, first_heading, layout).0, ..Run::default() },
        notices: table.notices(),
        ..Export::default()
    };
    let block = |title| Block { title, notices: table.notices(), ..Block::default() };
    let mut blocks: Vec<Block> = titles(table, &axes).into_iter().map(block).collect();
    let signals = layout
        .columns
        .iter()
        .enumerate()
        .filter_map(|(i, column)| if let Column::Signal(role) = column { Some((i, *role)) } else { None });
    let count = signals.clone().count();
    for (number, (signal, role)) in (1..).zip(signals) {
        let place = axes.iter().rposition(|&axis| axis < signal).unwrap_or(0);
        let (_, divisor) = axis_scale(&table.headings[axes[place]], first_heading, layout);
        let mut notices = Vec::new();
        let mut found = column_points(table, numbers, [axes[place], signal], axes.len() > 1, &mut notices);
        for point in &mut found {
            point.position /= divisor;
        }
        let heading = &table.headings[signal];
        let name = match heading.as_str() {
            "" if count == 1 => "Signal".to_owned(),
            "" => format!("Signal {number}"),
            heading => heading.to_owned(),
        };
        if found.len() < LEAST_POINT_COUNT && count > 1 {
            notices.push(format!("{name} has too few points, and was left out."));
        } else {
            // Readings that are never integrated, such as a vendor's masses, may well have gaps.
            let mut unheeded = Vec::new();
            let heeded = if role == DetectorRole::Auxiliary { &mut unheeded } else { &mut notices };
            let mut detector = points::detector(&name, found, heeded)?;
            detector.role = role;
            blocks[place].signals.push((heading.trim().to_owned(), export.run.detectors.len()));
            export.run.detectors.push(detector);
        }
        for notice in notices {
            points::notify(&mut blocks[place].notices, notice.clone());
            points::notify(&mut export.notices, notice);
        }
    }
    points::distinguish(&mut export.run.detectors);
    if export.run.detectors.is_empty() { Err(ImportError::NoTable) } else { Ok((export, blocks)) }
}

/// What stands above each axis and its signals. Where the signals have no headings, the axis's heading is that title.
fn titles(table: &Table, axes: &[usize]) -> Vec<Option<String>> {
    let is_unheaded =
        |axis: &usize| table.headings.get(axis + 1).is_some_and(|heading| without_unit(heading).is_empty());
    let headings: Vec<&str> = axes.iter().map(|axis| without_unit(&table.headings[*axis])).collect();
    if axes.iter().all(is_unheaded) && headings.iter().any(|heading| *heading != headings[0]) {
        return headings.into_iter().map(|heading| Some(heading.to_owned())).collect();
    }
    table.titles_above(axes)
}

/// A table of slices that gives each its mass brings its own calibration.
fn adopt_listed_curve(table: &Table, numbers: &Numbers, layout: &Layout, export: &mut Export) {
    if layout.columns.iter().filter(|column| **column == Column::Axis).count() > 1 {
        return;
    }
    let is_listed = |i: &usize| {
        layout.columns[*i] == Column::Signal(DetectorRole::Auxiliary)
            && proposal::holds_masses(&table.headings[*i], &numbers[*i])
    };
    let listed = (0..numbers.len()).find(is_listed).and_then(|i| export.run.detector_named(&table.headings[i]));
    let Some(masses) = listed else { return };
    let scale = MassScale::of(&masses.name);
    let unit = export.run.unit.unwrap_or(AxisUnit::Minutes);
    let rows = masses
        .axis
        .iter()
        .zip(&masses.signal)
        .map(|(position, mass)| (position * unit.millilitres(1.0), scale.log_mass(*mass)));
    let (volumes, log_masses): (Vec<f64>, Vec<f64>) =
        rows.filter(|(_, log_mass)| (0.0..12.0).contains(log_mass)).unzip();
    // Masses that a detector measured rise here and there, and are no calibration.
    if log_masses.is_sorted_by(|a, b| a >= b) {
        export.vendor.calibration = tabulated_curve::through(&volumes, &log_masses);
        export.vendor.is_curve_timed = unit != AxisUnit::Millilitres;
    }
}
