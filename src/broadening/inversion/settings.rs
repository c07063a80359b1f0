//! Which inversion to run, and how.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::broadening::BroadeningError;
use crate::text::{Named, NumberKind};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Inversion {
    #[default]
    Auto,
    LogSmooth,
    Tung,
    VanCittert,
    Jansson,
    RichardsonLucy,
    Svf,
    Reg0,
    Reg2,
    Mem,
    LocalReg2,
    LocalMem,
}

impl Named for Inversion {
    const KIND: &str = "inversion";
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Auto, "auto", "Automatic"),
        (Self::LogSmooth, "log-smooth", "Log-smooth"),
        (Self::Tung, "tung", "Tung"),
        (Self::VanCittert, "van-cittert", "van Cittert"),
        (Self::Jansson, "jansson", "Jansson"),
        (Self::RichardsonLucy, "richardson-lucy", "Richardson-Lucy"),
        (Self::Svf, "svf", "SVF"),
        (Self::Reg0, "reg0", "REG0"),
        (Self::Reg2, "reg2", "REG2"),
        (Self::Mem, "mem", "MEM"),
        (Self::LocalReg2, "local-reg2", "Local REG2"),
        (Self::LocalMem, "local-mem", "Local MEM"),
    ];
}

impl Inversion {
    pub fn help(self) -> &'static str {
        match self {
            Self::Auto => "Weighs a smooth curve against a sum of a few peaks, by how well the data support each.",
            Self::LogSmooth => {
                "Finds the positive curve, as near to a Gaussian as the data allow, that explains the trace."
            }
            Self::Tung => "Subtracts the trace's curvature: quick and plain, but only for a small correction.",
            Self::VanCittert => "Adds the residual back again and again, until it is as small as the noise.",
            Self::Jansson => "Like van Cittert, but damped so that the curve stays above zero.",
            Self::RichardsonLucy => "Rescales the curve by measurement over fit, again and again; it stays positive.",
            Self::Svf => "Singular value filtering: restores only the details that the column left above the noise.",
            Self::Reg0 => "Zero-order regularisation: the smallest curve that explains the trace.",
            Self::Reg2 => "Second-order regularisation: the least bent curve that explains the trace.",
            Self::Mem => "Maximum entropy: the positive curve with the least structure; good for sharp peaks.",
            Self::LocalReg2 => "REG2 that smooths less where the curve has detail, and more elsewhere.",
            Self::LocalMem => "Maximum entropy that smooths less where the curve has detail, and more elsewhere.",
        }
    }

    /// The rule that sets its weight unless another is asked for.
    pub fn usual_rule(self) -> Rule {
        match self {
            Self::Auto | Self::LogSmooth => Rule::Evidence,
            _ if self.counts_passes() => Rule::Noise,
            _ => Rule::SelfConsistent,
        }
    }

    pub fn counts_passes(self) -> bool {
        matches!(self, Self::VanCittert | Self::Jansson | Self::RichardsonLucy)
    }

    pub fn has_evidence(self) -> bool {
        self != Self::Tung && !self.counts_passes()
    }

    /// Whether its penalty knows that neighbouring slices are alike. Without that, the evidence
    /// takes a solution full of noise for the most probable.
    pub fn suits_evidence(self) -> bool {
        matches!(self, Self::Auto | Self::LogSmooth | Self::Reg2 | Self::LocalReg2)
    }

    pub fn stays_positive(self) -> bool {
        matches!(self, Self::Auto | Self::LogSmooth | Self::Jansson | Self::RichardsonLucy | Self::Mem | Self::LocalMem)
    }

    pub fn can_be_bounded(self) -> bool {
        matches!(self, Self::Tung | Self::Reg2 | Self::LocalReg2)
    }

    /// What its weight is.
    pub fn weight_name(self) -> &'static str {
        match self {
            Self::Tung => "smoothing (mL)",
            _ if self.counts_passes() => "passes",
            _ => "λ",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rule {
    Noise,
    SelfConsistent,
    Evidence,
}

impl Named for Rule {
    const KIND: &str = "rule";
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Noise, "noise", "noise adaption"),
        (Self::SelfConsistent, "self-consistent", "self-consistent optimisation"),
        (Self::Evidence, "evidence", "evidence"),
    ];
}

impl Rule {
    pub fn help(self) -> &'static str {
        match self {
            Self::Noise => "Smooths until the residual is as large as the noise.",
            Self::SelfConsistent => "Takes the weight that would be best if its own result were the truth.",
            Self::Evidence => "Takes the weight under which the measurement is most probable.",
        }
    }
}

/// How strongly an inversion smooths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Weight {
    /// By the inversion's usual rule.
    #[default]
    Auto,
    Rule(Rule),
    Fixed(f64),
}

impl FromStr for Weight {
    type Err = BroadeningError;

    fn from_str(text: &str) -> Result<Self, BroadeningError> {
        let fixed = || NumberKind::Decimal.read(text).ok().filter(|weight| *weight > 0.0).map(Self::Fixed);
        let named = if text == "auto" { Some(Self::Auto) } else { Rule::named(text).ok().map(Self::Rule) };
        named.or_else(fixed).ok_or_else(|| BroadeningError::Weight(text.to_owned()))
    }
}

/// How singular value filtering passes a singular value d.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Filter {
    /// Wholly if d² ≥ λ, and otherwise not at all.
    #[default]
    Heaviside,
    /// By d²/(d² + λ).
    ZeroOrder,
}

impl Named for Filter {
    const KIND: &str = "filter";
    const ALL: &[(Self, &str, &str)] =
        &[(Self::Heaviside, "heaviside", "Heaviside"), (Self::ZeroOrder, "zero-order", "Zero-order")];
}

/// An inversion ignores the settings of the others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Correction {
    pub inversion: Inversion,
    pub weight: Weight,
    /// Tung's. Either that is not given makes their product 0.5.
    pub passes: Option<u32>,
    pub damping: Option<f64>,
    pub filter: Filter,
    /// Bounds both kinds of REG2, and clips Tung's result.
    pub non_negative: bool,
    /// k of a detector whose response falls as 1/(1 + k·x), per unit of its signal.
    pub response: f64,
}

impl Correction {
    /// Tung's passes, and the damping of each.
    pub fn tung(&self) -> (u32, f64) {
        let passes =
            self.passes.unwrap_or(self.damping.map_or(6, |damping| (0.5 / damping).round().clamp(1.0, 50.0) as u32));
        (passes, self.damping.unwrap_or(0.5 / f64::from(passes)))
    }

    pub fn check(&self) -> Result<(), BroadeningError> {
        let refusal = match self.weight {
            Weight::Fixed(weight) if !(weight > 0.0 && weight.is_finite()) => {
                return Err(BroadeningError::Weight(weight.to_string()));
            }
            Weight::Rule(Rule::Evidence) if !self.inversion.has_evidence() => {
                return Err(BroadeningError::NoEvidence(self.inversion.name().into()));
            }
            Weight::Fixed(passes) if self.inversion.counts_passes() && !(1.0..=1e4).contains(&passes) => {
                "This inversion's weight is its number of passes. Give one from 1 to 10,000."
            }
            _ if self.passes.is_some_and(|passes| !(1..=50).contains(&passes)) => {
                "Tung's method takes 1 to 50 passes. Give a number in that range."
            }
            _ if self.damping.is_some_and(|damping| !(damping > 0.0 && damping <= 1.0)) => {
                "The damping is above 0 and at most 1. Give one in that range."
            }
            _ if !self.response.is_finite() => {
                "The response coefficient is not a number. Give one, or 0 for a linear detector."
            }
            _ => return Ok(()),
        };
        Err(BroadeningError::Setting(refusal.into()))
    }
}
