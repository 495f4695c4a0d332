//! Building the apps that run in a browser.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};
use wasm_bindgen_cli_support::Bindgen;

use crate::shell::Run;
use crate::shrink;
use crate::wasm::Toolchain;
use crate::workspace::Workspace;

/// The library of a package, built into `target/web/NAME/` as `NAME.js` and `NAME_bg.wasm`.
pub(crate) struct App {
    pub(crate) name: &'static str,
    pub(crate) package: &'static str,
    pub(crate) profile: Profile,
    /// Copied beside the build.
    pub(crate) files: &'static [&'static str],
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Profile {
    /// Quick to build.
    Test,
    /// As small as stable Rust makes it.
    Small,
}

impl Profile {
    fn name(self) -> &'static str {
        match self {
            Self::Test => "web-test",
            Self::Small => "web",
        }
    }
}

pub(crate) const APPS: &[App] = &[
    App {
        name: "hello",
        package: "hello-browser",
        profile: Profile::Small,
        files: &["examples/hello-browser/index.html"],
    },
    App {
        name: "layout",
        package: "layout-browser",
        profile: Profile::Small,
        files: &["examples/layout-browser/index.html"],
    },
    App {
        name: "served",
        package: "served-browser",
        profile: Profile::Small,
        files: &[],
    },
    App {
        name: "bookshop",
        package: "bookshop",
        profile: Profile::Small,
        files: &[],
    },
    App {
        name: "contacts",
        package: "contacts-browser",
        profile: Profile::Test,
        files: &[],
    },
    App {
        name: "test_app",
        package: "browser-test-app",
        profile: Profile::Test,
        files: &[],
    },
    App {
        name: "middleware_app",
        package: "middleware-test-app",
        profile: Profile::Test,
        files: &[],
    },
];

/// No test needs this one.
pub(crate) const BENCH: App = App {
    name: "bench",
    package: "browser-bench",
    profile: Profile::Small,
    files: &[],
};

pub(crate) fn build_all(workspace: &Workspace) -> Result<()> {
    APPS.iter()
        .try_for_each(|app| app.build(workspace).map(drop))
}

impl App {
    pub(crate) fn named(name: &str) -> Result<&'static Self> {
        APPS.iter().find(|app| app.name == name).with_context(|| {
            let names: Vec<_> = APPS.iter().map(|app| app.name).collect();
            format!("there is no app `{name}`; there are {}", names.join(", "))
        })
    }

    /// The WebAssembly module and its JavaScript glue.
    pub(crate) fn outputs(&self, folder: &Path) -> [PathBuf; 2] {
        ["_bg.wasm", ".js"].map(|ending| folder.join([self.name, ending].concat()))
    }

    /// Builds the app, and gives the folder that it is in.
    pub(crate) fn build(&self, workspace: &Workspace) -> Result<PathBuf> {
        let toolchain = Toolchain::get()?;
        let profile = self.profile.name();
        // Cargo skips link-time optimisation for a library that is built as an rlib too.
        toolchain
            .cargo(workspace, "rustc")?
            .args(["--package", self.package, "--lib", "--crate-type=cdylib"])
            .args(["--profile", profile])
            .run()?;

        let file = format!("{}.wasm", self.package.replace('-', "_"));
        let module = toolchain.output(workspace).join(profile).join(file);
        let folder = workspace.target.join("web").join(self.name);
        let is_stale = |output: &PathBuf| modified(output) <= modified(&module);
        if self.outputs(&folder).iter().any(is_stale) {
            eprintln!("Generating the JavaScript for {}", self.name);
            self.bind(&module, &folder)?;
        }
        for file in self.files.iter().map(Path::new) {
            let copy = folder.join(file.file_name().unwrap_or_default());
            fs::copy(workspace.root.join(file), copy)
                .with_context(|| format!("cannot copy {}", file.display()))?;
        }
        eprintln!("Built {}", folder.display());
        Ok(folder)
    }

    fn bind(&self, module: &Path, folder: &Path) -> Result<()> {
        Bindgen::new()
            .input_path(module)
            .out_name(self.name)
            .web(true)?
            .typescript(false)
            .omit_default_module_path(false)
            .generate(folder)?;
        if self.profile == Profile::Test {
            return Ok(());
        }
        let [module, glue] = self.outputs(folder);
        shrink::run(&module, &glue)
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|it| it.modified()).ok()
}
