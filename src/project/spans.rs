//! Moving a run's baseline and limits.

use super::Entry;
use crate::analysis::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpanKind {
    Baseline,
    Limits,
}

impl Entry {
    pub fn setting(&self, kind: SpanKind) -> Span {
        if kind == SpanKind::Baseline { self.method.baseline } else { self.method.limits }
    }

    pub fn setting_mut(&mut self, kind: SpanKind) -> &mut Span {
        if kind == SpanKind::Baseline { &mut self.method.baseline } else { &mut self.method.limits }
    }

    /// The volumes as the user set them, or else as the engine did.
    pub fn span(&self, kind: SpanKind) -> Option<[f64; 2]> {
        match (self.setting(kind), kind) {
            (Span::Between(volumes), _) => Some(volumes),
            (_, SpanKind::Baseline) => Some(self.prepared()?.baseline.volumes),
            (_, SpanKind::Limits) => Some(self.prepared()?.limits),
        }
    }

    /// Moves one end, which stops at the end of the run and short of the other.
    pub fn drag(&mut self, kind: SpanKind, end: usize, volume: f64) {
        let Some((mut volumes, prepared)) = self.span(kind).zip(self.prepared()) else { return };
        let (trace, gap) = (&prepared.trace, 10.0 * prepared.trace.step);
        let volume = if end == 0 { volume.min(volumes[1] - gap) } else { volume.max(volumes[0] + gap) };
        // Rounded, so that typing the volume shown gives the same result.
        volumes[end] = (volume.clamp(trace.start, trace.end()) * 1e3).round() / 1e3;
        *self.setting_mut(kind) = Span::Between(volumes);
    }

    /// Sets one end, even beyond the other, which may be typed next. `None` undoes the setting.
    pub fn type_in(&mut self, kind: SpanKind, end: usize, volume: Option<f64>) {
        *self.setting_mut(kind) = volume.map_or(Span::File, |volume| {
            let mut volumes = self.span(kind).unwrap_or([volume; 2]);
            volumes[end] = volume;
            Span::Between(volumes)
        });
    }
}
