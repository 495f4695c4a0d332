//! Who takes a POST form: an action of the table, or else the server if the table has served pages.

use std::rc::{Rc, Weak};

use futures_util::TryFutureExt;
use js_sys::Uint8Array;
use web_sys::Node;

use super::dom;
use super::form_data::FormData;
use super::tab::Tab;
use crate::form::{Fields, Submission, UploadedFile};
use crate::html::Html;
use crate::location::Location;
use crate::navigator::Submit;
use crate::router::Router;
use crate::table::{Matched, RouteInfo};

/// Marks a form as being sent, until this is dropped.
pub(super) struct Busy {
    pub(super) form: Node,
}

impl Busy {
    /// `None` if it is being sent already. The attribute cannot tell, since an app may set it too.
    pub(super) fn begin(form: &Node, tab: &Tab) -> Option<Rc<Self>> {
        let mut sending = tab.sending.take();
        sending.retain(|it| it.strong_count() > 0);
        let mut others = sending.iter().filter_map(Weak::upgrade);
        let busy = others.all(|it| it.form != *form).then(|| {
            dom::set_attribute(form, "aria-busy", "true");
            Rc::new(Self { form: form.clone() })
        });
        sending.extend(busy.as_ref().map(Rc::downgrade));
        tab.sending.set(sending);
        busy
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        dom::ask(&self.form, "removeAttribute", "aria-busy");
    }
}

/// For an action of the table.
pub(super) fn to_action(data: FormData, has_files: bool, busy: Rc<Busy>) -> Submit<Html> {
    let read = move |_: &_, _| Box::pin(read(data, has_files).err_into()) as _;
    Submit::Unread(Box::new(read), Box::new(busy))
}

/// The form as a server would have read it.
async fn read(data: FormData, has_files: bool) -> Result<Submission, tower::BoxError> {
    let (mut fields, mut files) = (Fields::default(), Vec::new());
    for (name, text, value) in data.entries() {
        if value.is_string() || !has_files {
            fields.push(&name, &text);
        } else if !text.is_empty() {
            let bytes = dom::settled(dom::call(&value, "arrayBuffer", &[])).await;
            let bytes = Uint8Array::new(&bytes.ok_or("a chosen file cannot be read")?);
            let file = UploadedFile::new(&text, dom::text(&value, "type"), bytes.to_vec());
            files.push((name, file));
        }
    }
    Ok(Submission::new(fields, files))
}

impl<V: 'static> Router<V> {
    /// Looks at the route for a location, whichever final slash that has.
    pub(super) fn route_at<T>(
        &self,
        location: &Location,
        look: impl FnOnce(&RouteInfo) -> Option<T>,
    ) -> Option<T> {
        let location = self.table.with_right_slash(location.to_canonical());
        look(Some(Matched::new(self.table.lease(), &location).entry()).filter(|it| it.is_route())?)
    }

    /// Whether the table has a served route, and no action or service for the forms to this location.
    pub(super) fn sends_forms_to_server(&self, location: &Location) -> bool {
        self.table.settings.base.inside(location).is_some()
            && match self.route_at(location, |it| {
                Some((it.has_action() || it.is_service(), it.is_served()))
            }) {
                Some((true, _)) => false,
                // The list lacks the routes of lazy scopes.
                Some((false, true)) => true,
                _ => self.routes().any(RouteInfo::is_served),
            }
    }
}
