//! What simulated runs of standards may hold besides their standards, and what users may type for them.

use elugram::analysis::{CalibrationSettings, Finding, RoleRemark};
use elugram::sequence::Role;
use elugram::simulate::{Instrument, Polymer, as_export};
use elugram::trace::Trace;

use crate::sequence::{Files, id_of, session_of};
use crate::support::{Session, assert_within, calibrated, exported, gaussians, line, sharp_column};

const MASSES: [f64; 8] = [9e5, 3e5, 1e5, 4e4, 1.5e4, 5e3, 2e3, 8e2];

/// On `line`.
fn volume_of(mass: f64) -> f64 {
    (10.2 - mass.log10()) / 0.35
}

/// A run for each of `MASSES`, with the `further` peaks of its place.
fn standards(further: impl Fn(usize) -> Vec<[f64; 3]>) -> Files {
    let run = |(place, mass): (usize, f64)| {
        let peaks = [vec![[volume_of(mass), 0.15, 1.0]], further(place)].concat();
        (format!("PS {mass}.csv"), as_export(&gaussians(&peaks)))
    };
    MASSES.into_iter().enumerate().map(run).collect()
}

fn with_toluene(mut files: Files) -> Session {
    files.push(("V0 Toluene.csv".to_owned(), as_export(&gaussians(&[[24.0, 0.1, 50.0]]))));
    files.push(("lot 1.csv".to_owned(), as_export(&gaussians(&[[16.0, 0.5, 1.0], [24.2, 0.1, 1.0]]))));
    session_of(&files)
}

#[test]
fn a_marker_that_would_spoil_the_curve_corrects_no_flow() {
    let wandering = |place: usize| vec![[24.0 + 0.2 * [1.0, -1.0, 0.0][place % 3], 0.1, 1.0]];
    let fitful = |place: usize| if place % 3 == 1 { vec![] } else { vec![[24.1, 0.1, 1.0]] };
    for files in [standards(wandering), standards(fitful)] {
        let session = with_toluene(files);
        assert_eq!(session.bench.current().unwrap().name(), "lot 1");
        let (column, toluene) = (session.bench.column().unwrap(), session.bench.entry(id_of(&session, "V0")).unwrap());
        assert_eq!((toluene.role, column.marker, column.points.len()), (Role::Marker, None, MASSES.len()));
        assert_within(column.curve.mass(16.0), line().mass(16.0), 0.5, "the curve");
        assert_eq!(session.bench.sequences.findings_on(toluene), [Finding::Role(RoleRemark::IdleMarker)]);
    }
}

#[test]
fn a_marker_that_moves_with_the_standards_corrects_their_flow() {
    let run = |(place, mass): (usize, f64)| {
        let flow = 1.0 + 0.008 * [1.0, -1.0, 0.0][place % 3];
        let peaks = [[flow * volume_of(mass), 0.15, 1.0], [flow * 24.0, 0.1, 1.0]];
        (format!("PS {mass}.csv"), as_export(&gaussians(&peaks)))
    };
    let session = with_toluene(MASSES.into_iter().enumerate().map(run).collect());
    let column = session.bench.column().unwrap();
    assert_within(column.marker.unwrap(), 24.0, 0.01, "the marker");
    assert!(column.points.iter().all(|point| line().residual(point).abs() < 0.5));
}

#[test]
fn the_standard_to_blame_is_the_one_whose_removal_mends_the_fit() {
    let mut session = session_of(
        &[standards(|_| vec![]), vec![("lot 1.csv".into(), as_export(&gaussians(&[[16.0, 0.5, 1.0]])))]].concat(),
    );
    for (mass, factor) in [(9e5, 3.0), (3e5, 0.4), (4e4, 2.0), (2e3, 2.0), (8e2, 0.3)] {
        let id = session.bench.entries().find(|entry| entry.masses() == [mass]).unwrap().id;
        let typed: f64 = mass * factor;
        session.bench.set_masses(&[id], &typed.to_string()).unwrap();
        session.settle();
        let findings = &session.results_of("lot 1").findings;
        let blamed = findings
            .iter()
            .find_map(|found| if let Finding::StandardMisses { mp, .. } = found { Some(*mp) } else { None });
        assert_eq!(blamed, Some(typed), "{mass} typed as {typed}");
        session.bench.set_masses(&[id], &mass.to_string()).unwrap();
    }
}

#[test]
fn a_typed_mass_leaves_the_other_masses_of_ticked_runs_and_says_so() {
    let mut files = standards(|_| vec![]);
    files[2].0 = "std A.csv".to_owned();
    let mut session = session_of(&files);
    let ticked = ["PS 900000", "PS 300000", "std A"].map(|name| id_of(&session, name));
    session.bench.type_masses(ticked[0], &ticked, "910k").unwrap();
    assert_eq!(ticked.map(|id| session.bench.entry(id).unwrap().masses()), [[910e3], [3e5], [910e3]]);
    let said = &session.bench.outbox.notices.last().unwrap().text;
    assert_eq!(said, "These ticked runs got them too: std A. These keep their own: PS 300000.");
}

#[test]
fn a_run_that_goes_on_long_after_its_peaks_has_them_all() {
    // With and without the solvent's peak, and with the injection valve's.
    for solvent in [0.0, 3.0] {
        let run = |apex: f64, sd: f64| {
            let peaks = [[0.3, 0.02, 2.0], [apex, sd, 1.0], [10.0, 0.1, solvent]];
            let bell = |volume: f64, [at, sd, height]: &[f64; 3]| height * (-0.5 * ((volume - at) / sd).powi(2)).exp();
            as_export(&Trace::sample(0.0, 0.02, 3001, |volume| peaks.iter().map(|peak| bell(volume, peak)).sum()))
        };
        let apexes = [(1e6, 4.5), (1e5, 5.5), (1e4, 6.5), (1e3, 7.5)];
        let mut files: Files = apexes.map(|(mass, apex)| (format!("PS {mass}.csv"), run(apex, 0.08))).to_vec();
        files.push(("lot 1.csv".to_owned(), run(5.5, 0.2)));
        let session = session_of(&files);
        let points = &session.bench.column().unwrap().points;
        for (mass, apex) in apexes {
            assert_within(points.iter().find(|point| point.mp == mass).unwrap().volume, apex, 0.1, "an apex");
        }
        let mw = 1e5 * (0.5 * (0.2 * std::f64::consts::LN_10).powi(2)).exp();
        assert_within(session.results_of("lot 1").uncorrected.averages.mw, mw, 1.0, "Mw");
    }
}

#[test]
fn a_system_peak_between_the_standards_of_cocktails_changes_neither_curve_nor_kernel() {
    let instrument = Instrument { drift: 0.0, ..sharp_column() };
    let cocktails = [[9e5, 6e4, 2.5e3], [5e5, 4e4, 1.8e3], [2.5e5, 3e4, 1.2e3]];
    let calibration = |height: f64| {
        let run = |(seed, masses): (u64, [f64; 3])| {
            let trace =
                instrument.inject(&Polymer::Blend(masses.map(|mp| (1.0, Polymer::Poisson { mp })).to_vec()), seed);
            let tallest = trace.crop([6.0, 22.0]).height();
            let system = |volume: f64| height * tallest * (-0.5 * ((volume - 17.6) / 0.15).powi(2)).exp();
            (exported(&trace.map(|volume, y| y + system(volume))), masses.to_vec())
        };
        calibrated(&(1..).zip(cocktails).map(run).collect::<Vec<_>>(), &CalibrationSettings::default())
            .calibration
            .unwrap()
    };
    let (clean, disturbed) = (calibration(0.0), calibration(0.6));
    for volume in [13.0, 16.0, 19.0] {
        assert_within(disturbed.curve.mass(volume), clean.curve.mass(volume), 0.5, "the curve");
        let sd = |kernel: &elugram::broadening::Kernel| kernel.at(volume).sd();
        assert_within(sd(disturbed.kernel.as_ref().unwrap()), sd(&instrument.kernel), 4.0, "the kernel's SD");
    }
}
