//! Running the comparison with the peers.

use std::{env, path};

use anyhow::Result;

use crate::shell::Run;
use crate::workspace::Workspace;
use crate::{install, web};

pub(crate) const PEERS: &str = "benches/peers";

/// Each one's package on npm, and its script.
const PATCHERS: [(&str, &str); 2] = [
    ("morphdom@2.7.8", "morphdom/dist/morphdom-umd.js"),
    ("idiomorph@0.8.0", "idiomorph/dist/idiomorph.js"),
];

pub(crate) fn run(workspace: &Workspace, args: &[&str]) -> Result<()> {
    let (features, args) = match args {
        ["leptos"] => ("--features=leptos", &["compare", "page"][..]),
        _ => ("--features=", args),
    };
    let mut cargo = workspace.cargo();
    cargo
        .args([
            "run",
            "--release",
            features,
            &format!("--manifest-path={PEERS}/Cargo.toml"),
            "--",
        ])
        .args(args)
        .env("CRITERION_HOME", workspace.target.join("criterion"));
    // Cargo runs in the workspace's root, which need not be where these were typed.
    for name in ["ROUTES", "CRITERION_HOME"] {
        if let Some(path) = env::var_os(name) {
            cargo.env(name, path::absolute(path)?);
        }
    }
    cargo.run()
}

pub(crate) fn in_browser(workspace: &Workspace) -> Result<()> {
    let (chromium, folder) = (install::chromium()?, workspace.target.join("npm"));
    install::npm()?
        .args(["install", "--ignore-scripts", "--no-audit", "--prefix"])
        .arg(&folder)
        .args(PATCHERS.map(|(package, _)| package))
        .run()?;
    web::BENCH.build(workspace)?;
    workspace
        .cargo()
        .args(["run", "--package", web::BENCH.package, "--"])
        .args(PATCHERS.map(|(_, script)| folder.join("node_modules").join(script)))
        .env("CHROMIUM", chromium)
        .env("WEB_APPS", workspace.target.join("web"))
        .run()
}
