//! Of names that begin alike, the part that tells them apart.

/// A date has at least so many digits, as in 250314.
const DIGITS_OF_DATE: usize = 6;
/// A name that is no longer than this is left whole after its date.
const SHORT_ENOUGH: usize = 22;

fn is_separator(c: char) -> bool {
    matches!(c, ' ' | '_' | '-' | '.' | '/' | ':')
}

fn without_date(name: &str) -> &str {
    let run = name.find(|c: char| !c.is_ascii_digit() && !is_separator(c)).unwrap_or(name.len());
    // In 2025_02_11_005d the last digits begin the sample's name.
    let end = name[..run].rfind(is_separator).map_or(0, |last| last + 1);
    let is_date = name[..end].chars().filter(char::is_ascii_digit).count() >= DIGITS_OF_DATE;
    if is_date && end < name.len() { &name[end..] } else { name }
}

/// The length of the whole words with which all `names` begin, short of the last of any.
fn shared_start(names: &[&str]) -> usize {
    let Some(first) = names.first().filter(|_| names.len() > 1) else { return 0 };
    let ends = first.match_indices(is_separator).map(|(at, _)| at + 1);
    ends.take_while(|&end| names.iter().all(|name| name.len() > end && name.starts_with(&first[..end])))
        .last()
        .unwrap_or(0)
}

/// Without a leading date, and if they are still long, without the words with which they all begin. A name keeps what
/// it needs to differ from the others.
pub fn short_names<'a>(names: &[&'a str]) -> Vec<&'a str> {
    let undated: Vec<&str> = names.iter().map(|name| without_date(name)).collect();
    let long: Vec<&str> = undated.iter().copied().filter(|name| name.chars().count() > SHORT_ENOUGH).collect();
    let start = shared_start(&long);
    let short: Vec<&str> = undated.iter().map(|name| if long.contains(name) { &name[start..] } else { name }).collect();
    let is_ambiguous = |i: usize| (0..names.len()).any(|other| short[other] == short[i] && names[other] != names[i]);
    (0..names.len()).map(|i| if is_ambiguous(i) { names[i] } else { short[i] }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_and_shared_words_go_unless_they_tell_runs_apart() {
        let dated = [
            "2025_02_11_005d-L1",
            "2025_02_13_005d-L1-crude",
            "7100000042",
            "PS 50k",
            "2025_02_11_F1",
            "2025_03_01_F1",
        ];
        assert_eq!(short_names(&dated), ["005d-L1", "005d-L1-crude", "7100000042", "PS 50k", dated[4], dated[5]]);
        let series = ["KS-RAFT kinetics series t4=60 min", "KS-RAFT kinetics series t14=480 min", "Blank"];
        assert_eq!(short_names(&series), ["t4=60 min", "t14=480 min", "Blank"]);
        assert_eq!(short_names(&series[..1]), series[..1]);
        assert_eq!(short_names(&["250314_", "ü 試料"]), ["250314_", "ü 試料"]);
    }
}
