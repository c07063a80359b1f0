//! How the choices of an analysis differ from those that were recorded, in words.

use crate::analysis::Choices;
use crate::numeric::Interval;
use crate::text::Named;

/// A sentence for each choice that reads differently now.
pub fn changed_choices(then: &Choices, now: &Choices) -> Vec<String> {
    let pairs = in_words(then).into_iter().zip(in_words(now));
    let changed = pairs.filter(|((_, then), (_, now))| then != now);
    changed.map(|((name, then), (_, now))| format!("{name}: then {then}; now {now}.")).collect()
}

fn in_words(choices: &Choices) -> [(&'static str, String); 7] {
    let none = || "none".to_owned();
    let volumes = |ends: Interval| format!("{:.3} to {:.3} mL", ends.from, ends.to);
    let baseline = match choices.baseline[..] {
        [(from, _), (to, _)] => volumes(Interval::new(from, to)),
        [(from, _), .., (to, _)] => volumes(Interval::new(from, to)) + ", not straight",
        _ => none(),
    };
    let kernel = choices.kernel.map(|kernel| format!("σ {:.3} and τ {:.3} mL", kernel.sigma, kernel.tau));
    let inversion = choices.inversion.as_ref().map(|used| used.name.title().to_owned());
    [
        ("Detector", choices.detector.clone()),
        ("Peaks point", if choices.turned_over { "down" } else { "up" }.to_owned()),
        ("Flow marker", choices.marker.map_or_else(none, |marker| format!("{:.3} mL", marker.observed))),
        ("Baseline", baseline),
        ("Limits", volumes(choices.limits)),
        ("Kernel", kernel.unwrap_or_else(none)),
        ("Inversion", inversion.unwrap_or_else(none)),
    ]
}
