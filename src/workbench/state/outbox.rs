//! What waits for the user: notices about files, files to save, and a link.

use super::Link;

#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub file: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Download {
    pub name: String,
    pub bytes: Vec<u8>,
}

#[derive(Debug, Default)]
pub struct Outbox {
    pub notices: Vec<Notice>,
    pub downloads: Vec<Download>,
    /// The one that was asked for, until the user has seen it.
    pub link: Option<Link>,
}

impl Outbox {
    pub fn notify(&mut self, file: &str, text: impl ToString) {
        self.notices.push(Notice { file: file.to_owned(), text: text.to_string() });
    }

    /// It replaces any earlier notice about that `subject`.
    pub(in crate::workbench) fn notify_once(&mut self, subject: &str, text: impl ToString) {
        self.notices.retain(|notice| notice.file != subject);
        self.notify(subject, text);
    }

    pub fn save(&mut self, name: impl Into<String>, content: impl Into<Vec<u8>>) {
        self.downloads.push(Download { name: name.into(), bytes: content.into() });
    }
}
