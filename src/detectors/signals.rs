//! From the detectors' signals to physical quantities, slice by slice.

use serde::{Deserialize, Serialize};

use super::scattering::{at_zero_angle, optical_constant, wave_vector_squared, without_virial};
use super::{Channel, Concentration, DetectorError, Detectors, Evaluation, Measures, Needs, Ratio, Signal};
use crate::numeric::Interval;
use crate::trace::Trace;

/// One detector on the concentration detector's slices, with its delay taken out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Aligned {
    pub name: String,
    pub role: Measures,
    pub channel: Channel,
    /// Less its baseline, but for the inlet pressure.
    pub trace: Trace,
    pub noise: f64,
    pub baseline: Interval,
    /// Whether its trace is upside down, against the file.
    pub is_turned: bool,
}

impl Aligned {
    pub(crate) fn signal(&self) -> Signal {
        Signal { trace: self.trace.clone(), noise: self.noise }
    }

    pub(crate) fn constant(&self, needs: &mut Needs) -> f64 {
        needs.positive(self.channel.constant, format!("the constant of “{}”", self.name))
    }

    /// A concentration detector's signal for 1 g/mL of a polymer whose dn/dc or absorptivity is 1.
    pub(crate) fn gain(&self, detectors: &Detectors, needs: &mut Needs) -> f64 {
        self.constant(needs)
            / if self.role == Measures::Absorbance { 1.0 } else { needs.solvent_index(detectors.solvent_index) }
    }
}

/// The polymer's dn/dc or absorptivity, whichever a detector in that `role` sees.
pub fn response(role: Measures, evaluation: &Evaluation, needs: &mut Needs) -> f64 {
    match role {
        Measures::Absorbance => needs.positive(evaluation.absorptivity, "the absorptivity"),
        _ => needs.dn_dc(evaluation.dn_dc),
    }
}

/// Over the whole run.
#[derive(Clone, Debug)]
pub struct Signals {
    /// In the unit of the concentration detector, which is `per_signal` g/mL.
    pub concentration: Signal,
    /// Each over `concentration` gives M, [η] and 1/Mn.
    pub scattering: Option<Signal>,
    pub viscosity: Option<Signal>,
    pub chains: Option<Signal>,
    pub radius: Option<Ratio>,
    pub per_signal: Option<f64>,
    /// In % of the injected mass, where the concentration does not come from that.
    pub recovery: Option<f64>,
    /// What full recovery implies, where it does.
    pub implied_dn_dc: Option<f64>,
    /// Where the numbers come from, in words.
    pub sources: Vec<String>,
}

impl Signals {
    /// `channels` begins with the concentration detector. `injection` is in mg/mL and µL.
    pub fn of(
        channels: &[Aligned],
        limits: Interval,
        detectors: &Detectors,
        evaluation: &Evaluation,
        injection: [Option<f64>; 2],
    ) -> Result<Self, DetectorError> {
        let (own, route) = (&channels[0], evaluation.route);
        let all = |role: Measures| channels[1..].iter().filter(move |channel| channel.role == role);
        let area = own.trace.crop(limits).area();
        let (mut of_gain, mut of_mass) = (Needs::default(), Needs::default());
        let (gain, mass) = (own.gain(detectors, &mut of_gain), of_mass.injected_mass(injection));
        let has_mass = of_mass.check().is_ok();
        let has_response = of_gain.check().is_ok()
            && [evaluation.dn_dc, evaluation.absorptivity][usize::from(own.role == Measures::Absorbance)].is_some();
        let by_mass = match evaluation.concentration {
            Concentration::Auto => !has_response && injection.iter().any(Option::is_some),
            source => source == Concentration::InjectedMass,
        };
        let per_signal = |needs: &mut Needs| match by_mass {
            true => needs.injected_mass(injection) / area,
            false => 1.0 / (own.gain(detectors, needs) * response(own.role, evaluation, needs)),
        };
        let mut trial = Needs::default();
        let known = Some(per_signal(&mut trial)).filter(|_| trial.check().is_ok());
        let can_imply = by_mass && has_mass && of_gain.check().is_ok() && own.role != Measures::Absorbance;
        let mut signals = Self {
            concentration: own.signal(),
            scattering: None,
            viscosity: None,
            chains: None,
            radius: None,
            per_signal: known,
            recovery: known.filter(|_| has_mass && !by_mass).map(|per_signal| 100.0 * per_signal * area / mass),
            implied_dn_dc: can_imply.then_some(area / (gain * mass)),
            sources: Vec::new(),
        };
        let source = if by_mass { "the injected mass" } else { "its response" };
        signals.sources.extend(known.map(|_| format!("concentration from {} and {source}", own.name)));

        let mut needs = Needs::default();
        let mut angles = Vec::new();
        if route.scatters() {
            let first =
                all(Measures::Scattering).next().ok_or(DetectorError::NoChannel("light-scattering detector".into()))?;
            let mut used: Vec<&Aligned> =
                all(Measures::Scattering).filter(|own| own.channel.constant.is_some()).collect();
            if detectors.ls_factor.is_some() || used.is_empty() {
                used = vec![first];
            }
            let names: Vec<&str> = used.iter().map(|own| own.name.as_str()).collect();
            if detectors.ls_factor.is_some() {
                let factor = needs.positive(detectors.ls_factor, "the light-scattering factor");
                // R/K* = factor·LS·c/RI, where only A₂ needs c.
                let scale = if evaluation.a2.is_some() { per_signal(&mut needs) } else { 1.0 };
                angles.push((0.0, first.signal().scaled(factor * scale), scale));
                signals.sources.push(format!("M from {} by one factor", first.name));
            } else {
                if first.channel.constant.is_none() && used.len() == 1 && used[0].name == first.name {
                    needs.any(None, format!("either the light-scattering factor or the constant of “{}”", first.name));
                }
                let (index, wavelength) =
                    (needs.solvent_index(detectors.solvent_index), needs.wavelength(detectors.wavelength));
                let optical =
                    optical_constant(index, needs.dn_dc(evaluation.dn_dc.or(signals.implied_dn_dc)), wavelength);
                for own in used.iter().filter(|own| own.channel.constant.is_some()) {
                    let angle = match used.len() {
                        1 => 0.0,
                        _ => needs.within(own.channel.angle, format!("the angle of “{}”", own.name), [0.0, 180.0]),
                    };
                    let reduced = own.signal().scaled(own.constant(&mut needs) / optical);
                    angles.push((wave_vector_squared(index, wavelength, angle), reduced, per_signal(&mut needs)));
                }
                per_signal(&mut needs);
                signals.sources.push(match names[..] {
                    [only] => format!("M from {only}, with no correction for its angle"),
                    _ => format!("M from {} angles by {:?}’s plot", names.len(), evaluation.angular_fit),
                });
            }
        }
        let mut viscometer = None;
        if route.has_viscometer() {
            let bridge =
                all(Measures::DifferentialPressure).next().ok_or(DetectorError::NoChannel("viscometer".into()))?;
            let inlet =
                all(Measures::InletPressure).next().map(|inlet| inlet.signal().scaled(inlet.constant(&mut needs)));
            viscometer = Some((bridge.signal().scaled(bridge.constant(&mut needs)), inlet, per_signal(&mut needs)));
        }
        if let Some(osmometer) = all(Measures::Osmotic).find(|own| own.channel.constant.is_some()) {
            signals.chains = Some(osmometer.signal().scaled(osmometer.constant(&mut needs) / per_signal(&mut needs)));
        }
        needs.check()?;

        let weighted = |(square, reduced, scale): (f64, Signal, f64)| {
            // Beyond the limits are the solvent's peaks, to which A₂ does not apply.
            let inside = Signal {
                trace: reduced
                    .trace
                    .map(|volume, y| if (limits.from - 1.0..limits.to + 1.0).contains(&volume) { y } else { 0.0 }),
                ..reduced
            };
            Ok((square, without_virial(inside, evaluation.a2.unwrap_or(0.0))?.scaled(1.0 / scale)))
        };
        let mut angles: Vec<(f64, Signal)> = angles.into_iter().map(weighted).collect::<Result<_, DetectorError>>()?;
        if angles.iter().any(|(square, _)| *square != angles[0].0) {
            let (signal, radius) = at_zero_angle(&angles, evaluation.angular_fit);
            (signals.scattering, signals.radius) = (Some(signal), radius);
        } else if angles.len() > 1 {
            return Err(DetectorError::Missing("different angles for the light-scattering detectors".to_owned()));
        } else {
            signals.scattering = angles.pop().map(|(_, signal)| signal);
        }
        if let Some((bridge, inlet, per_signal)) = viscometer {
            let specific =
                inlet.map_or(Ok(bridge.clone()), |inlet| specific_viscosity(&bridge, &inlet.trace, limits))?;
            signals.viscosity = Some(specific.scaled(0.01 / per_signal));
        }
        Ok(signals)
    }
}

/// η_sp = 4·DP / (IP − 2·DP), for a bridge of four capillaries.
fn specific_viscosity(bridge: &Signal, inlet: &Trace, limits: Interval) -> Result<Signal, DetectorError> {
    let across = bridge.trace.map(|volume, pressure| inlet.at(volume.clamp(limits.from, limits.to)) - 2.0 * pressure);
    let least = across.crop(limits).signal.into_iter().fold(f64::MAX, f64::min);
    if least <= 0.0 {
        return Err(DetectorError::Pressures);
    }
    let trace = bridge.trace.map(|volume, pressure| 4.0 * pressure / across.at(volume).max(least));
    Ok(Signal { trace, noise: 4.0 * bridge.noise / least })
}
