//! The inputs of a calibration from a broad standard.

use elugram::sequence::BroadKnowledge;
use elugram::text::{NumberKind, check_mass};
use leptos::prelude::*;

use super::{order, standards, typed_table};
use crate::controls::{pick, row, run_choice, switch};
use crate::store::Store;
use crate::widgets::{Field, help};

pub fn inputs(store: Store) -> AnyView {
    const KINDS: [BroadKnowledge; 2] = [BroadKnowledge::Averages, BroadKnowledge::Cumulative];
    let average = move |i: usize, label: &'static str| {
        let value = store.watch(move |state| state.shown().setup.calibration.broad.averages[i]);
        Field::new(label).kind(NumberKind::Mass).number(value, move |mass| {
            let mass = mass.map(check_mass).transpose().map_err(|error| error.to_string())?;
            store.edit(|state| state.shown_mut().setup.calibration.broad.averages[i] = mass);
            Ok(())
        })
    };
    let knowledge = store.watch(|state| state.shown().setup.calibration.broad.knowledge);
    let known = move || match knowledge.get() {
        BroadKnowledge::Averages => {
            vec![row(vec![average(0, "Certified Mn (g/mol)"), average(1, "Certified Mw (g/mol)")])]
        }
        BroadKnowledge::Cumulative => vec![
            typed_table(
                store,
                "Mass (g/mol) and the % below it, a pair on each line",
                "10000\t4.5\n50000\t31\n200000\t82",
                |state| state.shown().setup.calibration.broad.cumulative.clone(),
                |state, text| state.shown_mut().setup.calibration.broad.cumulative = text,
            ),
            standards::of_points(store, false),
            order(store),
        ],
    };
    vec![
        run_choice(store, "Run of the broad standard", |state| state.shown().setup.calibration.broad.run.clone(), |state, run| state.shown_mut().setup.calibration.broad.run = run),
        pick(store, "Its certificate gives", &["Mn and Mw", "The cumulative distribution"], |state| state.shown().setup.calibration.broad.knowledge as usize, |state, i| state.shown_mut().setup.calibration.broad.knowledge = KINDS[i]),
        known.into_any(),
        switch(store, "Take the kernel out first", |state| state.shown().setup.calibration.broad.with_kernel, |state, on| state.shown_mut().setup.calibration.broad.with_kernel = on),
        help("With the kernel, from narrow standards or typed under Broadening, you get the column’s true curve. Without it the curve makes up for the broadening, and suits samples like the standard. Set the run’s baseline and limits under Samples."),
    ]
    .into_any()
}
