use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use bytes::Bytes;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::html::Html;
use crate::platform::{log_warning, opaque_debug};

mod browser_half;
mod service;

/// A file of its own, since a strict Content-Security-Policy allows no inline script.
const START: &str = "start.js";

/// An app's stylesheets and its browser half, served from memory under URLs that change with their
/// content.
///
/// So browsers cache them for good, and a tab that was opened before a deploy notices it at the next
/// served page.
///
/// ```no_run
/// # fn app(router: tower_nav::Router<tower_nav::Html>) -> std::io::Result<axum::Router> {
/// use tower_http::compression::CompressionLayer;
/// use tower_nav::server::{Assets, HttpService};
///
/// let assets = Assets::new("/assets").file("site.css", "body { margin: 0 }").browser_half("pkg")?;
/// let pages = HttpService::new(router).head(assets.head());
/// let app = axum::Router::new()
///     .nest_service("/assets", assets)
///     .fallback_service(pages)
///     .layer(CompressionLayer::new());
/// # Ok(app) }
/// ```
///
/// Each file is also served directly under the prefix, as `/assets/site.css`, with `no-cache` and an `ETag`. For
/// files that are many or large, use tower-http's `ServeDir`.
#[derive(Clone)]
pub struct Assets(Arc<Inner>);

#[derive(Clone, Default)]
struct Inner {
    prefix: String,
    files: HashMap<String, File>,
    /// Their names as they were added, a name that was added again too.
    added: Vec<String>,
    /// A hash of all the files, which can import each other by relative URLs. It is the sum of their
    /// hashes, so their order does not matter.
    version: u64,
    /// The name that wasm-bindgen gave the browser half.
    module: Option<String>,
}

#[derive(Clone)]
struct File {
    content: Bytes,
    /// Of its name and its content.
    hash: u64,
}

opaque_debug!(Assets);

impl Assets {
    /// No files yet. `prefix` is the path under which browsers will reach this service.
    pub fn new(prefix: &str) -> Self {
        let prefix = prefix.trim_end_matches('/').to_owned();
        Self(Arc::new(Inner {
            prefix,
            ..Inner::default()
        }))
    }

    /// Adds a file, in place of any with that name. The name's extension gives its `Content-Type`.
    #[must_use]
    pub fn file(mut self, name: &str, content: impl Into<Bytes>) -> Self {
        let (inner, mut hasher) = (Arc::make_mut(&mut self.0), DefaultHasher::new());
        let (name, content) = (name.trim_start_matches('/').to_owned(), content.into());
        (&name, &content).hash(&mut hasher);
        let hash = hasher.finish();
        inner.added.push(name.clone());
        let replaced = inner.files.insert(name, File { content, hash });
        let rest = inner.version.wrapping_sub(replaced.map_or(0, |it| it.hash));
        inner.version = rest.wrapping_add(hash);
        self
    }

    /// The URL of a file. It changes with each file that is added, so ask when all are there.
    ///
    /// A name that no file has is logged as a warning.
    pub fn url(&self, name: &str) -> String {
        let Inner {
            prefix,
            version,
            files,
            ..
        } = &*self.0;
        let name = name.trim_start_matches('/');
        let is_folder = name.is_empty() || name.ends_with('/');
        if !is_folder && !files.contains_key(name) {
            log_warning(&format!(
                "`Assets` has no file named `{name}`, so its URL is a 404"
            ));
        }
        format!("{prefix}/{version:016x}/{}", escaped(name))
    }

    /// Tags for [`HttpService::head`](crate::server::HttpService::head). They load each `.css` file, and
    /// preload and start the browser half.
    ///
    /// A Content-Security-Policy of `default-src 'self'; script-src 'self' 'wasm-unsafe-eval'` allows them.
    pub fn head(&self) -> Html {
        let mut head = Html::default();
        let mut tag = |opening, attribute, name: &str, closing| {
            head.push_markup(opening);
            head.push_attribute(attribute, &self.url(name));
            head.push_markup(closing);
        };
        // One that was added twice has the later place.
        let mut seen = HashSet::new();
        let stylesheets = self.0.added.iter().filter(|it| it.ends_with(".css"));
        let last_first = Vec::from_iter(stylesheets.rev().filter(|it| seen.insert(*it)));
        for name in last_first.into_iter().rev() {
            tag(r#"<link rel="stylesheet""#, "href", name, ">");
        }
        if let Some(module) = &self.0.module {
            // Else the three files would be found one after another.
            let preload = r#"<link rel="preload" as="fetch" crossorigin"#;
            tag(preload, "href", &format!("{module}_bg.wasm"), ">");
            tag(
                r#"<link rel="modulepreload""#,
                "href",
                &format!("{module}.js"),
                ">",
            );
            tag(r#"<script type="module""#, "src", START, "></script>");
        }
        head
    }
}

fn escaped(name: &str) -> String {
    const SIGNS: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'/')
        .remove(b'.')
        .remove(b'-')
        .remove(b'_');
    utf8_percent_encode(name, SIGNS).to_string()
}
