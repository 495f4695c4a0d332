use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::{Context, Poll};

use tower::layer::layer_fn;
use tower::{Layer, Service, ServiceBuilder, ServiceExt};
use tower_nav::{
    AfterLayer, BeforeLayer, BoxError, HandOffLayer, Layout, NavigationRequest, Next, Page, Route,
    Router, Scope, Slot, after_fn, show_fn, step_fn,
};

use crate::support::{Done, Trace, error, text, visit};

/// Panics if called unready. It takes two polls to get ready, and a clone starts over.
struct Strict<S> {
    inner: S,
    polls: u32,
    calls: Arc<AtomicUsize>,
}

#[derive(Clone, Default)]
struct StrictLayer(Arc<AtomicUsize>);

impl<S> Layer<S> for StrictLayer {
    type Service = Strict<S>;

    fn layer(&self, inner: S) -> Strict<S> {
        Strict {
            inner,
            polls: 0,
            calls: self.0.clone(),
        }
    }
}

impl<S: Clone> Clone for Strict<S> {
    fn clone(&self) -> Self {
        StrictLayer(self.calls.clone()).layer(self.inner.clone())
    }
}

impl<S: Service<R>, R> Service<R> for Strict<S> {
    type Response = S::Response;
    type Error = S::Error;
    type Future = S::Future;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.polls += 1;
        if self.polls == 1 {
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        self.inner.poll_ready(cx)
    }

    fn call(&mut self, request: R) -> S::Future {
        assert!(std::mem::take(&mut self.polls) >= 2, "called unready");
        self.calls.fetch_add(1, Ordering::Relaxed);
        self.inner.call(request)
    }
}

#[tokio::test]
async fn no_service_is_called_unready_in_any_position() {
    let strict = StrictLayer::default();
    let before = || strict.layer(step_fn(async |_| Ok(())));
    let fetch = |text: &'static str| strict.layer(step_fn(async move |_| Ok(text.to_owned())));
    let show = || strict.layer(show_fn(|_, text: String| text));
    let after = || strict.layer(after_fn(async |_, page: Page<String>| Ok(page)));

    let route = Route::fetch_service(fetch("page"))
        .layer(strict.clone())
        .show_service(show())
        .before_service(before())
        .after_service(after())
        .layer(strict.clone())
        .slot(
            "side",
            Slot::fetch_service(fetch("side")).show_service(show()),
        );
    let layout = Layout::fetch_service(fetch("site")).show(|frame, content| {
        format!(
            "{}({content}|{})",
            frame.data(),
            frame.slot("side").unwrap()
        )
    });
    let plain =
        Route::show_service(strict.layer(step_fn(async |_| Ok(Page::new("plain".to_owned())))));
    let router = Router::builder()
        .layer(strict.clone())
        .nest(
            "/a",
            Scope::new()
                .layer(strict.clone())
                .layout(layout)
                .route("/b", route),
        )
        .route("/plain", plain)
        .build()
        .unwrap()
        .wrap(strict.clone());

    for _ in 0..2 {
        assert_eq!(visit(&router, "/a/b").await, "200 site(page|side)");
        assert_eq!(strict.0.swap(0, Ordering::Relaxed), 12);
        assert_eq!(visit(&router, "/plain").await, "200 plain");
        assert_eq!(strict.0.swap(0, Ordering::Relaxed), 3);
    }
}

#[tokio::test]
async fn the_crates_layers_call_the_instance_that_they_polled() {
    let strict = StrictLayer::default();
    let after = tower::service_fn(async |(_, text): (NavigationRequest, String)| {
        Ok::<_, BoxError>(text + "!")
    });
    let mut stack = ServiceBuilder::new()
        .layer(BeforeLayer::from_service(
            strict.layer(step_fn(async |_| Ok(()))),
        ))
        .layer(strict.clone())
        .layer(AfterLayer::from_service(strict.layer(after)))
        .layer(strict.clone())
        .layer(HandOffLayer::new("text"))
        .layer(strict.clone())
        .service(step_fn(async |_| Ok("text".to_owned())));

    // One instance, and two calls in flight.
    let nav = || NavigationRequest::parse("/").unwrap();
    let first = stack.ready().await.unwrap().call(nav());
    let second = stack.ready().await.unwrap().call(nav());
    assert_eq!([second.await.unwrap(), first.await.unwrap()], ["text!"; 2]);
    assert_eq!(strict.0.load(Ordering::Relaxed), 10);
}

#[tokio::test]
async fn a_service_that_fails_to_get_ready_is_not_called_and_its_error_is_handled() {
    #[derive(Clone)]
    struct Closed;

    impl Service<NavigationRequest> for Closed {
        type Response = Page<String>;
        type Error = BoxError;
        type Future = Done<Page<String>>;

        fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
            Poll::Ready(Err(error(503)))
        }

        fn call(&mut self, _: NavigationRequest) -> Self::Future {
            panic!("called after it failed")
        }
    }

    let trace = Trace::default();
    let router = Router::builder()
        .route(
            "/closed",
            text("")
                .layer(layer_fn(|_| Closed))
                .on_error(trace.handler("handler")),
        )
        .route("/open", text("open"))
        .build()
        .unwrap();

    assert_eq!(
        visit(&router, "/closed").await,
        "failed 503 Service Unavailable"
    );
    assert_eq!(trace.take(), ["handler"]);
    assert_eq!(visit(&router, "/open").await, "200 open");
}

#[tokio::test]
async fn a_layer_is_applied_once_for_all_routes_and_requests() {
    let trace = Trace::default();
    let layer = layer_fn(|next: Next<String>| {
        trace.push("applied");
        next
    });
    let router = Router::builder()
        .layer(layer)
        .route("/a", text("a"))
        .route("/b", text("b"))
        .build()
        .unwrap();

    assert_eq!(
        [visit(&router, "/a").await, visit(&router, "/b").await],
        ["200 a", "200 b"]
    );
    assert_eq!(trace.take(), ["applied"]);
}

#[tokio::test]
async fn a_layer_that_polls_on_after_a_refusal_does_not_get_past_the_filter() {
    let stubborn = layer_fn(|next: Next<String>| {
        tower::service_fn(move |nav| {
            let mut rest = Box::pin(next.clone().call(nav));
            async move {
                assert!(rest.as_mut().await.is_err());
                rest.await
            }
        })
    });
    let route = text("secret").before(async |_| Err(error(403)));
    let router = Router::builder().layer(stubborn).route("/", route);
    let answer = visit(&router.build().unwrap(), "/").await;
    assert!(answer.contains("polled after it was done"), "{answer}");
}
