//! Reports: what they hold, that they can be computed again, and that names stay text.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use elugram::analysis::ColumnCalibration;
use elugram::report::{Report, ReportFormat, ReportedRun, render, verify};
use elugram::saved::Library;
use elugram::saved::{Heading, Record, Stored};
use elugram::simulate::{as_export, example_files};
use elugram::suitability::CheckOutcome;
use sha2::{Digest, Sha256};

use crate::support::{MEDIAN, assert_within, gaussians, log_normal, whole_peak};

const NAMES: [&str; 4] = ["=1+1", "<img src=x>", "Probe ü 試料", "</script>_x0041_ & \"q\""];

fn rendered(format: ReportFormat) -> Vec<u8> {
    let run = |name: &str| {
        let mut export = log_normal();
        export.run.sample_name = Some(name.to_owned());
        ReportedRun::new(&format!("{name}.csv"), &export, whole_peak().into(), Vec::new(), None)
    };
    let heading = Heading {
        title: NAMES[1].to_owned(),
        analyst: NAMES[1].to_owned(),
        note: NAMES[3].to_owned(),
        ..Heading::default()
    };
    render(&Report { heading, made: "today".to_owned(), runs: NAMES.map(run).to_vec(), plates: None }, format).unwrap()
}

#[test]
fn names_stay_text_in_html_svg_and_json() {
    let html = String::from_utf8(rendered(ReportFormat::Html)).unwrap();
    assert!(!html.contains("<img") && html.matches("</script>").count() == 1);
    let overlay = html.split_once("<svg").unwrap().1.split_once("</svg>").unwrap().0;
    assert!(["=1+1", "&lt;img src=x&gt;", "Probe ü 試料"].iter().all(|name| overlay.contains(name)));
    for format in [ReportFormat::Html, ReportFormat::Json] {
        assert!(Record::open(&rendered(format)).unwrap().runs.iter().map(|run| &run.sample).eq(NAMES));
    }
}

#[test]
fn names_stay_text_in_csv_and_xlsx() {
    let csv = rendered(ReportFormat::Csv);
    let names: Vec<String> =
        csv::Reader::from_reader(&csv[..]).records().map(|row| row.unwrap()[0].to_owned()).collect();
    assert_eq!(names, ["'=1+1", NAMES[1], NAMES[2], NAMES[3]]);

    let mut workbook = Xlsx::new(Cursor::new(rendered(ReportFormat::Xlsx))).unwrap();
    let sheet = workbook.worksheet_range("Results").unwrap();
    let rows: Vec<&[Data]> = sheet.rows().collect();
    let mp = rows[0].iter().position(|heading| heading == "Mp, uncorrected").unwrap();
    assert_eq!(rows.len(), 5);
    for (row, name) in rows[1..].iter().zip(NAMES) {
        assert_eq!(row[0], Data::String(name.to_owned()));
        let Data::Float(mass) = row[mp] else { panic!("{:?}", row[mp]) };
        assert_within(mass, MEDIAN, 0.001, "Mp");
    }
    assert!(workbook.sheet_names().iter().all(|name| workbook.worksheet_formula(name).unwrap().is_empty()));
    // A title, the headings, and 12 mL at 60 slices each.
    assert_eq!(workbook.worksheet_range("Slices 4").unwrap().height(), 2 + 721);
}

#[test]
fn a_reports_method_gives_the_same_numbers_again() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let run = |arguments: &str| {
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_elugram"))
            .args(arguments.split(' '))
            .current_dir(&folder)
            .output()
            .unwrap();
        (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    let files = example_files();
    (0..).zip(&files).for_each(|(i, (_, text))| write(&format!("{i}.csv"), text));
    write("blank.csv", &as_export(&gaussians(&[[12.0, 3.0, 0.5]])));
    write("solute.csv", &as_export(&gaussians(&[[12.0, 3.0, 0.5], [20.0, 0.125, 100.0]])));
    let standards = "--standard 3.csv=1090000 --standard 5.csv=152000 --standard 7.csv=24800 --standard 9.csv=3900";
    assert!(run(&format!("calibrate {standards} --spline --output column.json")).0);
    let options = "--calibration column.json --blank blank.csv --plates solute.csv --column-length 600 --standards-constants 1.41e-4,dL/g,0.7 --sample-constants 7.56e-3,mL/g,0.731";
    let report = format!("report 0.csv 2.csv {options} --output r.html --output r.json --output r.csv --output r.xlsx");
    // The second time it replaces its own files.
    assert!(run(&report).0 && run(&report).0);

    let html = read("r.html");
    let printed = html.split_once("<script").unwrap().0;
    for name in ["0.csv", "2.csv", "3.csv", "9.csv", "blank.csv", "solute.csv"] {
        let sha256: String = Sha256::digest(read(name)).iter().map(|byte| format!("{byte:02x}")).collect();
        assert!(printed.contains(&format!("<td>{name}</td><td>{sha256}</td>")), "{name}");
    }
    assert!(
        printed.contains(env!("CARGO_PKG_VERSION")) && printed.contains("not conformity") && printed.contains("42,670")
    );
    for report in ["r.html", "r.json ."] {
        let (succeeded, text) = run(&format!("verify {report}"));
        assert!(succeeded && text.matches("numbers are the same").count() == 2, "{text}");
    }
    let recorded = Record::open(html.as_bytes()).unwrap().runs.remove(1);
    write("method.json", &recorded.method.to_string());
    let again: serde_json::Value =
        serde_json::from_str(run("analyze 2.csv --method method.json --json").1.lines().next().unwrap()).unwrap();
    assert!(
        again["corrected"].is_object()
            && ["uncorrected", "corrected", "shares"].iter().all(|key| again[key] == recorded.results[key])
    );

    write("forged.html", &html.replace(&recorded.results["corrected"]["mw"].to_string(), "12345.0"));
    let (succeeded, text) = run("verify forged.html");
    assert!(!succeeded && text.contains("results.corrected.mw is 12345.0 in the report"), "{text}");
    for precious in ["0.csv", "column.json"] {
        assert!(
            run(&format!("report 2.csv --calibration column.json --output {precious}"))
                .1
                .contains("is not overwritten")
        );
    }
    write("0.csv", &(read("0.csv") + "\n"));
    let (succeeded, text) = run("verify r.html");
    assert!(!succeeded && text.contains("No file given has the SHA-256 of 0.csv"), "{text}");
}

#[test]
fn the_first_library_report_and_logged_calibration_still_open() {
    let library = Library::from_json(include_bytes!("../frozen/library-1.json")).unwrap();
    assert_eq!((library.constants[0].constants.a, library.sets[0].vials[0].standards[1].dispersity), (0.7, Some(1.03)));
    let column = ColumnCalibration::from_json(include_bytes!("../frozen/calibration-1-logbook.json")).unwrap();
    assert_eq!((column.logbook.temperature, column.points[1].weight, column.valleys.len()), (Some(30.0), Some(2.0), 2));
    assert_within(column.plates.unwrap().count.plates(), 25_600.0, 0.05, "plates");

    let record = Record::open(include_bytes!("../frozen/report-1.json")).unwrap();
    assert!(
        elugram::saved::MethodFile::from_json(record.runs[0].method.to_string().as_bytes())
            .unwrap()
            .method
            .conversion
            .converts()
    );
    let verified = verify(&record, &record.runs[0], Some(&log_normal()));
    assert_eq!(verified.outcome, CheckOutcome::Pass, "{}", verified.remark);
}
