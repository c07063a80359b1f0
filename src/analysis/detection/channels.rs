//! Every detector of a run, on the concentration detector's slices.

use crate::analysis::axis::acquire;
use crate::analysis::{AnalysisError, Marker, Method, Polarity, Prepared, Span, Warning, prepare};
use crate::detectors::{Aligned, Detectors, Measures, Needs, broadened, channel_key};
use crate::import::Export;
use crate::trace::{Baseline, Noise, Trace};

/// Each detector's name and what it measures.
pub fn roles(export: &Export, detectors: &Detectors) -> Vec<(String, Measures)> {
    let role = |own: &crate::trace::Detector| {
        detectors.channel(&own.name).role.unwrap_or(Measures::proposed(own.role, &own.name))
    };
    export.run.detectors.iter().map(|own| (own.name.clone(), role(own))).collect()
}

/// The concentration detector first, then the others that are used.
pub fn aligned(export: &Export, prepared: &Prepared, method: &Method) -> Result<Vec<Aligned>, AnalysisError> {
    let mut roles = roles(export, &method.detectors);
    let is_own = |name: &String| *name == prepared.acquisition.detector;
    roles.retain(|(name, role)| is_own(name) || *role != Measures::Nothing);
    roles.sort_by_key(|(name, _)| !is_own(name));
    let own_delay = method.detectors.channel(&prepared.acquisition.detector).delay.unwrap_or(0.0);
    let grid = &prepared.trace;
    let span = 0.2 * (grid.end() - grid.start);
    let align = |(name, role): (String, Measures)| {
        let channel = method.detectors.channel(&name);
        let mut needs = Needs::default();
        let mut volume = |value: Option<f64>, what: &str, least: f64| {
            needs.within(value.or(Some(0.0)), format!("the {what} of “{name}”, in mL"), [least, span])
        };
        let delay = volume(channel.delay, "delay", -span) - own_delay;
        let (sigma, tau) = (volume(channel.sigma, "extra σ", 0.0), volume(channel.tau, "extra τ", 0.0));
        needs.check()?;
        let (net, baseline) = match is_own(&name) {
            true => (prepared.net(), prepared.baseline.volumes),
            false => other(export, prepared, method, (&name, role), delay)?,
        };
        let moved = Trace { start: net.start - delay, ..net };
        let noise = Noise::estimate(&moved.signal).sd;
        let on_grid =
            if moved.step < 0.6 * grid.step { moved.on_grid_of(grid) } else { grid.map(|volume, _| moved.at(volume)) };
        let is_turned =
            is_own(&name) && (method.polarity == Polarity::Negative || prepared.warnings.contains(&Warning::Inverted));
        let role = if role == Measures::Nothing { Measures::RefractiveIndex } else { role };
        let name = channel_key(&name).to_owned();
        Ok(Aligned { name, role, channel, trace: broadened(&on_grid, sigma, tau), noise, baseline, is_turned })
    };
    roles.into_iter().map(align).collect()
}

/// Another detector's trace less its baseline, and that baseline's ends less the `delay`.
fn other(
    export: &Export,
    prepared: &Prepared,
    method: &Method,
    (name, role): (&str, Measures),
    delay: f64,
) -> Result<(Trace, [f64; 2]), AnalysisError> {
    let reading = Method {
        detector: Some(name.to_owned()),
        flow: prepared.acquisition.flow,
        marker: prepared
            .acquisition
            .marker
            .map_or(Marker::Off, |[reference, observed]| Marker::Given { reference, observed }),
        blank: None,
        polarity: Polarity::Positive,
        baseline: Span::Auto,
        limits: Span::Between(prepared.limits.map(|limit| limit + delay)),
        ..method.reading()
    };
    let trace = acquire(export, &reading)?.1;
    let mut ends = prepared.baseline.volumes;
    if role == Measures::InletPressure || method.zero_baseline {
        return Ok((trace, ends));
    }
    let is_automatic =
        method.baseline == Span::Auto || (method.baseline == Span::File && export.vendor.baseline.is_none());
    if let Some(&[a, b]) = method.evaluation.baselines.get(channel_key(name)) {
        ends = [a.min(b), a.max(b)];
    } else if is_automatic && let Ok(own) = prepare(export, &reading) {
        // A detector that favours large or small chains leaves its baseline sooner, or returns later.
        let [from, to] = own.baseline.volumes.map(|volume| volume - delay);
        ends = if role == Measures::Osmotic { [ends[0], ends[1].max(to)] } else { [ends[0].min(from), ends[1]] };
    }
    let [from, to] = ends.map(|volume| (volume + delay).clamp(trace.start, trace.end()));
    if to - from < 2.0 * trace.step {
        let (start, end) = (trace.start, trace.end());
        return Err(AnalysisError::Span {
            what: "other detector’s baseline points",
            from: ends[0],
            to: ends[1],
            start,
            end,
        });
    }
    Ok((Baseline::through_levels(&trace, [from, to]).subtract_from(&trace), ends))
}
