//! Counting and dropping a run's regions, and accepting its reviews.

use crate::analysis::Acceptance;
use crate::trace::Region;
use crate::workbench::Entry;

impl Entry {
    /// The last region that counts cannot be dropped, since no result would remain.
    pub fn can_reverse(&self, region: &Region) -> bool {
        let others =
            self.prepared().iter().flat_map(|prepared| &prepared.regions).filter(|other| other.counted).count();
        !region.counted || others > 1
    }

    /// Counts a region that is not counted, or drops one that is.
    pub fn reverse_region(&mut self, region: &Region) {
        if self.can_reverse(region) {
            self.method.integration.reverse(region);
        }
    }

    /// Accepts the reviews as they now stand, or takes that back.
    pub fn accept_reviews(&mut self, accept: bool) {
        self.acceptance = self.results().filter(|_| accept).map(Acceptance::of);
    }
}
