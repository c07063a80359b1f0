//! The tables of a run that was evaluated with several detectors.

use super::{Cell, Grid, ReportedRun};
use crate::analysis::Results;
use crate::detectors::{Evaluation, Measures, channel_key};
use crate::text::{Named, grouped};

/// What they show beside the molar masses.
pub(super) fn properties(results: &Results) -> Grid {
    let values = results.detected.iter().flat_map(|detected| detected.values());
    let rows = values.map(|(name, [a, b], digits)| vec![name.into(), Cell::Digits(a, digits), Cell::Digits(b, digits)]);
    Grid::new("Properties from the detectors", &super::run::SIDES, rows.collect())
}

/// The constants of the sample and the solvent. Empty if no further detector was read.
pub(super) fn constants(run: &ReportedRun, results: &Results) -> Grid {
    let Some(detected) = &results.detected else { return Grid::default() };
    let (instrument, Evaluation { dn_dc, absorptivity, a2, branching, copolymer, .. }) =
        (&run.method.detectors, &run.method.evaluation);
    let with_unit = |value: Option<f64>, unit: &str| value.map(|value| grouped(value) + unit);
    let of_scattering = |value: Option<f64>| value.filter(|_| results.route.scatters());
    let responses = copolymer
        .iter()
        .flatten()
        .filter_map(|(name, [a, b])| Some(format!("{name}: {} and {}", grouped((*a)?), grouped((*b)?))));
    let radius = branching.radius[0].zip(branching.radius[1]);
    let facts = vec![
        ("Sources", Some(detected.description.clone()).filter(|text| !text.is_empty())),
        ("dn/dc", with_unit(*dn_dc, " mL/g")),
        ("Absorptivity", with_unit(*absorptivity, " mL/(g·cm)")),
        ("Solvent’s index n₀", instrument.solvent_index.map(grouped)),
        ("Wavelength", with_unit(of_scattering(instrument.wavelength), " nm")),
        ("K in M = K·LS/RI", of_scattering(instrument.ls_factor).map(grouped)),
        ("A₂", with_unit(of_scattering(*a2), " mol·mL/g²")),
        ("Linear polymer’s [η]", branching.viscosity.map(|pair| pair.to_string())),
        ("Linear polymer’s Rg", radius.map(|(k, nu)| format!("K = {} nm, ν = {nu}", grouped(k)))),
        ("ε in g′ = g^ε", branching.exponent.map(grouped)),
        ("Units A and B", copolymer.as_ref().map(|_| responses.collect::<Vec<_>>().join("; "))),
    ];
    Grid::of_facts("Evaluation", facts)
}

/// Each detector of a kind that the route reads.
pub(super) fn channels(run: &ReportedRun, results: &Results) -> Grid {
    let route = results.route;
    let is_read = |role: Measures| match role {
        Measures::Nothing => false,
        Measures::Scattering => route.scatters(),
        Measures::DifferentialPressure | Measures::InletPressure => route.has_viscometer(),
        _ => results.detected.is_some(),
    };
    let used = || run.roles.iter().filter(|(_, role)| is_read(*role));
    let row = |(name, role): &(String, Measures)| {
        let own = run.method.detectors.channel(name);
        let numbers = [own.delay, own.sigma, own.tau].map(|volume| Cell::Decimals(volume, 3));
        [channel_key(name).into(), role.title().into(), Cell::Typed(own.constant), Cell::Typed(own.angle)]
            .into_iter()
            .chain(numbers)
            .collect()
    };
    let mut equations: Vec<String> = Vec::new();
    for (_, role) in used().filter(|(name, _)| run.method.detectors.channel(name).constant.is_some()) {
        let equation = format!("{}: {}.", role.title(), role.equation());
        equations.extend(Some(equation).filter(|equation| !equations.contains(equation)));
    }
    let headings = ["Detector", "Role", "Constant K", "Angle (°)", "Delay (mL)", "Extra σ (mL)", "Extra τ (mL)"];
    Grid::new("Detectors", &headings, used().map(row).collect()).noting(equations.join(" "))
}

/// What the detectors give for each slice.
pub(super) fn slices(results: &Results) -> Grid {
    let columns = results.detected.as_ref().map(|detected| detected.columns()).unwrap_or_default();
    let row =
        |slice: usize| columns.iter().map(|(_, values)| Cell::Number(values.get(slice).copied().flatten())).collect();
    let rows = (0..columns.first().map_or(0, |(_, volumes)| volumes.len())).map(row).collect();
    Grid { headings: columns.iter().map(|(name, _)| name.clone()).collect(), rows, ..Grid::default() }
}
