//! Of the vials that fit the runs' names, the ones that put the peaks on a smooth curve.
//!
//! An assignment's cost is the SD of log₁₀M about its curve, plus a price for whatever it leaves unexplained.

use crate::calibration::{Calibration, CalibrationPoint};

/// A run that takes no vial costs as much as a scatter of 7 %, which is more than good standards have.
const PRICE_OF_NO_VIAL: f64 = 0.03;
/// A run that takes a vial whose peaks it lacks costs more than that.
const PRICE_OF_MISSING_PEAKS: f64 = 0.05;
/// A peak that a fuller vial would explain costs little, since it may be the solvent's.
const PRICE_OF_SPARE_PEAK: f64 = 0.01;
/// The scatter of points through which no falling curve goes.
const NO_CURVE: f64 = 1.0;
/// Two assignments are close if their costs differ by less than the better one's scatter and this, which is 1 %.
const CLOSENESS: f64 = 0.005;
/// So many partial assignments are followed up. That is all of them for eight runs and two kits.
const MOST_FOLLOWED: usize = 256;
/// So many points are needed for each coefficient beyond a straight line's, up to a cubic's.
const POINTS_PER_ORDER: usize = 3;

/// One thing that a run could be.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Reading {
    /// Standards at the apexes that the run has.
    Points(Vec<CalibrationPoint>),
    MissingPeaks,
    NoVial,
}

impl Reading {
    pub fn point_count(&self) -> usize {
        if let Self::Points(points) = self { points.len() } else { 0 }
    }
}

/// The index of a reading for each run.
type Choice = Vec<usize>;

/// The best choice, followed by those that are close to it and give some run other masses.
pub(super) fn best_choices(runs: &[Vec<Reading>]) -> Vec<Choice> {
    let mut choices: Vec<(f64, Choice)> = vec![(0.0, Vec::new())];
    for readings in runs {
        let mut longer = Vec::new();
        for (_, choice) in &choices {
            for index in 0..readings.len() {
                let choice = [&choice[..], &[index]].concat();
                longer.push((scatter(runs, &choice) + price(runs, &choice), choice));
            }
        }
        longer.sort_by(|a, b| a.0.total_cmp(&b.0));
        longer.truncate(MOST_FOLLOWED);
        choices = longer;
    }
    let Some((least, best)) = choices.first().cloned() else { return Vec::new() };
    let limit = least + scatter(runs, &best).min(PRICE_OF_NO_VIAL) + CLOSENESS;
    let mut close = vec![best];
    for (_, choice) in choices.into_iter().take_while(|(cost, _)| *cost < limit) {
        if close.iter().all(|other| contradict(runs, other, &choice)) {
            close.push(choice);
        }
    }
    close
}

fn chosen<'a>(runs: &'a [Vec<Reading>], choice: &'a [usize]) -> impl Iterator<Item = &'a Reading> {
    runs.iter().zip(choice).map(|(readings, index)| &readings[*index])
}

/// Whether they give one run different masses, or the same masses to different runs. Leaving a run out does neither.
fn contradict(runs: &[Vec<Reading>], first: &[usize], second: &[usize]) -> bool {
    let adds_to = |one: &[usize], other: &[usize]| {
        chosen(runs, one).zip(chosen(runs, other)).any(|(a, b)| matches!(a, Reading::Points(_)) && a != b)
    };
    adds_to(first, second) && adds_to(second, first)
}

fn price(runs: &[Vec<Reading>], choice: &[usize]) -> f64 {
    let of_run = |(reading, all): (&Reading, &Vec<Reading>)| match reading {
        Reading::Points(points) => {
            PRICE_OF_SPARE_PEAK * (all.iter().map(Reading::point_count).max().unwrap_or(0) - points.len()) as f64
        }
        Reading::MissingPeaks => PRICE_OF_MISSING_PEAKS,
        Reading::NoVial => PRICE_OF_NO_VIAL,
    };
    chosen(runs, choice).zip(runs).map(of_run).sum()
}

/// The SD of log₁₀M about the best falling polynomial that the points can bear.
fn scatter(runs: &[Vec<Reading>], choice: &[usize]) -> f64 {
    let mut points: Vec<CalibrationPoint> = Vec::new();
    for reading in chosen(runs, choice) {
        if let Reading::Points(of_run) = reading {
            points.extend(of_run);
        }
    }
    if points.len() < 3 || points.iter().all(|point| point.mp == points[0].mp) {
        return 0.0;
    }
    let about_order = |order: usize| {
        let curve = Calibration::fit(&points, order).ok()?;
        let squares: f64 = points.iter().map(|point| (curve.log_mass(point.volume) - point.mp.log10()).powi(2)).sum();
        Some((squares / (points.len() - order - 1) as f64).sqrt())
    };
    (1..=(points.len() / POINTS_PER_ORDER).min(3)).filter_map(about_order).fold(NO_CURVE, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A run with the standards `truth` on log M = 10.5 − 0.4 V, read as holding `masses`.
    fn read_as(truth: &[f64], masses: &[f64]) -> Reading {
        let point = |(truth, mass): (&f64, &f64)| CalibrationPoint::new(*mass, (10.5 - truth.log10()) / 0.4);
        if masses.len() > truth.len() {
            Reading::MissingPeaks
        } else {
            Reading::Points(truth.iter().zip(masses).map(point).collect())
        }
    }

    const HIGH: [[f64; 3]; 3] = [[2e6, 150e3, 10e3], [800e3, 60e3, 4e3], [300e3, 30e3, 1.8e3]];
    const LOW: [[f64; 3]; 3] = [[100e3, 13e3, 1400.0], [45e3, 3e3, 900.0], [21e3, 5e3, 400.0]];

    fn either_kit(truth: &[f64], vial: usize) -> Vec<Reading> {
        vec![read_as(truth, &HIGH[vial]), read_as(truth, &LOW[vial]), Reading::NoVial]
    }

    #[test]
    fn two_kits_of_the_same_colours_are_told_apart_also_in_replicate() {
        let kits = [HIGH, LOW, LOW, HIGH];
        let runs: Vec<_> = kits.iter().flat_map(|kit| (0..3).map(|vial| either_kit(&kit[vial], vial))).collect();
        assert_eq!(best_choices(&runs), [[0, 0, 0, 1, 1, 1, 1, 1, 1, 0, 0, 0]]);
    }

    #[test]
    fn a_sample_that_is_named_like_a_vial_takes_none() {
        let mut runs: Vec<_> = (0..3).map(|vial| either_kit(&HIGH[vial], vial)).collect();
        runs.push(either_kit(&[50e3], 0));
        runs.push(either_kit(&[50e3, 20e3, 9e3], 1));
        assert_eq!(best_choices(&runs), [[0, 0, 0, 2, 2]]);
    }

    #[test]
    fn two_lots_of_one_kit_are_close() {
        let lots = |vial: &[f64; 3]| vec![read_as(vial, vial), read_as(vial, &vial.map(|mass| 1.1 * mass))];
        let mut choices = best_choices(&HIGH.each_ref().map(lots));
        choices.sort();
        assert_eq!(choices, [[0, 0, 0], [1, 1, 1]]);
    }

    #[test]
    fn a_vial_that_explains_every_peak_goes_before_one_that_is_as_smooth() {
        let truth = &HIGH[0];
        assert_eq!(best_choices(&[vec![read_as(truth, &truth[..2]), read_as(truth, truth)]]), [[1]]);
    }
}
