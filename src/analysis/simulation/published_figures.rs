//! The numerical studies of Jackson 1999 and Baumgarten 2002, run through the pipeline.

use std::f64::consts::LN_10;

use serde::{Deserialize, Serialize};

use crate::analysis::multidetector::{Detection, Measured};
use crate::analysis::{Analyser, AnalysisError, simulated_run};
use crate::broadening::Shape;
use crate::detectors::{PowerLaw, Ratio, Route, Shifts, kernel_free_mn};
use crate::distribution::Averages;
use crate::numeric::{Line, Random};
use crate::simulate::{Component, Family, Scenario};
use crate::text::choices;

choices!(Paper, "study":
    Jackson "jackson" "Jackson’s study",
    Dispersity "baumgarten-1" "Baumgarten Fig 1",
    MarkHouwink "baumgarten-2" "Baumgarten Fig 2",
    MonteCarlo "baumgarten-5" "Baumgarten Fig 5");

/// Of a Gaussian that is 1 mL wide at half height.
const BAUMGARTEN_SIGMA: f64 = 0.424_661;
const CASES: usize = 150;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Chart {
    pub x: String,
    pub y: String,
    /// Whether both axes are logarithmic, and whether the points stand alone.
    pub logarithmic: bool,
    pub scattered: bool,
    pub series: Vec<(String, Vec<(f64, f64)>)>,
}

impl Chart {
    fn new<const N: usize>(x: &str, y: &str, names: [&str; N], rows: &[(f64, [f64; N])]) -> Self {
        let series =
            |(k, name): (usize, &str)| (name.to_owned(), rows.iter().map(|(x, values)| (*x, values[k])).collect());
        Self {
            x: x.to_owned(),
            y: y.to_owned(),
            logarithmic: false,
            scattered: false,
            series: names.into_iter().enumerate().map(series).collect(),
        }
    }
}

fn averages(Measured { slices, .. }: &Measured) -> Result<Averages, AnalysisError> {
    Ok(slices.averages(0..slices.concentration.count())?)
}

/// One of Baumgarten's cases: the truth, the conventional averages, and the slices by triple detection.
fn case(scenario: &Scenario) -> Result<(Averages, Averages, Measured), AnalysisError> {
    let (run, export, method) = simulated_run(scenario)?;
    let analyser = Analyser::default();
    let prepared = analyser.prepare(&export, &method)?;
    let measured =
        Detection::of(&export, &prepared, &method, &analyser)?.ok_or(AnalysisError::NoPeak)?.uncorrected()?;
    Ok((run.averages, Averages::of(&prepared.between_limits(&prepared.net()), &run.curve)?, measured))
}

/// A log-normal whose sharp peak lies at `volume`, on the line of `scenario`.
fn gaussian(scenario: &Scenario, volume: f64, sd: f64) -> Component {
    let [intercept, slope] = [scenario.coefficients[0], scenario.coefficients[1]];
    let dispersity = (LN_10 * slope * sd).powi(2).exp();
    Component { mn: 10f64.powf(intercept + slope * volume) / dispersity.sqrt(), dispersity, ..Component::default() }
}

impl Paper {
    pub fn caption(self) -> &'static str {
        match self {
            Self::Jackson => {
                "Jackson 1999, Figs 1 and 4: the errors as the mass detector is moved earlier, for this polymer and column."
            }
            Self::Dispersity => {
                "Baumgarten 2002, Fig 1: the calibration overstates U = Đ − 1, light scattering understates it, and their geometric mean is right."
            }
            Self::MarkHouwink => {
                "Baumgarten 2002, Fig 2: with the calibration’s masses a narrow sample gives wrong Mark-Houwink constants; with light scattering it does not."
            }
            Self::MonteCarlo => {
                "Baumgarten 2002, Fig 5: Mn of 150 random mixtures under skewed kernels. Eq 14 does best, but can exceed the paper’s 0.1 %."
            }
        }
    }

    /// The paper's polymer and column, without noise.
    pub fn scenario(self) -> Scenario {
        let quiet =
            Scenario { noise: 0.0, shape: Shape::Emg, tau: Line::ZERO, route: Route::Triple, ..Scenario::default() };
        if self == Self::Jackson {
            let flory = Component { family: Family::FlorySchulz, mn: 10e3, dispersity: 2.0, ..Component::default() };
            let coefficients = vec![10.0, (-0.9 / LN_10 * 1e6).round() / 1e6];
            return Scenario {
                components: vec![flory],
                coefficients,
                sigma: Line::constant(0.4),
                route: Route::LightScattering,
                ..quiet
            };
        }
        let coefficients = if self == Self::MonteCarlo { vec![9.0, -0.15] } else { vec![8.0, -0.1] };
        let column = Scenario { coefficients, sigma: Line::constant(BAUMGARTEN_SIGMA), ..quiet };
        Scenario { components: vec![gaussian(&column, 30.0, BAUMGARTEN_SIGMA)], ..column }
    }

    /// Jackson's follow `scenario`; Baumgarten's are the paper's own.
    pub fn charts(self, scenario: &Scenario) -> Result<Vec<Chart>, AnalysisError> {
        match self {
            Self::Jackson => [Route::LightScattering, Route::Viscometry]
                .into_iter()
                .map(|route| shift_errors(scenario, route))
                .collect(),
            Self::MonteCarlo => Ok(vec![monte_carlo(scenario.seed)?]),
            Self::Dispersity | Self::MarkHouwink => self.against_width(),
        }
    }

    fn against_width(self) -> Result<Vec<Chart>, AnalysisError> {
        let base = self.scenario();
        let (mut spreads, mut exponents, mut factors) = (Vec::new(), Vec::new(), Vec::new());
        for ratio in (-6..=9).map(|k| 10f64.powf(f64::from(k) / 6.0)) {
            let components = vec![gaussian(&base, 30.0, BAUMGARTEN_SIGMA * ratio.sqrt())];
            let (truth, conventional, measured) = case(&Scenario { components, ..base.clone() })?;
            let [dr, ls] =
                [conventional, averages(&measured)?].map(|own| (own.dispersity - 1.0) / (truth.dispersity - 1.0));
            spreads.push((ratio, [dr, ls, (dr * ls).sqrt()]));

            let slices = &measured.slices;
            let (Some(mass), Some(viscosity)) = (&slices.mass, &slices.viscosity) else { continue };
            let log = slices
                .concentration
                .volumes()
                .iter()
                .map(|volume| base.coefficients[0] + base.coefficients[1] * volume)
                .collect();
            let laws = [&Ratio { log, ..mass.clone() }, mass].map(|mass| PowerLaw::through(slices, mass, viscosity));
            if let [Some(dr), Some(ls)] = laws {
                exponents.push((ratio, [dr, ls].map(|law| law.exponent / base.mark_houwink.a)));
                factors.push((ratio, [dr, ls].map(|law| law.k / base.mark_houwink.intrinsic_viscosity(1.0))));
            }
        }
        let (x, two) = ("Sample’s variance over the kernel’s", ["Calibration", "Light scattering"]);
        let charts = match self {
            Self::Dispersity => vec![Chart::new(x, "U over the true U", [two[0], two[1], "Geometric mean"], &spreads)],
            _ => vec![
                Chart::new(x, "a over the true a", two, &exponents),
                Chart::new(x, "K over the true K", two, &factors),
            ],
        };
        Ok(charts.into_iter().map(|chart| Chart { logarithmic: true, ..chart }).collect())
    }
}

/// In slices of 1/60 mL, as the paper has them.
fn shift_errors(scenario: &Scenario, route: Route) -> Result<Chart, AnalysisError> {
    let (run, export, method) = simulated_run(&Scenario { route, ..scenario.clone() })?;
    let analyser = Analyser::default();
    let prepared = analyser.prepare(&export, &method)?;
    let detection = Detection::of(&export, &prepared, &method, &analyser)?.ok_or(AnalysisError::NoPeak)?;
    let three = |own: Averages| [own.mn, own.mw, own.mz.unwrap_or(own.mw)];
    let row = |slices: u8| {
        let shift = Some(f64::from(slices) / 60.0);
        let shifts = Shifts { scattering: shift, viscometer: shift, concentration: None };
        let found = three(averages(&detection.by_shift(shifts, "")?.measured)?);
        Ok((f64::from(slices), std::array::from_fn(|k| 100.0 * (found[k] / three(run.averages)[k] - 1.0))))
    };
    let rows: Vec<_> = (0..=if route.scatters() { 8 } else { 14 }).map(row).collect::<Result<_, AnalysisError>>()?;
    let x = format!(
        "Shift of the {} (slices of 1/60 mL)",
        if route.scatters() { "light-scattering trace" } else { "viscometer’s trace" }
    );
    Ok(Chart::new(&x, "Error (%)", ["Mn", "Mw", "Mz"], &rows))
}

/// The paper does not give its sampling: these are one to four Gaussians near 30 mL.
fn monte_carlo(seed: u32) -> Result<Chart, AnalysisError> {
    let base = Scenario { viscometer: false, route: Route::LightScattering, ..Paper::MonteCarlo.scenario() };
    let mut random = Random::new(seed.into());
    let mut between = |low: f64, high: f64| low + (high - low) * 0.5 * libm::erfc(random.normal() / 2f64.sqrt());
    let mut rows = Vec::new();
    for count in (1..=4).cycle().take(CASES) {
        let width = between(0.15, 1.0);
        let peaks: Vec<[f64; 3]> =
            (0..count).map(|_| [30.0 + between(-width, width), width * between(0.4, 1.0), between(0.2, 1.0)]).collect();
        let components =
            peaks.iter().map(|&[volume, sd, parts]| Component { parts, ..gaussian(&base, volume, sd) }).collect();
        let scenario = Scenario { components, tau: Line::constant(between(-0.5, 0.5)), ..base.clone() };
        let (truth, conventional, measured) = case(&scenario)?;
        let (scattered, kernel) = (averages(&measured)?, scenario.kernel().at(30.0));
        let mean = |f: &dyn Fn(&[f64; 3]) -> f64| {
            peaks.iter().map(|peak| peak[2] * f(peak)).sum::<f64>() / peaks.iter().map(|peak| peak[2]).sum::<f64>()
        };
        let centre = mean(&|peak| peak[0]);
        let sd = mean(&|peak| (peak[0] - centre).powi(2) + peak[1].powi(2)).sqrt();
        // The paper's kernel has zero mean, where ours has its apex at zero.
        let by_curve = conventional.mn * 10f64.powf(-base.coefficients[1] * kernel.mean());
        let found =
            [by_curve, scattered.mn, kernel_free_mn(scattered.mw, scattered.dispersity, conventional.dispersity)];
        rows.push((sd / kernel.sd(), found.map(|mn| 100.0 * (mn / truth.mn - 1.0))));
    }
    let names = ["Calibration", "Light scattering", "Eq 14"];
    Ok(Chart { scattered: true, ..Chart::new("Sample’s SD over the kernel’s", "Error in Mn (%)", names, &rows) })
}
