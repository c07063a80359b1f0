//! Holding back the files that are channels, until the other channels of their injections can have come.

use crate::import::{Channel, ChannelFile, InjectionFile, injections};
use crate::workbench::Workbench;

impl Workbench {
    pub(super) fn hold_channel(&mut self, path: &str, file: &str, channel: Channel, bytes: Vec<u8>) {
        let place = self.id_for(path);
        self.intake.drop.channels.push(ChannelFile { place, file: file.to_owned(), channel, bytes });
        self.release_channels();
    }

    /// Queues the injections, once no other file is expected.
    pub(super) fn release_channels(&mut self) {
        if self.intake.expected > self.intake.drop.channels.len() {
            return;
        }
        let injections = injections(std::mem::take(&mut self.intake.drop.channels));
        self.intake.expected = injections.len();
        for InjectionFile { place, file, bytes } in injections {
            self.queue_import(place, &file, bytes);
        }
    }

    /// A project brings ids of its own, which may be those that were set aside for the channels.
    pub(super) fn renumber_channels(&mut self) {
        for file in &mut self.intake.drop.channels {
            let folder = self.intake.folders.remove(&file.place).unwrap_or_default();
            file.place = self.sequences.new_id();
            self.intake.folders.insert(file.place, folder);
        }
    }
}
