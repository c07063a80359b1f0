//! The workbench as a reactive value, wired to the worker.

use elugram::project::{Entry, RunId, Workbench};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker};

use crate::{files, report_failure};

/// What a memo can hold.
pub trait Value: Clone + PartialEq + Send + Sync + 'static {}
impl<T: Clone + PartialEq + Send + Sync + 'static> Value for T {}

#[derive(Clone, Copy)]
pub struct Bench {
    state: RwSignal<Workbench>,
    worker: StoredValue<Worker, LocalStorage>,
}

impl Bench {
    pub fn new(worker: Worker) -> Self {
        let bench = Self { state: RwSignal::default(), worker: StoredValue::new_local(worker.clone()) };
        let receive = move |event: MessageEvent| match serde_wasm_bindgen::from_value(event.data()) {
            Ok(answer) => bench.edit(|state| state.accept(answer)),
            Err(error) => report_failure(&error.to_string()),
        };
        worker.set_onmessage(Some(Closure::<dyn Fn(MessageEvent)>::new(receive).into_js_value().unchecked_ref()));
        bench
    }

    /// Every change goes through here, and sets the engine to work on what it outdates.
    pub fn edit<T>(self, change: impl FnOnce(&mut Workbench) -> T) -> T {
        let (outcome, job, downloads) = {
            let mut state = self.state.write();
            (change(&mut state), state.next_job(), std::mem::take(&mut state.downloads))
        };
        let post = |job| self.worker.with_value(|worker| worker.post_message(&serde_wasm_bindgen::to_value(&job)?));
        if let Err(error) = job.map_or(Ok(()), post).and_then(|()| downloads.iter().try_for_each(files::save)) {
            report_failure(&format!("{error:?}"));
        }
        outcome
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
