//! The clauses of ASTM D5296-19 that a run and its calibration can be checked against.

use serde::{Deserialize, Serialize};

use super::check::Observed;
use super::resolution::ABOUT_TEN;
use super::{Check, LEAST_RESOLUTION, PlateCount, Valley};
use crate::calibration::{CalibrationPoint, Material};
use crate::detectors::Route;
use crate::text::{Named, grouped, significant};

/// Stands beside every list of checks.
pub const SCOPE: &str = "Only the clauses listed are checked, and none after 12.2.3. ASTM D5296-19 covers linear \
    polystyrene only. Passing these checks is not conformity with the standard as a whole. \
    * The standard gives no figure here; this one is Elugram’s.";

const LEAST_PLATES_PER_METRE: f64 = 13_100.0;
/// In %.
const FLOW_PRECISION: f64 = 0.3;

/// Of the narrow standards that are used.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StandardsFacts {
    masses: [f64; 2],
    /// How many different masses lie in the standard's scope.
    in_scope: usize,
    greatest_dispersity: Option<f64>,
    all_are_certified: bool,
}

impl StandardsFacts {
    pub fn of(points: &[CalibrationPoint]) -> Option<Self> {
        let used = || points.iter().filter(|point| point.used);
        let mut masses: Vec<f64> = used().map(|point| point.mp).collect();
        masses.sort_by(f64::total_cmp);
        masses.dedup();
        Some(Self {
            masses: [*masses.first()?, *masses.last()?],
            in_scope: masses.iter().filter(|mass| (2e3..=2e6).contains(*mass)).count(),
            greatest_dispersity: used().filter_map(|point| point.dispersity).reduce(f64::max),
            all_are_certified: used().all(|point| point.dispersity.is_some()),
        })
    }
}

/// How a sample's second run, at half the concentration, differs from its first.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dilution {
    /// Of the apex's volume, in %.
    pub shift: f64,
    pub area_ratio: f64,
    pub concentration_ratio: Option<f64>,
}

/// What the checks rest on. Whatever is `None` leaves its check unmade.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    /// How the masses were found, and whether Mark-Houwink constants converted them, here or in the file's curve.
    pub route: Option<Route>,
    pub is_converted: bool,
    pub material: Option<String>,
    pub standards: Option<StandardsFacts>,
    /// The sample's share beyond the calibrated range, in %.
    pub outside: Option<f64>,
    /// The flow marker's shift from its reference, in %.
    pub marker_shift: Option<f64>,
    pub mn: Option<f64>,
    pub is_refractometer: Option<bool>,
    /// The run's and the calibration's, in °C.
    pub temperatures: [Option<f64>; 2],
    /// In mg/mL and µL.
    pub sample_injection: [Option<f64>; 2],
    pub standards_injection: [Option<f64>; 2],
    pub dilution: Option<Dilution>,
    pub plates: Option<PlateCount>,
    /// By Eq 3, of each decade in which the sample elutes.
    pub resolutions: Vec<f64>,
    pub slope_resolution: Option<f64>,
    pub valleys: Vec<Valley>,
}

impl Evidence {
    /// In the order of their clauses.
    pub fn checks(&self) -> Vec<Check> {
        const NO_WIDTHS: &str = "needs standards tenfold apart around the sample";
        const NO_MARKER: &str = "needs a flow marker; the pump’s precision is not known";
        let outside = self.outside.map(|share| (format!("{share:.1} % outside"), share < 1.0));
        let material = self.material.clone().map(|name| {
            let is_polystyrene = Material::named(&name) == Some(Material::POLYSTYRENE);
            (name, is_polystyrene)
        });
        // 7.4 asks ±0.3 % of the pump only if the volumes are not corrected, and 10.3 allows a marker for that.
        let flow = self.marker_shift.map(|shift| (format!("corrected for a shift of {} %", signed(shift, 2)), true));
        let temperature = self.temperatures[0]
            .zip(self.temperatures[1])
            .map(|(run, calibration)| (format!("{run} °C against {calibration} °C"), within(run - calibration, 3.0)));
        let [concentration, volume] = self.sample_injection;
        let mass = concentration.zip(volume).map(|(concentration, volume)| concentration * volume / 1000.0);
        let mass = mass.map(|mass| (format!("{} mg", significant(mass, 3)), (0.05..=0.5).contains(&mass)));
        let concentration = concentration.map(|value| (format!("{value} mg/mL"), (0.2..=1.0).contains(&value)));
        let resolved = |value: f64| (format!("{value:.2}"), value >= LEAST_RESOLUTION);
        let least = self.resolutions.iter().copied().reduce(f64::min);
        let injection = match self.standards_injection {
            [Some(concentration), Some(volume)] => {
                Ok((format!("{concentration} mg/mL, {volume} µL"), concentration <= 0.5 && volume <= 100.0))
            }
            _ => Err("needs concentration and volume"),
        };
        // What vouches for a calibration says nothing of masses that light scattering measured.
        let of_curve = |clause, name, limit, observed: Observed| {
            let scatters = self.route.is_some_and(Route::scatters);
            Check::new(clause, name, limit, if scatters { Err("the masses rest on no calibration") } else { observed })
        };
        vec![
            Check::new("1.1, 5.2", "Source of the masses", "the calibration itself", self.source()),
            of_curve(
                "1.1",
                "Within the calibration",
                "< 1 % outside*",
                outside.ok_or("needs a result and a calibrated range"),
            ),
            of_curve("1.1, 12.2.1", "Range of the standards", "3 within 2×10³ to 2×10⁶", self.range()).into_advice(),
            of_curve("5.2", "Standards’ polymer", "polystyrene", material.ok_or("needs the standards’ polymer")),
            of_curve("7.4, 10.3", "Flow, from the marker", "corrected, or within ±0.3 %", flow.ok_or(NO_MARKER)),
            Check::new("7.7, Note 4", "Mn with an RI detector", "> 5,000", self.response()).into_advice(),
            of_curve("8.2", "Dispersity of the standards", "< 1.1", self.dispersity()).into_advice(),
            of_curve("10.2", "Temperature", "within 3 °C", temperature.ok_or("needs both temperatures")),
            Check::new("11.1", "Concentration", "0.2 to 1 mg/mL", concentration.ok_or("needs the concentration"))
                .into_advice(),
            Check::new("11.5", "Injected mass", "0.05 to 0.5 mg", mass.ok_or("needs concentration and volume"))
                .into_advice(),
            self.dilution_check(),
            self.plates_check(),
            Check::new("12.2.1", "Least resolution, Eq 3", "≥ 1.7", least.map(resolved).ok_or(NO_WIDTHS)),
            Check::new("12.2.1", "Injection of the standards", "≤ 0.5 mg/mL, ≤ 100 µL", injection),
            Check::new("12.2.2", "Baseline separation", "valley ≤ 2 %*", self.separation()),
            Check::new(
                "12.2.3",
                "Resolution, Eq 4",
                "≥ 1.7",
                self.slope_resolution
                    .map(resolved)
                    .map(|(text, is_met)| (text + " across the sample", is_met))
                    .ok_or("needs a result and runs of standards"),
            )
            .into_advice(),
        ]
    }

    /// With what other runs show: a newer plate count, and the run at half the concentration.
    pub fn checks_with(&self, plates: Option<PlateCount>, dilution: Option<Dilution>) -> Vec<Check> {
        Self { plates: plates.or(self.plates), dilution, ..self.clone() }.checks()
    }

    pub fn dilution_check(&self) -> Check {
        Check::new("11.5", "Apex at half concentration", "within ±0.3 %*", self.dilution()).into_advice()
    }

    pub fn plates_check(&self) -> Check {
        Check::new("12.1.3", "Plates per metre", "≥ 13,100", self.plates())
    }

    /// Whether the masses are of the kind that the standard defines.
    pub fn is_conventional(&self) -> bool {
        self.route == Some(Route::Conventional) && !self.is_converted
    }

    fn source(&self) -> Observed {
        let route = self.route.ok_or("needs a result")?;
        let source = if self.is_converted { "Mark-Houwink conversion" } else { route.title() };
        Ok((source.to_owned(), self.is_conventional()))
    }

    fn range(&self) -> Observed {
        let StandardsFacts { masses, in_scope, .. } = self.standards.ok_or("needs narrow standards")?;
        Ok((format!("{} to {}; {in_scope} within", grouped(masses[0]), grouped(masses[1])), in_scope >= 3))
    }

    fn dispersity(&self) -> Observed {
        let standards = self.standards.ok_or("needs narrow standards")?;
        let greatest = standards.greatest_dispersity.filter(|greatest| standards.all_are_certified || *greatest >= 1.1);
        greatest.map(|greatest| (format!("up to {greatest}"), greatest < 1.1)).ok_or("needs every certified Đ")
    }

    fn response(&self) -> Observed {
        match (self.mn.ok_or("needs a result")?, self.is_refractometer) {
            (_, Some(false)) => Err("the detector is no refractometer"),
            (mn, None) if mn <= 5000.0 => Err("Mn is lower, and the detector’s kind is not known"),
            (mn, _) => Ok((significant(mn, 4), mn > 5000.0)),
        }
    }

    /// An apex cannot be reproduced better than the flow, whose precision is therefore the limit.
    fn dilution(&self) -> Observed {
        let Dilution { shift, area_ratio, concentration_ratio } =
            self.dilution.ok_or("needs a run at half concentration")?;
        if concentration_ratio.is_some_and(|ratio| !(0.4..=0.6).contains(&ratio)) {
            return Err("the second run’s concentration is not about half");
        }
        Ok((format!("{} %, at {area_ratio:.2} of the area", signed(shift, 2)), within(shift, FLOW_PRECISION)))
    }

    fn plates(&self) -> Observed {
        let count =
            self.plates.ok_or("needs the run of a test solute")?.per_metre().ok_or("needs the column’s length")?;
        Ok((significant(count, 4), count >= LEAST_PLATES_PER_METRE))
    }

    /// Equal Gaussians 1.5 widths apart, the usual meaning of baseline resolution, leave a valley of 2 %.
    fn separation(&self) -> Observed {
        let apart = self.valleys.iter().filter(|valley| valley.masses[0] / valley.masses[1] >= *ABOUT_TEN.start());
        let highest = apart.map(|valley| valley.percent).reduce(f64::max).ok_or("needs a cocktail, tenfold apart")?;
        Ok((format!("highest valley {highest:.1} %"), highest <= 2.0))
    }
}

/// Typed decimals must not fail by their rounding: 33.2 − 30.2 exceeds 3.
fn within(value: f64, limit: f64) -> bool {
    value.abs() <= limit + 1e-9
}

fn signed(value: f64, decimals: usize) -> String {
    format!("{value:+.decimals$}").replace('-', "−")
}
