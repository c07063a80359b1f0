//! What the doubt about a kernel's core does to a corrected result.
//!
//! The measured mean and variance are the sharp trace's and the kernel's together. So what another kernel has more of
//! either, the sharp trace has less, and no inversion is needed to say by how much.

use super::Uncertainty;
use crate::broadening::Kernel;
use crate::calibration::Calibration;
use crate::numeric::smooth;
use crate::trace::Trace;

/// In the core's SDs. A curve puts each Mp at an apex, and the kernel's place beside that apex is known no better.
const ANCHOR_DOUBT: f64 = 0.025;

/// One standard deviation of the kernel in one direction, in mL and mL².
#[derive(Clone, Copy)]
pub struct Change {
    mean: f64,
    variance: f64,
}

/// In independent directions. A kernel without errors of its own is uncertain by `percent` in σ and τ.
pub fn changes(kernel: &Kernel, volume: f64, percent: f64) -> [Change; 3] {
    let core = kernel.at(volume);
    let change = |draws: [f64; 2]| {
        let other = kernel.perturbed(draws, percent / 100.0).at(volume);
        Change { mean: other.mean() - core.mean(), variance: other.variance() - core.variance() }
    };
    [change([1.0, 0.0]), change([0.0, 1.0]), Change { mean: ANCHOR_DOUBT * core.sd(), variance: 0.0 }]
}

/// The SD of the core's variance at `volume`, in mL².
pub fn variance_doubt(kernel: &Kernel, volume: f64) -> f64 {
    let changes = changes(kernel, volume, Uncertainty::default().kernel_percent);
    changes.iter().fold(0.0, |sum: f64, change| sum.hypot(change.variance))
}

impl Change {
    /// A `sharp` trace as it would be if the kernel were off by this, in the sense that makes it wider.
    pub fn of(self, sharp: &Trace) -> Trace {
        let (width, sense) = (self.variance.abs().sqrt() / sharp.step, self.variance.signum());
        let margin = vec![0.0; (5.0 * width) as usize + 2];
        let padded = [&margin[..], &sharp.signal, &margin].concat();
        let start = sharp.start - margin.len() as f64 * sharp.step + sense * self.mean;
        Trace { start, step: sharp.step, signal: smooth(&padded, width) }
    }
}

/// The Đ below which a sample lies, if what it has above 1 is lost in the doubt about the kernel. It is rounded up to
/// the next hundredth. The sample elutes at `volume`.
pub fn dispersity_bound(dispersity: f64, volume: f64, curve: &Calibration, kernel: &Kernel) -> Option<f64> {
    let doubt = 1.96 * variance_doubt(kernel, volume) * curve.steepness(volume).powi(2);
    (dispersity.ln() < doubt).then(|| (100.0 * dispersity * doubt.exp()).ceil() / 100.0)
}
