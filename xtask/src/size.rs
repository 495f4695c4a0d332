//! What a visitor downloads.

use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::web::App;
use crate::workspace::Workspace;

/// The most that each app's module and glue may weigh together, gzipped, in bytes. They are there to
/// catch an accident, so each has some room to spare.
const BUDGETS: [(&str, usize); 4] = [
    ("hello", 191_000),
    ("layout", 199_000),
    ("served", 194_000),
    ("bookshop", 280_000),
];

pub(crate) fn run(workspace: &Workspace) -> Result<()> {
    let mut excesses = Vec::new();
    for (name, budget) in BUDGETS {
        let size = report(workspace, name)?;
        if size > budget {
            excesses.push(format!("`{name}` is over its budget of {budget} bytes"));
        }
    }
    ensure!(excesses.is_empty(), excesses.join(", and "));
    Ok(())
}

fn report(workspace: &Workspace, name: &str) -> Result<usize> {
    let app = App::named(name)?;
    let [module, glue] = app.outputs(&app.build(workspace)?);
    let (module, glue) = (gzipped(&module)?, gzipped(&glue)?);
    let (package, total) = (app.package, module + glue);
    println!("{package}: {total} bytes gzipped ({module} wasm + {glue} JavaScript)");
    Ok(total)
}

fn gzipped(file: &Path) -> Result<usize> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(&fs::read(file)?)?;
    Ok(encoder.finish()?.len())
}
