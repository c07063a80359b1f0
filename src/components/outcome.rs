//! What a fit says of each component, and how sure that is.
//!
//! The values are those of the strict fit. The intervals come from the loose one, in which every mode may stray from its
//! shape: they hold that fit's own errors, and the distance between the two.

use serde::{Deserialize, Serialize};

use super::model::{Fit, Term};
use super::observation::Observation;
use super::{ComponentError, ComponentShape};
use crate::numeric::{Interval, add_scaled, dot};
use crate::trace::{Trace, locate_apex};

/// In points. A share that is less sure than this leaves the split open.
const OPEN_SPLIT: f64 = 10.0;
/// The loose fit goes only part of the way from a wrong shape to the truth, so its distance counts this many times.
const SHAPE_ALLOWANCE: f64 = 2.0;
/// In points. No share is known better, since the baseline and the limits have their part in it.
const LEAST_SHARE_DOUBT: f64 = 0.4;

/// Masses are in g/mol, and shares in %.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Component {
    /// Its place among the fit's components, of which the first are the given ones.
    pub place: usize,
    /// `None` for a measured run, which has a `name`.
    pub shape: Option<ComponentShape>,
    pub name: Option<String>,
    /// Of the mass, and of the chains.
    pub share: f64,
    pub chain_share: f64,
    pub mn: f64,
    pub mw: f64,
    pub mp: f64,
    pub dispersity: f64,
    pub intervals: ComponentBounds,
    /// What the detector records of it.
    pub trace: Trace,
}

/// At 95 %.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ComponentBounds {
    pub share: Interval,
    pub chain_share: Interval,
    pub mn: Interval,
    pub mw: Interval,
    pub mp: Interval,
    pub dispersity: Interval,
}

/// Another split that fits as well: the shares of the mass in %, heaviest component first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rival {
    pub taken: Vec<f64>,
    pub other: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Composition {
    /// Heaviest first.
    pub components: Vec<Component>,
    /// The trace that was fitted, less its baseline, on the slices of the components' traces.
    pub measured: Trace,
    /// Without a kernel, the components' widths include the column's.
    pub is_through_kernel: bool,
    pub rival: Option<Rival>,
}

impl Composition {
    pub fn sum(&self) -> Trace {
        let mut sum = self.measured.map(|_, _| 0.0);
        for component in &self.components {
            add_scaled(&mut sum.signal, 1.0, &component.trace.signal);
        }
        sum
    }

    pub fn residual(&self) -> Trace {
        let mut residual = self.measured.clone();
        add_scaled(&mut residual.signal, -1.0, &self.sum().signal);
        residual
    }

    /// The share of the mass that the components misplace, in %.
    pub fn misplaced(&self) -> f64 {
        50.0 * self.residual().map(|_, y| y.abs()).area() / self.measured.area()
    }
}

impl Component {
    /// The volume and the height of its trace's top.
    pub fn apex(&self) -> (f64, f64) {
        (locate_apex(&self.trace), self.trace.height())
    }
}

/// So many quantities describe a component: its shares of the mass and of the chains, and ln of Mn, Mw, Mp and Đ.
const QUANTITIES: usize = 6;

/// Those of each term in turn, for the parameters' `values`.
fn quantities(fit: &Fit, values: &[f64], run: usize) -> Vec<f64> {
    let masses = |(k, term): (usize, &Term)| match term.measured() {
        Some(measured) => [measured.averages.mn, measured.averages.mw, measured.averages.mp],
        None => {
            let mode = fit.sum.mode(values, k);
            [mode.mn(), mode.mw(), mode.mp()]
        }
    };
    let (masses, areas): (Vec<[f64; 3]>, _) =
        (fit.terms().iter().enumerate().map(masses).collect(), fit.sum.areas(values, run));
    let mass: f64 = areas.iter().sum();
    let chains: f64 = areas.iter().zip(&masses).map(|(area, [mn, ..])| area / mn).sum();
    let each = |(area, [mn, mw, mp]): (&f64, [f64; 3])| {
        [100.0 * area / mass, 100.0 * area / mn / chains, mn.ln(), mw.ln(), mp.ln(), (mw / mn).ln()]
    };
    areas.iter().zip(masses).flat_map(each).collect()
}

/// For each quantity, its derivative by each parameter.
fn gradients(fit: &Fit, run: usize) -> Vec<Vec<f64>> {
    const STEP: f64 = 1e-5;
    let values = &fit.minimum.values;
    let centre = quantities(fit, values, run);
    let mut gradients = vec![Vec::new(); centre.len()];
    for place in 0..values.len() {
        let mut moved = values.clone();
        moved[place] += STEP;
        for ((gradient, after), before) in gradients.iter_mut().zip(quantities(fit, &moved, run)).zip(&centre) {
            gradient.push((after - before) / STEP);
        }
    }
    gradients
}

/// The shares of the mass among `quantities`, in the order of the terms' Mw, heaviest first.
fn shares(quantities: &[f64]) -> Vec<f64> {
    let mut terms: Vec<&[f64]> = quantities.chunks(QUANTITIES).collect();
    terms.sort_by(|a, b| b[3].total_cmp(&a[3]));
    let total: f64 = terms.iter().map(|term| term[0].max(0.0)).sum();
    terms.iter().map(|term| 100.0 * term[0].max(0.0) / total).collect()
}

/// `simpler` has one component fewer, and fits as well.
pub fn composition(
    observation: &Observation,
    run: usize,
    strict: &Fit,
    loose: &Fit,
    simpler: Option<&Fit>,
) -> Result<Composition, ComponentError> {
    let found = |fit: &Fit| quantities(fit, &fit.minimum.values, run);
    let (centre, strayed, gradients) = (found(strict), found(loose), gradients(loose, run));
    if !centre.iter().chain(&strayed).all(|value| value.is_finite()) {
        return Err(ComponentError::NotConverged);
    }
    let kernel_doubt = observation.sample.kernel_doubt * observation.blur_at(observation.data.span().middle());
    let reach = |i: usize| {
        let own =
            (1.96 * loose.minimum.variance(&gradients[i]).sqrt()).hypot(SHAPE_ALLOWANCE * (strayed[i] - centre[i]));
        match i % QUANTITIES {
            0 | 1 if centre.len() > QUANTITIES => own.hypot(LEAST_SHARE_DOUBT),
            // A mass that may be off by more than tenfold is simply not known.
            2..=4 => own.hypot(1.96 * observation.sample.mass_doubt).min(std::f64::consts::LN_10),
            5 => own.hypot(1.96 * kernel_doubt).min(std::f64::consts::LN_10),
            _ => own,
        }
    };
    let span = |i: usize| Interval::new(centre[i] - reach(i), centre[i] + reach(i));

    let Observation { data, scale, sample, .. } = observation;
    let as_recorded = |signal: Vec<f64>, factor: f64| {
        let trace = data.with_signal(signal).map(|_, y| factor * scale * y);
        sample.kernel.map_or(trace.clone(), |kernel| kernel.with_tail(trace))
    };
    let values = &strict.minimum.values;
    // Errors that grow with the signal draw a fit a little low as a whole, which no share depends on.
    let drawn = |(place, area): (usize, &f64)| area * strict.sum.trace(values, run, place).iter().sum::<f64>();
    let lift =
        data.signal.iter().sum::<f64>() / strict.sum.areas(values, run).iter().enumerate().map(drawn).sum::<f64>();
    let component = |(place, term): (usize, &Term)| {
        let first = QUANTITIES * place;
        let [share, chain_share] = [0, 1].map(|i| span(first + i).map(|end| end.clamp(0.0, 100.0)));
        let [mn, mw, mp, dispersity] = [2, 3, 4, 5].map(|i| span(first + i).map(f64::exp));
        Component {
            place,
            shape: Some(term.shape).filter(|_| term.measured().is_none()),
            name: term.measured().map(|measured| measured.name.clone()),
            share: centre[first],
            chain_share: centre[first + 1],
            mn: centre[first + 2].exp(),
            mw: centre[first + 3].exp(),
            mp: centre[first + 4].exp(),
            dispersity: centre[first + 5].exp(),
            intervals: ComponentBounds {
                share,
                chain_share,
                mn,
                mw,
                mp,
                dispersity: dispersity.map(|end| end.max(1.0)),
            },
            trace: as_recorded(strict.sum.trace(values, run, place), lift * term.areas[run]),
        }
    };
    let mut components: Vec<Component> = strict.terms().iter().enumerate().map(component).collect();
    components.sort_by(|a, b| b.mw.total_cmp(&a.mw));

    // The other end of the least certain share's interval, with the other shares as they follow it.
    let least_sure = (0..centre.len()).step_by(QUANTITIES).max_by(|a, b| reach(*a).total_cmp(&reach(*b)));
    let other_split = least_sure.filter(|i| reach(*i) > OPEN_SPLIT).map(|i| {
        if (strayed[i] - centre[i]).abs() > OPEN_SPLIT {
            return shares(&strayed);
        }
        let (pulls, mut other) = (loose.minimum.covariances(&gradients[i]), centre.clone());
        let shift = if centre[i] > 50.0 { -reach(i).min(centre[i] - 5.0) } else { reach(i).min(95.0 - centre[i]) };
        for j in (0..centre.len()).step_by(QUANTITIES) {
            other[j] +=
                shift * dot(&gradients[j], &pulls) / loose.minimum.variance(&gradients[i]).max(f64::MIN_POSITIVE);
        }
        shares(&other)
    });
    let other = simpler.map(|simpler| shares(&found(simpler))).or(other_split);
    Ok(Composition {
        components,
        measured: as_recorded(data.signal.clone(), 1.0),
        is_through_kernel: sample.kernel.is_some(),
        rival: other.map(|other| Rival { taken: shares(&centre), other }),
    })
}

impl std::fmt::Display for Rival {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let listed = |shares: &[f64]| shares.iter().map(|share| format!("{share:.0}")).collect::<Vec<_>>().join(" : ");
        let (taken, other) = (listed(&self.taken), listed(&self.other));
        if self.other.len() < self.taken.len() {
            let (many, fewer) = (self.taken.len(), self.other.len());
            write!(
                formatter,
                "{many} components are too many for the data: their split of {taken} % fits no better than {other} % in {fewer}. Ask for fewer, or fix what you know."
            )
        } else {
            write!(
                formatter,
                "The data cannot tell a split of {taken} % from one of {other} %, heaviest first. Fix a mass, a dispersity or a shape that you know."
            )
        }
    }
}
