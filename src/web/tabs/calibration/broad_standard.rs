//! The inputs of a calibration from a broad standard.

use elugram::calibration::parse_masses;
use elugram::sequence::BroadKnowledge;
use elugram::text::grouped;
use elugram::workbench::Workbench;
use leptos::prelude::*;

use super::{order, standards, typed_table};
use crate::controls::{pick, row, run_choice, switch, text};
use crate::store::Store;
use crate::widgets::{Field, help};

pub fn inputs(store: Store) -> AnyView {
    const KINDS: [BroadKnowledge; 2] = [BroadKnowledge::Averages, BroadKnowledge::Cumulative];
    fn set(state: &mut Workbench, average: usize, text: &str) -> Result<(), String> {
        let masses = parse_masses(text).map_err(|error| error.to_string())?;
        if masses.len() > 1 {
            return Err("Type one mass, such as 137,000.".to_owned());
        }
        state.sequence.setup.calibration.broad.averages[average] = masses.first().copied();
        Ok(())
    }
    let knowledge = store.watch(|state| state.sequence.setup.calibration.broad.knowledge);
    let known = move || match knowledge.get() {
        BroadKnowledge::Averages => vec![row(vec![
            text(
                store,
                Field::new("Certified Mn (g/mol)"),
                |state| state.sequence.setup.calibration.broad.averages[0].map(grouped),
                |state, text| set(state, 0, text),
            ),
            text(
                store,
                Field::new("Certified Mw (g/mol)"),
                |state| state.sequence.setup.calibration.broad.averages[1].map(grouped),
                |state, text| set(state, 1, text),
            ),
        ])],
        BroadKnowledge::Cumulative => vec![
            typed_table(
                store,
                "Mass (g/mol) and the % below it, a pair on each line",
                "10000\t4.5\n50000\t31\n200000\t82",
                |state| state.sequence.setup.calibration.broad.cumulative.clone(),
                |state, text| state.sequence.setup.calibration.broad.cumulative = text,
            ),
            standards::of_points(store, false),
            order(store),
        ],
    };
    vec![
        run_choice(store, "Run of the broad standard", |state| state.sequence.setup.calibration.broad.run.clone(), |state, run| state.sequence.setup.calibration.broad.run = run),
        pick(store, "Its certificate gives", &["Mn and Mw", "The cumulative distribution"], |state| state.sequence.setup.calibration.broad.knowledge as usize, |state, i| state.sequence.setup.calibration.broad.knowledge = KINDS[i]),
        known.into_any(),
        switch(store, "Take the kernel out first", |state| state.sequence.setup.calibration.broad.with_kernel, |state, on| state.sequence.setup.calibration.broad.with_kernel = on),
        help("With the kernel, from narrow standards or typed under Broadening, you get the column’s true curve. Without it the curve makes up for the broadening, and suits samples like the standard. Set the run’s baseline and limits under Samples."),
    ]
    .into_any()
}
