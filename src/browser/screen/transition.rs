//! How a new page relates to the displayed one, which decides what of that stays.

use web_sys::Node;

use super::patch::Keep;
use crate::browser::dom;
use crate::browser::tab::Tab;
use crate::browser::trigger::Gesture;
use crate::html::Html;
use crate::location::Location;
use crate::page::Page;
use crate::request::Cause;

pub(super) struct Transition {
    pub(super) cause: Cause,
    gesture: Option<Gesture>,
    /// The POST form that led here.
    pub(super) form: Option<Node>,
    /// The GET form that led here, or the field whose text code has put in the query. That is no draft.
    pub(super) search: Option<Node>,
    /// The field that the visitor is in.
    pub(super) field: Option<Node>,
    is_same_path: bool,
    /// Whether the page shows a form again that its action has refused.
    pub(super) is_refused: bool,
    pub(super) is_same_page: bool,
    /// As in a search that follows the visitor's typing.
    pub(super) is_refining: bool,
}

impl Transition {
    pub(super) fn new(
        tab: &Tab,
        (to, page): (&Location, &Page<Html>),
        cause: Cause,
        is_first: bool,
        field: Option<Node>,
    ) -> Self {
        let (trigger, from) = (tab.take_trigger(), tab.displayed.borrow().clone());
        let gesture = trigger.as_ref().map(|it| it.gesture);
        let search = match (&trigger, &field) {
            (Some(it), _) if it.gesture == Gesture::Search => Some(it.element.clone()),
            (None, Some(field)) if cause != Cause::Traverse => {
                let typed = dom::text(field, "value");
                let is_in_query = to.query_pairs().any(|(_, value)| value == typed);
                is_in_query.then(|| field.clone())
            }
            _ => None,
        };
        let posted = trigger.filter(|it| it.gesture == Gesture::Post);
        let is_same_path = from.path() == to.path();
        let is_refused = cause == Cause::Submit && page.is_form_again();
        let is_again = is_first || cause == Cause::Refresh;
        Self {
            cause,
            gesture,
            form: posted.map(|it| it.element.clone()),
            search,
            is_same_path,
            is_refused,
            is_same_page: is_refused || (is_again && from.same_document(to)),
            // A tap on a link can leave the focus where it was, so that says nothing.
            is_refining: is_same_path
                && field.is_some()
                && !matches!(cause, Cause::Traverse | Cause::Submit)
                && !matches!(gesture, Some(Gesture::Link | Gesture::Post)),
            field,
        }
    }

    pub(super) fn keep(&self) -> Keep {
        match &self.field {
            _ if self.is_same_page => Keep::All,
            Some(field) if self.is_refining => Keep::Field(field.clone()),
            _ if self.is_same_path => Keep::Unchanged,
            _ => Keep::Surroundings,
        }
    }

    /// A submission has another cause once it has been redirected.
    pub(super) fn accepted_form(&self) -> Option<&Node> {
        self.form.as_ref().filter(|_| self.cause != Cause::Submit)
    }

    /// Whether the visitor has submitted a form, and is done with it.
    pub(super) fn ends_input(&self) -> bool {
        matches!(self.gesture, Some(Gesture::Search | Gesture::Post)) && !self.is_refused
    }
}
