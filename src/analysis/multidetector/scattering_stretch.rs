//! Where the polymer is in a run that has no calibration, as its scattered light shows.

use super::roles;
use crate::analysis::Method;
use crate::analysis::acquire::Acquired;
use crate::detectors::{Aligned, Measures, Signals};
use crate::import::Export;
use crate::numeric::Interval;
use crate::trace::{Peak, Survey, Trace};

/// A peak of scattered light under this share of the tallest does not show where the polymer is.
const LEAST_SCATTERING: f64 = 0.05;
/// In g/mol. The solvent's peaks scatter a little too, but seem lighter than this,
const HEAVIEST_APPARENT_SOLVENT: f64 = 10_000.0;
/// and than this share of the polymer's mass.
const SOLVENTS_SHARE: f64 = 0.25;
/// They lie together at the end, from this share of the last peak's volume.
const SOLVENTS_PLACE: f64 = 0.8;

/// From the first peak of scattered light to the last that is not the solvent's.
pub(in crate::analysis) fn scattering_stretch(export: &Export, method: &Method, run: &Acquired) -> Option<Interval> {
    let roles = roles(export, &method.detectors);
    let (name, _) = roles.iter().find(|(_, role)| *role == Measures::Scattering)?;
    let detector = export.run.detector_named(name)?;
    let scattered = Trace::from_points(&detector.axis, &detector.signal).stretched(run.acquisition.scale());
    let (scattered, concentration) = (run.analyser.survey(&scattered), run.survey());
    let mut peaks = scattered.substantial_peaks();
    let least = LEAST_SCATTERING * Peak::tallest(&peaks);
    peaks.retain(|peak| peak.prominence > least);
    // The concentration peaks later than the scattering, which favours long chains.
    let stretch = |first: &Peak, last: &Peak| Interval::new(first.onset(), last.flanks.to + last.width());

    let (first, later) = peaks.split_first()?;
    let ratio = |peak: &Peak| peak.prominence / concentration.smoothed.crop(peak.flanks).map(|_, y| y.abs()).height();
    let own_role = roles.iter().find(|(own, _)| *own == run.detector.name).map_or(Measures::Nothing, |(_, role)| *role);
    let channels = [(&run.detector.name, own_role, concentration), (name, Measures::Scattering, &*scattered)];
    let first_mass = apparent_mass(channels, method, stretch(first, first)).unwrap_or(HEAVIEST_APPARENT_SOLVENT);
    let all = concentration.substantial_peaks();
    let last_apex = all.iter().chain(&concentration.dips).map(|peak| peak.apex).fold(0.0, f64::max);
    let is_solvent = |peak: &Peak| {
        let share = ratio(peak) / ratio(first);
        peak.apex > SOLVENTS_PLACE * last_apex && share < SOLVENTS_SHARE.min(HEAVIEST_APPARENT_SOLVENT / first_mass)
    };
    let Interval { from, to } =
        stretch(first, later.iter().take_while(|peak| !is_solvent(peak)).last().unwrap_or(first));
    let solvent =
        later.iter().find(|peak| is_solvent(peak)).map_or(f64::MAX, |peak| peak.flanks.from - peak.width() / 2.0);
    Some(Interval::new(from, to.min(solvent).max(first.apex)))
}

/// The Mw of what elutes `within`, from the surveys of the concentration and of the scattered light. It is `None` while
/// a constant is missing.
fn apparent_mass(channels: [(&String, Measures, &Survey); 2], method: &Method, within: Interval) -> Option<f64> {
    let grid = &channels[0].2.level;
    let channels = channels.map(|(name, role, survey)| Aligned {
        name: name.clone(),
        role,
        channel: method.detectors.channel(name),
        trace: survey.level.on_grid_of(grid),
        noise: survey.noise,
        baseline: within,
        is_turned: false,
    });
    let injection = [method.conditions.concentration, method.conditions.injection_volume];
    let signals = Signals::of(&channels, within, &method.detectors, &method.evaluation, injection).ok()?;
    let mass = signals.scattering?.trace.crop(within).area() / signals.concentration.trace.crop(within).area();
    mass.is_normal().then_some(mass.abs())
}
