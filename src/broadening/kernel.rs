//! The broadening kernel along the column, and its matrix.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{BroadeningError, Preset, Profile, Shape, Tail};
use crate::numeric::{BandedColumns, Interval, Line, interpolate};
use crate::text::Named;
use crate::trace::Trace;

/// A profile whose σ and τ, in mL, depend on the volume at which a species would elute unbroadened.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Kernel {
    /// σ = a + b·V and likewise τ, anchored at the apex.
    Linear {
        #[serde(default)]
        shape: Shape,
        sigma: Line,
        tau: Line,
    },
    /// Anchored at the apex, and constant beyond its range.
    Preset(Preset),
    Estimated(Box<Estimated>),
}

/// Interpolated between `volumes` and constant beyond them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Estimated {
    pub shape: Shape,
    pub volumes: Vec<f64>,
    pub sigma: Vec<f64>,
    pub tau: Vec<f64>,
    /// The anchor: where the kernel's apex lies, relative to the species. It is set so that a
    /// Poisson standard keeps its apex when broadened, as a calibration by apexes assumes.
    pub apex: Vec<f64>,
    /// Standard errors, widened for the few standards behind them, and their correlation.
    pub sigma_error: Vec<f64>,
    pub tau_error: Vec<f64>,
    pub correlation: f64,
    /// By how much of their height its shape misses the standards' peaks, beyond their noise.
    pub misfit: f64,
    /// What the column holds up for longer than the shape allows. σ, τ and the apex then describe the rest, the core.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tail: Option<Tail>,
}

impl Kernel {
    pub fn emg(sigma: Line, tau: Line) -> Self {
        Self::Linear { shape: Shape::Emg, sigma, tau }
    }

    pub fn shape(&self) -> Shape {
        match self {
            Self::Linear { tau: Line::ZERO, .. } => Shape::Gaussian,
            Self::Linear { shape, .. } => *shape,
            Self::Preset(_) => Shape::Emg,
            Self::Estimated(table) => table.shape,
        }
    }

    /// σ and τ.
    pub fn widths(&self, volume: f64) -> (f64, f64) {
        let volume = self.range().map_or(volume, |Interval { from, to }| volume.max(from).min(to));
        match self {
            Self::Linear { shape: Shape::Gaussian, sigma, .. } => (sigma.at(volume), 0.0),
            Self::Linear { sigma, tau, .. } => (sigma.at(volume), tau.at(volume)),
            Self::Preset(preset) => (preset.column().sigma.at(volume), preset.column().tau.at(volume)),
            Self::Estimated(table) => (table.at(&table.sigma, volume), table.at(&table.tau, volume)),
        }
    }

    /// The volumes between which it was measured.
    pub fn range(&self) -> Option<Interval> {
        match self {
            Self::Linear { .. } => None,
            Self::Preset(preset) => Some(preset.column().volumes),
            Self::Estimated(table) => Some(Interval::new(*table.volumes.first()?, *table.volumes.last()?)),
        }
    }

    /// One that is malformed is passed over here, and refused by `check`.
    pub fn tail(&self) -> Option<&Tail> {
        if let Self::Estimated(table) = self { table.tail.as_ref().filter(|tail| tail.is_whole()) } else { None }
    }

    /// The core of the peak of a species that belongs at `volume`. Without a tail, that is the whole peak.
    pub fn at(&self, volume: f64) -> Profile {
        let (sigma, tau) = self.widths(volume);
        let mut profile = Profile::new(self.shape(), sigma, tau);
        if let Self::Estimated(table) = self {
            profile.apex += table.at(&table.apex, volume);
        }
        profile
    }

    /// That of the whole peak, in mL².
    pub fn variance(&self, volume: f64) -> f64 {
        self.at(volume).variance() + self.tail().map_or(0.0, |tail| tail.moments().1)
    }

    /// What the core alone would have made of the part of a baseline-free trace that lies between the `limits`.
    pub(crate) fn without_tail<'a>(&self, net: &'a Trace, limits: Interval) -> Cow<'a, Trace> {
        self.tail().map_or(Cow::Borrowed(net), |tail| Cow::Owned(tail.removed_from(net, limits)))
    }

    /// The reverse of that.
    pub(crate) fn with_tail(&self, trace: Trace) -> Trace {
        match self.tail() {
            Some(tail) => tail.added_to(&trace),
            None => trace,
        }
    }

    /// Its shape and widths at `volume`, in words.
    pub fn describe(&self, volume: f64) -> String {
        let (sigma, tau) = self.widths(volume);
        let tail = if self.shape() == Shape::Gaussian { String::new() } else { format!(", τ {tau:.3}") };
        let source = match self {
            Self::Linear { .. } => " as given".to_owned(),
            Self::Preset(preset) => format!(" of {}", preset.title()),
            Self::Estimated(_) => " from the standards".to_owned(),
        };
        let slow = self.tail().map_or(String::new(), |tail| format!(", {:.0} % in a slow tail", 100.0 * tail.share()));
        format!("{} kernel{source} (σ {sigma:.3}{tail} mL{slow})", self.shape().title())
    }

    /// The share of a peak's height to which its shape can be trusted.
    pub(crate) fn misfit(&self) -> f64 {
        if let Self::Estimated(table) = self { table.misfit } else { 0.0 }
    }

    /// Another that is as likely, for two standard normal `draws`. A kernel that brings no errors
    /// of its own has σ and τ uncertain by the fraction `doubt` each.
    #[must_use]
    pub(crate) fn perturbed(&self, draws: [f64; 2], doubt: f64) -> Self {
        let scaled = |shape, sigma: Line, tau: Line| {
            let [first, second] = draws.map(|draw| (doubt * draw).exp());
            Self::Linear { shape, sigma: sigma.scaled(first), tau: tau.scaled(second) }
        };
        match self {
            Self::Linear { shape, sigma, tau } => scaled(*shape, *sigma, *tau),
            Self::Preset(preset) => scaled(Shape::Emg, preset.column().sigma, preset.column().tau),
            Self::Estimated(table) => {
                let mut table = table.clone();
                let second = table.correlation * draws[0] + (1.0 - table.correlation.powi(2)).sqrt() * draws[1];
                for k in 0..table.volumes.len() {
                    table.sigma[k] *= (draws[0] * table.sigma_error[k] / table.sigma[k]).exp();
                    table.tau[k] += second * table.tau_error[k];
                }
                Self::Estimated(table)
            }
        }
    }

    /// With a tail that is larger by so many of its standard deviations.
    #[must_use]
    pub(crate) fn with_other_tail(&self, draw: f64) -> Self {
        let mut kernel = self.clone();
        if let Self::Estimated(table) = &mut kernel {
            table.tail = self.tail().map(|tail| tail.scaled((draw * tail.scatter).exp()));
        }
        kernel
    }

    /// A kernel from a file may be anything.
    fn is_whole(&self) -> bool {
        match self {
            Self::Linear { sigma, tau, .. } => {
                [sigma, tau].iter().all(|line| line.intercept.abs() < 1e6 && line.slope.abs() < 1e6)
            }
            Self::Preset(_) => true,
            Self::Estimated(table) => table.is_whole(),
        }
    }

    /// Whether it is usable between two volumes.
    pub fn check(&self, between: Interval) -> Result<(), BroadeningError> {
        if !self.is_whole() {
            return Err(BroadeningError::Malformed);
        }
        match between.ends().map(|volume| (volume, self.widths(volume).0)).into_iter().find(|(_, sigma)| *sigma <= 0.0)
        {
            Some((volume, sigma)) => Err(BroadeningError::SigmaNotPositive { volume, sigma }),
            None => Ok(()),
        }
    }

    /// Whether it is usable for a peak with its apex at `volume`.
    pub(crate) fn check_apex(&self, volume: f64) -> Result<(), BroadeningError> {
        match (self, self.range()) {
            (Self::Preset(_), Some(Interval { from, to })) if !(from..=to).contains(&volume) => {
                Err(BroadeningError::OutsidePreset { volume, from, to })
            }
            _ => self.check(Interval::new(volume, volume)),
        }
    }

    /// G[i,j] = h·g(Vᵢ − Vⱼ; σ(Vⱼ), τ(Vⱼ)), from the slices j of `source` to those i of `target`
    /// (Baumgarten 2002, Eq 2), for the core. `extra_variance` is added to σ².
    pub(crate) fn matrix(&self, source: &Trace, target: &Trace, extra_variance: f64) -> BandedColumns {
        let column = |volume: f64| {
            let profile = self.at(volume).widened(extra_variance);
            let rows = target.slices(profile.reach().map(|offset| volume + offset));
            let mut column = profile.densities(target.volume(rows.start) - volume, target.step, rows.len());
            column.iter_mut().for_each(|density| *density *= source.step);
            (rows.start, column)
        };
        BandedColumns { rows: target.count(), columns: source.volumes().into_iter().map(column).collect() }
    }

    /// What a detector would record of the `sharp` trace, on the slices of `target`.
    pub fn broaden(&self, sharp: &Trace, target: &Trace) -> Trace {
        self.with_tail(self.broaden_by_core(sharp, target))
    }

    pub(super) fn broaden_by_core(&self, sharp: &Trace, target: &Trace) -> Trace {
        let sigma = self.widths(sharp.start.midpoint(sharp.end())).0;
        let sharp = sharp.bin((sigma / 10.0 / sharp.step) as usize);
        let extra_variance = ((0.7 * sharp.step).powi(2) - sigma.powi(2)).max(0.0);
        target.with_signal(self.matrix(&sharp, target, extra_variance).apply(&sharp.signal))
    }
}

impl Estimated {
    fn at(&self, column: &[f64], volume: f64) -> f64 {
        if column.len() == self.volumes.len() { interpolate(&self.volumes, column, volume) } else { 0.0 }
    }

    fn is_whole(&self) -> bool {
        let is_column =
            |values: &&Vec<f64>| values.len() == self.volumes.len() && values.iter().all(|value| value.abs() < 1e6);
        [&self.volumes, &self.sigma, &self.tau, &self.apex, &self.sigma_error, &self.tau_error].iter().all(is_column)
            && !self.volumes.is_empty()
            && self.volumes.is_sorted_by(|a, b| a < b)
            && self.sigma.iter().all(|sigma| *sigma > 0.0)
            && self.correlation.abs() <= 1.0
            && (0.0..1.0).contains(&self.misfit)
            && self.tail.as_ref().is_none_or(Tail::is_whole)
    }
}
