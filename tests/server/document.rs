use tower_nav::{Direction, HeadLink, Html, Layout, Page, Route, Router, Scope, Slot};

use crate::support::http::{get, html, service};

/// Text that would break out of a title, an attribute, a comment or a script.
pub(crate) const HOSTILE: [&str; 8] = [
    "</script><script>alert(1)</script>",
    "</title><script>alert(1)</script>",
    "<!--<script>",
    "--><img src=x>",
    r#""'><img src=x onerror='alert(1)'>"#,
    "$& $' $` &amp; \\u003c",
    "line\u{2028}and\u{2029}paragraph",
    "carriage\r\nreturn",
];

#[tokio::test]
async fn the_name_of_a_meta_tag_chooses_its_element() {
    let route = Route::show(|_| {
        Page::new(Html::default())
            .with_meta("description", "replaced")
            .with_meta("description", "a")
            .with_meta("og:title", "b")
            .with_meta("canonical", "/c")
    });
    let reply = get(&service(Router::builder().route("/", route)), "/").await;

    assert_eq!(
        reply.attributes("head meta[name=description]", "content"),
        ["a"]
    );
    assert_eq!(
        reply.attributes("head meta[property='og:title']", "content"),
        ["b"]
    );
    assert_eq!(reply.attributes("head link[rel=canonical]", "href"), ["/c"]);
}

#[tokio::test]
async fn titles_meta_tags_and_classes_come_through_unchanged_and_inert() {
    for text in HOSTILE {
        let route = Route::show(move |_| {
            Page::new(Html::text(text))
                .with_title(text)
                .with_meta("og:title", text)
                .with_meta("canonical", text)
                .with_meta(text, "named")
                .with_body_class(text)
        });
        let reply = get(&service(Router::builder().route("/", route)), "/").await;

        assert_eq!(reply.texts("head title"), [text]);
        assert_eq!(reply.attributes("meta[property]", "content"), [text]);
        assert_eq!(reply.attributes("link", "href"), [text]);
        assert_eq!(reply.attributes("meta[content=named]", "name"), [text]);
        assert_eq!(reply.attributes("body", "class"), [text]);
        assert_eq!(reply.texts("body"), [text]);
        assert_eq!(reply.texts("script, img"), [""; 0]);
    }
}

#[tokio::test]
async fn the_marks_around_layouts_and_slots_are_inert_whatever_their_names() {
    for text in HOSTILE {
        let layout = Layout::show(move |frame, content| {
            Html::from_iter([content, frame.slot(text).unwrap()])
        });
        let route = Route::show(move |_| Page::new(Html::text("page ")).with_slot(text, "slot"));
        let router = Router::builder().nest("/a--b", Scope::new().layout(layout).route("/", route));
        let reply = get(&service(router), "/a--b").await;

        assert_eq!(reply.summary(), "200 page slot");
    }
}

#[tokio::test]
async fn markup_can_be_added_to_the_head_of_every_page() {
    let service = service(Router::builder().route("/", html("")))
        .head(Html::markup(r#"<link rel="stylesheet" href="/a.css">"#))
        .head(Html::markup(r#"<link rel="stylesheet" href="/b.css">"#));
    assert_eq!(
        get(&service, "/").await.attributes("head link", "href"),
        ["/a.css", "/b.css"]
    );
}

#[derive(Clone, Default)]
struct Theme(&'static str);

fn dark() -> Route<Html> {
    Route::show(|_| {
        Page::new(Html::text("page"))
            .with_title("Dark")
            .with_layout_data(Theme("dark"))
    })
}

#[tokio::test]
async fn a_layout_can_turn_layout_data_into_a_class_of_the_body() {
    let layout = Layout::show(|frame, content: Html| {
        Page::new(content)
            .with_body_class("site")
            .with_body_class(frame.request().layout_data::<Theme>().0)
    });
    let service = service(
        Router::builder()
            .layout(layout)
            .route("/dark", dark())
            .route("/", html("")),
    );

    assert_eq!(
        get(&service, "/dark").await.attributes("body", "class"),
        ["site dark"]
    );
    assert_eq!(
        get(&service, "/").await.attributes("body", "class"),
        ["site"]
    );
}

#[tokio::test]
async fn the_shell_can_be_replaced_and_layout_data_reaches_its_body() {
    let service = service(Router::builder().config("fi").route("/", dark())).document(|document| {
        let (head, page) = (document.head(), document.page());
        let (lang, theme) = (
            document.request().config::<&str>().unwrap(),
            page.layout_data::<Theme>().0,
        );
        Html::markup(format!(
            "<html lang={lang}><head>{head}</head><body id={theme}>{}",
            page.view()
        ))
    });

    let reply = get(&service, "/").await;
    assert_eq!(reply.texts("[lang=fi] title, body#dark"), ["Dark", "page"]);
}

#[tokio::test]
async fn a_shell_that_panics_is_a_500_that_listeners_see() {
    let (report, reports) = std::sync::mpsc::channel();
    let router = Router::builder()
        .route("/", html(""))
        .inspect_errors(move |_, error| report.send(error.to_string()).unwrap());
    let service = service(router).document(|_| panic!("on purpose"));
    assert_eq!(
        get(&service, "/").await.summary(),
        "500 Internal Server Error"
    );
    assert_eq!(
        Vec::from_iter(reports.try_iter()),
        ["500 Internal Server Error: panicked: on purpose"]
    );
}

#[tokio::test]
async fn links_follow_the_sites_from_the_outside_in_and_each_is_there_once() {
    let layout = |href| Layout::show(move |_, it| Page::new(it).with_stylesheet(href));
    let route = Route::show(|nav| {
        Page::new(nav.slot("map"))
            .with_stylesheet("/page.css")
            .with_stylesheet("/outer.css")
            .with_link(HeadLink::new("alternate", "/fi").with("hreflang", "fi"))
    });
    let map = Slot::show(|_| Page::new(Html::default()).with_stylesheet("/map.css"));
    let router = Router::builder()
        .layout(layout("/outer.css"))
        .route("/", route.slot("map", map).layout(layout("/inner.css")))
        .route("/plain", html(""));
    let service = service(router).head(Html::markup("<link rel=stylesheet href=/site.css>"));

    let reply = get(&service, "/").await;
    assert_eq!(
        reply.attributes("head link[rel=stylesheet]", "href"),
        [
            "/site.css",
            "/outer.css",
            "/inner.css",
            "/map.css",
            "/page.css"
        ]
    );
    assert_eq!(
        reply.attributes("head link[rel=alternate][hreflang=fi]", "href"),
        ["/fi"]
    );
    let plain = get(&service, "/plain").await;
    assert_eq!(
        plain.attributes("link", "href"),
        ["/site.css", "/outer.css"]
    );
}

#[tokio::test]
async fn the_pages_lang_and_dir_go_before_the_layouts() {
    let layout = Layout::show(|_, it| Page::new(it).with_lang("en").with_dir(Direction::Ltr));
    let arabic = Route::show(|_| {
        Page::new(Html::default())
            .with_lang("ar")
            .with_dir(Direction::Rtl)
    });
    let service = service(
        Router::builder()
            .layout(layout)
            .route("/", html(""))
            .route("/ar", arabic),
    );
    for (url, expected) in [("/", ["en", "ltr"]), ("/ar", ["ar", "rtl"])] {
        let reply = get(&service, url).await;
        assert_eq!(
            ["lang", "dir"].map(|it| reply.attributes("html", it).concat()),
            expected
        );
    }
}

#[tokio::test]
async fn links_and_the_language_come_through_unchanged_and_inert() {
    for text in HOSTILE {
        let link = HeadLink::new(text, text).with("title", text);
        let page = Page::new(Html::default()).with_link(link).with_lang(text);
        let route = Route::show(move |_| page.clone());
        let reply = get(&service(Router::builder().route("/", route)), "/").await;
        for (element, name) in [
            ("link", "rel"),
            ("link", "href"),
            ("link", "title"),
            ("html", "lang"),
        ] {
            assert_eq!(reply.attributes(element, name), [text]);
        }
        assert_eq!(reply.texts("script, img"), [""; 0]);
    }
}
