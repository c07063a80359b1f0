//! Methods 1, 2 and 3 of Schnöll-Bitai 2007, as printed: an EMG from a few features of a Poisson
//! standard's peak. Eq 4 holds only near τ/σ = 0.65, and Eq 5 overstates the Poisson variance of
//! short chains, so the direct fit is the better estimate.

use std::f64::consts::TAU;

use super::{Estimate, EstimateError, PoissonStandard, Widths};
use crate::numeric::{argmax, bisect, smooth};
use crate::trace::Trace;

/// The appendix's smoothing, σs, which it puts at 0.04 to 0.08 mL.
pub const USUAL_SMOOTHING: f64 = 0.05;

/// The terms of Eqs 2a, 4 and 5 that belong to the standard itself, in mL².
fn poisson_terms(standard: &PoissonStandard) -> [f64; 3] {
    let (lambda, steepness) = (standard.lambda(), standard.steepness());
    let slope = steepness / std::f64::consts::LN_10;
    [
        (-1.256 / lambda.powi(2) + 0.155 / lambda + 2.38e-5).max(0.0) / slope.powi(2),
        (((lambda + lambda.sqrt()) / (lambda - lambda.sqrt())).ln() / steepness).powi(2),
        (1.0 / lambda + 11.0 / (4.0 * lambda.powi(2)) + 137.0 / (12.0 * lambda.powi(3))) / steepness.powi(2),
    ]
}

/// Where a trace is greatest, and its value there, by a parabola through three slices.
fn top(trace: &Trace) -> Option<(f64, f64)> {
    let i = argmax(&trace.signal);
    let (before, at, after) = (*trace.signal.get(i.checked_sub(1)?)?, trace.signal[i], *trace.signal.get(i + 1)?);
    let offset = Some(0.5 * (before - after) / (before - 2.0 * at + after)).filter(|offset| offset.is_finite())?;
    Some((trace.volume(i) + offset * trace.step, at - 0.25 * (before - after) * offset))
}

/// From a baseline-free `peak`, smoothed by a Gaussian of SD `smoothing` mL, which is then
/// discounted from σ.
pub fn methods(peak: &Trace, standard: &PoissonStandard, smoothing: f64) -> [Estimate; 3] {
    let peak = peak.bin_to_at_most(3000);
    let area = peak.area();
    let unit = peak.with_signal(smooth(&peak.signal, smoothing / peak.step)).map(|_, y| y / area);
    // Plain differences would widen the peak, and move its inflection points apart.
    let differences =
        unit.signal.windows(4).map(|y| (27.0 * (y[2] - y[1]) - (y[3] - y[0])) / (24.0 * unit.step)).collect();
    let slopes = Trace { start: unit.start + 1.5 * unit.step, step: unit.step, signal: differences };
    let (Some((apex, _)), Some((low, rise)), Some((high, fall))) =
        (top(&unit), top(&slopes), top(&slopes.map(|_, y| -y)))
    else {
        return [Err(EstimateError::CutOff); 3];
    };
    if !(standard.lambda() > 5.0 && area > 0.0 && low < high) {
        return [Err(EstimateError::NotAStandard); 3];
    }
    let [own_variance, width_term, variance_term] = poisson_terms(standard);
    // Eq 4, P ≈ 4σ² + 2τ², and Eq 5, C ≈ σ² + τ².
    let (p, c) = ((high - low).powi(2) - width_term, unit.moments().1 - variance_term);

    // Eq 6: the slopes at the inflection points are as q(V) = N(V − V_max + τ) − ỹ(V) there.
    let mismatch = |variance: f64, tau: f64| {
        let variance = variance + own_variance;
        let q = |volume: f64| {
            (-(volume - apex + tau).powi(2) / (2.0 * variance)).exp() / (TAU * variance).sqrt() - unit.at(volume)
        };
        q(low) + rise / fall * q(high)
    };
    let discounted = |variance: f64, tau: f64| {
        let rest = variance - smoothing.powi(2);
        if rest > 0.0 { Ok(Widths::emg(rest.sqrt(), tau)) } else { Err(EstimateError::NoPositiveSigma) }
    };
    // There are up to three roots. The paper's is the largest τ that leaves σ above zero,
    // but one with next to no σ or τ is suspect, and yields to any other.
    let largest_root = |intercept: f64, per_tau: f64| {
        let variance = |tau: f64| intercept - per_tau * tau * tau;
        let greatest =
            Some(intercept - smoothing.powi(2)).filter(|rest| *rest > 0.0).ok_or(EstimateError::NoRoot)?.sqrt()
                / per_tau.sqrt();
        let f = |tau: f64| mismatch(variance(tau), tau);
        let station = |k: u32| greatest * f64::from(k) / 400.0;
        let brackets = (1..400).rev().filter(|&k| f(station(k)) * f(station(k - 1)) <= 0.0);
        let roots = brackets
            .map(|k| bisect(f, station(k - 1), station(k), 1e-9))
            .filter_map(|tau| discounted(variance(tau), tau).ok());
        roots
            .min_by_key(|widths| widths.sigma < 0.2 * widths.tau || widths.tau < 0.1 * widths.sigma)
            .ok_or(EstimateError::NoRoot)
    };
    let third = if 2.0 * c >= p / 2.0 {
        discounted(p / 2.0 - c, (2.0 * c - p / 2.0).sqrt())
    } else {
        Err(EstimateError::NoRealTau)
    };
    [largest_root(p / 4.0, 0.5), largest_root(c, 1.0), third]
}

#[cfg(test)]
mod tests {
    use super::super::poisson::tests::simulated;
    use super::*;

    #[test]
    fn the_standards_own_terms_at_lambda_200() {
        let [variance, width, moment] = poisson_terms(&PoissonStandard::new(202.5 * 104.15, 104.15, -0.22));
        for (got, expected) in [(variance.sqrt(), 0.125_92), (width, 0.078_20), (moment, 0.019_758)] {
            assert!((got - expected).abs() < 1e-5, "{got}");
        }
    }

    /// From an independent simulation of the printed methods. Zeros stand for no root.
    #[test]
    fn the_three_methods_on_noise_free_standards() {
        let rows = [
            (0.20, 0.10, 50.0, [[0.151, 0.186], [0.095, 0.179], [0.197, 0.050]]),
            (0.20, 0.10, 1000.0, [[0.199, 0.114], [0.200, 0.101], [0.206, 0.087]]),
            (0.20, 0.15, 200.0, [[0.200, 0.154], [0.199, 0.150], [0.203, 0.145]]),
            (0.18, 0.18, 50.0, [[0.149, 0.214], [0.125, 0.203], [0.182, 0.154]]),
            (0.18, 0.18, 1000.0, [[0.179, 0.157], [0.177, 0.184], [0.155, 0.202]]),
            (0.18, 0.18, 20_000.0, [[0.177, 0.157], [0.174, 0.186], [0.151, 0.205]]),
            (0.15, 0.30, 200.0, [[0.155, 0.205], [0.132, 0.309], [0.0; 2]]),
            (0.15, 0.30, 1000.0, [[0.150, 0.184], [0.0; 2], [0.0; 2]]),
        ];
        for (sigma, tau, lambda, expected) in rows {
            let (standard, trace) = simulated(sigma, tau, lambda);
            for (estimate, expected) in methods(&trace, &standard, USUAL_SMOOTHING).into_iter().zip(expected) {
                let got = estimate.map_or([0.0; 2], |widths| [widths.sigma, widths.tau]);
                assert!(
                    (0..2).all(|i| (got[i] - expected[i]).abs() < 0.003),
                    "λ = {lambda}: {got:?} against {expected:?}"
                );
            }
        }
    }
}
