//! The selected run's verdict and findings, and accepting its reviews.

use elugram::analysis::{Finding, Judgement, Scope, Severity, Verdict};
use elugram::report::run;
use elugram::sequence::Role;
use elugram::text::Named;
use elugram::workbench::{Entry, Workbench};
use leptos::prelude::*;

use crate::controls::{actions, now, sheet};
use crate::store::Store;
use crate::widgets::{Field, button, help, problem, unguarded_button};

/// The verdict in a word, for a list or a table.
pub fn badge(verdict: Verdict) -> AnyView {
    let word = match verdict {
        Verdict::Fit => "Fit",
        Verdict::Review => "Review",
        Verdict::Accepted => "Accepted",
        Verdict::OutOfSpec => "Out of spec",
        Verdict::NoResult => "No result",
    };
    view! { <strong class=format!("mark {}", verdict.name()) title=verdict.title()>{word}</strong> }.into_any()
}

/// Each sentence, and whether it is an open review. The reviews come first. A stop stands in place of the results.
fn sentences(state: &Workbench) -> Vec<(String, bool)> {
    let Some((entry, judgement)) = state.current().and_then(|entry| Some((entry, state.sequences.judgement(entry)?)))
    else {
        return Vec::new();
    };
    let is_open = judgement.needs_review();
    let mut findings = judgement.findings;
    if entry.results().is_none() {
        findings.extend(entry.prepared().iter().flat_map(|prepared| prepared.findings.clone()));
    }
    findings.retain(|finding| finding.kind().severity != Severity::Stop);
    findings.sort_by_key(|finding| !finding.is_review());
    let role = match entry.role {
        Role::Blank => Some("This run is a blank: any averages describe no sample."),
        Role::Marker => Some("This run is the flow marker's: its tallest peak gives the reference volume."),
        Role::Sample | Role::Standard => None,
    };
    let sentence = |finding: &Finding| {
        let reach = match finding.kind().scope {
            Scope::Run => "",
            Scope::Sequence if state.sequences.all().len() == 1 => "All samples: ",
            Scope::Sequence => "All samples of its sequence: ",
        };
        (format!("{reach}{finding}"), is_open && finding.is_review())
    };
    findings.iter().map(sentence).chain(role.map(|text| (text.to_owned(), false))).collect()
}

pub fn view(store: Store) -> AnyView {
    let judgement = store.watch(|state| state.sequences.judgement(state.current()?));
    let verdict = Memo::new(move |_| judgement.read().as_ref().map_or(Verdict::NoResult, |judged| judged.verdict));
    let needs_review = Memo::new(move |_| judgement.read().as_ref().is_some_and(Judgement::needs_review));
    let in_doubt = Memo::new(move |_| judgement.read().as_ref()?.in_doubt());
    let acceptance = Memo::new(move |_| Some(judgement.read().as_ref()?.acceptance.as_ref()?.to_string()));
    // The form is for the run that it was opened on.
    let (selected, opened_for) = (store.watch(|state| state.selection.run), RwSignal::new(None));
    let is_accepting = Memo::new(move |_| needs_review.get() && opened_for.get() == selected.get());
    let control = move || match (acceptance.read().is_some(), needs_review.get() && !is_accepting.get()) {
        (true, _) => Some(unguarded_button("Withdraw", move || store.edit_current(|entry| entry.acceptance = None))),
        (_, true) => Some(unguarded_button("Accept…", move || opened_for.set(selected.get_untracked()))),
        _ => None,
    };
    let has_rival = store.watch(|state| state.current().is_some_and(|entry| entry.rival.is_some()));
    let keep = move || unguarded_button("Keep it here", move || store.edit_current(|entry| entry.rival = None));
    let sentences = store.watch(sentences);
    let items = move || {
        sentences.get().into_iter().map(|(text, is_open)| view! { <li class:review=is_open>{text}</li> }).collect_view()
    };
    view! {
        <div class=move || format!("review-state {}", verdict.get().name()) role="group" aria-label="Verdict" hidden=move || verdict.get() == Verdict::NoResult>
            <strong>{move || verdict.get().title()}</strong>
            <span>{in_doubt}</span>
            {move || has_rival.get().then(keep)}
            {control}
        </div>
        {move || acceptance.get().map(help)}
        <ul class="warnings" aria-label="Warnings">{items}</ul>
        {move || is_accepting.get().then(|| acceptance_form(store, move || opened_for.set(None)))}
        {sheet(store, |state| Some(run::limits(state.current()?.results()?)))}
    }
    .into_any()
}

fn acceptance_form(store: Store, close: impl Fn() + Copy + 'static) -> AnyView {
    let last_name = store.peek(|state| {
        let earlier = state.entries().filter_map(|entry| entry.acceptance.as_ref()).max_by_key(|given| &given.at);
        earlier.map_or(&state.report.heading.analyst, |given| &given.by).clone()
    });
    let (by, reason, refusal) = (RwSignal::new(last_name), RwSignal::new(String::new()), RwSignal::new(None));
    let field = |label: &str, text: RwSignal<String>| {
        Field::new(label).text(Memo::new(move |_| text.get()), move |typed| {
            text.set(typed.to_owned());
            Ok(())
        })
    };
    let accept = move || {
        let sign = |entry: &mut Entry| entry.accept_reviews(&by.get_untracked(), &reason.get_untracked(), now());
        match store.edit(|state| state.current_mut().map(sign)) {
            Some(Err(error)) => refusal.set(Some(error)),
            _ => close(),
        }
    };
    let is_current = store.watch(|state| state.current().is_some_and(|entry| state.sequences.is_current(entry)));
    view! {
        <div class="acceptance" role="group" aria-label="Acceptance">
            {field("Accepted by", by)}
            {field("Reason", reason)}
            {move || refusal.get().map(problem)}
            {actions(vec![button("Accept", is_current, accept), unguarded_button("Cancel", close)])}
        </div>
    }
    .into_any()
}
