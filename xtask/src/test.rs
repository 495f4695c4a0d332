//! Running the tests.

use std::process::Command;

use anyhow::Result;

use crate::shell::Run;
use crate::workspace::Workspace;
use crate::{install, web};

pub(crate) const STACK: &str = "examples/stack";

pub(crate) fn all(workspace: &Workspace, filter: Option<&str>) -> Result<()> {
    // The set-up comes first, so that a missing tool is not found out at the very end.
    let nginx = install::nginx()?;
    let mut in_browser = set_up(workspace)?;
    // This also builds the examples' servers, which the browser tests run.
    workspace.cargo().arg("test").args(filter).run()?;
    // The bookshop's test that needs nginx, which a plain `cargo test` leaves out.
    workspace
        .cargo()
        .args(["test", "--test", "shop", "--", "--ignored"])
        .args(filter)
        .env("NGINX", nginx)
        .run()?;
    workspace
        .cargo()
        .args(["test", &format!("--manifest-path={STACK}/Cargo.toml")])
        .args(filter)
        .run()?;
    in_browser.args(filter).run()
}

pub(crate) fn in_browser(workspace: &Workspace, args: &[&str]) -> Result<()> {
    let mut in_browser = set_up(workspace)?;
    workspace
        .cargo()
        .args(["build", "--package", "bookshop", "--package", "contacts"])
        .run()?;
    in_browser.arg("--").args(args).run()
}

/// Gets ready for the browser tests, and gives the command that runs them.
fn set_up(workspace: &Workspace) -> Result<Command> {
    let (chromium, firefox) = (install::chromium()?, install::firefox()?);
    web::build_all(workspace)?;
    let mut cargo = workspace.cargo();
    cargo
        .args(["test", "--package", "browser-tests"])
        .env("CHROMIUM", chromium)
        .env("FIREFOX", firefox)
        .env("BOOKSHOP", workspace.target.join("debug/bookshop"))
        .env("CONTACTS", workspace.target.join("debug/contacts"))
        .env("WEB_APPS", workspace.target.join("web"));
    Ok(cargo)
}
