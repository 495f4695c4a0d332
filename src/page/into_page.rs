use tower::BoxError;

use super::Page;

/// What a show can return: a [`Page`], a bare [`Html`](crate::Html) or `String` view, or a
/// `Result` of one of those.
///
/// Implement it for a view type of your own to spare its shows the `Page::new`.
#[diagnostic::on_unimplemented(
    message = "a show cannot return `{Self}`",
    label = "this does not give a page",
    note = "return `Page::new(view)`, an `Html`, a `String`, or a `Result<_, BoxError>` of one",
    note = "for a `Result` with another error, such as `NavigationError`, return `Ok(result?)`",
    note = "a show is not async: do what must be awaited in a fetch"
)]
pub trait IntoPage {
    /// The page's view type.
    type View;

    /// Makes the page.
    ///
    /// # Errors
    ///
    /// With whatever the show failed with.
    fn into_page(self) -> Result<Page<Self::View>, BoxError>;
}

impl<V> IntoPage for Page<V> {
    type View = V;

    fn into_page(self) -> Result<Self, BoxError> {
        Ok(self)
    }
}

impl<P: IntoPage> IntoPage for Result<P, BoxError> {
    type View = P::View;

    fn into_page(self) -> Result<Page<P::View>, BoxError> {
        self?.into_page()
    }
}

impl IntoPage for String {
    type View = Self;

    fn into_page(self) -> Result<Page<Self>, BoxError> {
        Ok(Page::new(self))
    }
}
