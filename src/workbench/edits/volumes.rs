//! Moving a run's baseline, limits and split lines.

use crate::analysis::{BaselineCourse, BaselineKind, Span, Splits};
use crate::numeric::Interval;
use crate::text::{NumberError, NumberKind};
use crate::trace::to_microlitre;
use crate::workbench::Entry;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpanKind {
    Baseline,
    Limits,
}

/// A setting that is any number of volumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListKind {
    Via,
    Splits,
    /// In pairs.
    Excluded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    From,
    To,
}

impl End {
    pub fn of(self, volumes: Interval) -> f64 {
        if self == Self::From { volumes.from } else { volumes.to }
    }

    /// The `volumes`, with this end at `volume`.
    pub fn moved(self, volumes: Interval, volume: f64) -> Interval {
        if self == Self::From { Interval { from: volume, ..volumes } } else { Interval { to: volume, ..volumes } }
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum VolumeListError {
    #[error(transparent)]
    Spelling(#[from] NumberError),
    #[error("“{0}” is not a volume in this run. Type volumes with semicolons between.")]
    NoVolume(f64),
    #[error("A region needs both its ends, as in 17.2-17.9.")]
    OpenRegion,
}

impl Entry {
    pub fn list(&self, kind: ListKind) -> Vec<f64> {
        match (kind, &self.method.integration.splits) {
            (ListKind::Via, _) => self.method.integration.baseline_via.clone(),
            (ListKind::Excluded, _) => self.method.reading.excluded.iter().flat_map(|stretch| stretch.ends()).collect(),
            (ListKind::Splits, Splits::At(volumes)) => volumes.clone(),
            (ListKind::Splits, Splits::Valleys) => self.prepared().map(|run| run.splits.clone()).unwrap_or_default(),
            (ListKind::Splits, Splits::None) => Vec::new(),
        }
    }

    fn set_list(&mut self, kind: ListKind, volumes: Vec<f64>) {
        match kind {
            ListKind::Via => self.method.integration.baseline_via = volumes,
            ListKind::Excluded => {
                self.method.reading.excluded = volumes.as_chunks::<2>().0.iter().map(|&ends| ends.into()).collect()
            }
            ListKind::Splits => {
                self.method.integration.splits = if volumes.is_empty() { Splits::Valleys } else { Splits::At(volumes) }
            }
        }
    }

    pub fn list_text(&self, kind: ListKind) -> String {
        let volumes: Vec<String> = self.list(kind).iter().map(|volume| to_microlitre(*volume).to_string()).collect();
        volumes
            .chunks(if kind == ListKind::Excluded { 2 } else { 1 })
            .map(|item| item.join("-"))
            .collect::<Vec<_>>()
            .join("; ")
    }

    pub fn type_list(&mut self, kind: ListKind, text: &str) -> Result<(), VolumeListError> {
        // A dash joins a region's ends, and is no minus.
        let volumes = NumberKind::Decimal.read_list(&text.replace(['-', '–'], ";"))?;
        let run = self.prepared().map_or(f64::MIN..=f64::MAX, |run| run.trace.start..=run.trace.end());
        if let Some(outside) = volumes.iter().find(|volume| !run.contains(volume)) {
            return Err(VolumeListError::NoVolume(*outside));
        }
        if kind == ListKind::Excluded && volumes.len() % 2 == 1 {
            return Err(VolumeListError::OpenRegion);
        }
        self.set_list(kind, volumes);
        Ok(())
    }

    pub fn drag_listed(&mut self, kind: ListKind, index: usize, volume: f64) {
        let mut volumes = self.list(kind);
        if let Some(old) = volumes.get_mut(index) {
            *old = to_microlitre(volume);
        }
        self.set_list(kind, volumes);
    }

    pub fn setting(&self, kind: SpanKind) -> Span {
        match kind {
            SpanKind::Baseline => self.method.integration.baseline.span(),
            SpanKind::Limits => self.method.integration.limits,
        }
    }

    /// A baseline that is set in this way is straight, as it is on the command line.
    pub fn set_span(&mut self, kind: SpanKind, span: Span) {
        let integration = &mut self.method.integration;
        match kind {
            SpanKind::Baseline => integration.baseline = BaselineKind::with_ends(span, BaselineCourse::Straight),
            SpanKind::Limits => integration.set_limits(span),
        }
    }

    /// Whether the baseline that is shown bends of itself, and not through points that the user gave.
    fn has_curved_baseline(&self) -> bool {
        self.method.integration.baseline_via.is_empty()
            && self.prepared().is_some_and(|run| !run.baseline.is_straight())
    }

    /// The volumes as the user set them, or else as the engine did.
    pub fn span(&self, kind: SpanKind) -> Option<Interval> {
        match (self.setting(kind), kind) {
            (Span::Between(volumes), SpanKind::Limits) => Some(self.widened(volumes)),
            (Span::Between(volumes), _) => Some(volumes),
            (_, SpanKind::Baseline) => Some(self.prepared()?.anchors),
            (_, SpanKind::Limits) => Some(self.prepared()?.limits),
        }
    }

    /// The user's `limits`, as they are widened for the regions beyond them that were counted afterwards.
    fn widened(&self, limits: Interval) -> Interval {
        let counted = self.method.integration.regions.iter().filter(|choice| choice.counted);
        let beyond = counted.map(|choice| choice.stretch).filter(|stretch| !limits.contains(stretch.middle()));
        beyond.fold(limits, |limits, stretch| Interval::new(limits.from.min(stretch.from), limits.to.max(stretch.to)))
    }

    /// As `span`, but a baseline at zero has no ends to show.
    pub fn shown_span(&self, kind: SpanKind) -> Option<Interval> {
        self.span(kind).filter(|_| kind == SpanKind::Limits || self.method.integration.baseline != BaselineKind::Zero)
    }

    /// Moves one end, which stops at the end of the run and short of the other. A curved baseline stays curved.
    pub fn drag(&mut self, kind: SpanKind, end: End, volume: f64) {
        let Some((volumes, prepared)) = self.span(kind).zip(self.prepared()) else { return };
        let (trace, gap) = (&prepared.trace, 10.0 * prepared.trace.step);
        let volume = if end == End::From { volume.min(volumes.to - gap) } else { volume.max(volumes.from + gap) };
        let moved = end.moved(volumes, to_microlitre(volume.clamp(trace.start, trace.end())));
        let is_curved = match self.method.integration.baseline {
            BaselineKind::Between(_, course) => course == BaselineCourse::Automatic,
            _ => self.has_curved_baseline(),
        };
        self.set_span(kind, Span::Between(moved));
        if kind == SpanKind::Baseline && is_curved {
            self.method.integration.baseline = BaselineKind::Between(moved, BaselineCourse::Automatic);
        }
    }

    /// Sets one end, even beyond the other, which may be typed next. `None` undoes the setting.
    pub fn type_in(&mut self, kind: SpanKind, end: End, volume: Option<f64>) {
        let span = match volume {
            Some(volume) => Span::Between(end.moved(self.span(kind).unwrap_or(Interval::new(volume, volume)), volume)),
            None => Span::File,
        };
        self.set_span(kind, span);
    }
}
