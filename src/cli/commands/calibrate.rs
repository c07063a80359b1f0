//! `elugram calibrate`

use std::path::{Path, PathBuf};

use clap::Args;
use elugram::analysis::{
    CalibrationReport, CalibrationRow, CalibrationSettings, Standard, StandardRun, calibrate, calibrate_listed,
};
use elugram::broadening::{Estimator, Shape, Variation};
use elugram::calibration::Form;
use elugram::import::{Export, read_calibration_table};
use elugram::report::plates_json;
use elugram::sequence::{Summary, date_in, material_named_in};
use elugram::suitability::decades;
use elugram::text::date_of_day;
use elugram::trace::AxisUnit;
use serde_json::json;

use crate::Outcome;
use crate::files::{about, about_table, read, read_export, write_stored};
use crate::options::values::{Reference, decimal, mass, named, reference, size, standard};
use crate::options::{CertificateArguments, LogbookArguments, ReadingArguments, SoluteArguments};
use crate::output::{print, profile_json, warn, widths_json};

#[derive(Args)]
pub struct Arguments {
    /// A run and the peak masses of the standards in it
    #[arg(long, value_name = "FILE=MP[,MP…]", required_unless_present = "table", value_parser = standard)]
    standard: Vec<(PathBuf, Vec<f64>)>,
    /// A table of masses with their volumes or times, as text or a workbook, in place of runs; it gives no kernel
    #[arg(long, value_name = "FILE", conflicts_with = "standard")]
    table: Option<PathBuf>,
    /// The polynomial's order, 1 to 7 [default: the advised one]
    #[arg(long, value_name = "N", value_parser = size)]
    order: Option<usize>,
    /// A monotonic spline through the standards, in place of a polynomial
    #[arg(long, conflicts_with = "order")]
    spline: bool,
    #[command(flatten)]
    certificates: CertificateArguments,
    /// Leave the standards of these masses out of the fit
    #[arg(long, value_name = "MP[,MP…]", value_delimiter = ',', value_parser = mass)]
    leave_out: Vec<f64>,
    /// The standards' polymer [default: from the sample names]
    #[arg(long, value_name = "NAME")]
    material: Option<String>,
    /// The mass of its repeat unit [default: the material's, else 104.15]
    #[arg(long, value_name = "M0", value_parser = decimal)]
    repeat_unit: Option<f64>,
    /// The kernel's shape
    #[arg(long, value_name = "NAME", default_value = "emg", value_parser = named::<Shape>())]
    shape: Shape,
    /// How the kernel may change along the column
    #[arg(long, value_name = "NAME", default_value = "linear", value_parser = named::<Variation>())]
    variation: Variation,
    /// How the standards give the kernel
    #[arg(long, value_name = "NAME", default_value = "joint-fit", value_parser = named::<Estimator>())]
    estimator: Estimator,
    /// The smoothing for Schnöll-Bitai's methods, in mL [default: 0.05]
    #[arg(long, value_name = "SD", value_parser = decimal)]
    smoothing: Option<f64>,
    /// Correct every run's flow by the marker that elutes near this volume, or by the late peak that all share
    #[arg(long, value_name = "V|auto", value_parser = reference)]
    marker: Option<Reference>,
    #[command(flatten)]
    reading: ReadingArguments,
    /// Where to save the calibration
    #[arg(long, value_name = "CAL")]
    output: PathBuf,
    /// The run of a test solute, whose plate count is saved with it
    #[arg(long, value_name = "FILE")]
    plates: Option<PathBuf>,
    #[command(flatten)]
    solute: SoluteArguments,
    #[command(flatten)]
    logbook: LogbookArguments,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let settings = CalibrationSettings {
        order: arguments.order,
        spline: arguments.spline,
        certificates: arguments.certificates.certificates(),
        logbook: arguments.logbook.logbook(),
        material: arguments.material.clone(),
        repeat_unit: arguments.repeat_unit,
        marker: arguments.marker.and_then(Reference::volume),
        detect_marker: arguments.marker == Some(Reference::Detected),
        shape: arguments.shape,
        variation: arguments.variation,
        estimator: arguments.estimator,
        smoothing: arguments.smoothing,
    };
    let report = match &arguments.table {
        Some(table) => from_table(table, arguments, &settings)?,
        None => from_runs(arguments, settings.clone())?,
    };
    if let Some(mass) = arguments.leave_out.iter().find(|mass| report.rows.iter().all(|row| row.point.mp != **mass)) {
        return Err(format!("No standard has the mass {mass}, so it cannot be left out. Check --leave-out."));
    }
    if let Some(stray) =
        settings.certificates.iter().find(|certified| report.rows.iter().all(|row| row.point.mp != certified.mp))
    {
        return Err(format!("No standard has the mass {}. Check --point-weight and --dispersity.", stray.mp));
    }
    let mut calibration = report.calibration.clone().map_err(|error| error.to_string())?;
    let (method, layout) = (arguments.reading.method()?, arguments.reading.table.layout());
    calibration.plates = arguments.solute.test_if(arguments.plates.as_deref(), &method, &layout)?.map(|run| run.test);
    let stated_date = calibration.profile.as_ref().and_then(|profile| date_in(profile.origin.date.as_deref()?));
    let named_date =
        arguments.standard.iter().filter_map(|(file, _)| date_in(&file.file_name()?.to_string_lossy())).max();
    if let Some(day) = stated_date.or(named_date).filter(|_| !arguments.logbook.has_date()) {
        calibration.logbook.date = Some(date_of_day(day));
    }
    write_stored(&arguments.output, &calibration)?;
    for finding in calibration.findings() {
        eprintln!("warning: {finding}");
    }
    if let Some(problem) = &calibration.kernel_problem {
        eprintln!("warning: The calibration has no kernel, so its results are uncorrected. {problem}");
    }

    if report.joint.is_some_and(|joint| !joint.stop.is_converged()) {
        eprintln!(
            "warning: The fit of all standards did not converge, so the kernel is less certain. Check their peaks."
        );
    }
    for row in report.rows.iter().filter(|_| report.joint.is_none()) {
        if row.point.used && row.fit.as_ref().is_some_and(|fit| fit.flaw.is_none() && !fit.stop.is_converged()) {
            eprintln!(
                "warning: The fit to the standard of {} g/mol did not converge, so the kernel is less certain. Check \
                 its peak, or leave it out.",
                row.point.mp
            );
        }
    }

    let point = |row: &CalibrationRow| {
        let kernel = calibration.kernel.as_ref().map(|kernel| kernel.at(row.point.volume));
        json!({
            "file": arguments.standard.get(row.run).map(|(file, _)| file.to_string_lossy()),
            "mp": row.point.mp, "volume": row.point.volume, "residual": row.residual, "used": row.point.used,
            "leave_one_out": row.left_out, "weight": row.point.weight(), "width": row.point.width,
            "verdict": row.verdict(),
            "fit": row.fit.as_ref().map(|fit| json!({
                "sigma": fit.widths.sigma, "tau": fit.widths.tau, "misfit": fit.misfit,
                "flaw": fit.flaw.map(|flaw| flaw.to_string()),
                "stop": fit.stop, "on_envelope": row.on_envelope, "method-1": widths_json(&fit.estimates[1]),
                "method-2": widths_json(&fit.estimates[2]), "method-3": widths_json(&fit.estimates[3]),
            })),
            "kernel": kernel.as_ref().map(profile_json),
        })
    };
    let summary = json!({
        "points": report.rows.iter().map(point).collect::<Vec<_>>(),
        "order": (!arguments.spline).then_some(report.order),
        "advice": report.advice.as_ref().map(|advice| json!({ "form": Form::Polynomial(advice.order), "text": advice.describe() })),
        "decades": decades(&calibration.points, &calibration.curve),
        "plates": calibration.plates.as_ref().map(plates_json),
        "marker": calibration.marker,
        "coefficients": calibration.curve.coefficients(),
        "range": calibration.curve.range(),
        "column": report.column_kind(),
        "tail_share": calibration.kernel.as_ref().and_then(|kernel| Some(100.0 * kernel.tail()?.share())),
        "kernel_problem": calibration.kernel_problem,
    });
    print(&format!("{summary:#}\n"))
}

fn from_table(file: &Path, arguments: &Arguments, settings: &CalibrationSettings) -> Outcome<CalibrationReport> {
    let reading = arguments.reading.method()?.reading;
    let mut table = read_calibration_table(&read(file)?, arguments.reading.table.layout().decimal)
        .map_err(|error| about_table(file, &error))?;
    if let Some(unit) = reading.unit {
        table.set_unit(unit);
    }
    warn(file, &table.notices());
    let flow = reading.flow.or(table.flow);
    if table.unit != AxisUnit::Millilitres && flow.is_none() {
        warn(file, &["The table holds times and gives no flow; 1 mL/min is assumed. Give it with --flow."]);
    }
    Ok(calibrate_listed(&table, flow, &arguments.leave_out, settings))
}

fn from_runs(arguments: &Arguments, mut settings: CalibrationSettings) -> Outcome<CalibrationReport> {
    let method = arguments.reading.method()?;
    let exports: Vec<Export> = arguments
        .standard
        .iter()
        .map(|(file, _)| read_export(file, &arguments.reading.table.layout()))
        .collect::<Outcome<_>>()?;
    let standard = |&mp: &f64| Standard { mp, volume: None, used: !arguments.leave_out.contains(&mp) };
    let standards: Vec<Vec<Standard>> =
        arguments.standard.iter().map(|(_, masses)| masses.iter().map(standard).collect()).collect();

    for ((file, _), export) in arguments.standard.iter().zip(&exports) {
        warn(file, &export.notices);
        let file = file.to_string_lossy();
        settings.material =
            settings.material.or(material_named_in(&Summary::of(export, &file).name, &file).map(String::from));
    }
    let lacks_flow = |export: &Export| {
        method.reading.unit.or(export.run.unit) != Some(AxisUnit::Millilitres) && export.run.flow.is_none()
    };
    if method.reading.flow.is_none() && exports.iter().any(lacks_flow) {
        eprintln!("warning: The files give no flow; 1 mL/min is assumed. Give it with --flow.");
    }

    let files: Vec<_> = arguments.standard.iter().map(|(file, _)| file.to_string_lossy()).collect();
    let mut runs = Vec::new();
    for ((file, export), standards) in files.iter().zip(&exports).zip(&standards) {
        runs.push(StandardRun { file, export, method: &method, standards });
    }
    let report = calibrate(&runs, &settings);
    match report.problems.first() {
        Some((run, problem)) => Err(about(&arguments.standard[*run].0, problem)),
        None => Ok(report),
    }
}
