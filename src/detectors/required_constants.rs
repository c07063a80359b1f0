//! Asking for every missing constant at once, by name.

use super::DetectorError;

#[derive(Default)]
pub struct Needs {
    missing: Vec<String>,
    impossible: Option<DetectorError>,
}

impl Needs {
    /// A constant of either sign, or zero. What is returned means nothing unless `check` passes.
    pub fn any(&mut self, value: Option<f64>, name: impl Into<String>) -> f64 {
        let name = name.into();
        if value.is_none() && !self.missing.contains(&name) {
            self.missing.push(name);
        }
        value.unwrap_or(1.0)
    }

    pub fn positive(&mut self, value: Option<f64>, name: impl Into<String>) -> f64 {
        self.within(value, name, [1e-30, 1e30])
    }

    pub fn within(&mut self, value: Option<f64>, name: impl Into<String>, [low, high]: [f64; 2]) -> f64 {
        let name = name.into();
        if let Some(value) = value.filter(|value| !(low..=high).contains(value)) {
            self.impossible = Some(DetectorError::Impossible { name: name.clone(), value });
        }
        self.any(value, name)
    }

    pub fn solvent_index(&mut self, value: Option<f64>) -> f64 {
        self.within(value, "the solvent’s refractive index", [1.0, 2.0])
    }

    pub fn wavelength(&mut self, value: Option<f64>) -> f64 {
        self.within(value, "the laser’s wavelength", [150.0, 2000.0])
    }

    /// Its size: a negative peak has been turned over.
    pub fn dn_dc(&mut self, value: Option<f64>) -> f64 {
        self.within(value.map(f64::abs), "dn/dc", [1e-4, 2.0])
    }

    /// In g, from mg/mL and µL.
    pub fn injected_mass(&mut self, [concentration, volume]: [Option<f64>; 2]) -> f64 {
        1e-6 * self.positive(concentration, "the injected concentration")
            * self.positive(volume, "the injection volume")
    }

    pub fn check(&self) -> Result<(), DetectorError> {
        match &self.missing[..] {
            [] => self.impossible.clone().map_or(Ok(()), Err),
            [only] => Err(DetectorError::Missing(only.clone())),
            [others @ .., last] => Err(DetectorError::Missing(format!("{} and {last}", others.join(", ")))),
        }
    }
}
