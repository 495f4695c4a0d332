//! The document around each page, and the files that it links to.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

use axum::Router;
use axum::body::Bytes;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::routing::get;
use maud::{DOCTYPE, html};
use tower_nav::Html;
use tower_nav::server::Document;

const ICON: &str = include_str!("../../assets/icon.svg");
const STYLE: &str = concat!(
    include_str!("../../assets/site.css"),
    include_str!("../../assets/books.css")
);
/// A file of its own, since the Content-Security-Policy allows no inline script.
const START: &str = "import init from './bookshop.js';\ninit();\n";

#[derive(Hash)]
struct File {
    name: &'static str,
    kind: &'static str,
    content: Bytes,
}

pub(super) struct Assets {
    files: Vec<File>,
    /// Named after the files' content. So they can be cached for good, and a tab that was opened
    /// before a deploy notices it at the next served page.
    folder: String,
    has_browser_half: bool,
}

impl Assets {
    pub(super) fn load(browser_half: Option<&Path>) -> io::Result<Self> {
        let file = |name, kind, content| File {
            name,
            kind,
            content,
        };
        let mut files = vec![
            file("icon.svg", "image/svg+xml", ICON.into()),
            file("shop.css", "text/css; charset=utf-8", STYLE.into()),
        ];
        if let Some(folder) = browser_half {
            let built =
                |name, kind| fs::read(folder.join(name)).map(|it| file(name, kind, it.into()));
            files.extend([
                file("start.js", "text/javascript", START.into()),
                built("bookshop.js", "text/javascript")?,
                built("bookshop_bg.wasm", "application/wasm")?,
            ]);
        }
        let mut hasher = DefaultHasher::new();
        files.hash(&mut hasher);
        Ok(Self {
            files,
            folder: format!("/assets/{:016x}", hasher.finish()),
            has_browser_half: browser_half.is_some(),
        })
    }

    /// Each file is also served under a name that does not change, for links from elsewhere.
    pub(super) fn router(&self) -> Router {
        let folders = [
            (&*self.folder, "public, max-age=31536000, immutable"),
            ("/assets", "no-cache"),
        ];
        let mut router = Router::new();
        for (folder, caching) in folders {
            for file in &self.files {
                let headers = [(CONTENT_TYPE, file.kind), (CACHE_CONTROL, caching)];
                let path = format!("{folder}/{}", file.name);
                router = router.route(&path, get((headers, file.content.clone())));
            }
        }
        router
    }

    pub(super) fn document(&self, document: &Document<'_>) -> Html {
        let folder = &self.folder;
        html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    (document.head())
                    link rel="icon" href={ (folder) "/icon.svg" };
                    link rel="stylesheet" href={ (folder) "/shop.css" };
                    @if self.has_browser_half {
                        script type="module" src={ (folder) "/start.js" } {}
                    }
                }
                body { (document.page().view()) }
            }
        }
        .into()
    }
}
