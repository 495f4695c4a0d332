//! An answer to a POST that is no page of the app. The browser cannot be left to load it, since that
//! would send the form again.
//!
//! Each of these gives the error with which the navigation ends.

use http::StatusCode;
use percent_encoding::percent_decode_str;
use tower::BoxError;

use super::fetch::Response;
use crate::browser::address::Address;
use crate::browser::dom;
use crate::error::{Cancel, NavigationError};
use crate::html::Html;
use crate::navigator::Navigator;
use crate::request::NavigationRequest;

/// Puts it in place of the whole document, scripts and all. A failure that is worth another try is only
/// reported, so that the form stays.
pub(super) fn write(nav: &NavigationRequest, status: StatusCode, markup: String) -> BoxError {
    if status.is_server_error() || matches!(status.as_u16(), 408 | 413 | 429) {
        return NavigationError::new(status).into();
    }
    nav.get_optional::<Navigator<Html>>()
        .iter()
        .for_each(Navigator::stop);
    let url = Address::site().url(nav.address());
    // By then the app has let go of the document.
    wasm_bindgen_futures::spawn_local(async move {
        let window = dom::window();
        let [document, history, bar] =
            ["document", "history", "location"].map(|name| dom::get(&window, name));
        dom::call(&history, "pushState", &[&0.into(), &"".into(), &url.into()]);
        dom::call(&document, "open", &[]);
        dom::ask(&document, "write", &markup);
        dom::call(&document, "close", &[]);
        let reload = dom::call(&dom::get(&bar, "reload"), "bind", &[&bar]);
        dom::call(&window, "addEventListener", &[&"popstate".into(), &reload]);
    });
    Cancel.into()
}

/// Displays text, and saves any other file from memory. An error is only reported.
pub(super) async fn open(nav: &NavigationRequest, response: &Response) -> BoxError {
    try_open(nav, response).await.unwrap_or_else(Into::into)
}

async fn try_open(
    nav: &NavigationRequest,
    response: &Response,
) -> Result<BoxError, NavigationError> {
    let (status, is_plain) = (
        response.status(),
        response.says("content-type", "text/plain"),
    );
    let is_text = is_plain || response.says("content-type", "application/json");
    if !status.is_success() || (is_text && !response.is_download()) {
        let text = response.body("text").await?.as_string().unwrap_or_default();
        return match status.is_success() {
            true => Ok(write(
                nav,
                status,
                format!("<pre>\n{}</pre>", Html::text(text)),
            )),
            false if is_plain && (1..300).contains(&text.len()) => {
                Err(NavigationError::new(status).with_message(text))
            }
            false => Err(status.into()),
        };
    }
    let (window, blob) = (dom::window(), response.body("blob").await?);
    let url = dom::call(&dom::get(&window, "URL"), "createObjectURL", &[&blob]);
    let link = dom::ask(&dom::get(&window, "document"), "createElement", "a");
    let name = file_name(&response.header("content-disposition"));
    dom::set(&link, "href", &url);
    dom::set(&link, "download", &name.unwrap_or_default().into());
    dom::call(&link, "click", &[]);
    Ok(Cancel.into())
}

/// As RFC 6266 has it.
fn file_name(disposition: &str) -> Option<String> {
    let after = |name: &str| Some(disposition.split_once(name)?.1);
    if let Some(encoded) = after("filename*=") {
        let name = encoded.split(';').next()?.split('\'').nth(2)?;
        return Some(percent_decode_str(name).decode_utf8().ok()?.into());
    }
    let rest = after("filename=")?;
    let name = match rest.strip_prefix('"') {
        Some(quoted) => quoted.split('"').next(),
        None => rest.split(';').next(),
    };
    name.map(Into::into)
}
