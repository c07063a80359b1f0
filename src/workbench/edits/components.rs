//! Adding, removing and fixing the selected run's components, and fitting a series.

use crate::analysis::{AnalysisError, as_component, listed_components};
use crate::components::{ComponentSettings, ComponentShape, GivenComponent, MOST_COMPONENTS, MassRule};
use crate::sequence::RunId;
use crate::workbench::{Entry, Job, Workbench};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ComponentEdit {
    Remove,
    Mass(MassRule),
    Dispersity(Option<f64>),
    Shape(Option<ComponentShape>),
    /// Fixes its mass so that its top lies at that volume.
    MoveTo(f64),
}

impl Entry {
    /// The run's settings with every component listed, so that one can be edited and the others stay.
    fn listed_components(&mut self) -> &mut ComponentSettings {
        let settings = self.method.components.take().unwrap_or_default();
        let composition = self.results().and_then(|results| results.composition.as_ref());
        // The fit may still be that of the edit before, whose components are listed already.
        let listed = match composition.filter(|_| !settings.is_settled()) {
            Some(composition) if composition.components.len() >= settings.given.len() => {
                listed_components(composition, &settings)
            }
            _ => settings,
        };
        self.method.components.insert(listed)
    }

    /// One more, wherever the fit wants it.
    pub fn add_component(&mut self) {
        let settings = self.listed_components();
        settings.count = Some((settings.count.unwrap_or(0).max(settings.given.len()) + 1).min(MOST_COMPONENTS));
    }

    /// `place` is the component's among those of the fit.
    pub fn edit_component(&mut self, place: usize, edit: ComponentEdit) {
        let moved = |volume: f64| {
            let results = self.results()?;
            let component =
                results.composition.as_ref()?.components.iter().find(|component| component.place == place)?;
            Some(component.mn * results.curve.mass(volume) / results.curve.mass(component.apex().0))
        };
        let edit = match edit {
            ComponentEdit::MoveTo(volume) => moved(volume).map_or(edit, |mn| ComponentEdit::Mass(MassRule::Fixed(mn))),
            edit => edit,
        };
        let settings = self.listed_components();
        let Some(given) = settings.given.get_mut(place) else { return };
        match edit {
            ComponentEdit::Mass(mass) => given.mass = mass,
            ComponentEdit::Dispersity(dispersity) => given.dispersity = dispersity,
            ComponentEdit::Shape(shape) => given.shape = shape,
            ComponentEdit::MoveTo(_) => {}
            ComponentEdit::Remove if settings.given.len() == 1 => self.method.components = None,
            ComponentEdit::Remove => remove(settings, place),
        }
    }
}

/// A component that was tied to it becomes free.
fn remove(settings: &mut ComponentSettings, place: usize) {
    settings.given.remove(place);
    settings.count = Some(settings.given.len());
    for given in &mut settings.given {
        given.mass = match given.mass {
            MassRule::Tied { to, .. } if to == place => MassRule::Free,
            MassRule::Tied { to, factor } if to > place => MassRule::Tied { to: to - 1, factor },
            rule => rule,
        };
    }
}

impl Workbench {
    /// Makes another run a component of the selected one. It must have its results.
    pub fn add_measured_component(&mut self, id: RunId) {
        let Some(other) = self.entry(id) else { return };
        let analysed = other
            .prepared()
            .zip(other.results())
            .filter(|_| self.sequences.is_current(other) && !other.summary.is_distribution);
        let name = other.name().to_owned();
        let Some(given) = analysed.map(|(prepared, results)| as_component(&name, prepared, results)) else {
            return self.outbox.notify(
                &name,
                "It has no result yet, so it cannot be a component. Select it once, and check its peak.",
            );
        };
        let Some(entry) = self.current_mut() else { return };
        let settings = entry.method.components.get_or_insert_default();
        // It takes the place of whichever fitted component it stands for, so the fitted ones are sought anew.
        settings.given.retain(|given| given.measured.is_some());
        settings.given.push(given);
        settings.count = None;
    }

    /// Fits the figure's runs together, starting from what is given for the selected one.
    pub fn fit_series(&mut self) {
        let mut settings = self.current().and_then(|entry| entry.method.components.clone()).unwrap_or_default();
        // Values that an earlier series fixed would leave nothing to fit.
        let is_fixed = |given: &GivenComponent| matches!(given.mass, MassRule::Fixed(_));
        if !settings.given.is_empty() && settings.given.iter().all(is_fixed) {
            settings.given.clear();
        }
        let runs = self.sequences.overlaid().map(|entry| (entry.id, self.method(entry))).collect();
        self.jobs.request(Job::Series(runs, settings));
    }

    pub(in crate::workbench) fn accept_series(
        &mut self,
        ids: &[RunId],
        shared: Result<ComponentSettings, AnalysisError>,
    ) {
        match shared {
            Ok(settings) => {
                for entry in self.sequences.runs_mut().filter(|entry| ids.contains(&entry.id)) {
                    entry.method.components = Some(settings.clone());
                }
            }
            Err(error) => self.outbox.notify("The series", error),
        }
    }
}
