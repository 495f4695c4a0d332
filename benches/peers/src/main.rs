//! Measures tower-nav beside its peers: `cargo xtask bench [compare GROUP|profile ID|threads|socket|build-time]`.

use std::process::ExitCode;

use tower_nav::BoxError;

mod build_time;
mod compare;
mod contenders;
mod routes;
mod site;
mod socket;
mod threads;

use routes::Routes;

fn main() -> ExitCode {
    let run = || -> Result<(), BoxError> {
        let id = std::env::args().nth(2).unwrap_or_default();
        match std::env::args().nth(1).as_deref().unwrap_or("compare") {
            "compare" => compare::run(&Routes::load()?, &id),
            "profile" => compare::profile(&Routes::load()?, &id),
            "threads" => threads::run(&Routes::load()?),
            "socket" => socket::run(&Routes::load()?),
            "build-time" => build_time::run(),
            other => Err(format!(
                "`{other}` is none of compare, profile, threads, socket and build-time"
            )
            .into()),
        }
    };
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

/// How often each measurement is repeated: `ROUNDS`, or else its usual number.
fn rounds(usual: usize) -> usize {
    std::env::var("ROUNDS")
        .ok()
        .and_then(|rounds| rounds.parse().ok())
        .unwrap_or(usual)
        .max(1)
}

fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[sorted.len() / 2]
}
