//! The methods whose only smoothing is to stop early. They work on a square problem.

use super::problem::Problem;
use super::{Inversion, Rule, Weight};
use crate::numeric::smooth;

/// The sharp trace, the passes made, and the rule that stopped them.
pub fn solve(problem: &Problem, inversion: Inversion, weight: Weight) -> (Vec<f64>, usize, Option<Rule>) {
    let data = &problem.measured.data.signal;
    let after = |passes: usize| iterates(problem, inversion, data).nth(passes).unwrap_or_default();
    if let Weight::Fixed(passes) = weight {
        return (after(passes as usize), passes as usize, None);
    }
    // An EMG can make van Cittert diverge, and under bounds the noise may never be reached.
    let most = match inversion {
        Inversion::VanCittert => 30,
        Inversion::Jansson => 100,
        _ => 1000,
    };
    let mut passes = until_noise(problem, inversion, most);
    if weight != Weight::Rule(Rule::SelfConsistent) {
        return (after(passes), passes, Some(Rule::Noise));
    }
    let noise = problem.measured.whitening.colour(&problem.probes(1)[0]);
    for _ in 0..2 {
        let pilot = smooth(&after(passes), 1.0);
        let simulated: Vec<f64> = problem.matrix.apply(&pilot).iter().zip(&noise).map(|(y, noise)| y + noise).collect();
        let error = |x: Vec<f64>| x.iter().zip(&pilot).map(|(x, truth)| (x - truth).powi(2)).sum::<f64>();
        let errors = iterates(problem, inversion, &simulated).take(most + 1).map(error).enumerate().skip(1);
        passes = errors.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(passes, |best| best.0);
    }
    (after(passes), passes, Some(Rule::SelfConsistent))
}

/// The first pass whose residual is the noise (Baumgarten 2002, Eq 18), or after which the
/// residual hardly falls any more.
fn until_noise(problem: &Problem, inversion: Inversion, most: usize) -> usize {
    let mut misfits: Vec<f64> = Vec::new();
    for sharp in iterates(problem, inversion, &problem.measured.data.signal).take(most + 1) {
        let (pass, misfit) = (misfits.len(), problem.misfit(&sharp));
        misfits.push(misfit);
        if pass > 0 && (misfit <= problem.measured.expected_misfit || (pass >= 4 && misfit > 0.93 * misfits[pass / 2]))
        {
            break;
        }
    }
    (1..misfits.len()).min_by(|&a, &b| misfits[a].total_cmp(&misfits[b])).unwrap_or(1)
}

/// x₀, x₁, … for `data`.
fn iterates<'a>(problem: &'a Problem, inversion: Inversion, data: &'a [f64]) -> impl Iterator<Item = Vec<f64>> + 'a {
    let (matrix, measured) = (&problem.matrix, problem.measured);
    // Each additive pass would add the noise once more; smoothing it first keeps that out.
    let calm = move |values: &[f64]| smooth(values, 0.6 * measured.sigma / measured.data.step);
    let coverage = matrix.apply_transposed(&vec![1.0; data.len()]);
    // Richardson-Lucy needs positive data, so both sides are lifted above the noise.
    let lift = 3.0 * measured.noise.sd;
    // The other two hardly move what is near zero, so they must not start from rectified noise.
    let positive = |y: f64| if y > lift { y } else { lift * (y / lift).max(0.2).powi(3) };
    let start: Vec<f64> =
        calm(data).into_iter().map(|y| if inversion == Inversion::VanCittert { y } else { positive(y) }).collect();
    std::iter::successors(Some(start), move |x: &Vec<f64>| {
        let pairs = data.iter().zip(matrix.apply(x));
        if inversion == Inversion::RichardsonLucy {
            let ratios: Vec<f64> = pairs.map(|(y, fitted)| (y + lift).max(0.0) / (fitted + lift)).collect();
            let factors = matrix
                .apply_transposed(&ratios)
                .into_iter()
                .zip(&coverage)
                .map(|(sum, coverage)| sum / coverage.max(1e-9));
            return Some(x.iter().zip(factors).map(|(x, factor)| (x * factor).max(1e-30)).collect());
        }
        let residuals = calm(&pairs.map(|(y, fitted)| y - fitted).collect::<Vec<_>>());
        // Jansson's relaxation is 1 − 2·|(x − x_min)/(x_max − x_min) − ½|. Its x_min lies a little
        // below zero, or the tails would never move; x_max, far above the peak, is never met.
        let ceiling = 2.0 * x.iter().copied().fold(1.0, f64::max);
        let next = |(x, residual): (&f64, f64)| match inversion {
            Inversion::Jansson => (x + (1.0 - 2.0 * (x / ceiling - 0.48).abs()) * residual).clamp(0.0, ceiling),
            _ => x + residual,
        };
        Some(x.iter().zip(residuals).map(next).collect())
    })
}
