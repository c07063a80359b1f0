//! Samples resolved into components.

use elugram::analysis::{Method, Results, Supplied, analyze, as_component};
use elugram::calibration::Calibration;
use elugram::components::{ComponentSettings, Composition, GivenComponent, MassRule};
use elugram::sequence::Role;
use elugram::simulate::{Polymer, as_export};
use elugram::workbench::{ComponentEdit, Sorting};

use crate::command::{Folder, number};
use crate::support::{Session, assert_within, exported, measured, read_measured, results, worn_column};
use crate::tails::{simulated_column, tosoh_method, tosoh_standard};

fn narrow(mn: f64) -> Polymer {
    Polymer::Schulz { mn, dispersity: 1.04 }
}

fn coupled() -> Polymer {
    Polymer::Blend(vec![(0.25, narrow(60e3)), (0.75, narrow(30e3))])
}

/// On the tailing column, with the kernel that its standards give.
fn method(settings: ComponentSettings) -> Method {
    let column = simulated_column(&worn_column(), |trace| trace);
    Method { supplied: Supplied::of(column), components: Some(settings), ..Method::default() }
}

fn resolved(polymer: &Polymer, settings: ComponentSettings) -> Results {
    results(&exported(&worn_column().inject(polymer, 31)), &method(settings))
}

/// `truth` has each component's share in % and its Mn, heaviest first.
#[track_caller]
fn assert_split(composition: &Composition, truth: &[(f64, f64)]) {
    assert_eq!(composition.components.len(), truth.len());
    for (component, &(share, mn)) in composition.components.iter().zip(truth) {
        assert!((component.share - share).abs() <= 2.0, "{} % for {share} %", component.share);
        assert_within(component.mn, mn, 3.0, "Mn");
    }
}

fn warnings(results: &Results) -> String {
    results.findings.iter().map(ToString::to_string).collect()
}

#[test]
fn two_narrow_modes_twofold_apart_are_found_and_always_alike() {
    let found = resolved(&coupled(), ComponentSettings::default()).composition.unwrap();
    assert_split(&found, &[(25.0, 60e3), (75.0, 30e3)]);
    // A quarter of the mass in chains of twice the mass is a seventh of the chains.
    assert_within(found.components[0].chain_share, 100.0 / 7.0, 8.0, "the share of the chains");
    assert_eq!(resolved(&coupled(), ComponentSettings::default()).composition, Some(found));
}

#[test]
fn three_flory_sites_fourfold_apart_are_found() {
    let sites = [(25.0, 128e3), (45.0, 32e3), (30.0, 8e3)];
    let blend =
        Polymer::Blend(sites.map(|(share, mn)| (share / 100.0, Polymer::Schulz { mn, dispersity: 2.0 })).into());
    assert_split(&resolved(&blend, ComponentSettings::default()).composition.unwrap(), &sites);
}

#[test]
fn one_mode_on_a_tailing_column_is_one_component() {
    assert_split(&resolved(&narrow(40e3), ComponentSettings::default()).composition.unwrap(), &[(100.0, 40e3)]);
}

#[test]
fn what_is_fixed_or_tied_stays_so() {
    let fixed = GivenComponent { mass: MassRule::Fixed(30e3), dispersity: Some(1.04), ..GivenComponent::default() };
    let tied = GivenComponent { mass: MassRule::Tied { to: 0, factor: 2.0 }, ..GivenComponent::default() };
    let settings = ComponentSettings { count: Some(2), shape: None, given: vec![fixed, tied] };
    let found = resolved(&coupled(), settings).composition.unwrap();
    assert_split(&found, &[(25.0, 60e3), (75.0, 30e3)]);
    assert_within(found.components[0].mn, 60e3, 1e-6, "the tied Mn");
    assert_within(found.components[1].dispersity, 1.04, 1e-3, "the fixed Đ");
}

#[test]
fn a_measured_run_is_only_scaled_and_must_be_of_the_same_calibration() {
    let own = Method { components: None, ..method(ComponentSettings::default()) };
    let with_initiator = |read_with: &Method| {
        let (prepared, results) = analyze(&exported(&worn_column().inject(&narrow(30e3), 5)), read_with).unwrap();
        let given = vec![as_component("initiator", &prepared, &results)];
        resolved(&coupled(), ComponentSettings { given, ..ComponentSettings::default() })
    };
    let found = with_initiator(&own).composition.unwrap();
    assert_split(&found, &[(25.0, 60e3), (75.0, 30e3)]);
    assert_eq!(found.components[1].name.as_deref(), Some("initiator"));

    let other_curve = Calibration::from_coefficients(&[10.5, -0.35], None).unwrap();
    let refused = with_initiator(&Method { supplied: Supplied::of(other_curve), ..own });
    assert!(refused.composition.is_none() && refused.corrected.is_some());
    assert!(warnings(&refused).contains("“initiator” was read with another calibration"));
}

#[test]
fn too_many_components_need_review_and_the_reason_gives_both_splits() {
    let found = resolved(&narrow(40e3), ComponentSettings { count: Some(2), ..ComponentSettings::default() });
    assert!(
        crate::support::reviews(&found).concat().contains("2 components are too many for the data"),
        "{}",
        warnings(&found)
    );
    assert_within(found.corrected.unwrap().outcome.averages.mn, 40e3, 2.0, "Mn");
}

#[test]
fn the_command_gives_them_as_json() {
    let folder = Folder::new();
    let mode = |mn| Polymer::LogNormal { mn, dispersity: 1.04 };
    let blend = Polymer::Blend(vec![(0.25, mode(60e3)), (0.75, mode(30e3))]);
    folder.write("run.csv", as_export(&worn_column().inject(&blend, 31)));
    let options = "--coefficients 10.2,-0.35 --sigma 0.27,-0.005 --tau 0.368,-0.008 --components auto --component-shape log-normal";
    let line = folder.json(&format!("analyze run.csv {options} --json"));
    let [heavy, light] = &line["components"].as_array().unwrap()[..] else { panic!("{line}") };
    assert_eq!(heavy["shape"], "log-normal");
    assert!((number(&heavy["share"]) - 25.0).abs() < 2.0, "{heavy}");
    assert_within(number(&light["mn"]), 30e3, 3.0, "Mn");
}

#[test]
fn edits_are_followed_and_a_project_keeps_them() {
    let mut session = Session::example();
    session.select("Narrow");
    session.bench.current_mut().unwrap().method.components = Some(ComponentSettings::default());
    let count = |session: &mut Session| {
        session.settle();
        session.results_of("Narrow").composition.as_ref().unwrap().components.len()
    };
    assert_eq!(count(&mut session), 1);
    session.bench.current_mut().unwrap().add_component();
    assert_eq!(count(&mut session), 2);
    session.bench.current_mut().unwrap().edit_component(1, ComponentEdit::Remove);
    session.bench.current_mut().unwrap().edit_component(0, ComponentEdit::Mass(MassRule::Fixed(20.5e3)));
    assert_eq!(count(&mut session), 1);

    let reopened = Session::with_file("project.json", &session.saved_project());
    assert_eq!(reopened.results_of("Narrow").composition, session.results_of("Narrow").composition);
    assert!(
        reopened.bench.sequences.batch_rows(Sorting::default()).iter().any(|row| row.components == "100.0 % at 20,500")
    );
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn the_agilent_series_has_two_components_whose_shares_change_smoothly() {
    let mut session = Session::default();
    let mut files: Vec<_> =
        std::fs::read_dir(measured("agilent-gpc")).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort_by_key(|path| (path.as_os_str().len(), path.clone()));
    session.bench.expect_files(files.len());
    for path in files {
        session.bench.add_file(path.file_name().unwrap().to_str().unwrap(), Ok(std::fs::read(&path).unwrap()));
    }
    session.settle();
    session.bench.fit_series();
    session.settle();
    let compositions =
        session.bench.with_role(Role::Sample).map(|entry| entry.results().unwrap().composition.as_ref().unwrap());
    let shares: Vec<f64> = compositions
        .inspect(|found| assert_eq!(found.components.len(), 2))
        .map(|found| found.components[0].share)
        .collect();
    assert!(shares.len() > 3 && shares.windows(2).all(|pair| (2.0..30.0).contains(&(pair[0] - pair[1]))), "{shares:?}");
    assert!(session.bench.shares_figure().is_some());
}

fn tosoh() -> Method {
    Method { components: Some(ComponentSettings::default()), ..tosoh_method("", |export| export) }
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn a_tosoh_sample_shows_its_coupled_peak_at_twice_the_mass() {
    let names = std::fs::read_dir(measured("tosoh-sequence")).unwrap().map(|entry| entry.unwrap().file_name());
    let name = names.map(|name| name.into_string().unwrap()).find(|name| name.contains("005d-L1")).unwrap();
    let found = results(&read_measured(&format!("tosoh-sequence/{name}")), &tosoh()).composition.unwrap().components;
    let main = found.iter().max_by(|a, b| a.share.total_cmp(&b.share)).unwrap();
    assert!(found.iter().any(|other| other.share > 5.0 && (1.8..2.2).contains(&(other.mp / main.mp))));
}

#[test]
#[cfg_attr(not(measured_data), ignore = "needs ../shared/data")]
fn the_proportions_of_two_measured_standards_are_recovered() {
    let method = tosoh();
    for (heavy, light, between, share) in
        [("F4", "F2", 28e3, 30.0), ("F2", "F1", 14e3, 70.0), ("F10", "F4", 66e3, 50.0)]
    {
        let scaled = |name: &str, area: f64| {
            let prepared = analyze(&tosoh_standard(name), &Method { components: None, ..method.clone() }).unwrap().0;
            let own = prepared.net().crop(prepared.limits).area();
            prepared.trace.map(|_, y| y * area / own)
        };
        let (first, second) = (scaled(heavy, share), scaled(light, 100.0 - share));
        let found = results(&exported(&first.map(|volume, y| y + second.at(volume))), &method).composition.unwrap();
        // A standard has traces of dead and coupled chains, which may count as components of their own.
        let heavier: f64 = found.components.iter().filter(|own| own.mp > between).map(|own| own.share).sum();
        assert!((heavier - share).abs() <= 2.0, "{heavy} and {light}: {heavier} % for {share} %");
    }
}
