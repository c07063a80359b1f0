//! The tables that span a report's runs.

use std::collections::BTreeSet;

use super::spreadsheet::{grid_csv, judgement_cells};

use super::{Cell, Grid, Report, ReportedRun, components, detectors, run};
use crate::analysis::{CalibrationLabel, Replicates, Results, Spread};
use crate::saved::PROGRAM;
use crate::suitability::CheckOutcome;
use crate::text::Named;

const FIRST_HEADINGS: [&str; 4] = ["Sample", "File", "SHA-256", "Basis"];

fn limits_outcome(run: &ReportedRun) -> Cell {
    run.results().and_then(|results| results.assessment.outcome()).map_or("–".into(), Cell::Check)
}

/// The number of checks that pass, fail and are not made.
fn tally(report: &Report, run: &ReportedRun) -> [usize; 3] {
    let checks = report.checks(run);
    [CheckOutcome::Pass, CheckOutcome::Fail, CheckOutcome::NotChecked]
        .map(|verdict| checks.iter().filter(|check| check.verdict == verdict).count())
}

pub(super) fn summary(report: &Report) -> Grid {
    let all = || report.runs.iter().filter_map(ReportedRun::results);
    let has_corrected = all().any(|results| results.corrected.is_some());
    let has_components = all().any(|results| results.composition.is_some());
    let bases: BTreeSet<&str> = all().map(|results| results.basis.as_str()).collect();
    let names = report.short_names();
    let row = |(number, run): (usize, &ReportedRun)| {
        let (results, mut row) = (run.results(), vec![Cell::from(format!("{number}. {}", names[number - 1]))]);
        let before = results.map(|results| results.uncorrected.averages);
        row.extend(before.map_or([None; 3], |own| [own.mn, own.mw, own.dispersity].map(Some)).map(Cell::Number));
        if has_corrected {
            let after = results.and_then(|results| Some(results.corrected.as_ref()?.outcome.averages));
            row.extend([after.map(|own| own.mn), after.map(|own| own.mw)].map(Cell::Number));
            row.push(results.map_or(Cell::Number(None), run::corrected_dispersity));
        }
        if report.spans_sequences() {
            row.push(run.sequence.clone().unwrap_or_default().into());
        }
        if bases.len() > 1 {
            row.push(results.map_or("", |results| &results.basis).into());
        }
        if has_components {
            row.push(
                results
                    .and_then(|results| results.composition.as_ref())
                    .map(components::gist)
                    .unwrap_or_default()
                    .into(),
            );
        }
        row.push(run.judgement.verdict.title().into());
        row
    };
    let mut headings = vec!["Sample", "Mn", "Mw", "Đ"];
    headings.extend(["Mn, corr.", "Mw, corr.", "Đ, corr."].into_iter().filter(|_| has_corrected));
    headings.extend(report.spans_sequences().then_some("Sequence"));
    headings.extend((bases.len() > 1).then_some("Masses"));
    headings.extend(has_components.then_some("Components, with Mn"));
    headings.push("Verdict");
    let basis = bases.first().filter(|_| bases.len() == 1).map_or(String::new(), |basis| format!(", {basis}"));
    let note = if has_corrected {
        "Uncorrected, and then corrected for band broadening."
    } else {
        "Not corrected for band broadening."
    };
    Grid::new(&format!("Samples (masses in g/mol{basis})"), &headings, (1..).zip(&report.runs).map(row).collect())
        .noting(format!("{note} Each sample’s first page gives its intervals, and what needs review."))
}

pub fn replicates_grid(Replicates { group, count, spreads }: &Replicates) -> Grid {
    let cells = |spread: &Option<Spread>| {
        [Cell::Number(spread.map(|spread| spread.mean)), Cell::Decimals(spread.map(|spread| spread.rsd), 2)]
    };
    let rows = spreads.iter().map(|(quantity, uncorrected, corrected)| {
        [quantity.to_string().into()].into_iter().chain(cells(uncorrected)).chain(cells(corrected)).collect()
    });
    Grid::new(
        &format!("{count} replicates of {group}"),
        &["Quantity", "Mean", "RSD (%)", "Corrected", "RSD (%)"],
        rows.collect(),
    )
}

pub(super) fn inputs(report: &Report) -> Grid {
    let rows = report
        .inputs()
        .into_iter()
        .map(|(part, input)| vec![part.into(), input.name.as_str().into(), input.sha256.as_str().into()]);
    Grid::new("Input files", &["Part", "File", "SHA-256"], rows.collect())
}

/// One row for each run, with every result.
pub(super) fn wide(report: &Report) -> Grid {
    let all = |results: &Results| {
        [run::all_results(results).rows, detectors::properties(results).rows, components::quantities(results)].concat()
    };
    let results: Vec<_> = report.runs.iter().map(|run| run.results().map(all).unwrap_or_default()).collect();
    let mut quantities: Vec<&Cell> = Vec::new();
    for row in results.iter().flatten() {
        quantities.extend(Some(&row[0]).filter(|name| !quantities.contains(name)));
    }
    let mut grid = Grid::new("Results", &FIRST_HEADINGS, Vec::new());
    for side in ["uncorrected", "corrected"] {
        grid.headings.extend(quantities.iter().map(|name| format!("{}, {side}", name.shown())));
    }
    let last = [
        "Checks passed",
        "Checks failed",
        "Not checked",
        "Limits",
        "Route",
        "Correction",
        "Warnings",
        "Program",
        "Review",
        "Verdict",
        "Specification",
        "Each limit",
        "Acceptance",
        "Sequence",
        "Calibration",
        "Calibration date",
        "Low-mass end",
        "Uncounted (%)",
    ];
    grid.headings.extend(last.map(String::from));
    for (run, own) in report.runs.iter().zip(&results) {
        let basis = run.results().map_or("", |results| &results.basis);
        let mut row: Vec<Cell> = [&run.name, &run.input.name, &run.input.sha256, basis].map(Cell::from).to_vec();
        for side in [1, 2] {
            let cell = |name: &&Cell| {
                own.iter().find(|row| row[0] == **name).map_or(Cell::Number(None), |row| row[side].clone())
            };
            row.extend(quantities.iter().map(cell));
        }
        row.extend(tally(report, run).map(|count| Cell::Typed(Some(count as f64))));
        let correction =
            run.results().and_then(|results| results.corrected.as_ref()).map_or("", |corrected| &corrected.description);
        let (judgement, remarks) = (&run.judgement, run.judgement.texts().join(" "));
        let route = run.results().map_or("", |results| results.route.title());
        row.push(limits_outcome(run));
        row.extend([route, correction, &remarks, PROGRAM, judgement.review_state()].map(Cell::from));
        row.extend(judgement_cells(judgement, run.results()).map(Cell::from));
        let CalibrationLabel { name, date } = run.method.calibration_label();
        row.extend([run.sequence.clone().unwrap_or_default(), name, date.unwrap_or_default()].map(Cell::from));
        let low_mass = run.results().map(|results| &results.low_mass);
        row.push(Cell::Number(low_mass.and_then(|own| own.end)));
        row.push(Cell::Decimals(low_mass.map(|own| own.percent_uncounted()), 2));
        grid.rows.push(row);
    }
    grid
}

pub fn is_report_csv(bytes: &[u8]) -> bool {
    let starts_as_one = |delimiter: &str| {
        bytes.starts_with(format!("\u{feff}{}{delimiter}", FIRST_HEADINGS.join(delimiter)).as_bytes())
    };
    starts_as_one(",") || starts_as_one(";")
}

/// With a byte order mark, by which spreadsheets know UTF-8.
pub fn report_csv(report: &Report) -> String {
    format!("\u{feff}{}", grid_csv(&wide(report)))
}
