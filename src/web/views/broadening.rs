//! The Broadening tab.

use elugram::analysis::CalibrationSettings;
use elugram::figure::{kernel_widths, standard_fit};
use elugram::numeric::significant;
use elugram::project::{CorrectionSetup, KernelSource, RunId, Workbench};
use leptos::prelude::*;

use super::problem;
use crate::bench::Bench;
use crate::widgets::{Field, Plot, choice, help};

pub fn tab(bench: Bench) -> AnyView {
    let source = bench.watch(|state| state.correction.source);
    let sources = vec![
        (KernelSource::Standards, "From the standards"),
        (KernelSource::Typed, "Typed in"),
        (KernelSource::Off, "None: do not correct"),
    ];
    let widths = bench.watch(|state| {
        let rows = state.calibrated().map_or(&[][..], |calibrated| &calibrated.report.rows);
        kernel_widths(state.kernel(), rows, state.current().and_then(|entry| Some(entry.prepared()?.limits)))
    });
    let fit = bench.watch(|state| {
        let calibrated = state.calibrated()?;
        let rows = calibrated.rows_of(state.selected?).filter_map(|row| row.fit.as_ref());
        standard_fit(&rows.collect::<Vec<_>>())
    });
    let inputs = move || match source.get() {
        KernelSource::Standards => estimated(bench),
        KernelSource::Typed => typed(bench),
        KernelSource::Off => help("Only the uncorrected results are given."),
    };
    view! {
        <div class="plots">
            {Plot::new("Kernel along the column", widths).absent("Add three or more narrow standards, or type a kernel on the right.").view()}
            {Plot::new("Fit to the selected standard", fit)
                .reset_with(bench.watch(|state| state.selected))
                .absent("Select a standard to see how the kernel fits its peak.")
                .view()}
        </div>
        <aside class="panel wide">
            <section aria-label="Kernel settings">
                {help("A column smears even identical molecules into a peak, the kernel: a Gaussian of width σ with a tail of length τ. The correction takes that smear out.")}
                {choice(Field::new("Kernel"), sources, source, move |source| bench.edit(|state| state.correction.source = source))}
                {inputs}
            </section>
        </aside>
    }
    .into_any()
}

fn typed(bench: Bench) -> AnyView {
    type Line = fn(&mut CorrectionSetup) -> &mut [Option<f64>; 2];
    let field = move |label: &'static str, placeholder: &'static str, line: Line, i: usize| {
        let value = bench.watch(move |state| line(&mut state.correction.clone())[i]);
        Field::new(label)
            .placeholder(placeholder)
            .any_number(value, move |value| bench.edit(|state| line(&mut state.correction)[i] = value))
    };
    view! {
        <div class="row">{field("σ (mL)", "needed", |setup| &mut setup.sigma, 0)}{field("Slope of σ", "0", |setup| &mut setup.sigma, 1)}</div>
        <div class="row">{field("τ (mL)", "0", |setup| &mut setup.tau, 0)}{field("Slope of τ", "0", |setup| &mut setup.tau, 1)}</div>
        {help("Each width is its value plus its slope times V. The kernel is anchored at its apex, as a calibration by peak apexes requires.")}
    }
    .into_any()
}

/// A standard's run, and its mass, σ, τ and verdict as text.
fn fits(state: &Workbench) -> Vec<(Option<RunId>, [String; 4])> {
    let Some(calibrated) = state.calibrated().filter(|calibrated| !calibrated.runs.is_empty()) else {
        return Vec::new();
    };
    let rows = calibrated.report.rows.iter().map(|row| {
        let [sigma, tau] = row
            .fit
            .as_ref()
            .map_or(["–"; 2].map(String::from), |fit| [fit.sigma, fit.tau].map(|width| format!("{width:.3}")));
        (calibrated.runs.get(row.run).copied(), [significant(row.point.mp, 4), sigma, tau, row.verdict().to_owned()])
    });
    rows.collect()
}

fn estimated(bench: Bench) -> AnyView {
    let failure = bench.watch(|state| match state.column() {
        Some(column) if column.kernel.is_some() => None,
        Some(column) => Some(column.kernel_problem.clone().unwrap_or("This calibration has no peaks to give a kernel. Calibrate from runs of standards, or type a kernel in.".to_owned())),
        None => Some("A kernel needs a calibration from runs of narrow standards. Make one in the Calibration tab, or type a kernel in.".to_owned()),
    });
    let fits = bench.watch(fits);
    let row = move |(id, [mass, sigma, tau, verdict]): (Option<RunId>, [String; 4])| {
        view! {
            <tr class:selected=bench.watch(move |state| state.selected == id)>
                <th scope="row"><button type="button" class="name" on:click=move |_| bench.edit(|state| state.selected = id)>{mass}</button></th>
                <td>{sigma}</td><td>{tau}</td><td class="text verdict">{verdict}</td>
            </tr>
        }
    };
    let usual = bench.watch(|state| {
        CalibrationSettings { material: state.material(), ..CalibrationSettings::default() }.repeat_unit().to_string()
    });
    let table = move |rows: Vec<_>| {
        view! {
            <table class="grid" aria-label="Fits">
                <thead><tr><th>"Mp (g/mol)"</th><th>"σ (mL)"</th><th>"τ (mL)"</th><th class="text">"Verdict"</th></tr></thead>
                <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
            </table>
            {help("Each peak is fitted as an ideal (Poisson) standard, smeared by the kernel. No real standard is narrower than ideal, so the kernel follows the narrowest fits.")}
        }
    };
    let has_runs = Memo::new(move |_| !fits.read().is_empty());
    let repeat_unit = move || {
        let commit = move |mass| bench.edit(|state| state.calibration.settings.repeat_unit = mass);
        Field::new("Repeat unit of the standards (g/mol)")
            .placeholder(usual)
            .any_number(bench.watch(|state| state.calibration.settings.repeat_unit), commit)
    };
    view! {
        {move || failure.get().map(problem)}
        {move || has_runs.get().then(|| table(fits.get()))}
        {move || has_runs.get().then(repeat_unit)}
    }
    .into_any()
}
