//! How the cost of a navigation grows with filters, layers, nesting and the size of the page.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use futures_util::FutureExt;
use tower::Service;
use tower_nav::server::HttpService;
use tower_nav::{
    BeforeLayer, BoxError, Html, Layout, NavigationRequest, Route, Router, RouterBuilder, Scope,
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
    grow(
        criterion,
        "page-bytes",
        [10_000, 100_000, 1_000_000],
        |bytes| nested(3, page(bytes), |scope| scope.layout(layout())),
    );
}

criterion_group!(benches, pipeline);
criterion_main!(benches);
