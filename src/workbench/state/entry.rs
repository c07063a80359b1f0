//! What the workbench keeps with each run, and whether its results are up to date.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Workbench;
use super::records::KeptRecord;
use crate::analysis::{AnalysisError, Method, Prepared, Results, ReviewState, Warning};
use crate::figure::COLOURS;
use crate::saved::Source;
use crate::sequence::Injection;

/// One run on the workbench.
pub type Entry = Injection<RunState>;

#[derive(Clone, Debug)]
pub struct RunState {
    pub source: Arc<Source>,
    pub colour: [u8; 3],
    pub overlay: bool,
    /// Its name in a figure, if not its own.
    pub label: Option<String>,
    /// A time, a conversion or the like, to plot its averages against.
    pub value: Option<f64>,
    pub analysis: Option<Analysis>,
    /// The inputs that `analysis` answers, and how fully.
    answered: Option<(Stamp, Freshness)>,
    pub(in crate::workbench) record: Option<KeptRecord>,
}

impl RunState {
    pub(in crate::workbench) fn new(source: Arc<Source>) -> Self {
        Self {
            source,
            colour: COLOURS[0],
            overlay: false,
            label: None,
            value: None,
            analysis: None,
            answered: None,
            record: None,
        }
    }

    /// `correct` says whether the correction was asked for.
    pub(in crate::workbench) fn file_analysis(&mut self, mut analysis: Analysis, stamp: Stamp, correct: bool) {
        let is_complete = correct || analysis.results.is_err();
        if let Some(earlier) = self.analysis.take() {
            // The last trace stays, so that a handle dragged too far can be dragged back.
            analysis.prepared = analysis.prepared.or(earlier.prepared);
            // So does the last correction, marked as stale, so that the page does not flicker.
            if !is_complete && let (Ok(results), Ok(earlier)) = (&mut analysis.results, earlier.results) {
                let results = Arc::make_mut(results);
                results.corrected.clone_from(&earlier.corrected);
                // The reviews are of the uncorrected numbers beside them, and so must not lag behind.
                results.warnings.retain(Warning::is_review);
                results.warnings.extend(earlier.warnings.iter().filter(|warning| !warning.is_review()).cloned());
            }
        }
        self.analysis = Some(analysis);
        self.answered = Some((stamp, if is_complete { Freshness::Current } else { Freshness::Uncorrected }));
    }
}

/// The engine's latest word on a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Analysis {
    pub prepared: Option<Arc<Prepared>>,
    pub results: Result<Arc<Results>, AnalysisError>,
}

impl Analysis {
    pub(in crate::workbench) fn failed(error: AnalysisError) -> Self {
        Self { prepared: None, results: Err(error) }
    }
}

/// How much of a run's results matches the settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Freshness {
    Stale,
    /// The uncorrected results do, and the corrected ones are yet to come.
    Uncorrected,
    Current,
}

/// The inputs to which an answer about a run belongs.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::workbench) struct Stamp {
    fingerprint: u32,
    method: Method,
}

impl Stamp {
    pub fn gives_same_results(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint && self.method.gives_same_results(&other.method)
    }
}

impl Entry {
    pub fn prepared(&self) -> Option<&Prepared> {
        self.state.analysis.as_ref()?.prepared.as_deref()
    }

    pub fn results(&self) -> Option<&Results> {
        self.state.analysis.as_ref()?.results.as_deref().ok()
    }

    pub fn review_state(&self) -> ReviewState {
        self.results().map_or(ReviewState::Clear, Results::review_state)
    }

    /// Why it has no results.
    pub fn failure(&self) -> Option<&AnalysisError> {
        self.state.analysis.as_ref()?.results.as_ref().err()
    }

    /// Its name in a figure's legend.
    pub fn legend(&self) -> &str {
        self.state.label.as_deref().unwrap_or(&self.summary.name)
    }
}

impl Workbench {
    pub fn freshness(&self, entry: &Entry) -> Freshness {
        match &entry.state.answered {
            Some((stamp, freshness)) if self.still_holds(stamp, entry) => *freshness,
            _ => Freshness::Stale,
        }
    }

    /// Whether all of a run's results match the settings.
    pub fn is_current(&self, entry: &Entry) -> bool {
        self.freshness(entry) == Freshness::Current
    }

    pub(in crate::workbench) fn stamp(&self, entry: &Entry) -> Stamp {
        Stamp { fingerprint: entry.summary.fingerprint, method: self.method(entry) }
    }

    /// Whether no edit since then has touched the run's results.
    pub(in crate::workbench) fn still_holds(&self, stamp: &Stamp, entry: &Entry) -> bool {
        self.sequence.is_resolved() && stamp.gives_same_results(&self.stamp(entry))
    }
}
