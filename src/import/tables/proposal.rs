//! What each column of a table is, as far as its headings and numbers show.

use crate::import::Column;
use crate::import::tables::distribution::{is_by_number, is_cumulative, is_density, is_share};
use crate::import::tables::headings::{MassScale, has_word, is_axis, is_mass, unit};
use crate::numeric::{extremes, median};
use crate::trace::{AxisUnit, DetectorRole};

/// One column's numbers, with `None` for a cell that holds none.
pub type Numbers = [Option<f64>];

fn values(column: &Numbers) -> impl Iterator<Item = f64> + Clone {
    column.iter().flatten().copied()
}

/// Between neighbouring numbers, up to any zeros that pad the column.
fn steps(column: &Numbers) -> impl Iterator<Item = f64> + Clone {
    let length = column.iter().rposition(|cell| cell.is_some_and(|value| value != 0.0)).map_or(0, |last| last + 1);
    values(&column[..length]).zip(values(&column[..length]).skip(1)).map(|(a, b)| b - a)
}

/// Whether it rises or falls throughout, but for a few faulty rows.
fn is_ordered(column: &Numbers) -> bool {
    let (up, down) =
        (steps(column).filter(|step| *step > 0.0).count(), steps(column).filter(|step| *step < 0.0).count());
    20 * up.min(down) < up.max(down) && 2 * up.max(down) > steps(column).count()
}

fn is_counter(column: &Numbers) -> bool {
    steps(column).all(|step| step == 1.0)
}

/// Whether any column could be the times or volumes of a run.
pub fn has_axis(headings: &[String], numbers: &[Vec<Option<f64>>]) -> bool {
    headings.iter().any(|heading| is_axis(heading))
        || numbers.iter().any(|column| is_ordered(column) && !is_counter(column))
}

/// Whether a column is an axis like `first`: it has fairly even steps the same way, over much the same span.
fn resembles_axis(column: &Numbers, first: &Numbers) -> bool {
    if !is_ordered(column) {
        return false;
    }
    let (step, first_step) = (median(steps(column)), median(steps(first)));
    let even = steps(column).filter(|other| (0.3..3.0).contains(&(other / step))).count();
    let ([from, to], [first_from, first_to]) = (extremes(values(column)), extremes(values(first)));
    let shared = to.min(first_to) - from.max(first_from);
    step * first_step > 0.0
        && 10 * even >= 9 * steps(column).count()
        && shared > 0.2 * (to - from).max(first_to - first_from)
}

/// The columns' roles, and whether the axis is beyond doubt.
pub fn roles(headings: &[String], numbers: &[Vec<Option<f64>>]) -> (Vec<Column>, bool) {
    let all = 0..numbers.len();
    let mut axes: Vec<usize> = all.clone().filter(|&i| is_axis(&headings[i])).collect();
    let mut skipped: Vec<usize> = all.clone().filter(|&i| has_word(&headings[i], &["step"])).collect();
    let mut is_sure = true;
    let is_named = !axes.is_empty();
    if !is_named {
        let ordered: Vec<usize> = all.clone().filter(|&i| is_ordered(&numbers[i])).collect();
        // Row numbers may stand before the axis. Unquoted decimal commas leave only whole numbers.
        let is_next = |i: &usize| *i == ordered[0] + 1 || !resembles_axis(&numbers[*i], &numbers[ordered[0]]);
        let is_indexed = numbers.len() > 2 && ordered.get(1).is_some_and(is_next) && is_counter(&numbers[ordered[0]]);
        is_sure = !is_indexed && (ordered.first() == Some(&0) || numbers.len() == 2 && ordered.is_empty());
        axes = vec![ordered.get(usize::from(is_indexed)).copied().unwrap_or(0)];
        skipped.extend(ordered.first().filter(|_| is_indexed));
    }
    // Further runs have axes of their own. Their headings may be missing, or be the samples' names.
    for i in axes[0] + 2..numbers.len() {
        let is_free =
            !axes.contains(&i) && !axes.contains(&(i - 1)) && i + 1 < numbers.len() && !axes.contains(&(i + 1));
        let may_be_axis = is_free && (!is_named || headings[i + 1].is_empty());
        if is_free && headings[i].eq_ignore_ascii_case("x:")
            || may_be_axis && resembles_axis(&numbers[i], &numbers[axes[0]])
        {
            axes.push(i);
        }
    }
    // Where time and volume stand side by side, the volume needs no flow.
    let is_volume = |axis: &usize| unit(&headings[*axis]) == Some(AxisUnit::Millilitres);
    if axes.iter().any(is_volume) {
        skipped.extend(axes.iter().filter(|axis| !is_volume(axis) && (is_named && is_axis(&headings[**axis]))));
    }
    let role = |i: usize| match i {
        _ if skipped.contains(&i) || (i < axes[0] && is_counter(&numbers[i])) => Column::Skip,
        _ if axes.contains(&i) => Column::Axis,
        _ if holds_masses(&headings[i], &numbers[i]) => Column::Signal(DetectorRole::Auxiliary),
        _ => Column::Signal(DetectorRole::from_name(&headings[i])),
    };
    (all.map(role).collect(), is_sure)
}

/// Whether it gives each slice its molar mass.
pub fn holds_masses(heading: &str, column: &Numbers) -> bool {
    is_mass(heading) && !is_axis(heading) && is_ordered(column)
}

/// The columns of a table that is already a distribution.
pub struct Distribution {
    pub mass: usize,
    /// `None` if it is only cumulative.
    pub share: Option<usize>,
}

/// `None` for a run. A table that also has times or volumes is one, unless it holds shares and no detector's signal.
pub fn distribution(headings: &[String], numbers: &[Vec<Option<f64>>]) -> Option<Distribution> {
    let all = 0..numbers.len();
    let masses = all.clone().filter(|&i| holds_masses(&headings[i], &numbers[i]));
    // A logarithm is often rounded more coarsely than the mass.
    let mass = masses.min_by_key(|&i| MassScale::of(&headings[i]).base.is_some())?;
    let is_other = |i: usize| is_mass(&headings[i]) || is_axis(&headings[i]) || is_cumulative(&headings[i]);
    let others = all.filter(|&i| !is_other(i) && !is_counter(&numbers[i]));
    let rank = |i: &usize| (!is_density(&headings[*i]), !is_share(&headings[*i]), is_by_number(&headings[*i]));
    let share = others.clone().min_by_key(rank);

    let is_signal = |i: usize| {
        let is_detector =
            !matches!(DetectorRole::from_name(&headings[i]), DetectorRole::Unknown | DetectorRole::Auxiliary);
        (is_detector || has_word(&headings[i], &["response", "signal", "intensity"])) && !is_share(&headings[i])
    };
    let has_shares = share.is_none_or(|i| is_share(&headings[i]));
    let is_run = headings.iter().any(|heading| is_axis(heading)) && (!has_shares || others.clone().any(is_signal));
    (!is_run).then_some(Distribution { mass, share })
}
