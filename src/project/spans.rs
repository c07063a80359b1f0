//! Moving a run's baseline, limits and split lines.

use super::Entry;
use crate::analysis::{Marker, Span, Splits};
use crate::numeric::parse_number;
use crate::trace::to_microlitre;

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

impl Entry {
    pub fn list(&self, kind: ListKind) -> Vec<f64> {
        match (kind, &self.method.splits) {
            (ListKind::Via, _) => self.method.baseline_via.clone(),
            (ListKind::Excluded, _) => self.method.excluded.concat(),
            (ListKind::Splits, Splits::At(volumes)) => volumes.clone(),
            (ListKind::Splits, Splits::Valleys) => self.prepared().map(|run| run.splits.clone()).unwrap_or_default(),
            (ListKind::Splits, Splits::None) => Vec::new(),
        }
    }

    fn set_list(&mut self, kind: ListKind, volumes: Vec<f64>) {
        match kind {
            ListKind::Via => self.method.baseline_via = volumes,
            ListKind::Excluded => self.method.excluded = volumes.as_chunks().0.to_vec(),
            ListKind::Splits => {
                self.method.splits = if volumes.is_empty() { Splits::Valleys } else { Splits::At(volumes) }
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

    pub fn type_list(&mut self, kind: ListKind, text: &str) -> Result<(), String> {
        let separators: &[char] =
            if text.contains('.') { &[';', ' ', '-', '–', ','] } else { &[';', ' ', '-', '–'] };
        let words = text.split(separators).map(|word| word.trim_end_matches(',')).filter(|word| !word.is_empty());
        let run = self.prepared().map_or(f64::MIN..=f64::MAX, |run| run.trace.start..=run.trace.end());
        let volume = |word: &str| {
            parse_number(word)
                .filter(|volume| run.contains(volume))
                .ok_or(format!("“{word}” is not a volume in this run. Type volumes with semicolons between."))
        };
        let volumes: Vec<f64> = words.map(volume).collect::<Result<_, _>>()?;
        if kind == ListKind::Excluded && volumes.len() % 2 == 1 {
            return Err("A region needs both its ends, as in 17.2-17.9.".to_owned());
        }
        self.set_list(kind, volumes);
        Ok(())
    }

    pub fn drag_listed(&mut self, kind: ListKind, index: usize, volume: f64) {
        let mut volumes = self.list(kind);
        volumes.get_mut(index).into_iter().for_each(|old| *old = to_microlitre(volume));
        self.set_list(kind, volumes);
    }

    /// Everything that was set by hand in mL.
    pub(super) fn scale_volumes(&mut self, factor: f64) {
        let method = &mut self.method;
        let spans = [&mut method.baseline, &mut method.limits]
            .into_iter()
            .filter_map(|span| if let Span::Between(ends) = span { Some(ends) } else { None });
        let mut volumes: Vec<&mut f64> =
            spans.chain(&mut method.excluded).flatten().chain(&mut method.baseline_via).collect();
        volumes.extend(self.standards.iter_mut().filter_map(|standard| standard.volume.as_mut()));
        if let Splits::At(splits) = &mut method.splits {
            volumes.extend(splits);
        }
        match &mut method.marker {
            Marker::Near(reference) => volumes.push(reference),
            Marker::Given { reference, observed } => volumes.extend([reference, observed]),
            Marker::Auto | Marker::Off => {}
        }
        volumes.into_iter().for_each(|volume| *volume *= factor);
    }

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
        volumes[end] = to_microlitre(volume.clamp(trace.start, trace.end()));
        *self.setting_mut(kind) = Span::Between(volumes);
    }

    /// Sets one end, even beyond the other, which may be typed next. `None` undoes the setting.
    pub fn type_in(&mut self, kind: SpanKind, end: usize, volume: Option<f64>) {
        self.method.zero_baseline &= kind == SpanKind::Limits;
        *self.setting_mut(kind) = volume.map_or(Span::File, |volume| {
            let mut volumes = self.span(kind).unwrap_or([volume; 2]);
            volumes[end] = volume;
            Span::Between(volumes)
        });
    }
}
