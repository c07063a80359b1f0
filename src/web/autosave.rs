//! Hands every change of the project to `scripts/autosave.js`.

use std::collections::BTreeSet;
use std::time::Duration;

use elugram::saved::Stored;
use elugram::workbench::Workbench;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::javascript;
use crate::store::Store;

/// While the work is not being kept, writing it is tried again this often.
const RETRY: Duration = Duration::from_secs(20);

#[derive(Serialize)]
struct State<'a> {
    project: String,
    gist: String,
    keys: &'a BTreeSet<String>,
    added: Vec<(String, String)>,
    generation: u32,
}

/// It changes whenever there is something new to keep.
#[derive(Clone, Copy, Default, PartialEq)]
struct Revision {
    edits: u64,
    generation: u32,
    results: u64,
}

/// A project of another visit or tab.
#[derive(Clone, Deserialize)]
pub struct Earlier {
    pub id: String,
    pub gist: String,
    pub saved: String,
}

#[derive(Clone, Copy)]
pub struct Autosave {
    /// Why the work is not being kept.
    pub problem: RwSignal<Option<String>>,
    pub earlier: RwSignal<Vec<Earlier>>,
    writes: RwSignal<u32>,
}

impl Autosave {
    pub fn start(store: Store, problem: Option<String>) -> Self {
        let autosave = Self { problem: RwSignal::new(problem), earlier: RwSignal::default(), writes: RwSignal::new(0) };
        // Results come after the edit that they answer, and are written once they are all there.
        let revision = store.follow(|state, last: Option<&Revision>| {
            let last = last.copied().unwrap_or_default();
            if state.arriving() > 0 {
                return last;
            }
            let results = state.results_revision().unwrap_or(last.results);
            Revision { edits: state.history.revision(), generation: state.generation(), results }
        });
        let mut held = BTreeSet::new();
        Effect::new(move || {
            if revision.get() != Revision::default() {
                store.peek(|state| autosave.write(state, &mut held));
            }
        });
        let retry = move || {
            if autosave.problem.get_untracked().is_some() && autosave.writes.get_untracked() == 0 {
                autosave.retry();
            }
        };
        set_interval(retry, RETRY);
        autosave
    }

    /// `held` names the sources that the script has.
    fn write(self, state: &Workbench, held: &mut BTreeSet<String>) {
        let new = state.sequences.sources().filter(|source| !held.contains(&source.key));
        let added = new.map(|source| (source.key.clone(), source.text())).collect();
        *held = state.sequences.sources().map(|source| source.key.clone()).collect();
        let gist = if state.is_blank() { String::new() } else { state.sequences.gist() };
        let (project, generation) = (state.project().to_compact_json(), state.generation());
        let message = serde_wasm_bindgen::to_value(&State { project, gist, keys: held, added, generation });
        self.follow(javascript::keep(message.unwrap_or_default()));
    }

    fn follow(self, writing: js_sys::Promise) {
        self.writes.update(|count| *count += 1);
        javascript::after(writing, move |problem| {
            self.problem.set(problem.as_string().filter(|text| !text.is_empty()));
            self.writes.update(|count| *count -= 1);
        });
    }

    pub fn retry(self) {
        self.follow(javascript::retry_keeping());
    }

    pub fn is_writing(self) -> bool {
        self.writes.get() > 0
    }

    pub fn list_earlier(self) {
        javascript::after(javascript::earlier_work(), move |list| {
            self.earlier.set(serde_wasm_bindgen::from_value(list).unwrap_or_default());
        });
    }

    pub fn delete(self, id: &str) {
        self.earlier.update(|list| list.retain(|work| work.id != id));
        self.follow(javascript::remove_work(id));
    }
}
