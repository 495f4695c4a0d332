//! How the cost of a navigation grows with filters, layers, nesting, what steps write, and the size of
//! the page.

use std::hint::black_box;
use std::sync::Arc;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use futures_util::FutureExt;
use http::HeaderValue;
use http::header::SET_COOKIE;
use tower::Service;
use tower_nav::server::HttpService;
use tower_nav::{
    BeforeLayer, BoxError, Html, Layout, NavigationRequest, Page, Route, Router, RouterBuilder,
    Scope, step_fn,
};

async fn filter(nav: NavigationRequest) -> Result<(), BoxError> {
    black_box(nav.location().path());
    Ok(())
}

fn page(bytes: usize) -> Route<Html> {
    let text = "x".repeat(bytes);
    Route::fetch(async |_| Ok(())).show(move |_, ()| Html::markup(text.clone()))
}

fn layout() -> Layout<Html> {
    Layout::fetch(async |_| Ok("menu")).show(|frame, content: Html| {
        Html::markup(["<div>", frame.data(), content.as_str(), "</div>"].concat())
    })
}

fn nested(
    depth: usize,
    page: Route<Html>,
    dress: fn(Scope<Html>) -> Scope<Html>,
) -> RouterBuilder<Html> {
    let innermost = Scope::new().route("/", page);
    Router::builder().nest(
        "",
        (0..depth).fold(innermost, |inner, _| dress(Scope::new().nest("", inner))),
    )
}

fn repeating<F: Future<Output = Result<(), BoxError>> + Send + 'static>(
    count: usize,
    work: impl Fn(NavigationRequest) -> F + Clone + Send + Sync + 'static,
) -> RouterBuilder<Html> {
    Router::builder()
        .route("/", page(10))
        .before(async move |nav| {
            for _ in 0..count {
                work(nav.clone()).await?;
            }
            Ok(())
        })
}

fn grow(
    criterion: &mut Criterion,
    name: &str,
    sizes: [usize; 3],
    table: fn(usize) -> RouterBuilder<Html>,
) {
    let mut group = criterion.benchmark_group(name);
    for size in sizes {
        let mut service = HttpService::new(table(size).build().expect("the table is valid"));
        let mut serve = || {
            service
                .call(http::Request::new(String::new()))
                .now_or_never()
                .expect("nothing waits")
        };
        assert!(serve().is_ok_and(|response| response.status() == 200));
        group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
            bencher.iter(&mut serve)
        });
    }
}

fn pipeline(criterion: &mut Criterion) {
    grow(criterion, "filters", [1, 10, 100], |count| {
        (0..count).fold(Router::builder().route("/", page(10)), |table, _| {
            table.before(filter)
        })
    });
    grow(criterion, "layers", [1, 10, 100], |count| {
        (0..count).fold(Router::builder().route("/", page(10)), |table, _| {
            table.layer(BeforeLayer::new(filter))
        })
    });
    grow(criterion, "scopes", [1, 10, 100], |depth| {
        nested(depth, page(10), |scope| scope.before(filter))
    });
    grow(criterion, "layouts", [1, 10, 100], |depth| {
        nested(depth, page(10), |scope| scope.layout(layout()))
    });
    const MANY: [usize; 3] = [300, 3000, 30_000];
    grow(criterion, "cookies", MANY, |count| {
        repeating(count, async |nav: NavigationRequest| {
            nav.append_header(SET_COOKIE, HeaderValue::from_static("a=1"));
            Ok(())
        })
    });
    grow(criterion, "calls", MANY, |count| {
        repeating(count, async |nav: NavigationRequest| {
            nav.call(step_fn(filter)).await
        })
    });
    grow(criterion, "once-keys", MANY, |count| {
        repeating(count, |nav| nav.once(&Arc::new(0), async |_| ()).map(Ok))
    });
    grow(criterion, "links", MANY, |count| {
        let link = |page: Page<Html>, n| page.with_stylesheet(format!("/{n}.css"));
        Router::builder().route(
            "/",
            Route::show(move |_| (0..count).fold(Page::html(""), link)),
        )
    });
    grow(
        criterion,
        "page-bytes",
        [10_000, 100_000, 1_000_000],
        |bytes| nested(3, page(bytes), |scope| scope.layout(layout())),
    );
}

criterion_group!(benches, pipeline);
criterion_main!(benches);
