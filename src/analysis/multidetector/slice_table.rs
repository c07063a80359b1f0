//! Every slice's quantities as columns of numbers.

use super::{Detected, Measured};
use crate::detectors::Ratio;

impl Measured {
    fn columns(&self) -> Vec<(String, Vec<Option<f64>>)> {
        let slices = &self.slices;
        let all = |values: &[f64]| values.iter().copied().map(Some).collect::<Vec<_>>();
        let mut columns = vec![("signal".to_owned(), all(&slices.concentration.signal))];
        let radius = slices.hydrodynamic_radius();
        let ratios: [(&str, &Option<Ratio>); 7] = [
            ("molar_mass", &slices.mass),
            ("intrinsic_viscosity_dl_g", &slices.viscosity),
            ("rh_nm", &radius),
            ("rg_nm", &slices.radius),
            ("g_prime", &slices.g_prime),
            ("g", &slices.g),
            ("osmometer_mn", &slices.number_average),
        ];
        for (name, ratio) in ratios.into_iter().filter_map(|(name, ratio)| Some((name, ratio.as_ref()?))) {
            let each = |f: &dyn Fn(usize) -> f64| (0..ratio.log.len()).map(|i| Some(f(i))).collect();
            columns.push((name.to_owned(), each(&|i| ratio.value(i))));
            columns.push((format!("{name}_is_fitted"), each(&|i| f64::from(!ratio.is_measured(i)))));
        }
        if let Some(composition) = &self.composition {
            columns.push(("copolymer_g_ml".to_owned(), all(&composition.total.signal)));
            columns.push(("fraction_a".to_owned(), composition.share_a.clone()));
        }
        columns
    }
}

impl Detected {
    /// The volume, then the uncorrected quantities, then the corrected ones; each with its heading.
    pub fn columns(&self) -> Vec<(String, Vec<Option<f64>>)> {
        let volumes = self.uncorrected.slices.concentration.volumes().into_iter().map(Some).collect();
        let views = [("uncorrected", Some(&self.uncorrected)), ("corrected", self.corrected.as_ref())];
        let columns = views.into_iter().flat_map(|(kind, view)| {
            view.map(Measured::columns)
                .into_iter()
                .flatten()
                .map(move |(name, values)| (format!("{kind}_{name}"), values))
        });
        std::iter::once(("volume_ml".to_owned(), volumes)).chain(columns).collect()
    }
}
