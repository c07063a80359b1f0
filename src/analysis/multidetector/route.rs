//! Masses and properties slice by slice, as measured and under each correction.

use std::collections::BTreeMap;
use std::f64::consts::LN_10;

use super::{Detected, Measured, aligned, copolymer};
use crate::analysis::{Analyser, AnalysisError, Finding, Method, NegativeSlices, Prepared};
use crate::broadening::{Estimated, Kernel, Solution};
use crate::calibration::{Calibration, MarkHouwink};
use crate::detectors::{
    Composition, DetectorError, Measures, Properties, Ratio, Remedy, Route, Shifts, Signal, Signals, Slices,
    shift_for_scattering, shift_for_viscometry,
};
use crate::import::Export;
use crate::numeric::{Interval, Stop};
use crate::text::Named;
use crate::trace::Trace;

/// The share of its height to which a deconvolved trace is trusted, however quiet the run.
const INVERSION_ERROR: f64 = 3e-4;
/// Of a split shift, the viscometer's share: seven slices in ten (Jackson 1999).
const SPLIT: f64 = 0.7;

pub struct Detection<'a> {
    method: &'a Method,
    prepared: &'a Prepared,
    analyser: &'a Analyser,
    baselines: BTreeMap<String, Interval>,
    /// The conventional one, of the standards.
    pub curve: Option<Calibration>,
    /// With it, the standards' constants, on the route of viscometry.
    universal: Option<(Calibration, MarkHouwink)>,
    signals: Signals,
    copolymer: Option<[Signal; 2]>,
    /// By which the concentration trace was broadened to match another detector's.
    extra_variance: f64,
}

pub struct Remedied {
    pub measured: Measured,
    /// The concentration's inversion; none for a shift.
    pub solution: Option<Solution>,
    pub description: String,
    pub findings: Vec<Finding>,
}

impl<'a> Detection<'a> {
    /// `None` if the method asks for nothing beyond the conventional result.
    pub fn of(
        export: &'a Export,
        prepared: &'a Prepared,
        method: &'a Method,
        analyser: &'a Analyser,
    ) -> Result<Option<Self>, AnalysisError> {
        let evaluation = &method.evaluation;
        let own = method.detectors.channel(&prepared.acquisition.detector);
        let has_osmometer = || {
            let roles = super::roles(export, &method.detectors);
            roles
                .iter()
                .any(|(name, role)| *role == Measures::Osmotic && method.detectors.channel(name).constant.is_some())
        };
        let has_response = own.constant.is_some() && evaluation.dn_dc.or(evaluation.absorptivity).is_some();
        let is_asked = evaluation.route != Route::Conventional
            || evaluation.copolymer.is_some()
            || has_response
            || has_osmometer();
        if !is_asked {
            return Ok(None);
        }
        let channels = aligned(export, prepared, method, analyser)?;
        if channels[0].trace.crop(prepared.limits).area() <= 0.0 {
            return Err(crate::distribution::DistributionError::NoSignal.into());
        }
        let injection = [method.conditions.concentration, method.conditions.injection_volume];
        let signals = Signals::of(&channels, prepared.limits, &method.detectors, evaluation, injection)?;
        let curve = method.curve(export).map(std::borrow::Cow::into_owned);
        let universal = match (evaluation.route, method.conversion.standards) {
            (Route::Viscometry, Some(pair)) => Some((curve.clone().ok_or(AnalysisError::NoCalibration)?, pair)),
            (Route::Viscometry, None) => {
                return Err(DetectorError::Missing("the standards’ Mark-Houwink K and a".to_owned()).into());
            }
            _ => None,
        };
        let extra_variance = [own.sigma, own.tau].into_iter().flatten().map(|width| width * width).sum();
        let copolymer = copolymer::concentrations(&channels, method)?;
        let baselines = channels[1..].iter().map(|channel| (channel.name.clone(), channel.baseline)).collect();
        Ok(Some(Self { method, prepared, analyser, baselines, curve, universal, signals, copolymer, extra_variance }))
    }

    pub fn detected(&self, uncorrected: Measured, corrected: Option<Measured>) -> Detected {
        let description = self.signals.sources.join("; ");
        Detected { uncorrected, corrected, baselines: self.baselines.clone(), description }
    }

    pub fn uncorrected(&self) -> Result<Measured, AnalysisError> {
        self.shifted(Shifts::default())
    }

    fn shifted(&self, shifts: Shifts) -> Result<Measured, AnalysisError> {
        let moved =
            |signal: &Signal, earlier: Option<f64>| signal.shifted(earlier.unwrap_or(0.0)).crop(self.prepared.limits);
        let later = shifts.concentration.map(|later| -later);
        let own = &self.signals;
        let mut concentration = moved(&own.concentration, later);
        if self.prepared.negative_slices == NegativeSlices::Zero {
            concentration.trace = concentration.trace.map(|_, c| c.max(0.0));
        }
        let signals = Signals {
            concentration,
            scattering: own.scattering.as_ref().map(|signal| moved(signal, shifts.scattering)),
            viscosity: own.viscosity.as_ref().map(|signal| moved(signal, shifts.viscometer)),
            chains: own.chains.as_ref().map(|signal| moved(signal, later)),
            ..own.clone()
        };
        self.measured(&signals, self.copolymer.as_ref().map(|pair| pair.each_ref().map(|own| moved(own, later))), false)
    }

    /// From `signals` between the limits. Ratios are one line each, or else slice by slice.
    fn measured(
        &self,
        signals: &Signals,
        copolymer: Option<[Signal; 2]>,
        by_line: bool,
    ) -> Result<Measured, AnalysisError> {
        let concentration = &signals.concentration;
        let volumes = concentration.trace.volumes();
        // Against the calibration where there is one, so that a curved column is no obstacle.
        let curve = self.curve.as_ref().filter(|curve| curve.check_monotonic(self.prepared.limits).is_ok());
        let along: Vec<f64> =
            volumes.iter().map(|&volume| curve.map_or(volume, |curve| -curve.log_mass(volume))).collect();
        let ratio = |numerator: &Signal, denominator: &Signal, name: &'static str| {
            let ratio = if by_line {
                Ratio::line(&numerator.trace, &denominator.trace, &along)
            } else {
                Ratio::of(numerator, denominator)
            };
            ratio.ok_or(DetectorError::OnlyNoise(name.into()))
        };
        let mut slices = Slices::of(concentration.trace.clone());
        slices.viscosity =
            signals.viscosity.as_ref().map(|own| ratio(own, concentration, "viscometer’s signal")).transpose()?;
        slices.number_average =
            signals.chains.as_ref().map(|own| ratio(concentration, own, "osmometer’s signal")).transpose()?;
        if let Some(scattering) = &signals.scattering {
            slices.mass = Some(ratio(scattering, concentration, "scattered light")?);
            if !by_line {
                slices.steady_front(scattering, concentration.noise);
            }
            let inside = self.signals.concentration.trace.slices(self.prepared.limits);
            let crop = |whole: &Ratio| Ratio {
                log: whole.log[inside.clone()].to_vec(),
                weight: whole.weight[inside.clone()].to_vec(),
            };
            slices.radius =
                signals.radius.as_ref().map(crop).filter(|radius| radius.weight.iter().any(|weight| *weight > 0.0));
        } else if let Some(((curve, pair), viscosity)) = self.universal.as_ref().zip(slices.viscosity.as_ref()) {
            // M = J/[η], where J = [η]·M of the standards that elute at the same volume.
            curve.check_monotonic(self.prepared.limits)?;
            let size = |volume: f64| curve.log_mass(volume) + pair.intrinsic_viscosity(curve.mass(volume)).log10();
            let log = volumes.iter().zip(&viscosity.log).map(|(&volume, eta)| size(volume) - eta).collect();
            slices.mass = Some(Ratio { log, weight: viscosity.weight.clone() });
        }
        slices.compare_with(&self.method.evaluation.branching);

        let area = concentration.trace.area();
        let mut properties = Properties {
            eluted_mass: signals.per_signal.map(|per_signal| 1e3 * per_signal * area),
            recovery: signals
                .recovery
                .map(|percent| percent * area / self.signals.concentration.crop(self.prepared.limits).trace.area()),
            implied_dn_dc: signals.implied_dn_dc,
            osmotic_mn: signals.chains.as_ref().map(|chains| area / chains.trace.area()).filter(|mn| *mn > 0.0),
            ..slices.properties()
        };
        if let Some([total, unit_a]) = &copolymer {
            let mass = total.trace.area();
            if mass <= 0.0 {
                return Err(DetectorError::Impossible {
                    name: "the copolymer’s mass in mg, which follows from its responses".to_owned(),
                    value: 1e3 * mass,
                }
                .into());
            }
            let injected = self.method.conditions.concentration.zip(self.method.conditions.injection_volume);
            (properties.eluted_mass, properties.percent_a) =
                (Some(1e3 * mass), Some(100.0 * unit_a.trace.area() / mass));
            properties.recovery = injected.map(|(concentration, volume)| 1e8 * mass / (concentration * volume));
        }
        Ok(Measured {
            slices,
            composition: copolymer.map(|[total, unit_a]| Composition::of(&total, &unit_a)),
            properties,
        })
    }

    /// `None` without the kernel that it needs.
    pub fn corrected(&self, remedy: Remedy) -> Option<Result<Remedied, AnalysisError>> {
        let is_conventional = self.method.evaluation.route == Route::Conventional;
        let remedy = if is_conventional { Remedy::Deconvolution } else { remedy };
        Some(match remedy {
            Remedy::ShiftByHand => self.by_shift(
                Some(self.method.evaluation.shifts).filter(|shifts| *shifts != Shifts::default())?,
                "by hand",
            ),
            Remedy::Shift | Remedy::SplitShift => {
                self.shifts(&self.kernel()?, remedy).and_then(|shifts| self.by_shift(shifts, "after Jackson’s Eq 9"))
            }
            Remedy::VegaMeira | Remedy::Deconvolution => self.by_inversion(&self.kernel()?, remedy),
        })
    }

    /// The concentration detector's, widened as its trace was.
    fn kernel(&self) -> Option<Kernel> {
        let kernel = self.method.kernel()?;
        let Interval { from, to } = self.prepared.limits;
        if self.extra_variance == 0.0 || kernel.check(self.prepared.limits).is_err() {
            return Some(kernel.clone());
        }
        let volumes: Vec<f64> = (0..=8).map(|k| from + (to - from) * f64::from(k) / 8.0).collect();
        let column = |pick: fn(crate::broadening::Profile) -> f64| {
            volumes.iter().map(|&volume| pick(kernel.at(volume).widened(self.extra_variance))).collect::<Vec<f64>>()
        };
        let (sigma, tau, apex, none) = (column(|p| p.sigma), column(|p| p.tau), column(|p| p.apex), column(|_| 0.0));
        let (shape, misfit) = (kernel.shape(), kernel.misfit());
        let table = Estimated {
            shape,
            volumes,
            sigma,
            tau,
            apex,
            sigma_error: none.clone(),
            tau_error: none,
            correlation: 0.0,
            misfit,
            tail: kernel.tail().cloned(),
        };
        Some(Kernel::Estimated(Box::new(table)))
    }

    fn by_inversion(&self, kernel: &Kernel, remedy: Remedy) -> Result<Remedied, AnalysisError> {
        let solve = |signal: &Signal| {
            self.analyser.invert(&signal.trace, self.prepared.limits, kernel, &self.method.broadening.correction)
        };
        let as_signal = |sharp: Trace, of: &Signal| Signal {
            noise: (2.0 * of.noise).max(INVERSION_ERROR * sharp.height()),
            trace: sharp,
        };
        // A loss of response is the concentration detector's alone.
        let linear = crate::broadening::Correction { response: 0.0, ..self.method.broadening.correction };
        let mut stop = Stop::Converged;
        let mut sharp = |signal: &Signal| {
            self.analyser.invert(&signal.trace, self.prepared.limits, kernel, &linear).map(|done| {
                stop = stop.and(done.stop);
                as_signal(done.sharp, signal)
            })
        };
        let own = &self.signals;
        let mut solution = solve(&own.concentration)?;
        let signals = Signals {
            concentration: as_signal(solution.sharp.clone(), &own.concentration),
            scattering: own.scattering.as_ref().map(&mut sharp).transpose()?,
            viscosity: own.viscosity.as_ref().map(&mut sharp).transpose()?,
            chains: own.chains.as_ref().map(&mut sharp).transpose()?,
            // Rg belongs to the broadened slices, and is not corrected.
            radius: None,
            ..own.clone()
        };
        let copolymer = match &self.copolymer {
            // Without any of unit A there is no peak to invert.
            Some([total, unit_a]) => {
                Some([sharp(total)?, sharp(unit_a).unwrap_or_else(|_| unit_a.crop(self.prepared.limits))])
            }
            None => None,
        };
        // The result rests on every detector's inversion.
        solution.stop = solution.stop.and(stop);
        let measured = self.measured(&signals, copolymer, remedy == Remedy::VegaMeira)?;
        let stated = self.method.kernel().unwrap_or(kernel).describe(solution.sharp.moments().0);
        let description = format!("{}, {stated}, {}", remedy.title(), solution.description);

        // Broadening leaves Σ(signal)/Σc alone, so a line that changes it does not describe the sample.
        let mut findings = Vec::new();
        let pairs = [(&own.scattering, &measured.slices.mass), (&own.viscosity, &measured.slices.viscosity)];
        if let Some((Some(signal), Some(ratio))) =
            pairs.into_iter().find(|(signal, _)| signal.is_some()).filter(|_| remedy == Remedy::VegaMeira)
        {
            let sharp = &measured.slices.concentration;
            let by_line = sharp.signal.iter().enumerate().map(|(i, c)| c * ratio.value(i)).sum::<f64>()
                / sharp.signal.iter().sum::<f64>();
            let area = |signal: &Signal| signal.crop(self.prepared.limits).trace.area();
            let percent = 100.0 * (by_line * area(&own.concentration) / area(signal) - 1.0);
            if percent.abs() > 3.0 {
                findings.push(Finding::NotALine { percent });
            }
        }
        Ok(Remedied { measured, solution: Some(solution), description, findings })
    }

    fn shifts(&self, kernel: &Kernel, remedy: Remedy) -> Result<Shifts, AnalysisError> {
        let Slices { concentration, mass, viscosity, .. } = self.uncorrected()?.slices;
        let centre = concentration.moments().0;
        kernel.check_apex(centre)?;
        let variance = kernel.variance(centre);
        if let Some(((curve, pair), viscosity)) = self.universal.as_ref().zip(viscosity.as_ref()) {
            let whole = shift_for_viscometry(
                &concentration,
                viscosity,
                variance,
                -(1.0 + pair.a) * curve.slope(centre) * LN_10,
            )?;
            let share = if remedy == Remedy::SplitShift { SPLIT } else { 1.0 };
            return Ok(Shifts {
                scattering: None,
                viscometer: Some(share * whole),
                concentration: (share < 1.0).then_some((1.0 - share) * whole),
            });
        }
        let shift = |ratio: Option<Ratio>| {
            ratio.map(|ratio| shift_for_scattering(&concentration, &ratio, variance)).transpose()
        };
        Ok(Shifts { scattering: shift(mass)?, viscometer: shift(viscosity)?, concentration: None })
    }

    pub fn by_shift(&self, shifts: Shifts, how: &str) -> Result<Remedied, AnalysisError> {
        let own = &self.signals;
        let moves = [
            (shifts.scattering.filter(|_| own.scattering.is_some()), "light scattering", "earlier"),
            (shifts.viscometer.filter(|_| own.viscosity.is_some()), "viscometer", "earlier"),
            (shifts.concentration, "concentration", "later"),
        ];
        if let Some(value) = moves.iter().filter_map(|(shift, ..)| *shift).find(|shift| shift.abs() > 1.0) {
            return Err(DetectorError::Impossible { name: "a shift, in mL".to_owned(), value }.into());
        }
        let moves: Vec<String> =
            moves.iter().filter_map(|(shift, what, way)| Some(format!("{what} {:.3} mL {way}", (*shift)?))).collect();
        let measured = self.shifted(shifts)?;
        let is_narrow = measured.slices.averages(0..measured.slices.concentration.count())?.dispersity < 1.2;
        let mut findings = Vec::new();
        if is_narrow {
            findings.push(Finding::ShiftForNarrow);
        }
        if self.universal.is_some() {
            findings.push(if shifts.concentration.is_some() {
                Finding::SplitShift
            } else {
                Finding::ShiftForViscometry
            });
        }
        Ok(Remedied {
            measured,
            solution: None,
            description: format!("volume shift {how} ({})", moves.join(", ")),
            findings,
        })
    }
}
