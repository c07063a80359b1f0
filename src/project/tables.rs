//! Asking the user how to read a table, and remembering the answer for files of its shape.

use super::opening::Latecomer;
use super::{Entry, Job, RunId, Summary, Workbench};
use crate::import::{Layout, Preview};

/// A table that waits for the user's word.
#[derive(Clone, Debug, PartialEq)]
pub struct TableQuestion {
    pub id: RunId,
    pub file: String,
    /// Why it could not be read as it stands.
    pub cause: Option<String>,
    pub preview: Preview,
}

impl Workbench {
    /// The one that is being asked.
    pub fn table_question(&self) -> Option<&TableQuestion> {
        self.schedule.questions.first().filter(|_| self.arriving() == 0)
    }

    /// Columns from the clipboard. They are previewed unless their shape is known.
    pub fn paste(&mut self, text: &str) {
        self.expect_files(1);
        self.add_pasted(text.to_owned());
    }

    pub(super) fn add_pasted(&mut self, text: String) {
        if let Some(latecomers) = &mut self.schedule.latecomers {
            return latecomers.push(Latecomer::Paste(text));
        }
        let id = self.schedule.new_id();
        self.schedule.pasted.push(id);
        self.queue_import(id, &format!("Pasted columns {}", self.schedule.pasted.len()), text.into_bytes());
    }

    /// Opens the preview of the selected run's table.
    pub fn review_columns(&mut self) {
        let question = |entry: &Entry| {
            Some(TableQuestion {
                id: entry.id,
                file: entry.file.clone(),
                cause: None,
                preview: entry.summary.preview.clone()?,
            })
        };
        let question = self.current().and_then(question);
        self.schedule.questions.extend(question);
    }

    /// Reads again every table of that shape, waiting or open. An answer that only names another
    /// of the file's tables brings up that one's preview.
    pub fn answer_table(&mut self, layout: Layout) {
        let Some(shape) = self.table_question().map(|question| question.preview.shape.clone()) else { return };
        let (asked, others) = std::mem::take(&mut self.schedule.questions)
            .into_iter()
            .partition(|question| question.preview.shape == shape);
        self.schedule.questions = others;
        let open =
            self.entries().filter(|entry| entry.summary.preview.as_ref().is_some_and(|preview| preview.shape == shape));
        let mut files: Vec<(RunId, String)> = open.map(|entry| (entry.id, entry.file.clone())).collect();
        files.extend(asked.into_iter().map(|question: TableQuestion| (question.id, question.file)));
        files.sort();
        files.dedup();
        self.schedule.expected += files.len();
        self.schedule.reviewing = layout.columns.is_empty();
        self.layouts.shapes.insert(shape, layout);
        for (id, file) in files {
            self.schedule.queue.push_back(Job::Import { id, file, bytes: None, layouts: self.layouts.clone() });
        }
    }

    /// Leaves the tables of that shape as they are: unread, or as they were read.
    pub fn dismiss_table(&mut self) {
        let shape = self.table_question().map(|question| question.preview.shape.clone());
        let dismissed =
            self.schedule.questions.extract_if(.., |question| Some(&question.preview.shape) == shape.as_ref());
        let unread: Vec<RunId> =
            dismissed.map(|question| question.id).filter(|id| !self.entries.contains_key(id)).collect();
        self.schedule.queue.push_back(Job::Forget(unread));
    }

    /// Whether a table that could be read must still be shown first.
    pub(super) fn needs_review(&self, id: RunId, summary: &Summary) -> Option<Preview> {
        let preview = summary.preview.as_ref()?;
        let is_known = self.layouts.shapes.get(&preview.shape).is_some_and(|layout| !layout.columns.is_empty());
        (!is_known && (self.schedule.reviewing || self.schedule.pasted.contains(&id))).then(|| preview.clone())
    }
}
