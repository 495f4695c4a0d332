use std::fs;

use tempfile::TempDir;
use tower_http::compression::CompressionLayer;
use tower_nav::Router;
use tower_nav::server::Assets;

use crate::support::http::{get, html, request, send, service, with_header};

fn built(files: &[&str]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, name).unwrap();
    }
    folder
}

#[tokio::test]
async fn all_that_the_head_names_is_served_for_good_however_the_service_is_mounted() {
    let folder = built(&["app.js", "app_bg.wasm", "app.d.ts", "snippets/x/inline0.js"]);
    let assets = Assets::new("/assets/")
        .file("my site.css", "p {}")
        .browser_half(&folder)
        .unwrap();
    let pages = service(Router::builder().route("/", html(""))).head(assets.head());
    let page = get(&pages, "/").await;
    assert_eq!(
        page.attributes("link", "rel"),
        ["stylesheet", "preload", "modulepreload"]
    );
    assert_eq!(page.texts("script"), [""]);

    let urls = [
        page.attributes("link", "href"),
        page.attributes("script", "src"),
        vec![assets.url("snippets/x/inline0.js")],
    ];
    let expected = [
        ("text/css; charset=utf-8", "p {}"),
        ("application/wasm", "app_bg.wasm"),
        ("text/javascript; charset=utf-8", "app.js"),
        (
            "text/javascript; charset=utf-8",
            "import init from './app.js';\ninit();\n",
        ),
        ("text/javascript; charset=utf-8", "snippets/x/inline0.js"),
    ];
    for app in [
        axum::Router::new().nest_service("/assets", assets.clone()),
        axum::Router::new().route_service("/assets/{*file}", assets.clone()),
    ] {
        for (url, (kind, content)) in urls.concat().iter().zip(expected) {
            let reply = send(&app, request("GET", url)).await;
            assert_eq!(
                (reply.header("content-type"), reply.text()),
                (vec![kind], content)
            );
            assert_eq!(
                reply.header("cache-control"),
                ["public, max-age=31536000, immutable"]
            );
        }
        assert_eq!(
            send(&app, request("GET", &assets.url("app.d.ts")))
                .await
                .status,
            404
        );
    }
}

#[tokio::test]
async fn a_url_follows_the_content_of_every_file_and_an_old_one_is_not_found() {
    let [old, same, new] =
        ["1", "1", "2"].map(|it| Assets::new("/a").file("x.js", "").file("y.js", it));
    assert_eq!(old.url("x.js"), same.url("x.js"));
    let reply = send(&new, request("GET", &old.url("x.js"))).await;
    assert_eq!(
        (reply.status, reply.header("cache-control")),
        (404, vec!["no-store"])
    );

    let reply = send(&new, request("GET", "/a/y.js")).await;
    assert_eq!(
        (reply.text(), reply.header("cache-control")),
        ("2", vec!["no-cache"])
    );
}

#[tokio::test]
async fn head_has_no_body_and_other_methods_are_refused() {
    let assets = Assets::new("").file("a.txt", "old").file("/a.txt", "text");
    let reply = send(&assets, request("HEAD", "/a.txt")).await;
    assert_eq!(
        (reply.text(), reply.header("content-length")),
        ("", vec!["4"])
    );
    let reply = send(&assets, request("POST", "/a.txt")).await;
    assert_eq!(
        (reply.status, reply.header("allow")),
        (405, vec!["GET, HEAD"])
    );
}

#[test]
fn a_folder_that_is_no_browser_half_is_an_error_that_says_why() {
    for (files, why) in [
        (&[][..], "it needs one `NAME_bg.wasm`"),
        (&["app_bg.wasm"], "it needs one `NAME_bg.wasm`"),
        (
            &["a.js", "a_bg.wasm", "b.js", "b_bg.wasm"],
            "it needs one `NAME_bg.wasm`",
        ),
        (&["start.js", "start_bg.wasm"], "`start.js` is taken"),
    ] {
        let error = Assets::new("/a").browser_half(built(files)).unwrap_err();
        assert!(error.to_string().contains(why), "{error}");
    }
}

#[tokio::test]
async fn a_path_that_only_resolves_to_a_file_is_not_found() {
    let assets = Assets::new("/assets").file("site.css", "p {}");
    for path in [
        "/x/../site.css",
        "/%2e/site.css",
        "//site.css",
        "/site.css/",
        "/%ff",
    ] {
        let reply = send(&assets, request("GET", &format!("/assets{path}"))).await;
        assert_eq!(reply.status, 404, "{path}");
    }
}

#[tokio::test]
async fn behind_compression_head_has_the_headers_of_get() {
    let assets = Assets::new("/assets").file("site.css", "p {}".repeat(100));
    let app = axum::Router::new()
        .nest_service("/assets", assets)
        .layer(CompressionLayer::new());
    for method in ["GET", "HEAD"] {
        let asked = request(method, "/assets/site.css");
        let reply = send(&app, with_header(asked, "accept-encoding", "gzip")).await;
        assert_eq!(reply.header("content-encoding"), ["gzip"], "{method}");
        assert_eq!(reply.header("content-length"), [""; 0], "{method}");
    }
}

#[test]
fn the_urls_go_by_the_files_and_not_by_their_order() {
    let url = |files: &[(&str, &'static str)]| {
        let add =
            |assets: Assets, (name, content): &(&str, &'static str)| assets.file(name, *content);
        files.iter().fold(Assets::new("/assets"), add).url("a.css")
    };
    let first = url(&[("a.css", "1"), ("b.css", "2")]);
    assert_eq!(
        first,
        url(&[("b.css", "old"), ("a.css", "1"), ("b.css", "2")])
    );
    assert_ne!(first, url(&[("a.css", "2"), ("b.css", "1")]));
}

#[tokio::test]
async fn a_file_has_its_type_and_a_copy_of_it_is_a_304() {
    for (name, kind) in [("a.woff", "font/woff"), ("a.mp4", "video/mp4")] {
        let [old, new] = ["old", "new"].map(|content| Assets::new("/assets").file(name, content));
        let ask = || request("GET", &format!("/assets/{name}"));
        let first = send(&old, ask()).await;
        assert_eq!(first.header("content-type"), [kind]);

        let again = || {
            with_header(
                ask(),
                "if-none-match",
                &format!("\"x\", {}", first.header("etag")[0]),
            )
        };
        let same = send(&old, again()).await;
        assert_eq!(
            (same.status, same.text(), same.header("etag")),
            (304, "", first.header("etag"))
        );
        assert_eq!(send(&new, again()).await.text(), "new");
    }
}

#[tokio::test]
async fn the_url_of_no_file_is_logged() {
    let assets = Assets::new("/assets").file("app.js", "");
    let asking = async { ["app.js", "/app.js", "", "typo.js"].map(|name| assets.url(name)) };
    let [line] = &crate::support::logs::during(asking).await[..] else {
        panic!()
    };
    assert!(line.contains("no file named `typo.js`"), "{line}");
}
