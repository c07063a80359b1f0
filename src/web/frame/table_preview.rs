//! The preview in which the user says how to read a table.

use elugram::import::{Column, DecimalMark, Layout};
use elugram::trace::{AxisUnit, DetectorRole};
use elugram::workbench::{TableQuestion, Workbench};
use leptos::html::Dialog;
use leptos::prelude::*;

use crate::store::Store;
use crate::widgets::{Field, button, choice, help, problem};

const ROLES: [(Column, &str); 9] = [
    (Column::Axis, "Time or volume"),
    (Column::Signal(DetectorRole::Unknown), "Signal"),
    (Column::Signal(DetectorRole::RefractiveIndex), "RI"),
    (Column::Signal(DetectorRole::Ultraviolet), "UV"),
    (Column::Signal(DetectorRole::Infrared), "IR"),
    (Column::Signal(DetectorRole::LightScattering), "Light scattering"),
    (Column::Signal(DetectorRole::DifferentialPressure), "Viscometer"),
    (Column::Signal(DetectorRole::Auxiliary), "Other reading"),
    (Column::Skip, "Leave out"),
];

pub fn dialog(store: Store) -> AnyView {
    let question = store.watch(|state| state.table_question().cloned());
    (move || question.get().map(|question| ask(store, question))).into_any()
}

fn ask(store: Store, TableQuestion { file, cause, preview, .. }: TableQuestion) -> AnyView {
    let dialog = NodeRef::<Dialog>::new();
    dialog.on_load(|dialog| drop(dialog.show_modal()));
    let table = preview.layout.table.unwrap_or(0);
    let layout = RwSignal::new(Layout {
        table: Some(table),
        unit: preview.layout.unit.or(Some(AxisUnit::Minutes)),
        ..preview.layout
    });
    let role = move |i: usize| {
        let own = Memo::new(move |_| layout.read().columns[i]);
        view! { <td>{choice(Field::new(format!("Role of column {}", i + 1)).caption(""), ROLES.to_vec(), own, move |role| layout.write().columns[i] = role)}</td> }
    };
    let cells = |texts: Vec<String>| texts.into_iter().map(|text| view! { <td>{text}</td> }).collect_view();
    let units =
        [AxisUnit::Minutes, AxisUnit::Seconds, AxisUnit::Millilitres].map(|unit| (Some(unit), unit.name())).to_vec();
    let marks = vec![
        (None, "As the numbers show"),
        (Some(DecimalMark::Point), "Point: 1,234.5"),
        (Some(DecimalMark::Comma), "Comma: 1.234,5"),
    ];
    let other_table =
        move |index| store.edit(|state| state.answer_table(Layout { table: Some(index), ..Layout::default() }));
    let tables = (preview.tables.len() > 1).then(|| {
        choice(
            Field::new("Table at"),
            preview.tables.into_iter().enumerate().collect::<Vec<(usize, String)>>(),
            Memo::new(move |_| table),
            other_table,
        )
    });
    view! {
        <dialog node_ref=dialog aria-label="Columns" on:cancel=move |_: web_sys::Event| store.edit(Workbench::dismiss_table)>
            <h2>{format!("How is “{file}” laid out?")}</h2>
            {cause.map(problem)}
            {tables}
            <div class="preview">
                <table class="grid">
                    <thead>
                        <tr>{(0..preview.headings.len()).map(role).collect_view()}</tr>
                        <tr>{cells(preview.headings)}</tr>
                    </thead>
                    <tbody>{preview.rows.into_iter().map(|row| view! { <tr>{cells(row)}</tr> }).collect_view()}</tbody>
                </table>
            </div>
            <div class="row">
                {choice(Field::new("Unit of the axis"), units, Memo::new(move |_| layout.read().unit), move |unit| layout.write().unit = unit)}
                {choice(Field::new("Decimal mark"), marks, Memo::new(move |_| layout.read().decimal), move |mark| layout.write().decimal = mark)}
            </div>
            {help("This browser remembers your choice for tables with the same headings. Columns, in a run’s settings, changes it.")}
            <div class="actions">
                {button("Read the table", true, move || store.edit(|state| state.answer_table(layout.get_untracked())))}
                {button("Cancel", true, move || store.edit(Workbench::dismiss_table))}
            </div>
        </dialog>
    }
    .into_any()
}
