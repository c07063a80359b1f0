//! Fractions, percentiles, limits and replicates, against the log-normal's closed forms.

use elugram::analysis::{Method, Replicates, Reporting};
use elugram::simulate::as_export;
use elugram::suitability::{CheckOutcome, Limit, Quantity};

use crate::command::{Folder, number};
use crate::support::{MEDIAN, SPREAD, assert_within, exported, gaussians, log_normal, results, whole_peak};

#[test]
fn fractions_percentiles_and_the_number_distribution_are_the_log_normals() {
    let reporting =
        Reporting { cuts: vec![MEDIAN * SPREAD.exp(), 500.0, MEDIAN / SPREAD.exp()], ..Reporting::default() };
    let results = results(&log_normal(), &Method { reporting, ..whole_peak() });
    let shares = &results.assessment.uncorrected;
    assert_eq!(shares.fractions.len(), 4);
    for (fraction, expected) in shares.fractions.iter().zip([0.0, 15.8655, 68.2689, 15.8655]) {
        assert!((fraction.percent - expected).abs() < 0.01, "{fraction:?}");
    }
    for (rank, z) in [-1.281_552, 0.0, 1.281_552].into_iter().enumerate() {
        assert_within(shares.percentiles[rank].mass.unwrap(), MEDIAN * (z * SPREAD).exp(), 0.02, "a percentile");
    }
    // By number it is the same Gaussian, moved down by its variance.
    let (distribution, sd) = (&results.uncorrected.distribution, SPREAD / 10f64.ln());
    let centre = (MEDIAN / SPREAD.powi(2).exp()).log10();
    for (log_mass, density) in
        distribution.log_mass.iter().zip(distribution.number_density(results.uncorrected.averages.mn))
    {
        let expected = (-0.5 * ((log_mass - centre) / sd).powi(2)).exp() / (sd * std::f64::consts::TAU.sqrt());
        assert!((density - expected).abs() < 1e-4);
    }
}

#[test]
fn limits_pass_fail_or_lack_a_value() {
    let limit = |quantity, least, greatest| Limit::new(quantity, least, greatest).unwrap();
    let limits = vec![
        limit(Quantity::Mp, Some(0.99 * MEDIAN), Some(1.01 * MEDIAN)),
        limit(Quantity::Above(MEDIAN), None, Some(49.0)),
        limit(Quantity::Mv, Some(1.0), None),
    ];
    let verdicts = |judge_corrected| {
        let reporting = Reporting { limits: limits.clone(), judge_corrected, ..Reporting::default() };
        let details = results(&log_normal(), &Method { reporting, ..whole_peak() }).assessment;
        (details.limits.iter().map(|check| check.verdict).collect::<Vec<_>>(), details.outcome().unwrap())
    };
    assert_eq!(
        verdicts(false),
        (vec![CheckOutcome::Pass, CheckOutcome::Fail, CheckOutcome::NotChecked], CheckOutcome::Fail)
    );
    assert_eq!(verdicts(true), (vec![CheckOutcome::NotChecked; 3], CheckOutcome::NotChecked));
    assert!(
        Limit::new(Quantity::Mn, Some(2.0), Some(1.0)).is_err()
            && Limit::new(Quantity::Percentile(100.0), Some(1.0), None).is_err()
    );
}

#[test]
fn replicates_have_a_mean_and_an_rsd() {
    let run =
        |factor: f64| results(&exported(&gaussians(&[[15.0 - factor.log10() / 0.35, 0.8, 100.0]])), &whole_peak());
    let runs = [0.98, 1.0, 1.02, 2.0].map(run);
    let groups = Replicates::of(&[("a", &runs[0]), ("b", &runs[3]), ("a", &runs[1]), ("a", &runs[2])]);
    let [Replicates { count: 3, spreads, .. }] = &groups[..] else { panic!("{groups:?}") };
    let (Quantity::Mw, Some(mw), None) = spreads[1] else { panic!("{spreads:?}") };
    assert_within(mw.mean, MEDIAN * (SPREAD.powi(2) / 2.0).exp(), 0.01, "the mean");
    assert_within(mw.rsd, 2.0, 0.1, "the RSD");
}

#[test]
fn the_command_takes_fractions_limits_and_constants() {
    let folder = Folder::new();
    folder.write("run.csv", as_export(&gaussians(&[[15.0, 0.8, 100.0]])));
    let analyze = "analyze run.csv --coefficients 10.2,-0.35 --baseline 9,21 --limits 9,21";
    let line = folder.json(&format!("{analyze} --json --fractions {MEDIAN} --require below:{MEDIAN}=49..51 --require dispersity=..1.1 --sample-constants 0.01,mL/g,0.7"));
    assert_within(number(&line["shares"]["uncorrected"]["fractions"][0]["percent"]), 50.0, 0.01, "the lower half");
    assert_within(number(&line["shares"]["uncorrected"]["mv"]), MEDIAN * (0.35 * SPREAD.powi(2)).exp(), 0.01, "Mv");
    assert_eq!([0, 1].map(|i| line["required"]["checks"][i]["verdict"].as_str().unwrap()), ["pass", "fail"]);
    assert!(folder.run(analyze).1.contains("% from 500 to 1,000"));
    for (option, cause) in [
        ("--sample-constants 0.01,0.7", "its unit"),
        ("--require mw=5..1", "must not exceed"),
        ("--percentiles 100", "between 0 and 100"),
    ] {
        let (succeeded, _, error) = folder.run(&format!("{analyze} {option}"));
        assert!(!succeeded && error.contains(cause), "{error}");
    }
}
