//! How throughput grows from one thread to two, on one router.

use std::time::Instant;

use tower_nav::BoxError;
use tower_nav::server::HttpService;

use crate::contenders::{self, Contender, Filters, Tower};
use crate::routes::Routes;
use crate::{median, rounds};

const REQUESTS: usize = 2_000_000;

pub fn run(routes: &Routes) -> Result<(), BoxError> {
    let app = contenders::tower_nav::app(routes, Filters::Each(5))?;
    for (name, clones) in [
        ("a service for each thread", false),
        ("a clone for each request", true),
    ] {
        let gain = |_| 2.0 * seconds(&app, routes, 1, clones) / seconds(&app, routes, 2, clones);
        let gains: Vec<_> = (0..rounds(9)).map(gain).collect();
        println!(
            "{name}: two threads do {:.2} times the work of one {gains:.2?}",
            median(&gains)
        );
    }
    Ok(())
}

fn seconds(app: &HttpService, routes: &Routes, threads: usize, clones: bool) -> f64 {
    let start = Instant::now();
    std::thread::scope(|scope| {
        for _ in 0..threads {
            scope.spawn(|| {
                let mut own = Tower(app.clone());
                for (uri, _) in routes.with_param.iter().cycle().take(REQUESTS) {
                    if clones {
                        Tower(own.0.clone()).serve(uri)
                    } else {
                        own.serve(uri)
                    }
                }
            });
        }
    });
    start.elapsed().as_secs_f64()
}
