//! Counting and dropping a run's regions, and accepting its reviews.

use crate::analysis::Acceptance;
use crate::text::time_at;
use crate::trace::Region;
use crate::workbench::Entry;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("The report says who accepted the result, and why. Type your name and a reason.")]
pub struct Unsigned;

impl Entry {
    /// The last region that counts cannot be dropped, since no result would remain.
    pub fn can_reverse(&self, region: &Region) -> bool {
        let others =
            self.prepared().iter().flat_map(|prepared| &prepared.regions).filter(|other| other.counted).count();
        !region.counted || others > 1
    }

    /// Counts a region or drops it.
    pub fn choose_region(&mut self, region: &Region, counted: bool) {
        if counted || self.can_reverse(region) {
            self.method.integration.choose(region, counted);
        }
    }

    /// Accepts the reviews as they stand. `now` is in seconds since 1970.
    pub fn accept_reviews(&mut self, by: &str, reason: &str, now: f64) -> Result<(), Unsigned> {
        let (by, reason) = (by.trim().to_owned(), reason.trim().to_owned());
        if by.is_empty() || reason.is_empty() {
            return Err(Unsigned);
        }
        self.acceptance =
            self.results().map(|results| Acceptance { by, at: time_at(now), reason, ..Acceptance::of(results) });
        Ok(())
    }
}
