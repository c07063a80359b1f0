//! What was understood of the files: each injection's role, masses and detector.

use super::{Entry, Runs, Workbench};
use crate::analysis::Finding;
use crate::sequence::{Role, RunId};
use crate::text::NumberKind;

#[derive(Clone, Debug, PartialEq)]
pub struct InjectionRow {
    pub role: Role,
    /// As they can be typed.
    pub masses: String,
    /// The kit and the vial that have these masses.
    pub vial: Option<String>,
    pub detectors: Vec<String>,
    /// The place among `detectors` of the one that is read.
    pub detector: Option<usize>,
    /// Why its role is not what its name suggests, or has no effect.
    pub note: Option<String>,
}

impl Runs {
    /// Such as "1 sample, 6 standards and 1 blank".
    pub fn count_of_roles(&self) -> String {
        let words =
            [(Role::Sample, "sample"), (Role::Standard, "standard"), (Role::Blank, "blank"), (Role::Marker, "marker")];
        let counted = |(role, word)| match self.with_role(role).count() {
            0 => None,
            1 => Some(format!("1 {word}")),
            count => Some(format!("{count} {word}s")),
        };
        let roles = match &words.into_iter().filter_map(counted).collect::<Vec<_>>()[..] {
            [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
            one => one.concat(),
        };
        match self.all().len() {
            1 => roles,
            count => format!("{roles}, in {count} sequences"),
        }
    }
}

impl Workbench {
    pub fn injection_row(&self, id: RunId) -> Option<InjectionRow> {
        let entry = self.entry(id)?;
        let is_standard = entry.role == Role::Standard;
        let masses = if is_standard { entry.masses() } else { Vec::new() };
        let vial =
            self.library.sets.iter().rev().find_map(|kit| Some(format!("{}, {}", kit.name, entry.vial_in(kit)?.name)));
        let detectors = entry.summary.detectors.clone();
        Some(InjectionRow {
            role: entry.role,
            masses: NumberKind::Mass.write_list(&masses),
            vial: vial.filter(|_| is_standard),
            detector: detector_of(entry)
                .and_then(|name| detectors.iter().position(|other| other.eq_ignore_ascii_case(name))),
            detectors,
            note: self
                .sequences
                .findings_on(entry)
                .iter()
                .find(|found| matches!(found, Finding::Role(_)))
                .map(ToString::to_string),
        })
    }
}

fn detector_of(entry: &Entry) -> Option<&str> {
    let analysed = || Some(entry.prepared()?.acquisition.detector.as_str());
    let chosen = entry
        .method
        .reading
        .detector
        .as_deref()
        .filter(|name| entry.summary.detectors.iter().any(|other| other == name));
    chosen.or_else(analysed).or(entry.summary.usual_detector.as_deref())
}
