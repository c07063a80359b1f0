//! A large OpenLab injection, whose refractometer is read first.

use elugram::import::large_injections;

use crate::support::{Session, gaussians};

const FILES: [&str; 3] = ["run.dx_DAD1A.CSV", "run.dx_DAD1B.CSV", "run.dx_RID1A.CSV"];

fn channel(name: &str, apex: f64) -> (String, Vec<u8>) {
    let rows =
        gaussians(&[[apex, 0.4, 100.0]]).points().map(|(time, y)| format!("{time:.5},{y:.5}\n")).collect::<String>();
    (name.to_owned(), rows.into_bytes())
}

#[test]
fn only_large_injections_are_read_in_two_steps() {
    let of_size = |size: f64| large_injections(&FILES.map(|name| (name.to_owned(), size)));
    assert_eq!(of_size(1.7e6), [[2, 0, 1]]);
    assert!(of_size(3e4).is_empty());
}

#[test]
fn the_further_channels_join_the_run_and_its_project_and_can_be_read() {
    let files = vec![channel(FILES[2], 15.0), channel(FILES[0], 14.0), channel(FILES[1], 13.0)];
    let mut session = Session::default();
    session.bench.expect_files(1);
    session.bench.expect_further_channels(1);
    session.bench.add_file(FILES[2], Ok(files[0].1.clone()));
    session.settle();
    assert!(session.bench.current().unwrap().prepared().is_some() && session.bench.is_reading());

    session.bench.add_further_channels(Ok(files));
    session.settle();
    assert!(!session.bench.is_reading() && session.bench.outbox.notices.is_empty());
    let reopened = Session::with_file("project.json", &session.saved_project());
    for mut session in [session, reopened] {
        let id = session.bench.selection.run.unwrap();
        assert_eq!(session.bench.current().unwrap().summary.detectors.len(), 3);
        session.bench.set_detector(id, 2, &[id]);
        session.settle();
        assert!((session.bench.current().unwrap().prepared().unwrap().limits.middle() - 13.0).abs() < 0.3);
    }
}
