//! A run's components as a table and as JSON.

use serde_json::{Value, json};

use super::{Cell, Grid};
use crate::analysis::Results;
use crate::components::{Component, Composition};
use crate::numeric::Interval;
use crate::text::{Named, significant};

/// Its shape, or the name of the run that it is.
pub fn kind(component: &Component) -> &str {
    component.name.as_deref().or(component.shape.map(Named::title)).unwrap_or_default()
}

/// Such as "62 % at 24,100; 38 % at 51,000", with each Mn.
pub fn gist(composition: &Composition) -> String {
    let each = |component: &Component| format!("{:.1} % at {}", component.share, significant(component.mn, 3));
    composition.components.iter().map(each).collect::<Vec<_>>().join("; ")
}

/// Each component has a row of values, and below it one of their intervals.
pub fn table(results: &Results) -> Grid {
    let Some(composition) = &results.composition else { return Grid::default() };
    let mut rows = Vec::new();
    for (number, component) in (1..).zip(&composition.components) {
        let shares = [component.share, component.chain_share].map(|share| Cell::Decimals(Some(share), 1));
        let averages =
            [component.mn, component.mw, component.mp, component.dispersity].map(|value| Cell::Number(Some(value)));
        rows.push(
            [format!("{number}. {}", kind(component)).into()].into_iter().chain(shares).chain(averages).collect(),
        );
        let bounds = component.intervals;
        let shares = [bounds.share, bounds.chain_share].map(|Interval { from, to }| format!("{from:.1}–{to:.1}"));
        let range =
            |(Interval { from, to }, digits)| format!("{}–{}", significant(from, digits), significant(to, digits));
        let averages = [(bounds.mn, 3), (bounds.mw, 3), (bounds.mp, 3), (bounds.dispersity, 4)].map(range);
        rows.push(
            ["95 % interval".into()].into_iter().chain(shares.into_iter().chain(averages).map(Cell::Range)).collect(),
        );
    }
    let how = if composition.is_through_kernel {
        "Fitted through the column’s kernel, so the widths are the polymer’s own."
    } else {
        "Fitted without a kernel, so the widths include the column’s."
    };
    let headings = ["Component", "Mass (%)", "Chains (%)", "Mn", "Mw", "Mp", "Đ"];
    Grid::new("Components (masses in g/mol)", &headings, rows)
        .noting(format!("{how} They misplace {:.1} % of the mass.", composition.misplaced()))
}

pub(super) fn as_json(composition: &Composition) -> Value {
    let each = |component: &Component| {
        json!({
            "shape": component.shape,
            "run": component.name,
            "share": component.share,
            "chain_share": component.chain_share,
            "mn": component.mn,
            "mw": component.mw,
            "mp": component.mp,
            "dispersity": component.dispersity,
            "intervals": component.intervals,
        })
    };
    composition.components.iter().map(each).collect()
}

/// Each component's values as rows of a name, an uncorrected and a corrected value, for a table with a row for each run.
pub(super) fn quantities(results: &Results) -> Vec<Vec<Cell>> {
    let Some(composition) = &results.composition else { return Vec::new() };
    let mut rows = Vec::new();
    for (number, component) in (1..).zip(&composition.components) {
        let Component { share, chain_share, mn, mw, mp, dispersity, .. } = *component;
        for (name, value) in
            [("% of mass", share), ("% of chains", chain_share), ("Mn", mn), ("Mw", mw), ("Mp", mp), ("Đ", dispersity)]
        {
            let sides = if composition.is_through_kernel { [None, Some(value)] } else { [Some(value), None] };
            rows.push(
                [format!("Component {number}, {name}").into()].into_iter().chain(sides.map(Cell::Number)).collect(),
            );
        }
    }
    rows
}
