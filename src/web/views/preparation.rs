//! The settings that clean a trace and part it into peaks.

use elugram::analysis::{Part, Polarity, Splits};
use elugram::project::{Entry, ListKind, Role};
use elugram::report::ResultsTable;
use leptos::prelude::*;

use super::results::averages;
use crate::bench::Bench;
use crate::widgets::{Field, choice, help, tick};

fn list(bench: Bench, kind: ListKind, label: &'static str, example: &'static str) -> AnyView {
    let commit =
        move |text: &str| bench.edit(|state| state.current_mut().map_or(Ok(()), |entry| entry.type_list(kind, text)));
    Field::new(label).placeholder(example).text(bench.watch_current(move |entry| entry.list_text(kind)), commit)
}

pub fn peaks(bench: Bench) -> AnyView {
    let parts = bench.watch_current(|entry| entry.results().map(|results| results.parts.clone()).unwrap_or_default());
    let part = |(number, part): (usize, Part)| {
        averages(
            "part",
            format!("Peak {number}, {:.2} to {:.2} mL", part.between.from, part.between.to),
            ResultsTable::of_part(&part),
        )
    };
    let is_split = bench.watch_current(|entry| entry.method.integration.splits != Splits::None);
    let split = move |on| {
        bench.edit_current(|entry| entry.method.integration.splits = if on { Splits::Valleys } else { Splits::None })
    };
    view! {
        {tick(Field::new("Split into peaks"), is_split, split)}
        {move || is_split.get().then(|| list(bench, ListKind::Splits, "Split lines at (mL)", "no valley found; type 15.2; 16.8"))}
        {move || (1..).zip(parts.get()).map(part).collect_view()}
    }
    .into_any()
}

pub fn cleaning(bench: Bench) -> AnyView {
    let polarities = vec![(Polarity::Auto, "Automatic"), (Polarity::Positive, "Up"), (Polarity::Negative, "Down")];
    let blanks = bench.watch(|state| {
        let blanks = state.with_role(Role::Blank).filter(|entry| Some(entry.id) != state.selected);
        std::iter::once((None, "None".to_owned()))
            .chain(blanks.map(|entry| (Some(entry.id), entry.summary.name.clone())))
            .collect::<Vec<_>>()
    });
    let blank = bench.watch_current(|entry| entry.blank);
    let set_blank =
        move |id| bench.edit_current(|entry: &mut Entry| (entry.blank, entry.method.reading.blank) = (id, None));
    view! {
        {list(bench, ListKind::Via, "More baseline points (mL)", "such as 14.2; 17")}
        {help("The baseline then runs straight from point to point.")}
        {list(bench, ListKind::Excluded, "Excluded regions (mL)", "such as 17.2-17.9; 19-19.4")}
        {help("The trace is bridged by a straight line there, to take out an impurity or a disturbance.")}
        <div class="row">
            {move || choice(Field::new("Subtract blank"), blanks.get(), blank, set_blank)}
            {choice(Field::new("Peaks point"), polarities, bench.watch_current(|entry| entry.method.reading.polarity), move |polarity| bench.edit_current(|entry| entry.method.reading.polarity = polarity))}
        </div>
        {help("A blank is any run in that role, of solvent alone.")}
        {tick(Field::new("Remove spikes"), bench.watch_current(|entry| entry.method.reading.despike), move |on| bench.edit_current(|entry| entry.method.reading.despike = on))}
    }
    .into_any()
}
