//! Sending a form to the server, once, and going on from its answer.
//!
//! The server's guards and layers decide about it, so it passes none of the browser's. Those run for
//! the page that follows.

use std::rc::Rc;

use http::{HeaderName, HeaderValue};
use js_sys::{Array, Uint8Array};
use tower::BoxError;
use wasm_bindgen::prelude::*;
use web_sys::Url;

use super::answer::{Answer, redirect_in_app};
use super::document::Parsed;
use super::fetch::{Request, Response, unreachable};
use super::foreign;
use crate::browser::dom;
use crate::browser::form_data::{FormData, encode};
use crate::browser::submit::Busy;
use crate::error::Redirect;
use crate::form::Submission;
use crate::headers;
use crate::html::{Html, marks};
use crate::location::Location;
use crate::navigator::{Navigator, Run, Visit};
use crate::page::{Outcome, Page, Routed};
use crate::request::NavigationRequest;
use crate::router::Router;

#[wasm_bindgen]
extern "C" {
    type Blob;

    #[wasm_bindgen(constructor)]
    fn new(parts: &Array, options: &JsValue) -> Blob;
}

/// How `router` sends a form from code to the server, if that is where this one goes.
pub(in crate::browser) fn from_code(
    router: &Router<Html>,
    to: &Location,
    form: &Submission,
) -> Option<Run<Html>> {
    if !router.sends_forms_to_server(to) {
        return None;
    }
    let data = FormData::empty();
    for (name, value) in form.all_values() {
        dom::call(&data, "append", &[&name.into(), &value.into()]);
    }
    for (name, file) in form.all_files() {
        let kind = dom::object(&[("type", file.content_type().into())]);
        let blob = Blob::new(&Array::of1(&Uint8Array::from(file.bytes())), &kind);
        dom::call(&data, "append", &[&name.into(), &blob, &file.name().into()]);
    }
    Some(submit(data, form.all_files().next().is_some(), None))
}

pub(in crate::browser) fn submit(
    data: FormData,
    is_multipart: bool,
    form: Option<Rc<Busy>>,
) -> Run<Html> {
    Box::new(move |nav, router| {
        let request = Request::new(&nav).option("method", "POST");
        let request = match is_multipart {
            true => request.option("body", data),
            false => request
                .header("content-type", "application/x-www-form-urlencoded")
                .option("body", encode(&data)),
        };
        let sent = Sent {
            promise: request.header(marks::REDIRECT, "describe").begin(),
            navigator: nav.get_optional(),
            form,
        };
        Box::pin(async move {
            let routed = async { go_on(&nav, &router, sent.response().await?).await };
            (routed.await).unwrap_or_else(|error| Outcome::from_error(&nav, error))
        })
    })
}

/// A form on its way. If its navigation is overtaken, the navigator waits for it and then refreshes.
struct Sent {
    promise: JsValue,
    navigator: Option<Navigator<Html>>,
    form: Option<Rc<Busy>>,
}

impl Sent {
    async fn response(mut self) -> Result<Response, BoxError> {
        let response = dom::settled(self.promise.clone()).await;
        self.navigator = None;
        Ok(Response(response.ok_or_else(unreachable)?))
    }
}

impl Drop for Sent {
    fn drop(&mut self) {
        if let Some(navigator) = &self.navigator {
            let (answered, form) = (dom::settled(self.promise.clone()), self.form.take());
            navigator.adopt(Box::pin(async move {
                let response = answered.await.map(Response);
                let is_accepted = response.is_some_and(|it| has_succeeded(&it));
                if let Some(busy) = form.filter(|_| is_accepted) {
                    dom::call(&busy.form, "reset", &[]);
                }
            }));
        }
    }
}

async fn go_on(
    nav: &NavigationRequest,
    router: &Router<Html>,
    response: Response,
) -> Result<Routed<Html>, BoxError> {
    if let Some(redirect) = described_redirect(nav, &response) {
        return Err(redirect.into());
    }
    let answer = Answer::read(&response).await?;
    let is_refusal = answer.as_ref().is_some_and(Answer::is_refusal);
    // Something other than an action has answered, and `fetch` has followed its redirect.
    if let Some(url) = response.redirected_to().filter(|_| !is_refusal) {
        let followed = answer.and_then(|answer| answer.follow(nav, &url));
        return Err(followed.unwrap_or_else(|| Redirect::external(url).into()));
    }
    let Some(answer) = answer else {
        return Err(foreign::open(nav, &response).await);
    };
    let parsed = Parsed::of_app(&answer);
    let read = parsed.and_then(|it| Some((it.page()?, it.hand_off())));
    let Some((page, hand_off)) = read else {
        return Err(foreign::write(nav, answer.status, answer.text));
    };

    // A refused form is the route's own page, with its guards and its views.
    let route = router.route_at(nav.address(), |route| Some(route.is_served()));
    let can_route = route.is_some_and(|is_served| is_served || hand_off.is_some());
    let shows_again = answer.shows_again;
    let marked = |page: Page<Html>| match shows_again && page.status().is_success() {
        true => Outcome::Page(page.with_header(
            HeaderName::from_static(headers::ACTION),
            HeaderValue::from_static(headers::SHOWN_AGAIN),
        )),
        false => Outcome::Page(page),
    };
    if !(is_refusal && can_route) {
        return Ok(Ok(marked(page)));
    }
    if let Some(visit) = Visit::<Html>::of(nav) {
        visit.receive(nav, answer.into_served(hand_off));
    }
    Ok(match router.route(nav.clone()).await {
        Ok(Outcome::Page(page)) => Ok(marked(page)),
        other => other,
    })
}

fn described_redirect(nav: &NavigationRequest, response: &Response) -> Option<Redirect> {
    let reach = Some(response.header(marks::REDIRECT)).filter(|it| !it.is_empty())?;
    let url = Url::new_with_base(&response.header("location"), &response.url());
    let url = url.ok()?.href();
    let in_app = redirect_in_app(nav, &url).filter(|_| reach != marks::EXTERNAL);
    let redirect = in_app.unwrap_or_else(|| Redirect::external(url));
    Some(redirect.confirming(has_succeeded(response)))
}

fn has_succeeded(response: &Response) -> bool {
    response.header(headers::ACTION) == marks::SUCCEEDED
}
