//! The selected run's fractions, limits, replicates and slices.

use elugram::calibration::parse_masses;
use elugram::figure::number_distribution;
use elugram::report::{replicates_grid, run};
use elugram::suitability::{Limit, Quantity};
use elugram::text::{grouped, parse_number};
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
    fn listed(values: &[f64]) -> Option<String> {
        Some(values.iter().map(|value| grouped(*value)).collect::<Vec<_>>().join("; "))
    }
    fn set_cuts(state: &mut Workbench, text: &str) -> Result<(), String> {
        state.sequence.setup.reporting.cuts =
            parse_masses(text).map_err(|error| error.to_string())?.into_iter().rev().collect();
        Ok(())
    }
    fn set_percentiles(state: &mut Workbench, text: &str) -> Result<(), String> {
        let percent = |word: &str| {
            let value =
                parse_number(word.trim_end_matches(',')).filter(|value| Quantity::Percentile(*value).check().is_ok());
            value.ok_or_else(|| format!("“{word}” is not between 0 and 100. Type shares such as 10 50 90."))
        };
        let words = text.split([' ', ';', '%']).filter(|word| !word.is_empty());
        state.sequence.setup.reporting.percentiles = words.map(percent).collect::<Result<_, _>>()?;
        Ok(())
    }
    vec![
        sheet(store, |state| Some(run::shares(state.current()?.results()?))),
        row(vec![
            text(
                store,
                Field::new("Fractions at (g/mol)"),
                |state| listed(&state.sequence.setup.reporting.cuts),
                set_cuts,
            ),
            text(
                store,
                Field::new("Percentiles (%)"),
                |state| listed(&state.sequence.setup.reporting.percentiles),
                set_percentiles,
            ),
        ]),
        help("Shares are by mass. Mv needs the sample’s Mark-Houwink constants, in the Calibration tab."),
    ]
    .into_any()
}

fn limits(store: Store) -> AnyView {
    const NAMES: [&str; 9] =
        ["Mn", "Mw", "Mz", "Mp", "Mv", "Đ", "% below a mass", "% above a mass", "M at a percentile"];
    let (kind, numbers, refusal) = (RwSignal::new(0), RwSignal::new([None; 3]), RwSignal::new(None));
    let field = move |i: usize, label: &str| {
        Field::new(label)
            .any_number(Memo::new(move |_| numbers.get()[i]), move |value| numbers.update(|numbers| numbers[i] = value))
    };
    let add = move || {
        use Quantity::{Above, Below, Dispersity, Mn, Mp, Mv, Mw, Mz, Percentile};
        let [at, least, greatest] = numbers.get_untracked();
        let at = at.unwrap_or_default();
        let quantity = [Mn, Mw, Mz, Mp, Mv, Dispersity, Below(at), Above(at), Percentile(at)][kind.get_untracked()];
        let added = Limit::new(quantity, least, greatest).map(|limit| {
            store.edit(|state| state.sequence.setup.reporting.limits.push(limit));
            numbers.set([None; 3]);
        });
        refusal.set(added.err().map(|error| error.to_string()));
    };
    let argument =
        move || (kind.get() > 5).then(|| field(0, if kind.get() == 8 { "Percentile (%)" } else { "Mass (g/mol)" }));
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
        row(vec![field(1, "At least"), field(2, "At most")]),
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
