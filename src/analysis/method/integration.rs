//! The settings that say which part of a trace is the sample.

use serde::{Deserialize, Serialize};

use crate::analysis::Prepared;
use crate::import::VendorAnalysis;
use crate::numeric::Interval;
use crate::trace::Region;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Integration {
    pub baseline: BaselineKind,
    /// Further volumes at which the baseline meets the trace.
    pub baseline_via: Vec<f64>,
    pub limits: Span,
    /// Regions that the user has counted or dropped.
    pub regions: Vec<RegionChoice>,

    pub splits: Splits,
    /// `None` does as the file's software does.
    pub negative_slices: Option<NegativeSlices>,
}

impl Integration {
    /// A straight baseline and limits, both at the given volumes.
    pub fn between(baseline: impl Into<Interval>, limits: impl Into<Interval>) -> Self {
        Self { baseline: BaselineKind::straight(baseline), limits: Span::Between(limits.into()), ..Self::default() }
    }

    /// An automatic baseline and automatic limits, whatever the file holds.
    pub fn automatic() -> Self {
        Self { baseline: BaselineKind::Auto, limits: Span::Auto, ..Self::default() }
    }

    /// The same, with the volumes that these settings gave in `prepared` in place of the file's or automatic ones.
    /// That run keeps its results, and other runs get its volumes.
    #[must_use]
    pub fn pinned(&self, prepared: &Prepared) -> Self {
        Self {
            baseline: match self.baseline {
                BaselineKind::Zero => BaselineKind::Zero,
                _ => BaselineKind::Between(prepared.anchors, prepared.baseline_course),
            },
            limits: Span::Between(prepared.limits),
            splits: if self.splits == Splits::Valleys {
                Splits::At(prepared.splits.clone())
            } else {
                self.splits.clone()
            },
            regions: prepared.left_out.iter().map(|&stretch| RegionChoice { stretch, counted: false }).collect(),
            ..self.clone()
        }
    }

    /// Counts a region or drops it.
    pub fn choose(&mut self, region: &Region, counted: bool) {
        self.regions.retain(|choice| !choice.is_for(region));
        self.regions.push(RegionChoice { stretch: region.stretch, counted });
    }

    /// The later word holds, so a region that was counted no longer widens these limits.
    pub fn set_limits(&mut self, limits: Span) {
        self.limits = limits;
        if let Span::Between(limits) = limits {
            let Interval { from, to } = limits.ordered();
            self.regions.retain(|choice| !choice.counted || (from <= choice.stretch.from && choice.stretch.to <= to));
        }
    }

    pub(in crate::analysis) fn has_automatic_limits(&self, vendor: &VendorAnalysis) -> bool {
        self.limits.is_automatic(vendor.limits)
    }

    pub(in crate::analysis) fn has_limits_of_file(&self, vendor: &VendorAnalysis) -> bool {
        self.limits == Span::File && vendor.limits.is_some()
    }

    pub(in crate::analysis) fn has_automatic_baseline(&self, vendor: &VendorAnalysis) -> bool {
        self.baseline == BaselineKind::Zero || self.baseline.span().is_automatic(vendor.baseline)
    }
}

/// The user's word on a region, which is known by where it was.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RegionChoice {
    pub stretch: Interval,
    pub counted: bool,
}

impl RegionChoice {
    /// A region moves a little with the other settings. It is still the same while it and the choice overlap by half
    /// of the wider.
    pub(in crate::analysis) fn is_for(&self, region: &Region) -> bool {
        let (chosen, found) = (self.stretch, region.stretch);
        chosen.to.min(found.to) - chosen.from.max(found.from) >= 0.5 * chosen.width().max(found.width())
    }
}

/// Where a baseline or the limits begin and end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Span {
    /// The file's own, or automatic if it has none.
    #[default]
    File,
    Auto,
    Between(Interval),
}

impl Span {
    fn is_automatic(self, in_file: Option<Interval>) -> bool {
        self == Self::Auto || (self == Self::File && in_file.is_none())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum BaselineKind {
    /// The file's own, or automatic if it has none.
    #[default]
    File,
    Auto,
    /// The export has had its baseline taken off, so that of every detector is zero.
    Zero,
    Between(Interval, BaselineCourse),
}

impl BaselineKind {
    pub fn straight(ends: impl Into<Interval>) -> Self {
        Self::Between(ends.into(), BaselineCourse::Straight)
    }

    pub fn with_ends(span: Span, course: BaselineCourse) -> Self {
        match span {
            Span::File => Self::File,
            Span::Auto => Self::Auto,
            Span::Between(ends) => Self::Between(ends, course),
        }
    }

    /// Where its ends come from.
    pub fn span(self) -> Span {
        match self {
            Self::File | Self::Zero => Span::File,
            Self::Auto => Span::Auto,
            Self::Between(ends, _) => Span::Between(ends),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum BaselineCourse {
    /// Straight between the trace's local levels at the two ends.
    #[default]
    Straight,
    /// Straight between the trace's very points at the two ends, as vendors' software draws it.
    ThroughPoints,
    /// Curved as the run's own automatic baseline is. Further detectors get automatic baselines.
    Automatic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum NegativeSlices {
    Keep,
    Zero,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Splits {
    #[default]
    None,
    Valleys,
    At(Vec<f64>),
}
