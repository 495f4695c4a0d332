//! The checks that a change must pass.

use std::process::Command;

use anyhow::Result;

use crate::shell::Run;
use crate::wasm::Toolchain;
use crate::workspace::Workspace;
use crate::{bench, install, package, size, test, tutorial, web};

const DENY_WARNINGS: [&str; 3] = ["--", "-D", "warnings"];

pub(crate) fn all(workspace: &Workspace) -> Result<()> {
    lint(workspace)?;
    features(workspace)?;
    doc(workspace)?;
    test::all(workspace, None)?;
    size::run(workspace)?;
    tutorial::run(workspace)?;
    package::run(workspace)
}

pub(crate) fn lint(workspace: &Workspace) -> Result<()> {
    install::component("fmt", "rustfmt")?;
    install::component("clippy", "clippy")?;
    workspace.cargo().args(["fmt", "--all", "--check"]).run()?;
    install::shellcheck()?
        .arg(workspace.root.join(".ci/run"))
        .run()?;
    workspace
        .cargo()
        .args(["clippy", "--workspace", "--all-targets", "--all-features"])
        .args(DENY_WARNINGS)
        .run()?;
    for folder in [bench::PEERS, test::STACK, "fuzz"] {
        // Workspaces of their own, which `--all` and `--workspace` do not reach.
        let manifest = format!("--manifest-path={folder}/Cargo.toml");
        workspace
            .cargo()
            .args(["fmt", "--check", &manifest])
            .run()?;
        workspace
            .cargo()
            .args(["clippy", "--all-targets", &manifest])
            .args(DENY_WARNINGS)
            .run()?;
    }

    let libraries = workspace.libraries().map(|library| &*library.name);
    let apps = web::APPS.iter().chain([&web::BENCH]).map(|app| app.package);
    Toolchain::get()?
        .cargo(workspace, "clippy")?
        .args(libraries.chain(apps).flat_map(|name| ["--package", name]))
        .args(["--lib", "--all-features"])
        .args(DENY_WARNINGS)
        .run()
}

/// Clippy checks all that `cargo check` does, and can fail on the warnings of a feature alone.
pub(crate) fn features(workspace: &Workspace) -> Result<()> {
    install::component("clippy", "clippy")?;
    for library in workspace.libraries() {
        let features = library.features.iter().map(String::as_str);
        for feature in [""].into_iter().chain(features) {
            for mut cargo in on_both_targets(workspace, "clippy")? {
                cargo
                    .args(["--quiet", "--package", &library.name])
                    .args(["--no-default-features", &format!("--features={feature}")])
                    .args(DENY_WARNINGS)
                    .run()?;
            }
        }
    }
    Ok(())
}

pub(crate) fn doc(workspace: &Workspace) -> Result<()> {
    for mut cargo in on_both_targets(workspace, "doc")? {
        cargo
            .args(workspace.libraries().flat_map(|it| ["--package", &it.name]))
            .args(["--no-deps", "--all-features"])
            .env("RUSTDOCFLAGS", "-D warnings")
            .run()?;
    }
    let page = Toolchain::get()?
        .output(workspace)
        .join("doc/tower_nav/browser/index.html");
    eprintln!("The module `browser` is in {}", page.display());
    Ok(())
}

fn on_both_targets(workspace: &Workspace, subcommand: &str) -> Result<[Command; 2]> {
    let mut native = workspace.cargo();
    native.arg(subcommand);
    Ok([native, Toolchain::get()?.cargo(workspace, subcommand)?])
}
