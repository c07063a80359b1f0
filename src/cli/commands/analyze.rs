//! `elugram analyze`

use std::fmt::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use elugram::analysis::multidetector::Detected;
use elugram::analysis::{
    Analyser, Bounds, CalibrationLabel, Finding, IntervalStudy, Intervals, Judgement, Method, Prepared, RegionResult,
    Results, shared_components,
};
use elugram::components::ComponentSettings;
use elugram::import::{Export, Layout};
use elugram::report::{ResultsTable, RunResults, components, results_csv, results_json, run as grids, sentences};
use elugram::saved::{MethodFile, RecordedFinding};
use elugram::text::Named;
use serde_json::{Value, json};

use crate::Outcome;
use crate::batch::{SideBySide, in_parallel};
use crate::files::about;
use crate::options::values::{count, decimal};
use crate::options::{AnalysisArguments, CsvArguments};
use crate::output::{print, warn};

#[derive(Args)]
pub struct Arguments {
    /// Files, folders or zip archives
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    analysis: AnalysisArguments,
    /// Add 95 % intervals for Mn, Mw and Đ, from simulated repeats
    #[arg(long)]
    intervals: bool,
    /// The seed of those repeats [default: 1]
    #[arg(long, value_name = "N", requires = "intervals", value_parser = count)]
    seed: Option<u32>,
    /// The uncertainty of a typed or preset kernel's σ and τ, in % [default: 5]
    #[arg(long, value_name = "PERCENT", value_parser = decimal, requires = "intervals")]
    kernel_uncertainty: Option<f64>,
    /// The files are a series: their components share masses and dispersities, and differ in their shares
    #[arg(long, help_heading = "Components")]
    series: bool,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
    /// Print one row of CSV for each file
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    spelling: CsvArguments,
}

pub(super) struct Analysed {
    pub name: String,
    pub prepared: Prepared,
    pub results: Results,
    pub intervals: Option<Intervals>,
    pub calibration: CalibrationLabel,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let MethodFile { mut method, acceptance } = arguments.analysis.method_file()?;
    let uncertainty = &mut method.broadening.uncertainty;
    uncertainty.seed = arguments.seed.unwrap_or(uncertainty.seed);
    uncertainty.kernel_percent = arguments.kernel_uncertainty.unwrap_or(uncertainty.kernel_percent);
    let layout = arguments.analysis.layout();
    if arguments.series {
        method.components = Some(components_of_series(&arguments.files, &layout, &method)?);
    }
    let mut rows = Vec::new();
    let work = |file: &Path, export: Export| analyze_file(file, &export, &method, arguments.intervals);
    let outcome = in_parallel(
        &arguments.files,
        &layout,
        SideBySide::for_choices(&layout, &method.reading),
        work,
        |file, done| {
            let judgement = Judgement::of(Ok(&done.results), Vec::new(), acceptance.as_ref());
            warn(file, &judgement.findings);
            if arguments.csv {
                rows.push((file.to_string_lossy().into_owned(), done, judgement));
                return Ok(());
            }
            print(&if arguments.json {
                format!("{}\n", json_line(file, &done, &judgement))
            } else {
                table(file, &done, &judgement)
            })
        },
    );
    if !rows.is_empty() {
        let csv = results_csv(rows.iter().map(|(file, done, judgement)| RunResults {
            name: &done.name,
            file,
            results: Some((&done.prepared, &done.results)),
            intervals: done.intervals.as_ref(),
            judgement: judgement.clone(),
            sequence: "",
            calibration: done.calibration.clone(),
        }));
        print(&arguments.spelling.spelled(csv))?;
    }
    outcome
}

fn components_of_series(files: &[PathBuf], layout: &Layout, method: &Method) -> Outcome<ComponentSettings> {
    let mut exports = Vec::new();
    let side_by_side = SideBySide::for_choices(layout, &method.reading);
    let keep = |_: &Path, export: Export| {
        exports.push(export);
        Ok(())
    };
    in_parallel(files, layout, side_by_side, |_, export| Ok(export), keep)?;
    let runs: Vec<(&Export, &Method)> = exports.iter().map(|export| (export, method)).collect();
    let settings = method.components.clone().unwrap_or_default();
    shared_components(&runs, &settings, &Analyser::default()).map_err(|error| error.to_string())
}

fn analyze_file(file: &Path, export: &Export, method: &Method, with_intervals: bool) -> Outcome<Analysed> {
    let analyser = Analyser::default();
    let (prepared, results) = analyser.analyze(export, method).map_err(|error| about(file, error))?;
    let intervals = with_intervals
        .then(|| IntervalStudy::new(export, method, &analyser)?.finish())
        .transpose()
        .map_err(|error| about(file, error))?;
    Ok(Analysed {
        intervals,
        calibration: method.calibration_label(),
        name: export.name(&file.file_name().unwrap_or_default().to_string_lossy()),
        prepared,
        results,
    })
}

pub(super) fn json_line(
    file: &Path,
    Analysed { name, prepared, results, intervals, calibration }: &Analysed,
    judgement: &Judgement,
) -> Value {
    let bounds = |bounds: &Bounds| json!({ "mn": bounds.mn, "mw": bounds.mw, "dispersity": bounds.dispersity, "band": bounds.band });
    let intervals = intervals.as_ref().map(|Intervals { uncorrected, corrected, scope }| {
        json!({ "uncorrected": bounds(uncorrected), "corrected": corrected.as_ref().map(bounds), "scope": scope })
    });
    let mut line = results_json(prepared, results);
    line["file"] = json!(file.to_string_lossy());
    line["calibration"] = json!(calibration);
    line["sample"] = json!(name);
    line["intervals"] = json!(intervals);
    line["dispersity_below"] = json!(results.corrected.as_ref().and_then(|corrected| corrected.dispersity_below));
    line["vendor"] = json!(results.vendor);
    line["checks"] = json!(results.assessment.evidence.checks());
    line["cautions"] = json!(sentences(judgement, is_caution));
    line["warnings"] = results.findings.iter().map(ToString::to_string).collect();
    line["warning_codes"] = results.findings.iter().map(Finding::code).collect();
    line["review"] = json!(sentences(judgement, Finding::is_review));
    add_judgement(&mut line, judgement);
    line["regions"] = results.regions.iter().map(region_json).collect();
    line
}

pub(super) fn add_judgement(line: &mut Value, judgement: &Judgement) {
    line["verdict"] = json!(judgement.verdict);
    line["findings"] = json!(judgement.findings.iter().map(RecordedFinding::of).collect::<Vec<_>>());
    line["needs_review"] = json!(judgement.needs_review());
    line["acceptance"] = json!(judgement.acceptance);
}

/// The field `cautions` lists the findings about the conversion of masses, and about a broad standard.
fn is_caution(finding: &Finding) -> bool {
    use Finding::{CalibrationNotConverged, CorrectedTwice, FileCurveConverted, UnusualConstants};
    matches!(finding, UnusualConstants { .. } | FileCurveConverted { .. } | CorrectedTwice | CalibrationNotConverged)
}

fn region_json(RegionResult { region, share, averages }: &RegionResult) -> Value {
    json!({
        "kind": region.kind,
        "from": region.stretch.from,
        "to": region.stretch.to,
        "counted": region.counted,
        "share": share,
        "mn": averages.map(|averages| averages.mn),
        "mw": averages.map(|averages| averages.mw),
    })
}

fn table(
    file: &Path,
    Analysed { name, prepared, results, intervals, calibration }: &Analysed,
    judgement: &Judgement,
) -> String {
    let table = ResultsTable::of(results);
    let mut text =
        format!("{name} ({})\ng/mol, {}; detector {}\n", file.display(), results.basis, prepared.acquisition.detector);
    text += &columns(table, "", 15);
    text.extend(results.detected.as_deref().map(properties));
    text.extend(results.counted_down_to().map(|counted| counted + "\n"));
    let (baseline, limits) = (prepared.baseline_ends(), prepared.limits);
    let _ = writeln!(
        text,
        "Baseline {:.3} to {:.3} mL, limits {:.3} to {:.3} mL",
        baseline.from, baseline.to, limits.from, limits.to
    );
    let _ = writeln!(text, "Calibration: {calibration}");
    if let Some(corrected) = &results.corrected {
        let _ = writeln!(text, "Corrected: {}", corrected.description);
    }
    for (number, part) in (1..).zip(&results.parts) {
        let _ = write!(
            text,
            "Peak {number}, {:.3} to {:.3} mL\n{}",
            part.between.from,
            part.between.to,
            columns(ResultsTable::of_part(part), "", 15)
        );
    }
    if let Some(intervals) = intervals {
        let _ = writeln!(text, "{}{}", columns(ResultsTable::of_intervals(intervals), "95 %", 24), intervals.scope);
    }
    text += &grids::regions(results).text();
    text += &components::table(results).text();
    text += &grids::shares(results).text();
    text += &grids::limits(results).text();
    if judgement.needs_review() {
        text.extend(judgement.reviews().map(|review| format!("Needs review: {review}\n")));
    }
    let remark = judgement.acceptance.as_ref().map(ToString::to_string).or(judgement.in_doubt());
    text + &format!(
        "Verdict: {}{}\n\n",
        judgement.verdict.title(),
        remark.map_or(String::new(), |text| format!(". {text}"))
    )
}

fn columns(table: ResultsTable, corner: &'static str, width: usize) -> String {
    let line = |(quantity, cells): (&str, Vec<String>)| {
        format!("{quantity:5}{}\n", cells.iter().map(|cell| format!("{cell:>width$}")).collect::<String>())
    };
    std::iter::once((corner, table.headings)).chain(table.rows).map(line).collect()
}

fn properties(detected: &Detected) -> String {
    let line =
        |(name, [uncorrected, corrected]): (&str, [String; 2])| format!("{name:20}{uncorrected:>15}{corrected:>15}\n");
    detected.rows().into_iter().map(line).collect::<String>() + &format!("Detectors: {}\n", detected.description)
}
