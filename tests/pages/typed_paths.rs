use tower::ServiceExt;
use tower_nav::{
    Fault, NavigationRequest, Redirect, Route, Router, RouterBuilder, Scope, Target, TypedPath,
    UrlError, path,
};

use crate::support::{go, text, visit};

path! {
    Home = "/";
    #[derive(Debug, PartialEq)]
    Book = "/shops/:shop/books/{id}" { shop: String, id: u32 };
    #[derive(Debug, PartialEq)]
    Shop = "/shops/:shop" { shop: String };
    #[derive(Debug, PartialEq)]
    Search = "/search(/:genre(/:page))" { genre: Option<String>, page: Option<u8> } ? {
        /// A keyword as a key.
        r#in: u8,
        q: Option<String>,
        tag: Vec<u8>,
    };
    #[derive(Debug, PartialEq)]
    File = "/*rest" { rest: String };
    Download = "/get/:name.:ext" { name: String, ext: String };
}

fn book(shop: &str) -> Book {
    Book {
        shop: shop.into(),
        id: 7,
    }
}

fn reading<P: TypedPath + std::fmt::Debug + 'static>() -> Route<String> {
    Route::show(|nav| Ok(format!("{:?}", nav.path_as::<P>()?)))
}

fn href(target: impl Into<Target>) -> Result<String, UrlError> {
    Ok(NavigationRequest::parse("/elsewhere/x?a=1")
        .unwrap()
        .href(target)?
        .to_string())
}

fn faults(table: RouterBuilder<String>) -> Vec<String> {
    Vec::from_iter(
        table
            .build()
            .unwrap_err()
            .faults()
            .iter()
            .map(Fault::to_string),
    )
}

#[tokio::test]
async fn a_path_declares_its_route_inside_scopes_however_their_prefixes_are_spelled() {
    for (outer, inner) in [
        ("/shops/:shop", "/books"),
        ("shops/{shop}/", "books/:id"),
        ("", "/"),
        ("/shops", ""),
    ] {
        let scope = Scope::new().nest(inner, Scope::new().at::<Book>(reading::<Book>()));
        let router = Router::builder().nest(outer, scope).build().unwrap();
        assert_eq!(
            visit(&router, "/shops/ada/books/7").await,
            format!("200 {:?}", book("ada")),
            "{outer} {inner}"
        );
    }
}

#[tokio::test]
async fn a_route_can_read_the_path_of_a_scope_around_it_but_not_of_another_route() {
    let shop = Scope::new()
        .at::<Book>(reading::<Shop>())
        .at::<Shop>(reading::<Book>());
    let router = Router::builder().nest(Shop::PATTERN, shop).build().unwrap();
    assert_eq!(
        visit(&router, "/shops/ada/books/7").await,
        r#"200 Shop { shop: "ada" }"#
    );
    let error = go(&router, "/shops/ada").await.unwrap_err();
    assert_eq!(error.status(), 500);
    assert!(
        error.to_string().contains("there is no param `id`"),
        "{error}"
    );
}

#[test]
fn a_path_that_disagrees_with_where_it_is_mounted_is_a_build_error() {
    for prefix in [
        "/books",
        "/shop",
        "/shops/:name",
        "/shops/ada",
        "/shops/:shop/books/:id/more",
    ] {
        let table = Router::builder().nest(prefix, Scope::new().at::<Book>(text("")));
        let expected = format!(
            "the typed path `{}` is in a scope at `{prefix}`, so it must be that, or that and more segments",
            Book::PATTERN
        );
        assert_eq!(faults(table), [expected]);
    }
}

#[test]
fn a_bad_pattern_is_a_build_error_and_no_link() {
    path!(Unclosed = "/a(/b");
    assert_eq!(
        faults(Router::builder().at::<Unclosed>(text(""))),
        faults(Router::builder().route("/a(/b", text("")))
    );
    assert_eq!(
        href(Unclosed).unwrap_err().to_string(),
        "there is no link to `/a(/b`: the pattern is not valid"
    );
}

#[test]
fn a_link_has_the_optional_parts_and_the_keys_that_are_given() {
    let least = Search {
        genre: None,
        page: None,
        r#in: 1,
        q: None,
        tag: vec![],
    };
    assert_eq!(href(&least).unwrap(), "/search?in=1");
    let most = Search {
        genre: Some("a/b".into()),
        page: Some(2),
        q: Some("x&y #z".into()),
        tag: vec![3, 4],
        ..least
    };
    assert_eq!(
        href(most).unwrap(),
        "/search/a%2Fb/2?in=1&q=x%26y+%23z&tag=3&tag=4"
    );
    assert_eq!(href(Home).unwrap(), "/");
}

#[tokio::test]
async fn a_value_that_is_missing_or_does_not_parse_is_a_400_that_names_it() {
    let router = Router::builder()
        .at::<Search>(reading::<Search>())
        .build()
        .unwrap();
    for (url, name) in [
        ("/search", "in"),
        ("/search?in=", "in"),
        ("/search/a/x?in=1", "page"),
        ("/search?in=1&tag=1&tag=x", "tag"),
    ] {
        let error = go(&router, url).await.unwrap_err();
        assert_eq!(error.status(), 400);
        assert!(error.message().contains(&format!("{name:?}")), "{error}");
    }
}

#[test]
fn a_value_that_no_url_can_hold_is_an_error() {
    let why = |link: Result<String, UrlError>| match link {
        Err(UrlError::TypedPath { reason, .. }) => reason,
        other => panic!("{other:?}"),
    };
    assert_eq!(why(href(book(""))), "a value is empty");
    assert_eq!(why(href(File { rest: "".into() })), "a value is empty");
    for dots in [
        href(book(".")),
        href(book("..")),
        href(File {
            rest: "a/../b".into(),
        }),
    ] {
        assert_eq!(why(dots), "a value makes a `.` or `..` segment");
    }
    let (name, ext) = ("a".into(), "tar.gz".into());
    assert_eq!(
        why(href(Download { name, ext })),
        "the URL would be read with other values"
    );
    let gap = Search {
        genre: None,
        page: Some(2),
        r#in: 1,
        q: None,
        tag: vec![],
    };
    assert_eq!(
        why(href(gap)),
        "a value is `None`, but a later one needs it"
    );
}

#[tokio::test]
async fn a_redirect_and_a_link_get_the_base_path() {
    let link = Route::show(|nav| Ok(nav.href(book("a b"))?.to_string()));
    let router = Router::builder()
        .base("/app")
        .at::<Home>(Redirect::to(book("ada")))
        .route("/link", link)
        .route("/up", Redirect::to(book("..")))
        .build()
        .unwrap();
    let outcome = go(&router, "/app").await.unwrap();
    assert!(
        matches!(outcome, tower_nav::Outcome::Redirect(to) if to.url() == "/app/shops/ada/books/7")
    );
    assert_eq!(
        visit(&router, "/app/link").await,
        "200 /app/shops/a%20b/books/7"
    );
    let error = go(&router, "/app/up").await.unwrap_err();
    assert_eq!(error.status(), 500);
    assert!(
        error
            .to_string()
            .contains("there is no link to `/shops/:shop/books/{id}`"),
        "{error}"
    );
}

#[tokio::test]
async fn any_link_that_is_made_reads_back_as_its_values() {
    const PIECES: [&str; 16] = [
        "/", ".", "..", "%", "%2e", "%2F", "\\", "?", "#", " ", "\t", "\n", "é", ":", "+", "a",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for base in ["", "/app"] {
        let router = Router::builder()
            .base(base)
            .strict_slashes(true)
            .at::<Book>(reading::<Book>())
            .at::<File>(reading::<File>())
            .route(
                "/link",
                Route::show(|nav| Ok(nav.href(nav.get::<Target>()?)?.to_string())),
            )
            .build()
            .unwrap();
        let mut links = 0;
        for _ in 0..1000 {
            let value =
                String::from_iter((0..random.usize(..4)).map(|_| PIECES[random.usize(..16)]));
            let (book, file) = (book(&value), File { rest: value });
            for (values, target) in [
                (format!("200 {book:?}"), Target::from(book)),
                (format!("200 {file:?}"), file.into()),
            ] {
                let nav = NavigationRequest::parse(&format!("{base}/link")).unwrap();
                nav.insert(target);
                if let Ok(outcome) = router.clone().oneshot(nav).await {
                    let link = outcome.into_page().unwrap().into_view();
                    assert_eq!(visit(&router, &link).await, values, "{link}");
                    links += 1;
                }
            }
        }
        assert!(links > 1200, "{links}");
    }
}

#[test]
fn text_that_only_looks_like_a_param_needs_no_field() {
    path!(Odd = r"/at/12:30/\:a/{{b}}/{*größe}" { größe: String });
    assert_eq!(
        href(Odd {
            größe: "x/y".into()
        })
        .unwrap(),
        "/at/12:30/:a/%7Bb%7D/x/y"
    );
}
