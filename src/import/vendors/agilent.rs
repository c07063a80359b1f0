//! Agilent GPC/SEC workbooks: sheets of blocks, each with its labels in the first column and an empty row below it.

use crate::calibration::{Calibration, CalibrationError};
use crate::import::containers::workbook::{Cell, Sheet};
use crate::import::points::{self, LEAST_POINT_COUNT, Point};
use crate::import::tables::headings::has_word;
use crate::import::vendors::evaluation::LEAST_POLYMER_MASS;
use crate::import::{Export, ImportError, VendorAnalysis, VendorResults};
use crate::numeric::{Interval, Polynomial};
use crate::trace::{AxisUnit, Detector, DetectorRole, MarkerVolumes, Origin, Run};

const SOFTWARE: &str = "Agilent GPC/SEC";
/// An instrument has a few detectors, and a multi-angle one some tens of channels.
const MOST_TRACES: usize = 100;

/// The filled cells of one row.
#[derive(Clone, Copy)]
struct Row<'a>(&'a [(usize, usize, Cell)]);

impl<'a> Row<'a> {
    fn line(self) -> usize {
        self.0[0].0 + 1
    }

    fn cell(self, column: usize) -> Option<&'a Cell> {
        self.0.iter().find(|cell| cell.1 == column).map(|cell| &cell.2)
    }

    fn text(self, column: usize) -> &'a str {
        self.cell(column).and_then(Cell::text).unwrap_or_default()
    }

    fn number(self, column: usize) -> Option<f64> {
        self.cell(column)?.number()
    }

    fn starts_with(self, column: usize, start: &str) -> bool {
        self.text(column).get(..start.len()).is_some_and(|text| text.eq_ignore_ascii_case(start))
    }

    /// The start and the end of a region, in minutes.
    fn span(self) -> Option<Interval> {
        self.number(1).zip(self.number(2)).filter(|(start, end)| start < end).map(Interval::from)
    }
}

/// The rows of all sheets, one below the other.
struct Rows<'a>(Vec<Row<'a>>);

impl<'a> Rows<'a> {
    fn of(sheets: &'a [Sheet]) -> Self {
        Self(sheets.iter().flat_map(|sheet| sheet.cells.chunk_by(|a, b| a.0 == b.0)).map(Row).collect())
    }

    /// The cell beside the first label that starts so.
    fn value(&self, label: &str) -> Option<&'a Cell> {
        self.0.iter().find(|row| row.starts_with(0, label))?.cell(1)
    }

    fn positive(&self, label: &str) -> Option<f64> {
        self.value(label)?.number().filter(|value| *value > 0.0)
    }

    /// The first row whose first two cells start so, and the rows from there to the next empty one.
    fn block(&self, first: &str, second: &str) -> Option<(Row<'a>, &[Row<'a>])> {
        let top = self.0.iter().position(|row| row.starts_with(0, first) && row.starts_with(1, second))?;
        let count = self.0[top..].windows(2).take_while(|pair| pair[1].line() == pair[0].line() + 1).count();
        Some((self.0[top], &self.0[top + 1..=top + count]))
    }

    fn below(&self, first: &str, second: &str) -> &[Row<'a>] {
        self.block(first, second).map_or(&[], |(_, rows)| rows)
    }
}

pub fn recognises(sheets: &[Sheet]) -> bool {
    let rows = Rows::of(sheets);
    rows.block("RT (", "Response Trace").is_some() || rows.block("Channel ID", "Detector type").is_some()
}

pub fn read(sheets: &[Sheet]) -> Result<Export, ImportError> {
    let rows = Rows::of(sheets);
    let mut notices = Vec::new();
    let mut detectors = detectors(&rows, &mut notices)?;
    let evaluated = rows.value("Concentration Detector Used in Analysis").and_then(Cell::text).unwrap_or_default();
    // The results belong to the first detector: the one that the vendor evaluated, or failing that the refractometer.
    detectors.sort_by_key(|detector| {
        (!detector.name.eq_ignore_ascii_case(evaluated), detector.role != DetectorRole::RefractiveIndex)
    });
    let stated =
        |label: &str| rows.value(label).and_then(Cell::text).filter(|text| !text.trim().is_empty()).map(String::from);
    let run = Run {
        sample_name: rows.value("Sample name").map(Cell::to_string).filter(|name| !name.trim().is_empty()),
        sequence: None,
        origin: Origin { eluent: stated("Eluent"), date: stated("Injection date"), ..Origin::default() },
        unit: Some(AxisUnit::Minutes),
        flow: rows.positive("Set flow rate").filter(|flow| (1e-4..=1e3).contains(flow)),
        detectors,
    };
    let named = run.detectors.iter().find(|detector| detector.name.eq_ignore_ascii_case(evaluated));
    let detector = named.map(|detector| detector.name.clone());
    let vendor = VendorAnalysis { detector, ..evaluation(&rows, &run, &mut notices) };
    Ok(Export { format: "agilent-gpc", run, vendor, notices, ..Export::default() })
}

fn detectors(rows: &Rows, notices: &mut Vec<String>) -> Result<Vec<Detector>, ImportError> {
    let no_trace = || ImportError::NoTrace(SOFTWARE.into());
    let (headings, data) = rows.block("RT (", "Response Trace").ok_or_else(no_trace)?;
    let channels = rows.below("Channel ID", "Detector type");
    let mut detectors = Vec::new();
    for column in (1..=MOST_TRACES).filter(|column| headings.starts_with(*column, "Response Trace")) {
        let heading = headings.text(column);
        let id = heading.rsplit(' ').next().and_then(|id| id.parse::<f64>().ok());
        let channel = channels.iter().find(|channel| channel.number(0) == id).or(channels.get(column - 1));
        let name = channel.map(|channel| channel.text(1)).filter(|name| !name.is_empty()).unwrap_or(heading);

        let point = |row: &Row| Some(Point { line: row.line(), position: row.number(0)?, signal: row.number(column)? });
        // A trace may end before the axis does.
        let length = data.iter().rposition(|row| point(row).is_some()).map_or(0, |last| last + 1);
        let found: Vec<Point> = data.iter().filter_map(point).collect();
        if found.len() < LEAST_POINT_COUNT {
            notices.push(format!("{name} has too few points, and was left out."));
            continue;
        }
        let skipped: Vec<usize> =
            data[..length].iter().filter(|row| point(row).is_none()).map(|row| row.line()).collect();
        points::report_skipped(&skipped, notices);
        let mut detector = points::detector(name, found, notices)?;
        if has_word(name, &["vs"]) && detector.role == DetectorRole::Unknown {
            detector.role = DetectorRole::DifferentialPressure;
        }
        // Complete traces are up to two points short of the stated number.
        let stated = rows.positive("Number of data points").filter(|stated| *stated > (length + 2) as f64);
        points::report_shortfall(&detector, stated, notices);
        detectors.push(detector);
    }
    points::distinguish(&mut detectors);
    if detectors.is_empty() { Err(no_trace()) } else { Ok(detectors) }
}

fn evaluation(rows: &Rows, run: &Run, notices: &mut Vec<String>) -> VendorAnalysis {
    let flow = run.flow.unwrap_or(1.0);
    let correction = rows.positive("FRCF").unwrap_or(1.0);
    let calibration = calibration(rows).unwrap_or_else(|error| {
        notices.push(format!("The file's calibration cannot be used. {error}"));
        None
    });
    // Without a marker's time, only the ratio of the two volumes counts.
    let observed = flow * rows.positive("FRM RT").unwrap_or(1.0);

    let regions: Vec<Interval> = rows.below("Baseline regions", "Start").iter().filter_map(|row| row.span()).collect();
    let baseline = regions.iter().copied().reduce(|a, b| Interval::new(a.from.min(b.from), a.to.max(b.to)));
    let heights = |detector: &Detector| {
        let line = line_through(detector, &regions)?;
        Some((detector.name.clone(), baseline?.ends().map(|minutes| line.value(minutes))))
    };
    let peak = main_peak(rows, notices);
    VendorAnalysis {
        software: SOFTWARE,
        detector: None,
        calibration: calibration.map(|curve| curve.stretched(flow)),
        is_curve_timed: true,
        basis: None,
        baseline: baseline.map(|ends| ends.map(|minutes| minutes * flow)),
        baseline_heights: run.detectors.iter().filter_map(heights).collect(),
        limits: peak.and_then(Row::span).map(|ends| ends.map(|minutes| minutes * flow * correction)),
        marker: (correction != 1.0).then_some(MarkerVolumes { reference: observed * correction, observed }),
        zeroes_negative_slices: true,
        has_trapezoid_slices: true,
        results: peak.and_then(|peak| results(rows, peak.text(0), &run.detectors[0])).into_iter().collect(),
    }
}

/// Over flow-corrected minutes.
fn calibration(rows: &Rows) -> Result<Option<Calibration>, CalibrationError> {
    let mut coefficients: Vec<f64> =
        ('a'..='h').map_while(|letter| rows.value(&format!("Coeff {letter}"))?.number()).collect();
    while coefficients.last() == Some(&0.0) {
        coefficients.pop();
    }
    if coefficients.is_empty() {
        return Ok(None);
    }
    let range = rows.positive("High Limit RT").zip(rows.positive("Low Limit RT"));
    Calibration::from_coefficients(&coefficients, range.map(|ends| Interval::from(ends).ordered())).map(Some)
}

/// The least-squares line through all points of the baseline's regions.
fn line_through(detector: &Detector, regions: &[Interval]) -> Option<Polynomial> {
    // The regions end on points of the trace, whose times are rounded.
    const ROUNDING: f64 = 1e-9;
    let is_inside = |time: f64| regions.iter().any(|ends| ends.from - ROUNDING <= time && time <= ends.to + ROUNDING);
    let (times, signal): (Vec<f64>, Vec<f64>) =
        detector.axis.iter().zip(&detector.signal).filter(|(time, _)| is_inside(**time)).unzip();
    Polynomial::fit(&times, &signal, 1)
}

/// The row that holds the limits of the largest polymer peak. The vendor evaluates each peak on its own.
fn main_peak<'a>(rows: &Rows<'a>, notices: &mut Vec<String>) -> Option<Row<'a>> {
    let block = rows.below("Peaks", "Start");
    let evaluated = rows.value("Concentration Detector Used in Analysis").and_then(Cell::text);
    let peaks: Vec<usize> = (0..block.len()).filter(|&i| block[i].span().is_some()).take(MOST_TRACES).collect();
    let rank = |&i: &usize| {
        // Below each peak's limits stands a row for each trace, with its area in the fourth column.
        let mut traces = block[i + 1..].iter().take_while(|row| row.span().is_none());
        let area = traces.find(|row| Some(row.text(1)) == evaluated).and_then(|row| row.number(3));
        let is_polymer = average(rows, block[i].text(0), "Mw").is_none_or(|mw| mw >= LEAST_POLYMER_MASS);
        (is_polymer, area.unwrap_or(0.0).abs().to_bits(), std::cmp::Reverse(i))
    };
    let main = block[peaks.iter().copied().max_by_key(rank)?];
    if peaks.len() > 1 {
        notices.push(format!(
            "The file holds limits for {} peaks; those of “{}” are used. Move the limits to count the others.",
            peaks.len(),
            main.text(0)
        ));
    }
    Some(main)
}

/// One figure of a peak, from the column whose heading is `quantity` and perhaps a unit.
fn average(rows: &Rows, peak: &str, quantity: &str) -> Option<f64> {
    let (headings, peaks) = rows.block("Peaks", "Mp")?;
    let column = (1..headings.0.len()).find(|column| headings.text(*column).split(' ').next() == Some(quantity))?;
    peaks.iter().find(|row| row.text(0) == peak)?.number(column).filter(|value| *value > 0.0)
}

fn results(rows: &Rows, peak: &str, detector: &Detector) -> Option<VendorResults> {
    let [mn, mw, mz, mz_plus_1, mp, dispersity] =
        ["Mn", "Mw", "Mz", "Mz+1", "Mp", "PD"].map(|quantity| average(rows, peak, quantity));
    let module = rows.value("Analysis Module").and_then(Cell::text).unwrap_or_default();
    mn.or(mw).map(|_| VendorResults {
        software: SOFTWARE.to_owned(),
        detector: detector.name.clone(),
        from_light_scattering: has_word(module, &["ls", "scattering", "triple"]),
        mn,
        mw,
        mz,
        mz_plus_1,
        mp,
        dispersity,
    })
}
