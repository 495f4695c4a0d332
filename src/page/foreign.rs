//! An HTTP response that a mounted service or an HTTP layer has made.
//!
//! It goes out through the filters and layers as a page with an empty view, so that they can read and
//! change its status and headers as they do for any other.

use std::sync::Arc;

use bytes::Bytes;
use http::Response;
use http_body_util::combinators::UnsyncBoxBody;
use tower::BoxError;

use crate::platform::Lock;

pub(crate) type ForeignBody = UnsyncBoxBody<Bytes, BoxError>;

/// All of the response that its page does not have. Clones of the page share it, and one can send it.
pub(crate) type Foreign = Arc<Lock<Option<Response<ForeignBody>>>>;
