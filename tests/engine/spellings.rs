//! Every text format, in every ordinary spelling, reads back equal.

use elugram::import::import;
use proptest::prelude::*;

use crate::import::seeded;

pub const FORMATS: usize = 8;

/// The rows above the data, what stands between time and signal, and the rows below.
fn frame(format: usize, count: usize) -> (&'static str, String, &'static [&'static str], &'static str) {
    match format {
        0 => ("delimited", "Time|RI\nmin|mV".into(), &[], "End of data"),
        1 => {
            let header = "[Header]\nApplication Name|LabSolutions\n\n[LC Chromatogram(Detector A-Ch1)]";
            (
                "shimadzu",
                format!("{header}\n# of Points|{count}\nIntensity Multiplier|1\nR.Time (min)|Intensity"),
                &[],
                "\n[Fraction Collection Report]",
            )
        }
        2 => ("chromeleon", "Channel|RI_1\n\nChromatogram Data:\nTime (min)|Step (s)|Value (mV)".into(), &["7"], ""),
        3 => ("tosoh", "RSLT0001 (Chromatogram RI)|\nX:|Y:".into(), &[], ""),
        4 => ("waters-arw", "SampleName|Channel\nPS 1|410".into(), &[], ""),
        5 => ("wingpc", "Sample :|PS 1\nRAWstart :\nTime|RI".into(), &[], "RAWstop :"),
        6 => ("astra", "time (min)|Run[1] (dRI)".into(), &[], ""),
        _ => ("delimited", String::new(), &[], ""),
    }
}

fn cells(format: usize, signal: &[f64], number: impl Fn(f64) -> String, is_descending: bool) -> Vec<Vec<String>> {
    let (_, above, between, below) = frame(format, signal.len());
    let text =
        |rows: &str| rows.lines().map(|row| row.split('|').map(String::from).collect()).collect::<Vec<Vec<String>>>();
    let row = |(i, y): (usize, &f64)| {
        [vec![number(i as f64 / 8.0 - 0.25)], between.iter().map(|cell| (*cell).to_owned()).collect(), vec![number(*y)]]
            .concat()
    };
    let mut data: Vec<Vec<String>> = signal.iter().enumerate().map(row).collect();
    if is_descending {
        data.reverse();
    }
    [text(&above), data, text(below)].concat()
}

pub fn plain(format: usize, signal: &[f64]) -> String {
    cells(format, signal, |value| format!("{value:?}"), false).iter().map(|row| row.join("\t") + "\n").collect()
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_spelling_reads_back_equal(
        format in 0..FORMATS,
        signal in prop::collection::vec(-1e5..1e5_f64, 12..40),
        (delimiter, decimal) in prop::sample::select(vec![(",", "."), (",", ","), (";", ","), (";", "."), ("\t", "."), ("\t", ","), ("  ", "."), (" ", ",")]),
        line_end in prop::sample::select(vec!["\n", "\r\n", "\r"]),
        encoding in 0..6,
        case in 0..3_usize,
        [is_quoted, is_descending, is_titled, has_blank_rows, has_blank_column, has_true_minus] in any::<[bool; 6]>(),
    ) {
        let is_spaced = delimiter.trim_matches(' ').is_empty();
        let minus = if has_true_minus && encoding != 4 { "−" } else { "-" };
        let number = |value: f64| format!("{value:?}").replace('.', decimal).replace('-', minus);
        let quote = |cell: &String| if !cell.is_empty() && (is_quoted || (delimiter == "," && cell.contains(','))) { format!("\"{cell}\"") } else { cell.clone() };
        let mut lines: Vec<String> = cells(format, &signal, number, is_descending).iter().map(|row| {
            row.iter().map(quote).collect::<Vec<_>>().join(delimiter) + if has_blank_column { delimiter } else { "" }
        }).collect();
        if has_blank_rows {
            lines.insert(lines.len() - 5, String::new());
        }
        if is_titled {
            lines.insert(0, format!("{}{line_end}", if encoding == 5 { "試料の測定" } else { "Run at 35 °C" }));
        }
        let text = [lines.join(line_end), lines.join(line_end).to_ascii_uppercase(), lines.join(line_end).to_ascii_lowercase()][case].clone();
        let bytes: Vec<u8> = match encoding {
            0 => text.into_bytes(),
            1 => format!("\u{feff}{text}").into_bytes(),
            2 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            3 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            4 => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            _ => encoding_rs::SHIFT_JIS.encode(&text).0.into_owned(),
        };
        let export = import(&bytes).unwrap();
        prop_assert!(export.format == frame(format, 0).0 || (is_spaced && format == 6), "{}", export.format);
        prop_assert_eq!(&export.run.detectors[0].signal, &signal);
        prop_assert_eq!(export.run.detectors[0].axis[0], -0.25);
        prop_assert_eq!(export.run.unit, (format != 7).then_some(elugram::trace::AxisUnit::Minutes));
    }
}
