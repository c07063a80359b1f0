//! Shimadzu LabSolutions ASCII: sections in square brackets, among them one for each channel.

use crate::import::tables::columns;
use crate::import::tables::headings::{has_word, role_of_unit};
use crate::import::text::{cells, field};
use crate::import::vendors::evaluation::LEAST_POLYMER_MASS;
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
    let mut without_wavelength = Vec::new();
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
        if part.run.unit == Some(AxisUnit::Seconds) {
            for time in &mut detector.axis {
                *time /= 60.0;
            }
        }
        let multiplier = field(section, "Intensity Multiplier")
            .map_or(Some(1.0), parse_number)
            .filter(|factor| (1e-20..1e9).contains(&factor.abs()));
        let multiplier = multiplier
            .ok_or_else(|| ImportError::damaged("LabSolutions export", format!("{name} has no usable multiplier")))?;
        detector.signal.iter_mut().for_each(|value| *value *= multiplier);
        detector.role = role(lines, &kind, name, &section[..heading]);
        name.clone_into(&mut detector.name);
        if !kind.contains("status") && !section[..heading].iter().any(|line| line.to_lowercase().contains("wavelength"))
        {
            without_wavelength.push(name.to_owned());
        }
        export.notices.append(&mut part.notices);
        points::report_shortfall(&detector, stated, &mut export.notices);
        export.run.detectors.push(detector);
    }
    if export.run.detectors.is_empty() {
        return Err(ImportError::NoTrace(SOFTWARE.into()));
    }
    points::distinguish(&mut export.run.detectors);
    export.run.origin.instrument = field(lines, "Instrument Name").map(String::from);
    export.run.origin.date = field(lines, "Acquired").map(String::from);
    export.run.sample_name = field(lines, "Sample Name").map(String::from);
    export.run.unit = Some(AxisUnit::Minutes);

    for (_, name, _, section) in sections().filter(|(kind, ..)| kind == "average molecular weight table") {
        let detector = export.run.detectors.iter().find(|detector| detector.name.starts_with(name));
        export.vendor.results.extend(detector.and_then(|detector| results(section, &detector.name)));
    }
    // Beside a photometer, an LC system's channel without a wavelength is its refractometer's.
    let detectors = &mut export.run.detectors;
    if detectors.iter().any(|detector| detector.role == DetectorRole::Ultraviolet)
        && let [other] =
            &mut detectors.iter_mut().filter(|detector| without_wavelength.contains(&detector.name)).collect::<Vec<_>>()
                [..]
        && other.role == DetectorRole::Unknown
    {
        other.role = DetectorRole::RefractiveIndex;
    }
    Ok(export)
}

/// `header` holds the lines of the channel's section above its data.
fn role(lines: &[&str], kind: &str, name: &str, header: &[&str]) -> DetectorRole {
    let has_wavelength =
        field(header, "Wavelength(nm)").is_some_and(|value| value.starts_with(|c: char| c.is_ascii_digit()));
    // The configuration may name each detector's model.
    let listed = |key: &str| field(lines, key).unwrap_or_default().split('\t');
    let model =
        listed("Detector ID").zip(listed("Detector Name")).find(|(id, _)| !id.is_empty() && name.starts_with(id));
    let model = model.map_or("", |(_, model)| model);
    let roles = [
        DetectorRole::from_name(name),
        DetectorRole::from_name(model),
        role_of_unit(field(header, "Intensity Units").unwrap_or_default()),
    ];
    match roles.into_iter().find(|role| *role != DetectorRole::Unknown) {
        _ if kind.contains("status") => DetectorRole::Auxiliary,
        Some(role) => role,
        None if has_wavelength || kind.contains("pda") || has_word(model, &["spd"]) => DetectorRole::Ultraviolet,
        None => DetectorRole::Unknown,
    }
}

/// Of the largest polymer peak. The row Total mixes it with the solvent's.
fn results(section: &[&str], detector: &str) -> Option<VendorResults> {
    let mut rows = section.iter().map(|line| cells(line, if line.contains('\t') { '\t' } else { ' ' }));
    let headings = rows.find(|row| row.iter().any(|cell| cell.eq_ignore_ascii_case("Mn")))?;
    let value = |row: &[&str], key: &str| {
        parse_number(row.get(headings.iter().position(|heading| heading.eq_ignore_ascii_case(key))?)?)
            .filter(|value| *value > 0.0)
    };
    let peaks = rows.filter(|row| value(row, "Mn").is_some());
    let row = peaks.max_by_key(|row| {
        let is_polymer = value(row, "Mw").is_some_and(|mw| mw >= LEAST_POLYMER_MASS);
        (parse_number(row[0]).is_some(), is_polymer, value(row, "%").map(f64::to_bits))
    })?;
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
