//! What a visitor downloads.

use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::web::{App, Profile};
use crate::workspace::Workspace;

/// For the gzipped module and glue of `hello-browser`, in bytes.
const LIMIT: usize = 64_000;

pub(crate) fn run(workspace: &Workspace) -> Result<()> {
    let hello = App::named("hello")?;
    let on_stable = App {
        name: "hello_stable",
        profile: Profile::Stable,
        files: &[],
        ..*hello
    };
    let checked = check(workspace);
    report(
        workspace,
        &on_stable,
        "hello-browser with stable options only",
    )?;
    report(workspace, App::named("bookshop")?, "bookshop")?;
    checked
}

pub(crate) fn check(workspace: &Workspace) -> Result<()> {
    let hello = report(workspace, App::named("hello")?, "hello-browser")?;
    ensure!(
        hello <= LIMIT,
        "hello-browser is {hello} bytes gzipped, over its limit of {LIMIT}"
    );
    Ok(())
}

fn report(workspace: &Workspace, app: &App, name: &str) -> Result<usize> {
    let [module, glue] = app.outputs(&app.build(workspace)?);
    let (module, glue) = (gzipped(&module)?, gzipped(&glue)?);
    let total = module + glue;
    println!("{name}: {total} bytes gzipped ({module} wasm + {glue} JavaScript)");
    Ok(total)
}

fn gzipped(file: &Path) -> Result<usize> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(&fs::read(file)?)?;
    Ok(encoder.finish()?.len())
}
