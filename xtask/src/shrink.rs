//! Taking from wasm-bindgen's output what a visitor need not download.

use std::fs;
use std::path::Path;

use anyhow::Result;
use walrus::{ModuleConfig, RawCustomSection};

/// Gives the functions that cross between module and glue short names, and strips the glue's layout.
///
/// Each name ends in a hash, which does not compress.
pub(crate) fn run(module_file: &Path, glue_file: &Path) -> Result<()> {
    let mut config = ModuleConfig::new();
    config
        .generate_name_section(false)
        .generate_producers_section(false);
    let mut module = config.parse(&fs::read(module_file)?)?;
    let _: Option<RawCustomSection> = module.customs.remove_raw("target_features");
    let mut glue = fs::read_to_string(glue_file)?;

    let imports = module.imports.iter_mut().map(|import| &mut import.name);
    let exports = module.exports.iter_mut().map(|export| &mut export.name);
    let mut names: Vec<_> = imports
        .chain(exports)
        .filter(|name| is_generated(name))
        .collect();
    // One name can be the start of another.
    names.sort_by_key(|name| std::cmp::Reverse(name.len()));
    for (number, name) in names.into_iter().enumerate() {
        let short = format!("${number}");
        glue = glue.replace(&**name, &short);
        *name = short;
    }

    let lines = glue.lines().map(str::trim);
    let code = lines.filter(|line| !line.is_empty() && !line.starts_with("//"));
    fs::write(glue_file, code.collect::<Vec<_>>().join("\n"))?;
    module.emit_wasm_file(module_file)
}

/// What the app itself exports keeps its name.
fn is_generated(name: &str) -> bool {
    let prefixes = ["__wbg_", "__wbindgen_", "__externref_", "wasm_bindgen_"];
    prefixes.iter().any(|prefix| name.starts_with(prefix))
}
