//! The selected run under every correction.

use elugram::analysis::{Approach, Compared};
use elugram::broadening::Inversion;
use elugram::figure::comparison;
use elugram::text::significant;
use leptos::prelude::*;

use super::{Parts, run_name};
use crate::store::Store;
use crate::widgets::{Field, Plot, help, tick};

fn has_curve(approach: &Approach) -> bool {
    !matches!(approach, Approach::Hamielec | Approach::Rotation)
}

pub fn parts(store: Store) -> Parts {
    let first = [
        Inversion::Auto,
        Inversion::RichardsonLucy,
        Inversion::Reg2,
        store.peek(|state| state.shown().setup.correction.settings.inversion),
    ];
    let drawn =
        RwSignal::new(first.map(Approach::Inversion).into_iter().chain([Approach::Uncorrected]).collect::<Vec<_>>());
    let figure = store.watch(move |state| {
        let (done, drawn) = (state.comparison(), drawn.read());
        let curve = |(rank, approach): (usize, Approach)| {
            let (_, compared) = done.iter().find(|(other, _)| *other == approach && drawn.contains(other))?;
            Some((rank, approach.names().1, compared.distribution.as_ref()?))
        };
        comparison(&Approach::all().filter(has_curve).enumerate().filter_map(curve).collect::<Vec<_>>())
    });
    let row = move |approach: Approach| {
        let title = approach.names().1;
        let found = store.watch(move |state| {
            let (_, compared) = state.comparison().into_iter().find(|(other, _)| *other == approach)?;
            Some(Compared { distribution: None, note: compared.note.clone(), ..*compared })
        });
        let cells = move || match found.get() {
            Some(Compared { mw: None, note, .. }) => view! { <td colspan="4" class="verdict">{note}</td> }.into_any(),
            Some(Compared { mn, mw, dispersity, misfit, .. }) => {
                let cell = |(value, digits): (Option<f64>, usize)| view! { <td>{value.map_or("–".to_owned(), |value| significant(value, digits))}</td> };
                [(mn, 4), (mw, 4), (dispersity, 4), (misfit, 2)].map(cell).into_any()
            }
            None => view! { <td colspan="4"></td> }.into_any(),
        };
        let toggle = move |on: bool| {
            drawn.update(|drawn| if on { drawn.push(approach) } else { drawn.retain(|other| *other != approach) })
        };
        let is_drawn = Signal::derive(move || drawn.read().contains(&approach));
        view! {
            <tr title=move || found.get().map(|compared| compared.note)>
                <td>{has_curve(&approach).then(|| tick(Field::new(format!("Draw {title}")).caption(""), is_drawn, toggle))}</td>
                <th scope="row" class="text">{title}</th>
                {cells}
            </tr>
        }
    };
    let panel = view! {
        {run_name(store)}
        <table class="grid" aria-label="Comparison">
            <thead><tr><th>"Plot"</th><th class="text">"Method"</th><th>"Mn"</th><th>"Mw"</th><th>"Đ"</th><th>"Misfit"</th></tr></thead>
            <tbody>{Approach::all().map(row).collect_view()}</tbody>
        </table>
        {help("Masses are in g/mol. The misfit is the residual over the noise: near 1, the method explains the run. Trust what the methods agree on.")}
        {help("Hamielec’s factors and the rotation of the calibration correct the averages alone. They take the kernel and the slope at the peak for the whole of it.")}
    };
    let plot = Plot::new("Distributions", figure)
        .reset_with(store.watch(|state| state.selection.run))
        .absent("Select a run that has a calibration and a kernel, and tick the methods to draw.");
    Parts { plots: plot.view(), panel: panel.into_any() }
}
