//! Each test shows a rule at work, on simulated runs of Gaussian peaks.

use super::*;
use crate::numeric::{Interval, Random};
use crate::trace::{Baseline, Survey, Trace};
use RegionKind::{Disturbance, Marker, Polymer, SmallMolecule, Solvent};

#[derive(Clone, Copy)]
struct Bell {
    volume: f64,
    sd: f64,
    height: f64,
}

const fn bell(volume: f64, sd: f64, height: f64) -> Bell {
    Bell { volume, sd, height }
}

const MAIN: Bell = bell(14.5, 0.5, 100.0);
/// What is lower than this beside `MAIN` may be taken into the baseline.
const FAINT: f64 = 0.3;
const SOLVENT: [Bell; 2] = [bell(21.0, 0.12, 300.0), bell(21.7, 0.12, -150.0)];

/// The `bells` and the solvent's peaks on a drifting baseline, with a noise of 0.02.
fn run(bells: &[Bell]) -> Trace {
    let mut random = Random::new(1);
    let peaks = |volume: f64| -> f64 {
        let all = bells.iter().chain(&SOLVENT);
        all.map(|bell| bell.height * (-0.5 * ((volume - bell.volume) / bell.sd).powi(2)).exp()).sum()
    };
    Trace::sample(0.0, 0.01, 2501, |volume| drift(volume) + peaks(volume) + 0.02 * random.normal())
}

fn drift(volume: f64) -> f64 {
    5.0 + 0.2 * volume
}

/// On log M = 10.5 − 0.4·V, whose heaviest standard is 1,000,000. A mass of 1,000 elutes at 18.75 mL.
fn calibrated() -> Evidence {
    let landmarks = Landmarks::of_calibration(|mass| (10.5 - mass.log10()) / 0.4, Some(1e6));
    Evidence { landmarks: Some(landmarks), ..Evidence::default() }
}

/// A run that is read as a sequence of one.
#[derive(Debug)]
struct Read {
    explanation: Explanation,
    end: f64,
    baseline: Baseline,
    regions: Vec<Region>,
    alternatives: Vec<Alternative>,
    cut_off: Option<f64>,
}

fn explain_with(trace: &Trace, evidence: &Evidence) -> Read {
    let explanation = Explanation::of(&Survey::of(trace), evidence, &|_, _| None);
    let end = explanation.end_costs().and_then(|costs| EndCosts::best(&[costs])).unwrap_or(trace.end());
    let Counted { baseline, regions, alternatives, cut_off, .. } = explanation.counted(end, &[]);
    Read { explanation, end, baseline, regions, alternatives, cut_off }
}

fn explain(bells: &[Bell]) -> Read {
    explain_with(&run(bells), &calibrated())
}

impl Read {
    /// The narrowest region there.
    fn region_at(&self, volume: f64) -> Option<Region> {
        let around = self.regions.iter().filter(|region| region.stretch.contains(volume));
        around.min_by(|a, b| a.stretch.width().total_cmp(&b.stretch.width())).copied()
    }

    fn kind_at(&self, volume: f64) -> Option<RegionKind> {
        self.region_at(volume).map(|region| region.kind)
    }

    fn doubts_region_at(&self, volume: f64) -> bool {
        self.alternatives.contains(&Alternative::Region { apex: self.region_at(volume).unwrap().apex })
    }

    fn limits(&self) -> Interval {
        counted_stretch(&self.regions).unwrap()
    }

    /// How far the baseline is from the `truth` under the polymer.
    fn miss(&self, truth: impl Fn(f64) -> f64) -> f64 {
        let Interval { from, to } = self.limits();
        Trace::sample(from, (to - from) / 100.0, 101, |volume| (self.baseline.at(volume) - truth(volume)).abs())
            .height()
    }
}

#[test]
fn a_plain_run_has_polymer_and_solvent_and_noise_makes_no_region() {
    let plain = explain(&[MAIN]);
    assert_eq!(plain.regions.iter().map(|region| region.kind).collect::<Vec<_>>(), [Polymer, Solvent]);
    assert!(
        plain.miss(drift) < 0.02
            && !plain.explanation.is_turned
            && plain.cut_off.is_none()
            && !plain.explanation.is_all_light
    );
    // A Gaussian falls to the noise at 4.1 SDs, and the limits lie within a peak's width beyond that.
    assert!((11.95..12.45).contains(&plain.limits().from) && (16.55..17.05).contains(&plain.limits().to), "{plain:?}");
}

#[test]
fn a_peak_far_before_the_standards_is_in_doubt_and_one_before_any_polymer_is_not() {
    let early = explain(&[MAIN, bell(7.5, 0.3, 10.0), bell(4.0, 0.3, 10.0)]);
    assert!(early.kind_at(7.5) == Some(Disturbance) && early.doubts_region_at(7.5));
    assert!(
        early.limits().from > 12.0
            && early.alternatives.iter().all(|other| !matches!(other, Alternative::Region { apex } if *apex < 6.0))
    );
}

#[test]
fn a_faint_peak_far_before_the_standards_is_not_in_doubt() {
    let early = explain(&[MAIN, bell(7.5, 0.3, 0.6)]);
    assert!(early.kind_at(7.5) == Some(Disturbance) && !early.doubts_region_at(7.5));
}

#[test]
fn the_ringing_of_a_valve_is_no_polymer() {
    let ringing = |volume: f64| {
        let since = (volume - 9.5).max(0.0) / 0.15;
        40.0 * (-since).exp() * (4.0 * since).sin()
    };
    for sign in [1.0, -1.0] {
        let found = explain_with(&run(&[MAIN]).map(|volume, y| y + sign * ringing(volume)), &calibrated());
        assert!(found.limits().from > 12.0, "{:?}", found.regions);
    }
}

#[test]
fn in_an_export_that_is_cropped_to_the_peak_the_baseline_passes_under_its_tail() {
    let tailing = run(&[MAIN, bell(15.5, 0.9, 4.0)]);
    for (from, to) in [(12.0, 19.0), (11.5, 20.0), (12.0, 21.2)] {
        let found = explain_with(&tailing.crop([from, to]), &calibrated());
        assert!(found.miss(drift) < FAINT && found.limits().to > 17.6, "{} {:?}", found.miss(drift), found.limits());
    }
}

#[test]
fn neither_the_tip_of_a_double_peak_nor_the_valley_after_a_dimer_is_a_bubble() {
    for step in 0..12 {
        let apart = 0.26 + 0.02 * f64::from(step);
        for other in [bell(14.5 - apart, 0.11, 90.0), bell(14.3 - apart, 0.11, 3.0)] {
            let found = explain(&[bell(14.5, 0.11, 100.0), other]);
            assert_eq!(left_out(&found.regions, found.limits()), [], "{apart}");
        }
    }
}

#[test]
fn the_baseline_does_not_follow_a_tail_up_under_the_peak() {
    let settling = |volume: f64| 40.0 * (-volume / 5.0).exp();
    let tail = |volume: f64| 5.0 * (1.0 + (3.0 * (volume - 14.5)).tanh()) * (-(volume - 14.5).abs() / 0.7).exp();
    let found = explain_with(&run(&[MAIN]).map(|volume, y| y + settling(volume) + tail(volume)), &calibrated());
    let miss = found.miss(|volume| drift(volume) + settling(volume));
    // The tail is 5 high at the apex.
    assert!(miss < 0.7, "{miss}");
}

#[test]
fn a_separate_peak_is_polymer_above_1000_and_a_small_molecule_below() {
    for (volume, kind) in [(18.6, Polymer), (18.9, SmallMolecule), (20.35, SmallMolecule)] {
        assert_eq!(explain(&[MAIN, bell(volume, 0.1, 30.0)]).kind_at(volume), Some(kind), "{volume}");
    }
}

#[test]
fn two_modes_are_one_region_unless_a_deep_valley_parts_them() {
    let count =
        |second: f64| explain(&[MAIN, bell(second, 0.5, 100.0)]).regions.iter().filter(|region| region.counted).count();
    assert_eq!([count(16.0), count(16.6)], [1, 2]);
}

#[test]
fn without_polymer_a_small_molecule_is_the_sample_but_the_solvent_is_not() {
    let monomer = explain(&[bell(19.5, 0.12, 50.0)]);
    assert!(
        monomer.explanation.is_all_light && monomer.limits().contains(19.5) && monomer.limits().to < 20.4,
        "{:?}",
        monomer.regions
    );
    assert_eq!(counted_stretch(&explain(&[]).regions), None);
    assert_eq!(counted_stretch(&explain(&[bell(20.3, 0.1, 50.0)]).regions), None);
}

#[test]
fn what_follows_the_solvents_first_dip_or_the_standards_front_is_solvent() {
    let late = bell(18.4, 0.12, 30.0);
    assert_eq!(explain(&[MAIN, late, bell(17.8, 0.1, -20.0)]).kind_at(18.4), Some(Solvent));
    assert_eq!(explain(&[MAIN, late, bell(17.8, 0.1, -2.0)]).kind_at(18.4), Some(Polymer));
    let front = Evidence { solvent_front: Some(18.0), ..calibrated() };
    assert_eq!(explain_with(&run(&[MAIN, late]), &front).kind_at(18.4), Some(Solvent));
    // No front makes solvent of what is heavier than 3,000.
    let front = Evidence { solvent_front: Some(12.0), ..calibrated() };
    assert_eq!(explain_with(&run(&[MAIN]), &front).kind_at(14.5), Some(Polymer));
}

#[test]
fn a_shared_peak_is_no_polymer_unless_it_is_far_taller_and_the_marker_is_named() {
    let shared_peaks = vec![SharedPeak { apex: 17.3, width: 0.35, height: 10.0 }];
    let evidence = Evidence { shared_peaks, marker: Some(23.0), ..calibrated() };
    let with = |peak: Bell| explain_with(&run(&[MAIN, peak, bell(23.0, 0.12, 80.0)]), &evidence);
    assert_eq!(with(bell(17.35, 0.15, 12.0)).kind_at(17.3), Some(Solvent));
    assert_eq!(with(bell(17.35, 0.15, 50.0)).kind_at(17.3), Some(Polymer));
    assert_eq!(with(bell(17.35, 0.4, 12.0)).kind_at(17.35), Some(Polymer));
    assert_eq!(with(bell(17.5, 0.15, 12.0)).kind_at(17.5), Some(Polymer));
    assert_eq!(with(bell(17.3, 0.15, 12.0)).kind_at(23.0), Some(Marker));
}

#[test]
fn a_heavy_peak_that_only_the_blank_shares_may_have_been_carried_over() {
    let with = |volume: f64, bells: &[Bell]| {
        let blank_peaks = vec![SharedPeak { apex: volume, width: 0.47, height: 15.0 }];
        explain_with(&run(&[bells, &[bell(volume, 0.2, 30.0)]].concat()), &Evidence { blank_peaks, ..calibrated() })
    };
    let (heavy, light, alone) = (with(11.5, &[MAIN]), with(18.2, &[MAIN]), with(11.5, &[]));
    assert!(heavy.kind_at(11.5) == Some(Solvent) && heavy.doubts_region_at(11.5) && !heavy.explanation.is_like_blank);
    assert!(light.kind_at(18.2) == Some(Solvent) && !light.doubts_region_at(18.2));
    assert!(alone.kind_at(11.5) == Some(Polymer) && alone.explanation.is_like_blank);
}

#[test]
fn a_low_broad_mode_keeps_its_ends_on_either_side_of_a_narrow_peak() {
    let light = explain(&[bell(13.0, 0.2, 100.0), bell(16.5, 0.9, 1.2)]);
    assert!(light.limits().to > 18.0 && light.miss(drift) < FAINT, "{} {:?}", light.miss(drift), light.limits());
    let noiseless = Trace::sample(0.0, 0.01, 2501, |volume| {
        100.0 * (-8.0 * (volume - 15.6_f64).powi(2)).exp() + 3.0 * (-0.5 * (volume - 12.3_f64).powi(2)).exp()
    });
    let miss = explain_with(&noiseless, &calibrated()).miss(|_| 0.0);
    assert!(miss < FAINT, "{miss}");
}

#[test]
fn no_curve_is_trusted_beyond_ten_million() {
    let landmarks = Landmarks::of_calibration(|mass| (10.5 - mass.log10()) / 0.4, None);
    let with = |volume: f64| {
        let evidence = Evidence { landmarks: Some(landmarks), ..Evidence::default() };
        explain_with(&run(&[MAIN, bell(volume, 0.2, 0.6)]), &evidence).kind_at(volume)
    };
    assert_eq!([with(8.2), with(9.3)], [Some(Disturbance), Some(Polymer)]);
}

#[test]
fn a_bubble_is_narrower_than_the_column_allows() {
    let with = |sd: f64| explain(&[MAIN, bell(11.5, sd, 40.0)]);
    assert!(with(0.03).kind_at(11.5) == Some(Disturbance) && !with(0.03).doubts_region_at(11.5));
    assert!(with(0.066).kind_at(11.5) == Some(Disturbance) && with(0.066).doubts_region_at(11.5));
    assert_eq!(with(0.09).kind_at(11.5), Some(Polymer));
    for height in [40.0, -40.0] {
        let on_flank = explain(&[MAIN, bell(15.3, 0.02, height)]);
        assert_eq!(left_out(&on_flank.regions, on_flank.limits()).len(), 1);
    }
}

#[test]
fn plate_counts_bound_what_the_narrowest_peak_says_of_bubbles() {
    let kind = |sd: f64, narrowest: f64| {
        let evidence = Evidence { narrowest_peak: Some(narrowest), ..calibrated() };
        explain_with(&run(&[MAIN, bell(11.5, sd, 40.0)]), &evidence).kind_at(11.5)
    };
    assert_eq!(kind(0.09, 2.0), Some(Polymer));
    assert_eq!(kind(0.03, 0.01), Some(Disturbance));
    assert_eq!(kind(0.05, 0.01), Some(Polymer));
}

#[test]
fn the_polymer_points_down_only_if_dips_far_outweigh_peaks() {
    let with = |height: f64| explain(&[bell(11.0, 0.5, height), bell(15.5, 0.5, 10.0)]);
    let verdicts = [-5.0, -20.0, -50.0, -200.0]
        .map(with)
        .map(|found| (found.explanation.is_turned, found.explanation.is_polarity_doubtful));
    assert_eq!(verdicts, [(false, false), (false, true), (true, true), (true, false)]);
    let upright = Evidence { is_upright: true, ..calibrated() };
    assert!(!explain_with(&run(&[bell(14.5, 0.5, -100.0)]), &upright).explanation.is_turned);
}

#[test]
fn without_a_calibration_the_polymer_is_the_first_substantial_peak() {
    let limits = |bells: &[Bell]| {
        let found = explain_with(&run(bells), &Evidence::default());
        assert!(!found.explanation.is_turned);
        found.limits()
    };
    let (valve, speck, dip, dimer) =
        (bell(1.5, 0.2, 50.0), bell(8.0, 0.1, 1.0), bell(9.0, 0.15, -20.0), bell(12.6, 0.3, 6.0));
    for stray in [valve, speck, dip] {
        assert!(limits(&[stray, MAIN]).from > 12.0 && limits(&[stray, MAIN]).contains(14.5));
    }
    assert!(limits(&[dimer, MAIN]).contains(12.6) && limits(&[dimer, MAIN]).contains(14.5));
    assert!(limits(&[bell(14.5, 0.5, 2.0)]).to < 17.0);
}

#[test]
fn the_baseline_follows_wander_settling_and_a_step_after_the_solvent() {
    let courses: [fn(f64) -> f64; 3] = [
        |volume| 2.0 * (0.6 * volume).sin(),
        |volume| 30.0 * (-volume / 5.0).exp(),
        |volume| if volume > 21.3 { 8.0 } else { 0.0 },
    ];
    for course in courses {
        let found = explain_with(&run(&[MAIN]).map(|volume, y| y + course(volume)), &calibrated());
        let miss = found.miss(|volume| drift(volume) + course(volume));
        assert!(miss < 0.35, "{miss}");
        assert!(found.limits().from > 12.0 && found.limits().to < 17.0, "{:?}", found.limits());
    }
}

#[test]
fn a_broad_peak_is_no_wander_although_it_is_hardly_steeper() {
    let broad = run(&[bell(14.5, 1.1, 100.0)]).map(|volume, y| y + 2.0 * (2.0 * volume).sin());
    let found = explain_with(&broad, &calibrated());
    assert!(found.limits().from < 12.5 && found.limits().to > 16.5, "{:?}", found.limits());
    assert!(found.miss(drift) < 10.0, "{}", found.miss(drift));
}

#[test]
fn the_baseline_does_not_climb_a_flat_shoulder() {
    let shoulder = |volume: f64| 1.5 * ((4.0 * (volume - 10.5)).tanh() - (4.0 * (volume - 14.5)).tanh());
    let found = explain_with(&run(&[MAIN]).map(|volume, y| y + shoulder(volume)), &calibrated());
    assert!(found.miss(drift) < FAINT && found.limits().from < 10.2, "{} {:?}", found.miss(drift), found.limits());
}

#[test]
fn the_steps_of_a_coarse_digitiser_are_no_peaks() {
    let found = explain_with(&run(&[MAIN]).map(|_, y| 1.5 * (y / 1.5).round()), &calibrated());
    assert!(found.limits().from > 12.0 && found.limits().to < 17.0, "{:?}", found.limits());
}

/// The polymer trails a shelf of that height as far as the solvent, whose first peak has that sign.
fn with_shelf(height: f64, sign: f64) -> Read {
    let shelf =
        |volume: f64| height / 4.0 * (1.0 + (2.0 * (volume - 17.5)).tanh()) * (1.0 - (8.0 * (volume - 20.2)).tanh());
    let bells = [bell(17.5, 0.4, 100.0), bell(20.2, 0.15, sign * 200.0)];
    explain_with(&run(&bells).map(|volume, y| y + shelf(volume)), &calibrated())
}

#[test]
fn the_baseline_moves_smoothly_from_a_low_valley_to_the_line_under_a_high_one() {
    let lift = |height: f64| with_shelf(height, 1.0).baseline.at(19.5) - drift(19.5);
    let lifts: Vec<f64> = (0..=40).map(|step| lift(0.25 * f64::from(step))).collect();
    assert!(lifts[0].abs() < 0.1 && (lifts[2] - 0.5).abs() < 0.1 && lifts[40] < 2.5, "{lifts:?}");
    assert!(lifts.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.35), "{lifts:?}");
}

#[test]
fn a_shelf_counts_and_may_be_the_systems() {
    let shelf = |volume: f64| 2.0 * (1.0 + (2.0 * (volume - 15.5)).tanh()) * (1.0 - (8.0 * (volume - 20.2)).tanh());
    let bells = [bell(15.5, 0.4, 100.0), bell(20.2, 0.15, 200.0)];
    let found = explain_with(&run(&bells).map(|volume, y| y + shelf(volume)), &calibrated());
    assert!(found.limits().to > 18.7, "{:?}", found.limits());
    let is_shelf = |other: &Alternative| matches!(other, Alternative::Shelf(start) if (16.0..17.5).contains(start));
    assert!(found.alternatives.iter().any(is_shelf), "{:?}", found.alternatives);
}

#[test]
fn a_minor_mode_comes_into_the_count_smoothly_and_is_in_doubt_while_it_does() {
    let with = |height: f64| {
        let trace = run(&[MAIN, bell(11.0, 0.3, height)]);
        let found = explain_with(&trace, &calibrated());
        let counted = found
            .baseline
            .subtract_from(&trace)
            .crop(found.limits())
            .map(|volume, y| if volume < 12.2 { y } else { 0.0 });
        (counted.area() / (height * 0.3 * std::f64::consts::TAU.sqrt()), found)
    };
    let shares: Vec<f64> = (2..=30).map(|step| with(0.05 * f64::from(step)).0).collect();
    assert!(
        shares[0] < 0.1 && shares[28] > 0.9 && shares.windows(2).all(|pair| pair[1] - pair[0] < 0.25),
        "{shares:?}"
    );
    assert!(with(0.6).1.kind_at(11.0) == Some(Polymer) && with(0.6).1.doubts_region_at(11.0));
    assert!(with(2.0).1.kind_at(11.0) == Some(Polymer) && !with(2.0).1.doubts_region_at(11.0));
}

#[test]
fn the_end_follows_a_ladder_of_oligomers_down_but_does_not_cross_a_separate_peak() {
    let ladder = explain(&[bell(18.0, 0.7, 100.0), bell(19.0, 0.1, 15.0), bell(19.4, 0.1, 12.0), bell(19.8, 0.1, 8.0)]);
    assert!(ladder.limits().to > 19.95, "{:?}", ladder.limits());
    let monomer = explain(&[bell(17.0, 0.5, 100.0), bell(19.5, 0.12, 30.0)]);
    assert!((18.5..19.2).contains(&monomer.end) && monomer.kind_at(19.5) == Some(SmallMolecule), "{}", monomer.end);
}

#[test]
fn a_dip_in_most_runs_ends_them_all() {
    let costs =
        |height: f64| explain(&[bell(16.0, 0.8, 100.0), bell(17.9, 0.1, height)]).explanation.end_costs().unwrap();
    assert!(EndCosts::best(&[costs(10.0)]).unwrap() > 18.2);
    let shared = EndCosts::best(&[costs(10.0), costs(-60.0), costs(-80.0)]).unwrap();
    assert!((17.4..17.8).contains(&shared), "{shared}");
}

#[test]
fn a_systems_peak_on_the_tail_is_bridged() {
    let shared_peaks = vec![SharedPeak { apex: 15.7, width: 0.24, height: 15.0 }];
    let found = explain_with(&run(&[MAIN, bell(15.7, 0.1, 20.0)]), &Evidence { shared_peaks, ..calibrated() });
    assert!(
        matches!(left_out(&found.regions, found.limits())[..], [stretch] if stretch.contains(15.7)),
        "{:?}",
        found.regions
    );
}

#[test]
fn correlated_noise_is_no_wander_and_the_feet_of_a_broad_peak_do_not_lift_the_baseline() {
    let lift = |seed: u64| {
        let mut random = Random::new(seed);
        let mut noise = random.correlated(0.9);
        let noisy = run(&[bell(14.5, 0.9, 100.0)]).map(|_, y| y + 0.3 * noise());
        explain_with(&noisy, &calibrated()).baseline.at(14.5) - drift(14.5)
    };
    let mean = (1..=10).map(lift).sum::<f64>() / 10.0;
    assert!(mean.abs() < 0.04, "{mean}");
}

#[test]
fn a_run_is_cut_off_if_either_end_is_on_the_peak() {
    let cut_off =
        |from: f64, to: f64| explain_with(&run(&[MAIN]).crop([from, to]), &calibrated()).cut_off.map(f64::round);
    assert_eq!([cut_off(13.3, 25.0), cut_off(0.0, 15.7), cut_off(0.0, 16.2)], [Some(13.0), Some(16.0), None]);
}

#[test]
fn no_trace_gives_a_number_that_is_not_finite() {
    let mut random = Random::new(2);
    for count in [1, 2, 3, 5, 8, 13, 40, 150, 700] {
        for scale in [0.0, 1e-30, 1.0, 1e30] {
            let shapes: [&mut dyn FnMut(f64) -> f64; 5] = [
                &mut |_| 1.0,
                &mut |share| share,
                &mut |share| f64::from(u8::from(share > 0.5)),
                &mut |share| (-200.0 * (share - 0.6_f64).powi(2)).exp(),
                &mut |_| random.normal().powi(5),
            ];
            for shape in shapes {
                let trace = Trace::sample(0.0, 25.0 / count as f64, count, |volume| scale * shape(volume / 25.0));
                for evidence in [calibrated(), Evidence::default()] {
                    let all = format!("{:?}", explain_with(&trace, &evidence));
                    assert!(!all.contains("NaN") && !all.contains("inf"), "{count} slices of {scale}: {all}");
                }
            }
        }
    }
}
