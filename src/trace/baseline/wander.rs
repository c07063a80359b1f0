//! How far a baseline wanders, as the stretch before the first peak shows.

use super::cells::{Roughness, WIDTH, bends, cells, greatest_near};
use crate::numeric::smooth;
use crate::trace::Trace;

/// Wander is measured over so many peak widths to each side.
pub(super) const WANDER_REACH: usize = 3;
/// In multiples of the noise. A stretch with a sharper bend holds a step or a peak, which is no wander.
const CALM: f64 = 6.0;
/// In the same multiples. Noise alone bends the baseline by less than this.
const OF_NOISE: f64 = 2.5;

/// The rms by which the `lead` of a run lies off a chord that reaches `WANDER_REACH` widths each way, without what the
/// `noise` adds. It fades to zero as the lead becomes too short to show it.
pub(super) fn wander(lead: &[f64], noise: f64) -> f64 {
    let lag = WANDER_REACH * WIDTH;
    let sharpest = greatest_near(&Roughness::of(lead, noise).bends, lag);
    let slow = bends(&smooth(lead, WIDTH as f64 / 2.0), lag);
    let (mut squares, mut weights) = (0.0, WIDTH as f64);
    for i in lag..lead.len().saturating_sub(lag) {
        let weight = 1.0 / (1.0 + (sharpest[i] / (CALM * noise)).powi(8));
        squares += weight * (slow[i].powi(2) - (OF_NOISE * noise).powi(2));
        weights += weight;
    }
    (squares.max(0.0) / weights).sqrt()
}

/// The same for a chord that reaches `reach` mL each way, in signal units, from a `lead` of any slices. One
/// that is too short for such a chord is measured by a shorter one, and scaled.
pub(in crate::trace) fn wander_before(lead: &Trace, reach: f64, least_noise: f64) -> f64 {
    let measured = reach.min(lead.span().width() / 4.0);
    if measured < WIDTH as f64 * lead.step {
        return 0.0;
    }
    let lead = cells(lead, measured / WANDER_REACH as f64).signal;
    wander(&lead, Roughness::of(&lead, least_noise).noise) * (reach / measured).min(2.0)
}
