//! The measurement as a linear problem on a grid: find x with G·x ≈ y.

use super::measurement::Measurement;
use crate::numeric::{BandedColumns, Panels, add_scaled, dot};
use crate::trace::Trace;

/// The slices of x.
#[derive(Clone, Copy)]
pub enum Grid {
    /// Those of y.
    Square,
    /// So many to one σ, up to a count. They reach beyond y, because species just outside the
    /// limits spill into them.
    Padded { density: f64, most: f64 },
    /// Fine, and reaching far beyond y.
    Wide,
}

impl Grid {
    pub const FINE: Self = Self::Padded { density: 10.0, most: 1500.0 };
    pub const MEDIUM: Self = Self::Padded { density: 4.0, most: 800.0 };
    pub const COARSE: Self = Self::Padded { density: 2.5, most: 300.0 };
}

pub struct Problem<'a> {
    pub measured: &'a Measurement<'a>,
    pub grid: Trace,
    /// G; W·G by columns and by rows; and W·y.
    pub matrix: BandedColumns,
    pub white_matrix: BandedColumns,
    pub white_rows: Panels,
    pub white_data: Vec<f64>,
}

impl<'a> Problem<'a> {
    pub fn new(measured: &'a Measurement<'a>, grid: Grid) -> Self {
        let Measurement { data, profile, sigma, whitening, .. } = measured;
        let (grid, binning) = match grid {
            // x is then binned as y is.
            Grid::Square => (data.clone(), 0.0),
            _ => {
                let (density, most, reach) = match grid {
                    Grid::Padded { density, most } => (density, most, 2.0 * profile.sigma),
                    _ => (8.0, 1500.0, 11.0 * profile.sd()),
                };
                let margin = |tail: f64| reach + tail.max(0.0);
                let (start, end) = (data.start - margin(profile.tau), data.end() + margin(-profile.tau));
                let step = (sigma / density).max((end - start) / most);
                (
                    Trace::sample(start, step, ((end - start) / step).ceil() as usize + 1, |_| 0.0),
                    measured.binning_variance,
                )
            }
        };
        // A kernel narrower than the slices of x must still cover them.
        let matrix =
            measured.kernel.matrix(&grid, data, binning + ((0.7 * grid.step).powi(2) - sigma.powi(2)).max(0.0));
        let white_matrix = whitening.apply_to(&matrix);
        Self {
            measured,
            grid,
            white_rows: white_matrix.row_panels(),
            white_matrix,
            white_data: whitening.apply(&data.signal, 0),
            matrix,
        }
    }

    /// W(y − G·x)
    pub fn white_residuals(&self, sharp: &[f64]) -> Vec<f64> {
        let mut residuals = self.white_data.clone();
        add_scaled(&mut residuals, -1.0, &self.white_rows.dots(sharp));
        residuals
    }

    /// χ²
    pub fn misfit(&self, sharp: &[f64]) -> f64 {
        let residuals = self.white_residuals(sharp);
        dot(&residuals, &residuals)
    }

    /// Turns the λ of ‖Gx − y‖² + λQ, as the papers write it, into that of the whitened problem.
    pub fn weight_unit(&self) -> f64 {
        self.measured.whitening.gain().powi(2) * self.grid.step / self.measured.data.step
    }

    /// White noise on the slices of y, always the same, by which a method's own noise is judged.
    pub fn probes(&self, count: usize) -> Vec<Vec<f64>> {
        let mut random = crate::numeric::Random::new(0);
        (0..count).map(|_| self.white_data.iter().map(|_| random.normal()).collect()).collect()
    }
}
