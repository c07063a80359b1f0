//! Moving the low-mass end of the selected run's sequence.

use crate::analysis::{EndPlace, EndUsed, Span};
use crate::detectors::Route;
use crate::sequence::EndSetup;
use crate::trace::to_microlitre;
use crate::workbench::{Entry, Workbench};

impl Entry {
    /// The sequence's low-mass end in this run. It is `None` for a run whose limits are its own or its file's.
    pub fn low_mass_end(&self) -> Option<EndUsed> {
        let limits = self.method.integration.limits;
        let is_automatic = limits == Span::Auto || (limits == Span::File && !self.summary.has_limits);
        self.prepared().filter(|prepared| prepared.has_peak && is_automatic)?.low_mass_end
    }
}

impl Workbench {
    /// Sets the end to the mass that elutes at that `volume` in the selected run. It stays behind that run's first peak.
    pub fn drag_low_mass_end(&mut self, volume: f64) {
        let Some((entry, prepared)) = self.current().and_then(|entry| Some((entry, entry.prepared()?))) else { return };
        let first_apex = prepared.regions.iter().find(|region| region.counted).map_or(0.0, |region| region.apex);
        let volume = volume.max(first_apex).min(prepared.trace.end());
        let place = match entry.results().filter(|results| results.route == Route::Conventional) {
            Some(results) => EndPlace::of_log_mass(results.curve.log_mass(volume)),
            None => EndPlace::Volume(to_microlitre(volume)),
        };
        if let Ok(place) = place.check() {
            self.shown_mut().setup.low_mass_end.set = Some(place);
        }
    }

    /// Forgets the end, so that one is proposed from the samples that the sequence has now.
    pub fn propose_low_mass_end(&mut self) {
        self.shown_mut().setup.low_mass_end = EndSetup::default();
    }
}
