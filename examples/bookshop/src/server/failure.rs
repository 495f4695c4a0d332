//! How axum's handlers fail.

use axum::Json;
use axum::response::{IntoResponse, Response};
use tower_nav::{BoxError, NavigationError};

use crate::model::Refusal;

/// Answers with an error's status and its message for visitors. Its source is only logged.
pub(super) struct Failure(pub(super) NavigationError);

impl From<BoxError> for Failure {
    fn from(error: BoxError) -> Self {
        Self(error.into())
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let Self(error) = self;
        if error.status().is_server_error() {
            tracing::error!(%error, "a request failed");
        }
        let refusal = Refusal {
            error: error.message().to_owned(),
        };
        (error.status(), Json(refusal)).into_response()
    }
}
