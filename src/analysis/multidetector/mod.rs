//! The pipeline's branch for several detectors.

mod channels;
mod compare;
mod copolymer;
mod instrument_fit;
mod route;
mod scattering_stretch;
mod slice_table;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use channels::{aligned, roles};
pub use compare::{RemedyComparison, RemedyRow, compare_remedies};
pub use instrument_fit::{KnownStandard, fit_detectors};
pub(super) use route::Detection;
pub(super) use scattering_stretch::scattering_stretch;

use super::Finding;
use crate::detectors::{Composition, Properties, Slices};
use crate::numeric::Interval;
use crate::text::significant;

/// One view of the sample: as measured, or corrected.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measured {
    pub slices: Slices,
    pub composition: Option<Composition>,
    pub properties: Properties,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Detected {
    pub uncorrected: Measured,
    pub corrected: Option<Measured>,
    /// Where the baseline of each further detector begins and ends, by its name.
    pub baselines: BTreeMap<String, Interval>,
    /// Where the numbers come from, in words.
    pub description: String,
}

impl Detected {
    /// `values` as they are shown.
    pub fn rows(&self) -> Vec<(&'static str, [String; 2])> {
        let cell = |value: Option<f64>, digits| value.map_or("–".to_owned(), |value| significant(value, digits));
        self.values()
            .into_iter()
            .map(|(name, values, digits)| (name, values.map(|value| cell(value, digits))))
            .collect()
    }

    /// Each property that was found: its name and unit, its uncorrected and corrected value, and
    /// the digits that it deserves.
    pub fn values(&self) -> Vec<(&'static str, [Option<f64>; 2], usize)> {
        type Row = (&'static str, fn(&Properties) -> Option<f64>, usize);
        const ROWS: [Row; 13] = [
            ("Eluted mass (mg)", |found| found.eluted_mass, 4),
            ("Recovery (%)", |found| found.recovery, 4),
            ("dn/dc at full recovery", |found| found.implied_dn_dc, 4),
            ("[η] (dL/g)", |found| found.intrinsic_viscosity, 4),
            ("Mark-Houwink K (dL/g)", |found| Some(found.mark_houwink?.k), 3),
            ("Mark-Houwink a", |found| Some(found.mark_houwink?.exponent), 3),
            ("Rh (nm)", |found| found.hydrodynamic_radius, 3),
            ("Rg, z-average (nm)", |found| found.radius_of_gyration, 3),
            ("Conformation slope ν", |found| Some(found.conformation?.exponent), 3),
            ("g′", |found| found.g_prime, 3),
            ("g", |found| found.g, 3),
            ("Mn by osmometer", |found| found.osmotic_mn, 4),
            ("Unit A (mass %)", |found| found.percent_a, 3),
        ];
        let row = |(name, pick, digits): Row| {
            let values = [Some(&self.uncorrected), self.corrected.as_ref()].map(|view| pick(&view?.properties));
            values.iter().any(Option::is_some).then_some((name, values, digits))
        };
        ROWS.into_iter().filter_map(row).collect()
    }

    /// Exponents lie between those of a compact sphere, with room for branching, and of a rod.
    pub(super) fn doubts(&self) -> impl Iterator<Item = Finding> {
        let properties = &self.uncorrected.properties;
        let recovery = properties.recovery.filter(|percent| (percent - 100.0).abs() > 10.0);
        let exponents = [
            ("conformation slope ν", properties.conformation, 0.1..=1.0),
            ("Mark-Houwink exponent a", properties.mark_houwink, -0.05..=2.0),
        ];
        let unlikely = exponents.into_iter().filter_map(|(name, law, usual)| {
            let value = law?.exponent;
            (!usual.contains(&value)).then(|| Finding::UnlikelyExponent { name: name.to_owned(), value })
        });
        recovery.map(|percent| Finding::Recovery { percent }).into_iter().chain(unlikely)
    }

    /// For plots, to at most `count` slices.
    pub(crate) fn thin(&mut self, count: usize) {
        for Measured { slices, composition, .. } in std::iter::once(&mut self.uncorrected).chain(&mut self.corrected) {
            let stride = slices.concentration.count().div_ceil(count);
            slices.thin(stride);
            if let Some(Composition { total, share_a }) = composition {
                *total = slices.concentration.with_signal(total.signal.iter().copied().step_by(stride).collect());
                *share_a = share_a.iter().copied().step_by(stride).collect();
            }
        }
    }
}
