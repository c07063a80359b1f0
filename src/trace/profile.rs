//! What tells one instrument and column set from another: what its files state, its runs' length and its solvent's peaks.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Survey;
use crate::numeric::{Interval, median};

/// A pump keeps the solvent's peaks within this share of their volume from week to week.
const SAME_SOLVENT: f64 = 0.02;
/// Runs whose lengths differ by less than this share are of one method.
const SAME_LENGTH: f64 = 0.1;
/// In shares of its volume. A wider peak is polymer.
const WIDEST_SOLVENT: f64 = 0.06;
/// A peak under this share of the tallest that could be the solvent's is a ripple.
const RIPPLE: f64 = 0.1;
/// The solvent's peaks lie together, from this share of the last one's volume.
const SOLVENT_STRETCH: f64 = 0.75;

/// What a file states about where and when its run was measured.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Origin {
    /// The vendor's format.
    pub software: Option<String>,
    pub instrument: Option<String>,
    pub columns: Option<String>,
    pub eluent: Option<String>,
    /// As the file spells it.
    pub date: Option<String>,
}

impl Origin {
    /// What both state, and state differently.
    pub fn differences(&self, other: &Self) -> Vec<Difference> {
        let pairs = [
            ("software", &self.software, &other.software),
            ("instrument", &self.instrument, &other.instrument),
            ("column", &self.columns, &other.columns),
            ("eluent", &self.eluent, &other.eluent),
        ];
        let difference = |(what, usual, own): (&str, &Option<String>, &Option<String>)| {
            let (usual, own) =
                usual.clone().zip(own.clone()).filter(|(usual, own)| !usual.eq_ignore_ascii_case(own))?;
            Some(Difference::Stated { what: what.to_owned(), own, usual })
        };
        pairs.into_iter().filter_map(difference).collect()
    }
}

/// Of one run, or of the runs of one sequence. Volumes are in mL.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Profile {
    pub origin: Origin,
    /// Where the run ends.
    pub end: f64,
    /// The narrow peaks and dips that may be the solvent's, in order of elution. Each is its span at half height.
    pub solvent: Vec<Interval>,
    /// Whether any of them surely is: a dip, or a narrow peak that follows another peak.
    pub shows_solvent: bool,
}

/// How a run differs from the runs that gave a calibration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Difference {
    Stated { what: String, own: String, usual: String },
    Length { own: f64, usual: f64 },
    Solvent { own: f64, usual: f64 },
}

impl fmt::Display for Difference {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Stated { what, own, usual } => write!(out, "its {what} is “{own}”, not “{usual}”"),
            Self::Length { own, usual } => write!(out, "the run's length is {own:.1} mL, not {usual:.1}"),
            Self::Solvent { own, usual } => write!(out, "its solvent elutes at {own:.1} mL, not {usual:.1}"),
        }
    }
}

impl Profile {
    pub fn of(origin: &Origin, survey: &Survey) -> Self {
        let peaks = survey.substantial_peaks();
        let first = peaks.first().map_or(0.0, |peak| peak.apex);
        let narrow = peaks.iter().filter(|peak| peak.width() < WIDEST_SOLVENT * peak.apex);
        let dips = survey.dips.iter().filter(|dip| dip.apex > first);
        let sure = || narrow.clone().filter(|peak| peak.apex > first).chain(dips.clone());
        let least = RIPPLE * super::Peak::tallest(sure());
        let mut solvent: Vec<Interval> =
            narrow.clone().chain(&survey.dips).filter(|peak| peak.prominence > least).map(|peak| peak.flanks).collect();
        solvent.sort_by(|a, b| a.from.total_cmp(&b.from));
        Self { origin: origin.clone(), end: survey.level.end(), solvent, shows_solvent: sure().next().is_some() }
    }

    /// What most of the `runs` have in common.
    pub fn shared(runs: &[Self]) -> Option<Self> {
        let mut solvent: Vec<Interval> = Vec::new();
        for &peak in runs.iter().flat_map(|run| &run.solvent) {
            let places: Vec<Interval> = runs.iter().filter_map(|run| run.solvent_near(peak)).collect();
            let place =
                Interval::new(median(places.iter().map(|own| own.from)), median(places.iter().map(|own| own.to)));
            if 3 * places.len() > 2 * runs.len() && !solvent.iter().any(|known| is_same_place(*known, place)) {
                solvent.push(place);
            }
        }
        solvent.sort_by(|a, b| a.from.total_cmp(&b.from));
        let last = solvent.last().map_or(0.0, |peak| peak.middle());
        solvent.retain(|peak| peak.middle() > SOLVENT_STRETCH * last);
        let agreeing =
            |run: &&Self| runs.iter().filter(|other| other.origin.differences(&run.origin).is_empty()).count();
        let origin = runs.iter().rev().max_by_key(agreeing)?.origin.clone();
        Some(Self { origin, end: median(runs.iter().map(|run| run.end)), shows_solvent: !solvent.is_empty(), solvent })
    }

    /// With every volume multiplied by `factor`.
    #[must_use]
    pub fn stretched(&self, factor: f64) -> Self {
        Self {
            end: factor * self.end,
            solvent: self.solvent.iter().map(|peak| peak.map(|volume| factor * volume)).collect(),
            ..self.clone()
        }
    }

    /// The nearest of its solvent's peaks, if that lies in the same place as `peak`.
    fn solvent_near(&self, peak: Interval) -> Option<Interval> {
        let nearest = self.solvent.iter().copied().min_by(|a, b| distance(*a, peak).total_cmp(&distance(*b, peak)));
        nearest.filter(|own| is_same_place(*own, peak))
    }

    /// The place of the `run`'s solvent and of its own, where the two are nearest.
    pub fn nearest_solvents(&self, run: &Self) -> Option<[f64; 2]> {
        let pairs = run.solvent.iter().flat_map(|own| self.solvent.iter().map(move |usual| (*own, *usual)));
        let (own, usual) = pairs.min_by(|a, b| distance(a.0, a.1).total_cmp(&distance(b.0, b.1)))?;
        Some([own.middle(), usual.middle()])
    }

    /// How a `run` departs from this profile. Its trace tells that only if it shows a solvent of its own, because an
    /// export may be cropped and a run stopped early.
    pub fn differences(&self, run: &Self) -> Vec<Difference> {
        let mut differences = self.origin.differences(&run.origin);
        let is_as_long = (run.end / self.end - 1.0).abs() < SAME_LENGTH;
        let matches = self.solvent.iter().filter(|peak| run.solvent_near(**peak).is_some()).count();
        // In a run of another length, one peak in the right place may be there by chance.
        let has_same_solvent = matches > 0 && (is_as_long || 2 * matches >= self.solvent.len());
        if has_same_solvent || !run.shows_solvent {
            return differences;
        }
        if !is_as_long {
            differences.push(Difference::Length { own: run.end, usual: self.end });
        }
        differences.extend(self.nearest_solvents(run).map(|[own, usual]| Difference::Solvent { own, usual }));
        differences
    }
}

/// As a share of the volume.
fn distance(a: Interval, b: Interval) -> f64 {
    (a.middle() / b.middle() - 1.0).abs()
}

/// The solvent's peaks are often fused, and which of them makes the apex depends on the vial. So their spans count.
fn is_same_place(a: Interval, b: Interval) -> bool {
    distance(a, b) < SAME_SOLVENT || (a.from < b.to && b.from < a.to)
}
