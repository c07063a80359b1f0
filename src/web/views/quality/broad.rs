//! The inputs of a calibration from a broad standard.

use elugram::calibration::parse_masses;
use elugram::project::Workbench;
use elugram::project::quality::BroadKnowledge;
use elugram::text::grouped;
use leptos::prelude::*;

use crate::bench::Bench;
use crate::views::bound::{pick, row, run_choice, switch, text};
use crate::views::calibration::{order, typed_table};
use crate::views::standards;
use crate::widgets::{Field, help};

pub fn inputs(bench: Bench) -> AnyView {
    const KINDS: [BroadKnowledge; 2] = [BroadKnowledge::Averages, BroadKnowledge::Cumulative];
    fn set(state: &mut Workbench, average: usize, text: &str) -> Result<(), String> {
        let masses = parse_masses(text).map_err(|error| error.to_string())?;
        if masses.len() > 1 {
            return Err("Type one mass, such as 137,000.".to_owned());
        }
        state.calibration.broad.averages[average] = masses.first().copied();
        Ok(())
    }
    let knowledge = bench.watch(|state| state.calibration.broad.knowledge);
    let known = move || match knowledge.get() {
        BroadKnowledge::Averages => vec![row(vec![
            text(
                bench,
                Field::new("Certified Mn (g/mol)"),
                |state| state.calibration.broad.averages[0].map(grouped),
                |state, text| set(state, 0, text),
            ),
            text(
                bench,
                Field::new("Certified Mw (g/mol)"),
                |state| state.calibration.broad.averages[1].map(grouped),
                |state, text| set(state, 1, text),
            ),
        ])],
        BroadKnowledge::Cumulative => vec![
            typed_table(
                bench,
                "Mass (g/mol) and the % below it, a pair on each line",
                "10000\t4.5\n50000\t31\n200000\t82",
                |state| state.calibration.broad.cumulative.clone(),
                |state, text| state.calibration.broad.cumulative = text,
            ),
            standards::of_points(bench, false),
            order(bench),
        ],
    };
    vec![
        run_choice(bench, "Run of the broad standard", |state| state.calibration.broad.run.clone(), |state, run| state.calibration.broad.run = run),
        pick(bench, "Its certificate gives", &["Mn and Mw", "The cumulative distribution"], |state| state.calibration.broad.knowledge as usize, |state, i| state.calibration.broad.knowledge = KINDS[i]),
        known.into_any(),
        switch(bench, "Take the kernel out first", |state| state.calibration.broad.with_kernel, |state, on| state.calibration.broad.with_kernel = on),
        help("With the kernel, from narrow standards or typed under Broadening, you get the column’s true curve. Without it the curve makes up for the broadening, and suits samples like the standard. Set the run’s baseline and limits under Samples."),
    ]
    .into_any()
}
