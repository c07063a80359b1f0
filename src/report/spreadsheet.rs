//! CSV exports.

use super::{Cell, Grid, components};
use crate::analysis::{CalibrationLabel, Deconvolution, Intervals, Judgement, LowMass, Part, Prepared, Results};
use crate::components::Component;
use crate::detectors::Route;
use crate::distribution::Averages;
use crate::figure::{Figure, Listing};
use crate::numeric::Interval;
use crate::text::{Named, nine_digits as number, with_rows};

/// Text that a spreadsheet would run as a formula gets a leading apostrophe.
fn text(cell: &str) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']);
    format!("{}{cell}", if is_formula { "'" } else { "" })
}

fn write(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing rows of one length to memory cannot fail.
    let _ = std::iter::once(header).chain(rows).try_for_each(|row| writer.write_record(row));
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}

fn strings(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| (*name).to_owned()).collect()
}

impl Grid {
    pub fn of_listing(Listing { headings: [name, x, y], points }: &Listing) -> Self {
        let cell = |value: f64| Cell::Typed(format!("{value:.5e}").parse().ok());
        Self::new(name, &[x, y], points.iter().map(|point| point.map(cell).to_vec()).collect())
    }

    /// To be pasted into a spreadsheet.
    pub fn tab_separated(&self) -> String {
        let plain = |cell: &str| text(&cell.replace(['\t', '\r', '\n', '"'], " "));
        let cell = |cell: &Cell| {
            if cell.is_numeric() { cell.value().map(number).unwrap_or_default() } else { plain(&cell.shown()) }
        };
        let rows = self.rows.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>());
        let lines = std::iter::once(self.headings.iter().map(|heading| plain(heading)).collect()).chain(rows);
        lines.map(|line| line.join("\t") + "\n").collect()
    }
}

pub(super) fn grid_csv(grid: &Grid) -> String {
    let cell = |cell: &Cell| {
        if cell.is_numeric() { cell.value().map(number).unwrap_or_default() } else { text(&cell.shown()) }
    };
    write(
        grid.headings.iter().map(|heading| text(heading)).collect(),
        grid.rows.iter().map(|row| row.iter().map(cell).collect()),
    )
}

/// Each curve of a figure in two columns, side by side.
pub fn curves_csv(figure: &Figure) -> String {
    let mut curves = figure.listings();
    curves.reverse();
    let headings =
        |Listing { headings: [name, x, y], .. }: &Listing| [x, y].map(|axis| text(&format!("{name}: {axis}")));
    let row = |i: usize| {
        let cells =
            |curve: &Listing| curve.points.get(i).map_or([String::new(), String::new()], |point| point.map(number));
        curves.iter().flat_map(cells).collect()
    };
    let longest = curves.iter().map(|curve| curve.points.len()).max().unwrap_or(0);
    write(curves.iter().flat_map(headings).collect(), (0..longest).map(row))
}

pub struct RunResults<'a> {
    pub name: &'a str,
    pub file: &'a str,
    pub results: Option<(&'a Prepared, &'a Results)>,
    pub intervals: Option<&'a Intervals>,
    pub judgement: Judgement,
    pub sequence: &'a str,
    pub calibration: CalibrationLabel,
}

/// The columns that stand only if a run has components.
const OF_COMPONENTS: [&str; 4] = ["shape", "chain_percent", "percent_low", "percent_high"];

/// A component's cells, by the names of their columns. They are the corrected ones if it was fitted through a kernel.
fn component_cells(component: &Component, is_corrected: bool) -> Vec<(String, String)> {
    let (side, bounds) = (if is_corrected { "corrected" } else { "uncorrected" }, component.intervals);
    let mut cells = vec![("shape".to_owned(), text(components::kind(component)))];
    let own = [
        ("chain_percent", component.chain_share),
        ("percent_low", bounds.share.from),
        ("percent_high", bounds.share.to),
    ];
    cells.extend(own.map(|(name, value)| (name.to_owned(), number(value))));
    let averages = [
        ("mn", component.mn, bounds.mn),
        ("mw", component.mw, bounds.mw),
        ("dispersity", component.dispersity, bounds.dispersity),
    ];
    for (name, value, Interval { from, to }) in averages {
        cells.extend(
            [("", value), ("_low", from), ("_high", to)]
                .map(|(end, value)| (format!("{side}_{name}{end}"), number(value))),
        );
    }
    cells.extend(
        [("mp", component.mp), ("percent", component.share)]
            .map(|(name, value)| (format!("{side}_{name}"), number(value))),
    );
    cells
}

/// The verdict, the specification's name, its limits with their outcomes, and the acceptance.
pub(super) fn judgement_cells(judgement: &Judgement, results: Option<&Results>) -> [String; 4] {
    let assessment = results.map(|results| &results.assessment);
    [
        judgement.verdict.name().to_owned(),
        assessment.map(|assessment| assessment.specification.clone()).unwrap_or_default(),
        assessment.map(|assessment| assessment.limits_in_words().join("; ")).unwrap_or_default(),
        judgement.acceptance.as_ref().map(ToString::to_string).unwrap_or_default(),
    ]
}

/// A row for each run, and below it one for each of its peaks if it is split, and for each of its components.
pub fn results_csv<'a>(runs: impl Iterator<Item = RunResults<'a>>) -> String {
    let runs: Vec<RunResults> = runs.collect();
    let mut header = strings(&["sample", "file", "basis"]);
    let both = |names: &'static [&str]| {
        ["uncorrected", "corrected"]
            .into_iter()
            .flat_map(move |kind| names.iter().map(move |name| format!("{kind}_{name}")))
    };
    header.extend(both(&["mn", "mw", "mz", "mz_plus_1", "mp", "dispersity"]));
    header.extend(strings(&[
        "peak",
        "uncorrected_percent",
        "corrected_percent",
        "from_ml",
        "to_ml",
        "baseline_from_ml",
        "baseline_to_ml",
    ]));
    header.extend(both(&["mn_low", "mn_high", "mw_low", "mw_high", "dispersity_low", "dispersity_high"]));
    header.extend(strings(&["correction", "warnings", "review"]));
    let width = header.len();
    if runs.iter().any(|run| run.results.is_some_and(|(_, results)| results.composition.is_some())) {
        header.extend(strings(&OF_COMPONENTS));
    }
    header.extend(strings(&[
        "verdict",
        "specification",
        "limits",
        "acceptance",
        "sequence",
        "calibration",
        "calibration_date",
        "low_mass_end",
        "uncounted_percent",
    ]));
    let rows = |run: RunResults| {
        let (review, remarks) = (run.judgement.review_state(), run.judgement.texts().join(" "));
        let mut judged = judgement_cells(&run.judgement, run.results.map(|(_, results)| results)).to_vec();
        judged.extend([run.sequence.to_owned(), run.calibration.name, run.calibration.date.unwrap_or_default()]);
        let low_mass = run.results.map(|(_, results)| &results.low_mass);
        let light = [low_mass.and_then(|own| own.end), low_mass.map(LowMass::percent_uncounted)];
        judged.extend(light.map(|value| value.map(number).unwrap_or_default()));
        let line = |mut cells: Vec<String>, correction: &str, remarks: &str| {
            cells.splice(..0, [text(run.name), text(run.file)]);
            cells.resize(width - 3, String::new());
            cells.extend([correction.to_owned(), text(remarks), review.to_owned()]);
            cells.resize(header.len() - judged.len(), String::new());
            cells.extend(judged.iter().map(|cell| text(cell)));
            cells
        };
        let Some((prepared, results)) = run.results else { return vec![line(Vec::new(), "", &remarks)] };
        let cells = |averages: [Option<Averages>; 2], peak: String, rest: Vec<Option<f64>>| {
            let numbers = |values: Vec<Option<f64>>| {
                values.into_iter().map(|value| value.map(number).unwrap_or_default()).collect()
            };
            let averages =
                averages.iter().flat_map(|averages| averages.as_ref().map_or([None; 6], Averages::values)).collect();
            [vec![text(&results.basis)], numbers(averages), vec![peak], numbers(rest)].concat()
        };
        let corrected = results.corrected.as_ref();
        let correction = corrected.map_or("", |corrected| &corrected.description);
        let bounds = run
            .intervals
            .iter()
            .flat_map(|intervals| std::iter::once(&intervals.uncorrected).chain(&intervals.corrected));
        let ranges = [prepared.limits, prepared.baseline_ends()]
            .into_iter()
            .chain(bounds.flat_map(|bounds| [bounds.mn, bounds.mw, bounds.dispersity]));
        let rest = [Some(100.0), corrected.map(|_| 100.0)]
            .into_iter()
            .chain(ranges.flat_map(Interval::ends).map(Some))
            .collect();
        let whole = cells(
            [Some(results.uncorrected.averages), corrected.map(|corrected| corrected.outcome.averages)],
            "all".to_owned(),
            rest,
        );
        let part = |(peak, part): (usize, &Part)| {
            let kinds = [part.uncorrected, part.corrected];
            let rest = kinds.map(|kind| Some(kind?.share)).into_iter().chain(part.between.ends().map(Some)).collect();
            line(cells(kinds.map(|kind| Some(kind?.averages)), peak.to_string(), rest), correction, "")
        };
        let mut rows = vec![line(whole, correction, &remarks)];
        rows.extend((1..).zip(&results.parts).map(part));
        if let Some(composition) = &results.composition {
            for (rank, component) in (1..).zip(&composition.components) {
                let mut row = line(cells([None; 2], format!("component {rank}"), Vec::new()), "", "");
                for (name, cell) in component_cells(component, composition.is_through_kernel) {
                    if let Some(column) = header.iter().position(|heading| *heading == name) {
                        row[column] = cell;
                    }
                }
                rows.push(row);
            }
        }
        rows
    };
    write(header.clone(), runs.into_iter().flat_map(rows))
}

/// The chromatogram and the distribution between the limits, in order of elution.
pub fn slices_csv(results: &Results) -> String {
    let mut header = strings(&["volume_ml", "molar_mass"]);
    let mut sets = vec![("uncorrected", &results.slices, &results.uncorrected.distribution)];
    sets.extend(results.corrected.iter().map(|c| ("corrected", &c.solution.sharp, &c.outcome.distribution)));
    for (kind, ..) in &sets {
        header.extend(["signal", "dw_dlogm", "cumulative"].map(|quantity| format!("{kind}_{quantity}")));
    }
    header.extend(sets.iter().map(|(kind, ..)| format!("{kind}_dn_dlogm")));
    let outcomes =
        std::iter::once(&results.uncorrected).chain(results.corrected.iter().map(|corrected| &corrected.outcome));
    let by_number: Vec<Vec<f64>> =
        outcomes.map(|outcome| outcome.distribution.number_density(outcome.averages.mn)).collect();
    // Where detectors measure the masses, the correction changes those too.
    let own_masses = results.corrected.as_ref().filter(|_| results.route != Route::Conventional);
    header.extend(own_masses.map(|_| "corrected_molar_mass".to_owned()));
    let count = results.slices.count();
    let row = |slice: usize| {
        let (volume, rank) = (results.slices.volume(slice), count - 1 - slice);
        let columns = sets
            .iter()
            .flat_map(|(_, trace, curve)| [trace.signal[slice], curve.density[rank], curve.cumulative[rank]]);
        [volume, results.curve.mass(volume)]
            .into_iter()
            .chain(columns)
            .chain(by_number.iter().map(|density| density[rank]))
            .chain(own_masses.map(|own| 10f64.powf(own.outcome.distribution.log_mass[rank])))
            .map(number)
            .collect()
    };
    write(header, (0..count).map(row))
}

/// With several detectors, each has its three columns, headed by its name.
pub fn deconvolution_csv(detectors: &[Deconvolution]) -> String {
    let headings = |one: &Deconvolution| {
        ["volume", "measured", "corrected"]
            .map(|name| if detectors.len() > 1 { text(&format!("{} {name}", one.detector)) } else { name.to_owned() })
    };
    let columns = detectors.iter().flat_map(|one| [&one.volumes[..], &one.measured, &one.corrected]);
    with_rows(write(detectors.iter().flat_map(headings).collect(), std::iter::empty()), &columns.collect::<Vec<_>>())
}

pub fn detector_slices_csv(results: &Results) -> String {
    let columns = results.detected.as_ref().map(|own| own.columns()).unwrap_or_default();
    let row = |i: usize| columns.iter().map(|(_, values)| values[i].map(number).unwrap_or_default()).collect();
    let count = columns.first().map_or(0, |(_, values)| values.len());
    write(columns.iter().map(|(name, _)| text(name)).collect(), (0..count).map(row))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::AnalysisError;

    #[test]
    fn names_stay_text() {
        let csv = results_csv(
            [RunResults {
                name: "=1+1",
                file: "a,\"b\".csv",
                results: None,
                sequence: "",
                calibration: CalibrationLabel::default(),
                intervals: None,
                judgement: Judgement::of(Err(&AnalysisError::KernelNotFitted("@reason".to_owned())), Vec::new(), None),
            }]
            .into_iter(),
        );
        let row = csv.lines().nth(1).unwrap();
        assert!(row.starts_with("'=1+1,\"a,\"\"b\"\".csv\",") && row.contains(",'@reason,"), "{row}");
    }
}
