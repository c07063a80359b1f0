//! Several detectors: from their signals to masses, viscosities, sizes and composition.
//!
//! Concentrations are in g/mL, intrinsic viscosities in dL/g and radii in nm.

use crate::text::Phrase;
use serde::{Deserialize, Serialize};

mod alignment;
mod composition;
mod properties;
mod ratio;
mod required_constants;
mod scattering;
mod settings;
mod shift;
mod signals;
mod slices;

pub use alignment::AlignmentError;
pub(crate) use alignment::{Alignment, broadened, fit_alignment};
pub use composition::Composition;
pub(crate) use composition::unmix;
pub use properties::{PowerLaw, Properties};
pub use ratio::Ratio;
pub(crate) use ratio::Signal;
pub(crate) use required_constants::Needs;
pub(crate) use scattering::{optical_constant, wave_vector_squared};
pub use settings::{
    AngularFit, Branching, Channel, Concentration, Detectors, Evaluation, Measures, Remedy, Route, Shifts, channel_key,
};
pub use shift::kernel_free_mn;
pub(crate) use shift::{shift_for_scattering, shift_for_viscometry, sigma_from_slope};
pub use signals::Aligned;
pub(crate) use signals::{Signals, response};
pub use slices::Slices;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum DetectorError {
    #[error(
        "This needs {0}. Give what is missing under Detectors (Sample and Instrument), or as options of the command; nothing is assumed."
    )]
    Missing(String),
    #[error("{value} is not possible for {name}. Check the number and its unit.")]
    Impossible { name: String, value: f64 },
    #[error("The run has no {0}. Give one of its detectors that role, or choose another route.")]
    NoChannel(Phrase),
    #[error(
        "The {0} and the concentration are nowhere both clear of their noise, so they give no ratio. \
         Check the limits, the delays and the baselines, or inject more."
    )]
    OnlyNoise(Phrase),
    #[error("A₂ is too large for this run: it outweighs 1/M at the peak. Check its unit, mol·mL/g², or inject less.")]
    Virial,
    #[error("The inlet pressure is not above twice the differential one. Check both detectors’ constants.")]
    Pressures,
    #[error(
        "The two detectors respond to both units in nearly the same ratio, so they cannot tell them apart. Check the four responses."
    )]
    AlikeResponses,
    #[error("“{0}” shows no peak that matches the concentration detector’s. Check the limits, or set it to Not used.")]
    NoMatch(String),
    #[error(
        "“{name}” shows no peak that matches the concentration detector’s ({cause}). Check the limits, or set it to Not used."
    )]
    NotAligned { name: String, cause: AlignmentError },
    #[error("The peak is no wider than the kernel, so Eq 9 gives no shift. Choose another correction.")]
    NoShift,
    #[error(
        "The masses from {0} do not fall with volume as they must. Check the delays, the constants and the limits."
    )]
    NotFalling(Phrase),
}
