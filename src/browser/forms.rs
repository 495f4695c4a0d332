//! Deciding which submissions are the app's. All others stay the browser's.

use web_sys::Event;

use super::form_data::{Submitted, encode};
use super::links::{Links, nearest};
use super::submit::{Busy, to_action};
use super::trigger::Gesture;
use super::{dom, served, unsaved};
use crate::location::Location;
use crate::navigator::Submit;

impl Links {
    pub(super) fn submit(&self, event: &Event) {
        let Some(form) = nearest(event, "form").filter(|_| !event.default_prevented()) else {
            return;
        };
        let submitter = dom::relative(event, "submitter");
        let submitted = Submitted { form, submitter };
        let taken = match submitted.is_post() {
            true => self.post(event, &submitted),
            false => self.search(event, &submitted, Gesture::Search),
        };
        if taken.is_some() {
            event.prevent_default();
        } else if dom::attribute(&submitted.form, unsaved::CONFIRM).is_some() {
            self.tab.is_leaving.set(!submitted.keeps_document());
        }
    }

    pub(super) fn input(&self, event: &Event) {
        let form =
            nearest(event, "input,textarea,select").and_then(|it| dom::relative(&it, "form"));
        if let Some(form) = form.filter(|it| dom::matches(it, "[data-autosubmit]:valid")) {
            let submitter = None;
            let submitted = Some(Submitted { form, submitter }).filter(|it| !it.is_post());
            submitted.and_then(|it| self.search(event, &it, Gesture::Typing));
        }
    }

    fn search(&self, event: &Event, submitted: &Submitted, gesture: Gesture) -> Option<()> {
        let action = self.action(event, submitted)?;
        let query = encode(&submitted.data()?);
        let to = Location::from_parts(action.path(), Some(&query), action.fragment());
        let to = self.is_page(&to).then_some(to)?;
        // Typing in a layout's search field must not take another page out of the history.
        let is_same_path = to.path() == self.tab.displayed.borrow().path();
        let navigation = match gesture == Gesture::Typing && is_same_path {
            true => self.navigator.replace(to),
            false => self.navigator.push(to),
        };
        self.tab.begin(gesture, submitted.form.clone(), navigation);
        Some(())
    }

    fn post(&self, event: &Event, submitted: &Submitted) -> Option<()> {
        let (to, form) = (self.action(event, submitted)?, &submitted.form);
        let is_for_server = self.router.sends_forms_to_server(&to);
        if !is_for_server {
            self.router
                .route_at(&to, |route| route.has_action().then_some(()))?;
        }
        let data = submitted.data()?;
        if let Some(busy) = Busy::begin(form, &self.tab)
            && unsaved::may_leave(&self.tab, Some(&to), Some(form))
        {
            let submit = match is_for_server {
                true => Submit::Remote(served::submit(data, submitted.is_multipart(), Some(busy))),
                false => to_action(data, submitted.is_multipart(), busy),
            };
            let navigation = self.navigator.submit_with(to.into(), submit);
            self.tab.begin(Gesture::Post, form.clone(), navigation);
        }
        Some(())
    }

    fn action(&self, event: &Event, submitted: &Submitted) -> Option<Location> {
        if submitted.is_native() || !self.is_for_app(event, submitted.attribute("target")) {
            return None;
        }
        match submitted.attribute("action").filter(|it| !it.is_empty()) {
            Some(action) => self.resolve(&action),
            None => Some(self.tab.address.current()),
        }
    }
}
