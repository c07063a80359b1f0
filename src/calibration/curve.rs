//! The calibration curve.

use serde::{Deserialize, Serialize};

use super::spline::Spline;
use super::{CalibrationError, Form, GREATEST_ORDER};
use crate::numeric::{Interval, Polynomial, bisect, interpolate};

/// log₁₀M against elution volume in mL. It falls throughout its range, and continues along
/// its tangents beyond it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Calibration {
    shape: Shape,
    /// `None` for bare coefficients, which are checked where they are used.
    range: Option<Interval>,
    /// For another polymer than the standards': log₁₀M is the first plus the second times the shape's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) conversion: Option<[f64; 2]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Shape {
    Polynomial(Polynomial),
    Spline(Spline),
    /// Straight lines between points.
    Table {
        volumes: Vec<f64>,
        log_masses: Vec<f64>,
    },
}

#[derive(Deserialize)]
struct Unchecked {
    conversion: Option<[f64; 2]>,
    shape: Shape,
    range: Option<Interval>,
}

impl TryFrom<Unchecked> for Calibration {
    type Error = CalibrationError;

    fn try_from(Unchecked { shape, range, conversion }: Unchecked) -> Result<Self, CalibrationError> {
        let finite = |values: &[f64]| values.len() >= 2 && values.iter().all(|value| value.is_finite());
        let ascending = |values: &[f64]| finite(values) && values.is_sorted_by(|a, b| a < b);
        let whole = match &shape {
            Shape::Polynomial(p) if p.coefficients.len() > GREATEST_ORDER + 1 => {
                return Err(CalibrationError::Order(p.coefficients.len() - 1));
            }
            Shape::Polynomial(p) => finite(&p.coefficients) && p.scale > 0.0,
            Shape::Table { volumes, log_masses } | Shape::Spline(Spline { volumes, log_masses }) => {
                ascending(volumes) && finite(log_masses) && volumes.len() == log_masses.len() && range.is_some()
            }
        };
        if !whole
            || conversion.is_some_and(|[_, factor]| factor <= 0.0)
            || range.is_some_and(|range| !ascending(&range.ends()))
        {
            return Err(CalibrationError::Malformed);
        }
        if let Shape::Spline(spline) = &shape
            && let Some(piece) = (0..spline.volumes.len() - 1).find(|&piece| spline.secant(piece) >= 0.0)
        {
            return Err(CalibrationError::NotMonotonic { volume: spline.volumes[piece] });
        }
        let calibration = Self { shape, range, conversion };
        range.map_or(Ok(()), |range| calibration.check_monotonic(range))?;
        Ok(calibration)
    }
}

impl Calibration {
    /// From the coefficients of ascending powers of V.
    pub fn from_coefficients(coefficients: &[f64], range: Option<Interval>) -> Result<Self, CalibrationError> {
        Self::from_polynomial(Polynomial::from_powers(coefficients.to_vec()), range)
    }

    pub(crate) fn from_polynomial(polynomial: Polynomial, range: Option<Interval>) -> Result<Self, CalibrationError> {
        Unchecked { shape: Shape::Polynomial(polynomial), range, conversion: None }.try_into()
    }

    pub(super) fn from_spline(spline: Spline, range: Interval) -> Result<Self, CalibrationError> {
        Unchecked { shape: Shape::Spline(spline), range: Some(range), conversion: None }.try_into()
    }

    /// With `offset + factor·log₁₀M` in place of log₁₀M.
    pub(super) fn converted(&self, [offset, factor]: [f64; 2]) -> Self {
        let [own_offset, own_factor] = self.terms();
        Self { conversion: Some([offset + factor * own_offset, factor * own_factor]), ..self.clone() }
    }

    /// The same masses at volumes that are `factor` times as large.
    #[must_use]
    pub fn stretched(&self, factor: f64) -> Self {
        let mut curve = self.clone();
        curve.range = self.range.map(|range| range.map(|volume| volume * factor));
        match &mut curve.shape {
            Shape::Polynomial(polynomial) => {
                polynomial.centre *= factor;
                polynomial.scale *= factor;
            }
            Shape::Spline(Spline { volumes, .. }) | Shape::Table { volumes, .. } => {
                for volume in volumes {
                    *volume *= factor;
                }
            }
        }
        curve
    }

    /// As it is for the standards.
    pub(super) fn unconverted(&self) -> Self {
        let mut curve = self.clone();
        curve.conversion = None;
        curve
    }

    fn terms(&self) -> [f64; 2] {
        self.conversion.unwrap_or([0.0, 1.0])
    }

    /// `None` for a vendor's table.
    pub fn form(&self) -> Option<Form> {
        match &self.shape {
            Shape::Polynomial(polynomial) => Some(Form::Polynomial(polynomial.coefficients.len() - 1)),
            Shape::Spline(_) => Some(Form::Spline),
            Shape::Table { .. } => None,
        }
    }

    /// From a vendor's slice table, in ascending volume.
    pub fn from_slices(volumes: Vec<f64>, masses: &[f64]) -> Result<Self, CalibrationError> {
        let range = volumes.first().zip(volumes.last()).map(|(first, last)| Interval::new(*first, *last));
        Unchecked {
            shape: Shape::Table { volumes, log_masses: masses.iter().map(|m| m.log10()).collect() },
            range,
            conversion: None,
        }
        .try_into()
    }

    pub fn range(&self) -> Option<Interval> {
        self.range
    }

    /// The coefficients of ascending powers of V, if the curve is a polynomial.
    pub fn coefficients(&self) -> Option<Vec<f64>> {
        let Shape::Polynomial(polynomial) = &self.shape else { return None };
        let [offset, factor] = self.terms();
        let mut powers: Vec<f64> = polynomial.powers().iter().map(|coefficient| factor * coefficient).collect();
        powers[0] += offset;
        Some(powers)
    }

    fn nearest_in_range(&self, volume: f64) -> f64 {
        self.range.map_or(volume, |Interval { from, to }| volume.clamp(from, to))
    }

    pub fn log_mass(&self, volume: f64) -> f64 {
        let inside = self.nearest_in_range(volume);
        let value = match &self.shape {
            Shape::Polynomial(polynomial) => polynomial.value(inside),
            Shape::Spline(spline) => spline.at(inside).0,
            Shape::Table { volumes, log_masses } => interpolate(volumes, log_masses, inside),
        };
        let [offset, factor] = self.terms();
        let value = offset + factor * value;
        if inside == volume { value } else { value + self.slope(inside) * (volume - inside) }
    }

    /// In g/mol.
    pub fn mass(&self, volume: f64) -> f64 {
        10f64.powf(self.log_mass(volume))
    }

    /// dlog₁₀M/dV, which is negative.
    pub fn slope(&self, volume: f64) -> f64 {
        let inside = self.nearest_in_range(volume);
        let slope = match &self.shape {
            Shape::Polynomial(polynomial) => polynomial.slope(inside),
            Shape::Spline(spline) => spline.at(inside).1,
            Shape::Table { volumes, log_masses } => {
                // Across several rows, because a printed table is rounded.
                let row = volumes.partition_point(|&v| v < inside);
                let (low, high) = (row.saturating_sub(3), (row + 3).min(volumes.len() - 1));
                (log_masses[high] - log_masses[low]) / (volumes[high] - volumes[low])
            }
        };
        self.terms()[1] * slope
    }

    /// B = −d ln M/dV, in 1/mL, which relates a width in volume to a dispersity.
    pub fn steepness(&self, volume: f64) -> f64 {
        -self.slope(volume) * std::f64::consts::LN_10
    }

    /// The first volume in `between` at which the curve falls through `mass`.
    pub fn volume_of(&self, mass: f64, between: Interval) -> Option<f64> {
        let excess = |volume: f64| self.log_mass(volume) - mass.log10();
        let stations: Vec<f64> = stations(between).collect();
        let pair = stations.windows(2).find(|pair| excess(pair[0]) >= 0.0 && excess(pair[1]) < 0.0)?;
        Some(bisect(excess, pair[0], pair[1], 1e-9))
    }

    pub fn check_monotonic(&self, between: Interval) -> Result<(), CalibrationError> {
        let rising = stations(between).find(|&volume| self.slope(volume) >= 0.0);
        rising.map_or(Ok(()), |volume| Err(CalibrationError::NotMonotonic { volume }))
    }
}

fn stations(Interval { from, to }: Interval) -> impl Iterator<Item = f64> {
    (0..=1000).map(move |i| from + (to - from) * f64::from(i) / 1000.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn continues_along_its_tangent() {
        let curve = Calibration::from_coefficients(&[12.0, -0.8, 0.01], Some(Interval::new(10.0, 20.0))).unwrap();
        assert!((curve.log_mass(22.0) - (0.0 - 0.4 * 2.0)).abs() < 1e-12);
        assert!((curve.log_mass(9.0) - (5.0 + 0.6)).abs() < 1e-12);
        assert!((curve.volume_of(1e5, Interval::new(0.0, 30.0)).unwrap() - 10.0).abs() < 1e-8);
    }

    #[test]
    fn a_curve_that_turns_is_refused_also_when_read_from_a_file() {
        let error = Calibration::from_coefficients(&[12.0, -0.8, 0.02], Some(Interval::new(10.0, 30.0))).unwrap_err();
        assert!(matches!(error, CalibrationError::NotMonotonic { volume } if (volume - 20.0).abs() < 0.03));
        let stored = r#"{"shape":{"polynomial":{"centre":0,"scale":1,"coefficients":[1,1]}},"range":[1,2]}"#;
        assert!(serde_json::from_str::<Calibration>(stored).is_err());
    }
}
