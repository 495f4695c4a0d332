//! Running the tests.

use std::process::Command;

use anyhow::Result;

use crate::shell::Run;
use crate::workspace::Workspace;
use crate::{install, web};

pub(crate) fn all(workspace: &Workspace, filter: Option<&str>) -> Result<()> {
    // The set-up comes first, so that a missing tool is not found out at the very end.
    let mut in_browser = set_up(workspace)?;
    workspace.cargo().arg("test").args(filter).run()?;
    in_browser.args(filter).run()
}

pub(crate) fn in_browser(workspace: &Workspace, args: &[&str]) -> Result<()> {
    set_up(workspace)?.arg("--").args(args).run()
}

/// Gets ready for the browser tests, and gives the command that runs them.
fn set_up(workspace: &Workspace) -> Result<Command> {
    let chromium = install::chromium()?;
    web::build_all(workspace)?;
    let mut cargo = workspace.cargo();
    cargo
        .args(["test", "--package", "browser-tests"])
        .env("CHROMIUM", chromium)
        .env("WEB_APPS", workspace.target.join("web"));
    Ok(cargo)
}
