//! A weight that varies along the trace (Baumgarten 2002, Eqs 25 and 26). The paper gives it no
//! shape: here log λ is straight between a few knots, each tuned self-consistently in turn.

use super::penalised::Penalised;
use super::rule::Trial;
use crate::numeric::interpolate;

const MOST_KNOTS: usize = 16;
/// How many decades a knot may stray from the overall weight.
const REACH: f64 = 2.0;

/// From the solution with one `overall` weight.
pub fn refine(method: &Penalised, overall: Trial) -> Trial {
    let grid = &method.problem.grid;
    let count =
        (((grid.end() - grid.start) / (3.0 * method.problem.measured.profile.sd())) as usize).clamp(3, MOST_KNOTS);
    let knots: Vec<f64> = (0..count).map(|k| (k * (grid.count() - 1)) as f64 / (count - 1) as f64).collect();
    let (log_weight, overall_stop) = (overall.log_weight, overall.stop);
    let weights = |offsets: &[f64]| method.weights(|i| log_weight + interpolate(&knots, offsets, i as f64));

    let (mut pilot, mut offsets) = (overall, vec![0.0; count]);
    // Three rounds of shrinking strides are all that is meant: the risk is too flat to repay more.
    for stride in [1.0, 0.7, 0.4] {
        let mut least = method.risk_with(&pilot, &weights(&offsets));
        for (k, change) in (0..count).flat_map(|k| [(k, stride), (k, -stride)]) {
            let mut moved = offsets.clone();
            moved[k] = (moved[k] + change).clamp(-REACH, REACH);
            let risk = method.risk_with(&pilot, &weights(&moved));
            if risk < 0.995 * least {
                (offsets, least) = (moved, risk);
            }
        }
        pilot = method.solve_with(&weights(&offsets)).unwrap_or(pilot);
    }
    Trial { log_weight, stop: pilot.stop.and(overall_stop), ..pilot }
}
