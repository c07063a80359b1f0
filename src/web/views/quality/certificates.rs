//! What is noted of a calibration: weights and dispersities, sets of standards, its logbook, and others to compare.

use elugram::analysis::{Logbook, check_amount, check_temperature};
use elugram::calibration::{Certified, StandardSet, Vial};
use elugram::project::{CalibrationSource, Role, Workbench};
use elugram::report::Cell;
use elugram::text::{check_date, grouped};
use leptos::prelude::*;

use crate::bench::Bench;
use crate::views::bound::{action, actions, now, opener, optional, removable, row, text};
use crate::widgets::{Field, button, help};

/// A row for each mass.
pub fn weights(bench: Bench) -> AnyView {
    let masses = bench.watch(|state| {
        let mut masses: Vec<f64> =
            state.calibrated().iter().flat_map(|done| &done.report.rows).map(|row| row.point.mp).collect();
        masses.sort_by(|a, b| b.total_cmp(a));
        masses.dedup();
        masses
    });
    let line = move |mp: f64| {
        let field = |name: &str, setting: fn(&mut Certified) -> &mut Option<f64>, usual: &'static str| {
            let value = bench.watch(move |state| *setting(&mut state.calibration.settings.certified(mp)));
            Field::new(format!("{name} of {}", grouped(mp))).caption("").placeholder(usual).number(
                value,
                move |value| {
                    let mut certified = bench.peek(|state| state.calibration.settings.certified(mp));
                    *setting(&mut certified) = value;
                    bench.edit(|state| state.calibration.settings.certify(certified)).map_err(|error| error.to_string())
                },
            )
        };
        let left_out = bench.watch(move |state| {
            let own = state.calibrated().and_then(|done| done.report.rows.iter().find(|row| row.point.mp == mp));
            Cell::Decimals(own.and_then(|row| row.left_out), 1).shown()
        });
        view! {
            <tr>
                <th scope="row">{grouped(mp)}</th>
                <td>{field("Đ", |own| &mut own.dispersity, "")}</td>
                <td>{field("Weight", |own| &mut own.weight, "1")}</td>
                <td>{left_out}</td>
            </tr>
        }
    };
    view! {
        <table class="grid weights" aria-label="Weights">
            <thead><tr><th>"Mp (g/mol)"</th><th>"Certified Đ"</th><th>"Weight"</th><th>"Leave-one-out (%)"</th></tr></thead>
            <tbody>{move || masses.get().into_iter().map(line).collect_view()}</tbody>
        </table>
        {help("A weight of 2 counts a standard twice. The last column is its residual against the curve of the others.")}
    }
    .into_any()
}

pub fn sets(bench: Bench) -> AnyView {
    let sets = bench.watch(|state| state.quality_state.library.sets.clone());
    let item = move |(i, set): (usize, StandardSet)| {
        let masses = |vial: &Vial| vial.standards.iter().map(|own| grouped(own.mp)).collect::<Vec<_>>().join(" + ");
        let text = format!("{}: {}", set.name, set.vials.iter().map(masses).collect::<Vec<_>>().join("; "));
        let remove = move || bench.edit(|state| drop(state.quality_state.library.sets.remove(i)));
        view! { <li><span>{text}</span>{button("Apply", true, move || bench.edit(|state| state.apply_set(i)))}{button("Remove", true, remove)}</li> }
    };
    let name = RwSignal::new(String::new());
    let can_keep = bench.watch(move |state| {
        !name.read().is_empty() && state.with_role(Role::Standard).any(|entry| !entry.standards.is_empty())
    });
    view! {
        <ul class="listed" aria-label="Sets of standards">{move || sets.get().into_iter().enumerate().map(item).collect_view()}</ul>
        <label class="field">
            <span class="caption">"Name of the set"</span>
            <input type="text" placeholder="kit and lot" on:input=move |event| name.set(event_target_value(&event).trim().to_owned()) />
        </label>
        {actions(vec![button("Keep these standards as a set", can_keep, move || bench.edit(|state| state.keep_set(&name.get_untracked())))])}
        {library_file(bench)}
    }
    .into_any()
}

pub fn library_file(bench: Bench) -> AnyView {
    vec![
        actions(vec![
            action(bench, "Save library", |_| true, Workbench::save_library),
            opener(bench, "Open a library", Workbench::open_library),
        ]),
        help("This browser remembers the sets and constants. Save the library to keep them safe, or to share them."),
    ]
    .into_any()
}

/// Fields for the temperature, the concentration and the injected volume, in that order.
pub fn injection(
    bench: Bench,
    whose: &str,
    get: fn(&Workbench) -> [Option<f64>; 3],
    set: fn(&mut Workbench, [Option<f64>; 3]),
) -> AnyView {
    const CAPTIONS: [&str; 3] = ["Column (°C)", "Conc. (mg/mL)", "Injected (µL)"];
    let field = |i: usize| {
        let commit = move |value: Option<f64>| {
            let mut values = bench.peek(get);
            values[i] = value.map(if i == 0 { check_temperature } else { check_amount }).transpose()?;
            bench.edit(|state| set(state, values));
            Ok(())
        };
        let field = Field::new(format!("{} of {whose}", CAPTIONS[i])).caption(CAPTIONS[i]);
        field.number(bench.watch(move |state| get(state)[i]), commit)
    };
    row((0..3).map(field).collect())
}

pub fn logbook(bench: Bench) -> AnyView {
    fn own(state: &Workbench) -> &Logbook {
        let saved = state.calibration.saved.as_ref().filter(|_| state.calibration.source == CalibrationSource::Saved);
        saved.map_or(&state.calibration.settings.logbook, |(_, column)| &column.logbook)
    }
    fn edit(state: &mut Workbench) -> &mut Logbook {
        let saved = state.calibration.saved.as_mut().filter(|_| state.calibration.source == CalibrationSource::Saved);
        saved.map_or(&mut state.calibration.settings.logbook, |(_, column)| &mut column.logbook)
    }
    let get = |state: &Workbench| [own(state).temperature, own(state).concentration, own(state).injection_volume];
    let set = |state: &mut Workbench, values: [Option<f64>; 3]| {
        let own = edit(state);
        [own.temperature, own.concentration, own.injection_volume] = values;
    };
    let set_date = |state: &mut Workbench, date: &str| {
        optional(&mut edit(state).date, &if date.is_empty() { String::new() } else { check_date(date)? })
    };
    vec![
        injection(bench, "the standards", get, set),
        row(vec![
            text(
                bench,
                Field::new("Columns and eluent"),
                |state| own(state).system.clone(),
                |state, text| optional(&mut edit(state).system, text),
            ),
            text(bench, Field::new("Date").placeholder("YYYY-MM-DD"), |state| own(state).date.clone(), set_date),
        ]),
    ]
    .into_any()
}

pub fn others(bench: Bench) -> AnyView {
    let names = |state: &Workbench| state.quality.history.iter().map(|(name, _)| name.clone()).collect();
    vec![
        removable(bench, "Other calibrations", names, |state, i| drop(state.quality.history.remove(i))),
        actions(vec![
            opener(bench, "Add saved calibrations", Workbench::open_other_column),
            action(bench, "Keep this one", |state| state.column().is_some(), |state| state.keep_column(now())),
        ]),
        help("They are laid over the calibration curve, and Suitability follows their plates, resolution, σ and τ."),
    ]
    .into_any()
}
