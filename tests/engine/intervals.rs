//! Whether the 95 % intervals hold the truth as often as they claim.

use elugram::analysis::{Analyser, CalibrationSettings, IntervalStudy, Method, Supplied};
use elugram::distribution::{Averages, Distribution};
use elugram::numeric::{Interval, Random, interpolate};
use elugram::simulate::{Instrument, Polymer};

use crate::support::{assert_shown, calibrated, exported, sharp_column, worn_column};

/// One whole analysis: its own column, noise, standards with errors in their certificates, and
/// sample. Returns whether Mn, Mw and Đ are covered, the share of the band that is, and the span of Đ's interval as a share of Đ − 1.
fn analysis(seed: u64) -> [f64; 5] {
    let mut random = Random::new(1000 + seed);
    let choice = |count: u64, every: u64| (seed / every % count) as usize;
    let (noise, noise_correlation) = [(0.001, 0.3), (0.002, 0.7), (0.003, 0.9)][choice(3, 1)];
    let column = Instrument { noise, noise_correlation, ..[sharp_column(), worn_column()][choice(2, 3)].clone() };
    let certificate_error = [0.005, 0.02][choice(2, 6)];
    let standard = |(k, mp): (u64, f64)| {
        let run = exported(&column.inject(&Polymer::Poisson { mp }, 100 * seed + k));
        (run, vec![mp * (certificate_error * random.normal()).exp()])
    };
    let runs: Vec<_> =
        (1..).zip([1.2e6, 550e3, 250e3, 120e3, 55e3, 25e3, 12e3, 5500.0, 2500.0]).map(standard).collect();
    let calibration = calibrated(&runs, &CalibrationSettings::default()).calibration.unwrap();

    let mn = 50e3 * (0.4 * random.normal()).exp();
    let living = |mn: f64| Polymer::Schulz { mn, dispersity: 1.04 };
    let sample = match choice(4, 12) {
        0 => Polymer::LogNormal { mn, dispersity: 1.05 },
        1 => Polymer::Schulz { mn, dispersity: 1.2 },
        2 => Polymer::LogNormal { mn, dispersity: 1.6 },
        _ => Polymer::Blend(vec![(0.85, living(mn)), (0.15, living(2.0 * mn))]),
    };
    let method = Method { supplied: Supplied::of(calibration), ..Method::default() };
    let study =
        IntervalStudy::new(&exported(&column.inject(&sample, 100 * seed)), &method, &Analyser::default()).unwrap();
    let bounds = study.finish().unwrap().corrected.unwrap();

    let sharp = column.sharp(&sample);
    let (truth, curve) =
        (Averages::of(&sharp, &column.calibration).unwrap(), Distribution::of(&sharp, &column.calibration));
    let top = curve.density.iter().copied().fold(0.0, f64::max);
    let densities = bounds
        .band
        .iter()
        .map(|&[at, low, high]| (interpolate(&curve.log_mass, &curve.density, at), Interval::new(low, high)));
    let covers = |(value, bounds): (f64, Interval)| f64::from((bounds.from..=bounds.to).contains(&value));
    let band: Vec<f64> = densities.filter(|(density, _)| *density > 0.02 * top).map(covers).collect();
    let [mn, mw, dispersity] =
        [(truth.mn, bounds.mn), (truth.mw, bounds.mw), (truth.dispersity, bounds.dispersity)].map(covers);
    [
        mn,
        mw,
        dispersity,
        band.iter().sum::<f64>() / band.len() as f64,
        bounds.dispersity.width() / (truth.dispersity - 1.0),
    ]
}

/// The intervals allow for broad standards and for a kernel of another shape. These columns have neither, so the truth
/// may be covered every time, and it is the span that shows whether they are too wide.
#[test]
fn intervals_cover_the_truth_in_95_percent_of_200_analyses_and_stay_narrow() {
    let halves = std::thread::scope(|scope| {
        [0, 1]
            .map(|first| scope.spawn(move || (first..200).step_by(2).map(analysis).collect::<Vec<_>>()))
            .map(|half| half.join().unwrap())
    });
    let percent = [0, 1, 2, 3].map(|k| halves.iter().flatten().map(|covered| covered[k]).sum::<f64>() / 2.0);
    println!("Mn, Mw, Đ and the band are covered in {percent:.1?} %");
    assert!(percent.iter().all(|percent| *percent >= 95.0), "{percent:?}");
    let mut spans: Vec<f64> = halves.iter().flatten().map(|analysis| analysis[4]).collect();
    spans.sort_by(f64::total_cmp);
    let span = spans[spans.len() / 2];
    println!("The interval of Đ spans {:.0} % of Đ − 1 at the median", 100.0 * span);
    assert_shown(100.0 * span, "10");
}
