//! The files of one injection in one piece, as projects keep them: a line of JSON, then each file as it was.

use serde::{Deserialize, Serialize};

use super::{ChannelFile, base_name};
use crate::import::{Export, ImportError, Layout, import_file, points};
use crate::trace::{AxisUnit, DetectorRole};

/// The number is the format's version.
pub(in crate::import) const MAGIC: &[u8] = b"elugram-channels 1\n";

#[derive(Serialize, Deserialize)]
struct Header {
    sample: String,
    /// Of a file that states none.
    unit: Option<AxisUnit>,
    members: Vec<Member>,
}

#[derive(Serialize, Deserialize)]
struct Member {
    file: String,
    channel: String,
    role: DetectorRole,
    size: usize,
}

/// There must be one file at least. The first is the concentration detector's.
pub(super) fn written<Place>(files: &[ChannelFile<Place>]) -> Vec<u8> {
    let member = |ChannelFile { file, channel, bytes, .. }: &ChannelFile<Place>| Member {
        file: base_name(file).to_owned(),
        channel: channel.name.clone(),
        role: channel.role,
        size: bytes.len(),
    };
    let first = &files[0].channel;
    let unit = first.is_instruments_name.then_some(AxisUnit::Minutes);
    let header = Header { sample: first.sample.clone(), unit, members: files.iter().map(member).collect() };
    let mut bundle = [MAGIC, &serde_json::to_vec(&header).unwrap_or_default(), b"\n"].concat();
    for file in files {
        bundle.extend(&file.bytes);
    }
    bundle
}

/// Reads what follows `MAGIC`. The run has the first file's checksum and evaluation, and fails if that file does.
pub(in crate::import) fn read(bytes: &[u8], layout: &dyn Fn(&str) -> Layout) -> Result<Export, ImportError> {
    let damaged = || ImportError::damaged("stored run", "its channels are incomplete");
    let end = bytes.iter().position(|byte| *byte == b'\n').ok_or_else(damaged)?;
    let header: Header = serde_json::from_slice(&bytes[..end]).map_err(|_| damaged())?;
    let mut rest = &bytes[end + 1..];
    let mut whole: Option<Export> = None;
    for member in &header.members {
        let (content, later) = rest.split_at_checked(member.size).ok_or_else(damaged)?;
        rest = later;
        // A bundle holds no bundle, so that reading always ends.
        if content.starts_with(MAGIC) {
            return Err(damaged());
        }
        let part = import_file(&member.file, content, layout).map(|part| named(part, member, header.unit));
        match (&mut whole, part) {
            (None, first) => whole = Some(first?),
            (Some(whole), Ok(part)) => join(whole, part, &member.file),
            (Some(whole), Err(cause)) => whole.notices.push(format!("“{}” was left out. {cause}", member.file)),
        }
    }
    let mut whole = whole.ok_or_else(damaged)?;
    points::distinguish(&mut whole.run.detectors);
    whole.run.sample_name.get_or_insert(header.sample);
    Ok(whole)
}

/// What a file does not say of its one detector, its name does.
fn named(mut part: Export, member: &Member, unit: Option<AxisUnit>) -> Export {
    part.run.unit = part.run.unit.or(unit);
    if !part.is_distribution()
        && let [detector] = &mut part.run.detectors[..]
        && detector.role == DetectorRole::Unknown
    {
        (detector.name, detector.role) = (member.channel.clone(), member.role);
    }
    part
}

fn join(whole: &mut Export, part: Export, file: &str) {
    let is_volume = |unit| unit == AxisUnit::Millilitres;
    let flow = whole.run.flow.or(part.run.flow);
    let scale = match (part.run.unit.zip(whole.run.unit), flow) {
        _ if part.is_distribution() || whole.is_distribution() => None,
        (None, _) => Some(1.0),
        (Some((from, to)), None) if is_volume(from) != is_volume(to) => None,
        (Some((from, to)), flow) => Some(from.millilitres(flow.unwrap_or(1.0)) / to.millilitres(flow.unwrap_or(1.0))),
    };
    let Some(scale) = scale else {
        whole.notices.push(format!("“{file}” has another kind of axis, and was left out. Add it on its own."));
        return;
    };
    for mut detector in part.run.detectors {
        for position in &mut detector.axis {
            *position *= scale;
        }
        whole.run.detectors.push(detector);
    }
    whole.run.flow = flow;
    whole.notices.extend(part.notices.iter().map(|notice| format!("{file}: {notice}")));
    whole.channel_files.push((file.to_owned(), part.sha256));
}
