//! The selected run's fractions, limits, replicates and slices.

use elugram::figure::number_distribution;
use elugram::report::{replicates_grid, run};
use elugram::suitability::{Limit, Quantity};
use elugram::text::NumberKind;
use elugram::workbench::Workbench;
use leptos::prelude::*;

use crate::controls::{actions, fold, indexed, markup, optional, removable, row, sheet, switch, text};
use crate::store::Store;
use crate::widgets::{Field, Plot, button, help, problem};

const SLICES_SHOWN: usize = 100;

/// Below the selected run's results.
pub fn section(store: Store) -> AnyView {
    let parts = vec![
        sheet(store, |state| Some(run::limits(state.current()?.results()?))),
        sheet(store, |state| Some(replicates_grid(&state.replicates()?))),
        fold(store, "Fractions, percentiles and Mv", shares),
        fold(store, "Limits to meet", limits),
        fold(store, "Replicates", replicates),
        fold(store, "Number distribution and slices", slices),
    ];
    view! { <section class="further" aria-label="Further figures">{parts}</section> }.into_any()
}

fn shares(store: Store) -> AnyView {
    let set_cuts = move |mut masses: Vec<f64>| {
        masses.sort_by(f64::total_cmp);
        store.edit(|state| state.sequence.setup.reporting.cuts = masses);
        Ok(())
    };
    let set_percentiles = move |text: &str| {
        let percents = NumberKind::Decimal.read_list(&text.replace('%', " ")).map_err(|error| error.to_string())?;
        if let Some(percent) = percents.iter().find(|percent| Quantity::Percentile(**percent).check().is_err()) {
            return Err(format!("“{percent}” is not between 0 and 100. Type shares such as 10 50 90."));
        }
        store.edit(|state| state.sequence.setup.reporting.percentiles = percents);
        Ok(())
    };
    let cuts = store.watch(|state| state.sequence.setup.reporting.cuts.clone());
    let percentiles = store.watch(|state| NumberKind::Decimal.write_list(&state.sequence.setup.reporting.percentiles));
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

fn limits(store: Store) -> AnyView {
    const NAMES: [&str; 9] =
        ["Mn", "Mw", "Mz", "Mp", "Mv", "Đ", "% below a mass", "% above a mass", "M at a percentile"];
    let (kind, numbers, refusal) = (RwSignal::new(0), RwSignal::new([None; 3]), RwSignal::new(None));
    let field = move |i: usize, label: &str, kind: NumberKind| {
        Field::new(label)
            .kind(kind)
            .any_number(Memo::new(move |_| numbers.get()[i]), move |value| numbers.update(|numbers| numbers[i] = value))
    };
    let quantity = move |at: f64| {
        use Quantity::{Above, Below, Dispersity, Mn, Mp, Mv, Mw, Mz, Percentile};
        [Mn, Mw, Mz, Mp, Mv, Dispersity, Below(at), Above(at), Percentile(at)][kind.get()]
    };
    let add = move || {
        let [at, least, greatest] = numbers.get_untracked();
        let added = Limit::new(untrack(|| quantity(at.unwrap_or_default())), least, greatest).map(|limit| {
            store.edit(|state| state.sequence.setup.reporting.limits.push(limit));
            numbers.set([None; 3]);
        });
        refusal.set(added.err().map(|error| error.to_string()));
    };
    let argument = move || match quantity(0.0) {
        Quantity::Below(_) | Quantity::Above(_) => Some(field(0, "Mass (g/mol)", NumberKind::Mass)),
        Quantity::Percentile(_) => Some(field(0, "Percentile (%)", NumberKind::Decimal)),
        _ => None,
    };
    let kind_of_ends = Memo::new(move |_| quantity(0.0).kind());
    let ends = move || row(vec![field(1, "At least", kind_of_ends.get()), field(2, "At most", kind_of_ends.get())]);
    let options = NAMES.map(String::from).into_iter().enumerate().collect();
    let listed = |state: &Workbench| {
        state
            .sequence
            .setup
            .reporting
            .limits
            .iter()
            .map(|limit| format!("{}: {}", limit.quantity, limit.range()))
            .collect()
    };
    vec![
        removable(store, "Limits set", listed, |state, i| drop(state.sequence.setup.reporting.limits.drain(i..=i))),
        row(vec![
            indexed(Field::new("Quantity"), options, Memo::new(move |_| kind.get()), Box::new(move |i| kind.set(i))),
            argument.into_any(),
        ]),
        ends.into_any(),
        (move || refusal.get().map(problem)).into_any(),
        actions(vec![button("Add limit", true, add)]),
        switch(
            store,
            "Judge the corrected results",
            |state| state.sequence.setup.reporting.judge_corrected,
            |state, on| state.sequence.setup.reporting.judge_corrected = on,
        ),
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
        Plot::new("By number", figure).reset_with(store.watch(|state| state.selected)).view().into_any(),
        view! { <div class="scrolling" tabindex="0" role="group" aria-label="Slice table">{markup(table)}</div> }
            .into_any(),
        actions(vec![
            button("Earlier", Memo::new(move |_| first.get() > 0), move || turn(-1)),
            button("Later", Memo::new(move |_| first.get() + SLICES_SHOWN < count.get()), move || turn(1)),
        ]),
    ]
    .into_any()
}
