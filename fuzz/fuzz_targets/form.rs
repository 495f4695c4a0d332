//! Any body, cut into any chunks, is a form or a 4xx. A URL-encoded one reads as `form_urlencoded` reads
//! it, and a file arrives whole.
#![no_main]

use std::convert::Infallible;
use std::num::NonZeroU8;
use std::sync::{Arc, LazyLock, OnceLock};

use futures_util::{FutureExt, stream};
use http::Request;
use http_body::Frame;
use http_body_util::StreamBody;
use libfuzzer_sys::fuzz_target;
use serde::Deserialize;
use tower::ServiceExt;
use tower_nav::server::HttpService;
use tower_nav::{Html, Route, Router, Submission};

const LIMIT: usize = 3000;

#[derive(Debug, Deserialize)]
#[expect(dead_code, reason = "only the parsing matters")]
struct Form {
    a: NonZeroU8,
    b: bool,
    c: Vec<Option<i8>>,
    #[serde(alias = "D")]
    d: Option<f32>,
    e: Choice,
    f: std::net::Ipv4Addr,
    g: (char, String),
    h: std::net::SocketAddrV6,
    i: Vec<Row>,
    j: Option<std::collections::BTreeMap<u8, Row>>,
}

#[derive(Debug, Deserialize)]
#[expect(dead_code, reason = "only the parsing matters")]
struct Row {
    a: NonZeroU8,
    b: bool,
    c: Vec<u8>,
    d: Option<Box<Row>>,
    e: Option<(Choice, std::net::SocketAddrV6)>,
    f: Option<Untagged>,
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
#[expect(dead_code, reason = "only the parsing matters")]
enum Untagged {
    Map(std::collections::BTreeMap<String, Untagged>),
    List(Vec<Untagged>),
    One(char),
}

#[derive(Debug, Deserialize)]
enum Choice {
    A,
    B,
}

type Received = Arc<OnceLock<Submission>>;

static SERVICE: LazyLock<HttpService> = LazyLock::new(|| {
    let route = Route::show(|_| Html::default()).action(async |nav, form: Submission| {
        if let Err(invalid) = form.parse::<Form>() {
            assert!(!invalid.is_empty());
        }
        let received = nav.http().unwrap().extensions.get::<Received>();
        received.unwrap().set(form).unwrap();
        Ok(())
    });
    let router = Router::builder().max_form_size(LIMIT).route("/", route);
    HttpService::new(router.build().unwrap())
});

fn post(kind: &str, body: &[u8], chunk: usize) -> Option<Submission> {
    let frames = body
        .chunks(chunk)
        .map(|it| Ok::<_, Infallible>(Frame::data(it.to_vec().into())));
    let received = Received::default();
    let request = Request::post("/")
        .header("content-type", kind)
        .extension(received.clone());
    let request = request.body(StreamBody::new(stream::iter(Vec::from_iter(frames))));
    let Ok(response) = SERVICE
        .clone()
        .oneshot(request.unwrap())
        .now_or_never()
        .unwrap();
    match response.status().as_u16() {
        303 | 400 => assert!(body.len() <= LIMIT),
        413 => assert!(body.len() > LIMIT),
        other => panic!("{other}"),
    }
    received.get().cloned()
}

fuzz_target!(|input: (u8, &[u8])| {
    let (chunk, body) = (usize::from(input.0) + 1, input.1);

    let url = format!("/?{}", String::from_utf8_lossy(body));
    if let Ok(nav) = tower_nav::NavigationRequest::parse(&url) {
        drop((nav.query_as::<Row>(), nav.query::<u8>("a")));
    }

    let pairs = form_urlencoded::parse(body)
        .map(|(name, value)| [name, value].map(|it| it.replace("\r\n", "\n")));
    let pairs = Vec::from_iter(pairs);
    match post("application/x-www-form-urlencoded", body, chunk) {
        Some(form) => {
            for [name, _] in &pairs {
                let expected = pairs.iter().filter(|it| it[0] == *name).map(|it| &it[1]);
                assert!(form.values(name).eq(expected));
            }
        }
        None => {
            let is_excused = |[name, value]: &[String; 2]| {
                name == "_action" || name.contains('\u{fffd}') || value.contains('\u{fffd}')
            };
            assert!(body.len() > LIMIT || pairs.len() > 1000 || pairs.iter().any(is_excused));
        }
    }

    // As it is, as a part's head, and as a file.
    let multipart =
        |pieces: &[&[u8]]| post("multipart/form-data; boundary=X", &pieces.concat(), chunk);
    let (start, end) = (
        b"--X\r\ncontent-disposition: form-data; name=a; ",
        b"\r\n--X--",
    );
    multipart(&[body]);
    if let Some(form) = multipart(&[start, b"filename=\"", body, b"\"\r\n\r\n.", end]) {
        assert!(
            form.files("a")
                .all(|it| !it.name().contains(['/', '\\']) && it.name() != "..")
        );
    }
    let form = multipart(&[start, b"filename=f\r\n\r\n", body, end]);
    if body.len() < LIMIT - 100 && !body.windows(3).any(|it| it == b"--X") {
        assert_eq!(form.unwrap().file("a").unwrap().bytes(), body);
    }
});
