//! Asking the user how to read a table, and remembering the answer for files of its shape.

use std::sync::Arc;

use super::Latecomer;
use crate::import::{Layout, Preview, table_text};
use crate::saved::Source;
use crate::sequence::{CalibrationSource, RunId, Summary};
use crate::workbench::{Entry, Workbench};

/// A table that waits for the user's word.
#[derive(Clone, Debug, PartialEq)]
pub struct TableQuestion {
    pub id: RunId,
    pub file: String,
    /// Why it could not be read as it stands.
    pub cause: Option<String>,
    pub preview: Preview,
    pub source: Arc<Source>,
}

impl TableQuestion {
    /// `None` unless the run was read from a plain table.
    fn about(entry: &Entry) -> Option<Self> {
        let (file, source) = (entry.file.clone(), entry.state.source.clone());
        Some(Self { id: entry.id, file, cause: None, preview: entry.summary.preview.clone()?, source })
    }
}

impl Workbench {
    /// The one that is being asked.
    pub fn table_question(&self) -> Option<&TableQuestion> {
        self.intake.questions.first().filter(|_| self.arriving() == 0)
    }

    pub(in crate::workbench) fn accept_question(&mut self, question: TableQuestion) {
        self.intake.drop.questions.push(question.id);
        self.intake.questions.push(question);
        self.arrived();
    }

    /// Columns from the clipboard. They are previewed unless their shape is known.
    pub fn paste(&mut self, text: &str) {
        self.expect_files(1);
        self.add_pasted(text.to_owned());
    }

    pub(in crate::workbench) fn add_pasted(&mut self, text: String) {
        if let Some(latecomers) = &mut self.intake.latecomers {
            return latecomers.push(Latecomer::Paste(text));
        }
        let id = self.sequences.new_id();
        self.intake.pasted.push(id);
        self.queue_import(id, &format!("Pasted columns {}", self.intake.pasted.len()), text.into_bytes());
    }

    /// Calibrates from a file's table, whose text can then be edited.
    pub fn open_calibration_table(&mut self, file: &str, bytes: &[u8]) {
        match table_text(bytes) {
            Ok(text) => {
                let setup = &mut self.shown_mut().setup.calibration;
                (setup.source, setup.table, setup.decimal) = (CalibrationSource::Table, text, None);
                setup.left_out.clear();
            }
            Err(error) => self.outbox.notify(file, error),
        }
    }

    /// Opens the preview of the selected run's table.
    pub fn review_columns(&mut self) {
        let question = self.current().and_then(TableQuestion::about);
        self.intake.questions.extend(question);
    }

    /// Reads again every table of that shape, waiting or open. An answer that only names another
    /// of the file's tables brings up that one's preview.
    pub fn answer_table(&mut self, layout: Layout) {
        let Some(shape) = self.table_question().map(|question| question.preview.shape.clone()) else { return };
        let has_shape = |question: &TableQuestion| question.preview.shape == shape;
        let mut tables: Vec<TableQuestion> =
            self.entries().filter_map(TableQuestion::about).filter(has_shape).collect();
        tables.extend(self.intake.questions.extract_if(.., |question| has_shape(question)));
        tables.sort_by_key(|table| table.id);
        tables.dedup_by_key(|table| table.id);
        self.intake.expected += tables.len();
        self.intake.drop.is_under_review = layout.columns.is_empty();
        self.layouts.shapes.insert(shape, layout);
        for table in tables {
            self.queue_import(table.id, &table.file, table.source.bytes().unwrap_or_default());
        }
    }

    /// Leaves the tables of that shape as they are: unread, or as they were read.
    pub fn dismiss_table(&mut self) {
        let Some(shape) = self.table_question().map(|question| question.preview.shape.clone()) else { return };
        self.intake.questions.retain(|question| question.preview.shape != shape);
    }

    /// The preview of a table that could be read, but must still be shown first.
    pub(in crate::workbench) fn preview_to_confirm(&self, id: RunId, summary: &Summary) -> Option<Preview> {
        let preview = summary.preview.as_ref()?;
        let is_known = self.layouts.shapes.get(&preview.shape).is_some_and(|layout| !layout.columns.is_empty());
        let is_in_doubt = self.intake.drop.is_under_review || self.intake.pasted.contains(&id);
        (is_in_doubt && !is_known).then(|| preview.clone())
    }
}
