//! Changes of a trace that tell nothing about its polymer leave the automatic result as it is.

use elugram::analysis::{Method, Supplied};
use elugram::numeric::Random;
use elugram::simulate::{Instrument, Polymer, SolventPeak};
use elugram::trace::Trace;
use proptest::prelude::*;

use crate::support::{exported, line, percent_off, results, reviews, sharp_column, worn_column};

/// A simulated run with drift, noise and solvent, which may have a second mode and a small molecule.
fn runs() -> impl Strategy<Value = Trace> {
    let polymers = (3.7..5.3_f64, 1.03..1.8, prop_oneof![Just(0.0), 0.1..0.5]);
    (polymers, any::<bool>(), any::<bool>(), any::<u64>()).prop_map(
        |((log_mass, dispersity, share), is_worn, has_monomer, seed)| {
            let mode = |factor: f64| Polymer::LogNormal { mn: factor * 10f64.powf(log_mass), dispersity };
            let mut column = Instrument { noise: 5e-4, ..if is_worn { worn_column() } else { sharp_column() } };
            column.solvent.extend(has_monomer.then_some(SolventPeak { volume: 21.9, sd: 0.15, height: 0.5 }));
            column.inject(&Polymer::Blend(vec![(1.0 - share, mode(1.0)), (share, mode(3.0))]), seed)
        },
    )
}

/// Mn may move by that many %, and Mw by half as many. No review comes or goes.
#[track_caller]
fn assert_same(run: &Trace, changed: &Trace, percent: f64) {
    let method = Method { supplied: Supplied::of(line()), ..Method::default() };
    let [before, after] = [run, changed].map(|trace| results(&exported(trace), &method));
    let [old, new] = [&before, &after].map(|found| found.uncorrected.averages);
    let (mn, mw) = (percent_off(new.mn, old.mn), percent_off(new.mw, old.mw));
    assert!(mn.abs() <= percent && mw.abs() <= percent / 2.0, "Mn moves by {mn} % and Mw by {mw} %");
    assert_eq!(reviews(&before).len(), reviews(&after).len());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        failure_persistence: None,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::default()
    })]

    #[test]
    fn scaling_the_signal_changes_nothing(run in runs(), decades in 0.0..6.0_f64) {
        assert_same(&run, &run.map(|_, y| y * 10f64.powf(decades)), 0.02);
    }

    #[test]
    fn an_offset_and_a_slope_change_nothing(run in runs(), offset in -500.0..500.0, slope in -3.0..3.0) {
        assert_same(&run, &run.map(|volume, y| y + offset + slope * volume), 0.02);
    }

    #[test]
    fn resampling_changes_next_to_nothing(run in runs(), factor in 2..4_usize) {
        assert_same(&run, &run.refined(factor), 1.0);
        assert_same(&run, &run.bin(factor), 1.0);
    }

    #[test]
    fn padding_with_baseline_changes_next_to_nothing(run in runs(), before in 0..300_usize, after in 0..2000_usize) {
        let level = |from: f64| run.crop([from, from + 1.0]).area() / (1.0 + run.step);
        let slope = (level(27.0) - level(6.0)) / 21.0;
        let mut random = Random::new(2);
        let mut noise = random.correlated(0.7);
        let noise_size = 5e-4 * (run.crop([9.0, 21.0]).height() - level(6.0));
        let padded = Trace::sample(run.start - before as f64 * run.step, run.step, before + run.count() + after, |volume| {
            let is_within = (run.start - run.step / 2.0..run.end() + run.step / 2.0).contains(&volume);
            if is_within { run.at(volume) } else { level(6.0) + slope * (volume - 6.5) + noise_size * noise() }
        });
        assert_same(&run, &padded, 1.0);
    }
}
