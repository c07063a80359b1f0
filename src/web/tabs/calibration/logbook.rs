//! What is noted of a calibration: its date and conditions, and the earlier ones to compare it with.

use elugram::analysis::{Logbook, check_amount, check_temperature};
use elugram::sequence::CalibrationSource;
use elugram::text::check_date;
use elugram::workbench::Workbench;
use leptos::prelude::*;

use crate::controls::{action, actions, now, opener, optional, removable, row, text};
use crate::store::Store;
use crate::widgets::{Field, help};

/// Fields for the temperature, the concentration and the injected volume, in that order.
pub fn injection(
    store: Store,
    whose: &str,
    get: fn(&Workbench) -> [Option<f64>; 3],
    set: fn(&mut Workbench, [Option<f64>; 3]),
) -> AnyView {
    const CAPTIONS: [&str; 3] = ["Column (°C)", "Conc. (mg/mL)", "Injected (µL)"];
    let field = |i: usize| {
        let commit = move |value: Option<f64>| {
            let mut values = store.peek(get);
            values[i] = value
                .map(if i == 0 { check_temperature } else { check_amount })
                .transpose()
                .map_err(|error| error.to_string())?;
            store.edit(|state| set(state, values));
            Ok(())
        };
        let field = Field::new(format!("{} of {whose}", CAPTIONS[i])).caption(CAPTIONS[i]);
        field.number(store.watch(move |state| get(state)[i]), commit)
    };
    row((0..3).map(field).collect())
}

pub fn fields(store: Store) -> AnyView {
    fn logbook(state: &Workbench) -> &Logbook {
        let setup = &state.shown().setup.calibration;
        let saved = setup.saved.as_ref().filter(|_| setup.source == CalibrationSource::Saved);
        saved.map_or(&setup.settings.logbook, |(_, column)| &column.logbook)
    }
    fn edit(state: &mut Workbench) -> &mut Logbook {
        let setup = &mut state.shown_mut().setup.calibration;
        let saved = setup.saved.as_mut().filter(|_| setup.source == CalibrationSource::Saved);
        saved.map_or(&mut setup.settings.logbook, |(_, column)| &mut column.logbook)
    }
    let get =
        |state: &Workbench| [logbook(state).temperature, logbook(state).concentration, logbook(state).injection_volume];
    let set = |state: &mut Workbench, values: [Option<f64>; 3]| {
        let logbook = edit(state);
        [logbook.temperature, logbook.concentration, logbook.injection_volume] = values;
    };
    let set_date = |state: &mut Workbench, date: &str| {
        optional(
            &mut edit(state).date,
            &if date.is_empty() { String::new() } else { check_date(date).map_err(|error| error.to_string())? },
        )
    };
    vec![
        injection(store, "the standards", get, set),
        row(vec![
            text(
                store,
                Field::new("Columns and eluent"),
                |state| logbook(state).system.clone(),
                |state, text| optional(&mut edit(state).system, text),
            ),
            text(store, Field::new("Date").placeholder("YYYY-MM-DD"), |state| logbook(state).date.clone(), set_date),
        ]),
    ]
    .into_any()
}

pub fn others(store: Store) -> AnyView {
    let names = |state: &Workbench| state.column_tests.history.iter().map(|(name, _)| name.clone()).collect();
    vec![
        removable(store, "Other calibrations", names, |state, i| drop(state.column_tests.history.remove(i))),
        actions(vec![
            opener(store, "Add saved calibrations", Workbench::open_other_column),
            action(store, "Keep this one", |state| state.column().is_some(), |state| state.keep_column(now())),
        ]),
        help("They are laid over the calibration curve, and Suitability follows their plates, resolution, σ and τ."),
    ]
    .into_any()
}
