//! The kernel's shared tail, on simulated columns and on the measured Waters and Tosoh ones.

use elugram::analysis::{
    BaselineCourse, BaselineKind, CalibrationSettings, ColumnCalibration, Corrected, Integration, Method, Span,
    Supplied,
};
use elugram::distribution::Averages;
use elugram::import::Export;
use elugram::simulate::{Instrument, Polymer};
use elugram::trace::Trace;

use crate::support::{
    assert_shown, assert_within, calibrated, exported, measured, percent_off, read_measured, results, sharp_column,
    worn_column,
};

/// The trace after that share of it has passed a mixing volume, whose delay falls off exponentially.
fn worn(trace: &Trace, share: f64, length: f64) -> Trace {
    let keeps = (-trace.step / length).exp();
    let mut held = trace.signal[0];
    trace.map(|_, y| {
        held = keeps * held + (1.0 - keeps) * y;
        (1.0 - share) * y + share * held
    })
}

fn column_of(runs: &[(Export, Vec<f64>)]) -> ColumnCalibration {
    calibrated(runs, &CalibrationSettings::default()).calibration.unwrap()
}

pub fn simulated_column(instrument: &Instrument, wear: impl Fn(Trace) -> Trace) -> ColumnCalibration {
    let standard = |(seed, mp)| (exported(&wear(instrument.inject(&Polymer::Poisson { mp }, seed))), vec![mp]);
    column_of(&(1..).zip([900e3, 400e3, 150e3, 60e3, 25e3, 10e3, 4e3]).map(standard).collect::<Vec<_>>())
}

fn on(column: ColumnCalibration) -> Method {
    Method { supplied: Supplied::of(column), ..Method::default() }
}

fn corrected(export: &Export, method: &Method) -> Corrected {
    results(export, method).corrected.unwrap()
}

fn tail_share(column: &ColumnCalibration) -> Option<f64> {
    Some(column.kernel.as_ref().unwrap().tail()?.share())
}

#[test]
fn a_column_whose_peaks_are_emg_gets_no_tail() {
    for instrument in [sharp_column(), worn_column()] {
        assert_eq!(tail_share(&simulated_column(&instrument, |trace| trace)), None);
    }
}

#[test]
fn a_slow_tail_is_found_and_taken_for_the_columns() {
    let (instrument, wear) = (sharp_column(), |trace: Trace| worn(&trace, 0.15, 0.8));
    let column = simulated_column(&instrument, wear);
    // The early part of what is held up cannot be told from the core's own τ, and may be put there.
    assert!((0.05..=0.15).contains(&tail_share(&column).unwrap()));
    let polymer = Polymer::Schulz { mn: 50e3, dispersity: 1.08 };
    let found = corrected(&exported(&wear(instrument.inject(&polymer, 20))), &on(column)).outcome.averages;
    assert_within(found.mn, 50e3, 2.5, "Mn");
    assert_within(found.dispersity - 1.0, 0.08, 15.0, "Đ − 1");
}

#[test]
fn a_baseline_end_that_is_moved_onto_the_tail_stays_below_it() {
    let (instrument, wear) = (sharp_column(), |trace: Trace| worn(&trace, 0.15, 0.8));
    let export = exported(&wear(instrument.inject(&Polymer::Schulz { mn: 50e3, dispersity: 1.08 }, 20)));
    // The peak is at 15.6 mL and has ended by 17.3 mL, where its tail has not.
    let baseline = Span::Between([13.0, 17.3].into());
    let integration = Integration {
        baseline: BaselineKind::with_ends(baseline, BaselineCourse::Automatic),
        ..Integration::default()
    };
    let method = Method { integration, ..on(simulated_column(&instrument, wear)) };
    let found = corrected(&export, &method).outcome.averages;
    assert_within(found.mn, 50e3, 2.5, "Mn");
    assert_within(found.dispersity - 1.0, 0.08, 15.0, "Đ − 1");
}

#[test]
fn a_sample_as_narrow_as_a_standard_gets_a_bound_and_a_broader_one_does_not() {
    let instrument = worn_column();
    let method = on(simulated_column(&instrument, |trace| trace));
    let bound = |polymer| corrected(&exported(&instrument.inject(&polymer, 20)), &method).dispersity_below;
    assert!((1.001..=1.03).contains(&bound(Polymer::Poisson { mp: 100e3 }).unwrap()));
    assert_eq!(bound(Polymer::Schulz { mn: 50e3, dispersity: 1.1 }), None);
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn a_waters_standard_that_is_left_out_loses_its_shelf() {
    const MASSES: [f64; 9] = [459e3, 217e3, 88.5e3, 41.4e3, 22.8e3, 12.8e3, 5980.0, 1930.0, 1100.0];
    let read = |number: usize| read_measured(&format!("waters/calib{number}.arw"));
    for left_out in 2..=4 {
        let others = (1..).zip(MASSES).filter(|(number, _)| *number != left_out);
        let column = column_of(&others.map(|(number, mp)| (read(number), vec![mp])).collect::<Vec<_>>());
        let integration = Integration { limits: Span::Between([5.8, 9.6].into()), ..Integration::default() };
        let dispersity = corrected(&read(left_out), &Method { integration, ..on(column) }).outcome.averages.dispersity;
        assert!(dispersity <= 1.3, "calib{left_out}: {dispersity}");
    }
}

const TOSOH: [(&str, f64); 5] = [("F10", 110e3), ("F4", 40.4e3), ("F2", 19.6e3), ("F1", 10e3), ("A1000", 1120.0)];

pub fn tosoh_standard(name: &str) -> Export {
    read_measured(&format!("tosoh-sequence/2025_02_11_PS_Tosoh_{name}.txt"))
}

/// On all standards but the named one, each as `change` leaves it.
pub fn tosoh_method(left_out: &str, change: impl Fn(Export) -> Export) -> Method {
    let used = TOSOH.into_iter().filter(|(name, _)| *name != left_out);
    on(column_of(&used.map(|(name, mp)| (change(tosoh_standard(name)), vec![mp])).collect::<Vec<_>>()))
}

/// The trace of a run as the analysis reads it.
fn trace_of(export: &Export, method: &Method) -> Trace {
    elugram::analysis::analyze(export, method).unwrap().0.trace
}

/// The values are those of their MALDI spectra, in `../shared/data/README.md`.
#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn tosoh_standards_that_are_left_out_agree_with_maldi() {
    for (name, mn) in [("F4", 41_200.0), ("F2", 19_950.0)] {
        let found = corrected(&tosoh_standard(name), &tosoh_method(name, |export| export)).outcome.averages;
        assert_within(found.mn, mn, 3.0, name);
        assert!((found.dispersity - 1.003).abs() <= 0.008, "{name}: {}", found.dispersity);
    }
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn a1000_keeps_the_one_smooth_envelope_of_its_maldi_spectrum() {
    let found = results(&tosoh_standard("A1000"), &tosoh_method("A1000", |export| export));
    let outcome = found.corrected.unwrap().outcome;
    assert_within(outcome.averages.mp, found.uncorrected.averages.mp, 12.0, "Mp");
    let density = &outcome.distribution.density;
    let least = 0.05 * density.iter().copied().fold(0.0, f64::max);
    assert_eq!(density.windows(3).filter(|three| three[1] > three[0].max(three[2]).max(least)).count(), 1);
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn the_tosoh_samples_give_the_same_on_a_worn_column() {
    let sound = tosoh_method("", |export| export);
    let wear = |export: Export| exported(&worn(&trace_of(&export, &sound), 0.25, 0.3));
    let worn_method = tosoh_method("", wear);
    let names = std::fs::read_dir(measured("tosoh-sequence")).unwrap().map(|entry| entry.unwrap().file_name());
    let names = names.map(|name| name.into_string().unwrap()).filter(|name| !name.contains("PS_"));
    let both = |name: String| {
        let export = read_measured(&format!("tosoh-sequence/{name}"));
        [corrected(&export, &sound), corrected(&wear(export), &worn_method)].map(|run| run.outcome.averages)
    };
    let pairs: Vec<[Averages; 2]> = names.map(both).collect();
    let median_move = |of: fn(&Averages) -> f64| {
        let mut moves: Vec<f64> = pairs.iter().map(|[sound, worn]| percent_off(of(worn), of(sound)).abs()).collect();
        moves.sort_by(f64::total_cmp);
        moves[moves.len() / 2].midpoint(moves[(moves.len() - 1) / 2])
    };
    let (mn, excess) = (median_move(|averages| averages.mn), median_move(|averages| averages.dispersity - 1.0));
    println!("Mn moves by {mn:.1} % and Đ − 1 by {excess:.1} %");
    assert_shown(mn, "0.5");
    assert_shown(excess, "1.5");
}
