//! Some instruments export a file for each detector. The files of one injection are bundled, and read as one run.

mod bundle;
mod recognition;

use std::collections::{BTreeMap, BTreeSet};

use super::GREATEST_FILE_SIZE;
use crate::text::natural_order;
use crate::trace::DetectorRole;
pub(super) use bundle::{MAGIC, read};
pub use recognition::{Channel, base_name};

/// In bytes. Further channels that are smaller are read at once, since nobody would notice the wait.
const LARGE_CHANNELS: f64 = 1e6;

/// A file that holds one detector's trace. `Place` is whatever the caller needs to put its run in order.
#[derive(Debug)]
pub struct ChannelFile<Place> {
    pub place: Place,
    /// The name that its run is to bear.
    pub file: String,
    pub channel: Channel,
    pub bytes: Vec<u8>,
}

/// What is to be imported as one run: a file as it came, or a bundle under the name of its first channel's file.
#[derive(Debug)]
pub struct InjectionFile<Place> {
    pub place: Place,
    pub file: String,
    pub bytes: Vec<u8>,
}

/// Sorts the channels' files of one drop into injections. Each takes the first place of its files.
pub fn injections<Place: Copy + Ord>(files: Vec<ChannelFile<Place>>) -> Vec<InjectionFile<Place>> {
    let mut injections = Vec::new();
    for mut of_one_name in grouped(files, |file| file.channel.injection.to_lowercase()) {
        remove_copies(&mut of_one_name);
        for group in without_repeats(of_one_name) {
            injections.extend(joined(group));
        }
    }
    injections.sort_by_key(|injection| injection.place);
    injections
}

/// Among files of these paths and sizes, the large OpenLab injections, each as the places of its files. The first is the
/// refractometer's, which alone gives the run's result, so the others can be read later.
pub fn large_injections(files: &[(String, f64)]) -> Vec<Vec<usize>> {
    let channel = |(place, (path, _)): (usize, &(String, f64))| Some((place, Channel::of_openlab_path(path)?));
    let channels: Vec<(usize, Channel)> = files.iter().enumerate().filter_map(channel).collect();
    let mut large = Vec::new();
    for mut group in grouped(channels, |(_, channel)| channel.injection.to_lowercase()) {
        group.sort_by_key(|(_, channel)| channel.precedence());
        let names: BTreeSet<String> = group.iter().map(|(_, channel)| channel.name.to_lowercase()).collect();
        let refractometers = group.iter().filter(|(_, channel)| channel.role == DetectorRole::RefractiveIndex).count();
        let further: f64 = group[1..].iter().map(|(place, _)| files[*place].1).sum();
        if names.len() == group.len()
            && refractometers == 1
            && (LARGE_CHANNELS..GREATEST_FILE_SIZE as f64 / 2.0).contains(&further)
        {
            large.push(group.into_iter().map(|(place, _)| place).collect());
        }
    }
    large
}

fn grouped<T, Key: Ord>(items: Vec<T>, key: impl Fn(&T) -> Key) -> Vec<Vec<T>> {
    let mut groups: BTreeMap<Key, Vec<T>> = BTreeMap::new();
    for item in items {
        groups.entry(key(&item)).or_default().push(item);
    }
    groups.into_values().collect()
}

/// A folder that holds its own backup has every file twice.
fn remove_copies<Place>(files: &mut Vec<ChannelFile<Place>>) {
    let mut kept: Vec<ChannelFile<Place>> = Vec::new();
    for file in files.drain(..) {
        if !kept.iter().any(|other| base_name(&other.file) == base_name(&file.file) && other.bytes == file.bytes) {
            kept.push(file);
        }
    }
    *files = kept;
}

/// Divides files of one name into groups that have each channel once. A channel that comes twice shows that the
/// sample was injected twice: the folders tell the injections apart, or else the order of the files does.
fn without_repeats<Place>(files: Vec<ChannelFile<Place>>) -> Vec<Vec<ChannelFile<Place>>> {
    let by_channel = |files: Vec<ChannelFile<Place>>| grouped(files, |file| file.channel.name.to_lowercase());
    let channels = by_channel(files);
    if channels.iter().all(|files| files.len() == 1) {
        return vec![channels.into_iter().flatten().collect()];
    }
    let mut groups = Vec::new();
    for in_folder in grouped(channels.into_iter().flatten().collect(), |file| file.channel.folder.clone()) {
        let channels = by_channel(in_folder);
        let is_regular = channels.iter().all(|files| files.len() == channels[0].len());
        let numbered: Vec<_> = channels.into_iter().flat_map(|files| files.into_iter().enumerate()).collect();
        if is_regular {
            let without_number = |group: Vec<(usize, _)>| group.into_iter().map(|(_, file)| file).collect();
            groups.extend(grouped(numbered, |(number, _)| *number).into_iter().map(without_number));
        } else {
            groups.extend(numbered.into_iter().map(|(_, file)| vec![file]));
        }
    }
    groups
}

fn joined<Place: Copy + Ord>(mut files: Vec<ChannelFile<Place>>) -> Vec<InjectionFile<Place>> {
    files.sort_by_cached_key(|file| (file.channel.precedence(), natural_order(&file.channel.name)));
    let is_bundled = files.len() > 1 || files.iter().any(|file| file.channel.is_instruments_name);
    let bundle = is_bundled.then(|| bundle::written(&files)).filter(|bytes| bytes.len() <= GREATEST_FILE_SIZE);
    match (bundle, files.iter().map(|file| file.place).min()) {
        (Some(bytes), Some(place)) => vec![InjectionFile { place, file: files[0].file.clone(), bytes }],
        _ => files
            .into_iter()
            .map(|ChannelFile { place, file, bytes, .. }| InjectionFile { place, file, bytes })
            .collect(),
    }
}
