//! The regions of a run, and the limits that they give.

use serde::{Deserialize, Serialize};

use crate::numeric::Interval;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum RegionKind {
    Polymer,
    SmallMolecule,
    Solvent,
    Marker,
    Disturbance,
}

impl RegionKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Polymer => "polymer",
            Self::SmallMolecule => "small molecule",
            Self::Solvent => "solvent",
            Self::Marker => "marker",
            Self::Disturbance => "disturbance",
        }
    }
}

/// Something that stands out from the baseline. Only a bubble or a system's peak lies within another region.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Region {
    pub kind: RegionKind,
    pub stretch: Interval,
    /// Where it stands out most, in mL.
    pub apex: f64,
    pub counted: bool,
    /// Whether it hardly stands out, and so counts only in part.
    pub is_faint: bool,
}

impl Region {
    pub(super) fn left_out(kind: RegionKind, stretch: Interval, apex: f64) -> Self {
        Self { kind, stretch, apex, counted: false, is_faint: false }
    }
}

/// The integration limits that hold all counted regions.
pub fn counted_stretch(regions: &[Region]) -> Option<Interval> {
    let counted = regions.iter().filter(|region| region.counted).map(|region| region.stretch);
    counted.reduce(|a, b| Interval { from: a.from.min(b.from), to: a.to.max(b.to) })
}

/// The stretches of the regions between the `limits` that are not counted.
pub fn left_out(regions: &[Region], limits: Interval) -> Vec<Interval> {
    regions
        .iter()
        .filter(|region| !region.counted && limits.contains(region.apex))
        .map(|region| region.stretch)
        .collect()
}
