//! The detectors' delays, extra broadening and constants, from one narrow standard.

use serde::{Deserialize, Serialize};

use super::aligned;
use crate::analysis::{Analyser, AnalysisError, Method, Prepared};
use crate::detectors::{
    Aligned, Alignment, Channel, DetectorError, Detectors, Measures, Needs, fit_alignment, optical_constant, response,
};
use crate::import::Export;
use crate::numeric::Interval;
use crate::trace::{half_height_width, locate_apex};

/// Beyond its dn/dc and injected mass, which are the run's own settings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct KnownStandard {
    pub mw: Option<f64>,
    /// Without one it is taken for uniform.
    pub dispersity: Option<f64>,
    /// In dL/g.
    pub intrinsic_viscosity: Option<f64>,
    /// Leaves the delays and the extra broadening as they are.
    pub constants_only: bool,
}

/// The method's detectors with all that could be fitted, and a line on each thing done or left.
pub fn fit_detectors(
    export: &Export,
    method: &Method,
    known: &KnownStandard,
) -> Result<(Detectors, Vec<String>), AnalysisError> {
    let analyser = Analyser::default();
    let prepared = analyser.prepare(export, method)?;
    prepared.require_peak()?;
    let (mut method, mut notes) = (method.clone(), Vec::new());
    let mut needs = Needs::default();
    needs.within(known.dispersity.or(Some(1.0)), "a narrow standard’s dispersity", [1.0, 1.3]);
    needs.check()?;
    if !known.constants_only {
        for channel in method.detectors.channels.values_mut() {
            *channel = Channel { delay: None, sigma: None, tau: None, ..*channel };
        }
        let (detectors, doubts) = align(export, &prepared, &method, known, &analyser)?;
        method.detectors = detectors;
        let uniform = if known.dispersity.is_some() { "" } else { ", taking the standard for uniform" };
        notes.push(format!("Fitted the delays and the extra broadening{uniform}."));
        notes.extend(doubts);
    }
    let channels = aligned(export, &prepared, &method, &analyser)?;
    notes.extend(constants(&channels, prepared.limits, &mut method, known)?);
    Ok((method.detectors, notes))
}

fn rounded(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

/// The detectors with their delays and extra broadening, and a note on each fit that did not converge.
fn align(
    export: &Export,
    prepared: &Prepared,
    method: &Method,
    known: &KnownStandard,
    analyser: &Analyser,
) -> Result<(Detectors, Vec<String>), AnalysisError> {
    let all = aligned(export, prepared, method, analyser)?;
    let channels: Vec<&Aligned> = all.iter().filter(|detector| detector.role != Measures::InletPressure).collect();
    let (limits, apex) = (prepared.limits, locate_apex(&all[0].trace.crop(prepared.limits)));
    let width = |detector: &&&Aligned| half_height_width(&detector.trace.crop(limits).bin_to_at_most(200));
    let broadest = channels.iter().max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(&channels[0]);
    let fit = |detector: &&Aligned| match detector.name == broadest.name {
        true => Ok(Alignment::default()),
        false => fit_alignment(&detector.trace, &broadest.trace, limits)
            .map_err(|cause| DetectorError::NotAligned { name: detector.name.clone(), cause }),
    };
    let fits: Vec<Alignment> = channels.iter().map(fit).collect::<Result<_, _>>()?;

    // A detector that weights by Mᵃ truly sees the standard a·lnĐ/B earlier (Jackson 1999, Eq 4).
    let mut needs = Needs::default();
    let lead = known.dispersity.filter(|dispersity| *dispersity > 1.0).map(|dispersity| {
        let steepness = method.curve(export).map(|curve| curve.steepness(apex));
        dispersity.ln() / needs.positive(steepness, "a calibration, to allow for the standard’s dispersity")
    });
    let mut detectors = method.detectors.clone();
    let mut doubts = Vec::new();
    for (detector, Alignment { delay, sigma, tau, stop }) in channels.iter().zip(&fits) {
        if !stop.is_converged() {
            doubts.push(format!(
                "The fit of “{}” did not converge, so its delay and extra broadening are approximate. Check that its \
                 peak lies on the others.",
                detector.name
            ));
        }
        let power = match detector.role {
            Measures::Scattering => 1.0,
            Measures::Osmotic => -1.0,
            Measures::DifferentialPressure if lead.is_some() => {
                needs.any(method.conversion.standards.map(|pair| pair.a), "the standards’ Mark-Houwink K and a")
            }
            _ => 0.0,
        };
        let kept = |volume: f64| Some((volume * 1e4).round() / 1e4).filter(|volume| *volume != 0.0);
        let channel = detectors.channel_mut(&detector.name);
        (channel.delay, channel.sigma, channel.tau) =
            (kept(delay - fits[0].delay + power * lead.unwrap_or(0.0)), kept(*sigma), kept(*tau));
    }
    needs.check()?;
    let bridge = all
        .iter()
        .find(|detector| detector.role == Measures::DifferentialPressure)
        .and_then(|detector| detectors.channel(&detector.name).delay);
    all.iter()
        .filter(|detector| detector.role == Measures::InletPressure)
        .for_each(|detector| detectors.channel_mut(&detector.name).delay = bridge);
    Ok((detectors, doubts))
}

/// Each from its detector's area, which broadening does not change.
fn constants(
    channels: &[Aligned],
    limits: Interval,
    method: &mut Method,
    known: &KnownStandard,
) -> Result<Vec<String>, DetectorError> {
    let (detectors, evaluation) = (method.detectors.clone(), &method.evaluation);
    let injection = [method.conditions.concentration, method.conditions.injection_volume];
    let area = |detector: &Aligned| detector.trace.crop(limits).area();
    let inlet = channels.iter().find(|detector| detector.role == Measures::InletPressure);
    let mut notes = Vec::new();
    let mut has_absolute = false;
    for detector in channels.iter().filter(|detector| detector.role != Measures::InletPressure) {
        if area(detector) <= 0.0 {
            return Err(DetectorError::NoMatch(detector.name.clone()));
        }
        let mut needs = Needs::default();
        let mass = needs.injected_mass(injection);
        let mut mw = || needs.positive(known.mw, "the standard’s Mw");
        let constant = match detector.role {
            Measures::Scattering => {
                let (mw, index) = (mw(), needs.solvent_index(detectors.solvent_index));
                mw * mass
                    * optical_constant(index, needs.dn_dc(evaluation.dn_dc), needs.wavelength(detectors.wavelength))
                    / area(detector)
            }
            Measures::Osmotic => mass * known.dispersity.unwrap_or(1.0) / (mw() * area(detector)),
            Measures::DifferentialPressure => {
                let specific =
                    100.0 * mass * needs.positive(known.intrinsic_viscosity, "the standard’s intrinsic viscosity");
                // To first order in DP/IP, which is about a thousandth.
                let quarter = inlet.map_or(1.0, |inlet| {
                    inlet.constant(&mut needs) * crate::numeric::mean(&inlet.trace.crop(limits).signal) / 4.0
                });
                specific * quarter / area(detector)
            }
            role => {
                let index =
                    if role == Measures::Absorbance { 1.0 } else { needs.solvent_index(detectors.solvent_index) };
                area(detector) * index / (response(role, evaluation, &mut needs) * mass)
            }
        };
        notes.push(match needs.check() {
            Ok(()) => {
                method.detectors.channel_mut(&detector.name).constant = Some(rounded(constant));
                has_absolute |= detector.role == Measures::Scattering;
                format!("Fitted the constant of “{}”.", detector.name)
            }
            Err(DetectorError::Missing(names)) => {
                format!("The constant of “{}” was not fitted: it needs {names}.", detector.name)
            }
            Err(error) => return Err(error),
        });
    }
    if let Some((scattering, mw)) = channels.iter().find(|detector| detector.role == Measures::Scattering).zip(known.mw)
    {
        method.detectors.ls_factor = (!has_absolute).then(|| rounded(mw * area(&channels[0]) / area(scattering)));
        notes.extend(
            (!has_absolute)
                .then(|| "Fitted the light-scattering factor, which holds for polymers of this dn/dc.".to_owned()),
        );
    }
    Ok(notes)
}
