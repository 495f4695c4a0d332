use std::convert::Infallible;
use std::future::{Ready, ready};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::{fs, io};

use bytes::Bytes;
use http::header::{ALLOW, CACHE_CONTROL, CONTENT_LENGTH, CONTENT_TYPE};
use http::{HeaderValue, Method, Request, Response, StatusCode};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use tower_service::Service;

use super::ResponseBody;
use crate::html::Html;
use crate::platform::opaque_debug;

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
/// Each file is also served directly under the prefix, as `/assets/site.css`, with `no-cache`. For
/// files that are many or large, use tower-http's `ServeDir`.
#[derive(Clone)]
pub struct Assets(Arc<Inner>);

#[derive(Clone, Default)]
struct Inner {
    prefix: String,
    files: Vec<(String, Bytes)>,
    /// A hash of all the files, which can import each other by relative URLs.
    version: String,
    /// The name that wasm-bindgen gave the browser half.
    module: Option<String>,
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
        let file = (name.trim_start_matches('/').to_owned(), content.into());
        (&inner.version, &file).hash(&mut hasher);
        inner.version = format!("{:016x}", hasher.finish());
        inner.files.retain(|(other, _)| *other != file.0);
        inner.files.push(file);
        self
    }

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

    /// The URL of a file. It changes with each file that is added, so ask when all are there.
    pub fn url(&self, name: &str) -> String {
        let Inner {
            prefix, version, ..
        } = &*self.0;
        format!(
            "{prefix}/{version}/{}",
            escaped(name.trim_start_matches('/'))
        )
    }

    /// Tags for [`HttpService::head`](super::HttpService::head). They load each `.css` file, and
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
        for (name, _) in self.0.files.iter().filter(|it| it.0.ends_with(".css")) {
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

    /// The file at a path, from which the prefix may have been cut, with how it may be cached.
    fn find(&self, path: &str) -> Option<(&(String, Bytes), &'static str)> {
        let Inner {
            prefix,
            files,
            version,
            ..
        } = &*self.0;
        let named = |name: &str| {
            files
                .iter()
                .find(|it| percent_decode_str(name).eq(it.0.bytes()))
        };
        [Some(path), path.strip_prefix(prefix)]
            .into_iter()
            .find_map(|path| {
                let name = path?.strip_prefix('/')?;
                match name.split_once('/').filter(|(folder, _)| folder == version) {
                    Some((_, name)) => Some((named(name)?, "public, max-age=31536000, immutable")),
                    None => Some((named(name)?, "no-cache")),
                }
            })
    }
}

impl<B> Service<Request<B>> for Assets {
    type Response = Response<ResponseBody>;
    type Error = Infallible;
    type Future = Ready<Result<Self::Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        let (mut head, mut body) = Response::<ResponseBody>::default().into_parts();
        let mut set = |name, value| head.headers.insert(name, HeaderValue::from_static(value));
        match (self.find(request.uri().path()), request.method()) {
            (Some(((name, content), caching)), method @ (&Method::GET | &Method::HEAD)) => {
                set(CONTENT_TYPE, content_type(name));
                set(CACHE_CONTROL, caching);
                head.headers.insert(CONTENT_LENGTH, content.len().into());
                body = match method == Method::HEAD {
                    true => ResponseBody::omitted(),
                    false => content.clone().into(),
                };
            }
            (Some(_), _) => {
                set(ALLOW, "GET, HEAD");
                head.status = StatusCode::METHOD_NOT_ALLOWED;
            }
            (None, _) => {
                // During a deploy, another server may have it.
                set(CACHE_CONTROL, "no-store");
                head.status = StatusCode::NOT_FOUND;
            }
        }
        ready(Ok(Response::from_parts(head, body)))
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

fn escaped(name: &str) -> String {
    const SIGNS: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'/')
        .remove(b'.')
        .remove(b'-')
        .remove(b'_');
    utf8_percent_encode(name, SIGNS).to_string()
}

fn content_type(name: &str) -> &'static str {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    match &*extension.to_ascii_lowercase() {
        "css" => "text/css; charset=utf-8",
        "js" | "mjs" => "text/javascript; charset=utf-8",
        "html" => "text/html; charset=utf-8",
        "txt" => "text/plain; charset=utf-8",
        "json" | "map" => "application/json",
        "pdf" => "application/pdf",
        "webmanifest" => "application/manifest+json",
        "xml" => "application/xml",
        "wasm" => "application/wasm",
        "woff2" => "font/woff2",
        "avif" => "image/avif",
        "gif" => "image/gif",
        "ico" => "image/x-icon",
        "jpg" | "jpeg" => "image/jpeg",
        "png" => "image/png",
        "svg" => "image/svg+xml",
        "webp" => "image/webp",
        _ => "application/octet-stream",
    }
}
