//! The kernel from the selected run's peak.

use elugram::analysis::PeakEstimate;
use elugram::broadening::{Reversal, Shape};
use elugram::figure::lone_peak;
use elugram::text::Named;
use elugram::workbench::{StudyResult, Workbench};
use leptos::prelude::*;

use super::{Parts, number, run_name, width};
use crate::store::Store;
use crate::widgets::{Field, Plot, choice, guard, help, problem};

fn estimates(state: &Workbench) -> Result<Vec<PeakEstimate>, String> {
    match state.study_result() {
        Some(StudyResult::Estimates(estimates)) => Ok(estimates.clone()),
        Some(StudyResult::Failure(reason)) => Err(reason.to_string()),
        _ => Ok(Vec::new()),
    }
}

/// `adopted` is called once an estimate has become the kernel.
pub fn parts(store: Store, adopted: impl Fn() + Copy + Send + 'static) -> Parts {
    let (estimates, drawn) = (store.watch(estimates), RwSignal::new("emg-fit".to_owned()));
    let figure = store.watch(move |state| {
        let all = estimates.get().unwrap_or_default();
        let chosen = all.iter().find(|estimate| estimate.name == *drawn.read()).or(all.first());
        let kernel =
            chosen.and_then(|estimate| Some((estimate.title.as_str(), estimate.widths.as_ref().ok()?.profile())));
        Some(lone_peak(state.current()?.prepared()?, kernel, Vec::new()))
    });
    let row = move |PeakEstimate { name, title, widths }| {
        let cells = match widths {
            Ok(widths) => {
                let adopt = move |click| {
                    if guard::lets_through(&click) {
                        store.edit(|state| state.shown_mut().setup.correction.adopt(widths));
                        adopted();
                    }
                };
                view! {
                    <td>{width(Some(widths.sigma))}</td>
                    <td>{width(Some(widths.tau).filter(|_| widths.shape != Shape::Gaussian))}</td>
                    <td><button type="button" aria-label=format!("Use {title}") on:click=adopt>"Use"</button></td>
                }
                .into_any()
            }
            Err(reason) => view! { <td colspan="3" class="verdict">{reason.to_string()}</td> }.into_any(),
        };
        let own = name.clone();
        view! {
            <tr class:selected=move || *drawn.read() == own>
                <th scope="row" class="text"><button type="button" class="name" on:click=move |_| drawn.set(name.clone())>{title}</button></th>
                {cells}
            </tr>
        }
    };
    let table = move || match estimates.get() {
        Ok(estimates) => view! {
            <table class="grid" aria-label="Estimates">
                <thead><tr><th class="text">"Estimator"</th><th>"σ (mL)"</th><th>"τ (mL)"</th><td></td></tr></thead>
                <tbody>{estimates.into_iter().map(row).collect_view()}</tbody>
            </table>
        }
        .into_any(),
        Err(reason) => problem(reason),
    };
    let reversals = std::iter::once((None, "No"))
        .chain(Reversal::all().map(|reversal| (Some(reversal), reversal.title())))
        .collect();
    let reversal = store.watch(|state| state.studies.facts.reversal);
    let sentence = move || match reversal.get() {
        None => {
            "The first five take the whole peak for the kernel, which is right only for Đ below 1.005. The next four first take out an ideal (Poisson) standard's own width. Click one to draw it."
        }
        Some(_) => {
            "Reversing the flow undoes the separation but not the smear, so the peak gives σ. It says nothing about a tail."
        }
    };
    let panel = view! {
        {run_name(store)}
        {table}
        <p class="help">{sentence}</p>
        <div class="row">
            {number(store, Field::new("Known Đ").placeholder("not known"), |state| state.studies.facts.dispersity, |state, value| state.studies.facts.dispersity = value)}
            {number(store, Field::new("Assumed τ/σ"), |state| Some(state.studies.facts.tail_ratio), |state, value| state.studies.facts.tail_ratio = value.unwrap_or(0.0))}
        </div>
        {help("With the true Đ, any sample gives the kernel. A certificate’s Đ includes the certifier’s own broadening, and is too high for this.")}
        {choice(Field::new("Was the flow reversed in this run?"), reversals, reversal, move |reversal| store.edit(|state| state.studies.facts.reversal = reversal))}
    };
    let plot = Plot::new("Peak and kernel", figure)
        .reset_with(store.watch(|state| state.selection.run))
        .absent("Add the run of a narrow standard, and select it.");
    Parts { plots: plot.view(), panel: panel.into_any() }
}
