//! Who takes a POST form: an action of the table, or else the server if the table has served pages.

use std::rc::{Rc, Weak};

use js_sys::Uint8Array;
use web_sys::Node;

use super::dom;
use super::form_data::{FormData, Submitted};
use super::tab::Tab;
use crate::form::{Fields, Submission, UploadedFile};
use crate::html::Html;
use crate::location::Location;
use crate::navigator::{Submit, run_action};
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

/// As metadata of the routes that need it, so that an app with none of those lacks its code.
type Prepare = fn(&Submitted, FormData, Rc<Busy>) -> Submit<Html>;

/// Metadata of a served route.
#[derive(Clone, Copy)]
pub(super) struct ToServer {
    pub(super) prepare: Prepare,
    /// Takes the fields, and whether they go as multipart.
    pub(super) send: fn(FormData, bool, Option<Rc<Busy>>) -> Submit<Html>,
}

/// Metadata of a route with an action.
#[derive(Clone, Copy)]
pub(crate) struct ToAction(pub(super) Prepare);

impl ToAction {
    pub(crate) const CODE: Self = Self(|form, data, busy| {
        let has_files = form.is_multipart();
        Box::new(move |nav, router| {
            Box::pin(async move {
                let _busy = busy;
                run_action(read(data, has_files).await?)(nav, router).await
            })
        })
    });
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

    /// Metadata of any served route, unless the forms for this location have an action in the table.
    pub(super) fn server_for_forms<T: Clone + 'static>(&self, location: &Location) -> Option<T> {
        self.table.settings.base.inside(location)?;
        let of = |route: &RouteInfo| route.metadata::<T>().cloned();
        match self.route_at(location, |route| Some((route.has_action(), of(route)))) {
            Some((true, _)) => None,
            // The list lacks the routes of lazy scopes.
            Some((false, Some(own))) => Some(own),
            _ => self.routes().find_map(of),
        }
    }
}
