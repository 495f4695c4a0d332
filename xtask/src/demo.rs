//! Serving the bookshop.

use std::process::Command;

use anyhow::Result;

use crate::web::App;
use crate::workspace::Workspace;

pub(crate) fn run(workspace: &Workspace) -> Result<()> {
    let mut server = workspace.cargo();
    server.args(["run", "--package", "bookshop", "--bin", "bookshop"]);
    match App::named("bookshop")?.build(workspace) {
        Ok(folder) => server.env("BOOKSHOP_WEB", folder),
        Err(error) => {
            eprintln!("warning: {error:#}");
            eprintln!("The browser half could not be built. Serving the server half alone.");
            server.env_remove("BOOKSHOP_WEB")
        }
    };
    // A relative `BOOKSHOP_DB` is meant from where the command was typed.
    server.current_dir(std::env::current_dir()?);
    hand_over(server)
}

/// `cargo run` does the same in turn, so a signal to this process reaches the server itself.
#[cfg(unix)]
fn hand_over(mut command: Command) -> Result<()> {
    Err(std::os::unix::process::CommandExt::exec(&mut command).into())
}

#[cfg(not(unix))]
fn hand_over(mut command: Command) -> Result<()> {
    crate::shell::Run::run(&mut command)
}
