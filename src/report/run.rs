//! The tables of one run.

use std::ops::Range;

use super::table::QUANTITIES;
use super::{Cell, Grid, ReportedRun};
use crate::analysis::{Fraction, NegativeSlices, Outcome, Prepared, RegionResult, Results, Shares};
use crate::detectors::Route;
use crate::numeric::{Interval, interpolate};
use crate::suitability::{Check, Quantity, SCOPE};
use crate::text::{Named, grouped};
use crate::trace::MarkerVolumes;
use crate::trace::RegionKind;

pub(super) const SIDES: [&str; 3] = ["Quantity", "Uncorrected", "Corrected"];

pub(super) fn conditions(run: &ReportedRun, prepared: &Prepared, results: &Results) -> Grid {
    let (acquisition, method) = (&prepared.acquisition, &run.method);
    let span = |Interval { from, to }: Interval| Some(format!("{from:.3} to {to:.3} mL"));
    let amount =
        |value: Option<f64>, unit: &str| Some(value.map_or("not given".to_owned(), |value| format!("{value} {unit}")));
    let negatives = if prepared.negative_slices == NegativeSlices::Zero { "set to zero" } else { "kept" };
    let course = if prepared.baseline.is_straight() { "" } else { ", not straight" };
    let is_universal = results.assessment.evidence.is_converted || results.route == Route::Viscometry;
    let facts = vec![
        ("File", Some(format!("{} ({})", run.input.name, run.format))),
        ("Detector", Some(acquisition.detector.clone())),
        (
            "Axis",
            Some(
                acquisition.unit.name().to_owned()
                    + &acquisition.flow.map_or(String::new(), |flow| format!(", at {} mL/min", grouped(flow)))
                    + if acquisition.is_flow_assumed { " (assumed; the file gives no flow)" } else { "" },
            ),
        ),
        (
            "Flow marker",
            acquisition
                .marker
                .map(|MarkerVolumes { reference, observed }| format!("{observed:.3} mL, moved to {reference:.3} mL")),
        ),
        ("System", method.calibration.as_ref().and_then(|column| column.logbook.system.clone())),
        ("Temperature", amount(method.conditions.temperature, "°C")),
        ("Concentration", amount(method.conditions.concentration, "mg/mL")),
        ("Injected", amount(method.conditions.injection_volume, "µL")),
        ("Blank", acquisition.blank.clone()),
        ("Baseline", span(prepared.baseline_ends()).map(|ends| ends + course)),
        ("Limits", span(prepared.limits)),
        ("Review", Some(results.review_state().name().to_owned()).filter(|state| !state.is_empty())),
        ("Negative slices", Some(negatives.to_owned())),
        ("Route", Some(results.route.title().to_owned())),
        ("Masses", Some(results.basis.clone())),
        ("Standards’ constants", method.conversion.standards.filter(|_| is_universal).map(|pair| pair.to_string())),
        ("Sample’s constants", method.conversion.sample.map(|pair| pair.to_string())),
        (
            "Correction",
            Some(results.corrected.as_ref().map_or("none".to_owned(), |corrected| corrected.description.clone())),
        ),
    ];
    Grid::of_facts("Sample and conditions", facts)
}

/// The averages and then the shares, as a report lists them.
pub(super) fn all_results(results: &Results) -> Grid {
    let corrected = results.corrected.as_ref().map_or([None; 6], |corrected| corrected.outcome.averages.values());
    let sides = results.uncorrected.averages.values().into_iter().zip(corrected);
    let rows =
        QUANTITIES.into_iter().zip(sides).map(|(name, (a, b))| vec![name.into(), Cell::Number(a), Cell::Number(b)]);
    let note = if results.assessment.evidence.is_conventional() {
        "Where ASTM D5296 applies, quote the uncorrected results. The correction for band broadening is no part of it."
    } else {
        "These are not ASTM D5296 results: that standard reads a chromatogram’s masses straight from a polystyrene calibration."
    };
    Grid::new("Results (masses in g/mol)", &SIDES, rows.chain(shares(results).rows).collect()).noting(note)
}

/// Mv, the fractions and the percentiles.
pub fn shares(results: &Results) -> Grid {
    let listed = |shares: &Shares| {
        let fraction = |&Fraction { from, to, percent }: &Fraction| {
            let name = match (from, to) {
                (Some(from), Some(to)) => format!("% from {} to {}", grouped(from), grouped(to)),
                (Some(from), None) => Quantity::Above(from).to_string(),
                (None, to) => Quantity::Below(to.unwrap_or_default()).to_string(),
            };
            (name, Cell::Decimals(Some(percent), 2))
        };
        let percentiles =
            shares.percentiles.iter().map(|at| (Quantity::Percentile(at.percent).to_string(), Cell::Number(at.mass)));
        let viscous = [("Mv", shares.mv), ("[η] from K·Mvᵃ (dL/g)", shares.intrinsic_viscosity)];
        let viscous = viscous
            .into_iter()
            .filter(|(_, value)| value.is_some())
            .map(|(name, value)| (name.to_owned(), Cell::Number(value)));
        viscous.chain(shares.fractions.iter().map(fraction)).chain(percentiles).collect::<Vec<_>>()
    };
    let corrected = results.assessment.corrected.as_ref().map(listed).unwrap_or_default();
    let row = |(name, cell): (String, Cell)| {
        let other = corrected.iter().find(|(own, _)| *own == name).map_or(Cell::Number(None), |(_, cell)| cell.clone());
        vec![name.into(), cell, other]
    };
    Grid::new(
        "Fractions and percentiles",
        &SIDES,
        listed(&results.assessment.uncorrected).into_iter().map(row).collect(),
    )
}

pub(super) fn peaks(results: &Results) -> Grid {
    let mut rows = Vec::new();
    for (number, part) in (1..).zip(&results.parts) {
        for (side, own) in [("uncorrected", part.uncorrected), ("corrected", part.corrected)] {
            let Some(own) = own else { continue };
            let name = format!("{number}: {:.2} to {:.2} mL, {side}", part.between.from, part.between.to);
            let numbers = [own.share, own.averages.mn, own.averages.mw, own.averages.mp, own.averages.dispersity];
            rows.push([name.into()].into_iter().chain(numbers.map(Some).map(Cell::Number)).collect());
        }
    }
    Grid::new("Peaks", &["Peak", "%", "Mn", "Mw", "Mp", "Đ"], rows)
}

/// Nothing unless a region is left out that could be part of the sample, or several count.
pub fn regions(results: &Results) -> Grid {
    let is_sample = |found: &&RegionResult| !matches!(found.region.kind, RegionKind::Solvent | RegionKind::Marker);
    let row = |RegionResult { region, share, averages }: &RegionResult| {
        vec![
            format!("{:.2} to {:.2} mL", region.stretch.from, region.stretch.to).into(),
            region.kind.name().into(),
            if region.counted { "yes" } else { "no" }.into(),
            Cell::Decimals(Some(*share), 1),
            Cell::Number(averages.map(|averages| averages.mn)),
            Cell::Number(averages.map(|averages| averages.mw)),
        ]
    };
    let listed = results.regions.iter().filter(|found| found.region.counted || is_sample(found));
    let rows: Vec<Vec<Cell>> = listed.map(row).collect();
    Grid::new(
        "Regions",
        &["Volumes", "Kind", "Counted", "%", "Mn", "Mw"],
        if rows.len() > 1 { rows } else { Vec::new() },
    )
}

fn judged(Check { name, value, limit, verdict, .. }: Check) -> Vec<Cell> {
    vec![name.into(), value.into(), limit.into(), Cell::Verdict(verdict)]
}

pub fn limits(results: &Results) -> Grid {
    let side = if results.assessment.judges_corrected { "corrected" } else { "uncorrected" };
    let rows = results.assessment.limits.iter().cloned().map(judged).collect();
    Grid::new(&format!("Limits on the {side} results"), &["Quantity", "Value", "Limit", "Result"], rows)
}

pub fn checks(sample: Option<&str>, checks: Vec<Check>) -> Grid {
    let row = |check: Check| [vec![check.clause.as_str().into()], judged(check)].concat();
    let headings = ["Clause", "Check", "Value", "Limit", "Result"];
    let title = "Checks against ASTM D5296-19".to_owned() + &sample.map_or(String::new(), |name| format!(": {name}"));
    Grid::new(&title, &headings, checks.into_iter().map(row).collect()).noting(SCOPE)
}

/// Some of the slices, in order of elution, as they are before the correction and after it.
pub fn slices(results: &Results, range: Range<usize>) -> Grid {
    let mut sides = vec![("", &results.slices, &results.uncorrected)];
    sides.extend(
        results.corrected.iter().map(|corrected| ("Corrected ", &corrected.solution.sharp, &corrected.outcome)),
    );
    let mut grid = Grid::new("Slices", &["V (mL)", "M (g/mol)"], Vec::new());
    for (side, ..) in &sides {
        grid.headings.extend(["signal", "dw/dlog M", "dn/dlog M", "% below"].map(|name| format!("{side}{name}")));
    }
    for volume in range.take_while(|&slice| slice < results.slices.count()).map(|slice| results.slices.volume(slice)) {
        let (log_mass, mass) = (results.curve.log_mass(volume), results.curve.mass(volume));
        let mut row = vec![Cell::Decimals(Some(volume), 3), Cell::Number(Some(mass))];
        for (_, trace, Outcome { averages, distribution }) in &sides {
            let [density, below] = [&distribution.density, &distribution.cumulative]
                .map(|values| interpolate(&distribution.log_mass, values, log_mass));
            row.push(Cell::Number(Some(trace.signal[trace.slice_at(volume)])));
            row.extend(
                [(density, 4), (density * averages.mn / mass, 4), (100.0 * below, 2)]
                    .map(|(value, decimals)| Cell::Decimals(Some(value), decimals)),
            );
        }
        grid.rows.push(row);
    }
    grid
}
