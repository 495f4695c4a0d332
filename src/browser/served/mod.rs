//! Routes whose pages come from the server.
//!
//! The server is asked for the page's own URL, and answers as it would a document load. Whatever cannot
//! be displayed by patching is left to such a load.

use std::sync::Arc;

use tower::BoxError;

use super::AbortGuard;
use super::address::Address;
use crate::error::Redirect;
use crate::html::Html;
use crate::page::Page;
use crate::request::{Cause, NavigationRequest};
use crate::scope::Route;

mod answer;
mod document;
mod fetch;
mod foreign;
mod post;

use answer::Answer;
use fetch::{Request, unreachable};
pub(super) use post::{from_code, submit};

impl Route<Html> {
    /// A route whose page is asked of the server, with one request for its own URL. It exists in the
    /// browser only.
    ///
    /// ```no_run
    /// use tower_nav::{Route, Router};
    ///
    /// tower_nav::browser::start(Router::builder().fallback(Route::served()).build()?)?;
    /// # Ok::<_, tower_nav::BoxError>(())
    /// ```
    ///
    /// It takes filters, layers and leave guards like any route. The page comes inside the server's
    /// layouts, so this table's are neither fetched nor put around it. An answer that is not a page of
    /// this app is loaded as a document.
    ///
    /// A table with a served route also sends POST forms to the server, unless it has their action.
    pub fn served() -> Self {
        let show = |nav, preloaded: Option<_>| -> crate::step::erase::Running<_> {
            Box::pin(async move {
                match preloaded {
                    Some(page) => Ok(page),
                    None => load(&nav).await,
                }
            })
        };
        let preload = Self::fetch(async |nav| Ok(preload(&nav).await));
        let mut route = Self::new(preload.render_with(Arc::new(show)));
        route.level.is_served = true;
        route
    }
}

/// Gives nothing but a plain page. A redirect may come with a message, which needs a real visit.
async fn preload(nav: &NavigationRequest) -> Option<Page<Html>> {
    let abort = (nav.cause() == Cause::Preload).then(AbortGuard::new)?;
    let request = Request::get(nav, &abort).option("redirect", "manual");
    // A script may not set `Sec-Purpose`. This is Turbo's name for it too.
    let response = request.header("x-sec-purpose", "prefetch").send().await?;
    let page = Answer::read(&response).await.ok()??.page()?;
    page.status().is_success().then_some(page)
}

async fn load(nav: &NavigationRequest) -> Result<Page<Html>, BoxError> {
    let as_document = || BoxError::from(Redirect::external(Address::site().url(nav.address())));
    if let Some(answer) = nav.get_optional::<Answer>() {
        return answer.page().ok_or_else(as_document);
    }
    if nav.cause() == Cause::Load && nav.address().same_document(&Address::site().current()) {
        return Ok(document::displayed());
    }

    let abort = AbortGuard::new();
    let Some(response) = Request::get(nav, &abort).send().await else {
        // A redirect to another site fails just as a lost connection does.
        let probe = Request::get(nav, &abort).option("method", "HEAD");
        let answered = probe.option("redirect", "manual").send().await;
        return Err(answered.map_or_else(|| unreachable().into(), |_| as_document()));
    };
    let answer = Answer::read(&response).await?.ok_or_else(as_document)?;
    match response.redirected_to() {
        Some(url) => Err(answer.follow(nav, &url).unwrap_or_else(as_document)),
        None => answer.page().ok_or_else(as_document),
    }
}
