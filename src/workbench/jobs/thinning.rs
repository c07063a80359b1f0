//! Long runs with no more points than a screen can show. The averages stay those of every slice.

use crate::analysis::{Prepared, Results};
use crate::distribution::Distribution;

/// More points than this cannot be told apart on a screen.
pub const MOST_POINTS_SHOWN: usize = 6000;

pub fn thin_prepared(prepared: Prepared) -> Prepared {
    Prepared { trace: prepared.trace.bin_to_at_most(MOST_POINTS_SHOWN), ..prepared }
}

pub fn thin_results(mut results: Results) -> Results {
    results.slices = results.slices.bin_to_at_most(MOST_POINTS_SHOWN);
    thin_distribution(&mut results.uncorrected.distribution);
    if let Some(detected) = &mut results.detected {
        detected.thin(MOST_POINTS_SHOWN);
    }
    if let Some(corrected) = &mut results.corrected {
        corrected.solution.sharp = corrected.solution.sharp.bin_to_at_most(MOST_POINTS_SHOWN);
        thin_distribution(&mut corrected.outcome.distribution);
    }
    results
}

pub fn thin_distribution(curve: &mut Distribution) {
    let stride = curve.log_mass.len().div_ceil(MOST_POINTS_SHOWN);
    for values in [&mut curve.log_mass, &mut curve.density, &mut curve.cumulative] {
        *values = values.iter().copied().step_by(stride).collect();
    }
}
