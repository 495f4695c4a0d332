//! Installing the tools that a machine lacks.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::shell::{Run, find};

/// Installs those of these Debian packages that are missing.
pub(crate) fn packages(purpose: &str, wanted: &[&str]) -> Result<()> {
    let missing: Vec<_> = wanted.iter().copied().filter(|it| !has(it)).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let names = missing.join(" ");
    eprintln!("Installing {names}, for {purpose}");
    let install = || {
        apt_get()?.arg("update").run()?;
        apt_get()?
            .args(["install", "-y", "--no-install-recommends"])
            .args(&missing)
            .run()
    };
    install().with_context(|| {
        format!(
            "cannot install what is needed for {purpose}. On Debian, run\n\n    \
             sudo apt-get update && sudo apt-get install -y --no-install-recommends {names}\n\n\
             The cause"
        )
    })
}

pub(crate) fn has(package: &str) -> bool {
    let status = Command::new("dpkg-query")
        .args(["--show", "--showformat=${db:Status-Status}", package])
        .read();
    status.is_ok_and(|status| status == "installed")
}

fn apt_get() -> Result<Command> {
    ensure!(find("apt-get").is_some(), "there is no apt-get");
    let is_root = Command::new("id").arg("-u").read()? == "0";
    ensure!(is_root, "installing packages takes root");
    let mut command = Command::new("apt-get");
    command.env("DEBIAN_FRONTEND", "noninteractive");
    Ok(command)
}

/// The browser that `variable` names, or one of `names` on `PATH`. If need be, the Debian package of
/// the first name is installed.
fn browser(variable: &str, names: &[&str]) -> Result<PathBuf> {
    let found = || {
        let named = env::var_os(variable).map(PathBuf::from);
        named.or_else(|| names.iter().copied().find_map(find))
    };
    if found().is_none() {
        let purpose = format!("the browser tests (or set {variable} to the browser's path)");
        packages(&purpose, &names[..1])?;
    }
    found().with_context(|| format!("{} is not on PATH; set {variable} to its path", names[0]))
}

pub(crate) fn chromium() -> Result<PathBuf> {
    browser(
        "CHROMIUM",
        &["chromium", "chromium-browser", "google-chrome"],
    )
}

pub(crate) fn firefox() -> Result<PathBuf> {
    browser("FIREFOX", &["firefox-esr", "firefox"])
}

/// The nginx that `NGINX` names, or one that is installed, if need be by this.
pub(crate) fn nginx() -> Result<PathBuf> {
    let found = || {
        let named = env::var_os("NGINX").map(PathBuf::from);
        // Debian keeps it off the `PATH` of ordinary users.
        let debian = Some(PathBuf::from("/usr/sbin/nginx")).filter(|it| it.is_file());
        named.or_else(|| find("nginx")).or(debian)
    };
    if found().is_none() {
        let purpose = "the bookshop's load balancer test (or set NGINX to the path of nginx)";
        packages(purpose, &["nginx"])?;
        eprintln!("Debian may have started an nginx service too. The tests do not need it.");
    }
    found().context("nginx is not on PATH; set NGINX to its path")
}

pub(crate) fn shellcheck() -> Result<Command> {
    if find("shellcheck").is_none() {
        packages("linting shell scripts", &["shellcheck"])?;
    }
    Ok(Command::new("shellcheck"))
}

pub(crate) fn npm() -> Result<Command> {
    if find("npm").is_none() {
        packages("fetching the benchmark's peers", &["npm"])?;
    }
    Ok(Command::new("npm"))
}

/// Makes sure that a cargo subcommand is there, which rustup's minimal profile leaves out.
pub(crate) fn component(subcommand: &str, component: &str) -> Result<()> {
    let version = Command::new("cargo").args([subcommand, "--version"]).read();
    if version.is_err() {
        eprintln!("Installing {component}");
        Command::new("rustup")
            .args(["component", "add", component])
            .run()?;
    }
    Ok(())
}
