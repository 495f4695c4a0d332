//! Serving a test's pages.

use std::path::PathBuf;
use std::{env, fs};

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;
use tokio::net::TcpListener;
use tokio::runtime::{Builder, Runtime};

/// A server on a free loopback port, which stops when this is dropped.
#[derive(Debug)]
pub struct Site {
    origin: String,
    _runtime: Runtime,
}

impl Site {
    /// Serves the router that `make` gives. It is called inside the server's runtime.
    pub fn serve(make: impl FnOnce() -> Router) -> Self {
        let runtime = Builder::new_multi_thread()
            .worker_threads(1)
            .enable_all()
            .build()
            .unwrap();
        let origin = runtime.block_on(async {
            let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
            let origin = format!("http://{}", listener.local_addr().unwrap());
            tokio::spawn(axum::serve(listener, make()).into_future());
            origin
        });
        Self {
            origin,
            _runtime: runtime,
        }
    }

    /// The absolute URL of a path.
    pub fn url(&self, path: &str) -> String {
        [&self.origin, path].concat()
    }
}

/// The folder that `cargo xtask web NAME` builds into.
pub fn app_folder(name: &str) -> PathBuf {
    let apps = env::var_os("WEB_APPS").expect("run these tests with `cargo xtask test-browser`");
    PathBuf::from(apps).join(name)
}

/// Serves each file of a built app at `/web/FILE`.
pub fn app_files(name: &str) -> Router {
    let folder = app_folder(name);
    let files = fs::read_dir(&folder).unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    files
        .map(Result::unwrap)
        .fold(Router::new(), |router, file| {
            let path = file.path();
            let kind = match path.extension().and_then(|it| it.to_str()) {
                Some("wasm") => "application/wasm",
                Some("js") => "text/javascript",
                _ => "text/html",
            };
            let serve = async move || ([(CONTENT_TYPE, kind)], fs::read(path).unwrap());
            router.route(&format!("/web/{}", file.file_name().display()), get(serve))
        })
}
