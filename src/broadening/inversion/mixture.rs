//! The sharp trace as a sum of a few peaks, as many as the evidence supports.
//!
//! With z = (V − position)/width, a peak is exp(−(e^(qz) − 1 − qz)/q²): a Gaussian for q = 0, and
//! on a straight calibration a Schulz-Flory distribution for q < 0. Every parameter has a broad
//! normal prior and is held in units of it, so the penalty is ‖p‖².

use std::f64::consts::TAU;

use super::problem::Problem;
use crate::numeric::{Minimum, Panel, Panels, Parameter, SolverError, Stop, dot, minimise_squares};

const MOST_PEAKS: usize = 8;
/// −2·ln of the mean of a Poisson prior on their number, whose factorial cancels that of the
/// orders in which they can be named. Without it a peak that explains nothing would be free.
const COST_OF_PEAK: f64 = 3.0;
/// The prior SDs of ln(area), ln(width) and q.
const AREA_SPREAD: f64 = 1.5;
const WIDTH_SPREAD: f64 = 0.9;
const SKEW_SPREAD: f64 = 0.25;

/// ln(area), position, ln(width) and q.
type Peak = [f64; 4];

#[derive(Clone)]
pub struct Fit {
    peaks: Vec<Peak>,
    is_skewed: bool,
    pub sharp: Vec<f64>,
    /// −2·ln(evidence), by Laplace's approximation.
    pub score: f64,
    /// The part of the score that pays for the parameters.
    pub complexity: f64,
    pub stop: Stop,
    residuals: Vec<f64>,
}

impl Fit {
    pub fn count(&self) -> usize {
        self.peaks.len()
    }
}

struct Mixture<'a> {
    problem: &'a Problem<'a>,
    /// The priors' means and SDs.
    centres: Peak,
    spreads: Peak,
}

/// The fits worth weighing. The first is the single Gaussian. A fit that fails is no candidate.
pub fn fits(problem: &Problem) -> Vec<Fit> {
    let measured = problem.measured;
    let ((mean, variance), area) = (measured.sharp_moments(), measured.area());
    let width = (variance.sqrt() * measured.profile.sd()).sqrt() * 0.7;
    let spread = 1.5 * (variance + measured.profile.variance()).sqrt();
    let mixture = Mixture {
        problem,
        centres: [(0.3 * area).ln(), mean, width.ln(), 0.0],
        spreads: [AREA_SPREAD, spread, WIDTH_SPREAD, SKEW_SPREAD],
    };
    let Ok(mut current) = mixture.fit(&[[area.ln(), mean, variance.ln() / 2.0, 0.0]], false) else {
        return Vec::new();
    };

    let mut fits: Vec<Fit> = Vec::new();
    let mut setbacks = 0;
    loop {
        let least = fits.iter().map(|fit| fit.score).fold(f64::MAX, f64::min);
        let twin = mixture.fit(&current.peaks, !current.is_skewed);
        let pair: Vec<Fit> = std::iter::once(current).chain(twin).collect();
        let Some(best) = pair.iter().min_by(|a, b| a.score.total_cmp(&b.score)).cloned() else { break };
        fits.extend(pair);
        setbacks = if best.score < least { 0 } else { setbacks + 1 };
        let is_explained = dot(&best.residuals, &best.residuals) < 1.3 * measured.expected_misfit;
        if best.count() == MOST_PEAKS || setbacks > usize::from(!is_explained) {
            break;
        }
        let larger = mixture.extensions(&best).into_iter().filter_map(|peaks| mixture.fit(&peaks, best.is_skewed).ok());
        match larger.min_by(|a, b| a.score.total_cmp(&b.score)) {
            Some(fit) => current = fit,
            None => break,
        }
    }
    fits
}

impl Mixture<'_> {
    /// A peak's derivatives by its parameters, of which the first is its value; and the stride
    /// between the slices on which they are given.
    ///
    /// The kernel cannot tell a wide peak from a comb of its every few slices, which is far quicker
    /// to broaden. So that is what this gives, unless the peak is to be `whole`.
    fn draw(&self, &[ln_area, position, ln_width, skew]: &Peak, whole: bool) -> (Panel, usize) {
        let grid = &self.problem.grid;
        // A peak cannot be narrower than the slices that carry it.
        let (own, width) = (ln_width.exp(), ln_width.exp().hypot(0.6 * grid.step));
        let reach = |side: f64| position + side * width * (5.5 + 14.0 * (-side * skew).max(0.0));
        let slices = grid.slices([reach(-1.0), reach(1.0)]);
        let finest = 1.0 / ((1.0 + 2.0 * skew.abs()) / width).hypot(1.0 / self.problem.measured.sigma);
        let stride = if whole { 1 } else { ((0.8 * finest / grid.step) as usize).max(1) };
        let top = stride as f64 * ln_area.exp() / (width * TAU.sqrt());
        let derivatives = |slice: usize| {
            let z = (grid.volume(slice) - position) / width;
            let u = (skew * z).min(30.0);
            // The exponent, and its derivatives by z and by q.
            let (fall, by_z, by_skew) = if u.abs() < 1e-3 {
                (z * z / 2.0 * (1.0 + u / 3.0), z * (1.0 + u / 2.0), z.powi(3) / 6.0)
            } else {
                let rise = u.exp_m1();
                let fall = (rise - u) / (skew * skew);
                (fall, rise / skew, (z * rise / skew - 2.0 * fall) / skew)
            };
            let x = if fall < 25.0 { top * (-fall).exp() } else { 0.0 };
            [x, x * by_z / width, x * (z * by_z - 1.0) * (own / width).powi(2), -x * by_skew]
        };
        (Panel { first: slices.start, entries: slices.step_by(stride).map(derivatives).collect() }, stride)
    }

    /// W·G times those derivatives.
    fn broadened(&self, peak: &Peak) -> Panel {
        let (comb, stride) = self.draw(peak, false);
        self.problem.white_rows.times(&comb, stride)
    }

    fn sum(&self, peaks: &[Peak]) -> Vec<f64> {
        let mut sharp = vec![0.0; self.problem.grid.count()];
        for peak in peaks {
            self.draw(peak, true).0.lane(0).for_each(|(i, value)| sharp[i] += value);
        }
        sharp
    }

    /// The best sum that is reached from `peaks`. Unless it `is_skewed`, every q stays at zero.
    fn fit(&self, peaks: &[Peak], is_skewed: bool) -> Result<Fit, SolverError> {
        let is_free = |k: usize| is_skewed || k % 4 != 3;
        let parameter = |(k, &value): (usize, &f64)| {
            let prior = Parameter::near(self.centres[k % 4], self.spreads[k % 4]);
            if is_free(k) { Parameter { value, ..prior } } else { prior }
        };
        let parameters: Vec<Parameter> = peaks.as_flattened().iter().enumerate().map(parameter).collect();
        let model = |values: &[f64]| {
            let panels: Vec<Panel> = values.as_chunks().0.iter().map(|peak| self.broadened(peak)).collect();
            let mut residuals = self.problem.white_data.clone();
            panels.iter().for_each(|panel| panel.lane(0).for_each(|(i, value)| residuals[i] -= value));
            (residuals, Panels { count: values.len(), panels })
        };
        let derivatives = |_: &[f64], drawn: &Panels| drawn.clone().with_factors(|k| f64::from(is_free(k)));
        // A run takes dozens of these fits, and their scores are approximate anyway, so the tolerance is wide.
        let Minimum { values, residuals, objective, stop, factor, .. } =
            minimise_squares(model, derivatives, &parameters, 2e-4)?;
        let peaks = values.as_chunks().0.to_vec();
        let score = objective + factor.ln_determinant() + COST_OF_PEAK * peaks.len() as f64;
        let complexity = score - dot(&residuals, &residuals);
        Ok(Fit { sharp: self.sum(&peaks), peaks, is_skewed, score, complexity, stop, residuals })
    }

    /// Starts with one more peak: narrow and broad where the residual most wants one, and the
    /// peak that lies on the largest residual split in two.
    fn extensions(&self, fit: &Fit) -> Vec<Vec<Peak>> {
        let (grid, kernel_sd) = (&self.problem.grid, self.problem.measured.profile.sd());
        let pull = self.problem.white_matrix.apply_transposed(&fit.residuals);
        let best_of_width = |width: f64| {
            let stride = (0.5 * width.max(0.7 * kernel_sd) / grid.step).max(1.0) as usize;
            let candidate = |i: usize| {
                let image = self.broadened(&[0.0, grid.volume(i), width.ln(), 0.0]);
                let (along, square) = (image.dots(&fit.residuals)[0], image.lane(0).map(|(_, y)| y * y).sum::<f64>());
                let area = along / (square + (-2.0 * self.centres[0]).exp());
                (along * area.max(0.0), [area.max(1e-300).ln(), grid.volume(i), width.ln(), 0.0])
            };
            (0..grid.count())
                .step_by(stride)
                .map(candidate)
                .filter(|(gain, _)| *gain > 0.0)
                .max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let added =
            [0.4 * kernel_sd, (2.0 * kernel_sd).max(2.0 * self.centres[2].exp())].into_iter().filter_map(best_of_width);
        let mut starts: Vec<Vec<Peak>> = added.map(|(_, peak)| [&fit.peaks[..], &[peak]].concat()).collect();

        let strain = |k: &usize| self.draw(&fit.peaks[*k], true).0.lane(0).map(|(i, x)| x * pull[i].abs()).sum::<f64>();
        if let Some(k) = (0..fit.count()).max_by(|a, b| strain(a).total_cmp(&strain(b))) {
            let mut peaks = fit.peaks.clone();
            let [ln_area, position, ln_width, _] = peaks.remove(k);
            peaks.extend(
                [-0.7, 0.7].map(|side| [ln_area - 2f64.ln(), position + side * ln_width.exp(), ln_width - 0.35, 0.0]),
            );
            starts.push(peaks);
        }
        starts
    }
}
