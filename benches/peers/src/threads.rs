//! How throughput grows from one thread to two, on one router.

use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use tower_nav::BoxError;
use tower_nav::server::HttpService;

use crate::contenders::{self, Contender, Filters, Tower};
use crate::routes::Routes;
use crate::{median, rounds};

const REQUESTS: usize = 200_000;

pub fn run(routes: &Routes) -> Result<(), BoxError> {
    let app = contenders::tower_nav::app(routes, Filters::Each(5))?;
    let other = contenders::tower_nav::app(routes, Filters::Each(5))?;
    let cases = [
        ("one router", [&app, &app], false),
        ("one router, cloned for each request", [&app, &app], true),
        // Cores that are shared with other work keep even this under two.
        (
            "a router each, so that nothing is shared",
            [&app, &other],
            false,
        ),
    ];
    let mut gains = cases.map(|_| Vec::new());
    for _ in 0..rounds(101) {
        for ((_, apps, clones), gains) in cases.iter().zip(&mut gains) {
            gains.push(rate(apps, routes, *clones) / rate(&apps[..1], routes, *clones));
        }
    }
    for ((name, ..), gains) in cases.iter().zip(gains) {
        let gain = median(&gains);
        println!("{name}: two threads do {gain:.2} times the work of one");
    }
    Ok(())
}

/// Requests a second, with a thread for each app, for as long as all of them are running.
fn rate(apps: &[&HttpService], routes: &Routes, clones: bool) -> f64 {
    let (start, is_over) = (Barrier::new(apps.len()), AtomicBool::new(false));
    let serve = |app: &HttpService| {
        let mut own = Tower(app.clone());
        start.wait();
        let began = Instant::now();
        let uris = routes.with_param.iter().cycle().take(REQUESTS);
        let served = uris
            .take_while(|_| !is_over.load(Ordering::Relaxed))
            .inspect(|(uri, _)| match clones {
                true => Tower(own.0.clone()).serve(uri),
                false => own.serve(uri),
            })
            .count();
        is_over.store(true, Ordering::Relaxed);
        served as f64 / began.elapsed().as_secs_f64()
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = apps.iter().map(|app| scope.spawn(|| serve(app))).collect();
        let rates = threads.into_iter().map(|thread| thread.join());
        rates
            .map(|rate| rate.expect("serving does not panic"))
            .sum()
    })
}
