//! axum's extractors in a step, and the navigation in one of axum's handlers.

use axum::extract::FromRequestParts;
use axum::response::{IntoResponse, IntoResponseParts, Response};
use http::header::{
    CONTENT_LENGTH, CONTENT_TYPE, LOCATION, SET_COOKIE, VARY, X_CONTENT_TYPE_OPTIONS,
};
use http::request::Parts;
use http::{HeaderMap, StatusCode};
use http_body_util::{BodyExt, Limited};
use tower::BoxError;

use crate::error::{NavigationError, Redirect};
use crate::location::Location;
use crate::request::NavigationRequest;

/// A rejection's text is left out if it is longer.
const MAX_TEXT: usize = 4096;

impl NavigationRequest {
    /// Runs one of axum's extractors on the [HTTP request](Self::http). It needs the feature `axum`.
    ///
    /// ```
    /// use axum::Extension;
    /// use tower_nav::{Html, Route};
    ///
    /// # #[derive(Clone)] struct Tenant(String);
    /// let home = Route::fetch(async |nav| {
    ///     let Extension(Tenant(name)) = nav.extract().await?;
    ///     Ok(name)
    /// })
    /// .show(|_, name| Html::text(name));
    /// ```
    ///
    /// Here axum's `Path` does not know the route's params. Use [`param`](Self::param),
    /// [`params_as`](Self::params_as) or a [typed path](crate::path).
    ///
    /// # Errors
    ///
    /// A rejection is a [`NavigationError`] with its status and headers, and for a 4xx its plain text as
    /// the message. One that redirects is a [`Redirect`]. Without an HTTP request, it is a 500.
    pub async fn extract<T: FromRequestParts<()>>(&self) -> Result<T, BoxError> {
        self.extract_with_state(&()).await
    }

    /// Like [`extract`](Self::extract), for an extractor that needs state.
    ///
    /// # Errors
    ///
    /// As for `extract`.
    pub async fn extract_with_state<T: FromRequestParts<S>, S>(
        &self,
        state: &S,
    ) -> Result<T, BoxError> {
        let mut parts = self
            .http()
            .ok_or("an extractor needs an HTTP request")?
            .clone();
        parts.extensions.insert(self.clone());
        let rejection = match T::from_request_parts(&mut parts, state).await {
            Ok(value) => return Ok(value),
            Err(rejection) => rejection.into_response(),
        };
        Err(self.rejected(rejection).await)
    }

    /// Sends the headers of what one of axum's handlers could return beside its body, such as a cookie
    /// jar. They count as if [set](Self::set_header) by this step, but cookies and `Vary` add up.
    ///
    /// # Errors
    ///
    /// A 500, if they are not valid.
    pub fn add_to_response(&self, parts: impl IntoResponseParts) -> Result<(), NavigationError> {
        let response = (parts, ()).into_response();
        if response.status() != StatusCode::OK {
            return Err(NavigationError::internal(
                "what was given to `add_to_response` is not valid",
            ));
        }
        self.add_headers(response.headers());
        Ok(())
    }

    fn add_headers(&self, headers: &HeaderMap) {
        for name in headers.keys() {
            for (index, value) in headers.get_all(name).iter().enumerate() {
                match index == 0 && name != SET_COOKIE && name != VARY {
                    true => self.set_header(name.clone(), value.clone()),
                    false => self.append_header(name.clone(), value.clone()),
                }
            }
        }
    }

    async fn rejected(&self, rejection: Response) -> BoxError {
        let (head, body) = rejection.into_parts();
        let (status, mut headers) = (head.status, head.headers);
        let kind = headers.remove(CONTENT_TYPE);
        headers.remove(CONTENT_LENGTH);
        if status.is_redirection()
            && let Some(to) = headers.remove(LOCATION)
        {
            self.add_headers(&headers);
            return redirect(status, &String::from_utf8_lossy(to.as_bytes())).into();
        }

        let bytes = Limited::new(body, MAX_TEXT).collect().await;
        let bytes = bytes.map(|it| it.to_bytes()).unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes).into_owned();
        let error = headers
            .iter()
            .fold(NavigationError::new(status), |error, (name, value)| {
                error.with_header(name.clone(), value.clone())
            });
        let is_plain = kind.is_some_and(|it| it.as_bytes().starts_with(b"text/plain"));
        if status.is_client_error() && is_plain && !text.is_empty() {
            return error.with_message(text).into();
        }
        let advice = match status.is_server_error() && self.params().iter().next().is_some() {
            true => "; if it uses axum's `Path`, use `nav.param` or `nav.params_as` in its place",
            false => "",
        };
        let why = format!("an extractor answered {}: {text}{advice}", status.as_u16());
        error.with_source(why).into()
    }
}

/// In axum a path has the base in front of it already.
fn redirect(status: StatusCode, url: &str) -> Redirect {
    let redirect = match Location::parse(url) {
        Ok(whole) if url.starts_with('/') => Redirect::to(whole),
        Ok(_) => Redirect::to(url),
        Err(_) => Redirect::external(url),
    };
    match status {
        StatusCode::MOVED_PERMANENTLY | StatusCode::PERMANENT_REDIRECT => redirect.permanent(),
        _ => redirect,
    }
}

/// For the handlers of a [mounted service](crate::Route::service).
impl<S: Sync> FromRequestParts<S> for NavigationRequest {
    type Rejection = NavigationError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, NavigationError> {
        let why = "a handler takes a `NavigationRequest`, but is not mounted in a router";
        let nav = parts.extensions.get().cloned();
        nav.ok_or_else(|| NavigationError::internal(why))
    }
}

/// Its status, its headers, and its message as plain text. Its source goes to the log.
impl IntoResponse for NavigationError {
    fn into_response(self) -> Response {
        self.log("a handler");
        let (headers, text) = (self.headers().clone(), format!("{}\n", self.message()));
        (
            self.status(),
            headers,
            [(X_CONTENT_TYPE_OPTIONS, "nosniff")],
            text,
        )
            .into_response()
    }
}
