//! Requests per second and p99 over loopback, by wrk. Both apps run under `axum::serve` on one thread,
//! which leaves a core for wrk.

use std::process::Command;

use axum::ServiceExt;
use axum::extract::Request;
use axum::response::IntoResponse;
use futures_util::FutureExt;
use tokio::net::TcpListener;
use tower::util::MapResponse;
use tower_nav::BoxError;
use tower_nav::server::HttpService;

use crate::contenders::{self, Filters};
use crate::routes::Routes;
use crate::site::{InMemory, Sqlite};
use crate::{median, rounds, site};

pub fn run(routes: &Routes) -> Result<(), BoxError> {
    println!("| Group | App | Requests a second | p99 |\n|---|---|---|---|");
    for (name, rows) in site::SIZES {
        compare(
            name,
            site::PATH,
            site::tower_nav::app(InMemory { rows }, &[])?,
            site::axum::app(InMemory { rows }),
        )?;
    }
    let filling = Sqlite::copy_of(InMemory { rows: 10 });
    let db = filling
        .now_or_never()
        .ok_or("data in memory has waited")??;
    compare(
        "page-10-sqlite",
        site::PATH,
        site::tower_nav::app(db.clone(), &[])?,
        site::axum::app(db),
    )?;
    let ((uri, _), five) = (
        &routes.with_param[routes.with_param.len() / 2],
        Filters::Each(5),
    );
    let ours = contenders::tower_nav::app(routes, five)?;
    compare(
        "http-5",
        uri.path(),
        ours,
        contenders::axum::app(routes, five),
    )
}

fn compare(
    group: &str,
    path: &str,
    ours: HttpService,
    theirs: axum::Router,
) -> Result<(), BoxError> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    let listen = || -> Result<_, BoxError> {
        let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0"))?;
        Ok((format!("http://{}{path}", listener.local_addr()?), listener))
    };
    let ((our_url, our_listener), (their_url, their_listener)) = (listen()?, listen()?);
    let ours = MapResponse::new(ours, IntoResponse::into_response);
    runtime.spawn(
        axum::serve(our_listener, ServiceExt::<Request>::into_make_service(ours)).into_future(),
    );
    runtime.spawn(axum::serve(their_listener, theirs).into_future());

    let load = runtime.spawn_blocking(move || -> Result<_, BoxError> {
        let mut results = [(Vec::new(), Vec::new()), (Vec::new(), Vec::new())];
        for round in 0..rounds(9) {
            for which in [round % 2, 1 - round % 2] {
                let (rate, p99) = wrk([&our_url, &their_url][which])?;
                results[which].0.push(rate);
                results[which].1.push(p99);
            }
        }
        Ok(results)
    });
    for (name, (rates, p99s)) in ["tower-nav", "axum"]
        .into_iter()
        .zip(runtime.block_on(load)??)
    {
        println!(
            "| {group} | {name} | {:.0} | {:.0} µs |",
            median(&rates),
            median(&p99s)
        );
    }
    Ok(())
}

/// Requests a second, and p99 in microseconds.
fn wrk(url: &str) -> Result<(f64, f64), BoxError> {
    let output = Command::new("wrk")
        .args(["-t1", "-c32", "-d3s", "--latency", url])
        .args(["--header", &format!("Cookie: {}", site::SESSION)])
        .output();
    let output =
        output.map_err(|error| format!("cannot run wrk ({error}); install the package `wrk`"))?;
    let report = String::from_utf8(output.stdout)?;
    let field = |label| {
        let value = report
            .lines()
            .find_map(|line| line.trim().strip_prefix(label));
        value
            .filter(|_| !report.contains("Non-2xx"))
            .map(str::trim)
            .ok_or_else(|| format!("wrk said:\n{report}"))
    };
    let p99 = field("99%")?;
    let number = p99.trim_end_matches(char::is_alphabetic);
    let unit = match &p99[number.len()..] {
        "us" => 1.0,
        "ms" => 1e3,
        _ => 1e6,
    };
    Ok((
        field("Requests/sec:")?.parse()?,
        number.parse::<f64>()? * unit,
    ))
}
