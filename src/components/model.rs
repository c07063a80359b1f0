//! Given components fitted to one or several traces, which share them and differ in their amounts:
//!
//! ```text
//! yᵣ = Σₖ areaᵣₖ·kernel ⊛ modeₖ + Σⱼ cᵣⱼ·nuisanceᵣⱼ,   area ≥ 0,   c ~ N(0, 1)
//! ```

use std::sync::Arc;

use super::errors::Errors;
use super::observation::Observation;
use super::shape::Mode;
use super::{ComponentError, ComponentShape, GivenComponent, MassRule, MeasuredComponent};
use crate::numeric::{BandedColumns, Minimum, Panels, Parameter, add_scaled, extremes, minimise_squares};

/// The least and the greatest Đ − 1 of a fitted component.
const WIDTHS: [f64; 2] = [2e-4, 20.0];
/// In a loose fit, the SD by which q may leave its shape's,
const SKEW_PLAY: f64 = 0.2;
/// by which ln Mn may leave a fixed or tied value,
const MASS_PLAY: f64 = 0.02;
/// and by which ln(Đ − 1) may leave a fixed one.
const WIDTH_PLAY: f64 = 0.1;
/// The usual and the greatest `Term::trailing`.
pub const USUAL_TRAILING: f64 = 0.5;
const MOST_TRAILING: f64 = 0.95;
const STEP: f64 = 1e-5;

/// Whether the components keep to their shapes and their rules, or may stray as real ones do.
#[derive(Clone, Copy, PartialEq)]
pub enum Freedom {
    Strict,
    Loose,
}

/// A component, with the values from which a fit starts or at which it ended.
#[derive(Clone, Debug)]
pub struct Term {
    pub given: GivenComponent,
    pub shape: ComponentShape,
    pub ln_mn: f64,
    /// ln(Đ − 1)
    pub ln_width: f64,
    /// Without a kernel, the share of every mode's SD that lies in the column's tail.
    pub trailing: f64,
    /// In each trace.
    pub areas: Vec<f64>,
}

impl Term {
    pub fn measured(&self) -> Option<&Arc<MeasuredComponent>> {
        self.given.measured.as_ref()
    }

    /// `None` leaves Đ to the fit.
    fn set_dispersity(&self, ln_mn: f64, repeat_unit: f64) -> Option<f64> {
        self.shape.dispersity(ln_mn.exp(), repeat_unit).or(self.given.dispersity)
    }

    pub fn has_free_mass(&self) -> bool {
        self.measured().is_none() && matches!(self.given.mass, MassRule::Free | MassRule::Near(_))
    }

    fn may_trail(&self) -> bool {
        self.measured().is_none() && self.shape.has_own_width()
    }

    pub fn has_free_width(&self) -> bool {
        self.may_trail() && self.given.dispersity.is_none()
    }
}

/// The places of a term's parameters. What is `None` keeps to its rule. In a loose fit, a value that has a rule is
/// an offset from it.
#[derive(Clone, Copy, Default)]
struct Places {
    mass: Option<usize>,
    width: Option<usize>,
    skew: Option<usize>,
}

/// Each trace's areas and nuisances come first, and then what the terms' shapes share.
pub struct Sum<'a> {
    observations: &'a [Observation<'a>],
    errors: &'a [Errors],
    terms: Vec<Term>,
    places: Vec<Places>,
    /// Without a kernel, the place of `Term::trailing`.
    trailing: Option<usize>,
    /// The place of each trace's first parameter.
    firsts: Vec<usize>,
    /// For each trace, those of the measured terms.
    measured: Vec<Vec<Option<Vec<f64>>>>,
}

pub struct Fit<'a> {
    pub sum: Sum<'a>,
    pub minimum: Minimum,
}

impl<'a> Fit<'a> {
    pub fn of(
        observations: &'a [Observation<'a>],
        errors: &'a [Errors],
        terms: Vec<Term>,
        freedom: Freedom,
    ) -> Result<Self, ComponentError> {
        let (mut parameters, mut firsts) = (Vec::new(), Vec::new());
        for (run, observation) in observations.iter().enumerate() {
            firsts.push(parameters.len());
            let unit = 0.3 * observation.data.area();
            parameters.extend(terms.iter().map(|term| Parameter::free(term.areas[run], unit).between(0.0, f64::MAX)));
            parameters.extend(observation.nuisances.iter().map(|_| Parameter::near(0.0, 1.0)));
        }
        let ends = observations
            .iter()
            .flat_map(|observation| observation.data.span().ends().map(|end| observation.ln_mass_at(end)));
        let [lightest, heaviest] = extremes(ends);
        let is_loose = freedom == Freedom::Loose;
        let mut place = |parameter: Option<Parameter>| {
            parameters.push(parameter?);
            Some(parameters.len() - 1)
        };
        let has_kernel = observations.iter().all(|observation| observation.sample.kernel.is_some());
        let may_trail = !has_kernel && terms.iter().any(Term::may_trail);
        let trailing = Parameter { value: terms[0].trailing, unit: 0.2, ..Parameter::share(USUAL_TRAILING) };
        let trailing = place(may_trail.then(|| trailing.between(0.0, MOST_TRAILING)));
        let mut places = Vec::new();
        for term in &terms {
            let play = |sd: f64| (is_loose && term.measured().is_none()).then(|| Parameter::near(0.0, sd));
            let spread =
                (term.ln_width.exp().ln_1p() + observations[0].blur_at(observations[0].data.span().middle())).sqrt();
            let mass = Parameter::free(term.ln_mn, spread.min(0.5)).between(lightest - 2.0, heaviest);
            let width = Parameter::free(term.ln_width, 0.7).between(WIDTHS[0].ln(), WIDTHS[1].ln());
            places.push(Places {
                mass: place(if term.has_free_mass() { Some(mass) } else { play(MASS_PLAY) }),
                width: place(if term.has_free_width() { Some(width) } else { play(WIDTH_PLAY) }),
                skew: place(play(SKEW_PLAY)),
            });
        }
        let of_run = |observation: &Observation| {
            terms.iter().map(|term| Some(observation.trace_of_run(term.measured()?))).collect()
        };
        let measured = observations.iter().map(of_run).collect();
        let sum = Sum { observations, errors, terms, places, trailing, firsts, measured };
        let minimum = minimise_squares(|p| (sum.residuals(p), ()), |p, ()| sum.derivatives(p), &parameters, 1e-5)?;
        Ok(Self { sum, minimum })
    }

    /// With the values that it has found.
    pub fn terms(&self) -> Vec<Term> {
        let (sum, values) = (&self.sum, &self.minimum.values);
        let found = |(k, term): (usize, &Term)| Term {
            ln_mn: sum.ln_mn(values, k),
            ln_width: (sum.dispersity(values, k) - 1.0).ln(),
            trailing: sum.trailing.map_or(0.0, |place| values[place]),
            areas: sum.firsts.iter().map(|first| values[first + k]).collect(),
            ..term.clone()
        };
        sum.terms.iter().enumerate().map(found).collect()
    }

    /// A trace less the model.
    pub fn rest(&self, run: usize) -> Vec<f64> {
        self.sum.rest(&self.minimum.values, run)
    }

    /// The number of values that were fitted to the terms of one trace.
    pub fn freedom(&self) -> usize {
        self.sum
            .terms
            .iter()
            .map(|term| 1 + usize::from(term.has_free_mass()) + usize::from(term.has_free_width()))
            .sum()
    }
}

impl Sum<'_> {
    fn ln_mn(&self, values: &[f64], k: usize) -> f64 {
        let (term, own) = (&self.terms[k], self.places[k].mass.map(|place| values[place]));
        match term.given.mass {
            _ if term.measured().is_some() => term.ln_mn,
            MassRule::Free | MassRule::Near(_) => own.unwrap_or(term.ln_mn),
            MassRule::Fixed(mn) => mn.ln() + own.unwrap_or(0.0),
            MassRule::Tied { to, factor } => self.ln_mn(values, to) + factor.ln() + own.unwrap_or(0.0),
        }
    }

    fn dispersity(&self, values: &[f64], k: usize) -> f64 {
        let (term, own) = (&self.terms[k], self.places[k].width.map(|place| values[place]));
        match term.set_dispersity(self.ln_mn(values, k), self.observations[0].sample.repeat_unit) {
            Some(dispersity) => 1.0 + (dispersity - 1.0) * own.unwrap_or(0.0).exp(),
            None => 1.0 + own.unwrap_or(term.ln_width).exp(),
        }
    }

    pub fn mode(&self, values: &[f64], k: usize) -> Mode {
        let trailing = self.trailing.filter(|_| self.terms[k].may_trail()).map_or(0.0, |place| values[place]);
        let mode =
            Mode::trailing(self.terms[k].shape, self.ln_mn(values, k).exp(), self.dispersity(values, k), trailing);
        self.places[k].skew.map_or(mode, |place| mode.skewed(values[place]))
    }

    pub fn areas<'v>(&self, values: &'v [f64], run: usize) -> &'v [f64] {
        &values[self.firsts[run]..][..self.terms.len()]
    }

    /// That of a term of unit area.
    pub fn trace(&self, values: &[f64], run: usize, k: usize) -> Vec<f64> {
        self.measured[run][k].clone().unwrap_or_else(|| self.observations[run].trace_of(self.mode(values, k)))
    }

    fn rest(&self, values: &[f64], run: usize) -> Vec<f64> {
        let observation = &self.observations[run];
        let mut rest = observation.data.signal.clone();
        for (k, area) in self.areas(values, run).iter().enumerate() {
            add_scaled(&mut rest, -area, &self.trace(values, run, k));
        }
        for (column, amount) in observation.nuisances.iter().zip(&values[self.firsts[run] + self.terms.len()..]) {
            add_scaled(&mut rest, -amount, column);
        }
        rest
    }

    fn residuals(&self, values: &[f64]) -> Vec<f64> {
        (0..self.observations.len()).flat_map(|run| self.errors[run].whitened(&self.rest(values, run))).collect()
    }

    fn derivatives(&self, values: &[f64]) -> Panels {
        let count = self.terms.len();
        let own_count: usize = self.observations.iter().map(|observation| count + observation.nuisances.len()).sum();
        let mut matrix = BandedColumns { rows: 0, columns: Vec::new() };
        let mut shared = vec![(0, Vec::new()); values.len() - own_count];
        for (run, observation) in self.observations.iter().enumerate() {
            let traces: Vec<Vec<f64>> = (0..count).map(|k| self.trace(values, run, k)).collect();
            let first = matrix.rows;
            matrix.columns.extend(
                traces.iter().chain(&observation.nuisances).map(|column| (first, self.errors[run].whitened(column))),
            );
            for (place, (_, whole)) in (own_count..).zip(&mut shared) {
                let mut moved = values.to_vec();
                moved[place] += STEP;
                let mut column = vec![0.0; observation.data.count()];
                // A mass moves the components that are tied to it, too.
                for (k, area) in self.areas(values, run).iter().enumerate() {
                    let (Places { mass, width, skew }, tie) = (self.places[k], self.terms[k].given.mass);
                    let follows = matches!(tie, MassRule::Tied { to, .. } if self.places.get(to).is_some_and(|other| other.mass == Some(place)));
                    if follows || [mass, width, skew, self.trailing].contains(&Some(place)) {
                        add_scaled(&mut column, area / STEP, &self.trace(&moved, run, k));
                        add_scaled(&mut column, -area / STEP, &traces[k]);
                    }
                }
                whole.extend(self.errors[run].whitened(&column));
            }
            matrix.rows += observation.data.count();
        }
        matrix.columns.extend(shared);
        matrix.column_panels()
    }
}
