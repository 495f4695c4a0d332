//! A form's field, with what the visitor typed and what is wrong with it.

use maud::{Markup, html};
use tower_nav::Submission;

pub(crate) struct Field<'a> {
    name: &'static str,
    /// What was typed, or else what is saved.
    pub(crate) value: &'a str,
    /// For `aria-invalid`.
    pub(crate) invalid: Option<&'static str>,
    /// For `aria-describedby`.
    pub(crate) message_id: Option<String>,
    message: Option<&'a str>,
}

impl<'a> Field<'a> {
    pub(crate) fn new(form: &'a Submission, name: &'static str, saved: &'a str) -> Self {
        Self {
            value: form.value(name).unwrap_or(saved),
            ..Self::secret(form, name)
        }
    }

    /// A field that is never sent back to the visitor.
    pub(crate) fn secret(form: &'a Submission, name: &'static str) -> Self {
        let message = form.error(name);
        Self {
            name,
            value: "",
            invalid: message.map(|_| "true"),
            message_id: message.map(|_| format!("{name}-error")),
            message,
        }
    }

    /// The control with its label, and any message beside it.
    pub(crate) fn labelled(&self, label: &str, control: Markup) -> Markup {
        html! {
            div.field {
                label for=(self.name) { (label) }
                (control)
                @if let Some(message) = self.message {
                    p.fault id=[&self.message_id] role="alert" { (message) }
                }
            }
        }
    }
}
