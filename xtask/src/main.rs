//! The project's own commands. `cargo xtask` lists them.

use std::process::ExitCode;

use anyhow::{Result, bail};

mod bench;
mod ci;
mod demo;
mod install;
mod package;
mod shell;
mod shrink;
mod size;
mod test;
mod tutorial;
mod wasm;
mod web;
mod workspace;

use workspace::Workspace;

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  demo            Build both halves of the bookshop, and serve them
  test [FILTER]   Run every test, those in browsers too
  test-browser [ARGS]
                  Run the tests in Chromium and Firefox alone; ARGS go to the test binary
  test-as-browser Another name for test-browser
  web [APP]       Build one or all of the browser apps into target/web/
  size            Print the gzipped size of the browser examples, and check their budgets
  bench [compare GROUP|profile ID|threads|socket|build-time]
                  Measure beside axum, xitca-web and matchit
  bench leptos    Measure a whole page beside Leptos, which takes minutes to build
  bench browser   Measure in Chromium beside innerHTML, morphdom and idiomorph
  package         Package the libraries, and use them from outside as the README says
  tutorial        Follow the tutorial in a new crate, and compare the result with examples/contacts
  lint            Run rustfmt, shellcheck and clippy, natively and for WebAssembly
  features        Check each feature of the libraries alone
  doc             Build the API documentation, natively and for WebAssembly
  ci              Run all that CI runs";

fn main() -> ExitCode {
    let args: Vec<_> = std::env::args().skip(1).collect();
    let args: Vec<_> = args.iter().map(String::as_str).collect();
    match run(&args) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: &[&str]) -> Result<()> {
    if let [] | ["help" | "--help" | "-h"] = args {
        println!("{USAGE}");
        return Ok(());
    }
    let workspace = &Workspace::load()?;
    match args {
        ["demo"] => demo::run(workspace),
        ["test"] => test::all(workspace, None),
        ["test", filter] => test::all(workspace, Some(filter)),
        ["test-browser" | "test-as-browser", args @ ..] => test::in_browser(workspace, args),
        ["web"] => web::build_all(workspace),
        ["web", name] => web::App::named(name)?.build(workspace).map(drop),
        ["size"] => size::run(workspace),
        ["bench", "browser"] => bench::in_browser(workspace),
        ["bench", args @ ..] => bench::run(workspace, args),
        ["package"] => package::run(workspace),
        ["tutorial"] => tutorial::run(workspace),
        ["lint"] => ci::lint(workspace),
        ["features"] => ci::features(workspace),
        ["doc"] => ci::doc(workspace),
        ["ci"] => ci::all(workspace),
        _ => bail!("`{}` is not a command\n\n{USAGE}", args.join(" ")),
    }
}
