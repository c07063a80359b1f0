//! Names as instruments and people write them.

use super::*;

#[track_caller]
fn assert_reads(name: &str, role: Role, masses: &[f64]) {
    let proposal = Proposal::from_names(name, &format!("{name}.csv"));
    assert_eq!((proposal.role, &proposal.masses[..]), (role, masses), "{name}");
}

#[test]
fn masses_are_read_as_people_write_them() {
    let cases: &[(&str, &[f64])] = &[
        ("PMMA88.5kDa", &[88_500.0]),
        ("ps_1,2M", &[1_200_000.0]),
        ("PS 19,760", &[19_760.0]),
        ("PS 280 000", &[280_000.0]),
        ("PS 280.000", &[280_000.0]),
        ("PS 280'000", &[280_000.0]),
        ("PS 1 070 000", &[1_070_000.0]),
        ("PS 1.070.000 g/mol", &[1_070_000.0]),
        ("PS 9 600", &[9_600.0]),
        ("PS 126 500", &[126_500.0]),
        ("PS 2k5", &[2_500.0]),
        ("PS 1M07", &[1_070_000.0]),
        ("PS 1.250M", &[1_250_000.0]),
        ("PS 1.2e6", &[1_200_000.0]),
        ("PS 50 kg/mol", &[50_000.0]),
        ("PS Mp=162", &[162.0]),
        ("PS 162", &[162.0]),
        ("PEG-400", &[400.0]),
        ("PEG4000", &[4_000.0]),
        ("Std 3 580", &[580.0]),
        ("PS mix 945 580", &[945.0, 580.0]),
        ("Std 3 (5k 500k 50k)", &[500_000.0, 50_000.0, 5_000.0]),
        ("PS_3M_280k_19.8k_1320", &[3_000_000.0, 280_000.0, 19_800.0, 1_320.0]),
    ];
    for (name, masses) in cases {
        assert_reads(name, Role::Standard, masses);
    }
}

#[test]
fn dates_times_counts_and_other_quantities_beside_a_mass_are_no_masses() {
    for name in [
        "PS 50k 2025-03-14",
        "250314_PS_50k",
        "20260312 102943_PS 50k_003",
        "PS 50k vial 212",
        "PS_50k_217",
        "PS 50k #204",
        "PS 50k 200uL",
        "PS 50k UV 254",
        "PS 50k 254nm",
        "PS50kDa1234",
        "PS 50k 0.1M",
        "PS 50k run 300",
        "PS 50k in THF with toluene",
        "PS 50k + marker",
        "PS std 50k 1M NaCl",
        "PS 50 000 003",
        "PS_Mp=50000_Mw=52000_Mn=49000",
        "PS Mn 49k Mw 50k",
        "PS 50000 rep2 1430",
    ] {
        assert_reads(name, Role::Standard, &[50_000.0]);
    }
}

#[test]
fn codes_are_no_masses() {
    for name in [
        "2025_02_11_PS_Tosoh_F4",
        "2025_02_11_PS_Tosoh_A1000",
        "20260312 102943_PS-U Red_003",
        "Pullulan P-800",
        "PS-312",
        "reaction mix 240 min",
        "pHPA7",
        "PMMAfourplus",
        "batch 2041",
        "PS 20240131",
        "7100000042",
    ] {
        assert_reads(name, Role::Sample, &[]);
    }
}

#[test]
fn a_mass_beside_other_words_makes_no_standard() {
    for name in ["PS-b-PMMA 20k", "PMMA 20k crude", "reaction mix 20k", "PS broad standard 20k", "20k"] {
        assert_reads(name, Role::Sample, &[20_000.0]);
    }
}

#[test]
fn a_role_is_recognised_anywhere_in_a_name() {
    for name in ["blank", "THF blank", "003_Blank_2", "blank after std", "THF", "2025-03-14 mobile phase 2"] {
        assert_reads(name, Role::Blank, &[]);
    }
    for name in ["Toluene", "flow marker", "toluene in THF", "20260312 100400_Toluene_002", "ethylene glycol"] {
        assert_reads(name, Role::Marker, &[]);
    }
    for name in ["calib_all", "ps_standard_3", "day 2 EasiVial red", "Kit A cal 4"] {
        assert_reads(name, Role::Standard, &[]);
    }
}

#[test]
fn markers_blanks_and_washes_come_with_prefixes_and_numbers() {
    for name in ["V0 Toluene", "0012 Toluene", "P1-A3 toluene 2", "Toluene std", "plate count acetone", "V12_BHT_01"] {
        assert_reads(name, Role::Marker, &[]);
    }
    for name in ["V1 THF", "wash", "THF wash 3", "0007_column flush", "P2-B1 Blank 02"] {
        assert_reads(name, Role::Blank, &[]);
    }
    for name in ["V3", "polymer wash 2", "A3 toluene", "V2 PMMA in toluene"] {
        assert_reads(name, Role::Sample, &[]);
    }
}

#[test]
fn a_sample_may_name_its_calibration() {
    for name in ["KS-41 PS Calibration", "Sample 3 new calibration", "lot 12 cal 2025-03-14", "resin after calibration"]
    {
        assert_reads(name, Role::Sample, &[]);
    }
    for name in ["Calibration 3", "PS calibration red", "calibration high"] {
        assert_reads(name, Role::Standard, &[]);
    }
    assert_reads("Tosoh F4 calibration PS 40k", Role::Standard, &[40_000.0]);
}

#[test]
fn what_was_added_to_a_sample_or_taken_from_it_is_not_its_role() {
    for name in [
        "A3 with flow marker",
        "A3+marker",
        "A3 blank subtracted",
        "A3 minus blank",
        "A3 THF",
        "PS in toluene",
        "sample 2 in toluene",
        "12 in THF",
        "blanket fibre",
        "calcium salt",
        "QC standard",
    ] {
        assert_reads(name, Role::Sample, &[]);
    }
}

#[test]
fn the_files_name_serves_where_the_samples_says_less() {
    let proposal = Proposal::from_names("std", "folder/PEG_4000.arw");
    assert_eq!(proposal, Proposal { role: Role::Standard, masses: vec![4000.0], material: Some("PEG") });
    assert_eq!(Proposal::from_names("PMMA459kDa", "calib1 PS 50k.arw").masses, [459_000.0]);
}

#[cfg(not(target_family = "wasm"))]
proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config {
        cases: 2000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(14),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn no_name_panics_or_gives_an_impossible_mass(name in "(PS|k|M|e|T|Mar|[0-9]{1,9}|[-_ .,+'é試])*") {
        let masses = Proposal::from_names(&name, &name).masses;
        proptest::prop_assert!(masses.iter().all(|mass| (150.0..1e8).contains(mass)));
    }
}
