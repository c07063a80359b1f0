//! Filing the engines' answers.

use serde_bytes::ByteBuf;

use super::{Answer, Outstanding};
use crate::sequence::Step;
use crate::workbench::{Carries, Link, Question, TableQuestion, Workbench};

impl Workbench {
    pub fn accept(&mut self, answer: Answer) {
        self.accept_in(0, answer);
    }

    pub fn accept_in(&mut self, lane: usize, answer: Answer) {
        if !matches!(answer, Answer::Done) {
            self.jobs.losses = 0;
        }
        if let Some(outstanding) = self.jobs.lanes.remove(&lane) {
            self.file_answer(outstanding, answer);
        }
    }

    pub(in crate::workbench) fn file_answer(&mut self, outstanding: Outstanding, answer: Answer) {
        match (outstanding, answer) {
            (_, Answer::Imported { id, file, summary, source }) => {
                self.jobs.loaded.insert(id, source.clone());
                self.accept_run(id, &file, *summary, source);
            }
            (_, Answer::Unsure { id, file, cause, preview, source }) => {
                self.accept_question(TableQuestion { id, file, cause: Some(cause), preview: *preview, source });
            }
            (_, Answer::Unpacked(members)) => self.accept_members(
                members.into_iter().map(|(file, bytes)| (file, bytes.map(ByteBuf::into_vec))).collect(),
            ),
            (_, Answer::NotImported { file, error }) => self.refuse(&file, error.into()),
            (_, Answer::Opened { file, project, runs }) => {
                let ids = project.runs.iter().map(|run| run.id);
                self.jobs.loaded = ids.zip(runs.iter().map(|(_, source)| source.clone())).collect();
                self.accept_project(file, *project, runs);
            }
            (_, Answer::NotOpened { file, error }) => self.refuse_project(file, error.into()),
            (_, Answer::Example(files)) => self.accept_example(files),
            (_, Answer::Standards { id, file, content }) => self.accept_standards_file(id, &file, content),
            (_, Answer::Inspected(inspected)) => self.accept_inspection(*inspected),
            (Outstanding::Step(step), Answer::Stepped(outcome)) => {
                let is_proposal = matches!(step, Step::LowMassEnd(_));
                self.sequences.accept(step, outcome);
                if is_proposal {
                    self.history.complete_proposals(&self.sequences);
                }
            }
            (Outstanding::Analysis { id, stamp, correct }, Answer::Analysed(analysis)) => {
                if let Some(entry) = self.entry_mut(id) {
                    entry.state.file_analysis(analysis, *stamp, correct);
                }
                self.jobs.note_new_results();
            }
            (Outstanding::Study(asked), Answer::Studied(result)) => match *asked {
                (subject, Question::Intervals(uncertainty)) => self.file_intervals(subject, uncertainty, result),
                (subject, question) => self.studies.results.file(subject, question, result),
            },
            (_, Answer::Shared(ids, settings)) => self.accept_series(&ids, settings),
            (Outstanding::Channels { id, first }, Answer::Completed(outcome)) => {
                self.accept_channels(id, &first, outcome)
            }
            (_, Answer::Fitted(id, fit)) => self.accept_fit(id, fit),
            (Outstanding::Plates(request), Answer::Counted(run)) => {
                self.column_tests.counted = Some((*request, run.map(|run| *run)));
            }
            (Outstanding::Simulation(setup), Answer::Simulated(answer)) => {
                self.studies.simulated = Some((*setup, *answer))
            }
            (_, Answer::SimulatedRun(destination, files)) => self.accept_simulated_run(destination, files),
            (_, Answer::Preview(html)) => self.report.preview = Some(html),
            (_, Answer::Verified(html)) => self.report.verified = Some(html),
            (_, Answer::Link(fragment)) => self.outbox.link = Some(Link::new(fragment, Carries::Data)),
            (_, Answer::File { name, bytes }) => self.outbox.save(name, bytes.into_vec()),
            (_, Answer::Failed { file, error }) => self.outbox.notify(&file, error),
            _ => {}
        }
    }
}
