//! The instrument's detectors, and how one run is to be evaluated with them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::text::{Named, choices};

use crate::calibration::MarkHouwink;
use crate::numeric::Interval;
use crate::trace::DetectorRole;

choices!(Route, "route":
    Conventional "conventional" "Conventional calibration",
    LightScattering "light-scattering" "Light scattering",
    Viscometry "viscometry" "Viscometry, universal calibration",
    Triple "triple" "Triple detection");

choices!(Measures, "role":
    Nothing "off" "Not used",
    RefractiveIndex "ri" "RI",
    Absorbance "uv" "UV or IR",
    Scattering "ls" "Light scattering",
    DifferentialPressure "dp" "Viscometer DP",
    InletPressure "ip" "Viscometer IP",
    Osmotic "os" "Osmometer");

choices!(Concentration, "source of concentration":
    Auto "auto" "Whichever is given",
    Response "response" "dn/dc or absorptivity",
    InjectedMass "injected-mass" "Injected mass");

choices!(AngularFit, "angular fit": Zimm "zimm" "Zimm", Debye "debye" "Debye", Berry "berry" "Berry");

choices!(
    /// How band broadening is taken out of a ratio of detectors.
    Remedy, "detector correction":
    VegaMeira "vega-meira" "Vega-Meira line",
    Deconvolution "deconvolution" "Each detector deconvolved",
    Shift "shift" "Jackson’s shift",
    SplitShift "split-shift" "Jackson’s split shift",
    ShiftByHand "shift-by-hand" "Shift by hand");

impl Route {
    pub fn scatters(self) -> bool {
        matches!(self, Self::LightScattering | Self::Triple)
    }

    pub fn has_viscometer(self) -> bool {
        matches!(self, Self::Viscometry | Self::Triple)
    }

    /// Splitting a shift matters only where a calibration is read.
    pub fn remedies(self) -> impl Iterator<Item = Remedy> {
        Remedy::all().filter(move |remedy| *remedy != Remedy::SplitShift || self == Self::Viscometry)
    }
}

impl Remedy {
    pub fn help(self) -> &'static str {
        match self {
            Self::VegaMeira => {
                "Deconvolves the detectors, and fits one line to their ratio across the middle of the peak."
            }
            Self::Deconvolution => {
                "Deconvolves the detectors, and keeps each slice’s ratio. Choose it for branched polymers and mixtures."
            }
            Self::Shift => "Moves the mass detector earlier by Jackson’s Eq 9, in place of any deconvolution.",
            Self::SplitShift => {
                "Moves the viscometer earlier by 70 % of that shift, and the concentration later by the rest."
            }
            Self::ShiftByHand => "Moves the detectors by the volumes that you type. It needs no kernel.",
        }
    }
}

impl Measures {
    pub fn proposed(role: DetectorRole, name: &str) -> Self {
        let name = channel_key(name).to_lowercase();
        let has = |keys: &[&str]| name.split(|c: char| !c.is_alphabetic()).any(|word| keys.contains(&word));
        match role {
            DetectorRole::RefractiveIndex => Self::RefractiveIndex,
            DetectorRole::Ultraviolet | DetectorRole::Infrared => Self::Absorbance,
            DetectorRole::LightScattering => Self::Scattering,
            DetectorRole::DifferentialPressure => Self::DifferentialPressure,
            _ if has(&["ip", "inlet"]) => Self::InletPressure,
            _ if has(&["os", "osmometer"]) => Self::Osmotic,
            _ => Self::Nothing,
        }
    }

    /// What a detector's constant K means.
    pub fn equation(self) -> &'static str {
        match self {
            Self::Nothing => "",
            Self::RefractiveIndex => "signal = K·(dn/dc)·c / n₀, with c in g/mL",
            Self::Absorbance => "signal = K·absorptivity·c, with c in g/mL",
            Self::Scattering => "Rayleigh ratio (1/cm) = K·signal",
            Self::DifferentialPressure => "pressure = K·signal; without an IP detector, specific viscosity = K·signal",
            Self::InletPressure => "pressure = K·signal, in the same unit as DP",
            Self::Osmotic => "chains (mol/mL) = K·signal",
        }
    }
}

/// A detector's name without the sample's, which ASTRA puts first.
pub fn channel_key(name: &str) -> &str {
    name.rsplit_once("] (").map_or(name, |(_, own)| own.strip_suffix(')').unwrap_or(own))
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Channel {
    /// `None` follows its name.
    pub role: Option<Measures>,
    /// See `Measures::equation`.
    pub constant: Option<f64>,
    /// How much later than the concentration detector it sees a species, in mL.
    pub delay: Option<f64>,
    /// An EMG, in mL, by which its trace is broadened to match the broadest detector's.
    pub sigma: Option<f64>,
    pub tau: Option<f64>,
    /// In degrees.
    pub angle: Option<f64>,
}

/// What belongs to the instrument, and so to all runs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Detectors {
    /// By `channel_key`.
    pub channels: BTreeMap<String, Channel>,
    pub solvent_index: Option<f64>,
    /// In vacuum, in nm.
    pub wavelength: Option<f64>,
    /// K in M = K·LS/RI, in place of the constants.
    pub ls_factor: Option<f64>,
}

impl Detectors {
    pub fn channel(&self, name: &str) -> Channel {
        let key = channel_key(name);
        let alike = || self.channels.iter().find(|(own, _)| own.eq_ignore_ascii_case(key)).map(|(_, channel)| channel);
        self.channels.get(key).or_else(alike).copied().unwrap_or_default()
    }

    pub fn channel_mut(&mut self, name: &str) -> &mut Channel {
        let known = self.channel(name);
        self.channels.entry(channel_key(name).to_owned()).or_insert(known)
    }
}

/// In mL: the first two move to earlier volumes, the last to later ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Shifts {
    pub scattering: Option<f64>,
    pub viscometer: Option<f64>,
    pub concentration: Option<f64>,
}

/// The linear polymer against which branching is measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Branching {
    pub viscosity: Option<MarkHouwink>,
    /// K and ν of Rg = K·M^ν, in nm.
    pub radius: [Option<f64>; 2],
    /// ε in g′ = g^ε, which gives g where no Rg is measured.
    pub exponent: Option<f64>,
}

/// What belongs to one run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Evaluation {
    pub route: Route,
    pub concentration: Concentration,
    /// In mL/g.
    pub dn_dc: Option<f64>,
    /// In mL/(g·cm).
    pub absorptivity: Option<f64>,
    /// In mol·mL/g².
    pub a2: Option<f64>,
    pub angular_fit: AngularFit,
    pub remedy: Remedy,
    pub shifts: Shifts,
    pub branching: Branching,
    /// By `channel_key`, a detector's own baseline points.
    pub baselines: BTreeMap<String, Interval>,
    /// For a copolymer, by `channel_key`: the dn/dc or absorptivity of unit A and of unit B.
    pub copolymer: Option<BTreeMap<String, [Option<f64>; 2]>>,
}
