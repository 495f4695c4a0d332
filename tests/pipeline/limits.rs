use tower::timeout::TimeoutLayer;
use tower_nav::{Fault, Route, Router, Scope};

use crate::support::{abandon, error_views, failing, layout, ms, text, visit};

const DEPTH: usize = 128;
const LAYERS: usize = 128;

fn timeout() -> TimeoutLayer {
    TimeoutLayer::new(ms(60_000))
}

/// Runs a test on a thread with the stack that tokio's workers have.
fn on_a_small_stack(test: impl AsyncFnOnce() + Send + 'static) {
    let run = || {
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        runtime
            .enable_time()
            .start_paused(true)
            .build()
            .unwrap()
            .block_on(test());
    };
    let thread = std::thread::Builder::new().stack_size(2 * 1024 * 1024);
    thread.spawn(run).unwrap().join().unwrap();
}

/// `depth` scopes, each inside the last under `/a`, with `route` at `/z` in the innermost.
fn nested(
    depth: usize,
    route: Route<String>,
    dress: fn(Scope<String>) -> Scope<String>,
) -> Scope<String> {
    let innermost = dress(Scope::new()).route("/z", route);
    (1..depth).fold(innermost, |inner, _| dress(Scope::new()).nest("/a", inner))
}

#[test]
fn the_deepest_table_with_the_most_layers_fits_on_a_small_stack() {
    on_a_small_stack(async || {
        let build = |route| {
            let dress = |scope: Scope<String>| scope.layer(timeout()).layout(layout("", 10));
            let router = Router::builder().error_views(error_views());
            router
                .nest("/a", nested(DEPTH, route, dress))
                .build()
                .unwrap()
        };
        let url = format!("{}/z", "/a".repeat(DEPTH));
        let inside = |view| format!("{}{view}{}", "(".repeat(DEPTH), ")".repeat(DEPTH));

        assert_eq!(
            visit(&build(text("page")), &url).await,
            format!("200 {}", inside("page"))
        );
        assert_eq!(
            visit(&build(failing(502)), &url).await,
            format!("502 {}", inside("error 502"))
        );
        abandon(&build(text("page")), &url, 5).await;
    });
}

#[test]
fn scopes_nested_past_the_limit_are_refused_however_deep() {
    on_a_small_stack(async || {
        for depth in [DEPTH + 1, 50_000] {
            let scope = nested(depth, text(""), |scope| scope);
            let error = Router::builder().nest("/a", scope).build().unwrap_err();
            assert!(
                matches!(error.faults(), [Fault::TooDeep { limit: DEPTH, .. }]),
                "{error}"
            );
            assert!(
                error.to_string().contains("nested more than 128 deep"),
                "{error}"
            );
        }
    });
}

#[test]
fn a_lazy_scope_that_holds_itself_stops_at_the_limit() {
    fn endless() -> Scope<String> {
        Scope::new()
            .route("/z", text("page"))
            .nest_lazy("/a", endless)
    }

    on_a_small_stack(async || {
        let router = Router::builder().nest_lazy("/a", endless).build().unwrap();
        assert_eq!(
            visit(&router, &format!("{}/z", "/a".repeat(DEPTH))).await,
            "200 page"
        );
        let ended = visit(&router, &format!("{}/z", "/a".repeat(10 * DEPTH))).await;
        assert!(
            ended.starts_with("failed 500") && ended.contains("128 deep"),
            "{ended}"
        );
    });
}

#[test]
fn layers_past_the_limit_are_refused_counting_those_of_the_scopes() {
    for own in [LAYERS, 1000] {
        let route = (0..own).fold(text(""), |route, _| route.layer(timeout()));
        let error = Router::builder()
            .layer(timeout())
            .route("/deep", route)
            .build()
            .unwrap_err();
        assert!(
            matches!(error.faults(), [Fault::TooManyLayers { limit: LAYERS, .. }]),
            "{error}"
        );
        assert!(
            error
                .to_string()
                .contains("`/deep` is inside more than 128 layers"),
            "{error}"
        );
    }
}

#[test]
fn ten_thousand_filters_take_no_stack() {
    on_a_small_stack(async || {
        let route = (0..10_000).fold(text(""), |route, _| {
            route.before(async |_| Ok(())).after(async |_, mut page| {
                page.view_mut().push('.');
                Ok(page)
            })
        });
        let router = Router::builder().route("/", route).build().unwrap();
        assert_eq!(
            visit(&router, "/").await,
            format!("200 {}", ".".repeat(10_000))
        );
    });
}

#[tokio::test]
async fn enclosing_data_has_no_limit() {
    let route = tower_nav::Route::show(|nav| {
        let inner = (0..nav.param::<u32>("count")?).fold(nav, |nav, n| nav.with_data(n));
        Ok(inner.get::<u32>()?.to_string())
    });
    let router = Router::builder().route("/:count", route).build().unwrap();
    assert_eq!(visit(&router, "/100000").await, "200 99999");
}
