use askama::Template;
use scraper::Selector;
use tower_nav::{Html, Layout, Route, Router};

use crate::support::page;

#[test]
fn any_text_stays_text_in_an_element_and_in_a_quoted_attribute() {
    let pieces = [
        "<", ">", "&", "\"", "'", "</p>", "<!--", "&amp;", "\r", "\n", "ä", "\u{2028}", " ", "a",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let text: String = (0..8).map(|_| random.choice(pieces).unwrap()).collect();
        let escaped = Html::text(&text);
        let parsed = scraper::Html::parse_fragment(&format!(
            r#"<p a="{escaped}" b='{escaped}'>{escaped}</p>"#
        ));
        let element = parsed
            .select(&Selector::parse("p").unwrap())
            .next()
            .unwrap();
        assert_eq!(element.text().collect::<String>(), text);
        assert_eq!([element.attr("a"), element.attr("b")], [Some(&*text); 2]);
    }
}

#[test]
fn strings_convert_as_text_and_only_markup_is_left_alone() {
    let pieces = [
        Html::from("<a>"),
        Html::from("<b>".to_owned()),
        Html::markup("<c>"),
    ];
    assert_eq!(Html::from_iter(pieces).as_str(), "&lt;a&gt;&lt;b&gt;<c>");
}

#[tokio::test]
async fn mauds_markup_is_a_view_and_takes_html_as_it_is() {
    let router = Router::builder()
        .layout(Layout::show(
            |_, content: Html| maud::html! { main { (content) } },
        ))
        .route("/", Route::show(|_| maud::html! { p { "a < b" } }))
        .build()
        .unwrap();
    assert_eq!(
        page(&router, "/").await.view().as_str(),
        "<main><p>a &lt; b</p></main>"
    );
}

#[test]
fn an_askama_template_converts_and_takes_html_as_it_is() {
    #[derive(Template)]
    #[template(ext = "html", source = "<h1>{{ title }}</h1>{{ content }}")]
    struct Article {
        title: &'static str,
        content: Html,
    }

    let article = Article {
        title: "a < b",
        content: Html::markup("<p>"),
    };
    assert_eq!(
        Html::from_template(&article).unwrap().as_str(),
        "<h1>a &#60; b</h1><p>"
    );
}
