//! Runs the pipeline, and remembers its slow steps, so that an edit repeats only those that it touches.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hasher};
use std::sync::Arc;

use super::acquire::acquire;
use super::composition::add_composition;
use super::evaluate::evaluate_trace;
use super::findings::rules;
use super::prepare::prepare_trace;
use super::{AnalysisError, Method, Prepared, Results, distribution_table};
use crate::broadening::{BroadeningError, Correction, Kernel, Solution, Tail, invert};
use crate::import::Export;
use crate::numeric::Interval;
use crate::trace::{Evidence, Explanation, Survey, Trace};

/// This is enough for every detector of one run.
const MOST_SURVEYS: usize = 12;
/// This is enough for the standards of a sequence, each of which is explained twice.
const MOST_OF_STANDARDS: usize = 48;
/// The remembered solutions hold so many slices together, which take 8 MB. That is several hundred usual runs.
const MOST_SLICES: usize = 1_000_000;

/// How often the slow steps were really done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effort {
    pub surveys: usize,
    pub explanations: usize,
    pub inversions: usize,
}

/// All that a solution depends on.
#[derive(PartialEq)]
struct Problem {
    trace: u64,
    limits: Interval,
    kernel: Kernel,
    settings: Correction,
}

/// All that an explanation depends on.
#[derive(PartialEq)]
struct Question {
    trace: u64,
    evidence: Evidence,
    tail: Option<Tail>,
}

#[derive(Default)]
pub struct Analyser {
    /// The newest come last. A trace is known by its fingerprint.
    surveys: RefCell<VecDeque<(u64, Arc<Survey>)>>,
    explanations: RefCell<VecDeque<(Question, Arc<Explanation>)>>,
    solutions: RefCell<VecDeque<(Problem, Solution)>>,
    effort: Cell<Effort>,
    is_for_standards: bool,
}

impl Analyser {
    /// One that remembers more runs, so that a new mass or order reads no standard's run again.
    pub fn for_standards() -> Self {
        Self { is_for_standards: true, ..Self::default() }
    }

    fn room(&self) -> usize {
        if self.is_for_standards { MOST_OF_STANDARDS } else { MOST_SURVEYS }
    }

    /// The first step, which needs no calibration: the trace, its baseline and its limits.
    pub fn prepare(&self, export: &Export, method: &Method) -> Result<Prepared, AnalysisError> {
        if export.is_distribution() {
            return distribution_table::prepare(export);
        }
        prepare_trace(export, method, &acquire(export, method, self)?)
    }

    /// The second step: averages and distributions. Without `correct`, the slow inversion and any search for components are left out.
    pub fn evaluate(
        &self,
        export: &Export,
        prepared: &Prepared,
        method: &Method,
        correct: bool,
    ) -> Result<Results, AnalysisError> {
        let mut results = if export.is_distribution() {
            distribution_table::evaluate(export, prepared, method)?
        } else {
            evaluate_trace(export, prepared, method, correct, self)?
        };
        add_composition(&mut results, prepared, method, correct);
        results.findings.extend(rules::unchecked_limits(&results, method));
        Ok(results)
    }

    /// Both steps, with the correction.
    pub fn analyze(&self, export: &Export, method: &Method) -> Result<(Prepared, Results), AnalysisError> {
        let prepared = self.prepare(export, method)?;
        let results = self.evaluate(export, &prepared, method, true)?;
        Ok((prepared, results))
    }

    pub fn effort(&self) -> Effort {
        self.effort.get()
    }

    pub(super) fn survey(&self, trace: &Trace) -> Arc<Survey> {
        let (key, mut surveys) = (fingerprint(trace), self.surveys.borrow_mut());
        if let Some((_, survey)) = surveys.iter().find(|(known, _)| *known == key) {
            return survey.clone();
        }
        let survey = Arc::new(Survey::of(trace));
        self.effort.update(|effort| Effort { surveys: effort.surveys + 1, ..effort });
        if surveys.len() == self.room() {
            surveys.pop_front();
        }
        surveys.push_back((key, survey.clone()));
        survey
    }

    /// `tail` is the column's slow one, which must not be taken for baseline or for a mode of low mass.
    pub(super) fn explain(&self, survey: &Survey, evidence: Evidence, tail: Option<&Tail>) -> Arc<Explanation> {
        // The drift tells apart traces that differ only by an offset.
        let trace = fingerprint(&survey.level.map(|volume, y| y + survey.drift.value(volume)));
        let question = Question { trace, evidence, tail: tail.cloned() };
        let mut explanations = self.explanations.borrow_mut();
        if let Some((_, explanation)) = explanations.iter().find(|(known, _)| *known == question) {
            return explanation.clone();
        }
        let slow_tail = |net: &Trace, source: Interval| Some(tail?.part_of(net, source));
        let explanation = Arc::new(Explanation::of(survey, &question.evidence, &slow_tail));
        self.effort.update(|effort| Effort { explanations: effort.explanations + 1, ..effort });
        if explanations.len() == self.room() {
            explanations.pop_front();
        }
        explanations.push_back((question, explanation.clone()));
        explanation
    }

    pub(super) fn invert(
        &self,
        net: &Trace,
        limits: Interval,
        kernel: &Kernel,
        settings: &Correction,
    ) -> Result<Solution, BroadeningError> {
        let problem = Problem { trace: fingerprint(net), limits, kernel: kernel.clone(), settings: *settings };
        let mut solutions = self.solutions.borrow_mut();
        if let Some((_, solution)) = solutions.iter().find(|(known, _)| *known == problem) {
            return Ok(solution.clone());
        }
        self.effort.update(|effort| Effort { inversions: effort.inversions + 1, ..effort });
        let solution = invert(net, limits, kernel, settings)?;
        solutions.push_back((problem, solution.clone()));
        let size = |solution: &Solution| solution.sharp.count() + solution.refit.count() + solution.residual.count();
        let mut held: usize = solutions.iter().map(|(_, solution)| size(solution)).sum();
        while held > MOST_SLICES
            && let Some((_, oldest)) = solutions.pop_front()
        {
            held -= size(&oldest);
        }
        Ok(solution)
    }
}

fn fingerprint(trace: &Trace) -> u64 {
    let mut hasher = DefaultHasher::new();
    let numbers = [trace.start, trace.step].into_iter().chain(trace.signal.iter().copied());
    hasher.write(numbers.map(f64::to_le_bytes).collect::<Vec<_>>().as_flattened());
    hasher.finish()
}

/// As `Analyser::prepare`, for a run that is analysed once.
pub fn prepare(export: &Export, method: &Method) -> Result<Prepared, AnalysisError> {
    Analyser::default().prepare(export, method)
}

/// As `Analyser::evaluate`, for a run that is analysed once.
pub fn evaluate(
    export: &Export,
    prepared: &Prepared,
    method: &Method,
    correct: bool,
) -> Result<Results, AnalysisError> {
    Analyser::default().evaluate(export, prepared, method, correct)
}

/// As `Analyser::analyze`, for a run that is analysed once.
pub fn analyze(export: &Export, method: &Method) -> Result<(Prepared, Results), AnalysisError> {
    Analyser::default().analyze(export, method)
}
