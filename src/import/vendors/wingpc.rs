//! PSS WinGPC text: a header, the calibration, then the blocks RAW (the trace as recorded) and
//! ELU (its slices, baseline-free and flow-corrected).

use crate::calibration::{Calibration, CalibrationError};
use crate::import::points::{self, Point};
use crate::import::text::cells;
use crate::import::{Export, ImportError, VendorAnalysis, VendorResults};
use crate::numeric::{Interval, Polynomial, interpolate};
use crate::text::parse_number;
use crate::trace::{AxisUnit, Detector, DetectorRole, MarkerVolumes, Origin, Run};

const SOFTWARE: &str = "WinGPC";

pub fn recognises(lines: &[&str]) -> bool {
    let mut texts = lines.iter().filter(|line| !line.starts_with(|c: char| c.is_ascii_digit()));
    texts.any(|line| ["RAWstart", "ELUstart", "MWDstart"].iter().any(|key| starts_with(line, key)))
}

pub fn read(lines: &[&str]) -> Result<Export, ImportError> {
    let raw = Block::find(lines, "RAW").ok_or(ImportError::NoTrace(SOFTWARE.into()))?;
    if raw.headings.len() < 2 {
        return Err(ImportError::Spaced(SOFTWARE.into()));
    }
    let header = Header(&lines[..raw.first_line]);
    let mut notices = Vec::new();
    if !raw.is_closed {
        notices.push("The raw data ends early: the file may be cut short.".to_owned());
    }

    if raw.rows.len() > crate::import::GREATEST_POINT_COUNT {
        return Err(ImportError::TooManyPoints);
    }

    let mut detectors = Vec::new();
    // The last column, also headed Time, is the wall clock.
    for (column, name) in raw.headings.iter().enumerate().take(40).skip(1) {
        if !name.is_empty() && !name.eq_ignore_ascii_case("time") {
            let (found, skipped) = raw.points(column);
            points::report_skipped(&skipped, &mut notices);
            detectors.push(points::detector(name, found, &mut notices)?);
        }
    }
    if detectors.is_empty() {
        return Err(ImportError::NoTable);
    }
    points::distinguish(&mut detectors);
    let stated = |key: &str| Some(header.values(key)?.first()?.trim().to_owned()).filter(|text| !text.is_empty());
    let run = Run {
        sample_name: header.values("Sample").map(|words| words.join(" ").trim().to_owned()),
        sequence: None,
        origin: Origin {
            columns: stated("Column 1"),
            eluent: stated("Eluent"),
            date: stated("Inject date"),
            ..Origin::default()
        },
        unit: Some(if raw.headings[0].eq_ignore_ascii_case("time") {
            AxisUnit::Minutes
        } else {
            AxisUnit::Millilitres
        }),
        flow: header.number("Flow").filter(|flow| *flow > 0.0),
        detectors,
    };

    let slices = Block::find(lines, "ELU");
    let calibration = calibration(&header, slices.as_ref()).unwrap_or_else(|error| {
        notices.push(format!("The file's calibration cannot be used. {error}"));
        None
    });
    let marker = header.number("Internal Standard Calibration").zip(header.number("Internal Standard Acquisition"));
    let mut vendor = VendorAnalysis {
        software: SOFTWARE,
        calibration,
        baseline: header.span("Baseline from").map(Interval::from),
        limits: header.span("Integration from").map(Interval::from),
        marker: marker
            .filter(|&(reference, observed)| reference > 0.0 && observed > 0.0)
            .map(|(reference, observed)| MarkerVolumes { reference, observed }),
        zeroes_negative_slices: true,
        results: results(&header, &run),
        ..VendorAnalysis::default()
    };
    if let Some(slices) = &slices {
        let heights =
            |detector: &Detector| Some((detector.name.clone(), baseline_heights(&run, detector, &vendor, slices)?));
        vendor.baseline_heights = run.detectors.iter().filter_map(heights).collect();
    }
    Ok(Export { format: "wingpc", run, vendor, notices, ..Export::default() })
}

/// Tabs, unless they have been turned into spaces.
fn delimiter(line: &str) -> char {
    if line.contains('\t') { '\t' } else { ' ' }
}

/// Without tabs, headings are parted by whichever spacing gives as many as there are columns.
fn headings(line: &str, count: usize) -> Vec<&str> {
    if line.contains('\t') {
        return cells(line, '\t');
    }
    let wide = line.split("  ").map(|name| name.trim_matches([' ', '"'])).filter(|name| !name.is_empty()).collect();
    [wide, cells(line, ' ')].into_iter().find(|names: &Vec<&str>| names.len() == count).unwrap_or_default()
}

fn starts_with(line: &str, key: &str) -> bool {
    line.trim_start_matches([' ', '\t', '"', ',', ';'])
        .get(..key.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(key))
}

struct Header<'a>(&'a [&'a str]);

impl<'a> Header<'a> {
    fn line_of(&self, key: &str) -> Option<usize> {
        self.0.iter().position(|line| {
            line.split_once(':').is_some_and(|(name, _)| name.trim_matches([' ', '\t', '"']).eq_ignore_ascii_case(key))
        })
    }

    /// The cells after the colon of the first line with this key.
    fn values(&self, key: &str) -> Option<Vec<&'a str>> {
        let line = self.0[self.line_of(key)?];
        Some(cells(line.split_once(':')?.1.trim_start_matches([' ', '"']).trim_start(), delimiter(line)))
    }

    fn number(&self, key: &str) -> Option<f64> {
        parse_number(self.values(key)?.first()?)
    }

    fn span(&self, key: &str) -> Option<[f64; 2]> {
        let numbers: Vec<f64> = self.values(key)?.into_iter().filter_map(parse_number).collect();
        numbers.try_into().ok().filter(|[from, to]: &[f64; 2]| from < to)
    }
}

struct Block<'a> {
    first_line: usize,
    headings: Vec<&'a str>,
    rows: &'a [&'a str],
    is_closed: bool,
}

impl<'a> Block<'a> {
    fn find(lines: &'a [&'a str], name: &str) -> Option<Self> {
        let (opening, closing) = (format!("{name}start"), format!("{name}stop"));
        let start = lines.iter().position(|line| starts_with(line, &opening))?;
        let first_line = (start + 1..lines.len()).find(|&i| !lines[i].trim().is_empty())? + 1;
        let length = lines[first_line..].iter().position(|line| starts_with(line, &closing));
        let rows = &lines[first_line..length.map_or(lines.len(), |length| first_line + length)];
        let headings = headings(lines[first_line - 1], rows.first().map_or(0, |row| cells(row, ' ').len()));
        Some(Self { first_line, headings, rows, is_closed: length.is_some() })
    }

    /// The points of one column against the first, and the lines that have none.
    fn points(&self, column: usize) -> (Vec<Point>, Vec<usize>) {
        let (mut points, mut skipped) = (Vec::new(), Vec::new());
        for (i, row) in self.rows.iter().enumerate().filter(|(_, row)| !row.trim().is_empty()) {
            let (cells, line) = (cells(row, delimiter(row)), self.first_line + i + 1);
            let is_cut = !self.is_closed && i + 1 == self.rows.len();
            match parse_number(cells[0]).zip(cells.get(column).and_then(|cell| parse_number(cell))) {
                Some((position, signal)) if !is_cut => points.push(Point { line, position, signal }),
                _ => skipped.push(line),
            }
        }
        (points, skipped)
    }

    fn column(&self, heading: &str) -> Option<Vec<Point>> {
        Some(self.points(self.headings.iter().position(|name| name.eq_ignore_ascii_case(heading))?).0)
    }
}

/// From the coefficients, or failing them from the slices' masses.
fn calibration(header: &Header, slices: Option<&Block>) -> Result<Option<Calibration>, CalibrationError> {
    if let Some(constant) = header.number("Const.") {
        let mut coefficients = vec![constant];
        coefficients.extend((2..=8).map_while(|k| header.number(&format!("Coef.{k}"))));
        while coefficients.last() == Some(&0.0) {
            coefficients.pop();
        }
        let range = header.number("Vol. min").zip(header.number("Vol. max")).map(Interval::from);
        return Calibration::from_coefficients(&coefficients, range).map(Some);
    }
    let Some(mut points) = slices.and_then(|slices| slices.column("Molar mass")) else { return Ok(None) };
    points.retain(|point| point.signal > 0.0);
    let (volumes, masses): (Vec<f64>, Vec<f64>) = points.iter().map(|point| (point.position, point.signal)).unzip();
    if volumes.is_empty() { Ok(None) } else { Calibration::from_slices(volumes, &masses).map(Some) }
}

fn results(header: &Header, run: &Run) -> Vec<VendorResults> {
    let Some(names) = header.line_of("Mn").and_then(|line| line.checked_sub(1)) else { return Vec::new() };
    let names = headings(header.0[names], run.detectors.len());
    let result = |(column, name): (usize, &str)| {
        let value = |key: &str| parse_number(header.values(key)?.get(column)?).filter(|value| *value > 0.0);
        VendorResults {
            software: SOFTWARE.to_owned(),
            detector: name.to_owned(),
            from_light_scattering: run.detectors.iter().any(|detector| detector.role == DetectorRole::LightScattering),
            mn: value("Mn"),
            mw: value("Mw"),
            mz: value("Mz"),
            mz_plus_1: value("M(z+1)"),
            mp: value("Mp"),
            dispersity: value("D"),
        }
    };
    names.into_iter().filter(|name| !name.is_empty()).enumerate().map(result).collect()
}

/// A baseline may end on a point that RAW does not hold. It is then recovered as the line by
/// which RAW exceeds ELU.
fn baseline_heights(run: &Run, detector: &Detector, vendor: &VendorAnalysis, slices: &Block) -> Option<[f64; 2]> {
    let volumes = vendor.baseline?;
    let millilitres = run.unit?.millilitres(run.flow.unwrap_or(1.0));
    if volumes.to <= detector.axis.last()? * millilitres {
        return None;
    }
    let uncorrected = vendor.marker.map_or(1.0, |marker| marker.observed / marker.reference);
    let excess = |point: &Point| {
        let volume = point.position * uncorrected;
        (volume, interpolate(&detector.axis, &detector.signal, volume / millilitres) - point.signal)
    };
    let points = slices.column(&detector.name)?;
    let inside =
        |point: &&Point| vendor.limits.is_none_or(|Interval { from, to }| (from..to).contains(&point.position));
    let (x, y): (Vec<f64>, Vec<f64>) =
        points.iter().filter(inside).filter(|point| point.signal > 0.0).map(excess).unzip();
    let line = Polynomial::fit(&x, &y, 1)?;
    Some(volumes.ends().map(|volume| line.value(volume)))
}
