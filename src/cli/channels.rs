//! Files that are channels of one injection, joined for the commands that work on injections.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use elugram::import::{Channel, ChannelFile, InjectionFile, injections};

use crate::Outcome;

type Input = (PathBuf, Outcome<Vec<u8>>);

/// An injection stands where the first of its files stood.
pub fn with_channels_joined(inputs: Vec<Input>) -> Vec<Input> {
    let (mut placed, mut channels) = (Vec::new(), Vec::new());
    for (place, (path, bytes)) in inputs.into_iter().enumerate() {
        let file = path.to_string_lossy().into_owned();
        match (bytes.as_deref().ok().and_then(|bytes| Channel::of(&file, bytes)), bytes) {
            (Some(channel), Ok(bytes)) => channels.push(ChannelFile { place, file, channel, bytes }),
            (_, bytes) => placed.push((place, (path, bytes))),
        }
    }
    for InjectionFile { place, file, bytes } in injections(channels) {
        placed.push((place, (PathBuf::from(file), Ok(bytes))));
    }
    placed.sort_by_key(|(place, _)| *place);
    placed.into_iter().map(|(_, input)| input).collect()
}

/// The files in its folder that are channels of the same injection.
pub fn other_channels(file: &Path) -> Vec<PathBuf> {
    let channel_of = |path: &Path| Channel::of(&path.to_string_lossy(), &head(path));
    let Some(channel) = channel_of(file) else { return Vec::new() };
    let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let neighbours = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_other = |path: &PathBuf| path.file_name() != file.file_name();
    neighbours
        .filter(is_other)
        .filter(|path| channel_of(path).is_some_and(|other| other.is_of_same_injection(&channel)))
        .collect()
}

/// As much of a file as can show that it is a channel; nothing if it cannot be read.
fn head(file: &Path) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = File::open(file).and_then(|file| file.take(Channel::HEAD_SIZE as u64).read_to_end(&mut bytes));
    bytes
}
