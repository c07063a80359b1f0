//! Releases before 0.3.0 stored acceptances and remarks as sentences. These are read as codes.

use serde::{Deserialize, Deserializer};

use crate::analysis::{Acceptance, RoleRemark};

/// Words that only one of those releases' reviews had, with its code.
const REVIEWS: [(&str, &str); 23] = [
    ("Count it if it is polymer", "peak-outside-limits"),
    ("Drop it if it is not polymer", "doubtful-peak"),
    ("on this baseline and", "doubtful-baseline"),
    ("Check where the polymer ends", "doubtful-tail"),
    ("with the spikes and", "doubtful-spikes"),
    ("UV may see only an end group", "detectors-disagree"),
    ("No flow marker elutes", "marker-missing"),
    ("is taken for the flow marker", "doubtful-marker"),
    ("A peak and a dip", "doubtful-polarity"),
    ("small molecules are counted", "only-small-molecules"),
    ("main peak too", "like-blank"),
    ("is cut off", "cut-off"),
    ("seems saturated", "saturated"),
    ("times the noise, so", "weak-peak"),
    ("the calibration was made at", "flow-differs"),
    ("is of another detector", "blank-detector"),
    ("lies outside the run", "beyond-run"),
    ("dips below the baseline", "below-baseline"),
    ("misses the standard", "standard-misses"),
    ("is recovered", "recovery"),
    ("Vega-Meira", "not-a-line"),
    ("this damping", "tung-damping"),
    ("components misplace", "components-miss"),
];

/// Those releases showed these as notes, or in other words. They follow from the run and its uncorrected averages, and
/// so were part of what was accepted.
const ACCEPTED_ALONG: [&str; 5] =
    ["outside-calibration", "near-exclusion", "gap", "impossible-mass", "unusual-constants"];

/// The code of a sentence that was a review, other than one that doubted a split into components.
pub fn code_of_earlier_review(sentence: &str) -> Option<&'static str> {
    REVIEWS.iter().find(|(words, _)| sentence.contains(words)).map(|(_, code)| *code)
}

/// From the reviews' sentences, which are followed by the averages, as in "Mn 14,070, Mw 25,310".
pub(super) fn acceptance(sentences: &[String]) -> Option<Acceptance> {
    let (averages, reviews) = sentences.split_last()?;
    let (mn, mw) = averages.strip_prefix("Mn ")?.split_once(", Mw ")?;
    let number = |text: &str| text.replace(',', "").parse().ok();
    let codes = reviews.iter().map(|review| code_of_earlier_review(review).unwrap_or("open-split"));
    let codes = codes.chain(ACCEPTED_ALONG).map(String::from).collect();
    Some(Acceptance { codes, mn: number(mn)?, mw: number(mw)?, ..Acceptance::default() })
}

/// Reads a run's remark from its code or from its sentence.
pub(super) fn remark<'de, D: Deserializer<'de>>(stored: D) -> Result<Option<RoleRemark>, D::Error> {
    let Some(text) = Option::<String>::deserialize(stored)? else { return Ok(None) };
    let sentences = [
        ("too broad", RoleRemark::TooBroad),
        ("another polymer", RoleRemark::OtherPolymer),
        ("another sequence", RoleRemark::OtherSequence),
        ("by its absorbance", RoleRemark::ReadByAbsorbance),
    ];
    let by_sentence = sentences.into_iter().find(|(words, _)| text.contains(words)).map(|(_, remark)| remark);
    Ok(by_sentence.or_else(|| serde_json::from_value(text.into()).ok()))
}
