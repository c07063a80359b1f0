//! Labelled inputs. A typed value counts when the field is left or Enter is pressed; one that is
//! refused stays in the field, above the reason.

use elugram::text::parse_number;
use leptos::prelude::*;

use crate::store::Value;

pub struct Field {
    label: String,
    /// Shown in place of `label`, which then only names the field to assistive software.
    caption: Option<&'static str>,
    placeholder: Signal<String>,
}

impl Field {
    pub fn new(label: impl Into<String>) -> Self {
        Self { label: label.into(), caption: None, placeholder: Signal::default() }
    }

    pub fn caption(self, caption: &'static str) -> Self {
        Self { caption: Some(caption), ..self }
    }

    pub fn placeholder(self, placeholder: impl Into<Signal<String>>) -> Self {
        Self { placeholder: placeholder.into(), ..self }
    }

    pub fn text(self, value: Memo<String>, commit: impl Fn(&str) -> Result<(), String> + 'static) -> AnyView {
        let (refusal, input) = (RwSignal::new(None::<String>), NodeRef::<leptos::html::Input>::new());
        let accepted = Trigger::new();
        Effect::new(move || {
            accepted.track();
            input.get().inspect(|input| input.set_value(&value.get()));
            refusal.set(None);
        });
        let change = move |event| match commit(event_target_value(&event).trim()) {
            Ok(()) => accepted.notify(),
            Err(reason) => refusal.set(Some(reason)),
        };
        let caption = self.caption.map_or(self.label.clone(), String::from);
        view! {
            <label class="field">
                <span class="caption">{caption}</span>
                <input
                    type="text" autocomplete="off" spellcheck="false" node_ref=input aria-label=self.label
                    aria-invalid=move || refusal.read().is_some().to_string() placeholder=self.placeholder on:change=change
                />
                {move || refusal.get().map(|reason| view! { <span class="refusal" role="alert">{reason}</span> })}
            </label>
        }
        .into_any()
    }

    /// An empty field is `None`.
    pub fn number(
        self,
        value: Memo<Option<f64>>,
        commit: impl Fn(Option<f64>) -> Result<(), String> + 'static,
    ) -> AnyView {
        let rounded = |value: f64| {
            let value = format!("{value:.5e}").parse().unwrap_or(value);
            if value == 0.0 || (1e-4..1e10).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
        };
        self.text(Memo::new(move |_| value.get().map(rounded).unwrap_or_default()), move |text| {
            match parse_number(text) {
                None if !text.is_empty() => Err(format!("“{text}” is not a number. Type one such as 12.5.")),
                number => commit(number),
            }
        })
    }

    /// As `number`, for a setting that any number suits.
    pub fn any_number(self, value: Memo<Option<f64>>, commit: impl Fn(Option<f64>) + 'static) -> AnyView {
        self.number(value, move |number| {
            commit(number);
            Ok(())
        })
    }
}

/// A drop-down list. `field` gives its label.
pub fn choice<T: Value>(
    field: Field,
    options: Vec<(T, impl Into<String>)>,
    value: Memo<T>,
    commit: impl Fn(T) + 'static,
) -> AnyView {
    let (values, texts): (Vec<T>, Vec<String>) = options.into_iter().map(|(value, text)| (value, text.into())).unzip();
    let option = |(own, text): (T, String)| view! { <option prop:selected=move || value.get() == own>{text}</option> };
    let options = values.clone().into_iter().zip(texts).map(option).collect_view();
    let change = move |event| {
        let index = event_target::<web_sys::HtmlSelectElement>(&event).selected_index();
        usize::try_from(index).ok().and_then(|index| values.get(index)).cloned().map(&commit);
    };
    let caption = field.caption.map_or(field.label.clone(), String::from);
    view! {
        <label class="field">
            <span class="caption">{caption}</span>
            <select aria-label=field.label on:change=change>{options}</select>
        </label>
    }
    .into_any()
}

pub fn tick(field: Field, value: impl Into<Signal<bool>>, commit: impl Fn(bool) + 'static) -> AnyView {
    let caption = field.caption.map_or(field.label.clone(), String::from);
    view! {
        <label class="tick">
            <input type="checkbox" aria-label=field.label prop:checked=value.into() on:change=move |event| commit(event_target_checked(&event)) />
            <span class="caption">{caption}</span>
        </label>
    }
    .into_any()
}

pub fn button(text: &'static str, enabled: impl Into<Signal<bool>>, action: impl Fn() + 'static) -> AnyView {
    let enabled = enabled.into();
    view! { <button type="button" disabled=move || !enabled.get() on:click=move |_| action()>{text}</button> }
        .into_any()
}

pub fn help(text: impl Into<String>) -> AnyView {
    view! { <p class="help">{text.into()}</p> }.into_any()
}

/// An error that stands where a result would.
pub fn problem(error: impl ToString) -> AnyView {
    let text = error.to_string();
    view! { <p class="problem" role="alert">{text}</p> }.into_any()
}
