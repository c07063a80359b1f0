//! Which way the polymer points, and where it is when no calibration says so.

use super::Landmarks;
use super::bands::{Band, Net};
use super::kinds::{CERTAIN, is_joined};
use crate::numeric::Interval;

/// Polymer seldom points down, so dips must outweigh peaks by this factor to be taken for it.
const DIPS_OUTWEIGH: f64 = 3.0;
/// Without a calibration, the polymer is the first band with this share of the largest area. The
/// solvent's peaks can be far larger than the polymer's, but hardly larger than this.
const LEAST_FIRST_AREA: f64 = 0.005;
/// Nothing elutes in the first tenth of a run: what shows there is the injection valve.
const DEAD_SHARE: f64 = 0.1;
/// A band is not the main one if the next has this many times its area, and is either near it, or wider
/// and of the other sign.
const DWARFED: f64 = 5.0;
/// In widths. A dimer or a coupled product elutes no further than this before its parent.
const NEAR: f64 = 4.0;

/// The areas on each side of the baseline that may be polymer.
pub(super) struct Balance {
    pub up: f64,
    pub down: f64,
}

impl Balance {
    pub fn of(bands: &[Band], landmarks: Landmarks) -> Self {
        let area = |sign: f64, within: Interval| -> f64 {
            let certain = bands.iter().filter(|band| band.significance > CERTAIN && within.contains(band.apex));
            certain.map(|band| (sign * band.area).max(0.0)).sum()
        };
        // Among the oligomers a dip may be the solvent's, so it counts only if nothing else elutes.
        let up = area(1.0, landmarks.polymer());
        let end = if up > 0.0 { landmarks.certain } else { landmarks.small_molecules };
        Self { up, down: area(-1.0, Interval { from: landmarks.earliest, to: end }) }
    }

    pub fn points_down(&self) -> bool {
        self.down > DIPS_OUTWEIGH * self.up
    }

    /// Whether the side that is not taken for the polymer is at least as large as it takes to matter.
    pub fn is_doubtful(&self) -> bool {
        self.down > self.up && self.down < DIPS_OUTWEIGH * DIPS_OUTWEIGH * self.up
    }
}

/// Polymer elutes first, so it is the first substantial band with those joined to it.
pub(super) fn first_to_elute(bands: &[Band], net: &Net) -> Option<Landmarks> {
    let start = DEAD_SHARE * net.trace.end();
    let mut bands: Vec<&Band> = bands.iter().filter(|band| band.apex > start && band.significance > CERTAIN).collect();
    let largest = bands.iter().map(|band| band.area.abs()).fold(0.0, f64::max);
    bands.retain(|band| band.area.abs() > LEAST_FIRST_AREA * largest);
    let is_passed_over = |pair: &&[&Band]| {
        let (band, next) = (pair[0], pair[1]);
        let is_near = next.apex - band.apex < NEAR * band.width();
        let is_stray = band.height * next.height < 0.0 && next.width() > band.width();
        next.area.abs() > DWARFED * band.area.abs() && (is_near || is_stray)
    };
    let skipped = bands.windows(2).take_while(is_passed_over).count();
    let (first, rest) = bands[skipped..].split_first()?;
    let (mut stretch, mut height) = (first.stretch, first.height.abs());
    for band in rest {
        if band.stretch.from > stretch.to || !is_joined(net, band, height) {
            break;
        }
        (stretch.to, height) = (band.stretch.to, height.max(band.height.abs()));
    }
    Some(Landmarks::around(stretch))
}
