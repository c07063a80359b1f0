//! The tables of one run.

use std::ops::Range;

use super::table::QUANTITIES;
use super::{Cell, Grid, ReportedRun};
use crate::analysis::{Bounds, Fraction, Intervals, NegativeSlices, Outcome, Prepared, RegionResult, Results, Shares};
use crate::detectors::Route;
use crate::numeric::{Interval, interpolate};
use crate::suitability::{Check, CheckKind, CheckOutcome, Quantity, SCOPE};
use crate::text::{Named, grouped, significant};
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
        ("System", method.supplied.calibration.as_ref().and_then(|column| column.logbook.system.clone())),
        ("Temperature", amount(method.conditions.temperature, "°C")),
        ("Concentration", amount(method.conditions.concentration, "mg/mL")),
        ("Injected", amount(method.conditions.injection_volume, "µL")),
        ("Blank", acquisition.blank.clone()),
        ("Baseline", span(prepared.baseline_ends()).map(|ends| ends + course)),
        ("Limits", span(prepared.limits)),
        ("Verdict", Some(run.judgement.verdict.title().to_owned())),
        ("Acceptance", run.judgement.acceptance.as_ref().map(ToString::to_string)),
        ("Negative slices", Some(negatives.to_owned())),
        ("Route", Some(results.route.title().to_owned())),
        ("Sequence", run.sequence.clone()),
        ("Calibration", Some(method.calibration_label().to_string())),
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

/// As a bound, where the sample is too narrow for the column to tell.
pub(super) fn corrected_dispersity(results: &Results) -> Cell {
    let Some(corrected) = &results.corrected else { return Cell::Number(None) };
    let dispersity = corrected.outcome.averages.dispersity;
    corrected.bound().map_or(Cell::Number(Some(dispersity)), |bound| Cell::Bounded(dispersity, bound))
}

/// Mn, Mw and Đ, with their intervals if there are any.
pub(super) fn headline(results: &Results, intervals: Option<&Intervals>) -> Grid {
    let mut headings = vec!["Quantity", "Uncorrected"];
    let before = results.uncorrected.averages;
    let mut rows: Vec<Vec<Cell>> = [("Mn (g/mol)", before.mn), ("Mw (g/mol)", before.mw), ("Đ", before.dispersity)]
        .map(|(name, value)| vec![name.into(), Cell::Number(Some(value))])
        .to_vec();
    let mut add = |heading, cells: [Cell; 3]| {
        headings.push(heading);
        for (row, cell) in rows.iter_mut().zip(cells) {
            row.push(cell);
        }
    };
    let ranges = |bounds: &Bounds| {
        let range = |Interval { from, to }| Cell::Range(format!("{}–{}", significant(from, 4), significant(to, 4)));
        [bounds.mn, bounds.mw, bounds.dispersity].map(range)
    };
    if let Some(intervals) = intervals {
        add("95 % interval", ranges(&intervals.uncorrected));
    }
    if let Some(corrected) = &results.corrected {
        let after = corrected.outcome.averages;
        add("Corrected", [Cell::Number(Some(after.mn)), Cell::Number(Some(after.mw)), corrected_dispersity(results)]);
        if let Some(bounds) = intervals.and_then(|intervals| intervals.corrected.as_ref()) {
            add("95 % interval", ranges(bounds));
        }
    }
    let correction = if results.corrected.is_some() {
        "Uncorrected values are those that an instrument’s software prints; the corrected ones have the column’s band broadening taken out."
    } else {
        "They are not corrected for band broadening."
    };
    let scope = intervals.map_or("", |intervals| &intervals.scope);
    let counted = results.counted_down_to().unwrap_or_default();
    Grid::new(&format!("Result: masses are {}", results.basis), &headings, rows)
        .noting(format!("{counted} {correction} {scope}").trim())
}

/// The averages and then the shares, as a report lists them.
pub(super) fn all_results(results: &Results) -> Grid {
    let corrected = results.corrected.as_ref().map_or([None; 6], |corrected| corrected.outcome.averages.values());
    let sides = results.uncorrected.averages.values().into_iter().zip(corrected);
    let row = |(name, (before, after)): (&str, _)| {
        vec![
            name.into(),
            Cell::Number(before),
            if name == "Đ" { corrected_dispersity(results) } else { Cell::Number(after) },
        ]
    };
    let rows = QUANTITIES.into_iter().zip(sides).map(row);
    let note = if results.assessment.evidence.is_conventional() {
        "Where ASTM D5296 applies, quote the uncorrected results. The correction for band broadening is no part of it."
    } else {
        "These are not ASTM D5296 results: that standard reads a chromatogram’s masses straight from a polystyrene calibration."
    };
    Grid::new("Results (masses in g/mol)", &SIDES, rows.chain(shares(results).rows).collect())
        .noting(format!("{} {note}", uncounted(results)).trim_start())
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
    .noting(uncounted(results))
}

/// What the fractions leave out. It is empty if that would not show in their digits.
fn uncounted(results: &Results) -> String {
    let (low_mass, distribution) = (&results.low_mass, &results.uncorrected.distribution);
    let cuts = results.assessment.uncorrected.fractions.iter().filter_map(|fraction| fraction.to);
    let whole = |mass: f64| {
        format!("{:.2} % below {}", low_mass.with_uncounted(distribution.percent_below(mass), mass), grouped(mass))
    };
    let shares: Vec<String> = cuts.map(whole).collect();
    if shares.is_empty() || low_mass.percent_uncounted() < 0.005 {
        return String::new();
    }
    format!(
        "The fractions leave out {:.2} % of what elutes before the solvent, which lies beyond the last limit. With it, the \
         uncorrected shares are {}.",
        low_mass.percent_uncounted(),
        shares.join(" and ")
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
    vec![name.into(), value.into(), limit.into(), Cell::Check(verdict)]
}

pub fn limits(results: &Results) -> Grid {
    let side = if results.assessment.judges_corrected { "corrected" } else { "uncorrected" };
    let rows = results.assessment.limits.iter().cloned().map(judged).collect();
    let title = match results.assessment.specification.as_str() {
        "" => format!("Limits on the {side} results"),
        name => format!("Specification “{name}”, on the {side} results"),
    };
    Grid::new(&title, &["Quantity", "Value", "Limit", "Result"], rows)
}

/// How a run with these `checks` stands to ASTM D5296, in one sentence.
pub(super) fn standing(checks: &[Check]) -> String {
    let required = |outcome: CheckOutcome| {
        let is_so = move |check: &&Check| check.kind == CheckKind::Requirement && check.verdict == outcome;
        checks.iter().filter(is_so).map(|check| check.name.to_lowercase()).collect::<Vec<_>>()
    };
    let failed = required(CheckOutcome::Fail);
    let names = if failed.is_empty() { String::new() } else { format!(" ({})", failed.join("; ")) };
    format!(
        "Of the requirements of ASTM D5296-19 that are checked below: {} met, {} not met{names}, {} not assessed.",
        required(CheckOutcome::Pass).len(),
        failed.len(),
        required(CheckOutcome::NotChecked).len()
    )
}

pub fn checks(sample: Option<&str>, checks: Vec<Check>) -> Grid {
    let row = |check: Check| {
        let kind = if check.kind == CheckKind::Advice { "advice" } else { "required" };
        [vec![check.clause.as_str().into(), kind.into()], judged(check)].concat()
    };
    let headings = ["Clause", "Kind", "Check", "Value", "Limit", "Result"];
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
