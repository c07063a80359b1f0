//! A scenario's run: every detector's trace, the truth behind them, and the constants to read them by.

use std::fmt::Write;

use super::species::Species;
use super::{Scenario, ScenarioError};
use crate::broadening::Kernel;
use crate::calibration::Calibration;
use crate::detectors::{Channel, Detectors, Evaluation, optical_constant, wave_vector_squared};
use crate::distribution::{Averages, Distribution};
use crate::numeric::{Interval, Random, interpolate};
use crate::trace::Trace;

const STEP: f64 = 1.0 / 60.0;
const SOLVENT_INDEX: f64 = 1.405;
const WAVELENGTH: f64 = 660.0;
/// Of units A and B.
const DN_DC: [f64; 2] = [0.185, 0.085];
const ABSORPTIVITY: [f64; 2] = [1600.0, 0.0];
/// In Pa; the detector reads kPa.
const INLET_PRESSURE: f64 = 30e3;
/// In mg/mL and µL.
pub const INJECTION: [f64; 2] = [1.0, 100.0];

pub struct Simulated {
    /// Each detector's name and trace; the RI is first.
    pub traces: Vec<(String, Trace)>,
    pub curve: Calibration,
    pub kernel: Kernel,
    pub detectors: Detectors,
    pub evaluation: Evaluation,
    /// Where a careful operator would set them.
    pub baseline: Interval,
    pub limits: Interval,
    pub averages: Averages,
    pub distribution: Distribution,
}

/// A detector: its name, its settings, and its signal for 1 g/mL of a species.
type Sensor<'a> = (String, Channel, Box<dyn Fn(&Species) -> f64 + 'a>);

impl Scenario {
    fn sensors(&self) -> Vec<Sensor<'_>> {
        let mixed = |[a, b]: [f64; 2], own: &Species| b + (a - b) * own.share_a;
        let channel = |constant: f64, delay: f64| Channel {
            constant: Some(constant),
            delay: Some(delay).filter(|delay| *delay != 0.0),
            ..Channel::default()
        };
        let mut sensors: Vec<Sensor> =
            vec![("RI".to_owned(), channel(1e7, 0.0), Box::new(move |own| 1e7 * mixed(DN_DC, own) / SOLVENT_INDEX))];
        if self.ultraviolet {
            sensors.push(("UV".to_owned(), channel(1e3, 0.0), Box::new(move |own| 1e3 * mixed(ABSORPTIVITY, own))));
        }
        for &angle in &self.angles {
            let name = if self.angles.len() == 1 { "LS".to_owned() } else { format!("LS {angle}") };
            let rayleigh = move |own: &Species| {
                let size = wave_vector_squared(SOLVENT_INDEX, WAVELENGTH, angle)
                    * (self.radius[0] * own.mass.powf(self.radius[1])).powi(2);
                // Debye's function for a random coil.
                let form = if size < 1e-4 { 1.0 - size / 3.0 } else { 2.0 * ((-size).exp_m1() + size) / (size * size) };
                optical_constant(SOLVENT_INDEX, mixed(DN_DC, own), WAVELENGTH) * own.mass * form
            };
            sensors.push((
                name,
                Channel { angle: Some(angle), ..channel(1e-8, self.delays[0]) },
                Box::new(move |own| rayleigh(own) / 1e-8),
            ));
        }
        if self.viscometer {
            sensors.push((
                "DP".to_owned(),
                channel(1.0, self.delays[1]),
                Box::new(|own| 100.0 * self.mark_houwink.intrinsic_viscosity(own.mass)),
            ));
        }
        if self.osmometer {
            sensors.push(("Osmometer".to_owned(), channel(1e-11, 0.0), Box::new(|own| 1e11 / own.mass)));
        }
        sensors
    }

    pub fn run(&self) -> Result<Simulated, ScenarioError> {
        self.check()?;
        let mut species: Vec<Species> = self.components.iter().flat_map(|own| own.species(self.repeat_unit)).collect();
        let total: f64 = species.iter().map(|own| own.weight).sum();
        species.iter_mut().for_each(|own| own.weight /= total);
        let (curve, volumes) = self.elute(&species).ok_or(ScenarioError::Calibration)?;
        let kernel = self.kernel();
        let ends = [volumes.iter().copied().fold(f64::MAX, f64::min), volumes.iter().copied().fold(f64::MIN, f64::max)];
        if !ends
            .map(|volume| kernel.widths(volume))
            .iter()
            .all(|(sigma, tau)| (0.01..=2.0).contains(sigma) && tau.abs() <= 2.0)
        {
            return Err(ScenarioError::Kernel);
        }
        let start = ((ends[0] + kernel.at(ends[0]).reach().from - 2.5) / STEP).floor() * STEP;
        let grid = Trace::sample(
            start,
            STEP,
            ((ends[1] + kernel.at(ends[1]).reach().to + 2.5 - start) / STEP) as usize,
            |_| 0.0,
        );

        let sensors = self.sensors();
        let mut clean = vec![grid.clone(); sensors.len()];
        for (own, &volume) in species.iter().zip(&volumes) {
            let (profile, mass) = (kernel.at(volume), 1e-6 * INJECTION[0] * INJECTION[1] * own.weight);
            let mut peak = (f64::NAN, 0..0, Vec::new());
            for ((_, channel, response), trace) in sensors.iter().zip(&mut clean) {
                let centre = volume + channel.delay.unwrap_or(0.0);
                if centre != peak.0 {
                    // A quarter beyond its reach, so that the tails cost no more than a millionth of the variance.
                    let slices = grid.slices(profile.reach().map(|offset| centre + 1.25 * offset));
                    peak = (centre, slices.clone(), slices.map(|i| profile.density(grid.volume(i) - centre)).collect());
                }
                let height = mass * response(own);
                trace.signal[peak.1.clone()].iter_mut().zip(&peak.2).for_each(|(y, density)| *y += height * density);
            }
        }

        // From where any detector rises above a tenth of its noise, to where the RI sinks below that.
        let faint = (self.noise / 1000.0).max(1e-7);
        let visible = |trace: &Trace| {
            let least = faint * trace.height();
            trace
                .points()
                .filter(|(_, y)| *y > least)
                .fold([f64::MAX, f64::MIN], |[from, to], (volume, _)| [from.min(volume), to.max(volume)])
        };
        let limits =
            Interval::new(clean.iter().map(|trace| visible(trace)[0]).fold(f64::MAX, f64::min), visible(&clean[0])[1]);
        let baseline =
            Interval::new((limits.from - 1.5).max(grid.start + 0.5), (limits.to + 1.5).min(grid.end() - 0.5));

        let mut random = Random::new(self.seed.into());
        let mut detectors =
            Detectors { solvent_index: Some(SOLVENT_INDEX), wavelength: Some(WAVELENGTH), ..Detectors::default() };
        let mut traces = Vec::new();
        for ((name, channel, _), mut trace) in sensors.into_iter().zip(clean) {
            if name == "DP" {
                trace = trace.map(|_, specific| specific * INLET_PRESSURE / (4.0 + 2.0 * specific));
            }
            let (height, mut noise) = (trace.height() / 100.0, random.correlated(self.correlation));
            let drift = |volume: f64| self.drift * (volume - grid.start) / (grid.end() - grid.start);
            traces.push((name.clone(), trace.map(|volume, y| y + height * (self.noise * noise() + drift(volume)))));
            detectors.channels.insert(name, channel);
        }
        if self.viscometer {
            traces.push(("IP".to_owned(), grid.map(|_, _| INLET_PRESSURE / 1e3)));
            detectors.channel_mut("IP").constant = Some(1e3);
        }
        let (averages, distribution) = truth(&species, &volumes, &grid, &curve);
        Ok(Simulated {
            traces,
            curve,
            kernel,
            detectors,
            evaluation: self.evaluation(&species),
            baseline,
            limits,
            averages,
            distribution,
        })
    }

    fn evaluation(&self, species: &[Species]) -> Evaluation {
        let share_a: f64 = species.iter().map(|own| own.weight * own.share_a).sum();
        let responses = [("RI".to_owned(), DN_DC.map(Some)), ("UV".to_owned(), ABSORPTIVITY.map(Some))];
        Evaluation {
            route: self.route,
            dn_dc: Some((1e6 * (DN_DC[1] + (DN_DC[0] - DN_DC[1]) * share_a)).round() / 1e6),
            copolymer: (self.ultraviolet && share_a < 0.999_999).then(|| responses.into()),
            ..Evaluation::default()
        }
    }

    /// The calibration, and each species' volume on the stretch where it falls through them all.
    fn elute(&self, species: &[Species]) -> Option<(Calibration, Vec<f64>)> {
        let curve = Calibration::from_coefficients(&self.coefficients, None).ok()?;
        let masses = || species.iter().map(|own| own.mass);
        let [from, to] = [masses().reduce(f64::max)?, masses().reduce(f64::min)?]
            .map(|mass| curve.volume_of(mass, Interval::new(0.0, 100.0)));
        let (from, to) =
            from.zip(to).filter(|(from, to)| from < to && curve.check_monotonic(Interval::new(*from, *to)).is_ok())?;
        let table = Trace::sample(from, (to - from) / 2000.0, 2001, |volume| -curve.log_mass(volume));
        let stations = table.volumes();
        let volumes = masses().map(|mass| interpolate(&table.signal, &stations, -mass.log10())).collect();
        Some((
            Calibration::from_coefficients(
                &self.coefficients,
                curve.coefficients().filter(|all| all.len() > 2).map(|_| [from, to]).map(Interval::from),
            )
            .ok()?,
            volumes,
        ))
    }
}

fn truth(species: &[Species], volumes: &[f64], grid: &Trace, curve: &Calibration) -> (Averages, Distribution) {
    let moment = |power: i32| species.iter().map(|own| own.weight * own.mass.powi(power)).sum::<f64>();
    let [mn, mw, mz, mz_plus_1] = [0, 1, 2, 3].map(|power| moment(power) / moment(power - 1));
    // Each species is spread to its neighbours, so that single oligomers draw a curve and not a comb.
    let mut sharp = grid.clone();
    for (i, own) in species.iter().enumerate() {
        let gap = [i.saturating_sub(1), (i + 1).min(volumes.len() - 1)].map(|k| (volumes[k] - volumes[i]).abs());
        let sd = (0.7 * gap[0].min(gap[1]).max(STEP)).min(0.5);
        for k in grid.slices([volumes[i] - 5.0 * sd, volumes[i] + 5.0 * sd]) {
            sharp.signal[k] += own.weight * (-0.5 * ((grid.volume(k) - volumes[i]) / sd).powi(2)).exp() / sd;
        }
    }
    let mp = curve.mass(crate::trace::locate_apex(&sharp));
    (
        Averages { mn, mw, mz: Some(mz), mz_plus_1: Some(mz_plus_1), mp, dispersity: mw / mn },
        Distribution::of(&sharp, curve),
    )
}

impl Simulated {
    /// As an instrument would export it.
    pub fn csv(&self) -> String {
        let mut text = self.traces.iter().fold("Volume (mL)".to_owned(), |line, (name, _)| line + "," + name);
        let grid = &self.traces[0].1;
        for i in 0..grid.count() {
            let _ = write!(text, "\n{:.6}", grid.volume(i));
            for (_, trace) in &self.traces {
                let _ = write!(text, ",{:.7e}", trace.signal[i]);
            }
        }
        text + "\n"
    }
}
