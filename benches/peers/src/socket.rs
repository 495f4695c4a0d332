//! Requests per second and p99 over loopback, by wrk. Both apps have five filters and run under
//! `axum::serve` on one thread, which leaves a core for wrk.

use std::process::Command;

use axum::ServiceExt;
use axum::response::IntoResponse;
use tokio::net::TcpListener;
use tower_nav::BoxError;

use crate::contenders::{self, Filters};
use crate::routes::Routes;
use crate::{median, rounds};

pub fn run(routes: &Routes) -> Result<(), BoxError> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_io()
        .build()?;
    let [ours, theirs] = [(); 2].map(|()| runtime.block_on(TcpListener::bind("127.0.0.1:0")));
    let (ours, theirs) = (ours?, theirs?);
    let (uri, _) = &routes.with_param[routes.with_param.len() / 2];
    let urls =
        [ours.local_addr()?, theirs.local_addr()?].map(|address| format!("http://{address}{uri}"));

    let app = contenders::tower_nav::app(routes, Filters::Each(5))?;
    let app = tower::util::MapResponse::new(app, IntoResponse::into_response);
    runtime.spawn(
        axum::serve(
            ours,
            ServiceExt::<axum::extract::Request>::into_make_service(app),
        )
        .into_future(),
    );
    runtime
        .spawn(axum::serve(theirs, contenders::axum::app(routes, Filters::Each(5))).into_future());

    let load = runtime.spawn_blocking(move || -> Result<_, BoxError> {
        let mut results = [(Vec::new(), Vec::new()), (Vec::new(), Vec::new())];
        for round in 0..rounds(9) {
            for which in [round % 2, 1 - round % 2] {
                let (rate, p99) = wrk(&urls[which])?;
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
            "{name}: {:.0} requests a second, p99 {:.0} µs",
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
