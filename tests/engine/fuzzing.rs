//! Damages sample files at random, and checks that each reader answers soundly and soon, whatever it is given.
//!
//! By default each reader gets a few hundred files. `ELUGRAM_FUZZ_SECONDS` sets a time for each instead, and
//! `ELUGRAM_FUZZ_SEED` another series of files.

use std::time::{Duration, Instant};

use elugram::import::{
    Channel, ChannelFile, Export, import, injections, read_calibration_table, read_certificate, read_cumulative_table,
    standards_table, unpack,
};
use elugram::sequence::material_named_in;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::formats::fixture;
use crate::standards_tables::{CALIBRATION_TABLES, CERTIFICATES};
use crate::table_units::{clock, distribution_text, run_text};
use crate::vendor_curves::{agilent_sheets, tosoh_text};
use crate::vendor_texts::{ezstart_text, jcamp_text, reptate_text, unicorn_text};

const USUAL_CASES: u64 = 300;
/// No file of a few kilobytes may take longer, even on a busy machine.
const PATIENCE: Duration = Duration::from_secs(60);

const TOKENS: [&str; 36] = [
    "\t",
    "\n",
    "\r",
    ",",
    ";",
    " ",
    "\"",
    ":",
    "=",
    "(",
    ")",
    "-",
    ".",
    "0",
    "9",
    "e",
    "E+",
    "?",
    "%",
    "##",
    "$$",
    "\0",
    "é",
    "−",
    "İ",
    "試",
    "1e308",
    "-1e308",
    "1e-320",
    "NaN",
    "inf",
    "4294967295",
    "99999999999999999999",
    "1,250",
    "1.250",
    "s999",
];

fn damage(bytes: &mut Vec<u8>, seeds: &[Vec<u8>], random: &mut ChaCha8Rng) {
    // Half of the damage goes to the start, where the headers are.
    let reach = if random.random() { bytes.len() } else { bytes.len().min(400) };
    let at = random.random_range(0..=reach);
    let until = |end: fn(&u8) -> bool| at + bytes[at..].iter().position(end).unwrap_or(bytes.len() - at);
    let (cell_end, line_end) = (until(|byte| b"\t\n\r,;".contains(byte)), until(|byte| b"\n\r".contains(byte)));
    let token = TOKENS[random.random_range(0..TOKENS.len())].as_bytes().to_vec();
    let next = (at + 1).min(bytes.len());
    let (place, new) = match random.random_range(0..12) {
        0 | 1 => (at..next, vec![random.random()]),
        2 => (at..(at + 4).min(bytes.len()), vec![if random.random() { 0 } else { 255 }; 4]),
        3 | 4 => (at..at, token),
        5 | 6 => (at..cell_end, token),
        7 => (at..next, Vec::new()),
        8 => (at..(line_end + 1).min(bytes.len()), Vec::new()),
        9 => (at..at, bytes[at..(line_end + 1).min(bytes.len())].repeat(random.random_range(1..4))),
        10 => {
            let other = &seeds[random.random_range(0..seeds.len())];
            let from = random.random_range(0..other.len());
            (at..cell_end, other[from..(from + random.random_range(1..80)).min(other.len())].to_vec())
        }
        _ => (at.max(bytes.len() / 2)..bytes.len(), Vec::new()),
    };
    bytes.splice(place, new);
}

/// `check` returns whether the file was read. A file that fails it is kept in `target/tmp`.
fn fuzz<Seed: Into<Vec<u8>>>(name: &str, seeds: impl IntoIterator<Item = Seed>, check: fn(&[u8]) -> bool) {
    let setting = |variable: &str| std::env::var(variable).ok().map(|text| text.parse::<u64>().unwrap());
    let seeds: Vec<Vec<u8>> = seeds.into_iter().map(Into::into).collect();
    let mut random = ChaCha8Rng::seed_from_u64(setting("ELUGRAM_FUZZ_SEED").unwrap_or(1));
    let (seconds, start) = (setting("ELUGRAM_FUZZ_SECONDS"), Instant::now());
    let (mut cases, mut read) = (0, 0);
    while seconds.map_or(cases < USUAL_CASES, |seconds| start.elapsed().as_secs() < seconds) {
        let mut bytes = seeds[random.random_range(0..seeds.len())].clone();
        for _ in 0..1 << random.random_range(0..4) {
            damage(&mut bytes, &seeds, &mut random);
        }
        let began = Instant::now();
        let outcome = std::panic::catch_unwind(|| check(&bytes));
        if outcome.is_err() || began.elapsed() > PATIENCE {
            let path = format!("{}/fuzz-{name}", env!("CARGO_TARGET_TMPDIR"));
            std::fs::write(&path, &bytes).unwrap();
            panic!("case {cases} failed after {:?}, and is kept as {path}", began.elapsed());
        }
        (cases, read) = (cases + 1, read + u64::from(outcome.is_ok_and(|was_read| was_read)));
    }
    println!("{name}: {cases} files in {:.0?}, of which {read} were read", start.elapsed());
    assert!(read > 0 && read < cases, "the damage must leave some files readable, and some not");
}

fn assert_sound(export: &Export) {
    assert!(!export.run.detectors.is_empty());
    for detector in &export.run.detectors {
        assert!(detector.axis.len() >= 2 && detector.axis.len() == detector.signal.len());
        assert!(detector.axis.is_sorted_by(|a, b| a < b));
        assert!(detector.axis.iter().chain(&detector.signal).all(|value| value.is_finite()));
    }
}

fn check_run(bytes: &[u8]) -> bool {
    let Ok(export) = import(bytes) else { return false };
    assert_sound(&export);
    for (_, run) in export.runs_side_by_side("a.csv").unwrap_or_default() {
        import(&run).iter().for_each(assert_sound);
    }
    true
}

fn signal() -> Vec<i32> {
    (0..24).map(|i| (i / 3) * (24 - i) * 37 - 100).collect()
}

/// The damage is done to the sheets' text, since an archive's checksums would refuse nearly any other.
#[test]
fn agilent() {
    let text = agilent_sheets(0.8, 0.99, 1.0).map(|(_, text)| text).join("\n");
    fuzz("agilent", [text], |text| {
        let text = String::from_utf8_lossy(text).replace(|c: char| c.is_control() && !matches!(c, '\t' | '\n'), "");
        check_run(&crate::workbooks::xlsx(&[("Sheet", &text)]))
    });
}

#[test]
fn tosoh() {
    let titles = [
        "a (Chromatogram RI)\t\tCalibration Curve RI\t\r\n",
        "a (Chromatogram RI)\t\tb (Chromatogram UV)\t\r\n",
        "lot 7\r\n",
    ];
    fuzz("tosoh", titles.map(|titles| tosoh_text(titles, 2.0, |minutes| 10.2 - 0.35 * minutes)), check_run);
}

#[test]
fn ezstart() {
    fuzz("ezstart", [ezstart_text(&signal(), &signal()[..12])], check_run);
}

#[test]
fn unicorn() {
    fuzz("unicorn", [unicorn_text(&signal()), unicorn_text(&signal()).replace('\t', ";")], check_run);
}

#[test]
fn reptate() {
    fuzz("reptate", [reptate_text(1.0), reptate_text(1e3)], check_run);
}

#[test]
fn jcamp() {
    fuzz("jcamp", (0..5).map(|form| jcamp_text(&signal(), form).repeat(1 + usize::from(form % 2))), check_run);
}

#[test]
fn plain_tables() {
    let side_by_side = (0..8).map(|layout| crate::side_by_side::table(layout, &[16, 12], "0"));
    let distributions = (0..11).map(|spelling| distribution_text(spelling, 0.2, 0.1, 14));
    let slices =
        run_text("RT (ms);LogM;Response", 80, |seconds| format!("{seconds};{}", 9.0 - f64::from(seconds) / 250.0));
    let clocks = [run_text("Time;RI", 80, clock), run_text("", 80, |seconds| clock(seconds + 50_000))];
    fuzz("plain-tables", side_by_side.chain(distributions).chain(clocks).chain([slices]), check_run);
}

#[test]
fn calibration_tables() {
    fuzz("calibration-tables", CALIBRATION_TABLES, |bytes| {
        let _ = (standards_table(bytes), read_cumulative_table(bytes));
        let Ok(table) = read_calibration_table(bytes, None) else { return false };
        assert!(table.points(1.0).iter().all(|point| point.volume > 0.0 && (50.0..1e10).contains(&point.mp)));
        true
    });
}

#[test]
fn certificates() {
    fuzz("certificates", CERTIFICATES, |bytes| {
        let _ = standards_table(bytes);
        let Ok(certificate) = read_certificate("a.csv", bytes, None) else { return false };
        let mut standards = certificate.kit.vials.iter().flat_map(|vial| &vial.standards);
        assert!(standards.all(|standard| standard.check().is_ok() && (50.0..1e10).contains(&standard.mp)));
        true
    });
}

#[test]
fn bundles_of_channels() {
    let channel = |(place, file): (usize, &str)| {
        let bytes = run_text(["Time (s);Signal", ""][place], 24, |seconds| seconds.to_string()).into_bytes();
        ChannelFile { place, file: file.to_owned(), channel: Channel::of(file, &bytes).unwrap(), bytes }
    };
    let bundles = injections(["a_RI.csv", "a_UV.csv"].into_iter().enumerate().map(channel).collect());
    fuzz("bundles", bundles.into_iter().map(|bundle| bundle.bytes), check_run);
}

#[test]
fn names_of_files() {
    let names =
        ["20260312 102943_PS-U Red_003.dx_RID1A.CSV", "14Mar2025/PS 280 000 2k5 (UV 254 nm).txt", "a.D/DAD1B.CSV"];
    fuzz("names", names, |bytes| {
        let name = String::from_utf8_lossy(bytes);
        material_named_in(&name, &name).is_some() | Channel::of(&name, bytes).is_some()
    });
}

#[test]
fn containers() {
    let files = [
        "polymer-char.xls",
        "xls-mmss.xls",
        "xls-formula-axis.xls",
        "andi.cdf",
        "andi-streaming.cdf",
        "zip-cp437.zip",
        "zip-password.zip",
    ];
    fuzz("containers", files.map(fixture), |bytes| {
        unpack("", bytes).map_or_else(|| check_run(bytes), |members| members.is_ok())
    });
}
