//! Which run is which vial, from their names and the places of their peaks.

use serde::{Deserialize, Serialize};

use super::candidates::VialPlace;
use super::smoothness::{Reading, best_choices};
use super::{Kit, masses_of};
use crate::analysis::PeakSketch;
use crate::calibration::{CalibrationPoint, Vial};
use crate::sequence::RunId;
use crate::sequence::inspection::InspectedRun;

/// A kit of the library is used unasked only if it explains so many points, since fewer always lie on a curve.
const FEWEST_POINTS_OF_A_REMEMBERED_KIT: usize = 3;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Assignment {
    pub matches: Vec<VialMatch>,
    pub(super) is_by_order: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct VialMatch {
    pub run: RunId,
    /// Its name.
    pub kit: String,
    pub(super) material: Option<String>,
    pub vial: Vial,
}

impl VialMatch {
    fn new(run: RunId, place: VialPlace, kits: &[Kit]) -> Self {
        let set = &kits[place.kit].set;
        Self { run, kit: set.name.clone(), material: set.material.clone(), vial: place.vial_in(kits).clone() }
    }
}

/// The best assignment, and any that neither the curve nor the names can tell from it.
pub(in crate::sequence) fn assign(runs: &[(&InspectedRun, &PeakSketch)], kits: &[Kit]) -> Vec<Assignment> {
    if let Some(kit) = runs.iter().find_map(|(run, _)| run.candidates.kit_in_order) {
        return vec![in_order_of_elution(runs, kits, kit)];
    }
    if runs.iter().all(|(run, _)| run.candidates.is_empty()) {
        return Vec::new();
    }
    let readings: Vec<Vec<Reading>> = runs.iter().map(|(run, sketch)| readings_of(run, sketch, kits)).collect();
    let mut choices = best_choices(&readings);
    let places = |choice: &[usize]| -> Vec<(&InspectedRun, VialPlace)> {
        runs.iter()
            .zip(choice)
            .filter_map(|((run, _), index)| Some((*run, *run.candidates.vials.get(*index)?)))
            .collect()
    };
    let hints = |choice: &Vec<usize>| {
        places(choice).iter().filter(|(run, place)| run.candidates.hinted_kits.contains(&place.kit)).count()
    };
    let most_hints = choices.iter().map(hints).max();
    choices.retain(|choice| Some(hints(choice)) == most_hints);
    if kits.iter().all(|kit| !kit.is_given) {
        let points =
            |choice| readings.iter().zip(choice).map(|(all, &index): (_, &usize)| all[index].point_count()).sum();
        choices =
            choices.iter().filter(|choice| FEWEST_POINTS_OF_A_REMEMBERED_KIT <= points(*choice)).cloned().collect();
    }
    let assignment = |choice: &Vec<usize>| Assignment {
        matches: places(choice).into_iter().map(|(run, place)| VialMatch::new(run.id, place, kits)).collect(),
        is_by_order: false,
    };
    choices.iter().map(assignment).collect()
}

/// One for each of its vials, in their order, and then the one without a vial.
fn readings_of(run: &InspectedRun, sketch: &PeakSketch, kits: &[Kit]) -> Vec<Reading> {
    let with_masses = |masses: &[f64]| {
        let peaks = sketch.standards(masses.len()).filter(|peaks| !peaks.is_empty())?;
        Some(Reading::Points(
            masses.iter().zip(peaks).map(|(mp, peak)| CalibrationPoint::new(*mp, peak.apex)).collect(),
        ))
    };
    if run.candidates.is_empty() {
        return vec![with_masses(&run.masses).unwrap_or(Reading::NoVial)];
    }
    let of_vial = |place: &VialPlace| with_masses(&masses_of(place.vial_in(kits))).unwrap_or(Reading::MissingPeaks);
    let mut readings: Vec<Reading> = run.candidates.vials.iter().map(of_vial).collect();
    if run.candidates.is_optional {
        readings.push(Reading::NoVial);
    }
    readings
}

/// The run whose first peak elutes first is the vial with the heaviest standard.
fn in_order_of_elution(runs: &[(&InspectedRun, &PeakSketch)], kits: &[Kit], kit: usize) -> Assignment {
    let mut places: Vec<VialPlace> = (0..kits[kit].set.vials.len()).map(|vial| VialPlace { kit, vial }).collect();
    let heaviest = |place: &VialPlace| masses_of(place.vial_in(kits))[0];
    places.sort_by(|a, b| heaviest(b).total_cmp(&heaviest(a)));
    let first_apex = |(run, sketch): &(&InspectedRun, &PeakSketch)| {
        let peaks = run.candidates.counts(kits).into_iter().rev().find_map(|count| sketch.standards(count))?;
        Some((peaks.first()?.apex, run.id))
    };
    // A run without a peak would shift all the later ones by a vial.
    let Some(mut order) = runs.iter().map(first_apex).collect::<Option<Vec<_>>>() else { return Assignment::default() };
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let matches = order.into_iter().zip(places).map(|((_, id), place)| VialMatch::new(id, place, kits)).collect();
    Assignment { matches, is_by_order: true }
}
