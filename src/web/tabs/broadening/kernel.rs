//! Where the kernel comes from, and how it runs along the column.

use elugram::analysis::{CalibrationRow, CalibrationSettings};
use elugram::broadening::Shape;
use elugram::figure::{
    KernelQuantity, kernel_along_column, kernel_residuals, standard_fit, standards_on_apex, standards_residuals,
};
use elugram::numeric::{Interval, Line};
use elugram::sequence::{KernelSource, RunId};
use elugram::text::{grouped, significant};
use elugram::workbench::Workbench;
use leptos::prelude::*;

use super::{Parts, named, number, width};
use crate::store::Store;
use crate::widgets::{Field, Plot, choice, help, problem, tick};

fn rows(state: &Workbench) -> &[CalibrationRow] {
    state.calibrated().map_or(&[], |calibrated| &calibrated.report.rows)
}

pub fn parts(store: Store) -> Parts {
    let source = store.watch(|state| state.shown().setup.correction.source);
    let mut sources = vec![
        (KernelSource::Standards, "From the standards"),
        (KernelSource::Typed, "Typed in"),
        (KernelSource::Preset, "A published column"),
        (KernelSource::Off, "None: do not correct"),
    ];
    let has_kernel =
        |method: &elugram::analysis::Method| matches!(method.kernel(), Some(elugram::broadening::Kernel::Estimated(_)));
    if store.peek(|state| state.shown().setup.template.as_ref().is_some_and(has_kernel)) {
        sources.insert(3, (KernelSource::Method, "From the method"));
    }
    let inputs = move || match source.get() {
        KernelSource::Standards => estimated(store),
        KernelSource::Typed => typed(store),
        KernelSource::Preset => preset(store),
        KernelSource::Method => help("The fitted kernel of the method that you added."),
        KernelSource::Off => help("Only the uncorrected results are given."),
    };
    let panel = view! {
        {help("A column smears even identical molecules into a peak, the kernel: a Gaussian of width σ with a tail of length τ. The correction takes that smear out.")}
        {choice(Field::new("Kernel source"), sources, source, move |source| store.edit(|state| state.shown_mut().setup.correction.source = source))}
        {inputs}
    };
    Parts { plots: plots(store), panel: panel.into_any() }
}

fn plots(store: Store) -> AnyView {
    let quantity = RwSignal::new(KernelQuantity::Widths);
    let shown = Memo::new(move |_| quantity.get());
    let quantities = vec![
        (KernelQuantity::Widths, "σ and τ"),
        (KernelQuantity::Variance, "Total variance"),
        (KernelQuantity::Skew, "Skew"),
    ];
    let along = store.watch(move |state| {
        kernel_along_column(
            quantity.get(),
            state.shown().kernel().as_ref(),
            rows(state),
            state.current().and_then(|entry| Some(entry.prepared()?.limits)),
        )
    });
    let shows_foot = RwSignal::new(false);
    let on_apex = store.watch(move |state| standards_on_apex(&state.shown().kernel()?, rows(state), shows_foot.get()));
    let misfits = store.watch(|state| standards_residuals(&state.shown().kernel()?, rows(state)));
    let residuals = store.watch(move |state| {
        kernel_residuals(quantity.get(), &state.shown().kernel()?, rows(state)).filter(|_| on_apex.read().is_none())
    });
    let foot = move || tick(Field::new("Enlarge the foot"), shows_foot, move |on| shows_foot.set(on));
    let fit = store.watch(|state| {
        standard_fit(
            &state.calibrated()?.rows_of(state.selection.run?).filter_map(|row| row.fit.as_ref()).collect::<Vec<_>>(),
        )
    });
    view! {
        {Plot::when_present(on_apex, move || Plot::new("Standards, apex on apex", on_apex).tools(foot()))}
        {Plot::when_present(misfits, move || Plot::new("Standards less their fits", misfits))}
        {Plot::new("Kernel", along)
            .reset_with(shown)
            .tools(choice(Field::new("Quantity plotted").caption(""), quantities, shown, move |chosen| quantity.set(chosen)))
            .absent("Add three or more narrow standards, or choose another kernel on the right.")
            .view()}
        {Plot::when_present(residuals, move || Plot::new("Standards less the kernel", residuals).reset_with(shown))}
        {Plot::when_present(fit, move || Plot::new("Fit to the selected standard", fit).reset_with(store.watch(|state| state.selection.run)))}
    }
    .into_any()
}

fn typed(store: Store) -> AnyView {
    let has_tail = store.watch(|state| state.shown().setup.correction.shape != Shape::Gaussian);
    let field = |label: &str, placeholder: &'static str| Field::new(label).placeholder(placeholder);
    view! {
        {shape(store, |state| state.shown().setup.correction.shape, |state, shape| state.shown_mut().setup.correction.shape = shape)}
        <div class="row">
            {number(store, field("σ (mL)", "needed"), |state| state.shown().setup.correction.sigma[0], |state, value| state.shown_mut().setup.correction.sigma[0] = value)}
            {number(store, field("Slope of σ", "0"), |state| state.shown().setup.correction.sigma[1], |state, value| state.shown_mut().setup.correction.sigma[1] = value)}
        </div>
        {move || has_tail.get().then(|| view! {
            <div class="row">
                {number(store, field("τ (mL)", "0"), |state| state.shown().setup.correction.tau[0], |state, value| state.shown_mut().setup.correction.tau[0] = value)}
                {number(store, field("Slope of τ", "0"), |state| state.shown().setup.correction.tau[1], |state, value| state.shown_mut().setup.correction.tau[1] = value)}
            </div>
        })}
        {help("Each width is its value plus its slope times V. The kernel is anchored at its apex, as a calibration by peak apexes requires.")}
    }
    .into_any()
}

fn shape(store: Store, get: fn(&Workbench) -> Shape, set: fn(&mut Workbench, Shape)) -> AnyView {
    let sentence = store.watch(move |state| match get(state) {
        Shape::Gaussian => "A symmetric peak, without a tail.",
        Shape::Emg => "The exponentially modified Gaussian: the usual model of a tailing peak.",
        Shape::Egh => "The exponential-Gaussian hybrid. Its σ and τ are not those of an EMG.",
    });
    view! { {named(store, "Shape", get, set)}<p class="help">{sentence}</p> }.into_any()
}

fn preset(store: Store) -> AnyView {
    let facts = store.watch(|state| {
        let column = state.shown().setup.correction.preset.column();
        let line = |Line { intercept, slope }| format!("{intercept} − {} V", -slope);
        let (Interval { from, to }, [heaviest, lightest], [low, high]) = (column.volumes, column.masses.map(grouped), column.tau_near_exclusion);
        format!(
            "EMG with σ = {} and τ = {} mL, from {from} to {to} mL ({heaviest} to {lightest} g/mol). Nearer total exclusion τ jumps to {low}–{high} mL, and the preset does not hold.",
            line(column.sigma),
            line(column.tau)
        )
    });
    view! {
        {named(store, "Column", |state| state.shown().setup.correction.preset, |state, preset| state.shown_mut().setup.correction.preset = preset)}
        <p>{facts}</p>
        {help("From Baumgarten 2002, Table 2. A kernel belongs to one column set, flow and injection volume, so your own standards are the better source.")}
    }
    .into_any()
}

/// A standard's run, its mass, and the texts of its cells.
type TableRow = (Option<RunId>, String, Vec<String>);

fn lines(state: &Workbench, cells: fn(&CalibrationRow) -> Vec<String>) -> Vec<TableRow> {
    let Some(calibrated) = state.calibrated().filter(|calibrated| !calibrated.runs.is_empty()) else {
        return Vec::new();
    };
    rows(state)
        .iter()
        .map(|row| (calibrated.runs.get(row.run).copied(), significant(row.point.mp, 4), cells(row)))
        .collect()
}

fn table(
    store: Store,
    label: &'static str,
    headings: &'static [&'static str],
    cells: fn(&CalibrationRow) -> Vec<String>,
) -> AnyView {
    let lines = store.watch(move |state| lines(state, cells));
    let line = move |(id, mass, cells): TableRow| {
        view! {
            <tr class:selected=store.watch(move |state| state.selection.run == id)>
                <th scope="row"><button type="button" class="name" on:click=move |_| store.edit(|state| state.selection.run = id)>{mass}</button></th>
                {cells.into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view()}
            </tr>
        }
    };
    view! {
        <table class="grid" class:verdicts=headings.last() == Some(&"Verdict") aria-label=label>
            <thead><tr><th>"Mp (g/mol)"</th>{headings.iter().map(|heading| view! { <th>{*heading}</th> }).collect_view()}</tr></thead>
            <tbody>{move || lines.get().into_iter().map(line).collect_view()}</tbody>
        </table>
    }
    .into_any()
}

fn estimated(store: Store) -> AnyView {
    let failure = store.watch(|state| match (state.column(), state.calibrated().map(|calibrated| &calibrated.report.calibration)) {
        (Some(column), _) if column.kernel.is_some() => None,
        (Some(column), _) => Some(column.kernel_problem.clone().unwrap_or("This calibration has no peaks to give a kernel. Calibrate from runs of standards, or type a kernel in.".to_owned())),
        (None, Some(Err(cause))) => Some(cause.to_string()),
        (None, _) => Some("A kernel needs a calibration from runs of narrow standards. Make one in the Calibration tab, or type a kernel in.".to_owned()),
    });
    let has_runs = store.watch(|state| state.calibrated().is_some_and(|calibrated| !calibrated.runs.is_empty()));
    let kind = store.watch(|state| state.calibrated()?.report.column_kind());
    let fits = move || {
        view! {
            {table(store, "Fits", &["σ (mL)", "τ (mL)", "Verdict"], |row| {
                let widths = row.fit.as_ref().map(|fit| fit.widths);
                vec![width(widths.map(|widths| widths.sigma)), width(widths.map(|widths| widths.tau)), row.verdict().to_owned()]
            })}
            {help("σ and τ are each standard’s by itself. None is narrower than an ideal one, so the kernel is what all have in common. Click a mass to see its fit.")}
            <details><summary>"How the kernel is estimated"</summary>{estimation(store)}</details>
            <details>
                <summary>"Schnöll-Bitai’s methods beside the direct fit"</summary>
                {table(store, "Estimators", &["Direct fit", "Method 1", "Method 2", "Method 3"], |row| {
                    let cell = |k: usize| match row.fit.as_ref().map(|fit| &fit.estimates[k]) {
                        Some(Ok(widths)) => format!("{}\n{}", width(Some(widths.sigma)), width(Some(widths.tau))),
                        Some(Err(reason)) => reason.to_string(),
                        None => width(None),
                    };
                    (0..4).map(cell).collect()
                })}
                {help("σ above τ, in mL.")}
            </details>
        }
    };
    view! { {move || failure.get().map(problem)}<p class="column-kind">{kind}</p>{move || has_runs.get().then(fits)} }
        .into_any()
}

fn estimation(store: Store) -> AnyView {
    let usual = store.watch(|state| {
        CalibrationSettings { material: state.shown().material(), ..CalibrationSettings::default() }
            .repeat_unit()
            .to_string()
    });
    let smoothing = Field::new("Smoothing for Methods 1–3 (mL)")
        .placeholder(CalibrationSettings::default().smoothing().to_string());
    let has_shape = store.watch(|state| state.shown().setup.calibration.settings.estimator.has_shapes());
    view! {
        {named(store, "Estimator", |state| state.shown().setup.calibration.settings.estimator, |state, estimator| state.shown_mut().setup.calibration.settings.estimator = estimator)}
        <p class="help">{store.watch(|state| state.shown().setup.calibration.settings.estimator.help())}</p>
        {move || has_shape.get().then(|| shape(store, |state| state.shown().setup.calibration.settings.shape, |state, shape| state.shown_mut().setup.calibration.settings.shape = shape))}
        {named(store, "Along the column", |state| state.shown().setup.calibration.settings.variation, |state, variation| state.shown_mut().setup.calibration.settings.variation = variation)}
        {help("A smooth curve can follow the rise near total exclusion, but needs more standards than a line.")}
        <div class="row">
            {number(store, Field::new("Repeat unit (g/mol)").placeholder(usual), |state| state.shown().setup.calibration.settings.repeat_unit, |state, mass| state.shown_mut().setup.calibration.settings.repeat_unit = mass)}
            {number(store, smoothing, |state| state.shown().setup.calibration.settings.smoothing, |state, value| state.shown_mut().setup.calibration.settings.smoothing = value)}
        </div>
    }
    .into_any()
}
