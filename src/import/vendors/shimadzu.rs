//! Shimadzu LabSolutions ASCII: sections in square brackets, among them one for each channel.

use crate::import::tables::columns;
use crate::import::text::{cells, field};
use crate::import::{Export, ImportError, VendorResults, points};
use crate::text::parse_number;
use crate::trace::{AxisUnit, DetectorRole};

const SOFTWARE: &str = "LabSolutions";

/// A section's kind in lower case, and the name in its brackets.
fn title(line: &str) -> Option<(String, &str)> {
    let (inner, _) = line.trim_start_matches(['"', ' ']).strip_prefix('[')?.rsplit_once(']')?;
    let (kind, name) = inner.split_once('(').unwrap_or((inner, ""));
    Some((kind.trim().to_lowercase(), name.strip_suffix(')').unwrap_or(name)))
}

fn is_trace(kind: &str) -> bool {
    kind.contains("chromatogram") || kind.contains("status trace")
}

pub fn recognises(lines: &[&str]) -> bool {
    let is_named = || field(lines, "Application Name").is_some_and(|name| name.to_lowercase().contains("solution"));
    is_named() || lines.iter().filter_map(|line| title(line)).any(|(kind, _)| kind == "lc chromatogram")
}

pub fn read(lines: &[&str]) -> Result<Export, ImportError> {
    let starts: Vec<usize> =
        (0..lines.len()).filter(|&i| title(lines[i]).is_some()).take(2000).chain([lines.len()]).collect();
    let sections = || {
        starts.windows(2).filter_map(|ends| {
            title(lines[ends[0]]).map(|(kind, name)| (kind, name, ends[0], &lines[ends[0]..ends[1]]))
        })
    };
    let mut export = Export { format: "shimadzu", ..Export::default() };
    for (kind, name, first_line, section) in sections().filter(|(kind, ..)| is_trace(kind)) {
        let stated = field(section, "# of Points").and_then(parse_number);
        let heading = section.iter().position(|line| line.to_lowercase().contains("r.time")).unwrap_or(0);
        let mut part = match columns::read_known(&section[heading..], first_line + heading) {
            Err(ImportError::NoTable) => {
                export
                    .notices
                    .extend((stated != Some(0.0)).then(|| format!("{name} has too few points, and was left out.")));
                continue;
            }
            outcome => outcome?,
        };
        let mut detector = part.run.detectors.swap_remove(0);
        let multiplier = field(section, "Intensity Multiplier")
            .map_or(Some(1.0), parse_number)
            .filter(|factor| (1e-20..1e9).contains(&factor.abs()));
        let multiplier = multiplier
            .ok_or_else(|| ImportError::damaged("LabSolutions export", format!("{name} has no usable multiplier")))?;
        detector.signal.iter_mut().for_each(|value| *value *= multiplier);
        detector.role = if kind.contains("status") { DetectorRole::Auxiliary } else { DetectorRole::from_name(name) };
        name.clone_into(&mut detector.name);
        export.notices.append(&mut part.notices);
        points::report_shortfall(&detector, stated, &mut export.notices);
        export.run.detectors.push(detector);
    }
    if export.run.detectors.is_empty() {
        return Err(ImportError::NoTrace(SOFTWARE.into()));
    }
    points::distinguish(&mut export.run.detectors);
    export.run.sample_name = field(lines, "Sample Name").map(String::from);
    export.run.unit = Some(AxisUnit::Minutes);

    for (_, name, _, section) in sections().filter(|(kind, ..)| kind == "average molecular weight table") {
        let detector = export.run.detectors.iter().find(|detector| detector.name.starts_with(name));
        export.vendor.results.extend(detector.and_then(|detector| results(section, &detector.name)));
    }
    // The detector that the vendor evaluated is the one to open on.
    if let Some(evaluated) = export.vendor.results.first() {
        export.run.detectors.sort_by_key(|detector| detector.name != evaluated.detector);
    }
    Ok(export)
}

/// Of the largest peak. The row Total mixes it with the solvent's.
fn results(section: &[&str], detector: &str) -> Option<VendorResults> {
    let mut rows = section.iter().map(|line| cells(line, if line.contains('\t') { '\t' } else { ' ' }));
    let headings = rows.find(|row| row.iter().any(|cell| cell.eq_ignore_ascii_case("Mn")))?;
    let value = |row: &[&str], key: &str| {
        parse_number(row.get(headings.iter().position(|heading| heading.eq_ignore_ascii_case(key))?)?)
            .filter(|value| *value > 0.0)
    };
    let peaks = rows.filter(|row| value(row, "Mn").is_some());
    let row = peaks.max_by_key(|row| (parse_number(row[0]).is_some(), value(row, "%").map(f64::to_bits)))?;
    let [mn, mw, mz, mz_plus_1, dispersity] = ["Mn", "Mw", "Mz", "Mz1", "Mw/Mn"].map(|key| value(&row, key));
    Some(VendorResults {
        software: SOFTWARE.to_owned(),
        detector: detector.to_owned(),
        from_light_scattering: false,
        mn,
        mw,
        mz,
        mz_plus_1,
        mp: None,
        dispersity,
    })
}
