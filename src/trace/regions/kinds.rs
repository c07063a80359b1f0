//! The kind of each band, and whether it counts.

use super::bands::{Band, Net};
use super::bubbles::Bubble;
use super::evidence::SAME_PLACE;
use super::{Evidence, Landmarks, RegionKind, SharedPeak};
use crate::numeric::Interval;

/// In SDs of the noise and the baseline together. Wander, which is not normal, can reach less than this.
pub(super) const CERTAIN: f64 = 8.0;
/// A valley below this share of the polymer's height is as good as baseline.
pub(super) const LOW_VALLEY: f64 = 0.1;
/// A band is separate if the valley before it is below this share of its own height.
const SEPARATING_VALLEY: f64 = 0.5;
/// Real baselines ripple by this share of the polymer's height, however low their noise is.
pub(super) const RIPPLE: f64 = 0.003;
/// A mode that stands out by less than this share of the polymer's height counts, but is in doubt.
const FAINT_MODE: f64 = 0.01;
/// On a shelf before the polymer, such a mode is in doubt if it is lower than this share of the polymer's height.
const FAINT_SHELF: f64 = 0.02;
/// A peak that touches a dip of this share of its height swings with it, as the trace does after a pressure pulse.
const SWING: f64 = 0.5;
/// A peak narrower than the column's own is the ringing of a valve if it touches a dip of even this share of its height.
const RINGING: f64 = 0.1;
/// A dip of this share of the polymer's height, among the oligomers, is the solvent's first peak.
const SOLVENT_DIP: f64 = 0.05;
/// A band begins to rise at this share of its height.
const ONSET: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub(super) struct Judged {
    pub band: Band,
    pub kind: RegionKind,
    /// Whether the evidence also allows that it counts if it is no polymer, or the reverse.
    pub is_doubtful: bool,
}

/// Whether `band` is hardly parted from what elutes before it, beside a polymer of that `height`.
pub(super) fn is_joined(net: &Net, band: &Band, height: f64) -> bool {
    let valley = net.trace.at(band.stretch.from).abs();
    valley > LOW_VALLEY * height && valley > SEPARATING_VALLEY * band.height.abs()
}

/// The largest band that is polymer. Failing one, the sample may be a small molecule or a row of
/// oligomers: the tallest of the first bands that touch, if they begin before the solvent.
pub(super) fn main_band(bands: &[Band], net: &Net, landmarks: Landmarks, evidence: &Evidence) -> Option<Band> {
    let front = evidence.solvent_front.unwrap_or(f64::MAX).max(landmarks.certain);
    let is_candidate = |band: &&Band| {
        band.height > 0.0
            && band.significance > CERTAIN
            && (landmarks.earliest..front).contains(&band.apex)
            && !is_among(band, &evidence.shared_peaks)
            && !is_marker(band, evidence)
    };
    let candidates = || bands.iter().filter(is_candidate).filter(|band| !is_among(band, &evidence.blank_peaks));
    let polymer = candidates().filter(|band| band.apex < landmarks.small_molecules);
    if let Some(largest) = polymer.max_by(|a, b| a.area.total_cmp(&b.area)) {
        return Some(*largest);
    }
    // A blank may carry polymer over from another run, or be no blank at all.
    let also_in_blank = bands.iter().filter(is_candidate).filter(|band| band.apex < landmarks.certain);
    if let Some(largest) = also_in_blank.max_by(|a, b| a.area.total_cmp(&b.area)) {
        return Some(*largest);
    }
    let mut main = *candidates().next()?;
    let rise = net.trace.crop([main.stretch.from, main.apex]);
    let (onset, _) = rise.points().find(|(_, y)| *y > ONSET * main.height)?;
    for band in candidates().skip(1) {
        let valley = net.trace.at(band.stretch.from);
        if band.stretch.from > main.stretch.to || band.height < main.height || valley < SEPARATING_VALLEY * main.height
        {
            break;
        }
        main = *band;
    }
    (onset < landmarks.lightest_sample).then_some(main)
}

pub(super) fn is_among(band: &Band, peaks: &[SharedPeak]) -> bool {
    peaks.iter().any(|peak| peak.is_like(band.apex, band.width(), band.height))
}

fn is_marker(band: &Band, evidence: &Evidence) -> bool {
    evidence.marker.is_some_and(|volume| (band.apex - volume).abs() < SAME_PLACE * band.width())
}

/// The depth of the deeper dip that touches the band at `index`, as a share of that band's height.
fn swing(bands: &[Band], index: usize, net: &Net) -> f64 {
    let band = &bands[index];
    let before = index.checked_sub(1).map(|index| &bands[index]).filter(|before| net.touch(before, band));
    let after = bands.get(index + 1).filter(|after| net.touch(band, after));
    before.into_iter().chain(after).map(|other| -other.height / band.height).fold(0.0, f64::max)
}

/// Judges each band beside the `main` one.
pub(super) fn judge(
    bands: &[Band],
    main: Option<Band>,
    bubbles: &[Bubble],
    net: &Net,
    landmarks: Landmarks,
    evidence: &Evidence,
) -> Vec<Judged> {
    let height = main.map_or(0.0, |main| main.height);
    let main_apex = main.map_or(f64::MIN, |main| main.apex);
    let is_solvent_dip =
        |band: &&Band| band.apex > landmarks.certain.max(main_apex) && -band.height > SOLVENT_DIP * height;
    let first_dip = bands.iter().find(is_solvent_dip).map_or(f64::MAX, |dip| dip.apex);
    let front = evidence.solvent_front.unwrap_or(f64::MAX).max(landmarks.certain).min(landmarks.solvent).min(first_dip);

    let mut judged: Vec<Judged> = Vec::new();
    for (index, &band) in bands.iter().enumerate() {
        let follows_polymer = judged
            .last()
            .is_some_and(|last| last.kind == RegionKind::Polymer && last.band.stretch.to >= band.stretch.from);
        // The lowest point on the way from a band that elutes first to the main one.
        let valley = main.filter(|main| band.apex <= main.apex).map_or(f64::MIN, |main| {
            net.trace.crop([band.apex, main.apex]).signal.into_iter().fold(f64::MAX, f64::min)
        });
        // Where nothing is expected to elute, it takes a high valley to show that a band belongs to the polymer.
        let leads_to_main = valley
            > if landmarks.are_calibrated && band.apex < landmarks.earliest {
                SEPARATING_VALLEY * band.height.max(LOW_VALLEY * height)
            } else {
                RIPPLE * height
            };
        let is_faint = band.prominence < FAINT_MODE * height;
        let is_weak = band.significance <= CERTAIN;
        let swing = if follows_polymer { 0.0 } else { swing(bands, index, net) };
        let is_narrow = evidence.narrowest_peak.is_some_and(|narrowest| band.width() < narrowest);
        let reach = Interval::new(band.stretch.from - band.width(), band.stretch.to + band.width());
        let is_beside_bubble = !follows_polymer && bubbles.iter().any(|bubble| reach.contains(bubble.apex));
        let is_of_standards = is_among(&band, &evidence.shared_peaks);
        let (kind, is_doubtful) = if is_marker(&band, evidence) {
            (RegionKind::Marker, false)
        } else if is_of_standards || (is_among(&band, &evidence.blank_peaks) && band.apex != main_apex) {
            // Where it rides on the polymer, some polymer is lost with it.
            let rides = band.stretch.ends().iter().any(|end| net.trace.at(*end) > LOW_VALLEY * height);
            let may_be_carried_over = !is_of_standards && (landmarks.trusted..landmarks.certain).contains(&band.apex);
            (RegionKind::Solvent, (rides && band.apex < front) || may_be_carried_over)
        } else if leads_to_main {
            (RegionKind::Polymer, is_faint && band.height < FAINT_SHELF * height)
        } else if band.apex >= front {
            (RegionKind::Solvent, false)
        } else if band.height < 0.0 || band.apex < landmarks.earliest {
            (RegionKind::Disturbance, false)
        } else if band.apex >= landmarks.small_molecules {
            let touches = follows_polymer && net.trace.at(band.stretch.from) > LOW_VALLEY * height;
            let is_oligomer = follows_polymer && is_joined(net, &band, height);
            (if is_oligomer { RegionKind::Polymer } else { RegionKind::SmallMolecule }, touches && !is_oligomer)
        } else if is_narrow && (swing > RINGING || is_beside_bubble) {
            (RegionKind::Disturbance, false)
        } else if band.apex < landmarks.trusted {
            // A faint or weak band in an unlikely place has two things against it, which leave no doubt.
            (RegionKind::Disturbance, !is_faint && !is_weak)
        } else if is_weak {
            (RegionKind::Disturbance, true)
        } else {
            (RegionKind::Polymer, is_faint || swing > SWING)
        };
        judged.push(Judged { band, kind, is_doubtful });
    }
    judged
}
