//! Whether a report's printed text says what its JSON does.
//!
//! A checksum of the text shows any change of it. It is no signature, and earlier releases wrote none, so what a reader
//! relies on most is also compared with the JSON itself.

use serde::Deserialize;
use sha2::{Digest, Sha256};

use super::grid::escaped;
use crate::analysis::Verdict;
use crate::saved::{Record, RecordedRun, code_of_earlier_review};
use crate::suitability::{Check, CheckOutcome};
use crate::text::{Named, significant};

const SEAL_TAG: &str = "<data id=\"elugram-text\" value=\"";

/// The texts between the tags, in their order. All of a user's text is escaped, so every "<" begins a tag.
fn texts(html: &str) -> Vec<&str> {
    let after_tags = html.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text).trim());
    after_tags.filter(|text| !text.is_empty()).collect()
}

/// The element that follows a report's printed part, and holds the checksum of its words.
pub(super) fn seal_of(printed: &str) -> String {
    let mut hasher = Sha256::new();
    for word in texts(printed).into_iter().flat_map(str::split_whitespace) {
        hasher.update(word);
        hasher.update(" ");
    }
    let checksum: String = hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
    format!("{SEAL_TAG}{checksum}\"></data>")
}

/// For each run of the `record`, what is wrong with the `file` that it came in. A file of JSON alone has no such fault.
pub(super) fn faults(record: &Record, file: &str) -> Vec<Option<String>> {
    let Some((before, embedded)) = file.rsplit_once(Record::HTML_TAG) else { return vec![None; record.runs.len()] };
    let printed = before.to_owned() + embedded.split_once("</script>").map_or("", |(_, after)| after);
    let needs_seal = printed.contains(SEAL_TAG) || record.runs.iter().any(|run| run.verdict.is_some());
    let is_altered = needs_seal && !printed.contains(&seal_of(&printed));
    // The runs' sections follow the page's heading and, if there are several, their summary.
    let sections: Vec<&str> = printed.split("<section").skip(if record.runs.len() > 1 { 2 } else { 1 }).collect();
    let fault = |(place, run): (usize, &RecordedRun)| match mismatch(run, sections.get(place).unwrap_or(&"")) {
        Some(what) => Some(format!("The printed report and its JSON differ in {what}.")),
        None => is_altered.then(|| "The printed text has been changed since the report was made.".to_owned()),
    };
    record.runs.iter().enumerate().map(fault).collect()
}

/// What a run's `section` does not print as the JSON has it.
fn mismatch(run: &RecordedRun, section: &str) -> Option<String> {
    let texts = texts(section);
    let has_row = |cells: &[&str]| {
        let cells: Vec<String> = cells.iter().map(|cell| escaped(cell).trim().to_owned()).collect();
        texts.windows(cells.len()).any(|row| row == cells)
    };
    let limits = Vec::<Check>::deserialize(&run.results["required"]["checks"]).unwrap_or_default();
    if !is_verdict_possible(run, section, limits.iter().any(|check| check.verdict == CheckOutcome::Fail)) {
        return Some("the verdict".to_owned());
    }
    for Check { name, value, limit, verdict, .. } in limits.iter().chain(&run.checks) {
        if !has_row(&[name, value, limit, verdict.name()]) {
            return Some(format!("the check of {name}"));
        }
    }
    for (name, key) in [("Mn", "mn"), ("Mw", "mw"), ("Đ", "dispersity")] {
        let shown = |side: &str| run.results[side][key].as_f64().map(|value| significant(value, 4));
        let Some(uncorrected) = shown("uncorrected") else { continue };
        // A corrected Đ may be printed as a bound.
        let corrected = shown("corrected").filter(|_| name != "Đ");
        let row: Vec<&str> = [name, &uncorrected].into_iter().chain(corrected.as_deref()).collect();
        let headline =
            texts.iter().position(|text| text.trim_end_matches(" (g/mol)") == name).map(|at| &texts[at + 1..]);
        let is_in_headline =
            |value: &&str| headline.is_some_and(|cells| cells.iter().take(3).any(|cell| cell == value));
        if !has_row(&row) || !row[1..].iter().all(is_in_headline) {
            return Some(name.to_owned());
        }
    }
    let missing = run.warnings.iter().filter(|_| run.problem.is_none()).find(|text| !has_row(&[text]));
    missing.map(|text| format!("the finding “{text}”"))
}

/// Version 0.1.0 printed no verdict. Version 0.2.0 recorded none, so its own must follow from what it did record.
fn is_verdict_possible(run: &RecordedRun, section: &str, has_failed_limit: bool) -> bool {
    let title = section.find("<div class=\"verdict").and_then(|start| texts(&section[start..]).first().copied());
    let printed = Verdict::all().find(|verdict| Some(verdict.title()) == title);
    let has_review = run.warnings.iter().any(|text| code_of_earlier_review(text).is_some());
    match (run.verdict, printed) {
        (Some(recorded), _) => printed == Some(recorded),
        (None, None) => title.is_none(),
        (None, Some(Verdict::NoResult)) => run.problem.is_some(),
        (None, Some(_)) if run.problem.is_some() => false,
        (None, Some(Verdict::Fit)) => !has_failed_limit && !has_review,
        (None, Some(Verdict::Accepted)) => !has_failed_limit && run.method["accepted"].is_array(),
        (None, Some(Verdict::OutOfSpec)) => has_failed_limit,
        (None, Some(Verdict::Review)) => has_review || run.results["components"].is_object(),
    }
}
