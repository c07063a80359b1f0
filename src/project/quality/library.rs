//! The workbench's library of constants and sets of standards.

use crate::analysis::Standard;
use crate::calibration::{Library, StandardSet, Vial};
use crate::project::{Download, Entry, Notice, Role, RunId, Stored, Workbench};

impl Stored for Library {
    const KIND: &'static str = "library";
    const VERSION: u64 = 1;
}

impl Workbench {
    pub fn save_library(&mut self) {
        self.downloads.push(Download::new("elugram-library.json", self.quality_state.library.to_json()));
    }

    pub fn open_library(&mut self, file: &str, bytes: &[u8]) {
        let merged = Library::from_json(bytes).map(|library| {
            let text = format!(
                "Added to the library: constants {}, sets of standards {}.",
                library.constants.len(),
                library.sets.len()
            );
            self.quality_state.library.merge(library);
            text
        });
        self.notices.push(Notice { file: file.to_owned(), text: merged.unwrap_or_else(|error| error.to_string()) });
    }

    /// Keeps the standards' runs as a set, with their masses and dispersities.
    pub fn keep_set(&mut self, name: &str) {
        let settings = &self.calibration.settings;
        let vial = |entry: &Entry| Vial {
            name: entry.summary.name.clone(),
            standards: entry.standards.iter().map(|standard| settings.certified(standard.mp)).collect(),
        };
        let vials = self.with_role(Role::Standard).filter(|entry| !entry.standards.is_empty()).map(vial).collect();
        let set = StandardSet { name: name.to_owned(), material: self.material(), vials };
        self.quality_state.library.merge(Library { constants: Vec::new(), sets: vec![set] });
    }

    /// Gives the runs the masses of their vials. If none is recognised, as many standards' runs as
    /// there are vials take them in order.
    pub fn apply_set(&mut self, index: usize) {
        let Some(set) = self.quality_state.library.sets.get(index).cloned() else { return };
        let recognised = |entry: &Entry| {
            let masses = entry.standards.iter().filter(|_| entry.role == Role::Standard).map(|standard| standard.mp);
            let vial = set.vial_of(&entry.summary.name, &masses.collect::<Vec<_>>())?;
            // A sample becomes a standard only by bearing a vial's very name.
            (entry.role == Role::Standard || vial.name.eq_ignore_ascii_case(&entry.summary.name))
                .then_some((entry.id, vial))
        };
        let mut matches: Vec<(RunId, &Vial)> = self.entries().filter_map(recognised).collect();
        let is_by_order = matches.is_empty() && self.with_role(Role::Standard).count() == set.vials.len();
        if is_by_order {
            matches = self.with_role(Role::Standard).map(|entry| entry.id).zip(&set.vials).collect();
        }
        let mut problems = String::new();
        for (id, vial) in &matches {
            let Some(entry) = self.entries.get_mut(id) else { continue };
            entry.role = Role::Standard;
            entry.standards = vial
                .standards
                .iter()
                .map(|certified| Standard { mp: certified.mp, volume: None, used: true })
                .collect();
            let refusal = vial.standards.iter().try_for_each(|certified| self.calibration.settings.certify(*certified));
            problems.extend(refusal.err().map(|error| format!(" {error}")));
        }
        let text = if matches.is_empty() {
            format!(
                "No run is named like one of its vials. Give the role Standard to {} runs, which then take them in order.",
                set.vials.len()
            )
        } else {
            self.calibration.settings.material = set.material.clone().or(self.calibration.settings.material.take());
            let how = if is_by_order { "in the order of the list" } else { "by their names or masses" };
            format!(
                "{} of {} standards’ runs took its masses, {how}.{problems}",
                matches.len(),
                self.with_role(Role::Standard).count()
            )
        };
        self.notices.push(Notice { file: set.name.clone(), text });
    }
}
