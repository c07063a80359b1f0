//! The workbench as a reactive value, wired to the workers.

use std::time::Duration;

use elugram::sequence::RunId;
use elugram::workbench::{Answer, Entry, Workbench};
use js_sys::Uint8Array;
use leptos::prelude::*;

use crate::javascript;

const MOST_WORKERS: f64 = 4.0;
/// With more runs than this, a batch's results are shown at intervals, and not one by one.
const MANY_RUNS: usize = 40;
const INTERVAL: Duration = Duration::from_millis(300);

/// What a memo can hold.
pub trait Value: Clone + PartialEq + Send + Sync + 'static {}
impl<T: Clone + PartialEq + Send + Sync + 'static> Value for T {}

#[derive(Clone, Copy)]
pub struct Store {
    state: RwSignal<Workbench>,
    lanes: usize,
    is_showing_due: StoredValue<bool>,
}

impl Store {
    pub fn new() -> Self {
        let lanes = window().navigator().hardware_concurrency().clamp(1.0, MOST_WORKERS) as usize;
        let mut state = Workbench::default();
        state.jobs.has_helpers = lanes > 1;
        Self { state: RwSignal::new(state), lanes, is_showing_due: StoredValue::new(false) }
    }

    /// Every change goes through here, and sets the engines to work on what it outdates.
    pub fn edit<T>(self, change: impl FnOnce(&mut Workbench) -> T) -> T {
        let outcome = change(&mut self.state.write_untracked());
        self.dispatch();
        self.state.notify();
        outcome
    }

    /// For one of the many steps of a batch.
    pub fn advance(self, change: impl FnOnce(&mut Workbench)) {
        change(&mut self.state.write_untracked());
        self.dispatch();
        if !self.peek(|state| state.entries().len() + state.arriving() > MANY_RUNS && state.is_in_batch()) {
            self.state.notify();
        } else if !self.is_showing_due.get_value() {
            self.is_showing_due.set_value(true);
            let show = move || {
                self.is_showing_due.set_value(false);
                self.state.notify();
            };
            set_timeout(show, INTERVAL);
        }
    }

    pub fn accept(self, lane: usize, answer: Answer) {
        let shown = |state: &Workbench| state.current().map(|entry| state.sequences.freshness(entry));
        let before = self.peek(shown);
        self.advance(|state| state.accept_in(lane, answer));
        if self.peek(shown) != before {
            self.state.notify();
        }
    }

    fn dispatch(self) {
        let mut state = self.state.write_untracked();
        for lane in 0..self.lanes {
            let Some(job) = (if lane == 0 { state.next_job() } else { state.next_batch_job(lane) }) else { continue };
            let message = serde_wasm_bindgen::to_value(&job).map_err(Into::into);
            if let Err(error) = message.and_then(|message| javascript::send_job(lane, message)) {
                javascript::report_failure(&format!("{error:?}"));
            }
        }
        for file in state.take_downloads() {
            javascript::download(&file.name, &Uint8Array::from(&file.bytes[..]));
        }
    }

    pub fn notify(self, subject: &str, text: &str) {
        self.edit(|state| state.outbox.notify(subject, text));
    }

    pub fn edit_run(self, id: RunId, change: impl FnOnce(&mut Entry)) {
        self.edit(|state| state.entry_mut(id).map(change));
    }

    pub fn edit_current(self, change: impl FnOnce(&mut Entry)) {
        self.edit(|state| state.current_mut().map(change));
    }

    /// A part of the state, which notifies only when it changes.
    pub fn watch<T: Value>(self, part: impl Fn(&Workbench) -> T + Send + Sync + 'static) -> Memo<T> {
        Memo::new(move |_| self.state.with(&part))
    }

    /// As `watch`, for a part that is made from its own last value too.
    pub fn follow<T: Value>(self, part: impl Fn(&Workbench, Option<&T>) -> T + Send + Sync + 'static) -> Memo<T> {
        Memo::new(move |last| part(&self.state.read(), last))
    }

    /// As `watch`, but it keeps its last value while `waits`.
    pub fn watch_unless<T: Value + Default>(self, waits: fn(&Workbench) -> bool, part: fn(&Workbench) -> T) -> Memo<T> {
        Memo::new_owning(move |last: Option<T>| {
            let state = self.state.read();
            if waits(&state) {
                return (last.unwrap_or_default(), false);
            }
            let new = part(&state);
            let is_changed = last.as_ref() != Some(&new);
            (new, is_changed)
        })
    }

    pub fn watch_run<T: Value + Default>(
        self,
        id: RunId,
        part: impl Fn(&Entry) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        self.watch(move |state| state.entry(id).map(&part).unwrap_or_default())
    }

    pub fn watch_current<T: Value + Default>(self, part: impl Fn(&Entry) -> T + Send + Sync + 'static) -> Memo<T> {
        self.watch(move |state| state.current().map(&part).unwrap_or_default())
    }

    pub fn peek<T>(self, part: impl FnOnce(&Workbench) -> T) -> T {
        self.state.with_untracked(part)
    }
}
