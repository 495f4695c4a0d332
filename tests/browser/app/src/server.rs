//! What the steps do on the server.

use tower_nav::BoxError;

pub(crate) async fn fetch(_name: &str) -> Result<String, BoxError> {
    Ok("from the server".into())
}

pub(crate) async fn may_leave() -> bool {
    true
}
