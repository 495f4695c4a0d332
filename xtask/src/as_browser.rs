//! Running the library's native tests on the paths that it takes in a browser.
//!
//! There it matches without trees, and skips each part of itself until the program has used it. What
//! has been used is noted for the whole process, so each test gets a process of its own.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::shell::Run;
use crate::workspace::Workspace;

const SUITES: [&str; 4] = ["urls", "pipeline", "pages", "client"];

pub(crate) fn run(workspace: &Workspace, filter: Option<&str>) -> Result<()> {
    let messages = workspace
        .cargo()
        .args([
            "test",
            "--no-run",
            "--message-format=json-render-diagnostics",
        ])
        .args(SUITES.iter().flat_map(|suite| ["--test", suite]))
        .env("TOWER_NAV_TEST_AS_BROWSER", "1")
        .read()?;
    for line in messages.lines() {
        let message: Value = serde_json::from_str(line)?;
        if let Some(suite) = message["executable"].as_str()
            && message["profile"]["test"] == true
        {
            run_suite(workspace, suite, filter)?;
        }
    }
    Ok(())
}

fn run_suite(workspace: &Workspace, suite: &str, filter: Option<&str>) -> Result<()> {
    let list = Command::new(suite)
        .args(["--list", "--format=terse"])
        .args(filter)
        .read()?;
    let tests: Vec<_> = list
        .lines()
        .filter_map(|line| line.strip_suffix(": test"))
        .collect();
    for test in &tests {
        let output = Command::new(suite)
            .args(["--exact", test])
            .current_dir(&workspace.root)
            .output()
            .with_context(|| format!("cannot run {suite}"))?;
        let report = String::from_utf8_lossy(&output.stdout);
        ensure!(
            output.status.success(),
            "`{test}` fails as in a browser:\n{report}"
        );
    }
    eprintln!("{} tests pass as in a browser: {suite}", tests.len());
    Ok(())
}
