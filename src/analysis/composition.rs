//! The components of a run, and of a series of runs that share theirs.

use std::sync::Arc;

use super::correction::variance_doubt;
use super::{Analyser, AnalysisError, Finding, Method, Prepared, Results};
use crate::calibration::Material;
use crate::components::{
    ComponentError, ComponentSettings, ComponentShape, Composition, GivenComponent, MassRule, MeasuredComponent,
    Sample, resolve, resolve_together,
};
use crate::import::Export;
use crate::trace::{Trace, locate_apex};

/// A measured component keeps at most so many slices.
const MOST_SLICES: usize = 400;
/// In %. Components that misplace more of the mass do not describe the sample.
const MOST_MISPLACED: f64 = 5.0;

fn sample<'a>(net: &'a Trace, prepared: &Prepared, results: &'a Results, method: &'a Method) -> Sample<'a> {
    let volume = locate_apex(&results.slices);
    // A kernel that the correction would refuse is of no use here either.
    let kernel = method.kernel().filter(|kernel| prepared.has_volumes && kernel.check(prepared.limits).is_ok());
    let kernel_doubt = kernel.map_or(0.0, |kernel| variance_doubt(kernel, volume) / kernel.at(volume).variance());
    let calibration = method.supplied.calibration.as_deref();
    // A fitted curve is surer than any one of its points.
    let scatter = calibration.and_then(|calibration| results.curve.scatter(&calibration.points)).unwrap_or(0.0);
    Sample {
        net,
        limits: prepared.own_limits,
        curve: &results.curve,
        kernel,
        kernel_doubt,
        mass_doubt: 0.6 * scatter * std::f64::consts::LN_10,
        repeat_unit: calibration
            .and_then(|calibration| calibration.repeat_unit)
            .unwrap_or(Material::POLYSTYRENE.repeat_unit),
    }
}

/// Whatever comes of the fit, the other results stay. Without `may_search`, only a quick fit is made.
pub(super) fn add_composition(results: &mut Results, prepared: &Prepared, method: &Method, may_search: bool) {
    let Some(settings) = method.components.as_ref().filter(|settings| may_search || settings.is_settled()) else {
        return;
    };
    let net = prepared.net();
    let found = method
        .require_conventional("Components are fitted")
        .and_then(|()| Ok(resolve(sample(&net, prepared, results, method), settings)?));
    match found {
        Ok(composition) => {
            results.findings.extend(composition.rival.clone().map(Finding::OpenSplit));
            if composition.misplaced() > MOST_MISPLACED {
                results.findings.push(Finding::ComponentsMiss { share: composition.misplaced() });
            }
            if !composition.is_through_kernel {
                results.findings.push(Finding::ComponentsBroadened);
            }
            results.composition = Some(composition);
        }
        Err(error) => results.findings.push(Finding::NoComponents(error)),
    }
}

/// A run as a component of others.
pub fn as_component(name: &str, prepared: &Prepared, results: &Results) -> GivenComponent {
    let trace = prepared.net().crop(prepared.limits).bin_to_at_most(MOST_SLICES);
    let averages = results.best().averages;
    let apex_mass = results.curve.mass(locate_apex(&trace));
    let measured = MeasuredComponent { name: name.to_owned(), trace, apex_mass, averages };
    GivenComponent { measured: Some(Arc::new(measured)), ..GivenComponent::default() }
}

/// The `settings` that give a `composition` again without a search: every component is listed, in the order of the fit.
pub fn listed_components(composition: &Composition, settings: &ComponentSettings) -> ComponentSettings {
    let mut components: Vec<_> = composition.components.iter().collect();
    components.sort_by_key(|component| component.place);
    let shape = components.iter().rev().find_map(|component| component.shape);
    let mut given = settings.given.clone();
    given.resize(components.len(), GivenComponent::default());
    for (given, component) in given.iter_mut().zip(components) {
        if matches!(given.mass, MassRule::Free | MassRule::Near(_)) {
            given.mass = MassRule::Near(component.mn);
        }
    }
    ComponentSettings {
        count: Some(given.len()),
        shape: settings.shape.or(shape).or(Some(ComponentShape::default())),
        given,
    }
}

/// Fits the runs together, and returns settings that hold the masses and the dispersities which they share. With those,
/// each run's own analysis gives its shares.
pub fn shared_components(
    runs: &[(&Export, &Method)],
    settings: &ComponentSettings,
    analyser: &Analyser,
) -> Result<ComponentSettings, AnalysisError> {
    let mut analysed = Vec::new();
    for &(export, method) in runs {
        let plain = Method { components: None, ..method.clone() };
        let prepared = analyser.prepare(export, &plain);
        let results = prepared.clone().and_then(|prepared| analyser.evaluate(export, &prepared, &plain, false));
        // A run without a result says so by itself.
        if let (Ok(prepared), Ok(results), Ok(())) = (prepared, results, method.require_conventional("")) {
            analysed.push((prepared.net(), prepared, results, method));
        }
    }
    if analysed.len() < 2 {
        return Err(ComponentError::NoSeries.into());
    }
    let samples: Vec<Sample> =
        analysed.iter().map(|(net, prepared, results, method)| sample(net, prepared, results, method)).collect();
    let first = resolve_together(&samples, settings)?.swap_remove(0);
    let mut shared = listed_components(&first, settings);
    for component in first.components.iter().filter(|component| component.shape.is_some()) {
        let given = &mut shared.given[component.place];
        if let MassRule::Near(mn) = given.mass {
            given.mass = MassRule::Fixed(mn);
        }
        given.dispersity = component.shape.is_some_and(|shape| shape.has_own_width()).then_some(component.dispersity);
    }
    Ok(shared)
}
