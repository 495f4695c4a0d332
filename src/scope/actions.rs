//! Giving a route its actions.

use std::borrow::Cow;

use http::StatusCode;
use tower::BoxError;

use super::route::Route;
use crate::error::NavigationError;
use crate::page::Page;
use crate::pipeline::Action;
use crate::platform::MaybeSend;
use crate::request::NavigationRequest;
use crate::step::{IntoRedirect, Step};
#[cfg(feature = "serde")]
use crate::{form::FromSubmission, platform::MaybeSync, step::action_fn};

impl<V: MaybeSend + 'static> Route<V> {
    /// A route of actions alone, such as `/logout`. A GET of it is a 405.
    ///
    /// An action that names no other page leads back to the one that the form was on. An
    /// [`Invalid`](crate::Invalid) is an error like any other, since there is no form to show again.
    pub fn without_page() -> Self {
        let refusal = || NavigationError::new(StatusCode::METHOD_NOT_ALLOWED).into();
        let mut route = Self::show(move |_| Err::<Page<V>, BoxError>(refusal()));
        route.methods.has_page = false;
        route
    }

    /// Sets the action that takes this route's forms, as a closure. See
    /// [`action_service`](Self::action_service) for when it runs.
    ///
    /// It gets the form as a struct. If a field does not parse it is not called, and the page is shown
    /// again with a message for each such field.
    ///
    /// ```
    /// use tower_nav::{Html, Invalid, Redirect, Route};
    ///
    /// #[derive(serde::Deserialize)]
    /// struct Order { copies: u8 }
    ///
    /// let order = Route::show(|nav| Html::text(nav.submission().error("copies").unwrap_or("How many?")))
    ///     .action(async |_, order: Order| match order.copies {
    ///         0 => Err(Invalid::field("copies", "Order at least one.").into()),
    ///         _ => Ok(Redirect::to("/thanks")),
    ///     });
    /// ```
    #[cfg(feature = "serde")]
    pub fn action<F, T, Fut, R>(self, action: F) -> Self
    where
        F: FnOnce(NavigationRequest, T) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
        T: FromSubmission + 'static,
        Fut: Future<Output = Result<R, BoxError>> + MaybeSend + 'static,
        R: IntoRedirect + 'static,
    {
        self.named_action("", action)
    }

    /// Like [`action`](Self::action), for the forms that send `name` in the field `_action`.
    #[cfg(feature = "serde")]
    pub fn named_action<F, T, Fut, R>(self, name: impl Into<Cow<'static, str>>, action: F) -> Self
    where
        F: FnOnce(NavigationRequest, T) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
        T: FromSubmission + 'static,
        Fut: Future<Output = Result<R, BoxError>> + MaybeSend + 'static,
        R: IntoRedirect + 'static,
    {
        let call = move |nav| action_fn::call(action.clone(), nav, false);
        self.named_action_service(name, tower::service_fn(call))
    }

    /// Sets the action that takes this route's forms, as a service, which finds the form in
    /// [`NavigationRequest::submission`].
    ///
    /// It runs once the before filters of every level have passed, wherever it is written among them,
    /// and before any fetch. It is called at most once for a submission, and goes on to its end if the
    /// visitor leaves. A retry layer inside this service is the service's own affair, but the closure of
    /// an `action_fn` runs once even then.
    ///
    /// A success is a 303. An [`Invalid`](crate::Invalid) shows the page again, as a 422. Any other
    /// error goes to the handlers.
    pub fn action_service(
        self,
        action: impl Step<NavigationRequest, Response: IntoRedirect>,
    ) -> Self {
        self.named_action_service("", action)
    }

    /// Like [`action_service`](Self::action_service), for the forms that send `name` in the field
    /// `_action`. It takes the place of any action with that name.
    pub fn named_action_service(
        mut self,
        name: impl Into<Cow<'static, str>>,
        action: impl Step<NavigationRequest, Response: IntoRedirect>,
    ) -> Self {
        self.methods.has_action = true;
        self.level.actions.push(Action::new(name.into(), action));
        self
    }
}
