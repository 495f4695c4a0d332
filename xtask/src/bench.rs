//! Running the comparison with the peers.

use std::{env, path};

use anyhow::Result;

use crate::shell::Run;
use crate::workspace::Workspace;

pub(crate) const PEERS: &str = "benches/peers";

pub(crate) fn run(workspace: &Workspace, args: &[&str]) -> Result<()> {
    let mut cargo = workspace.cargo();
    cargo
        .args([
            "run",
            "--release",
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
