//! The direct fit: area × (Poisson trace ⊛ kernel) + a straight baseline, by least squares on a
//! standard's raw peak. Neighbouring peaks of a cocktail are fitted together.

use std::cell::RefCell;

use serde::{Deserialize, Serialize};

use super::poisson::broadened;
use super::{Estimate, EstimateError, Estimator, PoissonStandard, Widths, schnoll_bitai};
use crate::broadening::{Profile, Shape};
use crate::numeric::{Interval, Parameter, Stop, add_scaled, fit_curve, rms};
use crate::trace::{Noise, Peak, Survey, Trace};

/// Area, position, σ and τ.
const PER_PEAK: usize = 4;
/// The lower bound of σ, as a share of the peak's width. A fit that ends there has not found σ.
const LEAST_SIGMA: f64 = 0.04;

#[derive(Clone, Copy, Debug)]
pub struct StandardPeak {
    pub peak: Peak,
    pub standard: PoissonStandard,
}

/// What one standard says about the kernel. Volumes are in mL.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PeakFit {
    pub volume: f64,
    pub widths: Widths,
    /// By the direct fit and by Schnöll-Bitai's Methods 1, 2 and 3, or why each gives none.
    pub estimates: [Estimate; 4],
    /// Standard errors, allowing for correlated residuals.
    pub sigma_error: f64,
    pub tau_error: f64,
    /// The SD of the standard's own Poisson distribution.
    pub own_sd: f64,
    /// The rms residual, as a fraction of the peak's height, and the part of it that is not noise.
    pub misfit: f64,
    pub excess_misfit: f64,
    /// Why the fit cannot be used, if it cannot.
    pub flaw: Option<EstimateError>,
    /// A fit that did not converge is still judged by its misfit and its errors, like any other.
    pub stop: Stop,
    /// The peak and the fitted curve, less the fitted baseline.
    pub measured: Trace,
    pub model: Trace,
}

impl PeakFit {
    /// Takes its widths from one of Schnöll-Bitai's methods, if `estimator` is one.
    pub fn adopt(&mut self, estimator: Estimator) {
        let methods = [Estimator::Method1, Estimator::Method2, Estimator::Method3];
        match methods.iter().position(|method| *method == estimator).map(|k| self.estimates[k + 1]) {
            Some(Ok(widths)) => {
                // The methods' own bias, about a twentieth of the width, is their main error.
                let error = 0.05 * widths.profile().sd();
                (self.widths, self.sigma_error, self.tau_error) = (widths, error, error);
            }
            Some(Err(reason)) => self.flaw = self.flaw.or(Some(reason)),
            None => {}
        }
    }
}

/// One result for each of `standards`, which are in order of elution in one run.
pub fn fit_standards(
    survey: &Survey,
    standards: &[StandardPeak],
    shape: Shape,
    smoothing: f64,
) -> Vec<Result<PeakFit, EstimateError>> {
    let overlap = |a: &StandardPeak, b: &StandardPeak| extent(&a.peak).to > extent(&b.peak).from;
    let fit = |group: &[StandardPeak]| match fit_group(survey, group, shape, smoothing) {
        Ok(fits) => fits.into_iter().map(Ok).collect(),
        Err(error) => vec![Err(error); group.len()],
    };
    standards.chunk_by(overlap).flat_map(fit).collect()
}

/// The peak, its tail, and some baseline on both sides.
fn extent(peak: &Peak) -> Interval {
    Interval::new(peak.apex - 2.5 * peak.width(), peak.apex + 3.5 * peak.width())
}

/// The group's extent, cut short of any solvent peak.
fn window(survey: &Survey, group: &[StandardPeak]) -> Interval {
    let (first, last) = (group[0].peak, group[group.len() - 1].peak);
    let foreign = || survey.peaks.iter().chain(&survey.dips).filter(|other| other.prominence > 0.15 * last.prominence);
    // The taller a neighbour, the further out its flank matters.
    let margin = |other: &Peak| (2.0 * (200.0 * other.prominence / last.prominence).ln()).sqrt() / 1.177;
    let ends = foreign().filter(|other| other.apex > last.flanks.to);
    let starts = foreign().filter(|other| other.apex < first.flanks.from);
    let end = ends
        .map(|other| other.apex - margin(other) * (other.apex - other.flanks.from))
        .fold(extent(&last).to, f64::min);
    let start = starts.map(|other| other.apex + 2.0 * other.width()).fold(extent(&first).from, f64::max);
    Interval::new(start.min(first.onset()), end.max(last.apex))
}

/// A peak's shift from its apex, its σ and its τ.
type Form = [f64; 3];

/// Those of the peak at that place in its group, among the fit's parameters.
fn area_and_form(parameters: &[f64], place: usize) -> (f64, Form) {
    let own = &parameters[2 + PER_PEAK * place..];
    (own[0], [own[1], own[2], own[3]])
}

/// The last few forms of one peak, each with its heights. A derivative moves one parameter, which leaves most peaks as they were.
#[derive(Default)]
struct RecentPeaks(Vec<(Form, Vec<f64>)>);

impl RecentPeaks {
    /// A peak's own three derivatives come between two uses of the same form.
    const KEPT: usize = 8;

    fn heights(&mut self, form: Form, draw: impl FnOnce() -> Vec<f64>) -> &[f64] {
        let place = self.0.iter().position(|(known, _)| *known == form).unwrap_or_else(|| {
            self.0.truncate(Self::KEPT - 1);
            self.0.insert(0, (form, draw()));
            0
        });
        &self.0[place].1
    }
}

fn fit_group(
    survey: &Survey,
    group: &[StandardPeak],
    shape: Shape,
    smoothing: f64,
) -> Result<Vec<PeakFit>, EstimateError> {
    let narrowest = group.iter().map(|member| member.peak.width()).fold(f64::MAX, f64::min);
    let tallest = Peak::tallest(group.iter().map(|member| &member.peak));
    let between = window(survey, group);
    let factor = (narrowest / 16.0 / survey.level.step).max(1.0) as usize;
    let data = survey.level.crop(between).bin(factor).map(|_, y| y / tallest);
    let binning_variance = (data.step.powi(2) - survey.level.step.powi(2)) / 12.0;
    let nodes: Vec<_> = group.iter().map(|member| member.standard.nodes(member.peak.width() / 5.0)).collect();

    // Each peak is held by its mean, not its Gaussian centre, which would trade off against τ.
    let unit_peak = |k: usize, [shift, sigma, tau]: Form| {
        let (peak, nodes) = (group[k].peak, &nodes[k]);
        let profile = Profile::new(shape, sigma, tau).with_mean(peak.apex + shift).widened(binning_variance);
        let is_near = move |volume: f64| (-4.0..9.0).contains(&((volume - peak.apex) / peak.width()));
        move |volume: f64| if is_near(volume) { broadened(nodes, &profile, volume) } else { 0.0 }
    };
    let baseline_at = |p: &[f64], volume: f64| p[0] + p[1] * (volume - between.from) / (between.to - between.from);
    let recent: Vec<RefCell<RecentPeaks>> = group.iter().map(|_| RefCell::default()).collect();
    let residuals = |p: &[f64]| -> Vec<f64> {
        let mut peaks = vec![0.0; data.count()];
        for (k, recent) in recent.iter().enumerate() {
            let (area, form) = area_and_form(p, k);
            let drawn = || data.points().map(|(volume, _)| volume).map(unit_peak(k, form)).collect();
            add_scaled(&mut peaks, area, recent.borrow_mut().heights(form, drawn));
        }
        data.points().zip(peaks).map(|((volume, y), peaks)| y - baseline_at(p, volume) - peaks).collect()
    };

    let mut parameters = vec![Parameter::free(data.signal[0], 1.0), Parameter::free(0.0, 1.0)];
    for StandardPeak { peak, .. } in group {
        let width = peak.width();
        parameters.extend([
            Parameter::free(1.1 * width * peak.prominence / tallest, width).between(0.0, f64::MAX),
            Parameter::free(0.1 * width, 0.5 * width).between(-width, 2.0 * width),
            Parameter::free(0.28 * width, 0.2 * width).between(LEAST_SIGMA * width, width),
            Parameter::free(0.28 * width, 0.2 * width).between(0.0, 2.0 * width),
        ]);
    }
    if data.count() <= parameters.len() + 2 {
        return Err(EstimateError::TooFewPoints);
    }
    let minimum = fit_curve(residuals, &parameters)?;
    let (p, rest) = (&minimum.values, data.with_signal(minimum.residuals.clone()));

    let run_noise = Noise::estimate(&survey.level.bin(factor).signal).sd;
    let describe = |(k, StandardPeak { peak, standard }): (usize, &StandardPeak)| {
        let i = 2 + PER_PEAK * k;
        let (sigma, tau) = (p[i + 2], if shape == Shape::Gaussian { 0.0 } else { p[i + 3] });
        let own_rest = rest.crop(extent(peak));
        let (area, form) = area_and_form(p, k);
        let fitted = unit_peak(k, form);
        let model = own_rest.map(|volume, _| area * fitted(volume) * tallest);
        let measured = model.map(|volume, y| y + own_rest.at(volume) * tallest);
        let noise = Noise::of_residuals(&own_rest.signal);
        let scale = noise.sd * ((1.0 + noise.correlation) / (1.0 - noise.correlation)).min(12.0).sqrt();
        let only = |place: usize| (0..p.len()).map(|other| f64::from(other == place)).collect::<Vec<f64>>();
        let covariance = |a: usize, b: usize| scale * scale * minimum.covariances(&only(i + a))[i + b];
        // Near τ = 0 the two trade off freely, but σ² + τ² stays well determined. There τ's variance has
        // no bound, so it is given one: τ cannot be off by more than the whole width.
        let total = sigma.hypot(tau);
        let bounded = |a: usize, b: usize| {
            covariance(a, b) - covariance(a, 3) * covariance(b, 3) / (covariance(3, 3) + total * total)
        };
        let total_variance =
            sigma * sigma * bounded(2, 2) + 2.0 * sigma * tau * bounded(2, 3) + tau * tau * bounded(3, 3);
        let total_error = total_variance.max(0.0).sqrt() / total;
        let misfit = rms(&own_rest.signal) * tallest / model.height().max(1e-9 * tallest);
        let flaws = [
            (peak.clipped, EstimateError::Saturated),
            (peak.width() < 5.0 * survey.level.step, EstimateError::TooFewPoints),
            (between.to < peak.flanks.to + 0.25 * peak.width(), EstimateError::RunsIntoSolvent),
            (standard.lambda() < 5.0 || standard.sd() > 2.5 * total, EstimateError::BroadStandard),
            (misfit > 0.08, EstimateError::Misfit),
            (total_error > 0.25 * total || sigma < 1.001 * LEAST_SIGMA * peak.width(), EstimateError::Undetermined),
        ];
        let widths = Widths { shape, sigma, tau };
        let [first, second, third] = schnoll_bitai::methods(&measured, standard, smoothing);
        PeakFit {
            volume: survey.precise_apex(peak),
            widths,
            estimates: [Ok(widths), first, second, third],
            excess_misfit: (misfit.powi(2) - 2.0 * (run_noise / model.height().max(1e-9 * tallest)).powi(2))
                .clamp(0.0, 0.5)
                .sqrt(),
            sigma_error: covariance(2, 2).max(0.0).sqrt().min(total_error + 0.1 * total),
            tau_error: covariance(3, 3).max(0.0).sqrt().min(total_error + 0.3 * total),
            own_sd: standard.sd(),
            misfit,
            flaw: flaws.iter().find(|(applies, _)| *applies).map(|(_, flaw)| *flaw),
            stop: minimum.stop,
            measured,
            model,
        }
    };
    Ok(group.iter().enumerate().map(describe).collect())
}

#[cfg(test)]
mod tests {
    use super::super::poisson::tests::simulated;
    use super::*;

    #[test]
    fn recovers_the_kernel_of_noise_free_standards() {
        let cases = [
            (0.2, 0.1, &[50.0, 1000.0][..]),
            (0.2, 0.15, &[200.0]),
            (0.18, 0.18, &[50.0, 1000.0, 2e4]),
            (0.15, 0.3, &[200.0, 1000.0]),
        ];
        for (sigma, tau, lambdas) in cases {
            for (standard, trace) in lambdas.iter().map(|&lambda| simulated(sigma, tau, lambda)) {
                let survey = Survey::of(&trace);
                let fit = fit_standards(&survey, &[StandardPeak { peak: survey.peaks[0], standard }], Shape::Emg, 0.05)
                    .remove(0)
                    .unwrap();
                assert!(
                    (fit.widths.sigma - sigma).abs() < 0.003 && (fit.widths.tau - tau).abs() < 0.003,
                    "{:?}",
                    fit.widths
                );
                assert_eq!((fit.flaw, fit.stop), (None, Stop::Converged));
            }
        }
    }
}
