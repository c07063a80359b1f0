//! Telling from a file's name, or from its header, that it is one channel of an injection.

use crate::import::import;
use crate::trace::DetectorRole;

/// How Agilent's software begins the name of a signal, as in `RID1A`. The last ones record no detector.
const MODULES: [&str; 8] = ["rid", "dad", "vwd", "mwd", "fld", "els", "adc", "aic"];
const OTHER_MODULES: [&str; 5] = ["pmp", "thm", "als", "wps", "col"];
/// In nm. Another number after `UV` is a time or a count.
const WAVELENGTHS: std::ops::RangeInclusive<u32> = 190..=950;
const SEPARATORS: [char; 6] = ['_', '-', ' ', '.', '(', '['];

/// A file's name without its folders.
pub fn base_name(file: &str) -> &str {
    file.rsplit(['/', '\\']).next().unwrap_or(file)
}

#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    /// What the files of one injection have in common.
    pub(super) injection: String,
    pub(super) folder: String,
    pub(super) sample: String,
    pub(super) name: String,
    pub(super) role: DetectorRole,
    /// Whether Agilent's software named the file. Its axis is then minutes, and it is a channel even if it is alone.
    pub(super) is_instruments_name: bool,
}

impl Channel {
    /// So many bytes hold the header of a Waters export, and enough rows to read it as one.
    pub const HEAD_SIZE: usize = 4096;

    /// `path` has the file's folders, as far as they are known.
    pub fn of(path: &str, bytes: &[u8]) -> Option<Self> {
        let name = base_name(path);
        let folder = path[..path.len() - name.len()].trim_end_matches(['/', '\\']);
        let (stem, ending) = name.rsplit_once('.').unwrap_or((name, ""));
        if ending.eq_ignore_ascii_case("zip") || bytes.starts_with(super::MAGIC) {
            return None;
        }
        let channel = Self::of_openlab(stem)
            .or_else(|| Self::of_chemstation(stem, base_name(folder)))
            .or_else(|| Self::of_waters(bytes))
            .or_else(|| Self::of_affix(stem, base_name(folder)))?;
        Some(Self { folder: folder.to_owned(), ..channel })
    }

    pub fn is_of_same_injection(&self, other: &Self) -> bool {
        self.injection.to_lowercase() == other.injection.to_lowercase()
    }

    fn new(injection: &str, name: &str) -> Self {
        Self {
            injection: injection.to_owned(),
            folder: String::new(),
            sample: injection.to_owned(),
            name: name.to_owned(),
            role: role_of(name),
            is_instruments_name: false,
        }
    }

    pub(super) fn of_openlab_path(path: &str) -> Option<Self> {
        let (stem, ending) = base_name(path).rsplit_once('.')?;
        Self::of_openlab(stem).filter(|_| ending.eq_ignore_ascii_case("csv"))
    }

    /// `DATE TIME_SAMPLE_NUMBER.dx_CHANNEL`
    fn of_openlab(stem: &str) -> Option<Self> {
        let at = stem.to_ascii_lowercase().rfind(".dx_")?;
        let (injection, name) = (&stem[..at], &stem[at + ".dx_".len()..]);
        let sample = without_stamp_and_number(injection).to_owned();
        (!name.is_empty()).then(|| Self { sample, is_instruments_name: true, ..Self::new(injection, name) })
    }

    /// `SAMPLE.D/CHANNEL`
    fn of_chemstation(stem: &str, folder: &str) -> Option<Self> {
        let sample = folder.strip_suffix(".D").or(folder.strip_suffix(".d"));
        let is_instruments_name = sample.is_some() && module_of(stem).is_some();
        (is_channel(stem) && !folder.is_empty())
            .then(|| Self { is_instruments_name, ..Self::new(sample.unwrap_or(folder), stem) })
    }

    /// Empower numbers its files, and names the sample and the channel in their headers.
    fn of_waters(bytes: &[u8]) -> Option<Self> {
        let head = &bytes[..bytes.len().min(Self::HEAD_SIZE)];
        if !head.windows(8).any(|window| window.eq_ignore_ascii_case(b"\"Channel")) {
            return None;
        }
        let whole_lines = head.iter().rposition(|byte| matches!(byte, b'\r' | b'\n'))?;
        let run = import(&head[..whole_lines]).ok()?.run;
        let ([detector], Some(sample)) = (&run.detectors[..], run.sample_name) else { return None };
        let injection = format!("{}/{sample}", run.sequence.unwrap_or_default());
        Some(Self { sample, role: detector.role, ..Self::new(&injection, &detector.name) })
    }

    /// `SAMPLE_RI`, `UV254_SAMPLE`, or `RI/SAMPLE`
    fn of_affix(stem: &str, folder: &str) -> Option<Self> {
        let trimmed = |text| str::trim_matches(text, |c| SEPARATORS.contains(&c) || c == ')' || c == ']');
        let splits = || stem.match_indices(SEPARATORS).map(|(at, _)| (trimmed(&stem[..at]), trimmed(&stem[at..])));
        let as_suffix = splits().find(|(sample, name)| !sample.is_empty() && is_channel(name));
        let as_prefix = || splits().rfind(|(name, sample)| !sample.is_empty() && is_channel(name));
        let (sample, name) = as_suffix
            .or_else(|| as_prefix().map(|(name, sample)| (sample, name)))
            .or_else(|| is_channel(folder).then_some((stem, folder)))?;
        Some(Self::new(sample, name))
    }

    /// The first channel of a bundle is its concentration detector.
    pub(super) fn precedence(&self) -> usize {
        use DetectorRole::{Infrared, RefractiveIndex, Ultraviolet, Unknown};
        [RefractiveIndex, Infrared, Ultraviolet, Unknown].iter().take_while(|role| **role != self.role).count()
    }
}

fn without_stamp_and_number(injection: &str) -> &str {
    let is_stamp = |part: &str| {
        part.chars().filter(char::is_ascii_digit).count() >= 8
            && (part.len() == 8 || part.len() == 14 || part.contains([' ', '-', 'T']))
            && part.chars().all(|c| c.is_ascii_digit() || " -+.T".contains(c))
    };
    let is_number = |part: &str| (1..=4).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit());
    let Some((_, rest)) = injection.split_once('_').filter(|(first, rest)| is_stamp(first) && !rest.is_empty()) else {
        return injection;
    };
    // Only a name of the whole pattern ends in the injection's number. In another, that may be the sample's.
    match rest.rsplit_once('_') {
        Some((sample, number)) if is_number(number) && !sample.is_empty() => sample,
        _ => rest,
    }
}

/// The module of a signal's name such as `DAD1B`.
fn module_of(name: &str) -> Option<&'static str> {
    let name = name.to_ascii_lowercase();
    let module = MODULES.into_iter().chain(OTHER_MODULES).find(|module| name.starts_with(module))?;
    matches!(name.as_bytes()[module.len()..], [b'0'..=b'9', b'a'..=b'z']).then_some(module)
}

fn role_of(name: &str) -> DetectorRole {
    match module_of(name) {
        Some(module) if OTHER_MODULES.contains(&module) => DetectorRole::Auxiliary,
        _ => DetectorRole::from_name(name),
    }
}

/// Whether the text is a detector's name and nothing more: `RI`, `UV 254 nm`, `RID1A`.
fn is_channel(text: &str) -> bool {
    let kind = text.trim_end_matches("nm").trim_end_matches(|c: char| c.is_ascii_digit() || SEPARATORS.contains(&c));
    let number = text[kind.len()..].trim_matches(|c: char| !c.is_ascii_digit());
    let is_numbered_well = match DetectorRole::from_name(kind) {
        DetectorRole::Unknown | DetectorRole::Auxiliary => false,
        DetectorRole::Ultraviolet if number.parse().is_ok_and(|nm| WAVELENGTHS.contains(&nm)) => true,
        _ => number.is_empty(),
    };
    // `DP` is a degree of polymerisation more often than a viscometer.
    let is_one_word = kind.chars().all(char::is_alphabetic) && !kind.eq_ignore_ascii_case("dp");
    (is_one_word && is_numbered_well) || module_of(text).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_give_the_sample_and_the_channel() {
        let cases = [
            ("20260312 102943_PS-U Red_003.dx_RID1A.CSV", "PS-U Red", "RID1A"),
            ("a/20260312 130401_7100000042_009.dx_DAD1B.CSV", "7100000042", "DAD1B"),
            ("2026-03-12 10-29-43+01-00_batch_7_012.dx_PMP1A.CSV", "batch_7", "PMP1A"),
            ("7100000042_2.dx_RID1A.CSV", "7100000042_2", "RID1A"),
            ("data\\AB-12.D\\RID1A.CSV", "AB-12", "RID1A"),
            ("AB-12_RI.csv", "AB-12", "RI"),
            ("AB-12 (UV 254 nm).txt", "AB-12", "UV 254 nm"),
            ("UV_280_AB-12.csv", "AB-12", "UV_280"),
            ("RI/AB-12.csv", "AB-12", "RI"),
        ];
        for (path, sample, name) in cases {
            let channel = Channel::of(path, b"").unwrap();
            assert_eq!((channel.sample.as_str(), channel.name.as_str()), (sample, name), "{path}");
        }
    }

    #[test]
    fn other_names_are_no_channels() {
        for path in ["sample.csv", "RID1A.CSV", "gel UV 10.csv", "gel UV 200 min.csv", "PS DP.csv", "runs_RI.zip", "é"]
        {
            assert_eq!(Channel::of(path, b""), None, "{path}");
        }
    }
}
