use super::Page;
use crate::{Ending, Redirect};

/// What a [`Router`](crate::Router) answers with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome<V> {
    /// A page inside its layouts. It may be an error page: see its status.
    Page(Page<V>),
    /// A step redirected.
    Redirect(Redirect),
    /// A step cancelled.
    Cancelled,
}

impl<V> Outcome<V> {
    /// The page, if it is one.
    pub fn into_page(self) -> Option<Page<V>> {
        match self {
            Self::Page(page) => Some(page),
            Self::Redirect(_) | Self::Cancelled => None,
        }
    }

    /// Its kind and status.
    pub fn ending(&self) -> Ending {
        match self {
            Self::Page(page) => Ending::Page(page.status()),
            Self::Redirect(redirect) => Ending::Redirected(redirect.status()),
            Self::Cancelled => Ending::Cancelled,
        }
    }
}
