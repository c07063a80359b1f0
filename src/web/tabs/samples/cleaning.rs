//! The settings that clean a trace and part it into peaks.

use elugram::analysis::{Part, Polarity, Splits};
use elugram::report::ResultsTable;
use elugram::sequence::Role;
use elugram::workbench::ListKind;
use leptos::prelude::*;

use super::results::averages;
use crate::store::Store;
use crate::widgets::{Field, choice, help, tick};

fn list(store: Store, kind: ListKind, label: &'static str, example: &'static str) -> AnyView {
    let commit = move |text: &str| {
        store
            .edit(|state| state.current_mut().map_or(Ok(()), |entry| entry.type_list(kind, text)))
            .map_err(|error| error.to_string())
    };
    Field::new(label).placeholder(example).text(store.watch_current(move |entry| entry.list_text(kind)), commit)
}

pub fn peaks(store: Store) -> AnyView {
    let parts = store.watch_current(|entry| entry.results().map(|results| results.parts.clone()).unwrap_or_default());
    let part = |(number, part): (usize, Part)| {
        averages(
            "part",
            format!("Peak {number}, {:.2} to {:.2} mL", part.between.from, part.between.to),
            ResultsTable::of_part(&part),
        )
    };
    let is_split = store.watch_current(|entry| entry.method.integration.splits != Splits::None);
    let split = move |on| {
        store.edit_current(|entry| entry.method.integration.splits = if on { Splits::Valleys } else { Splits::None })
    };
    view! {
        {tick(Field::new("Split into peaks"), is_split, split)}
        {move || is_split.get().then(|| list(store, ListKind::Splits, "Split lines at (mL)", "no valley found; type 15.2; 16.8"))}
        {move || (1..).zip(parts.get()).map(part).collect_view()}
    }
    .into_any()
}

pub fn cleaning(store: Store) -> AnyView {
    let polarities = vec![(Polarity::Auto, "Automatic"), (Polarity::Positive, "Up"), (Polarity::Negative, "Down")];
    let blanks = store.watch(|state| {
        let blanks = state.shown().with_role(Role::Blank).filter(|entry| Some(entry.id) != state.selection.run);
        std::iter::once((None, "None".to_owned()))
            .chain(blanks.map(|entry| (Some(entry.id), entry.name().to_owned())))
            .collect::<Vec<_>>()
    });
    let blank = store.watch_current(|entry| entry.blank);
    let set_blank = move |id| store.edit_current(|entry| (entry.blank, entry.method.supplied.blank) = (id, None));
    view! {
        {list(store, ListKind::Via, "More baseline points (mL)", "such as 14.2; 17")}
        {help("The baseline then runs straight from point to point.")}
        {list(store, ListKind::Excluded, "Excluded regions (mL)", "such as 17.2-17.9; 19-19.4")}
        {help("The trace is bridged by a straight line there, to take out an impurity or a disturbance.")}
        <div class="row">
            {move || choice(Field::new("Subtract blank"), blanks.get(), blank, set_blank)}
            {choice(Field::new("Peaks point"), polarities, store.watch_current(|entry| entry.method.reading.polarity), move |polarity| store.edit_current(|entry| entry.method.reading.polarity = polarity))}
        </div>
        {help("A blank is any run in that role, of solvent alone.")}
        {tick(Field::new("Remove spikes"), store.watch_current(|entry| entry.method.reading.despike), move |on| store.edit_current(|entry| entry.method.reading.despike = on))}
    }
    .into_any()
}
