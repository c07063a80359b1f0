//! The printable report, as one HTML file that needs nothing else and runs no script.

use super::grid::escaped;
use super::method::methods;
use super::printed::seal_of;

use super::{Grid, Report, ReportedRun, batch, column, components, detectors, replicates_grid, run};
use crate::analysis::{CalibrationReport, ColumnCalibration, Finding, Judgement, Results, Severity, Verdict};
use crate::figure::svg::svg;
use crate::figure::{
    Figure, Overlaid, OverlaySetup, Shown, SlicePlot, calibration_curve, calibration_residuals, chromatogram,
    distribution, overlay, plate_tangents, run_colour,
};
use crate::saved::{PROGRAM, Paper, Record};
use crate::suitability::CheckOutcome;
use crate::text::Named;

/// In CSS pixels: the 180 mm between the margins of A4, which Letter also has room for.
const WIDTH: f64 = 680.0;
/// An overlay of more runs cannot be read.
const MOST_OVERLAID: usize = 12;

/// `record` is the report's JSON, which is embedded.
pub fn html(report: &Report, record: &str) -> String {
    let (heading, title) = (&report.heading, escaped(report.heading.title()));
    let analyst = if heading.analyst.is_empty() { String::new() } else { format!("{} · ", escaped(&heading.analyst)) };
    let stamp = format!("{} · {PROGRAM}", report.made.replace(['"', '\\', '<', '\n'], ""));
    let paper = if heading.paper == Paper::A4 { "A4" } else { "letter" };
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><title>{title}</title>\n\
         <style>{}@page {{ size: {paper}; @bottom-left {{ content: \"{stamp}\"; }} }}</style></head>\n\
         <body><article><header><h1>{title}</h1><p class=\"help\">{analyst}{stamp}</p><p>{}</p></header>\n",
        include_str!("report.css"),
        escaped(&heading.note),
    );
    let is_batch = report.runs.len() > 1;
    if is_batch {
        page += &overview(report);
    }
    for (number, run) in (1..).zip(&report.runs) {
        let name = if is_batch { format!("{number}. {}", run.name) } else { run.name.clone() };
        page += &section(if is_batch && run.analysis.is_ok() { "fresh" } else { "" }, &name, &sample(report, run));
    }
    let calibrations = report.calibrations();
    for (column, names) in &calibrations {
        let title = if calibrations.len() > 1 {
            format!("Calibration of {}", names.join(", "))
        } else {
            "Calibration".to_owned()
        };
        let own = report.runs.iter().filter(|run| run.calibration.as_ref() == Some(column));
        let note = match own.filter_map(ReportedRun::results).all(|results| results.route.scatters()) {
            true => "<p class=\"help\">The masses are by light scattering, and are not read from this curve.</p>",
            false => "",
        };
        page += &section("", &title, &(note.to_owned() + &calibration(column)));
    }
    if let Some(plates) = &report.plates {
        let tangents =
            figure("The test solute’s peak with its tangents", Some(plate_tangents(plates)), [WIDTH * 0.58, 210.0]);
        let body = format!(
            "<div class=\"pair narrow\">{}{tangents}</div>{}",
            column::plates(&plates.test).html(),
            notes(plates.findings.iter())
        );
        page += &section("whole", "Column efficiency", &body);
    }
    let (inputs, methods) = (batch::inputs(report).html(), methods(report).iter().map(Grid::html).collect::<String>());
    page += &section(
        "",
        "Inputs and method",
        &format!("<div class=\"hashes\">{inputs}</div><div class=\"method\">{methods}</div>"),
    );
    page += "</article>\n";
    let seal = seal_of(&page);
    // In JSON a "<" can only be within a string, where its escape means the same.
    page + &seal + Record::HTML_TAG + &record.replace('<', "\\u003c") + "</script></body></html>\n"
}

fn section(class: &str, title: &str, body: &str) -> String {
    format!("<section class=\"{class}\"><h2>{}</h2>{body}</section>\n", escaped(title))
}

fn figure(caption: &str, figure: Option<Figure>, size: [f64; 2]) -> String {
    let framed = |figure| format!("<figure><figcaption>{caption}</figcaption>{}</figure>", svg(&figure, size));
    figure.map(framed).unwrap_or_default()
}

fn items(texts: impl Iterator<Item = impl ToString>) -> String {
    texts.map(|text| format!("<li>{}</li>", escaped(&text.to_string()))).collect()
}

fn notes<'a>(findings: impl Iterator<Item = &'a Finding>) -> String {
    let items = items(findings.filter(|finding| finding.kind().severity == Severity::Note));
    if items.is_empty() { items } else { format!("<h3>Notes</h3><ul class=\"warnings\">{items}</ul>") }
}

/// The verdict, with whatever stands against the run.
fn verdict(report: &Report, run: &ReportedRun) -> String {
    let Judgement { verdict, findings, acceptance } = &run.judgement;
    let limits = run.results().into_iter().flat_map(|results| &results.assessment.limits);
    let failed = limits.filter(|check| check.verdict == CheckOutcome::Fail);
    let reasons = items(findings.iter().filter(|finding| finding.kind().severity != Severity::Note))
        + &items(failed.map(|check| format!("{} is {}, and should be {}.", check.name, check.value, check.limit)));
    let mut body = if reasons.is_empty() {
        "<p>Elugram found nothing in this run that needs review.</p>".to_owned()
    } else {
        format!("<ul class=\"reviews\">{reasons}</ul>")
    };
    if let Some(text) = acceptance.as_ref().map(ToString::to_string).or(run.judgement.in_doubt().map(|text| text + "."))
    {
        body += &format!("<p>{}</p>", escaped(&text));
    }
    if run.analysis.is_ok() {
        body += &format!("<p class=\"help\">{}</p>", escaped(&run::standing(&report.checks(run))));
    }
    let class = if matches!(verdict, Verdict::Fit | Verdict::Accepted) { "usable" } else { "doubtful" };
    format!("<div class=\"verdict {class}\"><h3>{}</h3>{body}</div>", verdict.title())
}

fn overlaid<'a>(run: &'a ReportedRun, label: &'a str, colour: [u8; 3]) -> Option<Overlaid<'a>> {
    let (prepared, results) = run.analysis.as_ref().ok()?;
    Some(Overlaid { label, colour, value: None, has_trace: prepared.has_volumes, prepared, results: Some(results) })
}

fn overview(report: &Report) -> String {
    let replicates: String = report.replicates().iter().map(|group| replicates_grid(group).html()).collect();
    let label = |(run, name): (&ReportedRun, &str)| match &run.sequence {
        Some(sequence) if report.spans_sequences() => format!("{name} · {sequence}"),
        _ => name.to_owned(),
    };
    let labels: Vec<String> = report.runs.iter().zip(report.short_names()).map(label).collect();
    let named = report.runs.iter().zip(&labels).enumerate();
    let runs: Vec<Overlaid> = named.filter_map(|(rank, (run, name))| overlaid(run, name, run_colour(rank))).collect();
    let drawn = if runs.len() <= MOST_OVERLAID { overlay(&runs, &OverlaySetup::default()) } else { None };
    let overlay = figure("Molar mass distributions, uncorrected", drawn, [WIDTH, 300.0]);
    section("summary", "Summary", &(batch::summary(report).html() + &overlay + &replicates))
}

/// A first page for the reader who wants the answer, and then the details.
fn sample(report: &Report, run: &ReportedRun) -> String {
    let Ok((prepared, results)) = &run.analysis else { return verdict(report, run) };
    let shown = Shown { name: &run.name, colour: run_colour(0), prepared, results: Some(results) };
    let first_page = [
        format!(
            "<p class=\"help\">{} · detector {} · calibration: {}</p>",
            escaped(&run.input.name),
            escaped(&prepared.acquisition.detector),
            escaped(&run.method.calibration_label().to_string())
        ),
        verdict(report, run),
        format!("<div class=\"headline\">{}</div>", run::headline(results, run.intervals.as_ref()).html()),
        run::limits(results).html(),
        figure("Molar mass distribution", distribution(&[shown], false, run.intervals.as_ref()), [WIDTH, 300.0]),
        components::table(results).html(),
        notes(run.judgement.findings.iter()),
    ];
    let details = [
        format!("<h3 class=\"title\">Details of {}</h3>", escaped(&run.name)),
        format!(
            "<div class=\"pair\">{}{}</div>",
            run::conditions(run, prepared, results).html(),
            run::all_results(results).html()
        ),
        run::peaks(results).html(),
        run::regions(results).html(),
        figure(
            "Chromatogram, with its baseline and limits",
            prepared.has_volumes.then(|| chromatogram(shown, &[])),
            [WIDTH, 210.0],
        ),
        figure("Components", results.composition.as_ref().map(crate::figure::components), [WIDTH, 210.0]),
        detection(run, results),
        format!("<div class=\"checks\">{}</div>", run::checks(Some(&run.name), report.checks(run)).html()),
    ];
    format!("{}<div class=\"details fresh\">{}</div>", first_page.concat(), details.concat())
}

/// Nothing for a run of one detector.
fn detection(run: &ReportedRun, results: &Results) -> String {
    let Some(detected) = &results.detected else { return String::new() };
    let plots = [SlicePlot::Mass, SlicePlot::MarkHouwink, SlicePlot::Conformation, SlicePlot::Composition];
    let plots = plots.map(|plot| figure(plot.title(), plot.figure(detected), [WIDTH, 240.0]));
    let [constants, properties] =
        [detectors::constants(run, results), detectors::properties(results)].map(|grid| grid.html());
    format!(
        "<div class=\"pair\">{constants}{properties}</div>{}{}",
        detectors::channels(run, results).html(),
        plots.concat()
    )
}

fn calibration(column: &ColumnCalibration) -> String {
    let report = CalibrationReport::of_saved(column);
    let residuals = figure("Residuals", calibration_residuals(&report, false), [WIDTH / 2.0, 230.0]);
    let curve = |width| figure("Curve", calibration_curve(&report), [width, 230.0]);
    [
        column::facts(column).html(),
        if residuals.is_empty() {
            curve(WIDTH)
        } else {
            format!("<div class=\"pair\">{}{residuals}</div>", curve(WIDTH / 2.0))
        },
        column::standards(column).html(),
        column::resolution(column).html(),
        column.plates.as_ref().map(|test| column::plates(test).html()).unwrap_or_default(),
    ]
    .concat()
}
