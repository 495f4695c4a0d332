use crate::error::Redirect;

/// What an action gives when it succeeds: a [`Redirect`], or `()` to lead back to the same page.
#[diagnostic::on_unimplemented(
    message = "an action cannot succeed with a `{Self}`",
    note = "give `Ok(Redirect::to(..))`, or `Ok(())` to lead back to the same page",
    note = "to show the form again, fail with an `Invalid`"
)]
pub trait IntoRedirect {
    /// Where the visitor goes next, or `None` for the same page.
    fn into_redirect(self) -> Option<Redirect>;
}

impl IntoRedirect for () {
    fn into_redirect(self) -> Option<Redirect> {
        None
    }
}

impl IntoRedirect for Redirect {
    fn into_redirect(self) -> Option<Redirect> {
        Some(self)
    }
}

impl IntoRedirect for Option<Redirect> {
    fn into_redirect(self) -> Self {
        self
    }
}
