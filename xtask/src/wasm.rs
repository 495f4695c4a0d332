//! Finding or installing a compiler for WebAssembly.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use anyhow::{Context, Result};

use crate::install;
use crate::shell::Run;
use crate::workspace::Workspace;

const TARGET: &str = "wasm32-unknown-unknown";
const BUILD_STD: &str = "-Zbuild-std=std,panic_abort";
const DEBIAN_PACKAGES: &[&str] = &["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy"];

pub(crate) enum Toolchain {
    /// The usual toolchain, which has the target.
    Own,
    /// For machines that cannot download the target: Debian's compiler comes with the source of the
    /// standard library, and builds that too.
    Debian { bin: PathBuf, linker: PathBuf },
}

impl Toolchain {
    /// Sets the toolchain up on first use.
    pub(crate) fn get() -> Result<&'static Self> {
        static FOUND: OnceLock<Toolchain> = OnceLock::new();
        if let Some(found) = FOUND.get() {
            return Ok(found);
        }
        let found = Self::set_up().with_context(|| {
            format!("there is no compiler for WebAssembly. Run\n\n    rustup target add {TARGET}\n\nOr else")
        })?;
        Ok(FOUND.get_or_init(|| found))
    }

    fn set_up() -> Result<Self> {
        if library_folder(&["--target", TARGET])?.is_dir() {
            return Ok(Self::Own);
        }
        // If they are installed, the download has failed before, and can take long to fail again.
        if !DEBIAN_PACKAGES.iter().copied().all(install::has) {
            eprintln!("Installing the target {TARGET}, to build for the browser");
            match Command::new("rustup").args(["target", "add", TARGET]).run() {
                Ok(()) => return Ok(Self::Own),
                Err(error) => eprintln!("{error:#}; trying Debian's compiler"),
            }
            install::packages("building for the browser", DEBIAN_PACKAGES)?;
        }

        let files = Command::new("dpkg").args(["-L", "rustc-web"]).read()?;
        let rustc = files.lines().find(|file| file.ends_with("bin/rustc"));
        let bin = rustc.and_then(|rustc| Path::new(rustc).parent());
        Ok(Self::Debian {
            bin: bin.context("the package rustc-web has no rustc")?.into(),
            linker: library_folder(&[])?.with_file_name("bin").join("rust-lld"),
        })
    }

    /// A cargo subcommand, aimed at WebAssembly.
    pub(crate) fn cargo(&self, workspace: &Workspace, subcommand: &str) -> Result<Command> {
        let mut cargo = match self {
            Self::Own => workspace.cargo(),
            Self::Debian { bin, linker } => {
                let path = env::var_os("PATH").unwrap_or_default();
                let path =
                    env::join_paths([bin.clone()].into_iter().chain(env::split_paths(&path)))?;
                let mut cargo = Command::new(bin.join("cargo"));
                for inherited in [
                    "CARGO",
                    "RUSTC",
                    "RUSTDOC",
                    "RUSTUP_TOOLCHAIN",
                    "LD_LIBRARY_PATH",
                ] {
                    cargo.env_remove(inherited);
                }
                cargo
                    .env("PATH", path)
                    .env("RUSTC_BOOTSTRAP", "1")
                    .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
                workspace.enter(cargo, &self.target_folder(workspace))
            }
        };
        cargo.args([subcommand, "--target", TARGET]);
        if let Self::Debian { .. } = self {
            cargo.arg(BUILD_STD);
        }
        Ok(cargo)
    }

    /// The folder that holds the output of each profile, and the documentation.
    pub(crate) fn output(&self, workspace: &Workspace) -> PathBuf {
        self.target_folder(workspace).join(TARGET)
    }

    /// Two compilers that shared a folder would keep rebuilding each other's work.
    fn target_folder(&self, workspace: &Workspace) -> PathBuf {
        match self {
            Self::Own => workspace.target.clone(),
            Self::Debian { .. } => workspace.target.join("debian"),
        }
    }
}

fn library_folder(args: &[&str]) -> Result<PathBuf> {
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
    Ok(rustc.arg("--print=target-libdir").args(args).read()?.into())
}
