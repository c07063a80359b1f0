//! Finding the components without starting values: one is added at a time, where the fit most wants it.
//!
//! Real modes and real kernels are never quite of the shape that is fitted, and on a quiet trace every further component
//! would mend a little of that. So while they are counted, the data are given the errors that such faults cause, and a
//! component must stand out from those.

use super::errors::Errors;
use super::model::{Fit, Freedom, Term, USUAL_TRAILING};
use super::observation::Observation;
use super::outcome::{Composition, composition};
use super::{ComponentError, ComponentSettings, ComponentShape, GivenComponent, MOST_COMPONENTS, MassRule, Sample};
use crate::numeric::{argmax, smooth};

/// In shares of the signal: by how much a right model misses a trace through a kernel, and one without a kernel.
const MISFIT_WITH_KERNEL: f64 = 0.012;
const MISFIT_WITHOUT_KERNEL: f64 = 0.03;
/// A kernel misses a sample by this many times as much as the standards to which it was fitted.
const BEYOND_STANDARDS: f64 = 1.5;
/// A fit takes up much of a model's error in its own values, so that error is this many times what is left.
const ABSORBED: f64 = 2.0;
/// No fit is taken to be better than this.
const LEAST_MISFIT: f64 = 0.002;
/// What each fitted value must gain in χ².
const COST_OF_VALUE: f64 = 5.0;
/// A smaller share of the mass cannot be told from a bend of the baseline.
const LEAST_SHARE: f64 = 0.005;
/// A sample that is narrower than this holds no Flory distribution.
const LEAST_FLORY: f64 = 1.6;

struct Search<'a> {
    observations: &'a [Observation<'a>],
    errors: &'a [Errors],
    settings: &'a ComponentSettings,
}

/// The best fit of one shape, and the best with one component fewer.
struct Found<'a> {
    fit: Fit<'a>,
    simpler: Option<Fit<'a>>,
}

fn score(fit: &Fit) -> f64 {
    fit.minimum.objective + COST_OF_VALUE * fit.freedom() as f64
}

pub fn resolve(sample: Sample, settings: &ComponentSettings) -> Result<Composition, ComponentError> {
    resolve_together(&[sample], settings)?.pop().ok_or(ComponentError::NoPeak)
}

/// The samples share their components' masses and widths. There is one composition for each, in the same order.
pub fn resolve_together(samples: &[Sample], settings: &ComponentSettings) -> Result<Vec<Composition>, ComponentError> {
    let mut observations = Vec::new();
    for sample in samples {
        settings.check(sample.curve)?;
        observations.push(Observation::new(*sample)?);
    }
    let least_count = settings.count.unwrap_or(1).max(settings.given.len());
    if observations.iter().map(|observation| observation.data.count()).min().ok_or(ComponentError::NoSeries)?
        < 6 * least_count
    {
        return Err(ComponentError::TooMany(least_count));
    }
    let usual_misfit = |observation: &Observation| {
        observation
            .sample
            .kernel
            .map_or(MISFIT_WITHOUT_KERNEL, |kernel| MISFIT_WITH_KERNEL.hypot(BEYOND_STANDARDS * kernel.misfit()))
    };
    let coarse: Vec<Errors> = observations
        .iter()
        .map(|observation| observation.errors(usual_misfit(observation)))
        .collect::<Result<_, _>>()?;
    let search = Search { observations: &observations, errors: &coarse, settings };
    let mut found: Vec<Found> = search.shapes().into_iter().filter_map(|shape| search.grown(shape)).collect();
    found.sort_by(|a, b| score(&a.fit).total_cmp(&score(&b.fit)));
    let best = found.first().ok_or(ComponentError::NotConverged)?;
    let count = best.fit.terms().len();

    // With the count settled, the errors are those that the best fit really leaves.
    let own_errors = |(run, observation): (usize, &Observation)| {
        observation.errors((ABSORBED * observation.misfit_of(&best.fit.rest(run))).max(LEAST_MISFIT))
    };
    let fine: Vec<Errors> = observations.iter().enumerate().map(own_errors).collect::<Result<_, _>>()?;
    let refitted = |fit: &Fit, freedom| Fit::of(&observations, &fine, fit.terms(), freedom).ok();
    let alike = found.iter().filter(|other| other.fit.terms().len() == count);
    let mut fits: Vec<Fit> = alike.filter_map(|other| refitted(&other.fit, Freedom::Strict)).collect();
    fits.sort_by(|a, b| score(a).total_cmp(&score(b)));
    let chosen = fits.first().ok_or(ComponentError::NotConverged)?;
    let loose = refitted(chosen, Freedom::Loose).ok_or(ComponentError::NotConverged)?;
    let is_needless = |simpler: &Fit| simpler.minimum.objective < chosen.minimum.objective + COST_OF_VALUE;
    let simpler = best.simpler.as_ref().and_then(|simpler| refitted(simpler, Freedom::Strict)).filter(is_needless);
    if !chosen.minimum.stop.is_converged() && simpler.is_none() {
        return Err(ComponentError::NotConverged);
    }
    let each = |(run, observation)| composition(observation, run, chosen, &loose, simpler.as_ref());
    observations.iter().enumerate().map(each).collect()
}

impl<'a> Search<'a> {
    fn shapes(&self) -> Vec<ComponentShape> {
        if let Some(shape) = self.settings.shape {
            return vec![shape];
        }
        let is_broad = (0..self.observations.len()).any(|run| self.moments(run).1.exp() > LEAST_FLORY);
        [ComponentShape::SchulzZimm, ComponentShape::LogNormal]
            .into_iter()
            .chain(is_broad.then_some(ComponentShape::Flory))
            .collect()
    }

    /// The mean and the variance of ln M in a trace, as it was measured.
    fn moments(&self, run: usize) -> (f64, f64) {
        let observation = &self.observations[run];
        let points = || observation.data.points().map(|(volume, y)| (observation.ln_mass_at(volume), y.max(0.0)));
        let total: f64 = points().map(|(_, y)| y).sum();
        let mean = points().map(|(x, y)| x * y).sum::<f64>() / total;
        (mean, points().map(|(x, y)| (x - mean).powi(2) * y).sum::<f64>() / total)
    }

    /// A term with its top near `ln_mp`, that `variance` in ln M, and that `share` of each trace.
    fn term(&self, given: GivenComponent, shape: ComponentShape, (ln_mp, variance): (f64, f64), share: f64) -> Term {
        let shape = given.shape.unwrap_or(shape);
        let variance = if shape == ComponentShape::Flory { 1.0 } else { variance.clamp(0.002, 2.0) };
        let ln_mn = match (&given.measured, given.mass) {
            (Some(run), _) => run.averages.mn.ln(),
            (None, MassRule::Near(mn) | MassRule::Fixed(mn)) => mn.ln(),
            _ => ln_mp - 0.6 * variance,
        };
        let areas = self.observations.iter().map(|observation| share * observation.data.area()).collect();
        Term { given, shape, ln_mn, ln_width: variance.exp_m1().ln(), trailing: USUAL_TRAILING, areas }
    }

    fn best_of(&self, starts: Vec<Vec<Term>>) -> Option<Fit<'a>> {
        let fits =
            starts.into_iter().filter_map(|terms| Fit::of(self.observations, self.errors, terms, Freedom::Strict).ok());
        fits.min_by(|a, b| a.minimum.objective.total_cmp(&b.minimum.objective))
    }

    /// The given components, or else one. Those without a mass start spread over the peak, in either order.
    fn first_fit(&self, shape: ComponentShape) -> Option<Fit<'a>> {
        let given =
            if self.settings.given.is_empty() { &[GivenComponent::default()][..] } else { &self.settings.given };
        let (observation, count) = (&self.observations[0], given.len() as f64);
        let (mean, variance) = self.moments(0);
        let apex = observation.data.volume(argmax(&observation.data.signal));
        let own = (variance - observation.blur_at(apex)).max(0.2 * variance) / count;
        let start = |centre: f64, sense: f64| {
            let placed = |(k, given): (usize, &GivenComponent)| {
                let offset = sense * (2.0 * k as f64 + 1.0 - count) / count * variance.sqrt();
                self.term(given.clone(), shape, (centre + offset, own), 1.0 / count)
            };
            given.iter().enumerate().map(placed).collect::<Vec<Term>>()
        };
        let has_unplaced =
            given.len() > 1 && given.iter().any(|given| given.mass == MassRule::Free && given.measured.is_none());
        let others =
            if has_unplaced { vec![start(mean, 1.0), start(observation.ln_mass_at(apex), 0.0)] } else { Vec::new() };
        self.best_of([vec![start(mean, -1.0)], others].concat())
    }

    /// Starts with one more term: where the residual is highest, and the two largest terms each split in two.
    fn extensions(&self, fit: &Fit, shape: ComponentShape) -> Vec<Vec<Term>> {
        let terms = fit.terms();
        let mut highest = (f64::MIN, 0, 0);
        for run in 0..self.observations.len() {
            let smoothed = smooth(&self.observations[run].relative(&fit.rest(run)), 1.5);
            let top = argmax(&smoothed);
            if smoothed[top] > highest.0 {
                highest = (smoothed[top], run, top);
            }
        }
        let observation = &self.observations[highest.1];
        let place = (observation.ln_mass_at(observation.data.volume(highest.2)), 0.15 * self.moments(highest.1).1);
        let mut starts = vec![[terms.clone(), vec![self.term(GivenComponent::default(), shape, place, 0.05)]].concat()];

        let mut largest: Vec<usize> = (0..terms.len()).filter(|&k| terms[k].has_free_mass()).collect();
        let size = |k: &usize| terms[*k].areas.iter().sum::<f64>() * terms[*k].ln_width.exp().ln_1p().sqrt();
        largest.sort_by(|a, b| size(b).total_cmp(&size(a)));
        for k in largest.into_iter().take(2) {
            let half = |side: f64| {
                let Term { ln_mn, ln_width, .. } = terms[k];
                let offset =
                    0.7 * (ln_width.exp().ln_1p() + 0.3 * observation.blur_at(observation.data.span().middle())).sqrt();
                let areas = terms[k].areas.iter().map(|area| area / 2.0).collect();
                Term { ln_mn: ln_mn + side * offset, ln_width: ln_width - 0.8, areas, ..terms[k].clone() }
            };
            let mut split = terms.clone();
            split[k] = half(-1.0);
            split.push(Term { given: GivenComponent::default(), shape, ..half(1.0) });
            starts.push(split);
        }
        starts
    }

    /// Adds components until there are as many as were asked for, or until the next is not worth its values.
    fn grown(&self, shape: ComponentShape) -> Option<Found<'a>> {
        let mut found = Found { fit: self.first_fit(shape)?, simpler: None };
        let most =
            self.observations.iter().map(|observation| observation.data.count() / 6).fold(MOST_COMPONENTS, usize::min);
        while found.fit.terms().len() < self.settings.count.unwrap_or(most) {
            let is_asked = self.settings.count.is_some();
            // Even the simplest component has two values to pay for.
            if !is_asked && found.fit.minimum.objective < 2.0 * COST_OF_VALUE {
                break;
            }
            let larger = self.best_of(self.extensions(&found.fit, shape));
            match larger {
                Some(larger) if is_asked || self.is_worthwhile(&larger, &found.fit) => {
                    found = Found { simpler: Some(found.fit), fit: larger };
                }
                None if is_asked => return None,
                _ => break,
            }
        }
        Some(found)
    }

    fn is_worthwhile(&self, larger: &Fit, smaller: &Fit) -> bool {
        let is_seen = |term: &Term| {
            term.areas
                .iter()
                .zip(self.observations)
                .any(|(area, observation)| *area > LEAST_SHARE * observation.data.area())
        };
        // What the traces of a series share in their misfits is no evidence several times over.
        let cost = COST_OF_VALUE * (larger.freedom() - smaller.freedom()) as f64 * self.observations.len() as f64;
        let new_terms = &larger.terms()[self.settings.given.len()..];
        larger.minimum.objective + cost < smaller.minimum.objective && new_terms.iter().all(is_seen)
    }
}
