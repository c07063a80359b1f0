//! Calibration tables and certificates, in the spellings that people type and spreadsheets save.

use elugram::import::{
    DecimalMark, StandardsTable, TableError, read_calibration_table, read_certificate, standards_table,
};
use proptest::prelude::*;

use crate::command::{Folder, number};
use crate::import::seeded;
use crate::support::assert_within;
use crate::workbooks::xlsx;

/// Each standard's volume and mass, at 0.5 mL/min.
fn points(bytes: &[u8]) -> Result<Vec<(f64, f64)>, TableError> {
    let table = read_calibration_table(bytes, None)?;
    Ok(table.points(table.flow.unwrap_or(0.5)).iter().map(|point| (point.volume, point.mp)).collect())
}

pub const CALIBRATION_TABLES: [&str; 40] = [
    "Name,V,Mp\nA,12.5,459000\nB,15.25,88500\nC,18,1070\nTotal,45.75,548570",
    "V\tMp\n１２．５\t４５９０００\n15.25\t88500\n18\t1070",
    "12.5 459000\n15.25 88500\n18 1070",
    "459000,12.5\n\n88500,15.25\n1070,18",
    "12.5 459k\n15.25, 88.5k\n18;1.07 kDa",
    "12.5 459 000\n15.25 88 500\n18 1 070",
    "12.5, 459,000\n15.25, 88,500\n18, 1,070",
    "12.5 mL\t4.59 × 10^5\n15.25 mL\t8.85E4\n18 mL\t1070 g/mol",
    "V (mL)\tMp\n12,5\t459,000\n15,25\t88500\n18\t1070\n",
    "Volumen;Mp\n12,5;459.000\n15,25;88.500\n18;1.070",
    "V;Mp\n12,5;459'000\n15,25;88'500\n18;1'070",
    "\"V\",\"Mp\"\n\"12.5\",\"459,000\"\n\"15.25\",\"88,500\"\n\"18\",\"1,070\"",
    "\"V\",\"Mp\"\n\"12,5\",459000\n\"15,25\",88500\n18,1070",
    "Calibration of 3 March 2026\n\nV,Mp\n12.5,459000\n15.25,88500\n18,1070\n\nSigned, AB",
    "Molecular weight calibration, column 2\n12.5\t459000\n15.25\t88500\n18\t1070",
    "# volume mass\n12.5 459000\n15.25 88500\n18 1070",
    "sep=;\nV;Mp;\n12.5;459000;\n15.25;88500;\n18;1070;\n;;\n",
    "\t\t\n\tV\tMp\n\t12.5\t459000\n\t15.25\t88500\n\t18\t1070",
    "| V | Mp |\n|---|---|\n| 12.5 | 459000 |\n| 15.25 | 88500 |\n| 18 | 1070 |",
    "Volume (mL)\tMp (kDa)\n12.5\t459\n15.25\t88.5\n18\t1.07",
    "Volume;M [kg/mol]\n12,5;459\n15,25;88,5\n18;1,070",
    "Volume\tMp\nmL\tkg mol-1\n12.5\t459\n15.25\t88.5\n18\t1.07",
    "Masses in kDa\nV,Mp\n12.5,459\n15.25,88.5\n18,1.07",
    "Retention time (min) Molar mass (kDa)\n25 459\n30.5 88.5\n36 1.07",
    "Retention time (min)   Mp (g/mol)\n25    459000\n30.5   88500\n36      1070",
    "Flow rate: 0.25 mL/min\nRT,Mp\n50,459000\n61,88500\n72,1070",
    "t (s),Mp\n1500,459000\n1830,88500\n2160,1070",
    "Time,Mp\n25:00,459000\n30:30,88500\n0:36:00,1070",
    "Volume (µL)\tMp\n12,500\t459,000\n15,250\t88,500\n18,000\t1,070",
    "RT (min),Volume (mL),Mp\n1,12.5,459000\n2,15.25,88500\n3,18,1070",
    "Standard\tMp\tRT\nPS 1\t459000\t25\nPS 2\t88500\t30.5\nPS 3\t1070\t36",
    "PS-A,459000,12.5\nPS-B,88500,15.25\nPS-C,1070,18",
    "1 12.5 459000\n2 15.25 88500\n3 18 1070",
    "No.,Mn,Mw,Mp,Mw/Mn,Elution volume,% Residual\n1,440000,462000,459000,1.05,12.5,-2\n2,85000,87000,88500,1.02,15.25,1\n3,990,1090,1070,1.1,18,0",
    "Volume,Log(MW),Calculated MW,MW\n12.5,5.7,450000,459000\n15.25,4.9,90000,88500\n18,3,1000,1070",
    "Volume (mL)\tlog M\n12.5\t5.66181268553726\n15.25\t4.94694327069783\n18\t3.02938377768521",
    "V,Mp\n12.5,459000\n,200000\n15.25,88500\n18,1070\nR²,0.999",
    "Volume (mL)\t12.5\t15.25\t18\nMp (g/mol)\t459000\t88500\t1070",
    "x,y\r12.500,459000\r15.250,88500\r18.000,1070",
    "V\tMp\n12.5\t459000\n15.25\t88.500\n18\t1070",
];

#[test]
fn every_spelling_of_a_calibration_table_gives_the_same_points() {
    for text in CALIBRATION_TABLES {
        assert_eq!(points(text.as_bytes()), Ok(vec![(12.5, 459e3), (15.25, 88.5e3), (18.0, 1070.0)]), "{text}");
        assert_eq!(standards_table(text.as_bytes()), Some(StandardsTable::Calibration), "{text}");
    }
}

#[test]
fn a_table_that_reads_two_ways_or_not_at_all_is_refused_with_its_line() {
    let cases = [
        ("V\tMp\n11.43\t850.000\n12.02\t490.000", "“850.000” in line 2 may be 850 or 850,000 g/mol"),
        ("V\tMp (kDa)\n11\t2.500\n12\t1.250", "may be 2,500 or 2,500,000"),
        ("12.5 1000\n13 oops", "Line 2"),
        ("13 oops\n12.5 1000\n14 500", "Line 1"),
        ("V,Mp\n12.5,459,000\n13,88,500", "more numbers than"),
        ("V,Mp\n12.5,459\n18,1.07", "as in Mp (kDa)"),
        ("12.5\t459000\t7\n13\t88500\t9", "No heading says"),
        (" \n", "empty"),
    ];
    for (text, words) in cases {
        let message = points(text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(words), "{text}: {message}");
    }
    for (mark, mass) in [(DecimalMark::Point, 850.0), (DecimalMark::Comma, 850e3)] {
        let point = read_calibration_table(cases[0].0.as_bytes(), Some(mark)).unwrap().points(1.0)[0];
        assert_eq!((point.volume, point.mp), (11.43, mass));
    }
}

#[test]
fn the_command_turns_a_tables_minutes_into_volumes_by_the_flow() {
    let folder = Folder::new();
    folder.write("times.txt", "Retention time (min)\tMp (kDa)\n12.5\t1000\n15.625\t100\n18.75\t10\n");
    let fitted = folder.json("calibrate --table times.txt --flow 0.8 --output column.json");
    assert_within(number(&fitted["coefficients"][1]), -0.4, 1e-6, "slope");
    let (succeeded, _, errors) = folder.run("calibrate --table times.txt --output column.json");
    assert!(succeeded && errors.contains("1 mL/min is assumed"), "{errors}");
    folder.write("dots.txt", "11.43\t850.000\n12.02\t490.000\n");
    let (succeeded, _, errors) = folder.run("calibrate --table dots.txt --output column.json");
    assert!(!succeeded && errors.contains("dots.txt") && errors.contains("--decimal"), "{errors}");
    assert_eq!(
        number(&folder.json("calibrate --table dots.txt --decimal comma --output column.json")["points"][0]["mp"]),
        850e3
    );
}

pub const CERTIFICATES: [&str; 15] = [
    "Product,Polystyrene kit,,\nBatch Number,4410273,,\n,,,\nVial Code,MW,Mn,Mw,Mw/Mn,Mp,Mass,IV\n\
     -,g/mol (light scattering),g/mol,g/mol,-,g/mol,mg,dL/g\nRed,770000,737500,767000,1.04,790000,0.5,\nRed,,,,1.03,9820,1,0.1\n\
     Green,62471,59510,60700,1.02,61400,1.0\nGreen,-,N/A,,,162,2\n,,,\nStore dry.,,",
    "Polystyrene kit\nVial\tMp\nRed\t790000\n\t9820\nGreen\t61400\n\t162",
    "Polystyrene kit\nColour;Mp;Đ\nRed;790.000;1,04\nGreen;61.400;1,02\nRed;9.820;1,03\nGreen;162;1,00",
    "Kit: Polystyrene kit\nCap\tMp (kDa)\nRed\t790\nRed\t9.82\nGreen\t61.4\nGreen\t0.162",
    "Certificate of Analysis\nPolystyrene kit\nVial Code Mp (g/mol) Mw/Mn\nRed 790,000 1.04\nRed 9,820 1.03\nGreen 61,400 1.02\nGreen 162 1.00",
    "Polystyrene kit\nMp,PDI\nRed\n790000,1.04\n9820,1.03\nGreen\n61400,1.02\n162,1",
    "Polystyrene kit\nRed\nMp\tPDI\n790000\t1.04\n9820\t1.03\n\nGreen\nMp\tPDI\n61400\t1.02\n162\t1",
    "Polystyrene kit\nVial,Mp 1,Mp 2\nRed,790000,9820\nGreen,61400,162",
    "Polystyrene kit\nRed Mp,Green Mp\n790000,61400\n9820,162",
    "Polystyrene kit\nRed,,Green,\nMp,Mw/Mn,Mp,Mw/Mn\n790000,1.04,61400,1.02\n9820,1.03,162,1",
    "Polystyrene kit\nVial;Mp;;Vial;Mp\nRed;790000;;Green;61400\nRed;9820;;Green;162",
    "Polystyrene kit\nPeak\tRed\tGreen\n1\t790000\t61400\n2\t9820\t162",
    "Polystyrene kit\nRed: 790k, 9.82k\nGreen: 61.4k, 162",
    "Polystyrene kit\nVial\tPeak 1\tPeak 2\nRed\t790 000\t9 820\nGreen\t61 400\t162",
    "Polystyrene kit\nVial\tRed\tRed\tGreen\tGreen\nMp\t790000\t9820\t61400\t162",
];

fn vials(bytes: &[u8]) -> Vec<(String, Vec<f64>)> {
    let vials = read_certificate("kit.csv", bytes, None).unwrap().kit.vials;
    vials.into_iter().map(|vial| (vial.name, vial.standards.iter().map(|standard| standard.mp).collect())).collect()
}

#[test]
fn every_layout_of_a_certificate_gives_the_same_kit() {
    for text in CERTIFICATES {
        let kit =
            read_certificate("a.csv", text.as_bytes(), None).unwrap_or_else(|error| panic!("{text}: {error}")).kit;
        assert_eq!((&*kit.name, kit.material.as_deref()), ("Polystyrene kit", Some("PS")), "{text}");
        let expected = [("Red".to_owned(), vec![790e3, 9820.0]), ("Green".to_owned(), vec![61.4e3, 162.0])];
        assert_eq!(vials(text.as_bytes()), expected, "{text}");
        assert_eq!(standards_table(text.as_bytes()), Some(StandardsTable::Certificate), "{text}");
    }
}

#[test]
fn a_vials_masses_may_share_a_cell_and_its_name_may_end_in_a_stray_mark() {
    let expected = [("Red".to_owned(), vec![98_300.0, 13_100.0]), ("Blue".to_owned(), vec![21_000.0, 2_790.0])];
    for text in [
        "Vial,Mp\nRed,\"98300; 13100\"\nBlue,\"21000; 2790\"",
        "Vial,Mp\nRed,98300\nRed.,13100\nBlue:,21000\nBlue,2790",
    ] {
        assert_eq!(vials(text.as_bytes()), expected, "{text}");
    }
}

#[test]
fn a_certificate_gives_dispersities_and_says_where_it_lacks_a_peak_mass() {
    let text = "Mp\tMn\tMw\n88500\t80000\t84000\n\t9000\t16000\n";
    let certificate = read_certificate("kits/PMMA singles.txt", text.as_bytes(), None).unwrap();
    let kit = certificate.kit;
    assert_eq!((&*kit.name, kit.material.as_deref(), &*kit.vials[0].name), ("PMMA singles", Some("PMMA"), "88,500"));
    assert_eq!((kit.vials[0].standards[0].dispersity, kit.vials[1].standards[0].mp), (Some(1.05), 12_000.0));
    assert!(certificate.notices.len() == 1 && certificate.notices[0].starts_with("Line 3 has no Mp"));
}

#[test]
fn runs_slices_results_and_letters_are_no_tables_of_standards() {
    let rows = |row: fn(f64) -> String| (1..=30).map(|i| row(f64::from(i)) + "\n").collect::<String>();
    let texts = [
        rows(|i| format!("{i},{}", 100.0 + 5000.0 * (-(i - 15.0).powi(2) / 9.0).exp())),
        format!("Time (min),Red sample\n{}", rows(|i| format!("{i},{}", 100.0 + i))),
        format!("RT (min),LogM,Response\n{}", rows(|i| format!("{i},{},7", 7.0 - i / 9.0))),
        format!("M,dw/dlogM\n{}", rows(|i| format!("{},0.5", 1000.0 * i))),
        "Sample,Mn,Mw,Mp,PDI\nA,20000,41000,38000,2.05\nB,9000,17000,15000,1.9".to_owned(),
        "Dear colleague,\nthe red vial is empty.".to_owned(),
    ];
    for text in texts {
        assert_eq!(standards_table(text.as_bytes()), None, "{text}");
    }
}

/// One of the ways in which a table may be saved.
#[derive(Clone, Debug)]
struct Saving {
    delimiter: &'static str,
    decimal: &'static str,
    is_grouped: bool,
    is_quoted: bool,
    line_end: &'static str,
    /// UTF-8, UTF-16, Windows-1252 or a workbook.
    container: u8,
}

fn savings() -> impl Strategy<Value = Saving> {
    let marks =
        vec![(",", "."), (",", ","), (";", ","), (";", "."), ("\t", "."), ("\t", ","), ("   ", "."), (" ", ",")];
    let parts =
        (prop::sample::select(marks), any::<[bool; 2]>(), prop::sample::select(vec!["\n", "\r\n", "\r"]), 0..4_u8);
    parts.prop_map(|((delimiter, decimal), [is_grouped, is_quoted], line_end, container)| Saving {
        delimiter,
        decimal,
        is_grouped,
        is_quoted,
        line_end,
        container,
    })
}

impl Saving {
    fn cell(&self, text: &str) -> String {
        let spelled = match text.parse::<f64>() {
            Ok(value) if self.is_grouped => elugram::text::grouped(value),
            Ok(_) => text.to_owned(),
            Err(_) => return if self.is_quoted { format!("\"{text}\"") } else { text.to_owned() },
        };
        let thousands = if self.decimal == "," { "." } else { "," };
        let spelled = spelled.replace(',', "_").replace('.', self.decimal).replace('_', thousands);
        if self.is_quoted || spelled.contains(self.delimiter) { format!("\"{spelled}\"") } else { spelled }
    }

    /// `table` is tab-separated.
    fn file(&self, table: &str) -> Vec<u8> {
        let row = |line: &str| line.split('\t').map(|cell| self.cell(cell)).collect::<Vec<_>>().join(self.delimiter);
        let text = table.lines().map(row).collect::<Vec<_>>().join(self.line_end);
        match self.container {
            0 => text.into_bytes(),
            1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            2 => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            _ => xlsx(&[("Notes", "Checked by AB"), ("Table", table)]),
        }
    }
}

/// Four or more masses of three digits, heaviest first, each at most half of the one before.
fn masses() -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(0.3..0.5_f64, 4..9).prop_map(|ratios| {
        let next = |mass: &mut f64, ratio: f64| {
            *mass = format!("{:.2e}", *mass * ratio).parse().ok()?;
            Some(*mass)
        };
        ratios.into_iter().scan(4e6, next).collect()
    })
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_calibration_table_reads_back_however_it_is_saved(masses in masses(), saving in savings(), in_kda: bool) {
        let expected: Vec<(f64, f64)> = (0..).zip(masses).map(|(i, mass)| (10.125 + f64::from(i), mass)).collect();
        let (unit, factor) = if in_kda { ("kDa", 1e3) } else { ("g/mol", 1.0) };
        let rows: String = expected.iter().map(|(volume, mass)| format!("PS\t{}\t{volume}\n", mass / factor)).collect();
        let bytes = saving.file(&format!("Column at 35 °C\nName\tMp ({unit})\tVolume (mL)\n{rows}"));
        prop_assert_eq!(points(&bytes), Ok(expected));
    }

    #[test]
    fn a_certificate_reads_back_however_it_is_saved(masses in masses(), saving in savings()) {
        let colours = ["Red", "Blue"];
        let rows: String = masses.iter().enumerate().map(|(i, mass)| format!("{}\t{mass}\t1.025\n", colours[i % 2])).collect();
        let bytes = saving.file(&format!("Product\tKit für PMMA\nVial\tMp\tMw/Mn\n{rows}"));
        let in_vial = |first: usize| (colours[first].to_owned(), masses[first..].iter().step_by(2).copied().collect());
        prop_assert_eq!(vials(&bytes), [in_vial(0), in_vial(1)]);
        prop_assert_eq!(standards_table(&bytes), Some(StandardsTable::Certificate));
    }
}
