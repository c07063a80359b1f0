//! Kits of standards: giving runs the certified masses of their vials.

mod assignment;
mod candidates;
mod smoothness;
mod vials;

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Conclusion, Injection, Role, Sequence};
use crate::calibration::{CalibrationError, StandardSet, Vial};
pub(super) use assignment::assign;
pub use assignment::{Assignment, VialMatch};
pub(super) use candidates::Candidates;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Kit {
    set: StandardSet,
    /// Whether it came with the runs or was chosen for them, and was not merely found in the library.
    is_given: bool,
}

/// What the user should know about a kit.
#[derive(Clone, Debug, PartialEq)]
pub enum KitRemark {
    /// No run is one of the vials of these names.
    Unused(Vec<String>),
    /// So many runs took masses from the library, unasked.
    Remembered(usize),
    ByOrder,
    Refused(CalibrationError),
}

impl fmt::Display for KitRemark {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unused(vials) => write!(
                out,
                "No run fits one of its vials ({}) by its name and its peaks. If these standards were injected, give \
                 each run its vial's name. In the page you can also make them standards and apply the kit again, or type \
                 their masses.",
                vials.join(", ")
            ),
            Self::Remembered(runs) => write!(
                out,
                "This kit from the library fits {runs} of the runs, and gave them their masses. If another lot was \
                 injected, add its certificate."
            ),
            Self::ByOrder => {
                write!(out, "No run is named like one of its vials, so they took them in order of elution.")
            }
            Self::Refused(error) => error.fmt(out),
        }
    }
}

/// Numbers a kit that has the title of one of the `others`, but not its vials, as another lot may.
pub fn distinguished(mut kit: StandardSet, others: &[StandardSet]) -> StandardSet {
    let (title, mut number) = (kit.name.clone(), 1);
    while others.iter().any(|other| other.name == kit.name && other.vials != kit.vials) {
        number += 1;
        kit.name = format!("{title} ({number})");
    }
    kit
}

/// Heaviest first.
fn masses_of(vial: &Vial) -> Vec<f64> {
    let mut masses: Vec<f64> = vial.standards.iter().map(|standard| standard.mp).collect();
    masses.sort_by(|a, b| b.total_cmp(a));
    masses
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

    pub(super) fn settle_kits(&mut self, kits: &[Kit], assignments: Vec<Assignment>) -> Conclusion {
        if assignments.len() > 1 {
            // Until the user has chosen there is no curve, and the runs that are standards either way get no result.
            let is_in = |assignment: &Assignment, id| assignment.matches.iter().any(|other| other.run == id);
            for run in self.runs_mut().filter(|run| assignments.iter().all(|assignment| is_in(assignment, run.id))) {
                (run.role, run.remark) = (Role::Standard, None);
                run.standards.clear();
            }
            return Conclusion { remarks: Vec::new(), open: assignments };
        }
        let assignment = assignments.into_iter().next().unwrap_or_default();
        let mut remarks = self.apply_assignment(&assignment);
        let is_any_given = kits.iter().any(|kit| kit.is_given);
        for Kit { set, is_given } in kits {
            let remark = match assignment.matches.iter().filter(|found| found.kit == set.name).count() {
                0 if *is_given => KitRemark::Unused(set.vials.iter().map(|vial| vial.name.clone()).collect()),
                0 => continue,
                _ if assignment.is_by_order => KitRemark::ByOrder,
                runs if !is_any_given => KitRemark::Remembered(runs),
                _ => continue,
            };
            remarks.push((set.name.clone(), remark));
        }
        Conclusion { remarks, open: Vec::new() }
    }

    /// Makes the runs standards, with their vials' masses. Returns what a kit certifies but cannot be true.
    pub(super) fn apply_assignment(&mut self, assignment: &Assignment) -> Vec<(String, KitRemark)> {
        let mut remarks = Vec::new();
        for VialMatch { run, kit, material, vial } in &assignment.matches {
            self.set_role(*run, Role::Standard);
            let Some(run) = self.run_mut(*run) else { continue };
            run.replace_masses(&masses_of(vial));
            let settings = &mut self.setup.calibration.settings;
            for certified in &vial.standards {
                if let Err(error) = settings.certify(*certified) {
                    remarks.push((kit.clone(), KitRemark::Refused(error)));
                }
            }
            if material.is_some() {
                settings.material.clone_from(material);
            }
        }
        remarks
    }

    /// An assignment in a sentence: each kit, with the names of its runs.
    pub(super) fn describe(&self, assignment: &Assignment) -> String {
        let mut kits: Vec<(&str, Vec<String>)> = Vec::new();
        for VialMatch { run, kit, vial, .. } in &assignment.matches {
            let name = self.run(*run).map_or("", |run| run.summary.name.as_str());
            let is_plain = name.to_lowercase().contains(&vial.name.to_lowercase());
            let text = if is_plain { name.to_owned() } else { format!("{name} (vial {})", vial.name) };
            match kits.iter_mut().find(|(other, _)| other == kit) {
                Some((_, runs)) => runs.push(text),
                None => kits.push((kit, vec![text])),
            }
        }
        kits.iter().map(|(kit, runs)| format!("“{kit}” for {}", runs.join(", "))).collect::<Vec<_>>().join("; ")
    }
}
