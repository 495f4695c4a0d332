//! Making a response that comes from a mounted service, or has HTTP layers waiting for it.

use std::pin::pin;

use axum::body::Body;
use http::header::CONTENT_LENGTH;
use http::{Method, Response};
use http_body::Body as _;
use http_body_util::BodyExt;
use tower::BoxError;

use super::sending::Sending;
use super::{erase, note_status};
use crate::error::panic::contain_async;
use crate::error::{Ending, NavigationError};
use crate::html::Html;
use crate::page::{ForeignBody, Outcome, Page, Routed};
use crate::pipeline::Finish;
use crate::platform::Lease;
use crate::request::{Kind, NavigationRequest, caching};
use crate::server::ResponseBody;
use crate::server::document::Shell;
use crate::server::draft::{self, draft};
use crate::server::response::{seal, send};

pub(in crate::server) fn is_involved(nav: &NavigationRequest, routed: &Routed<Html>) -> bool {
    let has_layers = |pass: &NavigationRequest| pass.http_layers().next().is_some();
    // Nearly every request has one pass, and then needs no second handle.
    foreign(routed)
        || has_layers(nav)
        || (nav.has_notes(Kind::Pass) && has_layers(&nav.last_pass()))
}

fn foreign(routed: &Routed<Html>) -> bool {
    matches!(routed, Ok(Outcome::Page(page)) if page.is_foreign())
}

/// For a body that cannot fail. So the whole of it is read before any is sent.
pub(in crate::server) async fn whole(
    finish: Finish<Html>,
    routed: Routed<Html>,
    shell: Option<Lease<Shell>>,
) -> Response<ResponseBody> {
    let nav = &finish.request().last_pass();
    let (mut response, mut ending) = through_layers(nav, routed, shell.as_deref()).await;
    let body = loop {
        match contain_async(pin!(response.body_mut().collect())).await {
            Ok(body) => break body.to_bytes(),
            Err(error) => (response, ending) = own(nav, Err(nav.classify(error)), None),
        }
    };
    let mut response = response.map(|_| ResponseBody::default());
    send(nav, &mut response, body);
    finish.end(ending);
    response
}

pub(in crate::server) async fn streamed(
    finish: Finish<Html>,
    routed: Routed<Html>,
    shell: Option<Lease<Shell>>,
) -> Response<ForeignBody> {
    let (nav, is_foreign) = (&finish.request().last_pass(), foreign(&routed));
    let (mut response, ending) = through_layers(nav, routed, shell.as_deref()).await;
    seal(nav, &mut response);
    // A service can go on reading the request while it answers.
    if !nav.route().is_some_and(|it| it.is_service()) {
        nav.release_body();
    }

    if let Some(http) = nav.http().filter(|it| it.method == Method::HEAD) {
        if let Some(length @ 1..) = response.body().size_hint().exact() {
            response
                .headers_mut()
                .entry(CONTENT_LENGTH)
                .or_insert(length.into());
        }
        *response.body_mut() = erase(ResponseBody::omitted(http.version));
    } else if !draft::has_body(response.status()) {
        *response.body_mut() = ForeignBody::default();
    } else if is_foreign {
        return Sending::begin(response, finish, ending).map(erase);
    }
    finish.end(ending);
    response
}

/// Gives the settled response to each HTTP layer, from the inside out.
async fn through_layers(
    nav: &NavigationRequest,
    routed: Routed<Html>,
    shell: Option<&Shell>,
) -> (Response<ForeignBody>, Ending) {
    let mut ending = Outcome::ending_of(&routed);
    let mut response;
    match routed {
        Ok(Outcome::Page(page)) if page.is_foreign() => match unpack(page) {
            Ok(foreign) => {
                response = foreign;
                nav.settle(ending, response.headers_mut());
            }
            Err(error) => (response, ending) = own(nav, Err(error), None),
        },
        routed => (response, ending) = own(nav, routed, shell),
    }
    let waiting = Vec::from_iter(nav.http_layers().filter_map(|it| it.resume.take()));
    for resume in waiting.into_iter().rev() {
        let (status, is_unstored) = (
            response.status(),
            caching::forbids_storing(response.headers()),
        );
        (response, ending) = match contain_async(pin!(resume(response))).await {
            Ok(same) if same.status() == status => (same, ending),
            Ok(other) => {
                note_status(nav, other.status(), other.headers());
                let ending = Ending::of_response(other.status(), other.headers());
                (other, ending)
            }
            Err(error) => own(nav, Err(nav.classify(error)), None),
        };
        // No layer can widen what the steps allow, nor show the next layer a wider rule.
        if is_unstored && caching::is_invited(response.headers()) {
            caching::forbid_storing(response.headers_mut());
        }
        nav.narrow_caching(ending, response.headers_mut());
    }
    (response, ending)
}

fn own(
    nav: &NavigationRequest,
    routed: Routed<Html>,
    shell: Option<&Shell>,
) -> (Response<ForeignBody>, Ending) {
    let mut response = Response::default();
    let (body, ending) = draft(nav, routed, shell, &mut response);
    nav.settle(ending, response.headers_mut());
    (response.map(|_| erase(Body::from(body))), ending)
}

/// Puts together again what `into_page` took apart.
fn unpack(mut page: Page<Html>) -> Result<Response<ForeignBody>, NavigationError> {
    let (status, extras) = (page.status(), page.extras_mut());
    let rest = extras.foreign.as_ref().and_then(|it| it.take());
    let why =
        "the response of an HTTP service or layer can be sent only once; do not cache its page";
    let mut response = rest.ok_or(BoxError::from(why))?;
    let framing = std::mem::take(response.headers_mut());
    draft::set_headers(&mut response, std::mem::take(&mut extras.headers))?;
    response.headers_mut().extend(framing);
    *response.status_mut() = status;
    Ok(response)
}
