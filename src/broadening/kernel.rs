//! The broadening kernel along the column, and its matrix.

use serde::{Deserialize, Serialize};

use super::{BroadeningError, Emg};
use crate::numeric::{BandedColumns, interpolate};
use crate::trace::Trace;

/// An EMG whose σ and τ, in mL, depend on the volume at which a species would elute unbroadened.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Kernel {
    /// σ = a + b·V and likewise τ, anchored at the apex.
    Linear { sigma: [f64; 2], tau: [f64; 2] },
    /// Interpolated between `volumes` and constant beyond them.
    Estimated {
        volumes: Vec<f64>,
        sigma: Vec<f64>,
        tau: Vec<f64>,
        /// The anchor: where the kernel's apex lies, relative to the species. It is set so that a
        /// Poisson standard keeps its apex when broadened, as a calibration by apexes assumes.
        apex: Vec<f64>,
    },
}

impl Kernel {
    /// σ and τ.
    pub fn widths(&self, volume: f64) -> (f64, f64) {
        match self {
            Self::Linear { sigma, tau } => (sigma[0] + sigma[1] * volume, tau[0] + tau[1] * volume),
            Self::Estimated { volumes, sigma, tau, .. } => {
                (interpolate(volumes, sigma, volume), interpolate(volumes, tau, volume))
            }
        }
    }

    /// The volumes between which it was measured.
    pub fn range(&self) -> Option<[f64; 2]> {
        match self {
            Self::Linear { .. } => None,
            Self::Estimated { volumes, .. } => Some([*volumes.first()?, *volumes.last()?]),
        }
    }

    /// The peak of a species that belongs at `volume`, with positions relative to that.
    pub(crate) fn at(&self, volume: f64) -> Emg {
        let (sigma, tau) = self.widths(volume);
        let mut emg = Emg::at_apex(sigma.max(1e-6), tau);
        if let Self::Estimated { volumes, apex, .. } = self {
            emg.centre += interpolate(volumes, apex, volume);
        }
        emg
    }

    /// Whether it is usable between two volumes.
    pub fn check(&self, between: [f64; 2]) -> Result<(), BroadeningError> {
        let whole = match self {
            Self::Linear { sigma, tau } => sigma.iter().chain(tau).all(|value| value.is_finite()),
            Self::Estimated { volumes, sigma, tau, apex } => {
                let is_column =
                    |values: &&Vec<f64>| values.len() == volumes.len() && values.iter().all(|v| v.abs() < 1e6);
                let ascends = !volumes.is_empty() && volumes.is_sorted_by(|a, b| a < b);
                ascends && [volumes, sigma, tau, apex].iter().all(is_column) && sigma.iter().all(|sigma| *sigma > 0.0)
            }
        };
        if !whole {
            return Err(BroadeningError::Malformed);
        }
        match between.map(|volume| (volume, self.widths(volume).0)).into_iter().find(|(_, sigma)| *sigma <= 0.0) {
            Some((volume, sigma)) => Err(BroadeningError::SigmaNotPositive { volume, sigma }),
            None => Ok(()),
        }
    }

    /// G[i,j] = h·g(Vᵢ − Vⱼ; σ(Vⱼ), τ(Vⱼ)), from the slices j of `source` to those i of `target`
    /// (Baumgarten 2002, Eq 2). `extra_variance` is added to σ².
    pub(crate) fn matrix(&self, source: &Trace, target: &Trace, extra_variance: f64) -> BandedColumns {
        let column = |volume: f64| {
            let mut emg = self.at(volume);
            emg.sigma = (emg.sigma.powi(2) + extra_variance).sqrt();
            let rows = target.slices(emg.reach().map(|offset| volume + offset));
            (rows.start, rows.map(|i| source.step * emg.density(target.volume(i) - volume)).collect())
        };
        BandedColumns { rows: target.count(), columns: source.volumes().into_iter().map(column).collect() }
    }

    /// What a detector would record of the `sharp` trace.
    pub fn broaden(&self, sharp: &Trace) -> Trace {
        sharp.with_signal(self.matrix(sharp, sharp, 0.0).apply(&sharp.signal))
    }
}
