//! Files as people save them, and files that are no chromatograms.

use elugram::analysis::{Broadening, Integration, KernelChoice, Method, Span, Supplied, analyze};
use elugram::broadening::{Correction, Inversion, Kernel};
use elugram::import::{ImportError, import};
use elugram::numeric::Line;
use elugram::text::Named;
use elugram::trace::AxisUnit;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::line;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn rows(count: usize) -> String {
    (0..count).map(|i| format!("{},{}\n", 1.0 + i as f64 / 4.0, i * i)).collect()
}

#[test]
fn the_heading_gives_the_unit() {
    let cases = [
        ("Time (min),RI\n", Some(AxisUnit::Minutes)),
        ("time [s],signal\n", Some(AxisUnit::Seconds)),
        ("Elution volume,RI\n", Some(AxisUnit::Millilitres)),
        ("Time,RI\nsec,mV\n", Some(AxisUnit::Seconds)),
        ("", None),
    ];
    for (heading, unit) in cases {
        let export = import(format!("{heading}{}", rows(20)).as_bytes()).unwrap();
        assert_eq!((export.run.unit, export.run.detectors[0].signal.len()), (unit, 20), "{heading}");
    }
}

#[test]
fn what_is_no_chromatogram_is_refused_with_its_cause() {
    let cases = [
        (Vec::new(), ImportError::Empty),
        (b"\x00\x01\x02\x03binary".repeat(9), ImportError::Binary),
        (b"Dear colleague,\nthe pump is broken.".to_vec(), ImportError::NoTable),
        (rows(20).repeat(2).into_bytes(), ImportError::AxisTurns(21)),
    ];
    for (bytes, error) in cases {
        assert_eq!(import(&bytes).unwrap_err(), error);
    }
}

#[test]
fn no_row_is_dropped_silently() {
    let export = import(rows(30).replace("3,64\n", "3,n/a\n").as_bytes()).unwrap();
    assert_eq!(export.notices, ["Line 9 lacks a number and was left out."]);
    let export = import(format!("Time (s),RI,UV\nn/a,0\n{}", rows(30).replace('\n', ",1 mV\n")).as_bytes()).unwrap();
    assert_eq!(
        export.notices,
        ["The column “UV” holds no plain numbers and was left out.", "Line 2 lacks a number and was left out."]
    );
    assert_eq!(export.run.unit, Some(AxisUnit::Seconds));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_table_gives_finite_averages_or_a_refusal(
        signal in prop::collection::vec(prop_oneof![Just(0.0), -1.0..1.0, 0.0..1e9], 10..200),
        (start, step) in (-5.0..20.0_f64, 1e-3..0.5_f64),
        sigma in 1e-3..1.0_f64,
        typed in any::<bool>(),
        inversion in prop::sample::select(Inversion::all().collect::<Vec<_>>()),
    ) {
        let text: String = signal.iter().enumerate().map(|(i, y)| format!("{},{y}\n", start + i as f64 * step)).collect();
        let kernel = KernelChoice::Given(Kernel::emg(Line::constant(sigma), Line::constant(sigma)));
        let span = if typed { Span::Between([start, start + 200.0 * step].into()) } else { Span::Auto };
        let correction = Correction { inversion, ..Correction::default() };
        let method = Method {broadening: Broadening { kernel, correction, ..Broadening::default() }, integration: Integration { limits: span, ..Integration::default() }, supplied: Supplied::of(line()), ..Method::default()};
        if let Ok((_, results)) = analyze(&import(text.as_bytes()).unwrap(), &method) {
            for outcome in std::iter::once(results.uncorrected).chain(results.corrected.map(|corrected| corrected.outcome)) {
                let averages = outcome.averages;
                prop_assert!([averages.mn, averages.mw, averages.mp].iter().all(|mass| mass.is_finite() && *mass > 0.0));
            }
        }
    }
}

/// Small files of every kind, for damaging.
fn seeds() -> Vec<Vec<u8>> {
    let fixtures = ["polymer-char.xls", "sheet.xlsx", "andi.cdf", "runs.zip"].map(crate::formats::fixture);
    let signal: Vec<f64> = (0..30).map(f64::from).collect();
    fixtures
        .into_iter()
        .chain((0..crate::spellings::FORMATS).map(|format| crate::spellings::plain(format, &signal).into_bytes()))
        .collect()
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_damage_makes_an_importer_panic(
        mut bytes in prop::sample::select(seeds()),
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![any::<u8>(), prop::sample::select(b"\0\xff\n\t\",;-e9".to_vec())]), 1..12),
        length in prop::option::weighted(0.2, any::<prop::sample::Index>()),
    ) {
        for (at, byte) in edits {
            *at.get_mut(&mut bytes) = byte;
        }
        bytes.truncate(length.map_or(usize::MAX, |length| length.index(bytes.len())));
        let _ = elugram::import::unpack("", &bytes);
        for detector in import(&bytes).iter().flat_map(|export| &export.run.detectors) {
            prop_assert!(detector.axis.len() == detector.signal.len() && detector.axis.is_sorted_by(|a, b| a < b));
            prop_assert!(detector.signal.iter().all(|value| value.is_finite()));
        }
    }
}
