//! From a request target to its route, and the time to build a table, at 10 to 10,000 routes.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput};
use http::Uri;
use tower_nav::{Location, Route, Router};

const SIZES: [usize; 4] = [10, 100, 1_000, 10_000];

/// The routes of one resource. A table repeats them under numbered prefixes.
const RESOURCE: [&str; 5] = [
    "",
    "/search/recent",
    "/items/{id}",
    "/items/{id}/comments/{comment}",
    "/files/{*path}",
];

fn patterns(count: usize) -> Vec<String> {
    let pattern = |n| {
        format!(
            "/resource{}{}",
            n / RESOURCE.len(),
            RESOURCE[n % RESOURCE.len()]
        )
    };
    (0..count).map(pattern).collect()
}

fn router(patterns: &[String]) -> Router<String> {
    let routes = patterns.iter().fold(Router::builder(), |builder, pattern| {
        builder.route(pattern, Route::show(|_| String::new()))
    });
    routes.build().expect("the table is valid")
}

fn matches(router: &Router<String>, uri: &Uri) -> bool {
    router.matches(&Location::from_uri(black_box(uri)))
}

/// The same URLs at every size, beside bare matchit, which checks and decodes nothing.
fn ordinary(c: &mut Criterion) {
    for (name, url, is_hit) in [
        ("static", "/resource1/search/recent", true),
        ("params", "/resource1/items/1234/comments/56", true),
        ("escaped", "/resource1/items/caf%C3%A9", true),
        ("splat", "/resource1/files/docs/guide/intro.html", true),
        ("miss", "/resource1/nothing/here", false),
    ] {
        let uri = Uri::from_static(url);
        let mut group = c.benchmark_group(name);
        for size in SIZES {
            let patterns = patterns(size);
            let router = router(&patterns);
            assert_eq!(matches(&router, &uri), is_hit);
            group.bench_function(BenchmarkId::new("tower-nav", size), |b| {
                b.iter(|| matches(&router, &uri))
            });

            let mut bare = matchit::Router::new();
            for pattern in &patterns {
                bare.insert(pattern, ()).expect("matchit holds the table");
            }
            group.bench_function(BenchmarkId::new("matchit", size), |b| {
                b.iter(|| {
                    let found = bare.at(black_box(&uri).path());
                    found.map(|found| {
                        found
                            .params
                            .iter()
                            .map(|(_, value)| value.len())
                            .sum::<usize>()
                    })
                });
            });
        }
    }
}

/// Patterns that matchit cannot hold, by the size of the table.
fn beyond_matchit(c: &mut Criterion) {
    let uri = Uri::from_static("/en/resource1/docs/guide/intro.html");
    let mut group = c.benchmark_group("mid-splat");
    for size in SIZES {
        let patterns: Vec<_> = (0..size)
            .map(|n| format!("/:lang/resource{n}/*dir/:name.:ext"))
            .collect();
        let router = router(&patterns);
        assert!(matches(&router, &uri));
        group.bench_function(BenchmarkId::from_parameter(size), |b| {
            b.iter(|| matches(&router, &uri))
        });
    }
}

/// The worst URL for a pattern with many wildcards, by the length of the URL.
fn near_miss(c: &mut Criterion) {
    let router = router(&["/*a-:b-*c-:d!:e".to_owned()]);
    let mut group = c.benchmark_group("near-miss");
    for length in [160, 1_600, 16_000] {
        let uri: Uri = format!("/{}", "-".repeat(length))
            .parse()
            .expect("the URL is valid");
        assert!(!matches(&router, &uri));
        group.throughput(Throughput::Bytes(length as u64));
        group.bench_function(BenchmarkId::from_parameter(length), |b| {
            b.iter(|| matches(&router, &uri))
        });
    }
}

fn build(c: &mut Criterion) {
    let mut group = c.benchmark_group("build");
    group.sample_size(10);
    for size in SIZES {
        let patterns = patterns(size);
        group.throughput(Throughput::Elements(size as u64));
        group.bench_function(BenchmarkId::from_parameter(size), |b| {
            b.iter(|| router(&patterns))
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for bench in [ordinary, beyond_matchit, near_miss, build] {
        bench(&mut criterion);
    }
    criterion.final_summary();
}
