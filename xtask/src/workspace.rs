//! What cargo knows about the workspace.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::shell::Run;

pub(crate) struct Workspace {
    pub(crate) root: PathBuf,
    /// The build directory, wherever `CARGO_TARGET_DIR` or cargo's config puts it.
    pub(crate) target: PathBuf,
    pub(crate) packages: Vec<Package>,
}

pub(crate) struct Package {
    pub(crate) name: String,
    pub(crate) version: String,
    pub(crate) features: Vec<String>,
    pub(crate) is_published: bool,
}

impl Workspace {
    pub(crate) fn load() -> Result<Self> {
        let json = cargo()
            .args(["metadata", "--no-deps", "--format-version=1"])
            .read()?;
        Self::from_metadata(&serde_json::from_str(&json)?)
            .context("`cargo metadata` printed something unexpected")
    }

    fn from_metadata(metadata: &Value) -> Option<Self> {
        let packages = metadata["packages"].as_array()?.iter().map(|package| {
            Some(Package {
                name: package["name"].as_str()?.to_owned(),
                version: package["version"].as_str()?.to_owned(),
                features: package["features"].as_object()?.keys().cloned().collect(),
                is_published: package["publish"].is_null(),
            })
        });
        Some(Self {
            root: metadata["workspace_root"].as_str()?.into(),
            target: metadata["target_directory"].as_str()?.into(),
            packages: packages.collect::<Option<_>>()?,
        })
    }

    /// Cargo for the native target, in the workspace's root.
    pub(crate) fn cargo(&self) -> Command {
        self.enter(cargo(), &self.target)
    }

    /// Makes a cargo command run in the root, and build into `target`.
    pub(crate) fn enter(&self, mut cargo: Command, target: &Path) -> Command {
        // Some build scripts watch the variables that `cargo run` gave this program, and would run
        // again each time that one changes between `cargo xtask` and plain `cargo`.
        for (name, _) in env::vars_os() {
            let is_inherited =
                |name: &str| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_");
            if name.to_str().is_some_and(is_inherited) {
                cargo.env_remove(name);
            }
        }
        cargo
            .current_dir(&self.root)
            .env("CARGO_TARGET_DIR", target);
        cargo
    }

    pub(crate) fn libraries(&self) -> impl Iterator<Item = &Package> {
        self.packages.iter().filter(|package| package.is_published)
    }
}

fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}
