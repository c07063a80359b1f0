//! Where in a run the polymer is, and which way it points, before any baseline is drawn under it.

use super::bands::{Band, bands};
use super::explanation::MARKED;
use super::{Evidence, Landmarks};
use crate::numeric::Interval;
use crate::trace::baseline::{cells, roughly_net};
use crate::trace::{Peak, Survey, Trace};

/// In multiples of the noise. What stands out by less may be noise or wander.
pub(super) const CLEAR: f64 = 15.0;
/// Polymer seldom points down, so dips must outweigh peaks by this factor to be taken for it.
const DIPS_OUTWEIGH: f64 = 3.0;
/// Without a calibration, the polymer is the first band with this share of the largest area. The
/// solvent's peaks can be far larger than the polymer's, but hardly larger than this.
const LEAST_FIRST_AREA: f64 = 0.005;
/// A peak under this share of another is a minor one beside it.
pub(super) const MINOR: f64 = 0.2;
/// In widths. A dimer or a coupled product elutes no further than this before its parent.
const NEAR: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct PolymerPlace {
    pub landmarks: Landmarks,
    pub is_turned: bool,
    /// Whether peaks and dips are so alike that either could be the polymer.
    pub is_polarity_doubtful: bool,
    /// Whether small molecules are taken for the sample, because there is nothing heavier.
    pub is_all_light: bool,
}

impl PolymerPlace {
    /// `level` is the surveyed run without its stray peaks.
    pub fn of(level: &Trace, survey: &Survey, evidence: &Evidence) -> Self {
        let tallest = survey.peaks.iter().chain(&survey.dips).max_by(|a, b| a.prominence.total_cmp(&b.prominence));
        let anywhere = Landmarks::around(Interval::new(level.start, tallest.map_or(level.end(), |peak| peak.apex)));
        let (net, noise) =
            roughly_net(&cells(level, evidence.landmarks.unwrap_or(anywhere).width()), survey.rounding());
        let mut bands = bands(&net, CLEAR * noise);
        // A rough baseline that climbs the foot of a peak leaves a dip beside it, which the trace does not have.
        let is_real =
            |band: &Band| band.height > 0.0 || survey.troughs.iter().any(|dip| band.stretch.contains(dip.apex));
        bands.retain(|band| band.apex > survey.dead_volume && is_real(band));
        let first = || first_to_elute(&bands, &net).map(Landmarks::around);
        let mut landmarks = evidence.landmarks.or_else(first).unwrap_or(anywhere);

        // Among the oligomers a dip may be the solvent's, so it counts only if nothing else elutes.
        let area = |sign: f64, end: f64| -> f64 {
            let within = bands.iter().filter(|band| (landmarks.earliest..end).contains(&band.apex));
            within.map(|band| (sign * band.area).max(0.0)).sum()
        };
        let up = area(1.0, landmarks.small_molecules);
        let down = area(-1.0, if up > 0.0 { landmarks.certain } else { landmarks.small_molecules });
        let certain = landmarks.certain;
        let other =
            landmarks.are_calibrated.then(|| include_other_sample(&mut landmarks, &bands, &net, up + down)).flatten();
        let is_all_light = other.is_some_and(|sample| sample.middle() > certain);
        let may_be_turned = !evidence.is_upright && other.is_none();
        let is_turned = may_be_turned && down > DIPS_OUTWEIGH * up;
        let is_polarity_doubtful = may_be_turned && down > up && down < DIPS_OUTWEIGH.powi(2) * up;

        let peaks = if is_turned { survey.troughs.clone() } else { survey.substantial_peaks() };
        let inside = || peaks.iter().filter(|peak| landmarks.polymer().contains(peak.apex));
        let least = MINOR * Peak::tallest(inside());
        landmarks.earliest =
            inside().filter(|peak| peak.prominence > least).map(Peak::onset).fold(landmarks.earliest, f64::min);
        if landmarks.are_calibrated {
            let sign = if is_turned { -1.0 } else { 1.0 };
            landmarks.solvent =
                first_dip(&bands, sign, landmarks).map_or(landmarks.solvent, |dip| dip.min(landmarks.solvent));
        } else {
            let later = peaks.iter().chain(&survey.dips).filter(|peak| peak.apex > landmarks.small_molecules);
            let next =
                later.filter(|peak| peak.prominence > MINOR * least).map(Peak::onset).fold(level.end(), f64::min);
            landmarks.solvent = next.max(landmarks.small_molecules);
            landmarks.earliest -= NEAR * landmarks.width();
            landmarks.trusted = landmarks.earliest;
        }
        Self { landmarks, is_turned, is_polarity_doubtful, is_all_light }
    }
}

/// Where the first marked dip begins that follows the tallest peak of polymer, which points the way of `sign`.
fn first_dip(bands: &[Band], sign: f64, landmarks: Landmarks) -> Option<f64> {
    let polymer = bands.iter().filter(|band| landmarks.polymer().contains(band.apex));
    let main = polymer.max_by(|a, b| (sign * a.height).total_cmp(&(sign * b.height)))?;
    let is_solvents = |dip: &&Band| dip.apex > main.apex.max(landmarks.certain) && -dip.height / main.height > MARKED;
    bands.iter().find(is_solvents).map(|dip| dip.stretch.from)
}

/// Where next to no `polymer` elutes, the sample is the first peak, if that rises before the lightest sample does. Widens
/// the `landmarks` to hold it, and returns where it is.
fn include_other_sample(landmarks: &mut Landmarks, bands: &[Band], net: &Trace, polymer: f64) -> Option<Interval> {
    let is_candidate = |band: &&Band| band.apex > landmarks.heaviest && LEAST_FIRST_AREA * band.area > polymer;
    let peaks: Vec<Band> = bands.iter().filter(is_candidate).copied().collect();
    let are_joined = |band: &Band, next: &Band| 2.0 * net.at(next.stretch.from) > band.height;
    let joined = peaks.chunk_by(are_joined).next()?;
    let first = first_to_elute(joined, net).filter(|first| first.from < landmarks.lightest_sample)?;
    landmarks.earliest = landmarks.earliest.min(first.from);
    landmarks.trusted = landmarks.trusted.min(first.from);
    landmarks.small_molecules = landmarks.small_molecules.max(first.to);
    landmarks.solvent = landmarks.solvent.max(first.to + first.width() / 2.0);
    Some(first)
}

/// Polymer elutes first, so it is the first substantial band with those that are hardly parted from it.
fn first_to_elute(bands: &[Band], net: &Trace) -> Option<Interval> {
    let largest = bands.iter().map(|band| band.area.abs()).fold(0.0, f64::max);
    let bands: Vec<&Band> = bands.iter().filter(|band| band.area.abs() > LEAST_FIRST_AREA * largest).collect();
    let is_dimer = |band: &Band, next: &Band| next.apex - band.apex < NEAR * band.width();
    let is_passed_over = |pair: &&[&Band]| {
        let is_stray = pair[0].height * pair[1].height < 0.0 && pair[1].width() > pair[0].width();
        pair[0].area.abs() < MINOR * pair[1].area.abs() && (is_dimer(pair[0], pair[1]) || is_stray)
    };
    let (passed, rest) = bands.split_at(bands.windows(2).take_while(is_passed_over).count());
    let (mut main, mut last) = (rest.first()?, rest.first()?);
    let first = passed.iter().find(|band| band.height * main.height > 0.0).unwrap_or(main);
    for band in &rest[1..] {
        let valley = net.at(band.stretch.from).abs();
        if band.stretch.from > last.stretch.to || 2.0 * valley < band.height.abs().max(MINOR * main.height.abs()) {
            break;
        }
        last = band;
        main = if band.height.abs() > main.height.abs() { band } else { main };
    }
    let is_low = |(_, y): &(f64, f64)| y / first.height < MARKED;
    let (from, _) = net.crop([net.start, first.apex]).points().rfind(is_low).unwrap_or((net.start, 0.0));
    Some(Interval::new(from, (last.apex + last.width()).min(last.stretch.to)))
}
