//! Reading what wasm-bindgen has written.

use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use super::{Assets, START, escaped};

impl Assets {
    /// Adds the browser half from the folder that `wasm-bindgen --target web` wrote it to, and a `start.js`
    /// that starts it.
    ///
    /// # Errors
    ///
    /// If the folder cannot be read, or does not hold exactly one module with its JavaScript.
    pub fn browser_half(mut self, folder: impl AsRef<Path>) -> io::Result<Self> {
        let folder = folder.as_ref();
        let explain = |error: io::Error| {
            let (folder, command) = (folder.display(), "wasm-bindgen --target web");
            let why = format!(
                "cannot read the browser half in `{folder}`, where `{command}` should put it: {error}"
            );
            io::Error::new(error.kind(), why)
        };
        let files = read_code(folder, "").map_err(explain)?;
        let has_glue = |module: &&str| {
            files
                .iter()
                .any(|it| it.0.strip_suffix(".js") == Some(module))
        };
        let modules = files.iter().filter_map(|it| it.0.strip_suffix("_bg.wasm"));
        let [module] = Vec::from_iter(modules.filter(has_glue))[..] else {
            return Err(explain(io::Error::other(
                "it needs one `NAME_bg.wasm` with its `NAME.js`",
            )));
        };
        if files.iter().any(|it| it.0 == START) {
            return Err(explain(io::Error::other(
                "the name `start.js` is taken; give it another `--out-name`",
            )));
        }
        let start = format!("import init from './{}.js';\ninit();\n", escaped(module));
        Arc::make_mut(&mut self.0).module = Some(module.to_owned());
        let assets = files
            .into_iter()
            .fold(self, |assets, (name, content)| assets.file(&name, content));
        Ok(assets.file(START, start))
    }
}

/// The scripts and modules under a folder, in an order that is the same on every machine.
fn read_code(folder: &Path, prefix: &str) -> io::Result<Vec<(String, Vec<u8>)>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if name.starts_with("snippets") && entry.file_type()?.is_dir() {
            files.extend(read_code(&entry.path(), &format!("{name}/"))?);
        } else if [".js", ".mjs", ".wasm"].iter().any(|it| name.ends_with(it)) {
            files.push((name, fs::read(entry.path())?));
        }
    }
    files.sort();
    Ok(files)
}
