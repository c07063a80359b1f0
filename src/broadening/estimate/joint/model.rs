//! All standards' runs as one model. Each run is
//!
//! ```text
//! y = baseline + Σ area·(uᵢ + Σ aₖ·hatₖ ⊛ uᵢ),   uᵢ = core(Vᵢ) ⊛ (Poisson, widened, + by-products)
//! ```
//!
//! over its standards i. The core's σ² and τ are polynomials in V, and the aₖ ≥ 0 make the tail. Both are shared. The rest
//! is each standard's own, and since its extra width and its by-products cannot be negative, the kernel gets what all
//! standards have.

use std::f64::consts::LN_2;
use std::ops::Range;

use super::windows::{Member, Window};
use crate::broadening::{Profile, Shape, Tail};
use crate::numeric::{
    BandedColumns, Interval, Minimum, Panels, Parameter, add_scaled, convolve, dot, minimise_squares,
};
use crate::trace::Trace;

/// The median of what commercial standards have in Đ beyond Poisson.
pub const USUAL_EXCESS: f64 = 0.005;
/// The mean share of each by-product.
const USUAL_BY_PRODUCT: f64 = 0.015;
/// Coupled chains, and chains that died early or late, as the mean and the SD of ln(M/Mp).
const BY_PRODUCTS: [(f64, f64); 3] = [(LN_2, 0.05), (-0.35, 0.25), (-0.85, 0.4)];
/// The share that one knot of a tail is expected to hold.
const USUAL_KNOT: f64 = 0.03;
/// So many knots lie within the core, and could stand in for its τ. They are held to about this share each.
const NEAR_KNOTS: usize = 2;
const NEAR_SHARE: f64 = 0.02;
/// The SD of σ²'s and τ's change from the middle of the column to either end, as a share of the kernel's variance or SD.
const USUAL_CHANGE: f64 = 0.2;
/// A baseline may always bend by this share of the peak's height.
const LEAST_BOW: f64 = 0.001;
const BASELINE_TERMS: usize = 4;

/// The places of a standard's own parameters. Its position is the mean of its main part through the core.
const AREA: usize = 0;
const POSITION: usize = 1;
const EXCESS: usize = 2;
const FIRST_BY_PRODUCT: usize = 3;
const PER_STANDARD: usize = FIRST_BY_PRODUCT + BY_PRODUCTS.len();

/// The parameters stand run by run, and the shared ones last, which keeps the normal equations sparse.
pub struct Joint {
    pub windows: Vec<Window>,
    /// The volumes of the outermost usable standards.
    pub range: Interval,
    /// The number of terms in each of the core's polynomials.
    pub terms: usize,
    /// The tail's knots, from zero. It has no density at the first and the last.
    delays: Vec<f64>,
    /// For each window, each knot's hat as taps that sum to one.
    hats: Vec<Vec<Vec<f64>>>,
    /// For each window, each standard's Poisson trace, if its slices can carry that.
    ideals: Vec<Vec<Option<Trace>>>,
    /// The core from which the fit starts.
    start: Profile,
}

/// What a fit says of one standard.
#[derive(Clone, Copy)]
pub struct Own {
    /// Where the core's apex lies for a chain of its Mp.
    pub place: f64,
    /// Its Đ beyond Poisson, without its by-products.
    pub excess: f64,
}

/// The Legendre polynomial of that `order`, between −1 and 1.
fn legendre(order: usize, x: f64) -> f64 {
    [1.0, x, 1.5 * x * x - 0.5, (2.5 * x * x - 1.5) * x][order]
}

impl Joint {
    pub fn new(windows: Vec<Window>, range: Interval, terms: usize, start: Profile) -> Self {
        let ideal = |window: &Window, member: &Member| {
            (member.standard.sd() > 0.7 * window.data.step).then(|| member.standard.on_slices(window.data.step))
        };
        let ideals = windows.iter().map(|window| window.members.iter().map(|member| ideal(window, member)).collect());
        let (ideals, hats) = (ideals.collect(), vec![Vec::new(); windows.len()]);
        Self { windows, range, terms, delays: Vec::new(), hats, ideals, start }
    }

    /// Fewer than three `delays` leave no tail.
    pub fn set_delays(&mut self, delays: &[f64]) {
        self.delays = if delays.len() < 3 { Vec::new() } else { delays.to_vec() };
        let hat = |ends: &[f64], step: f64| {
            let densities = vec![0.0, 2.0 / (ends[2] - ends[0]), 0.0];
            Tail { delays: ends.to_vec(), densities, scatter: 0.0 }.taps(step)
        };
        let hats = |window: &Window| self.delays.windows(3).map(|ends| hat(ends, window.data.step)).collect();
        self.hats = self.windows.iter().map(hats).collect();
    }

    /// The place of a window's first parameter. After the last window come the core's.
    fn first_of(&self, window: usize) -> usize {
        self.windows[..window].iter().map(|window| BASELINE_TERMS + PER_STANDARD * window.members.len()).sum()
    }

    /// The places of the coefficients of σ², those of τ, and the tail's aₖ.
    pub fn shared(&self) -> [Range<usize>; 3] {
        let first = self.first_of(self.windows.len());
        let tail = first + 2 * self.terms;
        [first..first + self.terms, first + self.terms..tail, tail..tail + self.delays.len().saturating_sub(2)]
    }

    fn parameters(&self, known: &[f64]) -> Vec<Parameter> {
        let mut parameters = Vec::new();
        for window in &self.windows {
            let bow = window.bow.max(LEAST_BOW);
            parameters.extend([Parameter::free(window.data.signal[0], 0.1), Parameter::free(0.0, 0.1)]);
            parameters.extend([Parameter::near(0.0, bow), Parameter::near(0.0, bow / 3.0)]);
            for member in &window.members {
                let (area, (mean, variance)) = (member.shape.area(), member.shape.moments());
                let squared_steepness = member.standard.steepness().powi(2);
                let excess = (variance - self.start.variance() - member.standard.sd().powi(2)) * squared_steepness;
                parameters.push(Parameter::free(area, area).between(0.01 * area, f64::MAX));
                parameters.push(Parameter::free(mean, member.peak.width() / 2.0));
                let unit = self.start.variance() * squared_steepness / 2.0;
                parameters.push(if member.is_usable {
                    Parameter { value: excess.max(0.0), unit, ..Parameter::small(USUAL_EXCESS) }
                } else {
                    Parameter::free(excess.max(0.0), unit).between(-unit, f64::MAX)
                });
                parameters.extend(BY_PRODUCTS.map(|_| Parameter::share(USUAL_BY_PRODUCT)));
            }
        }
        let (variance, sd) = (self.start.variance(), self.start.sd());
        parameters.push(Parameter::free(self.start.sigma.powi(2), variance / 2.0).between(0.01 * variance, f64::MAX));
        parameters.extend((1..self.terms).map(|_| Parameter::near(0.0, USUAL_CHANGE * variance)));
        parameters.push(Parameter::free(self.start.tau.max(0.3 * sd), sd / 2.0).between(0.0, f64::MAX));
        parameters.extend((1..self.terms).map(|_| Parameter::near(0.0, USUAL_CHANGE * sd)));
        let knot = |k: usize| {
            if k < NEAR_KNOTS {
                Parameter::near(0.0, NEAR_SHARE).between(0.0, f64::MAX)
            } else {
                Parameter::share(USUAL_KNOT)
            }
        };
        parameters.extend((0..self.shared()[2].len()).map(knot));
        for (parameter, value) in parameters.iter_mut().zip(known) {
            parameter.value = *value;
        }
        parameters
    }

    /// What each of a polynomial's coefficients counts for at `volume`.
    pub fn basis(&self, volume: f64) -> Vec<f64> {
        let along = 2.0 * (volume - self.range.middle()) / self.range.width().max(f64::MIN_POSITIVE);
        (0..self.terms).map(|order| legendre(order, along.clamp(-1.0, 1.0))).collect()
    }

    /// σ² and τ.
    fn widths(&self, values: &[f64], volume: f64) -> [f64; 2] {
        let [variance, tau, _] = self.shared().map(|places| dot(&values[places], &self.basis(volume)));
        [variance.max(0.005 * self.start.variance()), tau.max(0.0)]
    }

    pub fn core(&self, values: &[f64], volume: f64) -> Profile {
        let [variance, tau] = self.widths(values, volume);
        Profile::new(Shape::Emg, variance.sqrt(), tau)
    }

    pub fn tail(&self, values: &[f64]) -> Option<Tail> {
        let amounts = &values[self.shared()[2].clone()];
        let whole = 1.0 + amounts.iter().sum::<f64>();
        let inner = self.delays.windows(3).zip(amounts).map(|(ends, a)| 2.0 * a / whole / (ends[2] - ends[0]));
        let densities = [0.0].into_iter().chain(inner).chain([0.0]).collect();
        (whole > 1.0).then(|| Tail { delays: self.delays.clone(), densities, scatter: 0.0 })
    }

    fn own_values<'a>(&self, values: &'a [f64], window: usize, member: usize) -> &'a [f64] {
        &values[self.first_of(window) + BASELINE_TERMS + PER_STANDARD * member..][..PER_STANDARD]
    }

    pub fn own(&self, values: &[f64], window: usize, member: usize) -> Own {
        let (own, found) = (self.own_values(values, window, member), &self.windows[window].members[member]);
        let steepness = found.standard.steepness();
        // Like Poisson's, a standard's further width is skewed: its ln M lies Đ − 1 over two below its apex on average.
        let unresolved =
            if self.ideals[window][member].is_none() { (found.standard.sd() * steepness).powi(2) } else { 0.0 };
        let skew = (own[EXCESS] + unresolved) / 2.0 / steepness;
        Own { place: own[POSITION] - self.core(values, found.apex).mean() - skew, excess: own[EXCESS] }
    }

    /// A standard's main part and each by-product through the core, each of unit area, on its window's slices.
    fn parts(&self, window: usize, member: usize, own: &[f64], [variance, tau]: [f64; 2]) -> Vec<Vec<f64>> {
        let Window { data, members, binning_variance, .. } = &self.windows[window];
        let (standard, ideal) = (members[member].standard, &self.ideals[window][member]);
        let steepness = standard.steepness();
        let variance = (variance + own[EXCESS] / steepness.powi(2)).max(0.1 * variance) + binning_variance;
        let core = Profile::new(Shape::Emg, variance.sqrt(), tau);
        let drawn = |profile: Profile| {
            let mut signal = vec![0.0; data.count()];
            let slices = data.slices(profile.reach());
            let first = data.volume(slices.start);
            signal[slices.clone()].copy_from_slice(&profile.densities(first, data.step, slices.len()));
            signal
        };
        let ideal_variance = standard.sd().powi(2);
        let main = match ideal {
            None => drawn(core.widened(ideal_variance).with_mean(own[POSITION])),
            Some(ideal) => {
                // The core is drawn beyond both ends of the window, as far as the Poisson trace reaches into it.
                let first = data.start - ideal.end();
                let count = data.count() + ideal.count() - 1;
                let wide = convolve(&core.with_mean(own[POSITION]).densities(first, data.step, count), &ideal.signal);
                wide[ideal.count() - 1..count].to_vec()
            }
        };
        let by_product = |&(mean, sd): &(f64, f64)| {
            drawn(core.widened((sd / steepness).powi(2) + ideal_variance).with_mean(own[POSITION] - mean / steepness))
        };
        [main].into_iter().chain(BY_PRODUCTS.iter().map(by_product)).collect()
    }

    /// area·u
    fn sum(parts: &[Vec<f64>], own: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; parts[0].len()];
        for (part, share) in parts.iter().zip([1.0].iter().chain(&own[FIRST_BY_PRODUCT..])) {
            add_scaled(&mut sum, own[AREA] * share, part);
        }
        sum
    }

    /// 1 and Σ aₖ·hatₖ as one filter.
    fn filter(&self, values: &[f64], window: usize) -> Vec<f64> {
        let mut filter = vec![0.0; self.hats[window].last().map_or(1, Vec::len)];
        filter[0] = 1.0;
        for (hat, amount) in self.hats[window].iter().zip(&values[self.shared()[2].clone()]) {
            add_scaled(&mut filter, *amount, hat);
        }
        filter
    }

    fn baseline_term(data: &Trace, order: usize) -> Vec<f64> {
        let span = data.span();
        data.map(|volume, _| legendre(order, 2.0 * (volume - span.middle()) / span.width())).signal
    }

    /// One standard as the core alone makes it, and as the detector records it.
    pub fn peak(&self, values: &[f64], window: usize, member: usize) -> [Trace; 2] {
        let (own, Window { data, members, .. }) = (self.own_values(values, window, member), &self.windows[window]);
        let undelayed = Self::sum(&self.parts(window, member, own, self.widths(values, members[member].apex)), own);
        let mut whole = convolve(&undelayed, &self.filter(values, window));
        whole.truncate(data.count());
        [undelayed, whole].map(|signal| data.with_signal(signal))
    }

    /// A window's data less the model.
    pub fn rest(&self, values: &[f64], window: usize) -> Trace {
        let mut rest = self.windows[window].data.clone();
        for order in 0..BASELINE_TERMS {
            let term = Self::baseline_term(&rest, order);
            add_scaled(&mut rest.signal, -values[self.first_of(window) + order], &term);
        }
        for member in 0..self.windows[window].members.len() {
            add_scaled(&mut rest.signal, -1.0, &self.peak(values, window, member)[1].signal);
        }
        rest
    }

    /// The derivatives by a window's own parameters, and by the shared ones, on its slices.
    fn derivatives_in(&self, values: &[f64], window: usize) -> [Vec<Vec<f64>>; 2] {
        let Window { data, members, .. } = &self.windows[window];
        let filter = self.filter(values, window);
        let mut own_columns: Vec<Vec<f64>> =
            (0..BASELINE_TERMS).map(|order| Self::baseline_term(data, order)).collect();
        let mut shared = vec![vec![0.0; data.count()]; 2 * self.terms + self.hats[window].len()];
        for (index, member) in members.iter().enumerate() {
            let (own, widths) = (self.own_values(values, window, index), self.widths(values, member.apex));
            let parts = self.parts(window, index, own, widths);
            let undelayed = Self::sum(&parts, own);
            let change = |own: &[f64], widths: [f64; 2], step: f64| {
                let mut moved = Self::sum(&self.parts(window, index, own, widths), own);
                add_scaled(&mut moved, -1.0, &undelayed);
                scaled(&convolve(&moved, &filter), 1.0 / step)
            };
            let (step, variance_step) = (1e-4 * self.start.sd(), 1e-4 * self.start.variance());
            let mut later = own.to_vec();
            later[POSITION] += step;
            let by_variance = change(own, [widths[0] + variance_step, widths[1]], variance_step);
            let by_tau = change(own, [widths[0], widths[1] + step], step);

            own_columns.push(scaled(&convolve(&undelayed, &filter), 1.0 / own[AREA]));
            own_columns.push(change(&later, widths, step));
            own_columns.push(scaled(&by_variance, member.standard.steepness().powi(-2)));
            own_columns.extend(parts[1..].iter().map(|part| scaled(&convolve(part, &filter), own[AREA])));
            for (order, share) in self.basis(member.apex).into_iter().enumerate() {
                add_scaled(&mut shared[order], share, &by_variance);
                add_scaled(&mut shared[self.terms + order], share, &by_tau);
            }
            for (column, hat) in shared[2 * self.terms..].iter_mut().zip(&self.hats[window]) {
                add_scaled(column, 1.0, &convolve(&undelayed, hat));
            }
        }
        [own_columns, shared]
    }

    /// The fit that starts from `known`, as far as that goes.
    pub fn fit(&self, known: &[f64]) -> Option<Minimum> {
        minimise_squares(|p| (self.residuals(p), ()), |p, ()| self.derivatives(p), &self.parameters(known), 1e-5).ok()
    }

    fn residuals(&self, values: &[f64]) -> Vec<f64> {
        let mut residuals = Vec::new();
        for (index, window) in self.windows.iter().enumerate() {
            residuals.extend(weighted(&self.rest(values, index).signal, &window.weights));
        }
        residuals
    }

    fn derivatives(&self, values: &[f64]) -> Panels {
        let mut matrix = BandedColumns { rows: 0, columns: Vec::new() };
        let mut shared = vec![(0, Vec::new()); values.len() - self.shared()[0].start];
        for (index, Window { weights, .. }) in self.windows.iter().enumerate() {
            let [own, of_all] = self.derivatives_in(values, index);
            let first = matrix.rows;
            matrix.columns.extend(own.iter().map(|column| (first, weighted(column, weights).collect())));
            for ((_, whole), column) in shared.iter_mut().zip(&of_all) {
                whole.extend(weighted(column, weights));
            }
            matrix.rows += weights.len();
        }
        matrix.columns.extend(shared);
        matrix.column_panels()
    }
}

fn scaled(values: &[f64], factor: f64) -> Vec<f64> {
    let mut product = vec![0.0; values.len()];
    add_scaled(&mut product, factor, values);
    product
}

/// Over the length of the `weights`.
fn weighted<'a>(values: &'a [f64], weights: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    values.iter().zip(weights).map(|(value, weight)| value * weight)
}
