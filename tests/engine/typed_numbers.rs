//! Numbers as people type them, in the page's fields and the command's options.

use elugram::numeric::Random;
use elugram::simulate::as_export;
use elugram::text::NumberKind::{Coefficient, Count, Decimal, Mass};
use elugram::text::{NumberError, read_masses, significant};
use elugram::workbench::ListKind;

use crate::command::{Folder, gaussian, number};
use crate::support::Session;

#[test]
fn each_kind_reads_its_spellings() {
    let cases = [
        (Mass, 25_000.0, &["25000", "25,000", "25 000", "25\u{202f}000", "25'000", "25k", "25 kDa", "2.5e4"][..]),
        (Mass, 474_500.0, &["474 500", "474,500 g/mol", "474,5k", "474.5 kg/mol", "0.4745M", "4.745E5"]),
        (Mass, 1_250_000.0, &["1,250,000", "1.250.000", "1 250 000", "1,25 MDa"]),
        (Mass, 1_250.5, &["1,250.5", "1.250,5", "1 250,5", "1250,5", "1250.500"]),
        (Mass, 1_100.0, &["1.1k"]),
        (Decimal, 1.5, &["1,5", "1.5", "1.500", "1,50", "+1.5", "15e-1", "1,500e0", " 1.5 "]),
        (Decimal, -0.25, &["-0,250", "−0.25", "-.25"]),
        (Decimal, 25_000.0, &["25 000", "25,000.0", "25.000,0", "25000."]),
        (Count, 2_000.0, &["2000", "2,000", "2e3"]),
        (Coefficient, 10.25, &["10,250", "10.250"]),
    ];
    for (kind, value, spellings) in cases {
        for text in spellings {
            assert_eq!(kind.read(text), Ok(value), "{text} as {kind:?}");
        }
    }
}

#[test]
fn an_ambiguous_spelling_is_refused_with_two_that_are_not() {
    let cases = [
        (Mass, "110.000", 110_000.0, 110.0),
        (Mass, "162.271", 162_271.0, 162.271),
        (Mass, "1,250 kDa", 1_250_000.0, 1_250.0),
        (Decimal, "1,250", 1_250.0, 1.25),
        (Decimal, "-25,001", -25_001.0, -25.001),
        (Count, "2.000", 2_000.0, 2.0),
    ];
    for (kind, text, large, small) in cases {
        let Err(NumberError::Ambiguous { with_thousands, with_decimals, .. }) = kind.read(text) else {
            panic!("{text} is not refused as ambiguous");
        };
        assert_eq!((kind.read(&with_thousands), kind.read(&with_decimals)), (Ok(large), Ok(small)), "{text}");
    }
    assert_eq!(Mass.read("110.000").unwrap_err().to_string(), "“110.000” has two readings. Type 110000 or 110.");
}

#[test]
fn what_is_no_number_is_refused() {
    for text in [
        "",
        "-",
        ".",
        "NaN",
        "inf",
        "1e999",
        "1e",
        "e5",
        "1,2,3",
        "12 34",
        "1,23,456",
        "--1",
        "1x",
        "½",
        "1e2147483647k",
    ] {
        for kind in [Decimal, Mass, Count, Coefficient] {
            assert!(kind.read(text).is_err(), "{text} as {kind:?}");
        }
    }
    assert_eq!(Decimal.read("5k"), Err(NumberError::NoNumber("5k".into())));
    for text in ["2.5", "-1", "4294967296"] {
        assert_eq!(Count.read(text), Err(NumberError::NoCount(text.into())));
    }
}

#[test]
fn what_a_field_shows_or_a_table_prints_reads_back() {
    let mut random = Random::new(1);
    for _ in 0..5_000 {
        let drawn = (8.0 * random.normal()).exp();
        let rounded = |digits: usize| format!("{drawn:.*e}", digits - 1).parse::<f64>().unwrap();
        for kind in [Decimal, Mass, Coefficient] {
            for value in [rounded(2), rounded(6), rounded(8)] {
                assert_eq!(kind.read(&kind.write(value)), Ok(value), "{kind:?}");
            }
        }
        if drawn > 50.0 {
            assert_eq!(Mass.read(&significant(drawn, 4)), Ok(rounded(4)));
        }
    }
    assert_eq!([Mass.write(474_500.0), Mass.write(162.271)], ["474,500", "162.2710"]);
    assert_eq!([Decimal.write(1_234_567.0), Decimal.write(1.0 / 3.0)], ["1234567", "0.333333"]);
}

#[test]
fn lists_of_masses_are_parted_only_where_that_is_clear() {
    for text in [
        "459,000; 88.5k 1100",
        "1100, 88.5 kDa, 459 000",
        "459000,88500,1100",
        "459k,88.5k,1.1k",
        "459 kDa 88,500 1,100",
    ] {
        assert_eq!(read_masses(text), Ok(vec![459_000.0, 88_500.0, 1_100.0]), "{text}");
    }
    assert_eq!(read_masses("474 500"), Ok(vec![474_500.0]));
    assert_eq!(read_masses("474; 500"), Ok(vec![500.0, 474.0]));
    assert_eq!(read_masses("500,1000"), Ok(vec![1_000.0, 500.0]));
    assert_eq!(read_masses("162,2"), Ok(vec![162.2]));
    assert_eq!(read_masses(" "), Ok(Vec::new()));
    for text in ["474 500 110 000", "9000 580 162", "580 370 162", "120,500,88,500"] {
        assert_eq!(read_masses(text), Err(NumberError::UnclearList(text.into())));
    }
    assert!(matches!(read_masses("5000 110.000"), Err(NumberError::Ambiguous { .. })));
    assert_eq!(read_masses("25"), Err(NumberError::ImpossibleMass("25".into())));
    assert!(matches!(read_masses("-500"), Err(NumberError::ImpossibleMass(_))));
}

#[test]
fn lists_of_decimals_keep_their_decimal_commas() {
    for text in ["10.2,-0.35", "10,2; −0,35", "10,200 -0,350", "10.2\n-0.35", "10.2, -0.35"] {
        assert_eq!(Coefficient.read_list(text), Ok(vec![10.2, -0.35]), "{text}");
    }
    for text in ["35 90 130", "35,90,130", "35, 90, 130,"] {
        assert_eq!(Decimal.read_list(text), Ok(vec![35.0, 90.0, 130.0]), "{text}");
    }
    assert_eq!(Decimal.read_list("13,15.400"), Ok(vec![13.0, 15.4]));
    assert!(matches!(Decimal.read_list("14; 15,400"), Err(NumberError::Ambiguous { .. })));
}

#[test]
fn a_refused_list_of_volumes_changes_nothing() {
    let mut session = Session::with_file("run.csv", &as_export(&gaussian()));
    let entry = session.bench.current_mut().unwrap();
    entry.type_list(ListKind::Excluded, "13,4-13,8; 17–17.25").unwrap();
    assert!(entry.type_list(ListKind::Excluded, "13,400-13,800").is_err());
    assert_eq!(entry.list_text(ListKind::Excluded), "13.4-13.8; 17-17.25");
}

/// Its run has an Mp of 89,100 g/mol and an Mn of 82,200.
fn with_run() -> Folder {
    let folder = Folder::new();
    folder.write("run.csv", as_export(&gaussian()));
    folder
}

const ANALYZE: &str = "analyze run.csv --coefficients 10.2,-0.35";

#[test]
fn options_read_numbers_as_fields_do() {
    let folder = with_run();
    let printed = |options: &str| folder.run(&format!("{ANALYZE} {options}")).1;
    let plain = printed("--require mn=90000.. --require dispersity=..1.5 --fractions 88500");
    assert!(plain.contains("≥ 90,000") && plain.contains("fail"), "{plain}");
    assert_eq!(printed("--require mn=90,000.. --require dispersity=..1,5 --fractions 88.5k"), plain);

    for (options, advice) in [
        ("--require mn=90.000..", "Type 90000 or 90."),
        ("--flow 1,250", "Type 1250 or 1.25."),
        ("--fractions 14,070", "write each mass without them"),
        ("--intervals --seed 2.5", "not a whole number"),
    ] {
        let (succeeded, _, errors) = folder.run(&format!("{ANALYZE} {options}"));
        assert!(!succeeded && errors.contains(advice), "{options}: {errors}");
    }
}

#[test]
fn commas_part_the_values_of_an_option_that_takes_several() {
    let folder = with_run();
    let result = folder.json(&format!("{ANALYZE} --baseline 9,21 --limits 13,15.400 --json"));
    assert_eq!([number(&result["limits"][0]), number(&result["limits"][1])], [13.0, 15.4]);
    let printed = folder.run(&format!("{ANALYZE} --fractions 162.271,200,500")).1;
    assert!(printed.contains("% below 162.271") && printed.contains("% from 200 to 500"), "{printed}");
}
