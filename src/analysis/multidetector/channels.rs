//! Every detector of a run, on the concentration detector's slices.

use crate::analysis::acquire::{Acquired, acquire};
use crate::analysis::{Analyser, AnalysisError, BaselineCourse, BaselineKind, Method, Polarity, Prepared};
use crate::detectors::{Aligned, Detectors, Measures, Needs, broadened, channel_key};
use crate::import::Export;
use crate::numeric::Interval;
use crate::trace::{Baseline, Detector, Evidence, Landmarks, Noise, RegionKind, Trace};

/// Each detector's name and what it measures.
pub fn roles(export: &Export, detectors: &Detectors) -> Vec<(String, Measures)> {
    let role = |detector: &Detector| {
        detectors.channel(&detector.name).role.unwrap_or(Measures::proposed(detector.role, &detector.name))
    };
    export.run.detectors.iter().map(|detector| (detector.name.clone(), role(detector))).collect()
}

/// The concentration detector first, then the others that are used.
pub fn aligned(
    export: &Export,
    prepared: &Prepared,
    method: &Method,
    analyser: &Analyser,
) -> Result<Vec<Aligned>, AnalysisError> {
    let mut roles = roles(export, &method.detectors);
    let is_concentration = |name: &String| *name == prepared.acquisition.detector;
    roles.retain(|(name, role)| is_concentration(name) || *role != Measures::Nothing);
    roles.sort_by_key(|(name, _)| !is_concentration(name));
    let concentration_delay = method.detectors.channel(&prepared.acquisition.detector).delay.unwrap_or(0.0);
    let grid = &prepared.trace;
    let span = 0.2 * (grid.end() - grid.start);
    let align = |(name, role): (String, Measures)| {
        let channel = method.detectors.channel(&name);
        let mut needs = Needs::default();
        let mut volume = |value: Option<f64>, what: &str, least: f64| {
            needs.within(value.or(Some(0.0)), format!("the {what} of “{name}”, in mL"), [least, span])
        };
        let delay = volume(channel.delay, "delay", -span) - concentration_delay;
        let (sigma, tau) = (volume(channel.sigma, "extra σ", 0.0), volume(channel.tau, "extra τ", 0.0));
        needs.check()?;
        let (net, baseline) = if is_concentration(&name) {
            (prepared.net(), prepared.baseline_ends())
        } else {
            further_detector(export, prepared, method, (&name, role), delay, analyser)?
        };
        let moved = Trace { start: net.start - delay, ..net };
        let noise = Noise::estimate(&moved.signal).sd;
        let on_grid =
            if moved.step < 0.6 * grid.step { moved.on_grid_of(grid) } else { grid.map(|volume, _| moved.at(volume)) };
        let is_turned = is_concentration(&name) && prepared.acquisition.is_turned_over;
        let role = if role == Measures::Nothing { Measures::RefractiveIndex } else { role };
        let name = channel_key(&name).to_owned();
        Ok(Aligned { name, role, channel, trace: broadened(&on_grid, sigma, tau), noise, baseline, is_turned })
    };
    roles.into_iter().map(align).collect()
}

/// Another detector's trace less its baseline, and that baseline's ends less the `delay`.
fn further_detector(
    export: &Export,
    prepared: &Prepared,
    method: &Method,
    (name, role): (&str, Measures),
    delay: f64,
    analyser: &Analyser,
) -> Result<(Trace, Interval), AnalysisError> {
    let mut alone = method.for_reading().for_detector(name, &prepared.acquisition);
    alone.reading.polarity = Polarity::Positive;
    let run = acquire(export, &alone, analyser)?;
    let mut ends = prepared.baseline_ends();
    if role == Measures::InletPressure || method.integration.baseline == BaselineKind::Zero {
        return Ok((run.trace, ends));
    }
    if let Some(given) = method.evaluation.baselines.get(channel_key(name)) {
        ends = given.ordered();
    } else if prepared.baseline_course == BaselineCourse::Automatic
        && let Some(found) = own_anchors(&run, prepared, delay)
    {
        // A detector that favours large or small chains leaves its baseline sooner, or returns later.
        if role == Measures::Osmotic {
            ends.to = ends.to.max(found.to);
        } else {
            ends.from = ends.from.min(found.from);
        }
    }
    let trace = &run.trace;
    let on_trace = ends.map(|volume| (volume + delay).clamp(trace.start, trace.end()));
    if on_trace.width() < 2.0 * trace.step {
        return Err(AnalysisError::Span { what: "other detector’s baseline points".into(), ends, run: trace.span() });
    }
    Ok((Baseline::through_levels(trace, on_trace).subtract_from(trace), ends))
}

/// Where a further detector's own baseline meets its trace on each side of the polymer, less the `delay`.
fn own_anchors(run: &Acquired, prepared: &Prepared, delay: f64) -> Option<Interval> {
    let polymer =
        prepared.regions.iter().filter(|region| region.kind == RegionKind::Polymer).map(|region| region.stretch);
    let polymer = polymer.reduce(|a, b| Interval::new(a.from, b.to)).unwrap_or(prepared.limits);
    let landmarks = Some(Landmarks::around(polymer.map(|volume| volume + delay)));
    let evidence = Evidence { landmarks, is_upright: true, ..Evidence::default() };
    let counted = run.analyser.explain(run.survey(), evidence, None).counted(polymer.to + delay, &[]);
    Some(counted.anchors?.map(|volume| volume - delay))
}
