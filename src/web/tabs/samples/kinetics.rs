//! The selected run's distribution as kineticists read it.

use elugram::distribution::{ChainLengths, Derivative};
use elugram::figure::{chain_lengths, derivative};
use elugram::text::significant;
use leptos::prelude::*;

use super::results;
use crate::store::Store;
use crate::widgets::{Plot, help};

fn slope_in_words(lengths: &ChainLengths) -> String {
    let [from, to] = lengths.fitted.map(|mass| significant(mass, 3));
    let slope = significant(1000.0 * lengths.line.slope, 4).replace('-', "−");
    format!("Between {from} and {to} g/mol the slope of ln N is {slope} mol/kg.")
}

fn inflections_in_words(derivative: &Derivative) -> String {
    let masses: Vec<f64> = derivative.inflections.iter().map(|log_mass| 10f64.powf(*log_mass)).collect();
    let Some(first) = masses.first() else { return "The distribution has no clear inflection point.".to_owned() };
    let further =
        masses[1..].iter().map(|mass| format!("; {} ({:.2} times the first)", significant(*mass, 3), mass / first));
    format!("Inflection points in g/mol: {}{}.", significant(*first, 3), further.collect::<String>())
}

pub fn view(store: Store) -> AnyView {
    let shown = store.watch_current(|entry| Some(entry.results()?.best().distribution.clone()));
    let lengths = Memo::new(move |_| shown.read().as_ref()?.chain_lengths());
    let slopes = Memo::new(move |_| shown.read().as_ref()?.derivative());
    let basis = store.watch_current(|entry| {
        let results = entry.results()?;
        let kind = if results.corrected.is_some() { "corrected" } else { "uncorrected" };
        Some(format!("From the {kind} distribution. Masses: {}.", results.basis))
    });
    let subject = store.watch(|state| state.selection.run);
    let plot = move |title, figure| {
        Plot::new(title, figure).reset_with(subject).absent("This run has no distribution yet.").view()
    };
    view! {
        <div class="plots">
            {plot("Chain lengths", Memo::new(move |_| lengths.read().as_ref().map(chain_lengths)))}
            {plot("Derivative", Memo::new(move |_| slopes.read().as_ref().map(derivative)))}
        </div>
        <aside class="panel">
            <section class="results" aria-label="Kinetics">
                {results::heading(store)}
                {move || basis.get().map(help)}
                <h3>"Chain transfer"</h3>
                <p>{move || lengths.read().as_ref().map(slope_in_words)}</p>
                {help("Where transfer ends the chains, ln N falls on a straight line. Its slope times the monomer’s molar mass is minus the sum of the transfer terms, such as Cm + Cs [S]/[M].")}
                <h3>"Pulsed laser"</h3>
                <p>{move || slopes.read().as_ref().map(inflections_in_words)}</p>
                {help("The first inflection point gives kp. The experiment is sound if the second lies at twice its mass.")}
            </section>
        </aside>
    }
    .into_any()
}
