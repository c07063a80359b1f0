//! A detector whose response depends on concentration: y = G·(f(x)∘x), with f = 1/(1 + k·x).
//!
//! Baumgarten 2002 inverts with f at infinite dilution, re-evaluates f at that solution, and
//! repeats. Since f acts before G, the one inversion serves every pass.

use crate::broadening::BroadeningError;
use crate::trace::Trace;

/// The concentrations after each pass, from the `apparent` ones, f(x)∘x.
fn passes(apparent: &Trace, coefficient: f64) -> impl Iterator<Item = Trace> {
    let next = move |x: &Trace| {
        apparent.with_signal(apparent.signal.iter().zip(&x.signal).map(|(z, x)| z * (1.0 + coefficient * x)).collect())
    };
    std::iter::successors(Some(apparent.clone()), move |x| Some(next(x)))
}

pub fn undo(apparent: Trace, coefficient: f64) -> Result<Trace, BroadeningError> {
    // Each pass multiplies the error by this.
    match (coefficient * apparent.height()).abs() {
        0.0 => Ok(apparent),
        factor if factor < 0.9 => passes(&apparent, coefficient)
            .nth((1e-9_f64.ln() / factor.ln()).ceil() as usize)
            .ok_or(BroadeningError::Response),
        _ => Err(BroadeningError::Response),
    }
}

/// What the detector makes of the concentrations.
pub fn apply(concentrations: &Trace, coefficient: f64) -> Trace {
    concentrations.map(|_, x| x / (1.0 + coefficient * x))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_a_loss_of_17_percent_the_error_falls_sixfold_a_pass() {
        let truth = Trace::sample(-3.0, 0.1, 61, |volume| (-volume * volume).exp());
        let apparent = apply(&truth, 0.2);
        let errors: Vec<f64> = passes(&apparent, 0.2).take(3).map(|x| 1.0 - x.height()).collect();
        assert!((errors[0] - 1.0 / 6.0).abs() < 1e-9 && (errors[1] / errors[2] - 6.0).abs() < 1e-6);
        assert!((undo(apparent, 0.2).unwrap().area() - truth.area()).abs() < 1e-8);
    }
}
