//! The figure of several runs, and the names and colours in it.

use std::collections::BTreeSet;

use elugram::figure::{Content, Width};
use elugram::simulate::as_export;

use crate::support::{Session, gaussians};

/// Twelve simulated runs whose long names differ only near their ends.
fn series() -> Session {
    let run = |hour: u8| {
        let trace = gaussians(&[[16.0 - 0.15 * f64::from(hour), 0.4, 100.0]]);
        (format!("2026-03-02_RAFT_styrene_kinetics_t{hour}h_THF.csv"), as_export(&trace))
    };
    let mut session = Session::default();
    session.add(&(1..=12).map(run).collect::<Vec<_>>());
    session.bench.overlay.content = Content::Chromatograms;
    session
}

fn svg(session: &Session) -> String {
    session.bench.overlay.svg(&session.bench.overlay_figure().unwrap())
}

#[test]
fn a_legend_has_the_part_of_each_name_that_differs_or_the_users_name() {
    let mut session = series();
    session.bench.current_mut().unwrap().rename("Start <b>");
    let drawn = svg(&session);
    assert!(drawn.contains("t12h") && drawn.contains("Start &lt;b&gt;") && !drawn.contains("RAFT"));
}

#[test]
fn each_of_twelve_runs_has_its_own_colour() {
    assert_eq!(series().bench.entries().map(|entry| entry.state.colour).collect::<BTreeSet<_>>().len(), 12);
}

#[test]
fn a_series_gets_lighter_from_run_to_run() {
    let mut session = series();
    session.bench.colour_as_series();
    // The grey of ITU-R BT.601.
    let grey =
        |[red, green, blue]: [u8; 3]| 0.299 * f64::from(red) + 0.587 * f64::from(green) + 0.114 * f64::from(blue);
    let greys: Vec<f64> = session.bench.entries().map(|entry| grey(entry.state.colour)).collect();
    assert!(greys.windows(2).all(|pair| pair[1] > pair[0]), "{greys:?}");
}

#[test]
fn either_journal_width_has_several_labels_on_its_volume_axis() {
    let mut session = series();
    for (width, attribute) in [(Width::Single, "width=\"8.3"), (Width::Double, "width=\"17.1")] {
        session.bench.overlay.size = width.size();
        let drawn = svg(&session);
        let texts = drawn.split("</text>").filter_map(|part| part.rsplit('>').next()?.trim().parse::<f64>().ok());
        assert!(drawn.contains(attribute) && texts.filter(|volume| *volume > 10.0).count() >= 3, "{width:?}");
    }
}
