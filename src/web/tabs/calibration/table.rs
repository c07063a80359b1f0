//! A calibration from a table: its text, how that was read, and what it leaves open.

use elugram::import::{DecimalMark, TableError};
use elugram::trace::AxisUnit;
use elugram::workbench::Workbench;
use leptos::prelude::*;

use super::typed_table;
use crate::controls::{actions, opener};
use crate::store::Store;
use crate::tabs::samples::settings;
use crate::widgets::{Field, choice, help};

pub fn inputs(store: Store) -> AnyView {
    let text = typed_table(
        store,
        "Volume (mL) and Mp (g/mol), a standard on each line",
        "12.41\t483000\n14.02\t128000\n15.77\t30300",
        |state| state.shown().setup.calibration.table.clone(),
        |state, text| state.shown_mut().setup.calibration.table = text,
    );
    let table = store.watch(|state| state.shown().setup.calibration.listed());
    let decimal = store.watch(|state| state.shown().setup.calibration.decimal);
    let is_asked = Memo::new(move |_| {
        decimal.get().is_some() || matches!(*table.read(), Some(Err(TableError::DecimalMark { .. })))
    });
    let marks = move || {
        let marks = vec![
            (None, "As the numbers show"),
            (Some(DecimalMark::Point), "Point: 1,234.5"),
            (Some(DecimalMark::Comma), "Comma: 1.234,5"),
        ];
        let commit = move |mark| store.edit(|state| state.shown_mut().setup.calibration.decimal = mark);
        choice(Field::new("Decimal mark of the table"), marks, decimal, commit)
    };
    let needs_flow = Memo::new(
        move |_| matches!(&*table.read(), Some(Ok(table)) if table.unit != AxisUnit::Millilitres && table.flow.is_none()),
    );
    let notices = store.watch(notices);
    view! {
        {text}
        {help("Headings may name other units, such as RT (min), Mp (kDa) or log M, and further columns.")}
        {move || is_asked.get().then(marks)}
        {move || notices.get().into_iter().map(help).collect_view()}
        {move || needs_flow.get().then(|| settings::shared_flow(store))}
        {actions(vec![opener(store, "Open a table", Workbench::open_calibration_table)])}
    }
    .into_any()
}

fn notices(state: &Workbench) -> Vec<String> {
    let Some(Ok(table)) = state.shown().setup.calibration.listed() else { return Vec::new() };
    let mut notices = table.notices();
    if table.unit != AxisUnit::Millilitres {
        notices.push(match table.flow.or(state.shown().table_flow()) {
            Some(flow) => format!("The table’s times become volumes at {flow} mL/min."),
            None => "The table holds times and no flow is given, so 1 mL/min is assumed.".to_owned(),
        });
    }
    notices
}
