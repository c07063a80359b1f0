//! Runs whose truth is known.

mod example;
mod run;
mod scenario;
mod species;

pub use example::{example_files, is_example_file};
pub use run::{INJECTION, Simulated};
pub use scenario::{Component, Family, Scenario, ScenarioError};

use crate::broadening::{Kernel, PoissonStandard};
use crate::calibration::{Calibration, Material};
use crate::numeric::{Interval, Random};
use crate::trace::Trace;

/// A molar mass distribution. Masses are in g/mol.
#[derive(Clone, Debug)]
pub enum Polymer {
    /// An ideal anionic polystyrene standard.
    Poisson {
        mp: f64,
    },
    LogNormal {
        mn: f64,
        dispersity: f64,
    },
    /// A dispersity of 2 gives Flory's most probable distribution.
    Schulz {
        mn: f64,
        dispersity: f64,
    },
    /// Parts by mass.
    Blend(Vec<(f64, Polymer)>),
}

/// A Gaussian peak of the solvent or a flow marker. Its height is relative to the polymer's.
#[derive(Clone, Copy, Debug)]
pub struct SolventPeak {
    pub volume: f64,
    pub sd: f64,
    pub height: f64,
}

/// A column with its detector. Noise and drift are relative to the polymer's height.
#[derive(Clone, Debug)]
pub struct Instrument {
    /// The volume at which each mass would elute without broadening.
    pub calibration: Calibration,
    pub kernel: Kernel,
    pub volumes: Interval,
    pub step: f64,
    pub noise: f64,
    /// Between neighbouring slices.
    pub noise_correlation: f64,
    /// Over the whole run.
    pub drift: f64,
    pub solvent: Vec<SolventPeak>,
}

/// The sharp trace is finer than the detector's, because a long standard is far narrower than
/// one slice.
const OVERSAMPLING: f64 = 8.0;

impl Instrument {
    /// The unbroadened trace, of unit area.
    pub fn sharp(&self, polymer: &Polymer) -> Trace {
        let step = self.step / OVERSAMPLING;
        let grid =
            Trace::sample(self.volumes.from, step, ((self.volumes.to - self.volumes.from) / step) as usize, |_| 0.0);
        let from = |ln_density: &dyn Fn(f64) -> f64| {
            grid.map(|volume, _| ln_density(self.calibration.mass(volume)).exp() * self.calibration.slope(volume).abs())
        };
        let trace = match *polymer {
            Polymer::Poisson { mp } => {
                let repeat_unit = Material::POLYSTYRENE.repeat_unit;
                from(&|mass| PoissonStandard::new(mp, repeat_unit, 1.0).ln_height(mass / repeat_unit))
            }
            Polymer::LogNormal { mn, dispersity } => {
                from(&|mass| -(mass / (mn * dispersity.sqrt())).ln().powi(2) / (2.0 * dispersity.ln()))
            }
            Polymer::Schulz { mn, dispersity } => {
                let k = 1.0 / (dispersity - 1.0);
                from(&|mass| (k + 1.0) * (mass / mn).ln() - k * (mass / mn - 1.0))
            }
            Polymer::Blend(ref parts) => parts.iter().fold(grid.clone(), |sum, (share, part)| {
                let part = self.sharp(part);
                sum.map(|volume, y| y + share * part.at(volume))
            }),
        };
        let area = trace.area();
        trace.map(|_, y| y / area)
    }

    /// What the detector records, with the polymer's peak 100 high.
    pub fn inject(&self, polymer: &Polymer, seed: u64) -> Trace {
        let sharp = self.sharp(polymer);
        let span = self.volumes.to - self.volumes.from;
        let mut clean = Trace::sample(self.volumes.from, self.step, (span / self.step).round() as usize + 1, |_| 0.0);
        let faint = 1e-7 * sharp.height();
        for (source, height) in sharp.points().filter(|(_, height)| *height > faint) {
            let profile = self.kernel.at(source);
            for slice in clean.slices(profile.reach().map(|offset| source + offset)) {
                clean.signal[slice] += height * profile.density(clean.volume(slice) - source);
            }
        }

        let clean = self.kernel.with_tail(clean);
        let (height, mut random) = (clean.height(), Random::new(seed));
        let mut noise = random.correlated(self.noise_correlation);
        clean.map(|volume, y| {
            let bell = |peak: &SolventPeak| peak.height * (-0.5 * ((volume - peak.volume) / peak.sd).powi(2)).exp();
            let drift = self.drift * (volume - self.volumes.from) / span;
            100.0 * (y / height + self.noise * noise() + drift + self.solvent.iter().map(bell).sum::<f64>())
        })
    }
}

/// A trace as an instrument would export it.
pub fn as_export(trace: &Trace) -> String {
    let rows = trace.points().map(|(volume, y)| format!("{volume:.5},{y:.5}\n"));
    std::iter::once("Volume (mL),RI\n".to_owned()).chain(rows).collect()
}
