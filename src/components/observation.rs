//! One trace as the fit sees it: binned, without the column's slow tail, and with its errors.

use super::errors::{Errors, exposure};
use super::shape::Mode;
use super::{ComponentError, MeasuredComponent};
use crate::broadening::Kernel;
use crate::calibration::Calibration;
use crate::numeric::{BandedColumns, Interval, SolverError, dot};
use crate::trace::{Noise, Trace, half_height_width};

/// The data have two slices to the kernel's σ, but no fewer and no more than so many in all.
const SLICES: Interval = Interval::new(50.0, 160.0);
/// A mode is blurred by so many slices of the sharp trace, which can then carry it. The kernel is narrowed by as much.
const BLUR: f64 = 0.6;
/// No baseline is known better than this share of the peak's height.
const LEAST_NOISE: f64 = 2e-4;

/// A run whose components are sought.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    /// The whole run, less its baseline.
    pub net: &'a Trace,
    pub limits: Interval,
    pub curve: &'a Calibration,
    pub kernel: Option<&'a Kernel>,
    /// The SD of the kernel's variance, as a share of it.
    pub kernel_doubt: f64,
    /// The SD of ln M by the calibration.
    pub mass_doubt: f64,
    /// In g/mol, for Poisson components.
    pub repeat_unit: f64,
}

pub struct Observation<'a> {
    pub sample: Sample<'a>,
    /// In units of `scale`, which is its height.
    pub data: Trace,
    pub scale: f64,
    /// ln M on the slices of the sharp trace, and −dlnM/dV there.
    ln_masses: Vec<f64>,
    steepness: Vec<f64>,
    sharp_step: f64,
    /// From the sharp trace to the data. Without a kernel the two are the same.
    matrix: Option<BandedColumns>,
    /// What one SD of the baseline's level and tilt, and of the kernel's tail, adds to the data.
    pub nuisances: Vec<Vec<f64>>,
    noise: Noise,
    /// A model's error in each slice, for a misfit of one.
    exposure: Vec<f64>,
    /// So many neighbours err together.
    alike: f64,
}

impl<'a> Observation<'a> {
    pub fn new(sample: Sample<'a>) -> Result<Self, ComponentError> {
        let Sample { net, limits, curve, kernel, .. } = sample;
        let own = kernel.map_or(net.clone(), |kernel| kernel.without_tail(net, limits).into_owned());
        let inside = own.crop(limits);
        let core = kernel.map(|kernel| kernel.at(inside.moments().0.clamp(inside.start, inside.end())));
        let length = inside.span().width();
        let resolved = core.map_or(half_height_width(&inside) / 12.0, |core| core.sigma / 2.0);
        let factor = (resolved.min(length / SLICES.from).max(length / SLICES.to) / net.step).max(1.0) as usize;
        let scale = inside.bin(factor).height();
        if !(scale > 0.0 && inside.area() > 0.0) || inside.count() < 8 {
            return Err(ComponentError::NoPeak);
        }
        let data = inside.bin(factor).map(|_, y| y / scale);

        let (sharp, matrix) = match kernel.zip(core) {
            Some((kernel, core)) => {
                let step = (core.sigma / 3.0).max(length / (3.0 * SLICES.to));
                let (from, to) = (data.start - 3.0 * core.sd(), data.end() + 2.0 * core.sigma);
                let sharp = Trace::sample(from, step, ((to - from) / step) as usize + 1, |_| 0.0);
                let least_sigma = kernel.widths(from).0.min(kernel.widths(to).0);
                let binning = (data.step.powi(2) - net.step.powi(2)) / 12.0;
                let extra = (binning - (BLUR * step).powi(2)).max((0.7 * step).powi(2) - least_sigma.powi(2));
                let matrix = kernel.matrix(&sharp, &data, extra);
                (sharp, Some(matrix))
            }
            None => (data.clone(), None),
        };
        let noise = Noise::estimate(&net.bin(factor).map(|_, y| y / scale).signal);
        let width = half_height_width(&data).max(2.0 * data.step);
        let mut observation = Self {
            sample,
            scale,
            ln_masses: sharp.map(|volume, _| curve.log_mass(volume) * std::f64::consts::LN_10).signal,
            steepness: sharp.map(|volume, _| curve.steepness(volume).max(0.0)).signal,
            sharp_step: sharp.step,
            matrix,
            nuisances: Vec::new(),
            noise: noise.with_floor(LEAST_NOISE),
            exposure: exposure(&data, width),
            alike: width / data.step,
            data,
        };
        observation.nuisances = observation.nuisances(&own);
        Ok(observation)
    }

    /// `own` is the run without its tail.
    fn nuisances(&self, own: &Trace) -> Vec<Vec<f64>> {
        let (data, Sample { net, kernel, .. }) = (&self.data, self.sample);
        let (span, level) = (data.span(), self.noise.sd);
        let mut columns =
            vec![data.map(|_, _| level), data.map(|volume, _| level * (volume - span.middle()) / span.width() * 2.0)];
        if let Some(tail) = kernel.and_then(Kernel::tail) {
            let (delayed, size) = (|volume: f64| net.at(volume) - own.at(volume), tail.scatter / self.scale);
            columns.push(data.map(|volume, _| size * delayed(volume)));
        }
        columns.into_iter().map(|column| column.signal).collect()
    }

    /// The trace of a mode of unit area.
    pub fn trace_of(&self, mode: Mode) -> Vec<f64> {
        let nearest = self.ln_masses.partition_point(|ln_mass| *ln_mass > mode.ln_mp).min(self.ln_masses.len() - 1);
        let densities = mode.densities(&self.ln_masses, BLUR * self.sharp_step * self.steepness[nearest]);
        let sharp: Vec<f64> = densities.zip(&self.steepness).map(|(density, steepness)| density * steepness).collect();
        match &self.matrix {
            Some(matrix) => matrix.apply(&sharp),
            None if mode.tail > 0.0 => self.with_tail(sharp, mode.tail),
            None => sharp,
        }
    }

    /// Passes a trace through an exponential whose mean in ln M is `tail`. Between slices the trace is taken as straight.
    fn with_tail(&self, mut trace: Vec<f64>, tail: f64) -> Vec<f64> {
        let (mut input, mut output) = (0.0, 0.0);
        for (y, steepness) in trace.iter_mut().zip(&self.steepness) {
            let rate = (self.sharp_step * steepness / tail).max(1e-9);
            let (kept, mean) = ((-rate).exp(), -(-rate).exp_m1() / rate);
            output = kept * output + (1.0 - mean) * *y + (mean - kept) * input;
            (input, *y) = (*y, output);
        }
        trace
    }

    /// The same of a measured run.
    pub fn trace_of_run(&self, run: &MeasuredComponent) -> Vec<f64> {
        let kernel = self.sample.kernel;
        let own =
            kernel.map_or(run.trace.clone(), |kernel| kernel.without_tail(&run.trace, run.trace.span()).into_owned());
        let area = own.area();
        own.refined(4).on_grid_of(&self.data).map(|_, y| y / area).signal
    }

    /// For a model that misses by that share of the signal.
    pub fn errors(&self, misfit: f64) -> Result<Errors, SolverError> {
        Errors::new(self.noise, misfit, &self.exposure, self.alike)
    }

    /// What a fit has left, against the errors to which each slice is exposed.
    pub fn relative(&self, rest: &[f64]) -> Vec<f64> {
        rest.iter().zip(&self.exposure).map(|(rest, exposed)| rest / exposed.hypot(100.0 * self.noise.sd)).collect()
    }

    /// The misfit that would explain what a fit has left beyond the noise.
    pub fn misfit_of(&self, rest: &[f64]) -> f64 {
        let beyond_noise = dot(rest, rest) - rest.len() as f64 * self.noise.sd.powi(2);
        (beyond_noise.max(0.0) / dot(&self.exposure, &self.exposure)).sqrt()
    }

    /// ln M of the chains that give most of the signal at `volume`.
    pub fn ln_mass_at(&self, volume: f64) -> f64 {
        self.sample.curve.log_mass(volume) * std::f64::consts::LN_10
    }

    /// The variance of the kernel's core at `volume`, in ln M.
    pub fn blur_at(&self, volume: f64) -> f64 {
        self.sample.kernel.map_or(0.0, |kernel| kernel.at(volume).variance())
            * self.sample.curve.steepness(volume).powi(2)
    }
}
