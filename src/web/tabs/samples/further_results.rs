//! The selected run's fractions, replicates and slices.

use elugram::figure::number_distribution;
use elugram::report::{replicates_grid, run};
use elugram::suitability::Quantity;
use elugram::text::NumberKind;

use leptos::prelude::*;

use super::specification;
use crate::controls::{actions, fold, markup, optional, row, sheet, text};
use crate::store::Store;
use crate::widgets::{Field, Plot, button, help};

const SLICES_SHOWN: usize = 100;

/// Below the selected run's results.
pub fn section(store: Store) -> AnyView {
    let parts = vec![
        sheet(store, |state| Some(replicates_grid(&state.replicates()?))),
        fold(store, "Fractions, percentiles and Mv", shares),
        fold(store, "Limits to meet", specification::editor),
        fold(store, "Replicates", replicates),
        fold(store, "Number distribution and slices", slices),
    ];
    view! { <section class="further" aria-label="Further figures">{parts}</section> }.into_any()
}

fn shares(store: Store) -> AnyView {
    let set_cuts = move |mut masses: Vec<f64>| {
        masses.sort_by(f64::total_cmp);
        store.edit(|state| state.sequences.reporting.cuts = masses);
        Ok(())
    };
    let set_percentiles = move |text: &str| {
        let percents = NumberKind::Decimal.read_list(&text.replace('%', " ")).map_err(|error| error.to_string())?;
        if let Some(percent) = percents.iter().find(|percent| Quantity::Percentile(**percent).check().is_err()) {
            return Err(format!("“{percent}” is not between 0 and 100. Type shares such as 10 50 90."));
        }
        store.edit(|state| state.sequences.reporting.percentiles = percents);
        Ok(())
    };
    let cuts = store.watch(|state| state.sequences.reporting.cuts.clone());
    let percentiles = store.watch(|state| NumberKind::Decimal.write_list(&state.sequences.reporting.percentiles));
    vec![
        sheet(store, |state| Some(run::shares(state.current()?.results()?))),
        row(vec![
            Field::new("Fractions at (g/mol)").kind(NumberKind::Mass).list(cuts, set_cuts),
            Field::new("Percentiles (%)").text(percentiles, set_percentiles),
        ]),
        help("Shares are by mass. Mv needs the sample’s Mark-Houwink constants, in the Calibration tab."),
    ]
    .into_any()
}

fn replicates(store: Store) -> AnyView {
    let field = Field::new("Replicate group").placeholder(store.watch_current(|entry| entry.summary.name.clone()));
    vec![
        text(
            store,
            field,
            |state| state.current()?.method.conditions.group.clone(),
            |state, name| {
                state.current_mut().map_or(Ok(()), |entry| optional(&mut entry.method.conditions.group, name))
            },
        ),
        help("Samples of one group, or of one name, get a mean and a relative standard deviation."),
    ]
    .into_any()
}

fn slices(store: Store) -> AnyView {
    let figure = store.watch_current(|entry| entry.results().map(number_distribution));
    let count = store.watch_current(|entry| entry.results().map_or(0, |results| results.slices.count()));
    let page = RwSignal::new(0);
    let first = Memo::new(move |_| SLICES_SHOWN * page.get().min(count.get().saturating_sub(1) / SLICES_SHOWN));
    let table = store.watch_current(move |entry| {
        let grid = entry
            .results()
            .map(|results| run::slices(results, first.get()..first.get() + SLICES_SHOWN))
            .unwrap_or_default();
        let title = format!("Slices {} to {} of {}", first.get() + 1, first.get() + grid.rows.len(), count.get());
        elugram::report::Grid { title, ..grid }.html()
    });
    let turn = move |step: isize| page.set((first.get_untracked() / SLICES_SHOWN).saturating_add_signed(step));
    vec![
        Plot::new("By number", figure).reset_with(store.watch(|state| state.selection.run)).view().into_any(),
        view! { <div class="scrolling" tabindex="0" role="group" aria-label="Slice table">{markup(table)}</div> }
            .into_any(),
        actions(vec![
            button("Earlier", Memo::new(move |_| first.get() > 0), move || turn(-1)),
            button("Later", Memo::new(move |_| first.get() + SLICES_SHOWN < count.get()), move || turn(1)),
        ]),
    ]
    .into_any()
}
