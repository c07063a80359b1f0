//! The selected run's verdict and findings.

use elugram::analysis::{Finding, Judgement, Severity, Verdict};
use elugram::sequence::Role;
use elugram::text::Named;
use elugram::workbench::Workbench;
use leptos::prelude::*;

use crate::store::Store;
use crate::widgets::{Field, tick};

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
    let Some((entry, judgement)) = state.current().and_then(|entry| Some((entry, state.judgement(entry)?))) else {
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
    let sentence = |finding: &Finding| (finding.to_string(), is_open && finding.is_review());
    findings.iter().map(sentence).chain(role.map(|text| (text.to_owned(), false))).collect()
}

pub fn view(store: Store) -> AnyView {
    let judgement = store.watch(|state| state.judgement(state.current()?));
    let verdict = Memo::new(move |_| judgement.read().as_ref().map_or(Verdict::NoResult, |judged| judged.verdict));
    let is = move |test: fn(&Judgement) -> bool| Memo::new(move |_| judgement.read().as_ref().is_some_and(test));
    let (has_reviews, is_accepted) =
        (is(|judged| judged.reviews().next().is_some()), is(|judged| judged.acceptance.is_some()));
    let accept = move |on| store.edit_current(|entry| entry.accept_reviews(on));
    let sentences = store.watch(sentences);
    let items = move || {
        sentences.get().into_iter().map(|(text, is_open)| view! { <li class:review=is_open>{text}</li> }).collect_view()
    };
    view! {
        <div class=move || format!("review-state {}", verdict.get().name()) hidden=move || verdict.get() == Verdict::NoResult>
            <strong>{move || verdict.get().title()}</strong>
            {move || has_reviews.get().then(|| tick(Field::new("Accept"), is_accepted, accept))}
        </div>
        <ul class="warnings" aria-label="Warnings">{items}</ul>
    }
    .into_any()
}
