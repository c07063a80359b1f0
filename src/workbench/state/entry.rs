//! What the workbench keeps with each run, and whether its results are up to date.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::intervals::KeptIntervals;
use super::records::KeptRecord;
use crate::analysis::{Affected, AnalysisError, Finding, Judgement, Method, Prepared, Results};
use crate::figure::run_colour;
use crate::saved::{MethodFile, RecordedResult, Source};
use crate::sequence::{Injection, Sequences};
use crate::text::short_names;

/// The sequences of the workbench. They own the runs, their settings and their results.
pub type Runs = Sequences<RunState>;

/// One run on the workbench.
pub type Entry = Injection<RunState>;

#[derive(Clone, Debug)]
pub struct RunState {
    pub source: Arc<Source>,
    /// Its concentration channel alone, which is far quicker to read, if the others were added after it.
    pub(in crate::workbench) first_channel: Option<Arc<Source>>,
    pub colour: [u8; 3],
    pub overlay: bool,
    /// The name that the user gave it.
    pub label: Option<String>,
    /// The part of its own name that tells it from the other runs.
    pub(in crate::workbench) short_name: String,
    /// The same with the name of its sequence, where there are several.
    figure_name: String,
    /// A time, a conversion or the like, to plot its averages against.
    pub value: Option<f64>,
    pub analysis: Option<Analysis>,
    /// The inputs that `analysis` answers, and how fully.
    answered: Option<(Stamp, Freshness)>,
    pub(in crate::workbench) record: Option<KeptRecord>,
    pub(super) intervals: Option<KeptIntervals>,
}

impl RunState {
    pub(in crate::workbench) fn new(source: Arc<Source>) -> Self {
        Self {
            source,
            colour: run_colour(0),
            overlay: false,
            label: None,
            short_name: String::new(),
            figure_name: String::new(),
            first_channel: None,
            intervals: None,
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
                keep_slow_parts(Arc::make_mut(results), &earlier, stamp.method.components.is_some());
            }
        }
        self.analysis = Some(analysis);
        self.answered = Some((stamp, if is_complete { Freshness::Current } else { Freshness::Uncorrected }));
    }
}

/// Gives a quick analysis the correction and the components of the `earlier` one, with the findings about them.
fn keep_slow_parts(results: &mut Results, earlier: &Results, wants_components: bool) {
    let has_components =
        results.composition.is_some() || results.findings.iter().any(|finding| finding.affects(Affected::Components));
    let keeps_components = wants_components && !has_components;
    let is_kept = |finding: &Finding| {
        finding.affects(Affected::Corrected) || (keeps_components && finding.affects(Affected::Components))
    };
    results.findings.retain(|finding| !is_kept(finding));
    results.findings.extend(earlier.findings.iter().filter(|finding| is_kept(finding)).cloned());
    results.corrected.clone_from(&earlier.corrected);
    if results.assessment.judges_corrected {
        results.assessment.clone_from(&earlier.assessment);
    }
    if keeps_components {
        results.composition.clone_from(&earlier.composition);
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

    /// Why it has no results.
    pub fn failure(&self) -> Option<&AnalysisError> {
        self.state.analysis.as_ref()?.results.as_ref().err()
    }

    /// The user's name for it, or else its own.
    pub fn name(&self) -> &str {
        self.state.label.as_deref().unwrap_or(&self.summary.name)
    }

    /// Its name where there is little room, as in a list.
    pub fn legend(&self) -> &str {
        if self.state.label.is_some() || self.state.short_name.is_empty() {
            self.name()
        } else {
            &self.state.short_name
        }
    }

    /// Its name in a figure, which also says which sequence it is from, unless the user has named it.
    pub fn figure_name(&self) -> &str {
        if self.state.label.is_some() || self.state.figure_name.is_empty() {
            self.legend()
        } else {
            &self.state.figure_name
        }
    }

    /// An empty name gives it back its own.
    pub fn rename(&mut self, name: &str) {
        self.state.label = Some(name.to_owned()).filter(|name| !name.is_empty() && *name != self.summary.name);
    }
}

impl Runs {
    /// Call it whenever runs or sequences have come, gone or been renamed.
    pub(in crate::workbench) fn shorten_names(&mut self) {
        let names: Vec<&str> = self.runs().map(|entry| entry.summary.name.as_str()).collect();
        let short: Vec<String> = short_names(&names).into_iter().map(String::from).collect();
        let sequence_of = |entry: &Entry| (self.all().len() > 1).then(|| self.of(entry.id).name().to_owned());
        let sequences: Vec<Option<String>> = self.runs().map(sequence_of).collect();
        for ((entry, name), sequence) in self.runs_mut().zip(short).zip(sequences) {
            entry.state.figure_name = sequence.map_or(String::new(), |sequence| format!("{name} · {sequence}"));
            entry.state.short_name = name;
        }
    }

    /// `None` until the run has been analysed. It is as fresh as the results.
    pub fn judgement(&self, entry: &Entry) -> Option<Judgement> {
        let outcome = entry.state.analysis.as_ref()?.results.as_deref();
        let changed = self.changed_record(entry).map(RecordedResult::as_finding);
        let known = self.findings_on(entry).into_iter().chain(changed).collect();
        Some(Judgement::of(outcome, known, entry.acceptance.as_ref()))
    }

    /// A run's method as it is saved.
    pub(in crate::workbench) fn method_file(&self, entry: &Entry) -> MethodFile {
        MethodFile { method: self.method(entry), acceptance: entry.acceptance.clone() }
    }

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
        self.of(entry.id).is_resolved() && stamp.gives_same_results(&self.stamp(entry))
    }
}
