use std::future::ready;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};

use tower::Service;
use tower::layer::layer_fn;
use tower::limit::ConcurrencyLimitLayer;
use tower::util::MapErrLayer;
use tower_nav::{BoxError, Layout, NavigationRequest, Outcome, Page, Route, Router, Slot, Views};

use crate::support::{Done, Trace, error_views, layout, placing, sleep, text, visit};

fn boom<T>() -> T {
    panic!("on purpose")
}

async fn served(route: Route<String>) -> String {
    let router = Router::builder()
        .layout(layout("site", 10))
        .error_views(error_views())
        .route("/", route);
    visit(&router.build().unwrap(), "/").await
}

#[tokio::test(start_paused = true)]
async fn a_panic_in_any_step_is_a_500_inside_the_layouts() {
    let routes = [
        text("").before(async |_| boom()),
        text("").before(|_| boom::<Done>()),
        text("").before(async |_| {
            sleep(20).await;
            std::panic::panic_any(7)
        }),
        Route::fetch(async |_| boom()).show(|_, text: String| text),
        Route::fetch(async |_| Ok(()))
            .metadata_with(|()| boom::<u8>())
            .show(|_, ()| String::new()),
        Route::show(|_| boom::<String>()),
        Route::show(|_| Page::new(String::new()).with_views("list", Views::new("a", boom))),
        text("").after(async |_, _| boom()),
        text("").slot("side", Slot::show(|_| boom::<String>())),
        text("").layout(Layout::show(|_, _| boom::<String>())),
        text("").layout(Layout::fetch(|_| boom::<Done>()).show(|_, content: String| content)),
        text("")
            .layout(placing(&[]))
            .before(crate::support::fail(404))
            .on_error(async |_, _| boom()),
    ];
    for (index, route) in routes.into_iter().enumerate() {
        assert_eq!(served(route).await, "500 site(error 500)", "route {index}");
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    Clone,
    PollReady,
    Call,
}

/// A service that panics in one of its methods.
struct Faulty<T>(Method, std::marker::PhantomData<fn() -> T>);

fn faulty<T>(method: Method) -> Faulty<T> {
    Faulty(method, std::marker::PhantomData)
}

impl<T> Clone for Faulty<T> {
    fn clone(&self) -> Self {
        assert_ne!(self.0, Method::Clone, "on purpose");
        faulty(self.0)
    }
}

impl<R, T> Service<R> for Faulty<T> {
    type Response = T;
    type Error = BoxError;
    type Future = Done<T>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        assert_ne!(self.0, Method::PollReady, "on purpose");
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, _: R) -> Done<T> {
        assert_ne!(self.0, Method::Call, "on purpose");
        ready(Err(crate::support::error(418)))
    }
}

#[tokio::test(start_paused = true)]
async fn a_panic_in_any_method_of_a_service_or_a_layer_is_a_500() {
    for method in [Method::Clone, Method::PollReady, Method::Call] {
        let routes = [
            text("").before_service(faulty(method)),
            Route::fetch_service(faulty(method)).show(|_, text: String| text),
            Route::show_service(faulty(method)),
            text("").after_service(faulty(method)),
            text("").layer(layer_fn(|_| faulty::<Page<String>>(method))),
            text("").slot(
                "side",
                Slot::fetch_service(faulty(method)).show(|_, text: String| text),
            ),
            text("").layout(
                Layout::fetch_service(faulty::<()>(method)).show(|_, content: String| content),
            ),
        ];
        for (index, route) in routes.into_iter().enumerate() {
            assert_eq!(
                served(route).await,
                "500 site(error 500)",
                "{method:?} of route {index}"
            );
        }

        let router = Router::builder().build().unwrap();
        let ended = visit(
            &router.wrap(layer_fn(|_| faulty::<Outcome<String>>(method))),
            "/",
        )
        .await;
        assert!(ended.starts_with("failed 500"), "{ended}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_panic_in_the_clone_of_a_closure_is_a_500() {
    let captured = faulty::<()>(Method::Clone);
    let route = text("").before(async move |_| {
        let _captured = captured;
        Ok(())
    });
    assert_eq!(served(route).await, "500 site(error 500)");
}

#[tokio::test]
async fn a_layer_sees_a_panic_as_an_error_and_keeps_no_permit() {
    let trace = Trace::default();
    let (seen, has_panicked) = (trace.clone(), Arc::new(AtomicBool::new(false)));
    let route = Route::show(move |_| {
        assert!(has_panicked.swap(true, Ordering::Relaxed), "on purpose");
        "page".to_owned()
    });
    let router = Router::builder()
        .layer(ConcurrencyLimitLayer::new(1))
        .layer(MapErrLayer::new(move |error: BoxError| {
            seen.push(error.to_string());
            error
        }))
        .error_views(error_views())
        .route("/", route)
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/").await, "500 error 500");
    assert_eq!(visit(&router, "/").await, "200 page");
    assert_eq!(trace.take(), ["panicked: on purpose"]);
}

#[tokio::test]
async fn a_listener_that_panics_harms_neither_the_page_nor_other_listeners() {
    let trace = Trace::default();
    let router = Router::builder()
        .inspect_errors(|_: &NavigationRequest, _| boom())
        .inspect_errors(trace.listener())
        .error_views(error_views())
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/").await, "404 error 404");
    assert_eq!(trace.take(), ["heard 404"]);
}
