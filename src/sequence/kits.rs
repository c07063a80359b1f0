//! Kits of standards: giving runs the certified masses of their vials.

use std::fmt;

use super::{Injection, Role, RunId, Sequence};
use crate::analysis::Standard;
use crate::calibration::{CalibrationError, StandardSet, Vial};

/// How a kit's vials were matched to runs.
#[derive(Clone, Debug, PartialEq)]
pub struct KitMatch {
    pub matched: usize,
    vials: usize,
    standards: usize,
    is_by_order: bool,
    refusals: Vec<CalibrationError>,
}

impl fmt::Display for KitMatch {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { matched, vials, standards, .. } = self;
        if *matched == 0 {
            return write!(
                out,
                "No run is named like one of its vials. Give the role Standard to {vials} runs, which then take them in order."
            );
        }
        let how = if self.is_by_order { "in the order of the list" } else { "by their names or masses" };
        write!(out, "{matched} of {standards} standards’ runs took its masses, {how}.")?;
        self.refusals.iter().try_for_each(|refusal| write!(out, " {refusal}"))
    }
}

impl<T> Sequence<T> {
    /// The standards' runs as a kit, with their masses and dispersities.
    pub fn standards_as_kit(&self, name: &str) -> StandardSet {
        let settings = &self.setup.calibration.settings;
        let vial = |run: &Injection<T>| Vial {
            name: run.summary.name.clone(),
            standards: run.standards.iter().map(|standard| settings.certified(standard.mp)).collect(),
        };
        let vials = self.with_role(Role::Standard).filter(|run| !run.standards.is_empty()).map(vial).collect();
        StandardSet { name: name.to_owned(), material: self.material(), vials }
    }

    /// Gives the runs the masses of their vials. If none is recognised, as many standards' runs as there are vials
    /// take them in order.
    pub fn apply_kit(&mut self, kit: &StandardSet) -> KitMatch {
        let mut matches: Vec<(RunId, &Vial)> =
            self.runs().filter_map(|run| Some((run.id, vial_of(run, kit)?))).collect();
        let is_by_order = matches.is_empty() && self.with_role(Role::Standard).count() == kit.vials.len();
        if is_by_order {
            matches = self.with_role(Role::Standard).map(|run| run.id).zip(&kit.vials).collect();
        }
        let mut refusals = Vec::new();
        for &(id, vial) in &matches {
            self.set_role(id, Role::Standard);
            if let Some(run) = self.run_mut(id) {
                run.standards = vial.standards.iter().map(|certified| Standard::of_mass(certified.mp)).collect();
            }
            let settings = &mut self.setup.calibration.settings;
            refusals.extend(vial.standards.iter().try_for_each(|certified| settings.certify(*certified)).err());
            if kit.material.is_some() {
                settings.material.clone_from(&kit.material);
            }
        }
        let standards = self.with_role(Role::Standard).count();
        KitMatch { matched: matches.len(), vials: kit.vials.len(), standards, is_by_order, refusals }
    }
}

/// A standard is recognised by its name or its masses. A sample becomes one only by bearing a vial's very name.
fn vial_of<'a, T>(run: &Injection<T>, kit: &'a StandardSet) -> Option<&'a Vial> {
    if run.role == Role::Standard {
        return kit.vial_of(&run.summary.name, &run.standards.iter().map(|standard| standard.mp).collect::<Vec<_>>());
    }
    kit.vial_of(&run.summary.name, &[]).filter(|vial| vial.name.eq_ignore_ascii_case(&run.summary.name))
}
