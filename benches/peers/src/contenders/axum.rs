use std::future::{Ready, ready};
use std::task::{Context, Poll};

use axum::Router;
use axum::extract::{Path, Request};
use axum::middleware::{Next, from_fn};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use futures_util::future::Either;
use http::StatusCode;
use tower::{Layer, Service, ServiceBuilder};

use super::{Filters, First, is_refused};
use crate::routes::Routes;

async fn filter(request: Request, next: Next) -> Result<Response, StatusCode> {
    if is_refused(request.uri().path()) {
        return Err(StatusCode::FORBIDDEN);
    }
    Ok(next.run(request).await)
}

pub fn app(routes: &Routes, filters: Filters) -> Router {
    let mut router = Router::new();
    for pattern in &routes.patterns {
        router = router.route(pattern, get(async |Path(First { p1 })| Html(p1)));
    }
    let router = match filters {
        Filters::Each(count) => (0..count).fold(router, |router, _| router.layer(from_fn(filter))),
        Filters::Around => return app(routes, Filters::Each(5)),
        Filters::Composed => router.layer(
            ServiceBuilder::new()
                .layer(Check(()))
                .layer(Check(()))
                .layer(Check(()))
                .layer(Check(()))
                .layer(Check(())),
        ),
    };
    // As `axum::serve` does, so that handlers are not turned into services for each request.
    router.with_state(())
}

/// axum at its best: a filter written by hand, which neither boxes nor clones.
#[derive(Clone)]
struct Check<S>(S);

impl<S> Layer<S> for Check<()> {
    type Service = Check<S>;

    fn layer(&self, inner: S) -> Check<S> {
        Check(inner)
    }
}

impl<S: Service<Request, Response = Response>> Service<Request> for Check<S> {
    type Response = Response;
    type Error = S::Error;
    type Future = Either<Ready<Result<Response, S::Error>>, S::Future>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.0.poll_ready(cx)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        if is_refused(request.uri().path()) {
            return Either::Left(ready(Ok(StatusCode::FORBIDDEN.into_response())));
        }
        Either::Right(self.0.call(request))
    }
}
