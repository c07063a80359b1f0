//! What kind of column the standards show, in words.

use super::CalibrationReport;
use crate::broadening::Kernel;

/// A core whose τ is under this share of its σ looks symmetric.
const SYMMETRIC: f64 = 0.6;
/// A tail is a shelf if, beyond the core, its density rises again to this share of its greatest.
const SHELF_RISE: f64 = 0.5;

impl CalibrationReport {
    /// `None` without a kernel from the standards.
    pub fn column_kind(&self) -> Option<String> {
        let kernel =
            self.calibration.as_ref().ok()?.kernel.as_ref().filter(|kernel| matches!(kernel, Kernel::Estimated(_)))?;
        let core = kernel.at(kernel.range()?.middle());
        let width = core.half_height_width();
        let mut text = match kernel.tail() {
            Some(tail) => {
                let (share, delay) = (100.0 * tail.share(), tail.moments().0 / tail.share());
                let tallest = tail.densities.iter().copied().fold(0.0, f64::max);
                let is_shelf = tail
                    .delays
                    .iter()
                    .zip(&tail.densities)
                    .any(|(delay, density)| *delay > 2.2 * width && *density > SHELF_RISE * tallest);
                let what = if is_shelf {
                    "a shelf, as a worn bed or a void does"
                } else {
                    "a slow tail, as an unswept volume does"
                };
                format!(
                    "This column makes every peak trail {what}: {share:.0} % of it comes {delay:.2} mL late on average. The correction \
                     takes that out with the core, which is {width:.2} mL wide at half height."
                )
            }
            None if core.tau < SYMMETRIC * core.sigma => {
                format!(
                    "This column gives nearly symmetric peaks, {width:.2} mL wide at half height, and no slow tail."
                )
            }
            None => format!(
                "This column tails in the usual way: its peaks are {width:.2} mL wide at half height, with no slow tail."
            ),
        };
        if let Some(joint) = self.joint {
            if let Some(least) = joint.lower_bound {
                text += &format!(
                    " The true width is at most that, and at least the {:.2} mL of a small molecule.",
                    least.min(width)
                );
            }
            if !joint.stop.is_converged() {
                text += " The fit did not converge, so the kernel is less certain.";
            }
        }
        Some(text)
    }
}
