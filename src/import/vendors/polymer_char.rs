//! Polymer Char GPC One workbooks: ragged columns on the sheet Data, found by their headings,
//! and named values on the sheet Results.

use crate::calibration::Calibration;
use crate::import::containers::workbook::{Cell, Sheet};
use crate::import::points::{self, Point};
use crate::import::{Export, ImportError, VendorAnalysis, VendorResults};
use crate::numeric::{Interval, extremes};
use crate::trace::{AxisUnit, DetectorRole, MarkerVolumes, Run};

const SOFTWARE: &str = "GPC One";

fn sheet<'a>(sheets: &'a [Sheet], name: &str) -> Option<&'a Sheet> {
    sheets.iter().find(|sheet| sheet.name.trim().eq_ignore_ascii_case(name))
}

/// Each column's heading, and its numbers with their rows.
struct Data<'a>(Vec<(&'a str, Vec<(usize, f64)>)>);

impl<'a> Data<'a> {
    fn of(sheet: &'a Sheet) -> Self {
        let top = sheet.cells.first().map_or(0, |cell| cell.0);
        let mut columns = vec![("", Vec::new()); 256];
        for (row, column, cell) in sheet.cells.iter().filter(|cell| cell.1 < 256) {
            match cell {
                Cell::Text(heading) if *row == top => columns[*column].0 = heading.trim(),
                _ => columns[*column].1.extend(cell.number().map(|value| (*row, value))),
            }
        }
        Self(columns)
    }

    /// The first whose heading starts so.
    fn rows(&self, start: &str) -> Option<&[(usize, f64)]> {
        self.0.iter().find(|(heading, _)| heading.to_lowercase().starts_with(start)).map(|(_, rows)| &rows[..])
    }

    fn column(&self, start: &str) -> Option<Vec<f64>> {
        Some(self.rows(start)?.iter().map(|(_, value)| *value).collect())
    }
}

struct Results<'a>(Option<&'a Sheet>);

impl Results<'_> {
    fn cell(&self, key: &str) -> Option<&Cell> {
        let is_key = |cell: &Cell| matches!(cell, Cell::Text(text) if text.trim().eq_ignore_ascii_case(key));
        let pair = self
            .0?
            .cells
            .windows(2)
            .find(|pair| is_key(&pair[0].2) && (pair[1].0, pair[1].1) == (pair[0].0, pair[0].1 + 1))?;
        Some(&pair[1].2)
    }

    fn positive(&self, key: &str) -> Option<f64> {
        self.cell(key)?.number().filter(|value| *value > 0.0)
    }
}

pub fn recognises(sheets: &[Sheet]) -> bool {
    sheet(sheets, "Data")
        .map(Data::of)
        .is_some_and(|data| data.rows("calib ns").or(data.rows("retention volume processed")).is_some())
}

pub fn read(sheets: &[Sheet]) -> Result<Export, ImportError> {
    let data = Data::of(sheet(sheets, "Data").ok_or(ImportError::NoTrace(SOFTWARE.into()))?);
    let results = Results(sheet(sheets, "Results"));
    let times = data.rows("retention time").ok_or(ImportError::NoTrace(SOFTWARE.into()))?;
    let mut export = Export { format: "polymer-char", ..Export::default() };

    let selected = data.rows("selected conc");
    let raw = data
        .0
        .iter()
        .filter(|(heading, rows)| heading.to_lowercase().contains(" raw") && rows.len() >= points::LEAST_POINT_COUNT);
    let mut raw: Vec<_> = raw.collect();
    let is_selected = |rows: &[(usize, f64)]| {
        selected.is_some_and(|selected| rows.iter().zip(selected).all(|(a, b)| a.1.abs() == b.1.abs()))
    };
    let is_usual =
        |heading: &str| ["measurement", "methylene"].iter().any(|word| heading.to_lowercase().contains(word));
    raw.sort_by_key(|(heading, rows)| (!is_selected(rows), !is_usual(heading)));
    let mut detectors = Vec::new();
    for (heading, rows) in raw {
        let point = |&(row, signal): &(usize, f64)| {
            Some(Point {
                line: row + 1,
                position: times[times.binary_search_by_key(&row, |time| time.0).ok()?].1,
                signal,
            })
        };
        let mut detector = points::detector(heading, rows.iter().filter_map(point).collect(), &mut export.notices)?;
        detector.role = if detectors.is_empty() && detector.role == DetectorRole::Unknown {
            DetectorRole::Infrared
        } else {
            detector.role
        };
        detectors.push(detector);
    }
    points::distinguish(&mut detectors);
    let main = detectors.first().ok_or(ImportError::NoTrace(SOFTWARE.into()))?.name.clone();

    let per_minute =
        |start: &str| Some(data.rows(start)?.last()?.1 / times.last()?.1).filter(|flow| (1e-4..1e3).contains(flow));
    let flow = per_minute("retention volume nominal").or(results.positive("Pump Flow Rate"));
    let correction =
        per_minute("retention volume processed").zip(flow).map_or(1.0, |(corrected, flow)| corrected / flow);
    let name = |key: &str| if let Cell::Text(name) = results.cell(key)? { Some(name.clone()) } else { None };
    export.run = Run { sample_name: name("Name"), unit: Some(AxisUnit::Minutes), flow, detectors, ..Run::default() };

    let point = |start: &str| <[f64; 2]>::try_from(data.column(start)?).ok();
    let baseline = point("bl points front").zip(point("bl points rear")).filter(|(front, rear)| front[0] < rear[0]);
    let value = |key: &str| results.positive(key);
    let reference = value("Calib Flow Marker").unwrap_or(1.0);
    let (calibration, basis) = calibration(&data, &results).unzip();
    export.vendor = VendorAnalysis {
        software: SOFTWARE,
        calibration,
        basis,
        baseline: baseline.map(|(front, rear)| [front[0] / correction, rear[0] / correction]).map(Interval::from),
        baseline_heights: baseline.map(|(front, rear)| (main.clone(), [front[1], rear[1]])).into_iter().collect(),
        limits: value("IL front").zip(value("IL rear")).filter(|(from, to)| from < to).map(Interval::from),
        marker: (correction != 1.0).then_some(MarkerVolumes { reference, observed: reference / correction }),
        zeroes_negative_slices: false,
        results: vec![VendorResults {
            software: SOFTWARE.to_owned(),
            detector: main,
            from_light_scattering: false,
            mn: value("Mn"),
            mw: value("Mw"),
            mz: value("Mz"),
            mz_plus_1: value("Mz +1"),
            mp: value("Mp"),
            dispersity: value("Mw").zip(value("Mn")).map(|(mw, mn)| mw / mn),
        }],
        ..VendorAnalysis::default()
    };
    Ok(export)
}

/// The polystyrene curve, converted so that K·M^(1+a) is equal for the standard and the sample;
/// and what its masses then are. Where the slices show another conversion, they are followed.
fn calibration(data: &Data, results: &Results) -> Option<(Calibration, String)> {
    let mut coefficients = data.column("calib ns ps coefficients").or_else(|| data.column("calib ns coefficients"))?;
    let pairs = ["Calibrant MHK", "Calibrant MHa", "Nominal MHK", "Nominal MHa"].map(|key| results.positive(key));
    let mut basis = "PS-equivalent".to_owned();
    if let [Some(standard_k), Some(standard_a), Some(k), Some(a)] = pairs {
        coefficients.iter_mut().for_each(|coefficient| *coefficient *= (1.0 + standard_a) / (1.0 + a));
        *coefficients.first_mut()? += (standard_k / k).log10() / (1.0 + a);
        basis =
            format!("by Mark-Houwink conversion from PS (K {standard_k} dL/g, a {standard_a}) to K {k} dL/g, a {a}");
    }
    let range = data.column("calib ns volumes").map(extremes);
    let curve = Calibration::from_coefficients(&coefficients, range.map(Interval::from)).ok()?;

    let slices = data
        .column("retention volume interpolated")
        .into_iter()
        .flatten()
        .zip(data.column("logm conventional").into_iter().flatten());
    let (volumes, masses): (Vec<f64>, Vec<f64>) =
        slices.filter(|(_, log_mass)| *log_mass > 0.0).map(|(volume, log_mass)| (volume, 10f64.powf(log_mass))).unzip();
    let middle = volumes.len() / 2;
    if volumes.get(middle).is_some_and(|volume| (curve.mass(*volume) / masses[middle] - 1.0).abs() > 0.01) {
        return Some((Calibration::from_slices(volumes, &masses).ok()?, "as the file's slices give them".to_owned()));
    }
    Some((curve, basis))
}
