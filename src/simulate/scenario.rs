//! What the simulator is asked for: a polymer, a column and its detectors.

use serde::{Deserialize, Serialize};

use crate::broadening::{Kernel, Shape};
use crate::calibration::{MarkHouwink, ViscosityUnit};
use crate::detectors::Route;
use crate::numeric::Line;
use crate::text::{Phrase, choices};

choices!(Family, "distribution":
    LogNormal "log-normal" "Log-normal",
    FlorySchulz "flory-schulz" "Flory-Schulz",
    Poisson "poisson" "Poisson");

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Component {
    pub family: Family,
    /// In g/mol.
    pub mn: f64,
    /// Poisson's follows from its length. Flory-Schulz's is that of very long chains.
    pub dispersity: f64,
    /// By mass.
    pub parts: f64,
    /// Of a copolymer's mass; unit B neither absorbs nor refracts as A does.
    pub percent_a: f64,
}

impl Default for Component {
    fn default() -> Self {
        Self { family: Family::LogNormal, mn: 80e3, dispersity: 1.25, parts: 1.0, percent_a: 100.0 }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Scenario {
    pub components: Vec<Component>,
    /// In g/mol.
    pub repeat_unit: f64,
    pub mark_houwink: MarkHouwink,
    /// K and ν of Rg = K·M^ν, in nm.
    pub radius: [f64; 2],
    /// Of log₁₀M in ascending powers of V.
    pub coefficients: Vec<f64>,
    pub shape: Shape,
    /// Each is a line over the volume, in mL. The kernel is anchored at its apex.
    pub sigma: Line,
    pub tau: Line,
    /// The scattering angles in degrees; none for no such detector.
    pub angles: Vec<f64>,
    pub viscometer: bool,
    pub ultraviolet: bool,
    pub osmometer: bool,
    /// In mL after the RI: light scattering, then the viscometer.
    pub delays: [f64; 2],
    /// In % of each detector's peak: the noise's SD, and the drift over the run.
    pub noise: f64,
    pub drift: f64,
    /// Between neighbouring slices.
    pub correlation: f64,
    pub seed: u32,
    /// The one that is plotted, and that the run's method takes.
    pub route: Route,
}

impl Default for Scenario {
    fn default() -> Self {
        Self {
            components: vec![Component::default()],
            repeat_unit: 100.0,
            mark_houwink: MarkHouwink { k: 0.009, unit: ViscosityUnit::MillilitresPerGram, a: 0.71 },
            radius: [0.012, 0.6],
            coefficients: vec![10.2, -0.35],
            shape: Shape::Emg,
            sigma: Line::constant(0.25),
            tau: Line::constant(0.3),
            angles: vec![0.0],
            viscometer: true,
            ultraviolet: false,
            osmometer: false,
            delays: [0.0; 2],
            noise: 0.3,
            drift: 0.0,
            correlation: 0.7,
            seed: 1,
            route: Route::Conventional,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum ScenarioError {
    #[error("The simulator takes {name} from {} to {}, not {value}. Change it.", range[0], range[1])]
    Range { name: Phrase, value: f64, range: [f64; 2] },
    #[error(
        "The calibration does not fall through this polymer’s masses between 0 and 100 mL. Change the coefficients or the polymer."
    )]
    Calibration,
    #[error(
        "The kernel is not usable where this polymer elutes: σ must be 0.01 to 2 mL there, and τ at most 2 mL. Change them."
    )]
    Kernel,
}

impl Scenario {
    pub fn kernel(&self) -> Kernel {
        Kernel::Linear { shape: self.shape, sigma: self.sigma, tau: self.tau }
    }

    pub(super) fn check(&self) -> Result<(), ScenarioError> {
        let mut limits = vec![
            ("a number of components", self.components.len() as f64, [1.0, 8.0]),
            ("a number of angles", self.angles.len() as f64, [0.0, 18.0]),
            ("a repeat unit", self.repeat_unit, [10.0, 1e4]),
            ("a Mark-Houwink K", self.mark_houwink.k, [1e-9, 10.0]),
            ("a Mark-Houwink a", self.mark_houwink.a, [0.0, 2.0]),
            ("a K of Rg", self.radius[0], [0.0, 10.0]),
            ("a ν of Rg", self.radius[1], [0.0, 1.0]),
            ("noise in %", self.noise, [0.0, 20.0]),
            ("drift in %", self.drift, [-100.0, 100.0]),
            ("a correlation", self.correlation, [0.0, 0.99]),
        ];
        limits.extend(self.delays.map(|delay| ("a delay", delay, [-1.0, 1.0])));
        limits.extend(self.angles.iter().map(|angle| ("an angle", *angle, [0.0, 180.0])));
        for own in &self.components {
            limits.extend([
                ("an Mn", own.mn, [2.0 * self.repeat_unit, 1e8]),
                ("a dispersity", if own.family == Family::Poisson { 2.0 } else { own.dispersity }, [1.0001, 20.0]),
                ("parts", own.parts, [1e-6, 1e6]),
                ("a share of unit A", own.percent_a, [0.0, 100.0]),
            ]);
        }
        let beyond = limits.into_iter().find(|(_, value, [low, high])| !(low..=high).contains(&value));
        beyond.map_or(Ok(()), |(name, value, range)| Err(ScenarioError::Range { name: name.into(), value, range }))
    }
}
