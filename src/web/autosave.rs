//! Hands every change of the project to `scripts/keep.js`.

use std::collections::BTreeSet;

use elugram::project::{Stored, Workbench};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::bench::Bench;
use crate::script;

#[derive(Serialize)]
struct State<'a> {
    project: String,
    gist: String,
    keys: &'a BTreeSet<String>,
    added: Vec<(String, String)>,
    generation: u32,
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
    pub fn start(bench: Bench, problem: Option<String>) -> Self {
        let autosave = Self { problem: RwSignal::new(problem), earlier: RwSignal::default(), writes: RwSignal::new(0) };
        let revision = bench.watch(|state| (state.arriving() == 0).then(|| (state.revision(), state.generation())));
        let mut held = BTreeSet::new();
        Effect::new(move || {
            if revision.get().is_some_and(|revision| revision != (0, 0)) {
                bench.peek(|state| autosave.write(state, &mut held));
            }
        });
        autosave
    }

    /// `held` names the sources that the script has.
    fn write(self, state: &Workbench, held: &mut BTreeSet<String>) {
        let new = state.sources().filter(|source| !held.contains(&source.key));
        let added = new.map(|source| (source.key.clone(), source.text())).collect();
        *held = state.sources().map(|source| source.key.clone()).collect();
        let gist = if state.is_blank() { String::new() } else { state.gist() };
        let (project, generation) = (state.project().to_compact_json(), state.generation());
        let message = serde_wasm_bindgen::to_value(&State { project, gist, keys: held, added, generation });
        self.follow(script::keep(message.unwrap_or_default()));
    }

    fn follow(self, writing: js_sys::Promise) {
        self.writes.update(|count| *count += 1);
        script::after(writing, move |problem| {
            self.problem.set(problem.as_string().filter(|text| !text.is_empty()));
            self.writes.update(|count| *count -= 1);
        });
    }

    pub fn is_writing(self) -> bool {
        self.writes.get() > 0
    }

    pub fn list_earlier(self) {
        script::after(script::earlier_work(), move |list| {
            self.earlier.set(serde_wasm_bindgen::from_value(list).unwrap_or_default());
        });
    }

    pub fn delete(self, id: &str) {
        self.earlier.update(|list| list.retain(|work| work.id != id));
        self.follow(script::remove_work(id));
    }
}
