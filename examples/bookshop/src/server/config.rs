//! The settings, which come from the environment.

use std::env;
use std::path::{Path, PathBuf};

use tower_nav::BoxError;
use tracing_subscriber::filter::Targets;

pub(super) struct Config {
    pub(super) address: String,
    /// The database file. Without one, the database is in memory.
    pub(super) db: Option<PathBuf>,
    /// The folder with the browser half. Without one, every link loads a document.
    pub(super) web: Option<PathBuf>,
    pub(super) log: Targets,
}

impl Config {
    pub(super) fn from_env() -> Result<Self, BoxError> {
        let setting = |name| env::var_os(name).filter(|value| !value.is_empty());
        let address = setting("BOOKSHOP_ADDR").unwrap_or_else(|| "127.0.0.1:3000".into());
        let web = match setting("BOOKSHOP_WEB").map(PathBuf::from) {
            Some(folder) if !folder.is_dir() => {
                return Err(format!("BOOKSHOP_WEB: `{}` is not a folder", folder.display()).into());
            }
            Some(folder) => folder,
            None => Path::new(env!("CARGO_MANIFEST_DIR")).join("../../target/web/bookshop"),
        };
        let is_built = ["bookshop.js", "bookshop_bg.wasm"]
            .iter()
            .all(|file| web.join(file).is_file());
        let log = setting("RUST_LOG").unwrap_or_else(|| "warn,bookshop=info".into());
        let log = log.to_string_lossy();
        Ok(Self {
            log: log
                .parse()
                .map_err(|error| format!("RUST_LOG: cannot read `{log}`: {error}"))?,
            address: address.to_string_lossy().into_owned(),
            db: setting("BOOKSHOP_DB").map(PathBuf::from),
            web: is_built.then_some(web),
        })
    }
}
