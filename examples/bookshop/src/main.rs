//! Serves the bookshop. Its README lists the settings.

#[cfg(not(target_family = "wasm"))]
#[tokio::main]
async fn main() -> std::process::ExitCode {
    use std::process::ExitCode;

    match bookshop::server::run().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// In a browser it is the library that runs.
#[cfg(target_family = "wasm")]
fn main() {}
